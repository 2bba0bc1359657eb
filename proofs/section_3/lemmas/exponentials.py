"""Bounds on exp between 0 and 1, by its chords."""

from fractions import Fraction

from llrcheck.logic import Fact, add_exponents, all_of, chain, exp, given, have, real, within
from llrcheck.logic.algebra import exp_product, exp_tangent, lam

from ..definitions import HALF

_a, _b, _low, _high = real("a"), real("b"), real("low"), real("high")

with given(_low >= 0, within(exp(_a), _low, _high)):
    _doubled = have("", within(exp(2 * _a), _low * _low, _high * _high), exp_product(a=_a, b=_a, c=2 * _a))


def _by_squaring(start: Fraction) -> list[Fact]:
    """Bounds on exp at the start, from its tangent, and at 2, 4, … 32 times the start."""
    low, high = 1 + start, 1 / (1 - start)
    tangents = [exp_tangent(a=start), exp_tangent(a=-start), exp_product(a=start, b=-start, c=0)]
    facts: list[Fact] = [have("", within(exp(start), low, high), tangents)]
    for step in range(5):
        facts.append(_doubled(a=start * 2**step, low=low, high=high))
        low, high = low * low, high * high
    return facts


_up, _down = _by_squaring(Fraction(1, 16)), _by_squaring(Fraction(-1, 16))
values = have(
    "Some values of exp, by squaring its bounds at ±1/16",
    all_of(
        exp(HALF) <= Fraction(42, 25),
        exp(1) <= Fraction(141, 50),
        within(exp(-1), Fraction(7, 20), Fraction(19, 50)),
        exp(-2) <= Fraction(3, 20),
    ),
    [*_up, *_down],
)

tangent = (
    chain(exp(_b) * (1 + _a - _b))
    .at_most(exp(_b) * exp(_a - _b), by=exp_tangent)
    .equals(exp(_a), by=add_exponents)
)
with given(within(lam, _a, _b)):
    chord = (
        chain((_b - _a) * exp(lam), "exp lies below its chords")
        .equals((_b - lam) * exp(lam) * (1 + _a - lam) + (lam - _a) * exp(lam) * (1 + _b - lam))
        .at_most(
            (_b - lam) * exp(_a) + (lam - _a) * exp(_b),
            "it lies above its tangent at λ, at both ends",
            [tangent(a=_a, b=lam), tangent(a=_b, b=lam)],
        )
    )
