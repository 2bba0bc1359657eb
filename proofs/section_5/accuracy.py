"""One run over an exact aggregator answers rightly with chance at least 49/50."""

from collections.abc import Callable
from fractions import Fraction

from llrcheck.logic import (
    Function,
    Step,
    Term,
    all_of,
    as_term,
    chain,
    equal,
    given,
    have,
    implies,
    ln,
    real,
    substitute,
    termwise,
)
from llrcheck.logic.algebra import lam

from ..appendix_b.claim_b_6 import far_bounds
from ..appendix_b.definitions import DISTANCE, N, alpha, d, tau
from ..appendix_b.executions import (
    DISTRIBUTION,
    K,
    chance,
    chi,
    distance,
    noisy,
    noisy_mean,
    noisy_variance,
    p,
    plain_variance,
)
from ..appendix_b.moments import concentrated, mass_nonnegative, uniform_moments
from .coupling import nearly_ideal, parameters
from .margins import added_variance, far_margin, uniform_margin
from .margins import chi as any_chi
from .partitions import is_uniform
from .sample_size import rescaled, slack_is_large, terms_positive, under
from .shares import positive, roots, sampling_share
from .tester import (
    CUTS,
    LEVEL,
    accepts,
    allowance,
    chance_in_protocol,
    count_cut,
    eps,
    least_cut,
    least_tau,
    limit,
    others,
    ratio,
    rejects,
    sample_terms,
    signal,
    threshold,
    truncation,
)

_t, _V, _M = real("t"), real("V"), real("M")
_mean, _variance, _allowance = (
    substitute(term, {lam: ratio}) for term in (noisy_mean.at(), noisy_variance.at(), allowance)
)
_RUN = [d >= 1, N > 0, *DISTRIBUTION, *LEVEL, *CUTS]
_q = 1 / (484 * d)
RIGHT = Fraction(49, 50)

with given(d >= 1):
    _share = have(
        "",
        all_of(
            _q > 0, _q <= Fraction(1, 2), equal(2 / _q, 968 * d), equal(1 - 2 * _q * d, Fraction(241, 242))
        ),
    )
with given(N > 0, K >= 1000 * N**2):
    _cut = have("", (K >= 1) & (N**2 / K <= Fraction(1, 1000)), have("", N**2 > 0))
with given(_t > 0, _V <= _t**2 / 81):
    _ninth = have("", _V / _t**2 <= Fraction(1, 81), have("", _t**2 > 0))
with given(*_RUN):
    _noise = have("", all_of(ratio > 0, ratio < 1, tau >= 1, K >= 1), [_share, _cut, parameters(q=_q)])
    _kept = have(
        "",
        substitute(nearly_ideal.claim, {nearly_ideal.claim.args[1].args[0]: Fraction(241, 242)}),
        [_share, _cut, _noise, nearly_ideal(q=_q)],
    )


with given(d >= 1, *LEVEL):
    _long = have("", least_tau >= ln(968 * d) / eps, truncation)
    long_enough = have("", _long.claim & (least_tau >= 1), [_long, _share, parameters(q=_q, tau=least_tau)])
with given(N > 0):
    _high = have("", least_cut >= 1000 * N**2, count_cut)
    high_enough = have("", _high.claim & (least_cut >= 1), [_high, _cut(K=least_cut)])


def _answers(answer: Function, event: Term, margin: Term, title: str) -> Step:
    near = substitute(chance(abs(noisy.at() - noisy_mean.at()) < margin), {lam: ratio})
    with given(*_RUN, margin > 0, _variance <= margin**2 / 81):
        return (
            chain(answer.at(), title)
            .equals(chance_in_protocol(event), by=answer)
            .at_least(
                Fraction(241, 242) * near,
                "the protocol's noise is nearly ideal",
                termwise(_noise, _kept, mass_nonnegative(lam=ratio)),
            )
            .at_least(
                RIGHT,
                "Chebyshev's inequality loses 1/81, and the cut 1/1000",
                [_noise, _cut, concentrated(lam=ratio, t=margin), _ninth(t=margin, V=_variance)],
            )
        )


