"""The tests on the curves, joined to the cases: all that `check` and `recheck` conclude from their signs."""

from typing import Any

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    chain,
    for_all,
    function,
    given,
    have,
    implies,
    integer,
    sequence,
    substitute,
    variable,
    within,
)
from llrcheck.logic.algebra import exp_product, exp_tangent, lam, m, power, power_positive

from ..closed_forms import K, r, scale
from ..definitions import PAIRS, SAME_SUM, SETTING, SHAPE, a, p, t, v, w, x1, x2, y1, y2
from ..lemmas.masses import Z_positive
from .cases import BOUND, CASES, all_pairs, below, by_sides, c, close, each_case, k2, on2
from .citing import at
from .curves import j, linear, nowhere_negative, split, tests, valley, value
from .mass_curves import HIGH, LOW, as_curve, mass_curve, piece
from .masses import PROBABILITY, M, b, k, mass_sign, on, side

P, Q = variable("P", Sort.REALS), variable("Q", Sort.REALS)
margin = sequence("margin", r"(#c \cdot #Q - #P)", [c, P, Q], j, c * Q[j] - P[j])
_top, _bottom = mass_curve.at(), mass_curve.at(k=k2, on=on2)
_f = margin(c, _top, _bottom)
_PASSES = tests(_f, lam, LOW, HIGH, split, valley)

with given(*SHAPE):
    _K_positive = have(
        "",
        K > 0,
        [
            scale,
            Z_positive,
            have("", r(2) < 1, [power, exp_tangent(a=2 * lam), exp_product(a=-lam * 2, b=2 * lam, c=0)]),
        ],
    )

_subtracted = linear(margin.at(), [(c, Q), (-1, P)], margin)
with given(*SETTING, _PASSES, within(w, LOW, HIGH)):
    _room = (
        chain(
            K * (c * M(b, k2, on2) - M(b, k, on)),
            "The margin between two masses is a curve, and it passed the tests",
        )
        .equals(
            c * (r(w + 1) * value(_bottom, w)) - r(w + 1) * value(_top, w),
            by=[at(as_curve), at(as_curve, k=k2, on=on2)],
        )
        .equals(r(w + 1) * value(_f, w), "curves add by coefficient", at(_subtracted, P=_top, Q=_bottom))
        .at_least(0, by=[at(nowhere_negative, F=_f, low=LOW, high=HIGH), power_positive])
    )
    _on_piece = have("", below.at(), [at(_room), at(_K_positive), below])

_sides = dict(zip(("k", "on", "k2", "on2"), (*side(a, x1, x2), *side(a, y1, y2)), strict=True))
_of_inputs = substitute(
    _PASSES, {b: a, k: _sides["k"], on: _sides["on"], k2: _sides["k2"], on2: _sides["on2"]}
)
with given(*SETTING, *PAIRS, within(piece, 1, 2), within(v, LOW, HIGH), _of_inputs):
    one_curve = have(
        "These are the masses of the two pairs", BOUND, [at(_on_piece, b=a, w=v, **_sides), at(by_sides)]
    )

# Curve n has its own hints. The search raises its bound as it goes, so each has its own level too.
splits, valleys = (variable(name, Sort.INTS, rf"\mathrm{{{name}}}") for name in ("splits", "valleys"))
levels, n = variable("levels", Sort.REALS, r"\mathrm{levels}", ((2,),)), integer("n")
_hints = {c: levels[n], split: splits[n], valley: valleys[n]}
passes = function(
    "passes",
    r"\mathrm{Passes}_{#n}(#piece, #b, #k, #k2, #on)",
    [m, t, lam, p, c, levels, splits, valleys, n, piece, b, k, k2, on],
    (levels[n] <= c) & substitute(_PASSES, {on2: on, **_hints}),
)


def _four_curves(
    first: Operand, residue: Operand, one: Operand, other: Operand, on_it: Term
) -> list[dict[str, Operand]]:
    order = [(1, one, other), (2, one, other), (1, other, one), (2, other, one)]
    return [
        {"n": first + place, "piece": number, "b": residue, "k": top, "k2": bottom, "on": on_it}
        for place, (number, top, bottom) in enumerate(order)
    ]


def _all_pass(*case: Any) -> Term:
    return all_of(*(passes.at(**each) for each in _four_curves(*case)))


with given(*SETTING, PROBABILITY):
    with given(within(b, 0, m - 1), within(k, 0, 2), within(k2, 0, 2)):
        with given(passes.at(), within(w, LOW, HIGH)):
            _raised = have(
                "A bound that is shown at one level holds at any higher one",
                below.at(on2=on),
                [
                    passes,
                    at(_on_piece, on2=on, c=levels[n], split=splits[n], valley=valleys[n]),
                    below,
                    at(mass_sign, k=k2),
                ],
            )
        with given(_all_pass(n, b, k, k2, on)):
            _one_case = have(
                "Four curves settle a case",
                for_all(w, 0, t, close(b, k, k2, on)),
                have(
                    "",
                    implies(within(w, 0, t), close(b, k, k2, on)),
                    [at(_raised, **each) for each in _four_curves(n, b, k, k2, on)],
                ).on(below.at(on2=on)),
                "there are two directions, and two pieces cover 0 to t",
            )
    with given(c >= 1, *each_case(lambda number, *case: _all_pass(4 * number, *case)), *PAIRS, SAME_SUM):
        whole = have(
            "The cases stand for all inputs",
            BOUND,
            [
                *(
                    at(_one_case, n=4 * number, b=residue, k=one, k2=other, on=on_it)
                    for number, (_, residue, one, other, on_it) in enumerate(CASES)
                ),
                at(all_pairs),
            ],
        )
