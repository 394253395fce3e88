"""Every operation of every engine, against its definition."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from oracles.stability import above, box, minimal
from oracles.trees import k_out_of_n, taylor_betti
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.rational_field import QQ

from sagerel import TooLargeError
from sagerel.backends import ENGINE_NAMES, engine, engines_with

PLANE = [
    [int(str(vertex) in face) for vertex in range(6)]
    for face in ["012", "013", "024", "035", "045", "125", "134", "145", "234", "235"]
]


def random_ideal(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 4)
    rows = [[rng.randint(0, 3) for _ in range(n)] for _ in range(rng.randint(1, 6))]
    return np.array(rows, dtype=np.int64)


# Redundant generators and unused variables occur among the random ones.
IDEALS = [random_ideal(seed) for seed in range(25)] + [
    np.zeros(shape, dtype=np.int64) for shape in [(0, 2), (1, 2), (2, 1), (0, 0), (1, 0)]
]


def each_engine(operation):
    return pytest.mark.parametrize("name", engines_with(operation))


def rows(matrix):
    return [tuple(row) for row in matrix.tolist()]


def lcm(matrix):
    return matrix.max(axis=0, initial=0).tolist()


def members(matrix, caps):
    return {state for state in box(caps) if above(state, rows(matrix))}


def generators(states):
    return sorted(minimal(states), reverse=True)


def inclusion_exclusion(matrix):
    terms = Counter()
    for size in range(1, len(matrix) + 1):
        for subset in itertools.combinations(rows(matrix), size):
            terms[tuple(map(max, zip(*subset, strict=True)))] -= (-1) ** size
    return {degree: value for degree, value in terms.items() if value}


def components(matrix):
    """The smallest ideals of pure powers that contain the ideal, each with its members."""
    caps = lcm(matrix)
    powers = {
        b: {s for s in box(caps) if any(0 < e <= a for e, a in zip(b, s, strict=True))}
        for b in box(caps)
    }
    over = {b: ideal for b, ideal in powers.items() if members(matrix, caps) <= ideal}
    return {b: ideal for b, ideal in over.items() if not any(o < ideal for o in over.values())}


def support(row):
    return tuple(i for i, exponent in enumerate(row) if exponent)


@each_engine("numerator")
def test_numerator(name):
    for matrix in IDEALS:
        assert engine(name).numerator(matrix) == inclusion_exclusion(matrix)


@each_engine("betti")
@pytest.mark.parametrize("p", [0, 2, 2**31 - 1])
def test_betti_numbers_and_what_follows_from_them(name, p):
    for matrix in IDEALS[:12] + IDEALS[-5:]:
        expected = taylor_betti(generators(rows(matrix)), GF(p) if p else QQ)
        assert engine(name).betti(matrix, p) == expected
        regularity = max((sum(degree) - i for i, degree in expected), default=-math.inf)
        assert engine(name).regularity(matrix, p) == regularity
        assert engine(name).projective_dimension(matrix, p) == max(dict(list(expected)), default=-1)


@each_engine("resolution")
@pytest.mark.parametrize(("p", "ranks"), [(0, [10, 15, 6]), (2, [10, 15, 7, 1]), (3, [10, 15, 6])])
def test_resolution_of_the_projective_plane_depends_on_the_field(name, p, ranks):
    resolution = engine(name).resolution(PLANE, p)
    assert list(map(len, resolution.shifts)) == ranks
    assert engine("macaulay2").is_exact(*resolution, p)


@each_engine("resolution")
def test_resolutions_are_exact_and_minimal(name):
    for matrix in IDEALS:
        shifts, maps = engine(name).resolution(matrix)
        found = Counter((i, shift) for i, module in enumerate(shifts) for shift in module)
        assert found == taylor_betti(generators(rows(matrix)), QQ)
        assert engine("macaulay2").is_exact(shifts, maps)


def test_exactness_can_fail():
    is_exact = engine("macaulay2").is_exact
    ends, syzygy = [(1, 0), (0, 1)], {(0, 0): 1, (1, 0): -1}
    assert is_exact([ends, [(1, 1)]], [syzygy])
    assert not is_exact([ends], [])
    assert not is_exact([ends, [(1, 1)]], [{(0, 0): 1, (1, 0): 1}])
    assert is_exact([ends, [(1, 1)]], [{(0, 0): 1, (1, 0): 1}], 2)
    assert not is_exact([ends, [(1, 1)]], [{(0, 0): 2, (1, 0): -2}], 2)
    assert is_exact([ends, [(1, 1)]], [{(0, 0): QQ("1/2"), (1, 0): QQ("-1/2")}])
    assert not is_exact([ends, [(2, 1)]], [syzygy])
    assert not is_exact([ends, [(2, 0)]], [syzygy])
    assert not is_exact([ends, [(1, 1), (1, 1)]], [syzygy])
    assert is_exact([ends, [(1, 1)], []], [syzygy, {}])


@each_engine("alexander_dual")
def test_dual(name):
    for extra, matrix in zip(itertools.cycle([0, 1, 2]), IDEALS):
        corner = [top + extra for top in lcm(matrix)]
        failing = set(box(corner)) - members(matrix, corner)
        expected = generators([tuple(np.subtract(corner, state).tolist()) for state in failing])
        assert rows(engine(name).alexander_dual(matrix, corner)) == expected


@each_engine("alexander_dual")
def test_dual_of_2002_generators(name):
    dual = engine(name).alexander_dual(k_out_of_n(5, 14), [1] * 14)
    assert rows(dual) == sorted(map(tuple, k_out_of_n(10, 14)), reverse=True)


@each_engine("irreducible_decomposition")
def test_decompositions(name):
    for matrix in IDEALS:
        expected = components(matrix)
        assert rows(engine(name).irreducible_decomposition(matrix)) == sorted(expected)[::-1]
        primes = sorted(set(map(support, expected)))
        assert engine(name).associated_primes(matrix) == primes


@each_engine("primary_decomposition")
def test_primary_decomposition(name):
    for matrix in IDEALS:
        expected = components(matrix)
        primary = engine(name).primary_decomposition(matrix)
        assert list(primary) == sorted(set(map(support, expected)))
        for prime, part in primary.items():
            same_radical = [ideal for b, ideal in expected.items() if support(b) == prime]
            assert rows(part) == generators(set.intersection(*same_radical))


@each_engine("height")
def test_height(name):
    for matrix in IDEALS:
        expected = min((len(support(b)) for b in components(matrix)), default=math.inf)
        assert engine(name).height(matrix) == expected


@each_engine("maximal_standard_monomials")
def test_maximal_standard_monomials(name):
    for matrix in IDEALS:
        expected = [tuple(e - 1 for e in b) for b in components(matrix) if all(b)]
        assert rows(engine(name).maximal_standard_monomials(matrix)) == sorted(expected)[::-1]


def test_standard_pairs():
    for matrix in IDEALS:
        # The top state of a variable stands for infinity.
        caps = [top + 1 for top in lcm(matrix)]
        outside = set(box(caps)) - members(matrix, caps)
        tops = {s: {i for i, cap in enumerate(caps) if s[i] == cap} for s in outside}
        expected = [
            (tuple(0 if i in free else e for i, e in enumerate(s)), tuple(sorted(free)))
            for s, free in tops.items()
            if all(
                i in free or (*s[:i], cap, *s[i + 1 :]) not in tops for i, cap in enumerate(caps)
            )
        ]
        assert engine("macaulay2").standard_pairs(matrix) == sorted(expected)


def test_saturation():
    for matrix in IDEALS:
        n, caps = matrix.shape[1], lcm(matrix)
        for by in (np.eye(n, dtype=np.int64), np.ones((1, n), dtype=np.int64), matrix[:0]):
            pushed = {s: [np.add(s, 9 * row).tolist() for row in by] for s in box(caps)}
            expected = [s for s in pushed if all(above(t, rows(matrix)) for t in pushed[s])]
            assert rows(engine("macaulay2").saturation(matrix, by)) == generators(expected)
    assert rows(engine("macaulay2").saturation([[2, 0], [1, 1]])) == [(1, 0)]


def test_polarization_and_borel_closure():
    macaulay2 = engine("macaulay2")
    assert rows(macaulay2.polarize([[2, 0, 1], [0, 0, 2]])) == [(1, 1, 1, 0), (0, 0, 1, 1)]
    assert macaulay2.polarize([[0, 0]]).shape == (1, 0)
    assert rows(macaulay2.borel([[1, 0, 1]])) == [(2, 0, 0), (1, 1, 0), (1, 0, 1)]


@pytest.mark.parametrize("name", ENGINE_NAMES)
@pytest.mark.parametrize("top", [11000, 2**15, 2**16, 70000, 2**22, 2**28, 2**31, 2**62])
def test_large_exponents_give_the_answer_or_a_refusal(name, top):
    matrix = np.array([[top, 1, 0], [1, top, 0], [0, 2, top], [top - 1, 0, 1]])
    if 3 * top > engine(name).max_degree:
        with pytest.raises(TooLargeError, match="degree of the lcm"):
            engine(name).numerator(matrix)
        return
    assert engine(name).numerator(matrix) == inclusion_exclusion(matrix)
    if name != "frobby":
        assert engine(name).betti(matrix) == taylor_betti(rows(matrix), QQ)


@each_engine("betti")
def test_other_limits(name):
    with pytest.raises(TooLargeError, match="characteristic up to 2,147,483,647"):
        engine(name).betti([[1]], 2**61 - 1)
    with pytest.raises(TooLargeError, match="number of variables"):
        engine(name).numerator(np.ones((1, 40000), dtype=np.int64))
    assert engine(name).numerator([[1] * 200]) == {(1,) * 200: 1}


def test_bad_arguments():
    with pytest.raises(ValueError, match="'magma'"):
        engine("magma")
    with pytest.raises(ValueError, match="Frobby has no algorithm for betti"):
        engine("frobby").betti([[1]])
    with pytest.raises(ValueError, match="characteristic must be 0 or a prime, not 4"):
        engine("singular").betti([[1]], 4)
    with pytest.raises(ValueError, match="corner must be at least"):
        engine("frobby").alexander_dual([[2, 1]], [1, 1])
    with pytest.raises(ValueError, match="nonnegative"):
        engine("singular").numerator([[-1]])
    with pytest.raises(ValueError, match="nonnegative"):
        engine("singular").numerator([[1.5]])
    with pytest.raises(TooLargeError, match="a polarization's number of variables"):
        engine("macaulay2").polarize([[40000]])