_accepts = _answers(
    accepts,
    noisy.at() <= limit,
    limit - _mean,
    "A threshold nine standard deviations above the mean is seldom passed",
)
_rejects = _answers(
    rejects,
    noisy.at() > limit,
    _mean - limit,
    "A threshold nine standard deviations below the mean is seldom missed",
)

with given(_M > 0, _t >= 99 * _M / 100, _V <= 11 * _M**2 / 1000):
    _far_enough = have("", _V <= _t**2 / 81, have("", (99 * _M / 100) ** 2 <= _t**2))


def at_least_each(constants: tuple[int, int, int], scale: Term) -> list[Term]:
    """N is at least each term of N*."""
    return [N >= c * term for c, term in zip(constants, sample_terms(scale), strict=True)]


def right_answers(chance: Fraction, scale: Callable[[Term], Term] = as_term) -> Term:
    """At the repaired threshold, each kind of data gets its own answer with this chance."""
    return all_of(
        implies(is_uniform(p, d), scale(accepts.at(limit=threshold.at())) >= chance),
        implies(distance.at() > alpha, scale(rejects.at(limit=threshold.at())) >= chance),
    )


PROBLEM = [d >= 2, *DISTRIBUTION, *DISTANCE, *LEVEL]
PRINTED, RESCALED = (1000, 174, 261), (1000, 348, 415)
_ENOUGH = [*PROBLEM, N > 0, *at_least_each(PRINTED, 1 - ratio), *CUTS]
_limit = threshold.at()
_added = substitute(added_variance, {lam: ratio, any_chi: chi})

with given(d >= 1, N > 0, *DISTANCE, ratio > 0, ratio < 1):
    _defined = [positive(lam=ratio), roots(lam=ratio), sampling_share(x=signal)]
    _above = have("", equal(_limit - _mean, _allowance - N * chi), [*_defined, threshold, noisy_mean])
with given(N > 0):
    _parts = have("", equal(_variance, plain_variance.at() + _added), noisy_variance)
    with given(equal(chi, 0)):
        _no_signal = have("", equal(N * chi, 0) & equal(_added, substitute(_added, {chi: 0})))
    with given(N * chi > 4 * alpha**2 * N):
        _strong = have("", chi >= 4 * alpha**2)
with given(equal(_t, _M), _V <= _M**2 / 81):
    _same_margin = have("", _V <= _t**2 / 81)

_known = [slack_is_large, _noise, terms_positive(u=1 - ratio), *_defined, _above, _parts]
_for_uniform = under(
    "For uniform data the mean is that of the noise, and Var Z = 2d",
    [*_ENOUGH, is_uniform(p, d)],
    accepts.at(limit=_limit) >= RIGHT,
    [
        *_known,
        uniform_moments,
        _no_signal,
        uniform_margin(lam=ratio),
        _same_margin(t=_limit - _mean, M=_allowance, V=_variance),
        _accepts(limit=_limit),
    ],
)
_for_far = have(
    "For far data the mean is higher by Nχ > 4α²N, and Var Z ≤ (Nχ)²/100",
    implies(all_of(*_ENOUGH, distance.at() > alpha), rejects.at(limit=_limit) >= RIGHT),
    [
        *_known,
        far_bounds,
        _strong,
        far_margin(lam=ratio, chi=chi),
        _far_enough(M=N * chi, t=_mean - _limit, V=_variance),
        _rejects(limit=_limit),
    ],
)
LEAST_CUTS = {tau: least_tau, K: least_cut}
_right = substitute(right_answers(RIGHT), LEAST_CUTS)
one_run = under(
    "",
    [*PROBLEM, N > 0, *at_least_each(PRINTED, 1 - ratio), others >= 0],
    _right,
    [
        slack_is_large,
        terms_positive(u=1 - ratio),
        long_enough,
        high_enough,
        *(case(tau=least_tau, K=least_cut) for case in (_for_uniform, _for_far)),
    ],
)
one_run_rescaled = under(
    "",
    [*PROBLEM, *at_least_each(RESCALED, eps), others >= 0],
    _right,
    [slack_is_large, terms_positive(u=eps), terms_positive(u=1 - ratio), rescaled(u=1 - ratio), one_run],
)
