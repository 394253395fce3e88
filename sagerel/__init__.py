"""Algebraic reliability of binary and multi-state systems."""

from sagerel import _sage  # noqa: F401  (first: it initialises Sage)
from sagerel.algebra.ideal import MonomialIdeal
from sagerel.errors import BackendError, BackendUnavailableError, TooLargeError
from sagerel.limits import memory_limit, set_memory_limit
from sagerel.parallel import SweepFailure, sweep
from sagerel.reliability.distribution import Distribution
from sagerel.reliability.system import CoherentSystem

__version__ = "0.1.0"

__all__ = [
    "BackendError",
    "BackendUnavailableError",
    "CoherentSystem",
    "Distribution",
    "MonomialIdeal",
    "SweepFailure",
    "TooLargeError",
    "memory_limit",
    "set_memory_limit",
    "sweep",
]
