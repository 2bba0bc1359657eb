"""Randomized rounding: one user's is a coin, and their sum obeys Hoeffding's inequality."""

from llrcheck.logic import (
    Operand,
    Term,
    add_exponents,
    as_term,
    by_induction,
    chain,
    equal,
    exp,
    floor,
    given,
    have,
    if_else,
    implies,
    real,
    sequence_of,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import exp_tangent
from llrcheck.logic.convolution import H

from ...section_2.definitions import k, point
from ..definitions import g, n
from ..protocol import a, inputs, joined, phi, rounded, rounded_sum, t, total, value, x
from .draws import b, mean_of_sum
from .hoeffding import one_coin
from .lists import rounded_nonnegative
from .totals import ROUNDED, rounded_step, rounded_sum_nonnegative

theta, distance = real("theta", r"\theta"), real("distance", "d")
_round, _low = rounded.at(), floor(value * g)
_excess = value * g - _low

with given(g >= 1, within(value, 0, 1)):
    _in_range = have("", within(value * g, 0, g))
    _two_values = (
        chain(
            sum_over(phi, 0, g, _round[phi] * H[phi]), "A rounded input takes one of two neighbouring values"
        )
        .equals(sum_over(phi, _low, _low + 1, _round[phi] * H[phi]), by=termwise(_in_range, rounded))
        .equals(_round[_low] * H[_low] + _round[_low + 1] * H[_low + 1])
        .equals(
            (1 - _excess) * H[_low] + _excess * H[_low + 1],
            by=have("", equal(_round[_low], 1 - _excess) & equal(_round[_low + 1], _excess), rounded),
        )
    )
    _ones, _growth = sequence_of(phi, 1), sequence_of(phi, exp(theta * phi))
    rounded_total = (
        chain(sum_over(phi, 0, g, _round[phi]), "The masses of a rounded input sum to 1")
        .equals(sum_over(phi, 0, g, _round[phi] * _ones[phi]), by=termwise())
        .equals(1, by=_two_values(H=_ones))
    )
    _one_moment = (
        chain(
            sum_over(a, 0, g, _round[a] * exp(theta * a)), "One rounded input is a whole number plus a coin"
        )
        .equals(sum_over(phi, 0, g, _round[phi] * _growth[phi]), by=termwise())
        .equals(
            (1 - _excess) * exp(theta * _low) + _excess * exp(theta * (_low + 1)), by=_two_values(H=_growth)
        )
        .equals(exp(theta * _low) * (1 - _excess + _excess * exp(theta)), by=add_exponents)
        .at_most(
            exp(theta * _low) * exp(_excess * theta + theta**2 / 8),
            "Hoeffding's lemma",
            by=one_coin(p=_excess, t=theta),
        )
        .equals(exp(theta * g * value + theta**2 / 8), by=add_exponents)
    )


def _moment(users: Operand, slope: Term = theta) -> Term:
    return sum_over(phi, 0, users * g, rounded_sum.at(k=users)[phi] * exp(slope * phi))


def _bound(users: Operand, slope: Term = theta) -> Term:
    return exp(slope * g * total(x, users) + users * slope**2 / 8)


_input = rounded(g, x[k])
_own = sum_over(a, 0, g, _input[a] * exp(theta * a))
with given(g >= 1, k >= 0):
    with given(within(x[k], 0, 1), _moment(k) <= _bound(k)):
        _split = have("", equal(exp(theta * (a + b)), exp(theta * a) * exp(theta * b)), add_exponents)
        _one_more = (
            chain(_moment(k + 1), "The moments of independent inputs multiply")
            .equals(
                sum_over(t, 0, g + k * g, joined(_input, g, ROUNDED, k * g)[t] * _growth[t]),
                by=termwise(
                    have(
                        "",
                        equal(rounded_sum.at(k=k + 1)[phi], joined(_input, g, ROUNDED, k * g)[phi]),
                        rounded_step,
                    ),
                    have("", equal(_growth[phi], exp(theta * phi))),
                ),
            )
            .equals(
                sum_over(a, 0, g, _input[a] * sum_over(b, 0, k * g, ROUNDED[b] * _growth[a + b])),
                by=mean_of_sum(F=_input, A=g, G=ROUNDED, B=k * g, H=_growth),
            )
            .equals(sum_over(a, 0, g, _input[a] * exp(theta * a) * _moment(k)), by=termwise(termwise(_split)))
            .at_most(_bound(k) * _own, "the induction hypothesis", by=termwise(rounded_nonnegative))
            .at_most(_bound(k) * exp(theta * g * x[k] + theta**2 / 8), by=_one_moment(value=x[k]))
            .equals(exp(theta * g * (total(x, k) + x[k]) + (k + 1) * theta**2 / 8), by=add_exponents)
            .equals(
                _bound(k + 1),
                by=have(
                    "",
                    equal(theta * g * total(x, k + 1), theta * g * (total(x, k) + x[k])),
                    have("", equal(total(x, k + 1), total(x, k) + x[k])),
                ),
            )
        )
    with given(inputs(x, k)):
        _all_moments = by_induction(
            "So k inputs have a moment of at most exp(θμ + kθ²/8), where μ is their mean",
            k,
            _moment(k) <= _bound(k),
            base=[
                have("", equal(_moment(0), rounded_sum.at(k=0)[0] * exp(0))),
                rounded_sum.definition(k=0),
                point,
                have("", equal(total(x, 0), 0)),
            ],
            step=[have("", inputs(x, k - 1))(k=k + 1), _one_more],
        )

SUM, MEAN = rounded_sum.at(k=n), g * total(x, n)
mu = real("mu")


def far(radius: Term, centre: Term = MEAN) -> Term:
    """The chance that the rounded inputs sum to `radius` or more from their mean."""
    return sum_over(phi, 0, n * g, SUM[phi] * if_else(abs(phi - centre) >= radius, 1, 0))


with given(theta >= 0):
    _above, _below = exp(-theta * (distance + mu)), exp(-theta * (distance - mu))
    _markov = (
        chain(if_else(abs(phi - mu) >= distance, 1, 0))
        .at_most(
            exp(theta * (phi - mu - distance)) + exp(theta * (mu - phi - distance)),
            by=[
                have("", implies(phi - mu >= distance, theta * (phi - mu - distance) >= 0)),
                have("", implies(mu - phi >= distance, theta * (mu - phi - distance) >= 0)),
                exp_tangent,
            ],
        )
        .equals(_above * exp(theta * phi) + _below * exp(-theta * phi), by=add_exponents)
    )

with given(g >= 1, n >= 1, inputs(x, n)):
    at_most_one = (
        chain(
            sum_over(phi, 0, n * g, SUM[phi]), "The masses of the sum of the rounded inputs add to at most 1"
        )
        .equals(_moment(n, as_term(0)), by=termwise())
        .at_most(1, by=_all_moments(k=n, theta=0))
    )
    with given(theta >= 0):
        _up, _down = (substitute(each, {mu: MEAN}) for each in (_above, _below))
        _chernoff = (
            chain(far(distance), "Markov's inequality on each side")
            .at_most(
                _up * _moment(n) + _down * _moment(n, -theta),
                "far from the mean, one of two exponentials is at least 1",
                by=termwise(rounded_sum_nonnegative(k=n), _markov(mu=MEAN)),
            )
            .at_most(
                _up * _bound(n) + _down * _bound(n, -theta),
                "the bound on the moments",
                by=[_all_moments(k=n), _all_moments(k=n, theta=-theta)],
            )
            .equals(2 * exp(n * theta**2 / 8 - theta * distance), by=add_exponents)
        )
    with given(distance >= 0):
        _best = 4 * distance / n
        with given(equal(n * theta, 4 * distance)):
            _least = have("", (theta >= 0) & equal(n * theta**2 / 8 - theta * distance, -2 * distance**2 / n))
        hoeffding = have(
            "Hoeffding's inequality, at θ = 4d/n",
            far(distance) <= 2 * exp(-2 * distance**2 / n),
            [_least(theta=_best), _chernoff(theta=_best)],
        )
