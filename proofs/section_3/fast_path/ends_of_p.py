"""With p = 0 or p = 1 the distance needs no search."""

from llrcheck.logic import all_of, equal, given, have, implies
from llrcheck.logic.algebra import division_unique, m, z
from llrcheck.logic.convolution import convolution_empty

from ..definitions import DD, PAIRS, SETTING, G, inputs, p, v, x1, x2, y1, y2
from .citing import at
from .masses import SIGNS
from .outcomes import BLEND, OWN, by_residue

_sum, _one, _other = x1 + x2, G(x1, x2)[z], G(y1, y2)[z]

with given(*SETTING):
    with given(*inputs(x1, x2)):
        with given(equal(p, 1)):
            _blanket = have(
                "With p = 1 only the term of L*L is left",
                equal(m * m * _one, BLEND),
                at(by_residue),
            )
        with given(equal(p, 0)):
            _honest = have("With p = 0 only the term of D*D is left", equal(_one, OWN), at(by_residue))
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
