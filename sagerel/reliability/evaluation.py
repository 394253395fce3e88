"""The probability of a diagram's outcome: one pass, without subtraction, in any ring."""

import functools
from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from sagerel.errors import TooLargeError
from sagerel.kernels.diagram import Diagram
from sagerel.reliability.law import Law
from sagerel.reliability.laws import Laws
from sagerel.reliability.numbers import DOUBLE_PRECISION, Floats, SageRing, SympyExpressions

# A double below this may have lost digits to underflow on its way.
SMALLEST_SAFE_DOUBLE = 1e-280
MAX_POLYNOMIAL_TERMS = 2**21
_GUARD_BITS = 32


def diagram_probability(diagram: Diagram, laws: Laws, works: bool = True) -> Any:
    """Return the probability that the function holds, or that it fails, for ``domain.finish``."""
    domain = laws.domain
    if isinstance(domain, Floats):
        return _in_floats(diagram, laws, domain, works)
    if domain.is_rational:
        return _in_integers(diagram, laws, works)
    weights = laws.weights(diagram.intervals())
    if isinstance(domain, SympyExpressions):
        return _in_sympy(diagram, weights, works)
    assert isinstance(domain, SageRing)
    return diagram.weigh(weights, domain.zero, domain.one, works, tidy=tidy_for(domain))


def _in_floats(diagram: Diagram, laws: Laws, domain: Floats, works: bool) -> Any:
    if domain.precision <= DOUBLE_PRECISION:
        value = diagram.weigh_floats(laws.float_weights(diagram.intervals()), works)
        if value > SMALLEST_SAFE_DOUBLE or domain.kind is float:
            return value
    field = RealField(domain.precision + _GUARD_BITS)
    weights = laws.weights(diagram.intervals(), field)
    return diagram.weigh(weights, field.zero(), field.one(), works).exact_rational()


def _in_integers(diagram: Diagram, laws: Laws, works: bool) -> Any:
    """Work over a common denominator, which saves a gcd at every node."""

    @functools.cache
    def denominator(law: Law) -> Any:
        return functools.reduce(lambda a, b: a.lcm(b), (mass.denominator() for mass in law.masses))

    support = diagram.support()
    scales = [denominator(law) if i in support else ZZ.one() for i, law in enumerate(laws.each)]
    intervals = diagram.intervals()
    pairs = zip(laws.weights(intervals), intervals[:, 0].tolist(), strict=True)
    weights = [(weight * scales[i]).numerator() for weight, i in pairs]
    return QQ((diagram.weigh(weights, ZZ.zero(), ZZ.one(), works, scales), ZZ.prod(scales)))


def _in_sympy(diagram: Diagram, weights: list[Any], works: bool) -> Any:
    """Work in SymPy's sparse polynomials: nested expressions take exponential time to expand."""
    import sympy
    from sympy.polys.rings import sring

    ring, (*elements, _) = sring([*weights, sympy.Dummy()])
    limit = term_limit(len, MAX_POLYNOMIAL_TERMS // 32)
    return diagram.weigh(elements, ring.zero, ring.one, works, tidy=limit).as_expr()


def tidy_for(domain: SageRing) -> Callable[[Any], Any] | None:
    if domain.is_symbolic:
        limit = term_limit(lambda value: value.number_of_operands(), MAX_POLYNOMIAL_TERMS // 32)
        return lambda value: limit(value.expand())
    if isinstance(domain.ring, MPolynomialRing_base):
        # A term of Singular takes a word for every four variables.
        terms = MAX_POLYNOMIAL_TERMS * 100 // max(100, domain.ring.ngens())
        return term_limit(lambda value: value.number_of_terms(), terms)
    return None


def term_limit(count_terms: Callable[[Any], int], limit: int) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if count_terms(value) > limit:
            raise TooLargeError(
                f"the polynomial has more than the limit of {limit:,} terms; give numbers or "
                "equal symbols to more of the components"
            )
        return value

    return check
