"""Sums of independent variables: their means add, and so do their variances.

A variable with infinitely many values is cut, so its masses may sum to a little less than 1. What survives
the cut is one inequality: X has mean 0 and variance at most v just if E[(X + t)²] ≤ v + t² for every t. Its
terms are not negative, so it holds for each partial sum too, and it passes from the terms to their sum.

Each step is made under the hypotheses in force, in which j, o, t and ω must not be free.
"""

from ..algebra import j, m
from ..binders import sum_over
from ..calculation import Chain, Facts, Step, by_induction, chain, given, have, listed
from ..kernel.terms import Operand, Term, as_term, equal, if_else, implies, substitute, within
from ..prover.ranges import sum_empty, sum_last
from ..series import equal_factors, nonnegative_factors, product, product_empty, product_last, product_over
from ..sums import F
from ..tactics import Lemma, integer, real
from ..termwise import termwise
from .tuples import by_last_digit, digit_range, digits, last_digit, o, same_digit, t, tuples, w

_n = integer("taken", "n")  # of the variables, so far

_a, _b, _c, _x, _y, _v = map(real, "abcxyv")
same_square = have("", implies(equal(_a, _b) & equal(_x, _y), equal(_a * _x**2, _b * _y**2)))
_multiplied = have(
    "",
    implies(within(_x, 0, 1) & within(_y, 0, 1), within(_x * _y, _x + _y - 1, 1) & (_x * _y >= 0)),
    have("", implies((_x <= 1) & (_y <= 1), (1 - _x) * (1 - _y) >= 0)),
)
_only_term = have(
    "",
    equal(sum_over(w, 0, tuples(m, 0) - 1, F[w]), F[0]),
    [tuples, sum_last(F=F, a=0, b=0), sum_empty(F=F, a=0, b=-1)],
)


def _best_shift(mean: Term, variance: Term, lost: Term) -> Term:
    return if_else(lost > 0, mean / lost, if_else(equal(mean, 0), 0, (variance + 1) / mean))


_best = _best_shift(_a, _v, _c)
with given(_c >= 0, 2 * t * _a <= _v + t**2 * _c, equal(t, _best)):
    _shift = have("", if_else(_c > 0, equal(t * _c, _a), equal(_a, 0) | equal(t * _a, _v + 1)))
    with given(_c > 0):
        _some_lost = chain(_a**2).equals(_c * (2 * t * _a - t**2 * _c), by=_shift).at_most(_v * _c)
    with given(_v >= 0):
        _discriminant = have("", _a**2 <= _v * _c, [_shift, _some_lost])


# What one more variable adds to the shortfall of a mean square y, when the mass so far is x.
_V, _L, _W, _M = map(real, "VLWM")
with given(
    _v >= 0, _a >= 0, _c >= 0, within(_x, 1 - _L, 1), _y <= _V, equal(_W, _V + _v), equal(_M, _L + _c)
):
    _shortfall = (
        chain((_v - 2 * _a) * _x - 2 * _c * _y)
        .at_least(_v * (1 - _L) - 2 * _a - 2 * _c * _V)
        .at_least(_v - 2 * _a + 2 * _L * _V - 2 * (_L + _c) * (_V + _v))
        .equals(_v - 2 * _a + 2 * _L * _V - 2 * _M * _W)
    )


def _at(term: Operand, index: Term) -> Term:
    return substitute(as_term(term), {j: index})


