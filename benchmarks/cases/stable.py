"""
The comparisons of Iglesias et al. (2024), Sections 6.1 to 6.3, and the growth of R-REG.

The peers here are sagerel's own named algorithms, and the default should be within twice the best.
"""

import argparse
import random
from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import Any

from harness import Case, Growth, Side

Rows = list[list[int]]


def k_out_of_n(n: int, k: int) -> Rows:
    return [[int(i in chosen) for i in range(n)] for chosen in combinations(range(n), k)]


def consecutive(n: int, k: int) -> Rows:
    return [[int(start <= i < start + k) for i in range(n)] for start in range(n - k + 1)]


def cyclic(n: int, k: int) -> Rows:
    return [[int((i - start) % n < k) for i in range(n)] for start in range(n)]


def k_or_top(n: int, k: int, top: int) -> Rows:
    """Return the paths of "k components work at all, or one is in its top state"."""
    return k_out_of_n(n, k) + [[top * (i == j) for i in range(n)] for j in range(n)]


def reliability(
    algorithm: str | None, family: Callable[..., Rows], *size: int
) -> Callable[[], float]:
    from sagerel import CoherentSystem, Distribution

    paths, rng = family(*size), random.Random(0)
    p = [
        Distribution.at_least(sorted((rng.random() / 2 for _ in range(max(column))), reverse=True))
        for column in zip(*paths, strict=True)
    ]
    return lambda: CoherentSystem(paths=paths).reliability(p, algorithm=algorithm, side="paths")


def basis_size(*size: int) -> Callable[[], int]:
    from sagerel import MonomialIdeal

    generators = k_or_top(*size)
    return lambda: len(MonomialIdeal(generators).pommaret_basis().exponents())


def betti_numbers(algorithm: str | None, form: str, count: int, n: int) -> Callable[[], list[Any]]:
    """Treat the strongly stable closures of a few seeded random monomials."""
    from sagerel import MonomialIdeal

    rng = random.Random(0)

    def monomial() -> list[int]:
        factors = rng.choices(range(n), k=rng.randint(2, 5))
        return [factors.count(i) for i in range(n)]

    closures = (MonomialIdeal([monomial() for _ in range(3)]) for _ in range(count))
    ideals = [ideal.stable_closure("strong").exponents() for ideal in closures]
    return lambda: [
        getattr(MonomialIdeal(ideal).betti_numbers(algorithm=algorithm), form)() for ideal in ideals
    ]


def regular_system(job: Callable[[Any], Any], path_count: int) -> Callable[[], Any]:
    """Take the first sets of 6 among 30 components in colex order, which are a regular system."""
    from sagerel import CoherentSystem

    sets = ([*rest, last] for last in range(6, 31) for rest in combinations_in_colex(last - 1, 5))
    paths = [path for path, _ in zip(sets, range(path_count), strict=False)]
    return lambda: job(CoherentSystem(path_sets=paths, components=range(1, 31)))


def combinations_in_colex(n: int, k: int) -> list[tuple[int, ...]]:
    return sorted(combinations(range(1, n + 1), k), key=lambda chosen: chosen[::-1])


REGULAR_JOBS: dict[str, Callable[[Any], Any]] = {
    "reliability": lambda S: S.reliability([i / 64 for i in range(1, 31)], algorithm="regular"),
    "coefficients": lambda S: list(map(int, S.regular_coefficients())),
    "minimal cuts": lambda S: len(S.regular_cut_sets()),
}


def reliability_case(name: str, family: Callable[..., Rows], *size: int) -> Case:
    def side(algorithm: str | None) -> Side:
        return Side(reliability, algorithm, family, *size, warm_up=(algorithm, consecutive, 4, 2))

    peers = {algorithm: side(algorithm) for algorithm in ("janet", "mayer_vietoris")}
    return Case(name, side(None), peers, target=1 / 2)


def betti_case(form: str, count: int) -> Case:
    def side(algorithm: str | None) -> Side:
        return Side(betti_numbers, algorithm, form, count, 10, warm_up=(algorithm, form, 1, 3))

    peers = {algorithm: side(algorithm) for algorithm in ("eliahou_kervaire", "mayer_vietoris")}
    name = f"{form} Betti numbers of {count} strongly stable ideals in 10 variables"
    return Case(name, side(None), peers, target=1 / 2)


def cases(options: argparse.Namespace) -> Iterator[Case | Growth]:
    for n, k, top in product((10, 15), (2, 4), (2, 6)):
        yield reliability_case(f"{k} of {n} or one in state {top}", k_or_top, n, k, top)
    yield Case("listing a Pommaret basis of 182,540", Side(basis_size, 15, 4, 6, warm_up=(3, 2, 2)))

    yield betti_case("total", 200)
    yield betti_case("multigraded", 20)

    yield reliability_case("8-out-of-16", k_out_of_n, 16, 8)
    yield reliability_case("consecutive 8-out-of-100", consecutive, 100, 8)
    yield reliability_case("cyclic 8-out-of-100", cyclic, 100, 8)

    for name, job in REGULAR_JOBS.items():
        yield Growth(
            f"{name} of a regular system, by its number of paths",
            lambda count, job=job: Side(regular_system, job, count, warm_up=(job, 40)),  # type: ignore[misc]
            size=10_000,
        )
