"""Polarization, support posets and decompositions, straight from their definitions."""

import random
from itertools import combinations, permutations, product

import networkx
from sympy.utilities.iterables import multiset_partitions

from sagerel import MonomialIdeal


def random_ideals(seed, count, variables, top, generators=5):
    source = random.Random(seed)
    for _ in range(count):
        size, density = source.randint(1, variables), source.uniform(0.3, 0.8)
        rows = [
            [source.randint(1, top) * (source.random() < density) for _ in range(size)]
            for _ in range(source.randint(1, generators))
        ]
        yield MonomialIdeal([row for row in rows if any(row)] or [[1] * size])


def supports(rows):
    """Return each polarized monomial as the set of its pairs (variable, copy), from 1."""
    return [
        frozenset((i, a) for i, exponent in enumerate(row, 1) for a in range(1, exponent + 1))
        for row in rows
    ]


def support_sets(sets):
    variables = frozenset().union(*sets)
    return {v: frozenset.intersection(*(s for s in sets if v in s)) for v in variables}


def depolarizations(rows):
    """Try every partition of the variables, and keep those whose ideal polarizes back."""
    sets = supports(rows)
    for blocks in multiset_partitions(sorted(frozenset().union(*sets))):
        image = [tuple(len(s.intersection(block)) for block in blocks) for s in sets]
        # The only order that can work puts the more frequent variables first.
        chains = [sorted(block, key=lambda v: -sum(v in s for s in sets)) for block in blocks]
        back = [frozenset(chains[i - 1][a - 1] for i, a in s) for s in supports(image)]
        if back == sets:
            yield frozenset(map(frozenset, blocks)), image


def up_to_renaming(rows):
    """Return the least form of the rows over all orders of the columns."""
    columns = sorted(zip(*rows, strict=True), key=sorted)
    kinds = sorted({tuple(sorted(column)) for column in columns})
    groups = [[c for c in columns if tuple(sorted(c)) == kind] for kind in kinds]
    return min(
        tuple(sorted(zip(*sum(choice, ()), strict=True)))
        for choice in product(*(set(permutations(group)) for group in groups))
    )


def contains(rows, point):
    return any(all(a <= b for a, b in zip(row, point, strict=True)) for row in rows)


def standard_pairs(rows):
    """Return the pairs (exponents, free columns) whose sets of monomials are maximal."""
    tops = [max(column) for column in zip(*rows, strict=True)]
    # None stands for a free variable.
    admissible = [
        pair
        for pair in product(*([*range(top), None] for top in tops))
        if not contains(rows, [top if e is None else e for e, top in zip(pair, tops, strict=True)])
    ]

    def inside(one, other):
        return all(b is None or a == b for a, b in zip(one, other, strict=True))

    return {
        (tuple(e or 0 for e in pair), tuple(i for i, e in enumerate(pair) if e is None))
        for pair in admissible
        if not any(other != pair and inside(pair, other) for other in admissible)
    }


def associated_primes(rows):
    """Return the primes that are quotients of the ideal by a monomial, as tuples of columns."""
    primes = set()
    for point in product(*(range(max(column) + 1) for column in zip(*rows, strict=True))):
        quotient = [[max(0, a - b) for a, b in zip(row, point, strict=True)] for row in rows]
        linear = {row.index(1) for row in quotient if sum(row) == 1}
        if all(any(row[i] for i in linear) for row in quotient):
            primes.add(tuple(sorted(linear)))
    return primes


def quasi_stable_in_some_order(rows):
    primes = sorted(map(set, associated_primes(rows)), key=len)
    return all(small <= large for small, large in combinations(primes, 2))


def is_support_poset(poset, ties=False):
    """Try every maximal antichain of down-sets; more generators only separate more."""
    down_sets = [frozenset(poset.order_ideal(list(a))) for a in poset.antichains()]
    graph = networkx.Graph()
    graph.add_nodes_from(down_sets)
    graph.add_edges_from((a, b) for a, b in combinations(down_sets, 2) if not (a < b or b < a))
    least = {i: set(poset.order_ideal([i])) for i in poset}
    most = {i: least[i].union(poset.order_filter([i]) if ties else ()) for i in poset}
    for generators in networkx.find_cliques(graph):
        sets = support_sets(generators)
        if all(i in sets and least[i] <= sets[i] <= most[i] for i in poset):
            return True
    return False
