"""The privacy profile: δ(ε) = Σ max(0, p - e^ε·q), and its inverse, for one side of a composition."""

from flint import arb, ctx

from ..exact.balls import Ambiguous
from ..exact.factored import metered
from ..exact.lazy import Real, Value, ball_of, factored, sign_of, total
from .composition import Composition
from .pair import Masses


def delta_of(composition: Composition, side: int, level: Value) -> Real:
    """δ at ε = ln(level)."""

    def value() -> arb:
        return _excess(composition.masses.ball(), side, ball_of(level)) + ball_of(composition.lost[side])

    return Real(value, lambda: factored(exact_delta(composition, side, level)))


def exact_delta(composition: Composition, side: int, level: Value) -> Value:
    gaps = (masses[side] - level * masses[1 - side] for masses in composition.exact_masses)
    with metered():
        return total([composition.lost[side], *(gap for gap in gaps if sign_of(gap) > 0)])


def least_eps(masses: Masses, side: int, allowance: arb) -> arb:
    """A ball around the least ε ≥ 0 at which the outcomes listed add at most `allowance` to δ.

    Every set S of outcomes gives the lower bound e^ε ≥ (P(S) - allowance)/Q(S). Midpoints choose the
    best set, and the upper bound is then certified on its own, so a wrong choice cannot give a wrong ball.
    """
    if _excess(masses, side, arb(1)) < allowance:
        return arb(0)
    pairs = zip(masses.columns[side], masses.columns[1 - side], strict=True)
    ranked = sorted(
        (((p / q).mid(), p, q) for p, q in pairs if p > q), key=lambda entry: entry[0], reverse=True
    )
    top, bottom, level = -allowance, arb(0), arb(1)
    for ratio, p, q in ranked:
        if ratio < level:
            break
        top, bottom = top + p, bottom + q
        if not top < 0:
            level = (top / bottom).max(arb(1))
    above = (level * (1 + arb(2) ** -(3 * ctx.prec // 4))).upper()
    if not _excess(masses, side, above) < allowance:
        raise Ambiguous
    return level.union(above).log()


def _excess(masses: Masses, side: int, level: arb) -> arb:
    excess, nought = masses.left_out[side], arb(0)
    for p, q in zip(masses.columns[side], masses.columns[1 - side], strict=True):
        gap = p - level * q
        if not gap < nought:
            excess += gap.max(nought)
    return excess
