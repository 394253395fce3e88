"""The diagram of a Boolean formula, in the best of several orders."""

import collections
import functools
from collections.abc import Callable, Iterator, Sequence

from sagerel.kernels.diagram import Diagram
from sagerel.kernels.diagram_orders import Attempt, patiently, race
from sagerel.kernels.diagram_store import Store
from sagerel.reliability.definitions.formula import Formula, Term

# Smaller stores are not worth clearing of the terms that are no longer needed.
_LEAST_STORE_TO_CLEAR = 2**21


def formula_diagram(formula: Formula) -> Diagram:
    """Return the diagram of the formula's output."""
    used = formula.used_terms()
    attempts = (_attempt(formula, used, order) for order in _distinct_orders(formula, used))
    size = sum(_size(formula.terms[number]) for number in used)
    return race(attempts, first_slice=50_000 + 20 * size)


def _size(term: Term) -> int:
    return term.detail[0].arc_count() if term.operation == "diagram" else len(term.inputs)


def _attempt(formula: Formula, used: Sequence[int], order: Sequence[int]) -> Attempt[Diagram]:
    store = Store(order)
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


def _distinct_orders(formula: Formula, used: Sequence[int]) -> Iterator[list[int]]:
    weight: dict[int, float] = {}
    for number in used:
        weight[number] = min(1e300, sum(weight[i] for i in formula.terms[number].inputs) or 1)
    rules: list[Callable[[int], float]] = [lambda i: weight[i], lambda i: -weight[i], lambda i: 0]
    orders = []
    for rule in rules:
        if (order := _depth_first_order(formula, rule)) not in orders:
            orders.append(order)
            yield order
    if (order := list(range(formula.component_count))) not in orders:
        yield order


def _depth_first_order(formula: Formula, rank: Callable[[int], float]) -> list[int]:
    """Return the components as a walk meets them that takes the inputs of a gate by ``rank``."""
    order: dict[int, None] = {}
    seen = set()
    pending = [formula.output]
    while pending:
        if (number := pending.pop()) in seen:
            continue
        seen.add(number)
        term = formula.terms[number]
        if term.operation == "test":
            order[term.detail[0]] = None
        # The inputs of a diagram stay in the order that made it small.
        inputs = term.inputs if term.operation == "diagram" else sorted(term.inputs, key=rank)
        pending.extend(reversed(inputs))
    return list(order | dict.fromkeys(range(formula.component_count)))
