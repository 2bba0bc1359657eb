"""Curves A + B·v + (C + E·v)·r^(−2v), and the signs which show that one is nowhere negative."""

from collections.abc import Sequence

from llrcheck.logic import (
    Function,
    Operand,
    Sort,
    Step,
    Term,
    add_exponents,
    all_of,
    by_induction,
    chain,
    equal,
    function,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    sequence,
    variable,
    within,
)
from llrcheck.logic.algebra import lam, power_positive

from ..closed_forms import r
from ..definitions import w
from .citing import at

F = variable("F", Sort.REALS, samples=((1, 0, 1, 0), (3, -8, 1, 0)))
A, B, C, E = map(real, "ABCE")
j = integer("j")
low, high = integer("low", r"\mathrm{low}", (0, 1)), integer("high", r"\mathrm{high}", (2, 1, 0))
split, valley = integer("split", r"\mathrm{split}", (1,)), integer("valley", r"\mathrm{valley}", (-1, 1))


# A curve is the list of its four coefficients.
_entry = if_else(equal(j, 0), A, if_else(equal(j, 1), B, if_else(equal(j, 2), C, E)))
curve = sequence("curve", r"\left(#A,\ #B,\ #C,\ #E\right)", [A, B, C, E], j, _entry)


def formula(coefficients: Sequence[Operand], point: Operand) -> Term:
    a, b, c, e = coefficients
    return a + b * point + (c + e * point) * r(-2 * point)


def _coefficients(of: Term) -> list[Term]:
    return [of[index] for index in range(4)]


value_definition = function("value", r"#F\langle #w \rangle", [F, lam, w], formula(_coefficients(F), w))


def value(of: Term, point: Operand) -> Term:
    return value_definition(of, lam, point)


with given(*map(equal, _coefficients(F), (A, B, C, E))):
    _from_entries = have("", equal(value(F, w), formula((A, B, C, E), w)), value_definition)


def written_out(of: Term, coefficients: Sequence[Operand], definition: Function) -> Step:
    """The value at w of a curve that the definition gives these coefficients."""
    known = at(_from_entries, F=of, **dict(zip("ABCE", coefficients, strict=True)))
    return have("", equal(value(of, w), formula(coefficients, w)), [known, definition, curve])


def linear(of: Term, parts: Sequence[tuple[Operand, Term]], definition: Function) -> Step:
    """A weighted sum of curves, taken by coefficient, has the weighted sum of their values."""
    names = [(real(f"c{n}"), variable(f"F{n}", Sort.REALS)) for n in range(len(parts))]
    entries = [weighted_sum([(c, each[index]) for c, each in names]) for index in range(4)]
    with given(*map(equal, _coefficients(F), entries)):
        general = (
            chain(value(F, w))
            .equals(formula(entries, w), by=at(_from_entries, **dict(zip("ABCE", entries, strict=True))))
            .equals(weighted_sum([(c, value(each, w)) for c, each in names]), by=value_definition)
        )
    values = {
        name.data.name: term
        for pair, part in zip(names, parts, strict=True)
        for name, term in zip(pair, part, strict=True)
    }
    claim = equal(value(of, w), weighted_sum([(c, value(each, w)) for c, each in parts]))
    return have("", claim, [at(general, F=of, **values), definition])


def weighted_sum(parts: Sequence[tuple[Operand, Term]]) -> Term:
    first, *rest = (weight * term for weight, term in parts)
    return sum(rest, first)


_s = r(-2)
_DIFFERENCE = (F[1], 0, F[2] * (_s - 1) + F[3] * _s, F[3] * (_s - 1))
difference = function("difference", r"(\Delta #F)", [F, lam], curve(*_DIFFERENCE))
_first = difference(F, lam)
_second = difference(_first, lam)
_bend = function("bend", r"\mathrm{bend}(#F, #w)", [F, lam, w], _second[2] + _second[3] * w)


def slope(point: Operand) -> Term:
    return value(_first, point)


def convex(point: Operand) -> Term:
    return _bend(F, lam, point) > 0


