"""What `check` and `recheck` rest on. `tests/paper/test_fast_path.py` ties the code to these."""

from fractions import Fraction
from typing import Any

from llrcheck.claims import Statement, grid
from llrcheck.logic import Step, equal
from llrcheck.logic.algebra import lam, m, z

from ..closed_forms import r
from ..definitions import NOTATION, G, p, t, v, w, x1, x2, y1, y2
from ..instances import statement
from . import bound, cases, chosen_pair, curves, ends_of_p, mass_curves
from .bound import levels, splits, valleys
from .cases import c
from .curves import F, high, low, split, valley
from .mass_curves import HIGH, LOW, piece

_NOTATION = NOTATION | {LOW: r"\mathrm{low}_\pi", HIGH: r"\mathrm{high}_\pi", cases.OFF: r"\text{false}"}


def _proved(name: str, title: str, step: Step, **rest: Any) -> Statement:
    rest |= {"hypotheses": step.hypotheses, "conclusion": step.claim, "proof": step}
    return statement(id=f"eq:llr-sim-4/{name}", title=title, expected="proved", notation=_NOTATION, **rest)


# In each, c is the largest ratio, rounded up by less than 1%. The second has all six cases, and two valleys.
_LEAST = {m: 2, t: 1, lam: Fraction(1, 2), p: Fraction(1, 2), c: Fraction(901, 100)}
_FULL = {m: 4, t: 9, lam: 2, p: Fraction(1, 2), c: Fraction(731, 100), x1: 0}
_SMALLER_C = {c * G(y1, y2)[z]: Fraction(99, 100) * c * G(y1, y2)[z]}

_OUTCOME = "The outcome z is a + v·m, with 0 ≤ a < m. "
_SIDE = (
    "M(b, k, on)[w] is the mass at b + w·m of a pair of inputs, if k of them exceed b, and “on” says whether "
    "their sum is b mod m. "
)
_CURVE = "A curve F is a list of four coefficients, and F⟨w⟩ is its value at w, with r = exp(−λ). "
_PIECE = "Piece 1 is 0 ≤ v < h, and piece 2 is h ≤ v ≤ t, where h = (t+1)/2. "
_HINTS = "A split and a valley are hints, and may be any integers. A negative valley stands for none. "

all_pairs = _proved(
    "cases",
    "Six cases stand for all inputs with equal sums, and for all outcomes",
    cases.all_pairs,
    instances=[_LEAST, _FULL],
    false_variant=_SMALLER_C,
    words=_SIDE + "The hypotheses on M are the list of cases.",
    idea=(
        "A mass depends on its inputs only through k and “on”, and is linear in the residue. So only the "
        "ends of each range of residues count. The mass for k = 1 is the mean of those for k = 0 and k = 2, "
        "which leaves six cases. Mirroring the inputs takes care of the upper half of the outcomes."
    ),
)
one_pair = _proved(
    "chosen-pair",
    "A few residues stand for all outcomes of two chosen pairs",
    chosen_pair.one_pair,
    instances=[_LEAST, _FULL | {x2: 1, y1: 2, y2: 3}],
    false_variant=_SMALLER_C,
    words="The two sums need not be equal. The second long hypothesis is the first, for the mirrored inputs.",
    idea=(
        "The four inputs and the two sums cut the residues into a few stretches. On each, both masses are "
        "linear in the residue, so its two ends stand for it. Where the two pairs lie on the same side of a "
        "residue, their masses are equal."
    ),
)
as_curves = _proved(
    "mass-curves",
    "Each mass of G is the value of a curve",
    mass_curves.G_as_curve,
    instances=grid({m: [2], t: (1, 3), lam: [Fraction(2, 7)], p: [Fraction(1, 3)], piece: (1, 2), x1: [1]}),
    false_variant={r(v + 1): r(v)},
    words=_OUTCOME + _CURVE + _PIECE,
    idea=(
        "On each piece, the closed forms of D*D, D*L and L*L are curves times a common factor. So are the "
        "same forms one place back, and G is a weighted sum of these six. The factor cancels in a ratio, so "
        "a quotient of two curves is a ratio that some outcome really has."
    ),
)
signs = _proved(
    "curve-signs",
    "A curve that passes the tests is nowhere negative",
    curves.nowhere_negative,
    instances=[
        {F: (height, -8, 1, 0), lam: Fraction(1, 4), low: 0, high: 8, split: 7, valley: 6}
        for height in (27, 28)
    ],
    ranges={w: (low - 1, high + 1)},
    false_variant={curves.tests.at(): curves.ENDS},
    words=_CURVE + _HINTS,
    idea=(
        "The second difference of a curve is a linear function times a power of r, so it changes sign at "
        "most once. The first difference therefore rises on one range only, and the curve has at most one "
        "inner minimum. The tests locate that minimum, and look at it and at both ends."
    ),
)
one_curve = _proved(
    "curve",
    "The tests on one curve bound a ratio of G on a whole piece",
    bound.one_curve,
    instances=[
        _LEAST | {piece: 1, split: 0, valley: -1},
        _FULL | {x1: 3, x2: 3, y1: 1, y2: 1, piece: 2, split: 8, valley: 6},
    ],
    false_variant=_SMALLER_C,
    words=_OUTCOME + _CURVE + _PIECE + _HINTS,
    idea=(
        "Both masses are curves times one positive factor, so c times one, less the other, is a curve too. "
        "A curve that passes the tests is nowhere negative on its piece."
    ),
)
whole = _proved(
    "fast-path",
    "If at most 24 curves pass the tests, the two-user distance is at most ln(c)",
    bound.whole,
    instances=[
        _LEAST | {levels: (_LEAST[c],), splits: (0,), valleys: (-1,)},
        _FULL
        | {
            levels: (_FULL[c],),
            splits: (3, 8),
            valleys: tuple(6 if n in (19, 23) else -1 for n in range(24)),
        },
    ],
    false_variant=_SMALLER_C,
    words=(
        _CURVE
        + _PIECE
        + _HINTS
        + "Curve n has entry n of each list. For a certificate these are its ranges, and "
        "each level is c. The search of check raises its level as it goes, and c is the last."
    ),
    idea=(
        "Each case has four curves: two directions, on two pieces. Their tests bound its ratios for v from "
        "0 to t, and the cases stand for all inputs and outcomes."
    ),
)
no_search = _proved(
    "ends-of-p",
    "With p = 1 the distance is 0, and with p = 0 it is 0 or infinite",
    ends_of_p.ends,
    instances=grid({m: [2], t: [1], lam: [Fraction(1, 2)], p: (0, 1)}),
    false_variant={equal(z, x1 + x2): equal(z, y1 + y2)},
    words="At these two values of p, check needs no search, and recheck no curve.",
    idea=(
        "With p = 1 no message depends on its input. With p = 0 the outcome is the sum of the inputs plus a "
        "multiple of m that is never negative, so the larger sum cannot give the smaller one."
    ),
)
