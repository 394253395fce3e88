"""Files written by the first release. If one of these tests fails, mend the reader."""

import itertools
import json
import math

import pytest
from sage.misc.persist import dumps, load, loads
from sage.rings.rational_field import QQ
from stored_objects import FIXTURES, IDEALS, OBJECTS, PROBABILITIES, SYSTEMS

from sagerel import read_ideal, read_probabilities, read_system
from sagerel._pickling import _MODULE_OF_KIND
from sagerel.reliability.definition import _KINDS


def test_every_kind_has_a_fixture():
    # A function is written as its table.
    assert set(SYSTEMS) == set(_KINDS) - {"function"}
    assert set(OBJECTS) == set(_MODULE_OF_KIND)


@pytest.mark.parametrize("kind", SYSTEMS)
def test_systems(kind):
    make, tops, level = SYSTEMS[kind]
    path = FIXTURES / f"{kind}.json"
    assert json.loads(path.read_text())["system"]["structure"]["kind"] == kind
    states = list(itertools.product(*(range(top + 1) for top in tops)))

    def mass(i, a):
        return QQ(i + 2) ** -a - (a < tops[i]) * QQ(i + 2) ** -(a + 1)

    expected = sum(math.prod(itertools.starmap(mass, enumerate(x))) for x in states if level(*x))
    for S in (read_system(path), load(str(path.with_suffix(".sobj"))), loads(dumps(make()))):
        assert (type(S), S.components(), S.max_states()) == (
            type(make()),
            make().components(),
            tops,
        )
        assert [S(x) for x in states] == [level(*x) for x in states]
        assert S.reliability(read_probabilities(path)) == expected


@pytest.mark.parametrize("name", PROBABILITIES)
def test_probabilities(name):
    assert read_probabilities(FIXTURES / f"p_{name}.json") == PROBABILITIES[name]


@pytest.mark.parametrize("name", IDEALS)
def test_ideals(name):
    assert read_ideal(FIXTURES / f"ideal_{name}.json") == IDEALS[name]


@pytest.mark.parametrize("kind", OBJECTS)
def test_pickles(kind):
    make, question, answer = OBJECTS[kind]
    for stored in (load(str(FIXTURES / f"class_{kind}.sobj")), loads(dumps(make()))):
        assert type(stored).__name__ == kind
        assert question(stored) == answer
