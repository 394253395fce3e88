"""Mayer-Vietoris trees and Betti numbers straight from their definitions."""

import random
from collections import Counter
from itertools import combinations

from sage.matrix.constructor import matrix


def divides(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True))


def lcm(a, b):
    return tuple(map(max, a, b))


def minimal(rows):
    rows = set(rows)
    return sorted(a for a in rows if not any(b != a and divides(b, a) for b in rows))


TERM_ORDER_KEYS = {
    "lex": lambda a: a,
    "invlex": lambda a: a[::-1],
    "neglex": lambda a: [-e for e in a],
    "deglex": lambda a: (sum(a), a),
    "degrevlex": lambda a: (sum(a), [-e for e in a[::-1]]),
    "degneglex": lambda a: (sum(a), [-e for e in a]),
    "negdeglex": lambda a: (-sum(a), a),
    "negdegrevlex": lambda a: (-sum(a), [-e for e in a[::-1]]),
}


def plain_tree(rows, choose):
    """Return {position: generators}, with intersections and no sharing."""
    nodes, waiting = {}, [(1, minimal(rows))]
    while waiting:
        position, gens = waiting.pop()
        nodes[position] = gens
        if len(gens) > 1:
            pivot = choose(position, gens)
            others = [g for g in gens if g != pivot]
            assert len(others) < len(gens)
            waiting.append((2 * position, minimal(lcm(g, pivot) for g in others)))
            waiting.append((2 * position + 1, others))
    return nodes


def terms_of(nodes):
    return Counter(
        (bin(position)[2:].count("0"), g)
        for position, gens in nodes.items()
        if position == 1 or position % 2 == 0
        for g in gens
    )


def taylor_betti(rows, field):
    """Return the homology of the Taylor complex tensored with the field."""
    rows, cells = minimal(rows), {}
    for size in range(1, len(rows) + 1):
        for subset in combinations(rows, size):
            shift = tuple(map(max, zip(*subset, strict=True)))
            cells.setdefault((size - 1, shift), []).append(subset)

    def rank(i, shift):
        faces = {face: at for at, face in enumerate(cells.get((i - 1, shift), []))}
        entries = {
            (row, faces[face]): (-1) ** k
            for row, cell in enumerate(cells.get((i, shift), []))
            for k in range(len(cell))
            if (face := cell[:k] + cell[k + 1 :]) in faces
        }
        return matrix(field, entries).rank() if entries else 0

    betti = {(i, a): len(found) - rank(i, a) - rank(i + 1, a) for (i, a), found in cells.items()}
    return {key: count for key, count in betti.items() if count}


def indicator(subset, n, exponent=1):
    return tuple(exponent * (i in subset) for i in range(n))


def k_out_of_n(k, n, exponent=1):
    return [indicator(subset, n, exponent) for subset in combinations(range(n), k)]


def consecutive(k, n):
    return [indicator(range(start, start + k), n) for start in range(n - k + 1)]


def random_rows(seed, max_generators=8):
    """Return generators of close degrees, so that few of them are redundant."""
    rng = random.Random(seed)
    n, top = rng.randint(2, 7), rng.choice([1, 1, 2, 4])
    slots = [v for v in range(n) for _ in range(top)]
    degree = rng.randint(1, max(1, len(slots) // 2))
    picks = (
        Counter(rng.sample(slots, min(len(slots), degree + rng.randint(0, 1))))
        for _ in range(rng.randint(2, max_generators))
    )
    return minimal(tuple(pick[v] for v in range(n)) for pick in picks)


# The Stanley-Reisner ideal of the projective plane on six vertices.
PROJECTIVE_PLANE = [
    indicator([int(digit) for digit in face], 6)
    for face in ("012", "013", "024", "035", "045", "125", "134", "145", "234", "235")
]
