"""Small exponents in place of large ones, in the same order, so that the lcm lattice is kept."""

import numpy

from sagerel.algebra.exponents import Matrix, lcm_of


class RankedExponents:
    """A matrix whose exponents are replaced, variable by variable, by their ranks."""

    def __init__(self, matrix: Matrix) -> None:
        self.ranks = matrix.copy()
        values = [numpy.arange(min(top, 1) + 1) for top in lcm_of(matrix).tolist()]
        for variable in numpy.flatnonzero(lcm_of(matrix) > 1):
            values[variable] = numpy.union1d([0], matrix[:, variable])
            self.ranks[:, variable] = numpy.searchsorted(values[variable], matrix[:, variable])
        self.tops = lcm_of(self.ranks)
        self._values = numpy.concatenate([numpy.zeros(0, dtype=numpy.int64), *values])
        self._starts = numpy.cumsum(self.tops + 1) - (self.tops + 1)
        self._is_identity = numpy.array_equal(self.tops, lcm_of(matrix))

    def exponents(self, ranks: Matrix) -> Matrix:
        """Return the exponents that have these ranks. Rank 0 is exponent 0."""
        return ranks if self._is_identity else self._values[ranks + self._starts]

    def exponent(self, variable: int, rank: int) -> int:
        """Return the exponent of one variable that has this rank."""
        return int(self._values[self._starts[variable] + rank])
