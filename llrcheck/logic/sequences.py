"""Sequences: signs, monotone stretches, and sums in blocks."""

from .algebra import division_unique, j, m, quotient, remainder
from .binders import for_all, sum_over
from .calculation import by_induction, chain, given, have
from .kernel.terms import Operand, Term, equal, within
from .sums import F, i, n
from .tactics import integer
from .termwise import termwise

a, b = integer("a"), integer("b")


def nonnegative(sequence: Term, last: Operand) -> Term:
    """No entry from 0 to `last` is negative."""
    return for_all(i, 0, last, sequence[i] >= 0)


def dominated(sequence: Term, other: Term, factor: Operand, last: Operand) -> Term:
    """Each entry from 0 to `last` is at most `factor` times the other's."""
    return for_all(i, 0, last, sequence[i] <= factor * other[i])


with given(nonnegative(F, b)):
    total_nonnegative = have("", sum_over(i, 0, b, F[i]) >= 0, termwise())

with given(a <= b, for_all(i, a, b - 1, F[i] <= F[i + 1])):
    rises = by_induction("A sequence that never falls ends no lower", b, F[a] <= F[b], start=a, step=[])
with given(a <= b, for_all(i, a, b - 1, F[i] >= F[i + 1])):
    falls = by_induction("A sequence that never rises ends no higher", b, F[a] >= F[b], start=a, step=[])

with given(m >= 1, within(j, 0, m - 1)):
    in_block = have(
        "Dividing j + i·m by m",
        equal(quotient(j + i * m, m), i) & equal(remainder(j + i * m, m), j),
        division_unique(z=j + i * m, v=i, r=j),
    )

_block = sum_over(j, 0, m - 1, F[j + i * m])
with given(m >= 1, n >= 0):
    _one_more = (
        chain(sum_over(i, 0, (n + 1) * m - 1, F[i]))
        .equals(sum_over(i, 0, n * m - 1, F[i]) + sum_over(i, n * m, (n + 1) * m - 1, F[i]))
        .equals(
            sum_over(i, 0, n * m - 1, F[i]) + sum_over(j, 0, m - 1, F[j + n * m]),
            by=have(
                "",
                equal(sum_over(j, 0, m - 1, F[j + n * m]), sum_over(i, n * m, (n + 1) * m - 1, F[i])),
                termwise(at=j + n * m),
            ),
        )
    )
    in_blocks = by_induction(
        "A sum of n·m terms, in n blocks of m",
        n,
        equal(sum_over(i, 0, n * m - 1, F[i]), sum_over(i, 0, n - 1, _block)),
        step=_one_more,
    )
