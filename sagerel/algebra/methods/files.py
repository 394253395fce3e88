"""A monomial ideal as a file or a script."""

from os import PathLike

from sagerel.algebra.ideal_base import IdealBase

# The package formats builds ideals, so it is imported only when one of these is called.


class FileMethods(IdealBase):
    def write(self, path: str | PathLike[str], *, format: str | None = None) -> None:
        """
        Write the ideal to a file, which is replaced in one step.

        INPUT:

        - ``path`` -- the file
        - ``format`` -- ``'json'``, which :func:`read_ideal` reads, ``'macaulay2'`` or
          ``'singular'``. By default it follows the suffix ``.m2`` or ``.sing``, and is otherwise
          JSON

        EXAMPLES::

            sage: from sage.misc.temporary_file import tmp_filename
            sage: path = tmp_filename(ext='.json')
            sage: MonomialIdeal([(2^40, 0), (1, 1)]).write(path)
            sage: read_ideal(path)
            Monomial ideal (x1^1099511627776, x1*x2) in QQ[x1, x2]
        """
        from sagerel.formats.writing import write_ideal

        write_ideal(self, path, format)

    def macaulay2_script(self) -> str:
        """
        Return a Macaulay2 script that defines ``R`` and ``I``, and prints the Betti table of `R/I`.

        The variables keep their names if each is a small letter with or without digits. Otherwise
        they become x1, x2, ..., since a longer name may mean something to Macaulay2.

        EXAMPLES::

            sage: R.<x, y, z> = GF(2)[]
            sage: print(MonomialIdeal([x^2*y, y*z]).macaulay2_script())
            -- A monomial ideal I, and the Betti table of R/I. Written by sagerel.
            R = ZZ/2[x, y, z];
            I = monomialIdeal {x^2*y, y*z};
            F = res comodule I;
            print betti F;
        """
        from sagerel.formats.scripts import ideal_script

        return ideal_script(self, "macaulay2")

    def singular_script(self) -> str:
        """
        Return a Singular script that does what :meth:`macaulay2_script` describes.

        EXAMPLES::

            sage: R.<x, y, z> = QQ[]
            sage: print(MonomialIdeal([x^2*y, y*z]).singular_script())
            // A monomial ideal I, and the Betti table of R/I. Written by sagerel.
            ring R = 0, (x, y, z), dp;
            short = 0;
            ideal I = x^2*y, y*z;
            ...
        """
        from sagerel.formats.scripts import ideal_script

        return ideal_script(self, "singular")
