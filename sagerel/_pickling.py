"""Objects pickle as versioned plain data, so that stored pickles outlive changes of layout."""

import importlib
from typing import Any, ClassVar, Self

from sage.structure.sage_object import SageObject

# The names are in stored pickles. If a class moves, change its module here and keep the name.
_MODULE_OF_KIND = {
    "BettiNumbers": "sagerel.algebra.betti_numbers",
    "Bounds": "sagerel.reliability.bounds",
    "ClassicalBounds": "sagerel.reliability.classical_bounds",
    "CoherentSystem": "sagerel.reliability.system",
    "ComponentMap": "sagerel.reliability.component_map",
    "CrossCheckReport": "sagerel.crosscheck",
    "DisjointProducts": "sagerel.reliability.disjoint_products",
    "Distribution": "sagerel.reliability.distribution",
    "JointDistribution": "sagerel.reliability.joint",
    "JanetBasis": "sagerel.algebra.involutive_basis",
    "PommaretBasis": "sagerel.algebra.involutive_basis",
    "MayerVietorisTree": "sagerel.algebra.mayer_vietoris",
    "MinimalStates": "sagerel.reliability.minimal_states",
    "MonomialIdeal": "sagerel.algebra.ideal",
    "MonteCarloEstimate": "sagerel.reliability.estimate",
    "MonteCarloPolynomial": "sagerel.reliability.interpolation",
    "StochasticBinarySystem": "sagerel.reliability.stochastic",
    "SurvivalCurve": "sagerel.reliability.survival",
    "VariableMap": "sagerel.algebra.variable_map",
    "VerificationReport": "sagerel.published.report",
    "Resolution": "sagerel.algebra.resolution",
}


class PlainDataObject(SageObject):
    """
    An immutable object that is stored as ``(kind, version, data)``.

    The data holds numbers, strings, tuples, lists, dicts, Sage's own objects and other objects
    of this class. When its layout changes, raise ``_data_version`` and let ``_from_data`` go on
    reading every earlier version.
    """

    _data_kind: ClassVar[str]
    _data_version: ClassVar[int] = 1

    def _to_data(self) -> Any:
        raise NotImplementedError

    @classmethod
    def _from_data(cls, data: Any, version: int) -> Self:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (self._data_kind, self._data_version, self._to_data())


def restore(kind: str, version: int, data: Any) -> PlainDataObject:
    """Rebuild a pickled object. Stored pickles call this function by its name and module."""
    if kind not in _MODULE_OF_KIND:
        raise ValueError(f"this pickle holds a {kind}, which needs a newer sagerel")
    cls = getattr(importlib.import_module(_MODULE_OF_KIND[kind]), kind)
    if version > cls._data_version:
        raise ValueError(
            f"this {kind} was stored in format version {version}, but this sagerel reads only "
            f"up to version {cls._data_version}; upgrade sagerel"
        )
    return cls._from_data(data, version)
