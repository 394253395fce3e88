"""The probability of each level of a system."""

import itertools
from typing import Any

from sagerel.reliability.algorithms import probability
from sagerel.reliability.definitions.diagrams import difference
from sagerel.reliability.evaluation import diagram_probability
from sagerel.reliability.laws import JointLaws, Laws
from sagerel.reliability.query import Query
from sagerel.reliability.system_base import SystemBase


def level_probabilities(
    system: SystemBase, laws: Laws | JointLaws, algorithm: str | None
) -> list[Any]:
    """Return P(level = j) for j = 0..M, as values for ``laws.domain.finish``."""
    if algorithm is None and isinstance(laws, Laws):
        direct = system._definition.direct_level_probabilities(laws)
        if direct is not None:
            return direct
    top = system.max_level()
    lowest = probability(Query(system, 1, works=False), laws, algorithm)
    if isinstance(laws, Laws) and not laws.domain.is_exact and algorithm in (None, "diagram"):
        # A difference of two rounded reliabilities would lose the digits of a rare level.
        diagrams = itertools.pairwise(map(system._diagram, system._levels() if top > 1 else ()))
        middle = [diagram_probability(difference(*pair), laws) for pair in diagrams]
        return [lowest, *middle, probability(Query(system, top), laws, algorithm)]
    tails = [laws.domain.one - lowest]
    tails += [probability(Query(system, level), laws, algorithm) for level in range(2, top + 1)]
    return [lowest, *(tail - higher for tail, higher in itertools.pairwise(tails)), tails[-1]]
