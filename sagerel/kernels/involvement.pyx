"""The minimal vectors in which a component takes part. The stub documents the interface."""

from libc.stdint cimport int64_t

from sagerel.kernels.diagram cimport Diagram, FlatDiagram
from sagerel.kernels.runtime cimport raise_python_error


cdef extern from "involvement.hpp" namespace "sagerel":
    cdef cppclass CInvolvement "sagerel::Involvement":
        CInvolvement(const FlatDiagram&) except +raise_python_error
        FlatDiagram above(int64_t, int64_t, int64_t) except +raise_python_error


cdef class Involvement:
    cdef CInvolvement* involvement

    def __cinit__(self, Diagram diagram not None):
        self.involvement = new CInvolvement(diagram.flat)

    def __dealloc__(self):
        del self.involvement

    def above(self, int64_t component, int64_t least, int64_t greatest):
        cdef Diagram diagram = Diagram.__new__(Diagram)
        diagram.flat = self.involvement.above(component, least, greatest)
        return diagram
