"""Algebraic reliability of binary and multi-state systems."""

from sagerel import (
    _sage,  # noqa: F401  (first: it initialises Sage)
    published,
)
from sagerel.algebra import ideals
from sagerel.algebra.ideal import MonomialIdeal
from sagerel.algebra.poset_counts import count_support_posets
from sagerel.algebra.realization import is_support_poset, realize_support_poset
from sagerel.errors import BackendError, BackendUnavailableError, TooLargeError
from sagerel.families import systems
from sagerel.formats.formulas import to_latex, to_sympy
from sagerel.formats.open_psa import read_open_psa
from sagerel.formats.reading import read_ideal, read_probabilities, read_system
from sagerel.formats.writing import write_probabilities
from sagerel.limits import memory_limit, set_memory_limit
from sagerel.parallel import SweepFailure, sweep
from sagerel.reliability.distribution import Distribution
from sagerel.reliability.joint import JointDistribution
from sagerel.reliability.stochastic import StochasticBinarySystem
from sagerel.reliability.system import CoherentSystem

__version__ = "0.1.0"

__all__ = [
    "BackendError",
    "BackendUnavailableError",
    "CoherentSystem",
    "Distribution",
    "JointDistribution",
    "MonomialIdeal",
    "StochasticBinarySystem",
    "SweepFailure",
    "TooLargeError",
    "count_support_posets",
    "ideals",
    "is_support_poset",
    "memory_limit",
    "published",
    "read_ideal",
    "read_open_psa",
    "read_probabilities",
    "read_system",
    "realize_support_poset",
    "set_memory_limit",
    "sweep",
    "systems",
    "to_latex",
    "to_sympy",
    "write_probabilities",
]
