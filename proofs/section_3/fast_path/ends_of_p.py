"""With p = 0 or p = 1 the distance needs no search."""

from llrcheck.logic import all_of, equal, given, have, if_else, implies
from llrcheck.logic.algebra import division_unique, m, z
from llrcheck.logic.convolution import convolution_empty

from ..closed_forms import by_residue
from ..definitions import DD, LL, PAIRS, SETTING, G, a, inputs, p, v, x1, x2, y1, y2
from .curves import at
from .masses import SIGNS

_sum, _one, _other = x1 + x2, G(x1, x2)[z], G(y1, y2)[z]

with given(*SETTING):
    with given(*inputs(x1, x2)):
        with given(equal(p, 1)):
            _blanket = have(
                "With p = 1 only the term of L*L is left",
                equal(m * m * _one, (a + 1) * LL[v] + (m - 1 - a) * LL[v - 1]),
                at(by_residue),
            )
        with given(equal(p, 0)):
            _own = if_else(equal(_sum, a), DD[v], if_else(equal(_sum, a + m), DD[v - 1], 0))
            _honest = have("With p = 0 only the term of D*D is left", equal(_one, _own), at(by_residue))
    with given(*PAIRS):
        ends = have(
            "Compare the two pairs",
            all_of(
                implies(equal(p, 1) | (equal(p, 0) & equal(_sum, y1 + y2)), equal(_one, _other)),
                implies(all_of(equal(p, 0), equal(z, _sum), _sum < y1 + y2), (_one > 0) & equal(_other, 0)),
            ),
            [
                *(at(step, **pair) for step in (_blanket, _honest) for pair in ({}, {"x1": y1, "x2": y2})),
                division_unique(z=z, v=0, r=_sum),
                division_unique(z=z, v=1, r=_sum - m),
                SIGNS[0],
                convolution_empty(F=DD.args[0], G=DD.args[1], z=v - 1),
            ],
            "D*D is positive at 0, and zero below it",
        )
