import random
import re
from fractions import Fraction

import pytest
from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RealField

from sagerel import systems
from sagerel.reliability.numbers import exact_rational


def typed(text):
    return exact_rational(Fraction(re.sub(r" \\times 10\^\{(.*)\}", r"e\1", text).strip()))


@pytest.mark.parametrize("kind", [float, RDF, RealField(), RealField(20), RealField(200), QQ])
def test_printed_inequalities_are_true_and_tight(kind):
    bridge, chance = systems.Bridge(), random.Random(1)
    for _ in range(15):
        p = kind(exact_rational(chance.random() ** 6 / 3))
        for method, options in (bridge.bounds, {"depth": 2}), (bridge.classical_bounds, {}):
            found, exact = method(p, **options), method(exact_rational(p), **options)
            for ends in (
                str(found).partition(",")[0].split("<= R <="),
                str(latex(found)).split(r"\leq R \leq"),
            ):
                lower, upper = map(typed, ends)
                assert exact.lower() * QQ((999, 1000)) <= lower <= exact.lower()
                assert exact.upper() <= upper <= exact.upper() * QQ((1001, 1000))


def test_tables_round_outward():
    third = RealField()(1) / 3
    *_, last = str(systems.Bridge().bounds(third, depth=1).table()).splitlines()
    assert last.split()[-1] == "0.296296296296297"
    assert "0.555555555555556" in str(systems.Bridge().classical_bounds(third).table())
    assert "0.111111111111111" in str(systems.Bridge().classical_bounds(third).table())
