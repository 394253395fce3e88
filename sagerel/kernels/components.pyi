import numpy
from numpy.typing import NDArray

class ComponentSearch:
    """
    A search for the irreducible components, which adds the generators in the given order.

    The rows are minimal generators, with each exponent replaced by its rank. With
    ``smallest_only`` the result is one component that has the fewest variables.
    """

    def __init__(self, matrix: NDArray[numpy.int64], smallest_only: bool = False) -> None: ...
    def advance(self, work: int) -> bool:
        """Take ``work`` steps of about a nanosecond, and return whether the search has ended."""

    def result(self) -> NDArray[numpy.int64]:
        """Return a row ``d`` for each component, the ideal of the ``x_v^d_v`` with ``d_v > 0``."""
