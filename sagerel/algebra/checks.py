"""The quantities that ``MonomialIdeal.cross_check`` compares, and the algorithms for each."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from sagerel.algebra.alexander import DUAL_ALGORITHMS, HEIGHT_ALGORITHMS
from sagerel.algebra.betti import BETTI_ALGORITHMS, DIMENSION_ALGORITHMS, REGULARITY_ALGORITHMS
from sagerel.algebra.decomposition import DECOMPOSITION_ALGORITHMS, SATURATION_ALGORITHMS
from sagerel.algebra.ideal_base import IdealBase
from sagerel.algebra.numerator import NUMERATOR_ALGORITHMS
from sagerel.algebra.polarization import POLARIZATION_ALGORITHMS
from sagerel.algebra.rings import MAX_RING_EXPONENT
from sagerel.crosscheck import Jobs, NotApplicable

# Each quantity is a method of the ideal that takes ``algorithm``.
QUANTITIES: dict[str, Iterable[str]] = {
    "k_polynomial": NUMERATOR_ALGORITHMS,
    "betti_numbers": BETTI_ALGORITHMS,
    "regularity": BETTI_ALGORITHMS | REGULARITY_ALGORITHMS,
    "projective_dimension": BETTI_ALGORITHMS | DIMENSION_ALGORITHMS,
    "height": HEIGHT_ALGORITHMS,
    "alexander_dual": DUAL_ALGORITHMS,
    **DECOMPOSITION_ALGORITHMS,
    "saturation": SATURATION_ALGORITHMS,
    "polarization": POLARIZATION_ALGORITHMS,
}
# These raise ValueError on the ideals to which they do not apply.
_CONDITIONAL = {"eliahou_kervaire", "aramova_herzog_hibi", "pommaret"}


def jobs(ideal: IdealBase) -> Jobs:
    """Return a computation for each quantity and each of its algorithms."""
    return {
        quantity: {name: partial(_compute, ideal, quantity, name) for name in algorithms}
        for quantity, algorithms in QUANTITIES.items()
    }


def _compute(ideal: IdealBase, quantity: str, algorithm: str) -> Any:
    # A copy has no cached result.
    copy = ideal._like(ideal._matrix, minimal=True)
    if quantity == "k_polynomial" and ideal._matrix.max(initial=0) > MAX_RING_EXPONENT:
        quantity = "k_polynomial_terms"
    method: Callable[..., Any] = getattr(copy, quantity)
    try:
        value = method(algorithm=algorithm)
    except ValueError as error:
        if algorithm in _CONDITIONAL:
            raise NotApplicable(str(error)) from None
        raise
    return value._listed() if quantity == "betti_numbers" else value
