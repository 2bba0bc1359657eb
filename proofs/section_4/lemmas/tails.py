"""The noise of all n users is the difference of two draws of shape 2, and seldom reaches 2τ."""

from llrcheck.logic import (
    Term,
    add_exponents,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    if_else,
    ln,
    real,
    sum_over,
    telescoping,
    termwise,
    within,
)
from llrcheck.logic.algebra import exp_ln, m, remainder
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.series import exponents_add, raised, raised_positive
from llrcheck.logic.sums import F, i

from ...section_2.definitions import RATIO, N, bernoulli, k, raised_step, raised_zero, rho
from ...section_2.polya import P, first_mass, next_mass
from ..definitions import n, q, s, tau
from ..protocol import A, a, down, up
from .draws import f, noise_written_out, noisy, residue
from .totals import after_noise, noise_below_polya, noise_nonnegative, shares

ALL_NOISE = shares.at(k=n)
base = real("base", "b")


def _tail(start: Term) -> Term:
    """The chance that a draw of shape 2 is at least `start`."""
    return raised(rho, start) * (1 + start * (1 - rho))


with given(*RATIO):
    _start = (
        chain(P(2)[0])
        .equals(exp(2 * ln(1 - rho)), by=first_mass)
        .equals(exp(ln(1 - rho)) ** 2, by=add_exponents)
        .equals((1 - rho) ** 2, by=exp_ln(a=1 - rho))
    )
    with given(k >= 0):
        _shape_two = by_induction(
            "The masses of shape 2",
            k,
            equal(P(2)[k], (k + 1) * (1 - rho) ** 2 * raised(rho, k)),
            base=[_start, raised_zero],
            step=[next_mass(b=2), raised_step],
        )
        _difference = have("", equal(P(2)[k], _tail(k) - _tail(k + 1)), [_shape_two, raised_step])
        _positive = have("", _tail(k) > 0, raised_positive)
    with given(n >= 1, N >= 0, k >= 0):
        with given(k <= n * N + 1):
            _summed = (
                chain(sum_over(a, k, n * N, ALL_NOISE[a]))
                .at_most(sum_over(a, k, n * N, P(2)[a]), by=termwise(noise_below_polya(k=n, M=n * N)))
                .equals(_tail(k) - _tail(n * N + 1), by=telescoping(-_tail(a), _difference(k=a)))
            )
        _beyond = have(
            "The shares of one sign reach k with a chance of at most ρ^k·(1 + k(1 − ρ))",
            sum_over(a, k, n * N, ALL_NOISE[a]) <= _tail(k),
            [_summed, _positive, _positive(k=n * N + 1)],
        )
    with given(tau >= 0, raised(rho, tau) <= q / 2):
        _small = (
            chain(_tail(2 * tau), "At k = 2τ that is at most q")
            .equals(raised(rho, tau) ** 2 * (1 + 2 * tau * (1 - rho)), by=exponents_add(x=rho, n=tau, k=tau))
            .at_most(2 * raised(rho, tau) * _tail(tau), by=raised_positive)
            .at_most(2 * raised(rho, tau), "Bernoulli's inequality", by=[bernoulli(k=tau), raised_positive])
            .at_most(q)
        )


def _large(draw: Term) -> Term:
    return if_else(draw >= 2 * tau, 1, 0)


_mass, _far = sum_over(a, 0, A, F[a]), sum_over(a, 2 * tau, A, F[a])
_result = f[remainder(s + up - down, m)]
# f is at most b wherever the noise is below 2τ in size, and at most b + 1 anywhere.
CALM = [
    for_all(i, 0, m - 1, f[i] <= base + 1),
    for_all(i, s - 2 * tau + 1, s + 2 * tau - 1, f[remainder(i, m)] <= base),
]
with given(tau >= 0):
    _only_large = have("", equal(sum_over(down, 0, A, F[down] * _large(down)), _far), termwise())
with given(m >= 1, tau >= 0, base >= 0, *CALM):
    with given(nonnegative(F, A), within(_mass, 0, 1), within(_far, 0, q)):
        with given(up >= 0, down >= 0):
            _either = have("", _result <= base + _large(up) + _large(down), residue)
        with given(up >= 0):
            _inner = (
                chain(sum_over(down, 0, A, F[down] * _result))
                .at_most(
                    (base + _large(up)) * _mass + sum_over(down, 0, A, F[down] * _large(down)),
                    by=termwise(_either),
                )
                .equals((base + _large(up)) * _mass + _far, by=_only_large)
                .at_most(base + _large(up) + q)
            )
        _union = (
            chain(noisy(F, A, f)[s], "A difference reaches 2τ in size only if one of the two draws does")
            .equals(sum_over(up, 0, A, F[up] * sum_over(down, 0, A, F[down] * _result)), by=noise_written_out)
            .at_most(
                (base + q) * _mass + sum_over(down, 0, A, F[down] * _large(down)),
                "first the subtracted draw",
                by=termwise(_inner),
            )
            .at_most(base + 2 * q, "then the added draw", by=_only_large)
        )
    with given(*RATIO, n >= 1, N >= 0, raised(rho, tau) <= q / 2):
        _signs = noise_nonnegative(k=n)
        with given(k >= 0):
            _some = have("", sum_over(a, k, n * N, ALL_NOISE[a]) >= 0, termwise(_signs))
        little_noise = have(
            "So the noise reaches 2τ in size with a chance of at most 2q",
            after_noise(n, f)[s] <= base + 2 * q,
            [
                _signs,
                *(each(k=start) for each in (_some, _beyond) for start in (0, 2 * tau)),
                raised_zero,
                _small,
                _union(F=ALL_NOISE, A=n * N),
            ],
        )
