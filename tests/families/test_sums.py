import functools
import itertools
import math
import random
from fractions import Fraction

import pytest
from oracles.families import assert_defined_by, level_from
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from sagerel import Distribution, TooLargeError, set_memory_limit, systems


def test_flow_and_storehouse_follow_their_definitions():
    rng = random.Random(1)
    for tops in ([], [3], [2, 2], [1, 4, 2, 3]):
        assert_defined_by(functools.partial(systems.Flow, tops), sum, rng)
        for k, combine in itertools.product(([0], [3], [99], [2, 5, 4]), ("any", "all")):
            assert_defined_by(
                functools.partial(systems.Storehouse, k, len(tops), tops, combine=combine),
                lambda x, k=k, combine=combine: level_from([sum(x) >= d for d in k], combine),
                rng,
            )


def weighted_level(weights, k, model, combine, state):
    def total(level):
        return sum(w[x] for w, x in zip(weights, state, strict=True) if model == 1 or x >= level)

    return level_from([total(level) >= demand for level, demand in enumerate(k, 1)], combine)


@pytest.mark.parametrize("unit", [1, 6, Fraction(1, 7), 10**25 + 1])
def test_weighted_systems_follow_their_definition(unit):
    rng = random.Random(2)
    for _ in range(40):
        noise = rng.choice([0, 1]) * (unit > 10)
        weights = [
            sorted(
                unit * rng.randint(0, 9) + noise * rng.randint(0, 9)
                for _ in range(rng.randint(2, 4))
            )
            for _ in range(rng.randint(1, 4))
        ]
        k = [
            unit * rng.randint(0, 7 * len(weights)) + rng.randint(0, 1)
            for _ in range(rng.randint(1, 3))
        ]
        model, combine = rng.choice([1, 2]), rng.choice(["any", "all"])
        assert_defined_by(
            functools.partial(systems.Weighted, weights, k, model, combine=combine),
            functools.partial(weighted_level, weights, k, model, combine),
            rng,
        )


def test_floats_are_the_decimals_that_were_typed():
    assert 0.7 + 0.1 < 0.8
    for kind in (float, RealField()):
        assert systems.Weighted([kind(0.7), kind(0.1)], kind(0.8)) == systems.Series(2)


def test_unrelated_weights_meet_in_the_middle():
    rng = random.Random(3)
    weights = [rng.randrange(10**12) for _ in range(28)]
    demand = sum(weights) // 2
    halves = [[0], [0]]
    for index, weight in enumerate(weights):
        halves[index % 2] += [total + weight for total in halves[index % 2]]
    left, right = sorted(halves[0]), sorted(halves[1])
    count = 0
    for total in left:
        while right and total + right[-1] >= demand:
            right.pop()
        count += 2**14 - len(right)
    set_memory_limit(2**25)
    try:
        assert systems.Weighted(weights, demand).reliability(0.5) == count / 2**28
        with pytest.raises(TooLargeError, match="monte_carlo"):
            systems.Weighted(weights * 3, 3 * demand).reliability(0.5)
    finally:
        set_memory_limit(None)


def test_100_weighted_components():
    rng = random.Random(4)
    weights = [[0, *sorted(rng.sample(range(1, 10), 3))] for _ in range(100)]
    x = QQ["x"].gen()
    counts = math.prod(sum(x**w for w in row) for row in weights).list()
    expected = Fraction(int(sum(counts[400:])), 4**100)
    system = systems.Weighted(weights, 400)
    assert system.reliability(Distribution.exactly([0.25] * 4)) == pytest.approx(expected)
    assert system.reliability(Distribution.exactly([Fraction(1, 4)] * 4)) == expected
    for path in itertools.islice(systems.Weighted(weights, 40).minimal_paths(), 20):
        total = sum(row[x] for row, x in zip(weights, path, strict=True))
        least_step = min(row[x] - row[x - 1] for row, x in zip(weights, path, strict=True) if x)
        assert total - least_step < 40 <= total


def test_level_probabilities_stay_in_the_numbers_of_sage():
    exact = systems.Flow([2] * 3).level_probabilities(Distribution.exactly([QQ(1) / 3] * 3))
    assert exact == [QQ(count) / 27 for count in (1, 3, 6, 7, 6, 3, 1)]
    tiny = RealField()(2) ** -600
    assert systems.Flow([1, 1]).level_probabilities(tiny)[2] == tiny**2


def test_two_components_with_many_states():
    assert systems.Storehouse(10**5, 2, 10**5).minimal_paths().cardinality() == 10**5 + 1


def test_weights_by_label():
    system = systems.Weighted({"b": 1, "a": [0, 2, 3]}, 3)
    assert sorted(system.minimal_paths()) == [(1, 1), (2, 0)]
    assert system.components() == ("a", "b")


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([1, -2], 1), ValueError, "component 2 must not be negative, but it is -2"),
        (([[0, 2, 1]], 1), ValueError, "must not decrease"),
        (([[1]], 1), ValueError, "states 0, 1"),
        (([1, float("nan")], 1), ValueError, "component 2 must be a finite number, not nan"),
        (([1, "2"], 1), TypeError, "component 2 must be a finite number"),
        (([1], -1), ValueError, "k must not be negative"),
        (([1], 1, 3), ValueError, "model must be between 1 and 2"),
        ((5, 1), TypeError, "weights must be a list"),
    ],
)
def test_bad_weights(arguments, error, message):
    with pytest.raises(error, match=message):
        systems.Weighted(*arguments)
