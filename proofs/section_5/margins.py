"""The threshold lies nine standard deviations from the statistic's mean, for uniform data and for far."""

from llrcheck.claims import Statement
from llrcheck.logic import all_of, chain, equal, given, have, lemma, real, substitute
from llrcheck.logic.algebra import positive_quotient, scaled

from ..appendix_b.claim_b_1 import sharp_moments
from ..appendix_b.definitions import (
    DISTANCE,
    NOISE,
    RATIO,
    SIZES,
    N,
    alpha,
    d,
    increasing,
    is_sqrt,
    mu4,
    sigma2,
    sqrt,
    tau,
    x,
    y,
)
from .monomials import crossed
from .shares import INSTANCES, PRINTED, SHARES, enough, positive, roots, sampling_share
from .tester import allowance, cross_term, noise_term, sample_terms, signal, slack

chi, _z = real("chi", r"\chi", samples=(1,)), real("z")
_mean, _fourth = N * chi, mu4 + sigma2**2 + sigma2
added_variance = 8 * (d**2 / N * sigma2) + 8 * (d * chi * sigma2) + 2 * (d**3 / N**2 * _fourth)
_SETTING = [*enough(PRINTED), tau >= 0]

_r, _s, _u = real("r"), real("s"), real("u")  # √d, √N and 1 - λ
_cross, _noise = x / (_s * _u), x * _r / (N * _u**2)
_in_terms = 16 * cross_term**2 + 16 * noise_term * _mean + 60 * noise_term**2

with given(_u > 0, _u < 1, x >= 0, x < 2 / _u**2, y < 24 / _u**4):
    _moments = have("", y + x**2 + x <= 30 / _u**4)
with given(N > 0, x >= 1, _u > 0, _r >= 1, _s > 0, equal(_r**2, x), equal(_s**2, N), chi >= 0):
    _forms = [
        equal(x**2 / N * (2 / _u**2), 2 * _cross**2),
        equal(x * _r * (2 / _u**2), 2 * _noise * N),
        equal(x**3 / N**2 * (30 / _u**4), 30 * _noise**2),
    ]
    _cleared = [have("", each & (each.args[0] > 0), crossed(*each.args)) for each in _forms]
    _larger = (
        chain(x * chi * (2 / _u**2))
        .at_most(x * _r * (2 / _u**2) * chi, by=[have("", x * chi * (2 / _u**2) >= 0, crossed(x, 2 / _u**2))])
        .equals(2 * _noise * _mean, by=_cleared[1])
    )
    _as_terms = have("", all_of(_forms[0], _larger.claim, _forms[2]), [*_cleared, _larger])
_terms_positive = lemma(
    "",
    [*SIZES, *DISTANCE, *RATIO],
    all_of(signal > 0, cross_term > 0, noise_term > 0),
    [
        positive,
        roots,
        *(positive_quotient(a=term.args[0], b=term.args[1]) for term in (cross_term, noise_term)),
    ],
)
_noise_variance = lemma(
    "Bound the moments of the noise, as sharpened from Claim B.1",
    [*SIZES, *DISTANCE, *NOISE, chi >= 0],
    added_variance <= _in_terms,
    [
        sharp_moments,
        _moments(x=sigma2, y=mu4, u=slack),
        lemma("", [*SIZES, chi >= 0], all_of(d**2 / N >= 0, d * chi >= 0, d**3 / N**2 >= 0)),
        scaled(d**2 / N, sigma2, 2 / slack**2),
        scaled(d * chi, sigma2, 2 / slack**2),
        scaled(d**3 / N**2, _fourth, 30 / slack**4),
        is_sqrt(x=d),
        is_sqrt(x=N),
        increasing(2)(x=1, y=sqrt(d)),
        _as_terms(x=d, r=sqrt(d), s=sqrt(N), u=slack),
        positive,
        roots,
    ],
)

with given(x >= 0, y >= 0, 10**4 * x <= _z, 10**5 * y <= _z):
    _small_shares = have("", 16 * x**2 + 16 * y * _z + 60 * y**2 <= _z**2 / 1000)

_FAR = [*_SETTING, chi >= 4 * alpha**2]
_beside_the_mean = all_of(allowance > 0, allowance <= _mean / 100, added_variance <= _mean**2 / 1000)
far_margin = lemma(
    "N* makes each noise term a small share of the mean of Z",
    _FAR,
    _beside_the_mean,
    [
        *SHARES[PRINTED],
        _terms_positive,
        sampling_share(x=signal),
        scaled(N, 4 * alpha**2, chi),
        scaled(alpha, 0, alpha),
        _noise_variance,
        _small_shares(x=cross_term, y=noise_term, z=_mean),
    ],
)

one_run = Statement(
    id="thm:ut-prelim/one-run",
    title="For far data, the threshold and the noise are small beside the mean of Z",
    expected="proved",
    words=(
        "Nχ is the mean of Z. The first two lines bound the repaired ℓ, less the noise's mean. The third "
        "bounds what the noise adds to the variance."
    ),
    idea=(
        "N* makes each noise term of ℓ a small share of α²N, and Nχ is at least 4α²N. The variance of the "
        "noise is made of the same terms."
    ),
    hypotheses=_FAR,
    conclusion=_beside_the_mean,
    proof=far_margin,
    instances=[{**instance, tau: 20, chi: 4 * instance[alpha] ** 2} for instance in INSTANCES],
    false_variant={_mean / 100: _mean / 200},
    note="So the theorem needs neither the symmetry of T nor the repetition of Remark 5.2.",
)

with given(x > 0, y > 0, _z > 0, _r >= 9 * (_z / 700 + 7 * x + 25 * y)):
    _spread = _z / 700 + 7 * x + 25 * y
    _squares = chain(_z**2 / 500000 + 16 * x**2 + 60 * y**2).at_most(_spread**2).at_most(_r**2 / 81)

_SAMPLING = [*SIZES, *DISTANCE, N >= 1000 * sample_terms(slack)[0]]
with given(*_SAMPLING):
    _enough_signal = have("", 1000 * sqrt(d) <= signal)
_sampling_variance = lemma(
    "",
    _SAMPLING,
    2 * d <= signal**2 / 500000,
    [_enough_signal, is_sqrt(x=d), increasing(2)(x=1000 * sqrt(d), y=signal)],
)
uniform_margin = lemma(
    "For uniform data, ℓ is nine standard deviations above the mean",
    [*_SETTING, _SAMPLING[-1]],
    (allowance > 0) & (2 * d + substitute(added_variance, {chi: 0}) <= allowance**2 / 81),
    [
        positive,
        roots,
        _terms_positive,
        sampling_share(x=signal),
        _sampling_variance,
        _noise_variance(chi=0),
        _squares(x=cross_term, y=noise_term, z=signal, r=allowance),
    ],
)
