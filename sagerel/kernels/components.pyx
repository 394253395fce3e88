"""The irreducible components of a monomial ideal, by a search that can be paused."""

import numpy

from libc.stdint cimport int64_t

from sagerel.kernels.monomials import checked_matrix

from sagerel.kernels.monomials cimport MatrixView, view_of
from sagerel.kernels.runtime cimport raise_python_error


cdef extern from "components.hpp":
    cdef cppclass Search "sagerel::ComponentSearch":
        Search(MatrixView, bint) except +raise_python_error
        bint advance(int64_t) except +raise_python_error
        size_t count()
        void write(int64_t*)


cdef class ComponentSearch:
    cdef Search* search
    cdef object matrix

    def __cinit__(self, matrix, bint smallest_only=False):
        self.matrix = checked_matrix(matrix)
        if self.matrix.max(initial=0) > len(self.matrix):
            raise ValueError("the exponents must be replaced by their ranks")
        self.search = new Search(view_of(self.matrix), smallest_only)

    def __dealloc__(self):
        del self.search

    def advance(self, int64_t work):
        return self.search.advance(work)

    def result(self):
        rows = numpy.empty((self.search.count(), self.matrix.shape[1]), dtype=numpy.int64)
        cdef int64_t[:, ::1] entries = rows
        if rows.size:
            self.search.write(&entries[0, 0])
        return rows
