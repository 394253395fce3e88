"""The probability of a monomial ideal, from the numerator of its multigraded Hilbert series."""

import functools
from collections.abc import Mapping
from typing import Any

from sagerel.algebra.exponents import Exponents
from sagerel.reliability.laws import Laws


def substitute(terms: Mapping[Exponents, int], laws: Laws) -> Any:
    """Return the working value of ``terms`` with each x_i^a read as P(state i >= a)."""
    tail = functools.cache(laws.at_least)
    zero = laws.domain.zero
    # Summing out the last variable each time lets terms with one prefix share their products.
    values: Mapping[Exponents, Any] = terms
    for position in reversed(range(len(laws.max_states))):
        shorter: dict[Exponents, Any] = {}
        for exponents, value in values.items():
            if exponents[-1]:
                value = tail(position, exponents[-1]) * value
            prefix = exponents[:-1]
            shorter[prefix] = shorter[prefix] + value if prefix in shorter else value
        values = shorter
    return zero + values.get((), 0)
