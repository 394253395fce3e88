"""The algorithms for reliability, by name. ``cross_check`` runs them all."""

import functools
from collections.abc import Callable
from typing import Any

from sage.rings.polynomial.polynomial_element import Polynomial

from sagerel._arguments import one_of
from sagerel.algebra.numerator import numerator
from sagerel.reliability.disjoint_products import janet_probability
from sagerel.reliability.enumeration import enumerated_probability
from sagerel.reliability.evaluation import diagram_probability
from sagerel.reliability.hilbert import substitute
from sagerel.reliability.laws import JointLaws, Laws
from sagerel.reliability.modules import tree_probability
from sagerel.reliability.query import Query
from sagerel.reliability.regular_systems import regular_probability


def _by_diagram(query: Query, laws: Laws) -> Any:
    return diagram_probability(query.system._diagram(query.level), laws, query.works)


def _by_enumeration(query: Query, laws: Laws) -> Any:
    return enumerated_probability(query.system._definition, query.level, laws, query.works)


def _by_engine(name: str, query: Query, laws: Laws) -> Any:
    terms = numerator(query.ideal()._matrix, name)
    return query.answer(substitute(terms, query.ideal_laws(laws)), laws)


# Each returns a working value of laws.domain, or for floats perhaps a double.
ALGORITHMS: dict[str, Callable[[Query, Laws], Any]] = {
    "diagram": _by_diagram,
    "enumeration": _by_enumeration,
    "singular": functools.partial(_by_engine, "singular"),
    "macaulay2": functools.partial(_by_engine, "macaulay2"),
    "frobby": functools.partial(_by_engine, "frobby"),
    "mayer_vietoris": tree_probability,
    "janet": janet_probability,
    "regular": regular_probability,
}


def probability(query: Query, laws: Laws | JointLaws, algorithm: str | None) -> Any:
    """Answer ``query`` as a value for ``laws.domain.finish``."""
    one_of(query.side, "side", (None, "paths", "cuts"))
    one_of(algorithm, "algorithm", (None, *ALGORITHMS))
    if algorithm not in (None, "diagram", "enumeration"):
        query.system._definition.require_monotone(f"algorithm={algorithm!r}")
    if not isinstance(laws, Laws):
        return laws.probability(query, algorithm)
    if algorithm is not None:
        return ALGORITHMS[algorithm](query, laws)
    definition = query.system._definition
    # A pass in polynomials is slow enough for a formula to beat a diagram that is already there.
    if not definition.has_diagram(query.level) or isinstance(laws.domain.one, Polynomial):
        value = definition.direct_probability(query.level, laws, query.works)
        if value is not None:
            return value
    return _by_diagram(query, laws)
