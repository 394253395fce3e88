"""The diagram of a Boolean formula, in the best of several orders."""

import collections
import functools
from collections.abc import Sequence
from typing import Any

from sagerel.kernels.diagram import Diagram
from sagerel.kernels.diagram_orders import Attempt, finished_within, patiently, race
from sagerel.kernels.diagram_store import Store
from sagerel.reliability.definitions.formula import Formula, Term
from sagerel.reliability.definitions.formula_modules import Shrunk, group_chances, shrunk
from sagerel.reliability.definitions.formula_orders import (
    candidate_orders,
    components_below,
    lightest_first,
)
from sagerel.reliability.evaluation import diagram_probability
from sagerel.reliability.law import Law
from sagerel.reliability.laws import Laws

# Smaller stores are not worth clearing of the terms that are no longer needed.
_LEAST_STORE_TO_CLEAR = 2**21
# About what the search for a better order would cost, in steps for each input of a gate.
_PATIENCE = 40


def formula_diagram(formula: Formula) -> Diagram:
    """Return the diagram of the formula's output."""
    return CompiledFormula(formula).diagram()


class CompiledFormula:
    """
    The diagram of a formula, or of its shrunk core if the first order tried is not good.

    The core's diagram is several times smaller than the whole one, and suffices for a probability.
    """

    def __init__(self, formula: Formula) -> None:
        used = formula.used_terms()
        work = 20_000 + _PATIENCE * sum(_size(formula.terms[number]) for number in used)
        core = finished_within(_attempt(formula, used, _plain_order(formula, used)), work)
        self._shrunk: Shrunk | None = None
        if core is None:
            self._shrunk = shrunk(formula)
            smaller = self._shrunk.core
            used = smaller.used_terms()
            core = race(
                (_attempt(smaller, used, order) for order in candidate_orders(smaller, used)), work
            )
        self._core = core

    def _groups(self) -> dict[tuple[int, int], int]:
        """Return the tests of the core that stand for several, with their terms."""
        if self._shrunk is None:
            return {}
        terms = self._shrunk.parts.terms
        return {test: term for test, term in self._shrunk.meaning.items() if terms[term].inputs}

    def diagram(self) -> Diagram:
        if self._shrunk is None or not self._groups():
            return self._core
        parts, meaning, intervals = self._shrunk.parts, self._shrunk.meaning, self._core.intervals()
        tests = map(tuple, intervals[intervals[:, 1] > 0, :2].tolist())
        parts.output = parts.diagram(self._core, {test: meaning[test] for test in tests})
        used = parts.used_terms()
        return race([_attempt(parts, used, _plain_order(parts, used))], first_slice=2**62)

    def probability(self, laws: Laws, works: bool) -> Any:
        """Return the probability of an outcome from the core, or ``None`` if that gains nothing."""
        groups = self._groups()
        if self._shrunk is None or not groups or not laws.domain.is_rational:
            return None
        chances = group_chances(self._shrunk.parts, laws)
        each = list(laws.each)
        for (component, state), term in groups.items():
            each[component] = Law.of_masses(laws.domain, [0, state], chances[term])
        return diagram_probability(
            self._core, Laws(laws.domain, laws.max_states, lambda: each), works
        )


def _plain_order(formula: Formula, used: Sequence[int]) -> list[int]:
    return components_below(formula, formula.output, lightest_first(formula, used))


def _size(term: Term) -> int:
    return term.detail[0].arc_count() if term.operation == "diagram" else len(term.inputs)


def _attempt(formula: Formula, used: Sequence[int], order: Sequence[int]) -> Attempt[Diagram]:
    """Build the diagram with the components of ``order`` first."""
    store = Store(dict.fromkeys([*order, *range(formula.component_count)]))
    store.allow((yield))
    uses = collections.Counter(i for number in used for i in formula.terms[number].inputs)
    functions: dict[int, int] = {}
    clear_at = _LEAST_STORE_TO_CLEAR
    for number in used:
        term = formula.terms[number]
        inputs = [functions[i] for i in term.inputs]
        functions[number] = yield from patiently(
            store, functools.partial(_apply, store, term, inputs)
        )
        for i in term.inputs:
            uses[i] -= 1
            if not uses[i]:
                del functions[i]
        if store.size() > clear_at and number != formula.output:
            functions = dict(zip(functions, store.keep_only(functions.values()), strict=True))
            clear_at = max(_LEAST_STORE_TO_CLEAR, 3 * store.size())
    return store.freeze(functions[formula.output])


def _apply(store: Store, term: Term, inputs: list[int]) -> int:
    if term.operation == "at_least":
        return store.at_least(term.detail, inputs)
    if term.operation == "test":
        return store.test(*term.detail)
    if term.operation == "not":
        return store.if_then_else(inputs[0], 0, 1)
    if term.operation == "diagram":
        diagram, tests = term.detail
        by_test = dict(zip(tests, inputs, strict=True))
        return store.insert(diagram, lambda component, state: by_test[component, state])
    return int(term.detail)
