cdef extern from "runtime.hpp" namespace "sagerel":
    cdef void raise_python_error()
