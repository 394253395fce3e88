"""Pictures of an ideal."""

from typing import Any

from sagerel.algebra.ideal_base import IdealBase
from sagerel.algebra.staircase import staircase_plot


class PictureMethods(IdealBase):
    def plot_staircase(self, **options: Any) -> Any:
        """
        Return the staircase of an ideal in two variables.

        The monomials of the ideal are shaded. The minimal generators are the filled corners, and
        the open corners between them are the multidegrees of the first syzygies. ``options`` are
        those of ``show``.

        EXAMPLES::

            sage: MonomialIdeal([(4, 0), (2, 1), (0, 3)]).plot_staircase()
            Graphics object consisting of 8 graphics primitives
        """
        return staircase_plot(self._matrix, self._spec.names, options)
