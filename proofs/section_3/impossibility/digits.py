"""Add the w-th power of a base for each message w. The digits of the total then count the messages."""

from llrcheck.logic import (
    Operand,
    Sort,
    Step,
    Term,
    by_induction,
    chain,
    equal,
    floor,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    real,
    recursive,
    substitute,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import division_unique, j, m, remainder

B, T, w = integer("B", samples=(2, 1)), real("T"), variable("w", Sort.INTS)
a, b, e, ell = integer("a"), integer("b"), integer("e"), integer("ell", r"\ell")

power = recursive("place value", "{(#B)}^{#j}", [B, j], Sort.INT, 1, lambda before: before * B)
digit = function("digit", r"\mathrm{digit}_{#j}(#T; #B)", [T, B, j], remainder(floor(T / power(B, j)), B))


def one_if(condition: Term) -> Term:
    return if_else(condition, 1, 0)


def messages(first: Operand, last: Operand) -> Term:
    """These entries of w are messages."""
    return for_all(ell, first, last, within(w[ell], 0, m - 1))


def count(value: Operand, first: Operand, last: Operand) -> Term:
    return sum_over(ell, first, last, one_if(equal(w[ell], value)))


def code(base: Operand, first: Operand, last: Operand) -> Term:
    return sum_over(ell, first, last, power(base, w[ell]))


with given(B >= 1):
    with given(j >= 0):
        _from_zero = by_induction("", j, power(B, j) >= 1, base=power, step=power)
    _positive = have("", power(B, j) >= 1, [_from_zero, power.definition])
with given(B >= 1, j >= 0):
    with given(e >= 0):
        _exponents_add = by_induction(
            "",
            e,
            equal(power(B, j + e), power(B, j) * power(B, e)),
            base=power.definition(j=0),
            step=[power.definition(j=e + 1), power.definition(j=j + e + 1)],
        )
    with given(j <= e):
        _power_rises = have("", power(B, j) <= power(B, e), [_exponents_add(e=e - j), _positive])


def _as_integer(term: Term, *letters: Term) -> tuple[Term, Step]:
    """The sum of an integer term from a to b, as an integer, and the step that says so."""
    n = integer("n")
    whole = recursive(
        "integer sum",
        "",
        [*letters, a, n],
        Sort.INT,
        0,
        lambda before: before + substitute(term, {ell: a + n - 1}),
    )
    value = whole.at(n=b - a + 1)
    with given(b >= a - 1):
        return value, by_induction(
            "", b, equal(sum_over(ell, a, b, term), value), start=a - 1, base=whole, step=whole
        )


# What one message e adds below digit j, and above it.
_unit = power(B, j)


def _lower(message: Term) -> Term:
    return if_else(message < j, power(B, message), 0)


def _higher(message: Term) -> Term:
    return if_else(message > j, power(B, message - j - 1), 0)


with given(B >= 1, j >= 0, e >= 0):
    _one_message = have(
        "",
        equal(power(B, e), _lower(e) + _unit * one_if(equal(e, j)) + _unit * B * _higher(e)),
        [_exponents_add(j=j + 1, e=e - j - 1), power.definition(j=j + 1)],
    )
    _one_lower = have(
        "",
        within(B * _lower(e), 0, _unit),
        [_power_rises(j=e + 1, e=j), power.definition(j=e + 1), _positive],
    )

_low, _here, _high = real("low"), integer("here"), integer("high")
_parts = equal(T, _low + _unit * _here + _unit * B * _high)
with given(B >= 1, j >= 0, _low >= 0, _low < _unit, within(_here, 0, B - 1), _parts):
    _from_j = _here + B * _high
    _between = have("", (T / _unit >= _from_j) & (T / _unit < _from_j + 1))
    _read = have(
        "",
        equal(digit(T, B, j), _here),
        [_between, digit, division_unique(z=floor(T / _unit), m=B, v=_high, r=_here)],
    )

_size, _count = b - a + 1, count(j, a, b)
_below, _above = sum_over(ell, a, b, _lower(w[ell])), sum_over(ell, a, b, _higher(w[ell]))
_whole_count, _count_is_whole = _as_integer(one_if(equal(w[ell], j)), w, j)
_whole_above, _above_is_whole = _as_integer(_higher(w[ell]), w, B, j)
with given(within(_size, 0, B - 1), j >= 0, messages(a, b), using=_positive):
    _three_parts = have(
        "Split the total into the messages below j, those equal to j, and those above",
        equal(code(B, a, b), _below + _unit * _count + _unit * B * _above),
        termwise(_one_message(e=w[ell])),
    )
    _no_carry = (
        chain(B * _below, "The messages below j carry nothing into digit j")
        .at_most(
            sum_over(ell, a, b, _unit),
            "each adds at most the unit of digit j − 1",
            termwise(_one_lower(e=w[ell])),
        )
        .equals(_size * _unit)
        .less_than(B * _unit, "there are fewer than B messages")
    )
    _count_fits = (
        chain(_count, "The count fits in one digit")
        .at_most(sum_over(ell, a, b, 1), by=termwise())
        .less_than(B, "there are fewer than B messages")
    )
    reads_count = have(
        "So digit j of the total is the number of messages equal to j",
        equal(digit(code(B, a, b), B, j), _count),
        [
            _three_parts,
            _no_carry,
            _count_fits,
            *(have("", part >= 0, termwise()) for part in (_below, _count)),
            _count_is_whole,
            _above_is_whole,
            _read(T=code(B, a, b), low=_below, here=_whole_count, high=_whole_above),
        ],
    )

with given(B >= 1, _size >= 0, messages(a, b)):
    _short = (
        chain(code(B, a, b), "A code is short")
        .at_most(
            sum_over(ell, a, b, power(B, m - 1)),
            "no message is above m − 1",
            termwise(_power_rises(j=w[ell], e=m - 1)),
        )
        .equals(_size * power(B, m - 1))
    )

i, c, _length = integer("i"), integer("c"), integer("length")
_code = code(B, a, b)
_whole_code, _code_is_whole = _as_integer(power(B, w[ell]), w, B)


def ones_below(limit: Term, length: Term) -> Term:
    """The number of ones among so many bits, if bit i is 1 for i below the limit."""
    return sum_over(i, 0, length - 1, one_if(i < limit))


with given(within(c, 0, _length), equal(T, c)):
    _unary = chain(ones_below(T, _length)).equals(sum_over(i, 0, c - 1, 1), by=termwise()).equals(T)

with given(B >= 1, _size >= 0, messages(a, b), _length >= _size * power(B, m - 1)):
    code_fits = have(
        "So it can be sent as that many ones",
        equal(ones_below(_code, _length), _code),
        [
            _short,
            have("", _code >= 0, termwise(_positive)),
            _code_is_whole,
            _unary(T=_code, c=_whole_code),
        ],
    )
