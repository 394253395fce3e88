"""Structure functions as plain dicts from states to levels, and brute force on them."""

import itertools
import math
from fractions import Fraction

BRIDGE_PATHS = [{1, 4}, {2, 5}, {1, 3, 5}, {2, 3, 4}]


def all_states(tops):
    return list(itertools.product(*(range(top + 1) for top in tops)))


def is_below(lower, higher):
    return all(a <= b for a, b in zip(lower, higher, strict=True))


def random_structure(rng, max_components=4, max_state=3, max_level=3):
    """Return the top states and the table of a monotone function that reaches level 1."""
    tops = tuple(rng.randint(1, max_state) for _ in range(rng.randint(1, max_components)))
    seeds = [
        (tuple(rng.randint(0, top) for top in tops), rng.randint(1, max_level))
        for _ in range(rng.randint(1, 6))
    ]
    table = {
        state: max((level for seed, level in seeds if is_below(seed, state)), default=0)
        for state in all_states(tops)
    }
    return tops, table


def table_of(system):
    return {state: system(state) for state in all_states(system.max_states())}


def minimal_paths(table, level):
    working = [state for state in table if table[state] >= level]
    return {a for a in working if not any(b != a and is_below(b, a) for b in working)}


def minimal_cuts(table, level):
    failing = [state for state in table if table[state] < level]
    return {a for a in failing if not any(b != a and is_below(a, b) for b in failing)}


def random_masses(rng, tops):
    """Return P(state = j) for each component, as fractions of which some are zero."""
    rows = [[rng.randint(0, 5) for _ in range(top)] + [rng.randint(1, 5)] for top in tops]
    return [[Fraction(weight, sum(row)) for weight in row] for row in rows]


def level_masses(table, masses):
    """Return P(level = j) for each level."""
    totals = [0] * (max(1, *table.values()) + 1)
    for state, level in table.items():
        totals[level] += math.prod(row[a] for row, a in zip(masses, state, strict=True))
    return totals