_start, _stop = if_else(convex(low), low, split), if_else(convex(low), split, high - 1)
ENDS = (value(F, low) >= 0) & (value(F, high) >= 0)
_SPLIT = all_of(
    within(split, low + 1, high - 1),
    equal(convex(split - 1), convex(low)),
    implies(split <= high - 2, equal(convex(split), ~convex(low)) & equal(convex(high - 2), ~convex(low))),
)
_VALLEY = if_else(
    valley < 0,
    equal(_start, _stop) | (slope(_start) >= 0) | (slope(_stop) < 0),
    all_of(
        within(valley, _start + 1, _stop), slope(valley - 1) < 0, slope(valley) >= 0, value(F, valley) >= 0
    ),
)
_INSIDE = implies(high - low >= 2, _SPLIT & _VALLEY)
tests = function(
    "tests",
    r"\mathrm{Tests}(#F, #low, #high, #split, #valley)",
    [F, lam, low, high, split, valley],
    ENDS & _INSIDE,
)

_step = (
    chain(slope(w), "The curve ΔF is the first difference of F")
    .equals(formula(_DIFFERENCE, w), by=written_out(_first, _DIFFERENCE, difference))
    .equals(
        formula(_coefficients(F), w + 1) - formula(_coefficients(F), w), "exponents of r add", add_exponents
    )
    .equals(value(F, w + 1) - value(F, w), by=value_definition)
).on(slope(w))
_no_line = have("", equal(_second[0], 0) & equal(_second[1], 0), [difference, curve, difference, curve])
_second_step = (
    chain(slope(w + 1) - slope(w), "The second difference is the bend times a power of r")
    .equals(value(_second, w), by=_step)
    .equals(_bend.at() * r(-2 * w), "two differences remove A and B", [value_definition, _no_line, _bend])
)
_rises = have("", equal(convex(w), slope(w + 1) > slope(w)), [at(_second_step), power_positive])

with given(within(w, low, high)):
    _on_a_line = have(
        "", implies(equal(A + B * low > 0, A + B * high > 0), equal(A + B * w > 0, A + B * low > 0))
    )
    _keeps_sign = have(
        "",
        implies(equal(convex(low), convex(high)), equal(convex(w), convex(low))),
        [_bend, at(_on_a_line, A=_second[2], B=_second[3])],
    )

with given(_SPLIT):
    with given(within(w, low, high - 2)):
        _turns = have(
            "The first difference rises on one side of the split, and nowhere else",
            equal(slope(w + 1) > slope(w), within(w, _start, _stop - 1)),
            [at(_rises), at(_keeps_sign, high=split - 1), at(_keeps_sign, low=split, high=high - 2)],
            "the bend is linear, so it keeps any sign that it has at both ends of a range",
        )
    with given(_start <= j, j <= w, w <= _stop):
        _ordered = by_induction("", w, slope(j) <= slope(w), start=j, step=at(_turns))

with given(_INSIDE, within(w, low + 1, high - 1), slope(w - 1) < 0, slope(w) >= 0):
    _pairs = [(_start, w - 1), (w, _stop), (w, valley - 1), (valley, w - 1)]
    _at_valley = have(
        "Where the curve stops falling, it is not negative",
        value(F, w) >= 0,
        [at(_turns, w=w - 1), *(at(_ordered, j=one, w=other) for one, other in _pairs)],
        "the first difference rises there, so this is the valley",
    )

with given(ENDS, _INSIDE):
    with given(within(w, low, high - 1)):
        _falls = by_induction(
            "Where the curve is negative, it goes on falling",
            w,
            implies(value(F, w) < 0, slope(w) < 0),
            start=low,
            step=[_step, at(_at_valley, w=w + 1)],
            why="it fell to get there, and can stop only at the valley",
        )
    with given(low <= j, j <= w, w <= high, value(F, j) < 0):
        _stays = by_induction("", w, value(F, w) < 0, start=j, step=[at(_falls), _step])

with given(tests.at(), within(w, low, high)):
    nowhere_negative = have(
        "A negative value would last to the upper end, which was tested",
        value(F, w) >= 0,
        [tests, at(_stays, j=w, w=high)],
    )
