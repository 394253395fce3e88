"""The ring in which an algorithm adds and multiplies the probabilities of single components."""

from collections.abc import Callable, Iterable
from typing import Any

from sagerel.reliability.evaluation import MAX_POLYNOMIAL_TERMS, term_limit, tidy_for
from sagerel.reliability.laws import Laws
from sagerel.reliability.numbers import SageRing, SympyExpressions

# A position, and the states low <= state < high.
Interval = tuple[int, int, int]


def _unchanged(value: Any) -> Any:
    return value


class WorkingRing:
    """
    ``weight`` holds the probability of each interval. Pass each intermediate result through
    ``tidy``, which bounds the size of polynomials, and the last through ``working_value``.
    """

    def __init__(self, laws: Laws, intervals: Iterable[Interval]) -> None:
        self.weight = {interval: laws.between(*interval) for interval in intervals}
        self.zero, self.one = laws.domain.zero, laws.domain.one
        self.tidy: Callable[[Any], Any] = _unchanged
        self.working_value: Callable[[Any], Any] = _unchanged
        if isinstance(laws.domain, SageRing):
            self.tidy = tidy_for(laws.domain) or _unchanged
        elif isinstance(laws.domain, SympyExpressions):
            self._use_sparse_polynomials()

    def _use_sparse_polynomials(self) -> None:
        """SymPy's nested expressions would take exponential time to expand."""
        import sympy
        from sympy.polys.rings import sring

        ring, (*elements, _) = sring([*self.weight.values(), sympy.Dummy()])
        self.weight = dict(zip(self.weight, elements, strict=True))
        self.zero, self.one = ring.zero, ring.one
        self.tidy = term_limit(len, MAX_POLYNOMIAL_TERMS // 32)
        self.working_value = lambda value: value.as_expr()
