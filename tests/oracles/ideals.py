"""Duals, K-polynomials and heights of monomial ideals straight from their definitions."""

import random
from collections import Counter
from itertools import combinations, pairwise, product

from oracles.trees import divides, lcm, minimal


def box(corner):
    return list(product(*(range(top + 1) for top in corner)))


def members(rows, corner):
    return {point for point in box(corner) if any(divides(row, point) for row in rows)}


def dual(rows, corner):
    """Intersect, over the generators, the ideals of their reflected powers."""
    n = len(corner)
    result = [(0,) * n]
    for row in minimal(rows):
        powers = [
            tuple((corner[v] + 1 - row[v]) * (u == v) for u in range(n)) for v in range(n) if row[v]
        ]
        result = minimal(lcm(a, b) for a in result for b in powers)
    return sorted(result, reverse=True)


def numerator(rows):
    """Use inclusion and exclusion."""
    terms = Counter()
    for row in rows:
        for exponents, coefficient in list(terms.items()):
            terms[lcm(exponents, row)] -= coefficient
        terms[row] += 1
    return {exponents: coefficient for exponents, coefficient in terms.items() if coefficient}


def height(rows, n):
    covers = (chosen for size in range(n + 1) for chosen in combinations(range(n), size))
    return next(len(c) for c in covers if all(any(row[v] for v in c) for row in rows))


def of_one_degree(seed, n, degree, count):
    """Return random monomials of which none divides another."""
    rng = random.Random(seed)
    cuts = (sorted(rng.randint(0, degree) for _ in range(n - 1)) for _ in range(count))
    return sorted({tuple(b - a for a, b in pairwise([0, *inner, degree])) for inner in cuts})
