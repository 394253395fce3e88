"""Systems and ideals as JSON data."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sagerel._arguments import as_integer, brief
from sagerel.algebra.ideal import MonomialIdeal
from sagerel.algebra.ideal_base import IdealBase
from sagerel.algebra.rings import RingSpec
from sagerel.formats.json_text import array, by_number, fields, integers, pairs, too_deep
from sagerel.formats.labels import label_data, label_from_data
from sagerel.limits import require_memory
from sagerel.reliability.components import Components
from sagerel.reliability.definition import Definition, definition_data, definition_from_data
from sagerel.reliability.system import CoherentSystem
from sagerel.reliability.system_base import SystemBase

_DESCRIPTIONS = ("path_sets", "cut_sets", "paths", "cuts", "table")
_TERM_ORDERS = ("degrevlex", "deglex", "lex", "invlex")
_PRIME_FIELD = re.compile(r"GF\(([0-9]{1,100})\)")
_WRONG_SHAPE = re.compile(r"not iterable|not subscriptable|unpack|indices must|has no len")
# In more variables, a generator lists only those that it has.
_MAX_DENSE_VARIABLES = 30


def system_data(system: SystemBase) -> dict[str, Any]:
    """Return a system by its definition, so that a family takes the room of its parameters."""
    components, tops = system._components, system.max_states()
    labels = list(map(label_data, components))
    data: dict[str, Any] = {
        "components": len(labels) if labels == list(range(1, len(labels) + 1)) else labels,
        "max_states": tops[0] if len(set(tops)) == 1 else list(tops),
    }
    if components.aliases:
        data["aliases"] = [list(map(label_data, pair)) for pair in components.aliases.items()]
    if components.retired:
        data["retired"] = sorted(map(label_data, components.retired), key=repr)
    if system._own_ring is not None:
        data["ring"] = _ring_data(system._own_ring)
    try:
        return data | {"structure": definition_data(system._definition)}
    except RecursionError:
        raise too_deep() from None


def system_from_data(data: Any) -> CoherentSystem:
    """Undo :func:`system_data`, or read the arguments of ``CoherentSystem`` written by hand."""
    if not (isinstance(data, dict) and "structure" in data):
        return _described_system(data)
    fields(
        data, '"system"', ("components", "structure"), ("max_states", "aliases", "retired", "ring")
    )
    aliases = pairs(data.get("aliases", []), '"aliases"')
    components = Components(
        _labels(data["components"]),
        {label_from_data(alias): label_from_data(label) for alias, label in aliases},
        map(label_from_data, array(data.get("retired", []), '"retired"')),
    )
    tops = components.max_states(_max_states(data.get("max_states", 1)))
    ring = _ring_from_data(data["ring"], '"ring"') if "ring" in data else None
    if ring is not None and len(ring.names) != len(tops):
        raise ValueError(f'"ring" needs {len(tops)} variables, one for each component')
    return CoherentSystem._restored(_definition(data["structure"], tops), components, ring)


class _Watched(dict[str, Any]):
    """Remembers the keys that were read. The last is where an error lies; others are unknown."""

    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__(data)
        self.keys_read: list[str] = []

    def __getitem__(self, key: str) -> Any:
        self.keys_read.append(key)
        return super().__getitem__(key)

    def get(self, key: str, default: Any = None) -> Any:
        self.keys_read.append(key)
        return super().get(key, default)


def _definition(data: Any, max_states: tuple[int, ...]) -> Definition:
    if not (isinstance(data, dict) and isinstance(data.get("kind"), str)):
        raise ValueError(f'"structure" must be an object with a "kind", not {brief(data)}')
    name = f"the structure of the kind {brief(data['kind'])}"
    watched = _Watched(data)
    try:
        definition = definition_from_data(watched, max_states)
    except KeyError as error:
        raise ValueError(f"{name} lacks the key {brief(error.args[0])}") from None
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError) as error:
        # Each kind checks its values. A wrong shape shows as one of Python's own errors.
        if _WRONG_SHAPE.search(str(error)):
            key = watched.keys_read[-1]
            cause = f'"{key}" has the wrong shape: {brief(data.get(key))}'
            raise ValueError(f"in {name}, {cause}") from None
        raise ValueError(f"{name} cannot be read: {error}") from None
    fields(data, name, optional=dict.fromkeys(watched.keys_read))
    if definition.max_states != max_states:
        raise ValueError(
            f"{name} has the top states {brief(definition.max_states)}, but "
            f'"components" and "max_states" give {brief(max_states)}'
        )
    return definition


def _described_system(data: Any) -> CoherentSystem:
    fields(data, '"system"', optional=(*_DESCRIPTIONS, "structure", "components", "max_states"))
    given = [keyword for keyword in _DESCRIPTIONS if keyword in data]
    if len(given) != 1:
        raise ValueError(f'"system" needs exactly one of {", ".join(_DESCRIPTIONS)}, structure')
    keyword, value = given[0], data[given[0]]
    name = f'"{keyword}"'

    def read_set(labels: Any) -> list[Any]:
        return list(map(label_from_data, array(labels, f"each of {name}")))

    def read_vector(vector: Any) -> list[int]:
        return integers(vector, f"each state in {name}")

    read: Callable[[Any], Any] = read_set if keyword.endswith("_sets") else read_vector
    description: Any
    if keyword == "table":
        description = [(read(state), level) for state, level in pairs(value, name)]
    elif isinstance(value, dict):
        levels = by_number(value, "level")
        description = {j: list(map(read, array(rows, name))) for j, rows in levels.items()}
    else:
        description = list(map(read, array(value, name)))
    return CoherentSystem(
        components=_labels(data["components"]) if "components" in data else None,
        max_states=_max_states(data["max_states"]) if "max_states" in data else None,
        **{keyword: description},
    )


def _labels(data: Any) -> Any:
    if type(data) is int:
        return Components.numbered(as_integer(data, '"components"', minimum=0)).labels
    return list(map(label_from_data, array(data, '"components"')))


def _max_states(data: Any) -> Any:
    return data if type(data) is int else integers(data, '"max_states"')


def ideal_data(ideal: IdealBase) -> dict[str, Any]:
    matrix, names = ideal._matrix, ideal._spec.names
    if len(names) <= _MAX_DENSE_VARIABLES:
        generators = matrix.tolist()
    else:
        generators = [{names[i]: int(row[i]) for i in np.flatnonzero(row)} for row in matrix]
    return _ring_data(ideal._spec) | {"generators": generators}


def ideal_from_data(data: Any) -> MonomialIdeal:
    """Undo :func:`ideal_data`."""
    fields(data, '"ideal"', ("variables", "generators"), ("field", "order"))
    ring = _ring_from_data({k: v for k, v in data.items() if k != "generators"}, '"ideal"')
    generators, size = array(data["generators"], '"generators"'), len(ring.names)
    require_memory(24 * len(generators) * size, "the ideal", "raise it with set_memory_limit")
    matrix = np.zeros((len(generators), size), dtype=np.int64)
    positions = {name: position for position, name in enumerate(ring.names)}
    for row, generator in zip(matrix, generators, strict=True):
        if isinstance(generator, dict) and generator.keys() <= positions.keys():
            columns: Any = [positions[name] for name in generator]
            exponents = list(generator.values())
        elif isinstance(generator, list) and len(generator) == size:
            columns, exponents = slice(None), generator
        else:
            raise ValueError(f"the generator {brief(generator)} is no monomial of {ring}")
        if not all(type(exponent) is int and 0 <= exponent <= 2**62 for exponent in exponents):
            raise ValueError(f"exponents are integers from 0 to 2^62, unlike {brief(generator)}")
        row[columns] = exponents
    return MonomialIdeal._from_matrix(matrix, ring)


def _ring_data(ring: RingSpec) -> dict[str, Any]:
    if not ring.field.is_prime_field():
        raise TypeError(
            f"a file takes the fields QQ and GF(p), not {ring.field}; use Sage's save()"
        )
    data = {
        "field": f"GF({ring.characteristic})" if ring.characteristic else "QQ",
        "variables": list(ring.names),
    }
    order = ring.order if isinstance(ring.order, str) else ring.order.name()
    return data | ({"order": order} if order in _TERM_ORDERS[1:] else {})


def _ring_from_data(data: Any, name: str) -> RingSpec:
    fields(data, name, ("variables",), ("field", "order"))
    names = array(data["variables"], '"variables"')
    for variable in names:
        if not (
            isinstance(variable, str)
            and variable[:1].isalpha()
            and variable.replace("_", "").isalnum()
        ):
            raise ValueError(f"{brief(variable)} cannot be the name of a variable")
    if len(set(names)) < len(names):
        raise ValueError(f"the variables {brief(names)} are not distinct")
    order = data.get("order", _TERM_ORDERS[0])
    if order not in _TERM_ORDERS:
        raise ValueError(f'"order" must be one of {", ".join(_TERM_ORDERS)}, not {brief(order)}')
    return RingSpec(_field(data.get("field", "QQ")), tuple(names), order)


def _field(text: Any) -> Any:
    if text == "QQ":
        return QQ
    prime = _PRIME_FIELD.fullmatch(text) if isinstance(text, str) else None
    if prime is None or not ZZ(int(prime[1])).is_pseudoprime():
        raise ValueError(f'"field" must be "QQ" or "GF(p)" for a prime p, not {brief(text)}')
    return GF(int(prime[1]))
