"""The moments of one draw from the truncated discrete Laplace distribution, and of the sum of two."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

from llrcheck.logic import (
    Chain,
    Lemma,
    Operand,
    Step,
    Term,
    all_of,
    as_term,
    by_induction,
    chain,
    equal,
    exchange,
    given,
    have,
    integer,
    real,
    sequence_of,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import by_reciprocal, lam
from llrcheck.logic.prover.polynomials import Algebra, Polynomial
from llrcheck.logic.series import F, k, n, one_term, raised, raised_positive

from .definitions import MOMENTS, NOISE, DLap, e, mu1, mu4, sigma2, tau, truncated, two_draws, weighted

Two = two_draws.at()


def two_more(order: int) -> Step:
    """A longer cut adds a term at each end."""
    ends = (1 + (-1) ** order) * ((n + 1) ** order if order else 1) * raised(lam, n + 1)
    with given(n >= 0):
        return have("", equal(weighted(order, n + 1), weighted(order, n) + ends))


def middle(order: int) -> Step:
    shorter = sum_over(k, 0, -1, weighted(order).args[0][k])
    return have("", equal(weighted(order, 0), shorter + int(not order)), raised.definition(x=lam, n=0))


TWO_MORE, MIDDLE = ([each(order) for order in range(5)] for each in (two_more, middle))
with given(n >= 0):
    _odd = [by_induction("", n, equal(weighted(r, n), 0), base=MIDDLE[r], step=TWO_MORE[r]) for r in (1, 3)]

_a = [real(f"a{order}", f"a_{order}") for order in range(5)]


def _quartic(factors: Sequence[Term], at: Term) -> Term:
    return reduce(add, (factor * at**order if order else factor for order, factor in enumerate(factors)))


@dataclass(frozen=True)
class Law:
    """Masses on -reach..reach that sum to 1, whose first and third moments are 0."""

    masses: Term
    reach: Term
    second: Term
    fourth: Term

    def mean(self, index: Term, value: Term) -> Term:
        return sum_over(index, -self.reach, self.reach, self.masses[index] * value)

    def closed(self, factors: Sequence[Term]) -> Term:
        return factors[0] + factors[2] * self.second + factors[4] * self.fourth

    def averaged(self, index: Term, polynomial: Term, by: Lemma) -> Chain:
        """The mean of a polynomial of degree at most 4. `by` gives it for the factors a0, …, a4."""
        factors = _factors(polynomial, index)
        return (
            chain(self.mean(index, polynomial))
            .equals(self.mean(index, _quartic(factors, index)), by=termwise())
            .equals(self.closed(factors), by=by(**{f"a{order}": each for order, each in enumerate(factors)}))
        )


def _factors(polynomial: Term, index: Term) -> list[Term]:
    algebra, parts = Algebra(), [Polynomial() for _ in _a]
    ((letter,),) = algebra.polynomial(index)
    for monomial, factor in algebra.polynomial(polynomial).items():
        parts[monomial.count(letter)][tuple(atom for atom in monomial if atom != letter)] = factor
    return [algebra.term(part) for part in parts]


ONE = Law(DLap, tau, sigma2, mu4)
BOTH = Law(Two, 2 * tau, 2 * sigma2, 2 * mu4 + 6 * sigma2**2)
l = integer("l", r"\ell")  # noqa: E741

with given(*NOISE):
    _weights = weighted(0)
    weights_positive = have(
        "",
        _weights >= 1,
        [one_term(F=_weights.args[0], k=0, a=-tau, b=tau), raised_positive, raised.definition(x=lam, n=0)],
    )
    one_nonnegative = have("", DLap[k] >= 0, [truncated, weights_positive, raised_positive])
    no_mean = have("", equal(mu1, 0), [MOMENTS[1], weights_positive, _odd[0](n=tau)])
    _sums = [weighted(order) / _weights for order in range(5)]
    _expected: list[Operand] = [1, 0, sigma2, 0, mu4]
    _ratios = have(
        "",
        all_of(*map(equal, _sums, _expected)),
        [weights_positive, MOMENTS[2], MOMENTS[4], *(each(n=tau) for each in _odd)],
    )
    with given(within(k, -tau, tau)):
        _mass = have(
            "",
            equal(DLap[k], raised(lam, abs(k)) * (1 / _weights)),
            [truncated, weights_positive, by_reciprocal(a=raised(lam, abs(k)), b=_weights)],
        )
    _powers = [
        have(
            "",
            equal(ONE.mean(k, k**order if order else as_term(1)), _sums[order]),
            [termwise(_mass, weights_positive), weights_positive],
        )
        for order in range(5)
    ]
    _means = [ONE.mean(k, k**order if order else as_term(1)) for order in range(5)]
    one_draw = (
        chain(ONE.mean(k, _quartic(_a, k)), "The mean of a quartic in one draw")
        .equals(reduce(add, (factor * mean for factor, mean in zip(_a, _means, strict=True))), by=termwise())
        .equals(ONE.closed(_a), "opposite terms of the odd moments cancel", [*_powers, _ratios])
    )

    two_nonnegative = have(
        "",
        Two[e] >= 0,
        [two_draws, have("", sum_over(k, -tau, tau, DLap[k] * DLap[e - k]) >= 0, termwise(one_nonnegative))],
    )
    with given(within(k, -tau, tau)):
        _shifted = have(
            "",
            equal(
                DLap[k] * ONE.mean(l, F[k + l]), sum_over(e, -2 * tau, 2 * tau, DLap[k] * DLap[e - k] * F[e])
            ),
            termwise(
                have("", within(l, -tau, tau) | equal(DLap[l], 0), [truncated, weights_positive]), at=k + l
            ),
        )
    _convolved = (
        chain(BOTH.mean(e, F[e]))
        .equals(
            sum_over(e, -2 * tau, 2 * tau, sum_over(k, -tau, tau, DLap[k] * DLap[e - k]) * F[e]),
            by=termwise(two_draws),
        )
        .equals(
            sum_over(e, -2 * tau, 2 * tau, sum_over(k, -tau, tau, DLap[k] * DLap[e - k] * F[e])),
            by=termwise(termwise()),
        )
        .equals(
            sum_over(k, -tau, tau, sum_over(e, -2 * tau, 2 * tau, DLap[k] * DLap[e - k] * F[e])), by=exchange
        )
        .equals(ONE.mean(k, ONE.mean(l, F[k + l])), by=termwise(_shifted))
    )
    _values = sequence_of(e, _quartic(_a, e))
    _inner = ONE.averaged(l, _quartic(_a, k + l), one_draw)
    _given_one = _inner.links[-1].term
    _same = have("", equal(ONE.mean(l, _values[k + l]), _inner.start), termwise())
    both_draws = (
        chain(BOTH.mean(e, _quartic(_a, e)), "The mean of a quartic in the sum of two draws")
        .equals(BOTH.mean(e, _values[e]), by=termwise())
        .equals(ONE.mean(k, ONE.mean(l, _values[k + l])), "the draws are independent", _convolved(F=_values))
        .equals(ONE.mean(k, _given_one), "average over the second", termwise(_same, _inner))
        .equals(BOTH.closed(_a), "and over the first", ONE.averaged(k, _given_one, one_draw))
    )