class Independent:
    """`number` independent outcomes below `size`. The one numbered j has the sequence `masses`, a term in j.

    For j and o in range, `by` must show that size ≥ 1, that masses[o] ≥ 0, and that the masses sum to between
    1 - `lost` and 1. An outcome of them all is the integer ω, whose digits they are.
    """

    def __init__(self, number: Term, size: Term, masses: Term, lost: Operand, by: Facts) -> None:
        self.number, self.size, self.masses, self._lost = number, size, masses, as_term(lost)
        n, factors = _n, self.mass(_n).args[0]
        self._sized = sized = have("", size >= 1, by)
        with given(within(j, 0, number - 1)):
            with given(within(o, 0, size - 1)):
                self._each_sign = sign = have("", masses[o] >= 0, by)
            digit = digits(w, size)[j]
            drawn = have("", masses[digit] >= 0, [sized, digit_range, sign(j=j, o=digit)])
            one = sum_over(o, 0, size - 1, masses[o])
            self._each = have(
                "",
                within(one, 1 - self._lost, 1) & (one >= 0),
                [have("", one >= 0, termwise(sign)), *listed(by)],
            )
        with given(within(n, 0, number)):
            signs = [nonnegative_factors(F=factors, a=0, b=n - 1), drawn]
            self._sign = have("", self.mass(n) >= 0, signs)
        with given(within(n, 0, number - 1)):
            with given(*self._in_range):
                longer = self._longer(self.mass(n + 1))
                kept = [equal_factors(F=longer.args[0], G=factors, a=0, b=n - 1), _digits_kept(size)]
                same = have("", equal(product(longer.args[0], 0, n - 1), self.mass(n)), [sized, *kept])
                self._one_more = have(
                    "",
                    equal(longer, self.mass(n) * _at(masses, n)[o]),
                    [
                        sized,
                        product_last(F=longer.args[0], a=0, b=n),
                        same,
                        last_digit(m=size, n=n, w=w, o=o),
                    ],
                )
            total = self.expectation(1, n)
            joined = (
                self._by_last(1)
                .equals(
                    sum_over(w, 0, tuples(size, n) - 1, self.mass(n) * _at(one, n)),
                    by=termwise(termwise(self._one_more)),
                )
                .equals(_at(one, n) * total, by=termwise())
            )
        with given(within(n, 0, number)):
            self._total = by_induction(
                "",
                n,
                within(total, 1 - self.lost(n), 1) & (total >= 0),
                base=[tuples, self._first(1), product_empty],
                step=[joined, self._each(j=n), _multiplied(x=_at(one, n), y=total)],
            )
        self.nonnegative: Step = have(
            "", implies(number >= 0, self.mass(number) >= 0), self._sign(taken=number)
        )
        self.total_mass: Step = have(
            "",
            implies(number >= 0, within(self.expectation(1), 1 - self.lost(), 1)),
            self._total(taken=number),
        )

    def mass(self, taken: Term | None = None) -> Term:
        """The chance of ω."""
        return product_over(j, 0, self._taken(taken) - 1, self.masses[digits(w, self.size)[j]])

    def total(self, values: Term, taken: Term | None = None) -> Term:
        """The sum of the variables at ω, where the one numbered j has the sequence `values`."""
        return sum_over(j, 0, self._taken(taken) - 1, values[digits(w, self.size)[j]])

    def expectation(self, value: Operand, taken: Term | None = None) -> Term:
        return sum_over(w, 0, tuples(self.size, self._taken(taken)) - 1, self.mass(taken) * value)

    def lost(self, taken: Term | None = None) -> Term:
        """A bound on the mass beyond the cut."""
        return sum_over(j, 0, self._taken(taken) - 1, self._lost)

    def moments(self, values: Term, variance: Term, slack: Operand, upper: Facts, lower: Facts) -> Step:
        """The sum has mean 0, and its variance is the sum of the variances, up to what the cut loses.

        For j in range, `upper` must show Σ masses[o]·(values[o] + t)² ≤ variance + t², and `lower` that at
        t = 0 the sum is at least variance - slack.
        """
        n, size, slack = _n, self.size, as_term(slack)

        def one(shift: Operand) -> Term:
            return sum_over(o, 0, size - 1, self.masses[o] * (values[o] + shift) ** 2)

        def square(shift: Operand, taken: Term) -> Term:
            return self.expectation((self.total(values, taken) + shift) ** 2, taken)

        with given(within(j, 0, self.number - 1)):
            above = have("", one(t) <= variance + t**2, upper)
            signs = [have("", one(0) >= 0, termwise(self._each_sign)), above(t=0, j=j), *listed(lower)]
            at_zero = have("", within(one(0), variance - slack, variance) & (one(0) >= 0), signs)
            mass = sum_over(o, 0, size - 1, self.masses[o])
            parallelogram = have("", equal(one(t) + one(-t), 2 * one(0) + 2 * t**2 * mass), termwise())
            below = have(
                "",
                one(t) >= variance - 2 * slack + (1 - 2 * self._lost) * t**2,
                [parallelogram, above(t=-t, j=j), at_zero, self._each],
            )
        so_far, total, last = self.total(values, n), self.expectation(1, n), tuples(size, n) - 1
        with given(within(n, 0, self.number - 1)):
            with given(*self._in_range):
                longer, shorter = self._longer(self.total(values, n + 1)), self._longer(so_far)
                same = have("", equal(shorter, so_far), termwise(self._sized, _digits_kept(size)))
                added = have(
                    "",
                    equal(longer, so_far + _at(values, n)[o]),
                    [self._sized, same, last_digit(m=size, n=n, w=w, o=o)],
                )
            alike = same_square(
                a=self._longer(self.mass(n + 1)),
                b=self.mass(n) * _at(self.masses, n)[o],
                x=longer + t,
                y=_at(values, n)[o] + (so_far + t),
            )
            inner = substitute(one(t), {j: n, t: so_far + t})
            given_the_rest = self._by_last((self.total(values, n + 1) + t) ** 2).equals(
                sum_over(w, 0, last, self.mass(n) * inner),
                by=termwise(termwise(self._one_more, added, alike)),
            )
            own, spare, lost = (_at(each, n) for each in (variance, slack, self._lost))
            start = chain(square(t, n + 1)).equals(given_the_rest.links[-1].term, by=given_the_rest)
            rises = start.at_most(
                own * total + square(t, n), by=termwise(self._sign, above(j=n, t=so_far + t))
            )
            falls = start.at_least(
                (own - 2 * spare) * total + (1 - 2 * lost) * square(t, n),
                by=termwise(self._sign, below(j=n, t=so_far + t)),
            )
        whole = sum_over(j, 0, n - 1, variance)
        short = 2 * sum_over(j, 0, n - 1, slack) + 2 * self.lost(n) * whole
        shifted = self._first((so_far + t) ** 2)
        first = [tuples, shifted, product_empty]
        each = [at_zero(j=n), self._each(j=n), self._total(taken=n)]
        shortfall = _shortfall(
            v=own, a=spare, c=lost, x=total, y=square(0, n), V=whole, L=self.lost(n),
            W=substitute(whole, {n: n + 1}), M=self.lost(n + 1),
        )  # fmt: skip
        with given(within(n, 0, self.number)):
            at_most = by_induction("", n, square(t, n) <= whole + t**2, base=first, step=[rises, *each])
            at_least = by_induction(
                "",
                n,
                (square(0, n) >= whole - short) & (whole >= 0),
                base=[tuples, shifted(t=0), product_empty],
                step=[falls(t=0, taken=n), at_most(t=0, taken=n), *each, shortfall],
            )
            mean = self.expectation(so_far, n)
            expanded = have("", equal(square(t, n), square(0, n) + 2 * t * mean + t**2 * total), termwise())
            second = self.expectation(so_far**2, n)
            plain = have("", equal(square(0, n), second), termwise())
            positive = have("", second >= 0, termwise(self._sign))
            linear = have(
                "",
                2 * t * mean <= whole + t**2 * self.lost(n),
                [expanded, plain, positive, at_most, self._total],
            )
            best = _best_shift(mean, whole, self.lost(n))
            claim = (mean**2 <= whole * self.lost(n)) & within(second, whole - short, whole)
            centred = [
                linear(t=best, taken=n),
                _discriminant(a=mean, v=whole, c=self.lost(n), t=best),
                self._total,
            ]
            both = have("", claim, [*centred, plain, at_most(t=0, taken=n), at_least])
        with given(self.number >= 0):
            return have(
                "The means and the variances of independent variables add",
                substitute(claim, {n: self.number}),
                both(taken=self.number),
            )

    def _taken(self, taken: Term | None) -> Term:
        return self.number if taken is None else taken

    @property
    def _in_range(self) -> tuple[Term, Term]:
        return within(w, 0, tuples(self.size, _n) - 1), within(o, 0, self.size - 1)

    def _longer(self, term: Term) -> Term:
        """At the tuple ω with one more outcome, o."""
        return substitute(term, {w: w + o * tuples(self.size, _n)})

    def _by_last(self, value: Operand) -> Chain:
        whole, size = self.expectation(value, _n + 1), tuples(self.size, _n)
        terms = whole.args[0]
        double = sum_over(w, 0, size - 1, sum_over(o, 0, self.size - 1, terms[w + o * size]))
        return chain(whole).equals(double, by=[self._sized, by_last_digit(F=terms, m=self.size, n=_n)])

    def _first(self, value: Operand) -> Lemma:
        """With no variable there is one outcome."""
        return _only_term(F=substitute(self.expectation(value, _n).args[0], {_n: 0}), m=self.size)


def _digits_kept(size: Term) -> Lemma:
    return same_digit(m=size, n=_n, w=w, o=o)
