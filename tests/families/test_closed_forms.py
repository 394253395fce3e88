import itertools

import pytest

from sagerel import systems


def graded(system, level=1):
    return system.path_ideal(level).betti_numbers(algorithm="macaulay2").graded()


def test_counts_of_runs():
    for k, n, sparse, gap in itertools.product(range(6), (0, 4, 11), (0, 1, 4), (None, 0, 2, 5)):
        expected = systems.Consecutive(k, n, sparse, gap).minimal_paths().cardinality()
        assert systems.Consecutive.path_count(k, n, sparse, gap) == expected


@pytest.mark.parametrize(("n", "sparse"), [(3, 0), (11, 0), (7, 1), (10, 1), (9, 2), (6, 9)])
def test_betti_numbers_of_runs(n, sparse):
    for k in range(1 if n < 9 else 2, 5):
        expected = graded(systems.Consecutive(k, n, sparse))
        assert systems.Consecutive.betti_numbers(k, n, sparse) == expected


@pytest.mark.parametrize(("n", "m"), [(1, 3), (3, 1), (3, 2), (4, 3)])
def test_storehouses(n, m):
    for k in range(n * m + 2):
        system = systems.Storehouse(k, n, m)
        assert systems.Storehouse.betti_numbers(k, n, m) == graded(system)
        assert systems.Storehouse.path_count(k, n, m) == system.minimal_paths().cardinality()


def test_k_out_of_n_with_different_top_states():
    tops = [4, 3, 2, 2, 1]
    for k in range(7):
        system = systems.KOutOfN(k, 5, max_states=tops)
        for level in range(1, system.max_level() + 1):
            cuts = system.minimal_cuts(level).cardinality()
            assert systems.KOutOfN.cut_count(k, 5, level, max_states=tops) == cuts
            assert systems.KOutOfN.betti_numbers(k, 5, level, max_states=tops) == graded(
                system, level
            )
    for k, level in itertools.product(itertools.product((0, 1, 2, 3, 6), repeat=3), (1, 2, 3)):
        paths = systems.KOutOfN(k, 5, max_states=tops).minimal_paths(level).cardinality()
        assert systems.KOutOfN.path_count(k, 5, level, max_states=tops) == paths
