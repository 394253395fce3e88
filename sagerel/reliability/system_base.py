"""What every topic of ``CoherentSystem`` stands on: a definition, labels and a cache."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from sagerel._arguments import as_integer, brief
from sagerel._pickling import PlainDataObject
from sagerel.algebra.ideal import MonomialIdeal
from sagerel.algebra.rings import RingSpec
from sagerel.kernels.diagram import Diagram
from sagerel.kernels.diagram_store import Store
from sagerel.reliability.components import Components
from sagerel.reliability.definition import Definition, definition_from_data
from sagerel.reliability.laws import Laws, read_laws

if TYPE_CHECKING:
    from sagerel.reliability.system import CoherentSystem


class SystemBase(PlainDataObject):
    """A definition on positions 0..n-1, and the labels and variables of those positions."""

    _data_kind = "CoherentSystem"
    _definition: Definition
    _components: Components
    _own_ring: RingSpec | None
    _cache: dict[Any, Any]

    def _set_parts(
        self, definition: Definition, components: Components, ring: RingSpec | None = None
    ) -> None:
        self._definition, self._components, self._own_ring = definition, components, ring
        self._cache = {}

    @classmethod
    def _from_definition(
        cls,
        definition: Definition,
        components: Components | None = None,
        ring: RingSpec | None = None,
    ) -> Self:
        """Return the system with this definition, by default on the components 1..n."""
        system = cls.__new__(cls)
        if components is None:
            components = Components.numbered(len(definition.max_states))
        system._set_parts(definition, components, ring)
        return system

    @staticmethod
    def _new(
        definition: Definition, components: Components, ring: RingSpec | None = None
    ) -> "CoherentSystem":
        """Return a plain ``CoherentSystem``: one derived from a family is no longer of it."""
        raise NotImplementedError

    def _level(self, level: Any) -> int:
        """Check the argument ``level``."""
        return as_integer(level, "level", minimum=1, maximum=self._definition.max_level)

    def _levels(self) -> range:
        return range(1, self._definition.max_level + 1)

    def _diagram(self, level: int) -> Diagram:
        return self._definition.diagram(level)

    def _laws(self, p: Any) -> Laws:
        """Read the argument ``p`` as independent components."""
        return read_laws(p, self._components, self._definition.max_states)

    def _ring(self) -> RingSpec:
        return self._own_ring or RingSpec.standard(len(self._components))

    def _known_generators(self, level: int, cuts: bool) -> Any:
        """Return the minimal generators of an ideal if the definition has them, else ``None``."""
        return (self._definition.known_cuts if cuts else self._definition.known_paths)(level)

    def _generator_count(self, level: int, cuts: bool) -> int:
        """Count the minimal paths or cuts without listing them."""
        known = None if self._definition.has_diagram(level) else self._known_generators(level, cuts)
        return (
            self._definition.minimal_vectors(level, cuts).count() if known is None else len(known)
        )

    def _ideal(self, level: int, cuts: bool) -> MonomialIdeal:
        """Return the path ideal or the cut ideal."""
        if ("ideal", level, cuts) not in self._cache:
            matrix = self._known_generators(level, cuts)
            if matrix is None:
                matrix = self._definition.minimal_vectors(level, cuts).matrix()
            ideal = MonomialIdeal._from_matrix(matrix, self._ring(), minimal=True)
            self._cache["ideal", level, cuts] = ideal
        return self._cache["ideal", level, cuts]

    def components(self) -> tuple[Hashable, ...]:
        """
        Return the labels of the components, in the order that lists follow.

        EXAMPLES::

            sage: CoherentSystem(path_sets=[{1, 3}]).components()
            (1, 2, 3)
            sage: CoherentSystem(path_sets=[{'valve', 'pump A'}]).components()
            ('pump A', 'valve')
        """
        return self._components.labels

    def max_states(self) -> tuple[int, ...]:
        """
        Return the top state of each component.

        EXAMPLES::

            sage: CoherentSystem(paths=[(2, 0, 0), (1, 3, 0)]).max_states()
            (2, 3, 1)
        """
        return self._definition.max_states

    def max_level(self) -> int:
        """
        Return the top level `M` of the system, which is at least 1.

        EXAMPLES::

            sage: CoherentSystem(function=sum, max_states=[2, 2]).max_level()
            4
        """
        return self._definition.max_level

    def variables(self) -> dict[Hashable, Any]:
        """
        Return the variable of each component in the path and cut ideals, by label.

        EXAMPLES::

            sage: CoherentSystem(path_sets=[{'pump', 'valve'}]).variables()
            {'pump': x1, 'valve': x2}
        """
        return dict(zip(self._components, self._ring().ring().gens(), strict=True))

    def __call__(self, state: Any) -> int:
        """
        Return the level of the system in ``state``.

        INPUT:

        - ``state`` -- a list in the order of :meth:`components`, a dict by label, or, for binary
          components, the set of those that work

        EXAMPLES::

            sage: S = CoherentSystem(path_sets=[{1, 2}, {3}])
            sage: S((1, 0, 0)), S({1: 1, 2: 1, 3: 0}), S({3})
            (0, 1, 1)
        """
        if isinstance(state, set | frozenset):
            state = self._indicator(state, "state")
        return self._definition.level_of(self._components.state(state, self.max_states(), "state"))

    def _indicator(self, labels: Iterable[Any], argument: str) -> list[int]:
        self._require_binary(f"a set of labels as {argument}")
        vector = [0] * len(self._components)
        for label in labels:
            vector[self._components.position(label, argument)] = 1
        return vector

    def _require_binary(self, what: str) -> None:
        for label, top in zip(self._components, self.max_states(), strict=True):
            if top > 1:
                raise ValueError(
                    f"{what} needs binary components, but component {brief(label)} has "
                    f"the states 0..{top}"
                )

    def __eq__(self, other: object) -> bool:
        """Compare the structure functions of the labelled components, in whatever order."""
        if not isinstance(other, SystemBase):
            return NotImplemented
        if self._shape() != other._shape():
            return False
        if self._definition is other._definition and self.components() == other.components():
            return True
        ours = self._components.positions(other._components)
        return all(
            _same_function(self._diagram(j), other._diagram(j), ours) for j in self._levels()
        )

    def __hash__(self) -> int:
        # It leaves out the structure, which only the diagram could describe in a canonical way.
        return hash(self._shape())

    def _shape(self) -> tuple[frozenset[tuple[Hashable, int]], int]:
        if "shape" not in self._cache:
            self._cache["shape"] = frozenset(zip(self._components, self.max_states(), strict=True))
        return self._cache["shape"], self.max_level()

    def _repr_(self) -> str:
        count, top = len(self._components), max(self.max_states(), default=1)
        noun = "component" if count == 1 else "components"
        if top == 1:
            components = f"{count} binary {noun}"
        else:
            states = "states" if len(set(self.max_states())) == 1 else "states within"
            components = f"{count} {noun} with {states} 0..{top}"
        levels = f", at levels 0..{self.max_level()}" if self.max_level() > 1 else ""
        return f"{self._definition.title()} of {components}{levels}"

    def _latex_(self) -> str:
        tops = self.max_states()
        if len(set(tops)) <= 1:
            domain = f"{_range_latex(max(tops, default=1))}^{{{len(tops)}}}"
        else:
            domain = r" \times ".join(map(_range_latex, tops))
        return rf"\phi \colon {domain} \to {_range_latex(self.max_level())}"

    def _to_data(self) -> Any:
        ring = self._own_ring
        return {
            "components": self._components.to_data(),
            "max_states": self.max_states(),
            "structure": self._definition.for_pickle(),
            "ring": None if ring is None else (ring.field, ring.names, ring.order),
        }

    @classmethod
    def _from_data(cls, data: Any, version: int) -> Self:
        definition = definition_from_data(data["structure"], data["max_states"])
        ring = None if data["ring"] is None else RingSpec(*data["ring"])
        return cls._restored(definition, Components(**data["components"]), ring)

    @classmethod
    def _restored(
        cls, definition: Definition, components: Components, ring: RingSpec | None
    ) -> Self:
        """Return a stored system as an instance of the class that its definition asks for."""
        system_class: Any = definition.system_class or cls
        return system_class._from_definition(definition, components, ring)

    def _test_diagram(self, **options: Any) -> None:
        """Check the diagrams against the definition on seeded random states."""
        tester = self._tester(**options)
        tops = np.array(self.max_states(), dtype=np.int64)
        states = np.random.default_rng(0).integers(0, tops + 1, size=(100, len(tops)))
        levels = self._definition.levels_of(states)
        for level in self._levels():
            tester.assertEqual(
                self._diagram(level).accepts(states).tolist(), (levels >= level).tolist()
            )


def _range_latex(top: int) -> str:
    return r"\{0, 1\}" if top == 1 else rf"\{{0, \ldots, {top}\}}"


def _same_function(first: Diagram, second: Diagram, positions: list[int]) -> bool:
    """Compare exactly; component i of ``second`` is component ``positions[i]`` of ``first``."""
    if first.fingerprint(range(len(positions))) != second.fingerprint(positions):
        return False
    store = Store(first.order())
    moved = store.insert(second, lambda component, state: store.test(positions[component], state))
    return store.insert(first) == moved
