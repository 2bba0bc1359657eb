"""Hoeffding's lemma for one coin, without calculus: reach exp(t) in k equal factors, and let k grow."""

from llrcheck.logic import (
    Term,
    add_exponents,
    by_induction,
    ceiling,
    chain,
    equal,
    exp,
    given,
    have,
    ln,
    minimum,
    real,
    within,
)
from llrcheck.logic.algebra import exp_ln, exp_monotone, exp_product, exp_tangent

from ...section_2.definitions import k

p, t, T, M, w, r = map(real, "ptTMwr")
delta, gain, gap = real("delta", r"\delta"), real("gain", r"\gamma"), real("gap", r"\beta")


def moment(at: Term) -> Term:
    """The mean of exp(at·X), for a coin X that is 1 with chance p."""
    return 1 - p + p * exp(at)


def exponent(at: Term) -> Term:
    """The logarithm of Hoeffding's bound on that mean."""
    return p * at + at * at / 8


# The tilted chance of a 1 is p·w/M. Multiplying w by 1 + γ multiplies M by 1 + γ·p·w/M.
with given(M > 0, w >= 0, gain >= 0):
    _quarter = have("", 4 * w * (M - w) <= M * M, have("", (M - 2 * w) ** 2 >= 0))
    with given(w <= r * M):
        _grown = M + gain * w
        _slack = have(
            "",
            (gain * (M * M - 4 * w * (M - w)) >= 0) & (gain * gain * (M * w) >= 0) & (_grown > 0),
            _quarter,
        )
        _cleared = (
            chain(M * (w * (1 + gain)))
            .at_most((w + gain / 4 * M) * _grown, by=_slack)
            .at_most((r * M + gain / 4 * M) * _grown, by=_slack)
        )
        _tilt_step = have("", w * (1 + gain) <= (r + gain / 4) * _grown, _cleared)

with given(within(p, 0, 1)):
    moment_positive = have("", moment(t) > 0)
    with given(gain >= 0, equal(exp(delta), 1 + gain), k >= 0):
        _now, _next, _tilt = moment(k * delta), moment((k + 1) * delta), p + k * gain / 4
        _weight = p * exp(k * delta)
        _one_factor = have(
            "",
            equal(p * exp((k + 1) * delta), _weight * (1 + gain)),
            exp_product(a=k * delta, b=delta, c=(k + 1) * delta),
        )
        _signs = have("", (_now > 0) & (_weight >= 0), moment_positive(t=k * delta))
        _tilted = by_induction(
            "Each factor 1 + γ raises the tilted chance of a 1 by at most γ/4",
            k,
            _weight <= _tilt * _now,
            step=[_one_factor, _signs, _tilt_step(M=_now, w=_weight, r=_tilt)],
        )
        with given(_now <= exp(exponent(k * gain))):
            _step = (
                chain(_next, "One more factor multiplies the moment by 1 + γ times the tilted chance")
                .equals(_now + gain * _weight, by=_one_factor)
                .at_most(_now * (1 + gain * _tilt), by=_tilted)
                .at_most(_now * exp(gain * _tilt), by=[_signs, exp_tangent(a=gain * _tilt)])
                .at_most(exp(exponent(k * gain)) * exp(gain * _tilt))
                .equals(exp(exponent(k * gain) + gain * _tilt), by=add_exponents)
                .at_most(
                    exp(exponent((k + 1) * gain)),
                    by=exp_monotone(a=exponent(k * gain) + gain * _tilt, b=exponent((k + 1) * gain)),
                )
            )
        _in_steps = by_induction(
            "So k such factors give Hoeffding's bound, with kγ in place of t",
            k,
            _now <= exp(exponent(k * gain)),
            step=_step,
        )

    with given(t >= 0, T >= t):
        _rises = have("", exponent(t) <= exponent(T), have("", t * t <= T * T))
    with given(t >= 0, T > t):
        with given(k >= 1, k * (T - t) >= t * T, equal(k * delta, t)):
            _gain = exp(delta) - 1
            _chord = have(
                "",
                (_gain >= 0) & (_gain <= delta * (1 + _gain)),
                [
                    have("", delta >= 0),
                    exp_tangent(a=delta),
                    exp_tangent(a=-delta),
                    exp_product(a=delta, b=-delta, c=0),
                ],
            )
            with given(gain >= 0, gain <= delta * (1 + gain)):
                _scaled = have("", k * gain <= t + t * gain)
                _short = have(
                    "",
                    k * gain <= T,
                    [
                        _scaled,
                        have("", k * gain * (T - t) >= t * T * gain),
                        have("", k * gain * T <= t * T + t * gain * T, _scaled),
                    ],
                )
            _fine = have(
                "",
                moment(t) <= exp(exponent(T)),
                [
                    _chord,
                    _short(gain=_gain),
                    _in_steps(gain=_gain),
                    _rises(t=k * _gain),
                    exp_monotone(a=exponent(k * _gain), b=exponent(T)),
                ],
            )
        _many = ceiling(t * T / (T - t)) + 1
        with given(k >= t * T / (T - t) + 1):
            _enough = have(
                "",
                (k >= 1) & (k * (T - t) >= t * T),
                [have("", t * T / (T - t) >= 0), have("", (k - t * T / (T - t)) * (T - t) >= 0)],
            )
            _any_k = have("", moment(t) <= exp(exponent(T)), [_enough, _fine(delta=t / k)])
        _beyond = have(
            "With enough factors, kγ is below any T > t", moment(t) <= exp(exponent(T)), _any_k(k=_many)
        )

    with given(t >= 0):
        with given(gap > 0):
            with given(delta > 0, delta <= 1, delta * (2 + t) <= gap):
                _near = have("", exponent(t + delta) < exponent(t) + gap)
            _nudge = minimum(1, gap / (2 + t))
            _small = have("", (_nudge > 0) & (_nudge <= 1) & (_nudge * (2 + t) <= gap))
            with given(delta > 0, exponent(t + delta) < exponent(t) + gap):
                _rest = exponent(t) + gap - exponent(t + delta)
                _strictly = (
                    chain(moment(t))
                    .at_most(exp(exponent(t + delta)), by=_beyond(T=t + delta))
                    .less_than(exp(exponent(t + delta)) * exp(_rest), by=exp_tangent(a=_rest))
                    .equals(exp(exponent(t) + gap), by=add_exponents)
                )
            _any_gap = have(
                "",
                moment(t) < exp(exponent(t) + gap),
                [_small, _near(delta=_nudge), _strictly(delta=_nudge)],
            )
        _upward = have(
            "Let T fall to t",
            moment(t) <= exp(exponent(t)),
            [
                moment_positive,
                exp_ln(a=moment(t)),
                _any_gap(gap=ln(moment(t)) - exponent(t)),
                exp_monotone(a=ln(moment(t)), b=exponent(t)),
            ],
        )

    with given(t <= 0):
        _downward = (
            chain(moment(t), "For a negative t, exchange the coin's two faces")
            .equals(exp(t) * (p + (1 - p) * exp(-t)), by=add_exponents)
            .at_most(
                exp(t) * exp((1 - p) * -t + t * t / 8), "the bound at 1 − p and −t", by=_upward(p=1 - p, t=-t)
            )
            .equals(exp(exponent(t)), by=add_exponents)
        )
    one_coin = have("Hoeffding's lemma", moment(t) <= exp(exponent(t)), [_upward, _downward])
