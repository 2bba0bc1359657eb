"""Independent variables. A tuple of n outcomes below m is one integer below m^n, and its digits are they."""

from collections.abc import Sequence

from .algebra import division, quotient, remainder
from .calculation import by_induction, given, have
from .kernel import rules
from .kernel.terms import Sort, Symbol, Term, within
from .tactics import Function, integer, recursive

m, n, j, o = map(integer, "mnjo")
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
