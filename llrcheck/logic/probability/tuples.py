"""Independent variables. A tuple of n outcomes below m is one integer below m^n, and its digits are they."""

from collections.abc import Sequence

from ..algebra import division, division_range, division_unique, m, quotient, remainder
from ..algebra import j as j
from ..binders import for_all, sum_over
from ..calculation import by_induction, chain, given, have
from ..kernel import rules
from ..kernel.terms import Sort, Symbol, Term, equal, if_else, implies, variable, within
from ..sequences import in_block, in_blocks
from ..sums import F, i
from ..tactics import Function, integer, real, recursive
from ..termwise import exchange, termwise

n, k, o = map(integer, "nko")
t, x, y = map(real, "txy")
w = integer("w", r"\omega")


def integer_sequence(name: str, latex: str, parameters: Sequence[Term], index: Term, entry: Term) -> Function:
    """As `sequence`, with entries that are integers."""
    symbol = Symbol(name, tuple(parameters), Sort.INTS, latex)
    return Function(symbol, rules.define(symbol, entry, index), symbol(*parameters)[index])


tuples = recursive(
    "number of tuples", r"\left(#m\right)^{#n}", [m, n], Sort.INT, 1, lambda before: before * m
)
digits = integer_sequence(
    "digits", r"\mathrm{digits}_{#m}(#w)", [w, m], j, remainder(quotient(w, tuples(m, j)), m)
)

with given(m >= 1):
    with given(n >= 0):
        _some_tuple = by_induction("", n, tuples(m, n) >= 1, base=tuples, step=tuples)
    tuples_positive = have("", tuples(m, n) >= 1, [_some_tuple, tuples])
    digit_range = have("", within(digits(w, m)[j], 0, m - 1), [digits, division])
    with given(n >= 0, k >= 0):
        _tuples_join = by_induction(
            "", k, equal(tuples(m, n + k), tuples(m, n) * tuples(m, k)), base=tuples, step=tuples
        )

_size, _place = tuples(m, n), tuples(m, j)
with given(m >= 1, n >= 0, within(w, 0, _size - 1), within(o, 0, m - 1)):
    _longer = w + o * _size
    last_digit = have(
        "",
        equal(digits(_longer, m)[n], o),
        [digits, in_block(j=w, i=o, m=_size), division_range(z=o, m=m)],
    )
    with given(within(j, 0, n - 1)):
        _carry, _high = o * tuples(m, n - j - 1), quotient(w, _place)
        _factored = have(
            "",
            equal(_size, _place * m * tuples(m, n - j - 1)),
            [_tuples_join(n=j + 1, k=n - j - 1), tuples.definition(n=j + 1)],
        )
        _shifted = have(
            "",
            equal(quotient(_longer, _place), _high + _carry * m),
            [
                have("", equal(o * _size, _carry * m * _place), _factored),
                tuples_positive(n=j),
                division(z=w, m=_place),
                division_unique(z=_longer, m=_place, v=_high + _carry * m, r=remainder(w, _place)),
            ],
        )
        same_digit = have(
            "",
            equal(digits(_longer, m)[j], digits(w, m)[j]),
            [
                digits,
                _shifted,
                division(z=_high, m=m),
                division_unique(
                    z=_high + _carry * m, m=m, v=quotient(_high, m) + _carry, r=remainder(_high, m)
                ),
            ],
        )

with given(m >= 1, n >= 0):
    by_pairs = (
        chain(sum_over(o, 0, n * m - 1, F[o]))
        .equals(sum_over(i, 0, n - 1, sum_over(j, 0, m - 1, F[j + i * m])), by=in_blocks(n=n, m=m, F=F))
        .equals(sum_over(w, 0, m - 1, sum_over(o, 0, n - 1, F[w + o * m])), by=exchange)
    )
    by_last_digit = have(
        "",
        equal(
            sum_over(w, 0, tuples(m, n + 1) - 1, F[w]),
            sum_over(w, 0, _size - 1, sum_over(o, 0, m - 1, F[w + o * _size])),
        ),
        [by_pairs(n=m, m=_size, F=F), tuples.definition(n=n + 1), tuples_positive],
    )

P, X = variable("P", Sort.REALS), variable("X", Sort.REALS)
with given(t > 0):
    with given(x >= 0):
        beyond = have(
            "", if_else(abs(y) >= t, x, 0) <= x * y**2 / t**2, [have("", implies(abs(y) >= t, y**2 >= t**2))]
        )
    with given(for_all(w, 0, n, P[w] >= 0)):
        chebyshev = have(
            "Chebyshev's inequality",
            sum_over(w, 0, n, if_else(abs(X[w] - y) >= t, P[w], 0))
            <= sum_over(w, 0, n, P[w] * (X[w] - y) ** 2) / t**2,
            termwise(beyond(x=P[w], y=X[w] - y)),
        )
