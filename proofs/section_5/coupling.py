"""The protocol gives each execution nearly the chance that Appendix B does."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    Sort,
    all_of,
    by_induction,
    chain,
    equal,
    for_all,
    given,
    have,
    ln,
    real,
    substitute,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import division, division_range, lam, remainder
from llrcheck.logic.probability.poisson import poisson, poisson_nonnegative
from llrcheck.logic.probability.tuples import digit_range, j, tuples_positive, w
from llrcheck.logic.series import nonnegative_factors, paired_factors, product_over, raised

from ..appendix_b.definitions import SIZES, N, d, k, tau, truncated, two_draws, weighted
from ..appendix_b.executions import (
    DISTRIBUTION,
    K,
    count,
    counts,
    error,
    errors,
    mass,
    p,
    pairs,
)
from ..appendix_b.fact_b_7 import factorises, multinomial
from ..appendix_b.noise import weights_positive
from ..section_2 import definitions as section_2
from ..section_4.claim_4_2 import exact_mixture
from ..section_4.lemmas.bits import two_draws_nonnegative
from ..section_4.lemmas.lists import law_nonnegative
from ..section_4.parameters import decodes, small_power
from ..section_4.protocol import bits, total
from .products import union_bound
from .tester import (
    LEVEL,
    c,
    count_total,
    decoded,
    e,
    eps,
    estimate,
    happens,
    i,
    modulus,
    n,
    ones,
    others,
    ratio,
    residues,
    samples,
    y,
)

q = real("q", samples=(Fraction(1, 2),))
_NOISE = [*LEVEL, q > 0, q <= Fraction(1, 2), tau >= ln(2 / q) / eps]
_ideal = two_draws(ratio, tau)

# Section 2 and Appendix B each define the truncated noise.
_v, _theirs, _ours = section_2.v, section_2.truncated(lam, tau), truncated(lam, tau)
_weights = have(
    "",
    equal(section_2.weights(lam, tau), weighted(0)),
    [
        section_2.weights,
        have("", equal(sum_over(_v, -tau, tau, raised(lam, abs(_v))), weighted(0)), termwise()),
    ],
)
with given(weighted(0) > 0):
    _one_draw = have("", equal(_theirs[k], _ours[k]), [section_2.truncated, truncated, _weights])
    _two_draws = (
        chain(section_2.two_draws(lam, tau)[e])
        .equals(sum_over(_v, -tau, tau, _theirs[_v] * _theirs[e - _v]), by=section_2.two_draws)
        .equals(sum_over(k, -tau, tau, _ours[k] * _ours[e - k]), by=termwise(_one_draw))
        .equals(two_draws(lam, tau)[e], by=two_draws)
    )

with given(*_NOISE):
    _long = have("", tau >= 1 / eps * ln(2 / q))
    parameters = have(
        "", all_of(ratio > 0, ratio < 1, tau >= 1), [_long, small_power(g=1, eps=eps, q=q, tau=tau)]
    )
    _same = have(
        "",
        equal(section_2.two_draws(ratio, tau)[e], _ideal[e]) & (_ideal[e] >= 0),
        [parameters, weights_positive(lam=ratio), _two_draws(lam=ratio), two_draws_nonnegative(rho=ratio)],
    )
    with given(within(c, 0, n), within(e, -2 * tau, 2 * tau)):
        _residue = remainder(c + e, modulus)
        with given(n >= 1):
            _ones = chain(total(ones(c), n)).equals(sum_over(i, 0, c - 1, 1), by=termwise(ones)).equals(c)
            _decodes = [
                parameters,
                division(z=c + e, m=modulus),
                decodes(z=c + e, n=n, tau=tau, g=1, m=modulus),
            ]
            _one_count = (
                chain(decoded, "A count's error has nearly the mass of two truncated draws")
                .at_least(
                    sum_over(y, _residue, _residue, residues[y]),
                    "the residue of c + e is decoded as c + e",
                    termwise(*_decodes, law_nonnegative),
                )
                .equals(residues[_residue])
                .at_least(
                    (1 - 2 * q) * _ideal[e],
                    "Claim 4.2, as repaired",
                    [
                        _long,
                        _ones,
                        have("", bits(ones(c), n), ones),
                        exact_mixture(
                            g=1, eps=eps, q=q, tau=tau, n=n, e=e, m=modulus, x=ones(c), s=c, N=4 * tau
                        ),
                        _same,
                    ],
                )
            )
        _estimated = have("", estimate.at()[e] >= (1 - 2 * q) * _ideal[e], [estimate, _one_count, _same])

_c = variable("c", Sort.INTS)
with given(d >= 0, for_all(j, 0, d - 1, _c[j] >= 0)):
    _total = count_total(_c, d)
    _each_below = by_induction(
        "",
        d,
        all_of(
            equal(_total, sum_over(j, 0, d - 1, _c[j])), _total >= 0, for_all(j, 0, d - 1, _c[j] <= _total)
        ),
        base=count_total,
        step=count_total,
    )

_SETTING = [*SIZES, *DISTRIBUTION, *_NOISE, ratio < 1, tau >= 1, K >= 0, others >= 0]
_mass = mass.at(lam=ratio)
_sampled, _noise = (product_over(j, 0, d - 1, each) for each in (poisson(N * p[j])[count], _ideal[error]))
_errors = product_over(j, 0, d - 1, estimate(eps, tau, samples + others, count)[error])
_joint = product_over(j, 0, d - 1, poisson(N * p[j])[count] * _ideal[error])
with given(tau >= 0, K >= 0):
    _ranges = have(
        "",
        (count >= 0) & within(error, -2 * tau, 2 * tau),
        [
            counts,
            errors,
            have("", pairs >= 1),
            digit_range(m=pairs),
            division_range,
            tuples_positive(m=pairs, n=j),
        ],
    )
    with given(d >= 0):
        _counted = have("", for_all(j, 0, d - 1, count >= 0), _ranges)
        _totals = have(
            "", substitute(_each_below.claim, {_c: counts.at()}), [_counted, _each_below(c=counts.at())]
        )
with given(*_SETTING):
    with given(within(j, 0, d - 1)):
        _each = have(
            "",
            (_ideal[error] >= 0)
            & (estimate(eps, tau, samples + others, count)[error] >= (1 - 2 * q) * _ideal[error]),
            [
                parameters,
                _ranges,
                _counted,
                _totals,
                _estimated(n=samples + others, c=count, e=error),
                _same(e=error),
            ],
        )
        _rate = have("", poisson(N * p[j])[count] >= 0, [have("", N * p[j] >= 0), poisson_nonnegative])
    _sign = have("", _sampled >= 0, [nonnegative_factors(F=_sampled.args[0], a=0, b=d - 1), _rate])
    _all_counts = have(
        "",
        _errors >= (1 - 2 * q * d) * _noise,
        [union_bound(F=_errors.args[0], G=_noise.args[0], taken=d, c=2 * q), _each],
    )
    nearly_ideal = (
        chain(happens.at(), "An execution loses at most a share 2qd of its chance")
        .equals(poisson(N)[samples] * multinomial(p, d, samples, counts.at()) * _errors, by=happens)
        .equals(
            _sampled * _errors,
            "the counts are independent, by Fact B.7",
            [_counted, _totals, factorises(c=counts.at(), n=samples)],
        )
        .at_least((1 - 2 * q * d) * (_sampled * _noise), "each count loses at most 2q", [_sign, _all_counts])
        .equals(
            (1 - 2 * q * d) * _mass,
            by=have(
                "",
                equal(_mass, _sampled * _noise),
                [mass, paired_factors(F=_joint.args[0], G=_sampled.args[0], H=_noise.args[0], a=0, b=d - 1)],
            ),
        )
    )

_SMALL = {
    d: 2,
    N: 1,
    p: (Fraction(1, 4), Fraction(3, 4)),
    eps: Fraction(99, 100),
    q: Fraction(1, 8),
    tau: 3,
    K: 1,
}
coupling = Statement(
    id="thm:ut-prelim/executions",
    title="The protocol's noise is nearly that of Appendix B",
    expected="proved",
    words=(
        "The number ω holds a count in 0..K and an error in −2τ..2τ for each of d symbols. The left side is "
        "the chance that Poisson(N) samples from p have these counts, and that Algorithms 4 and 5 estimate "
        "them with these errors, for m = n + 4τ + 1 and an exact aggregator. Among the n users are o who "
        "hold no sample and add only noise. Pr[ω] is the chance of the same with independent Poisson "
        "counts, and two truncated discrete Laplace draws for each error."
    ),
    idea=(
        "Fact B.7 makes the counts independent. By the repaired Claim 4.2 each error has at least 1 − 2q "
        "times its ideal chance, however many users there are. A product of d such factors loses at most 2qd."
    ),
    hypotheses=_SETTING,
    conclusion=nearly_ideal.claim,
    proof=nearly_ideal,
    # The counts are (0, 0), (1, 0) and (0, 1), and the errors (0, 0), (0, 1) and (-1, 0).
    instances=[_SMALL | {others: 0, w: code} for code in (6 + 26 * 6, 19 + 26 * 7, 5 + 26 * 19)],
    false_variant={1 - 2 * q * d: 1},
    notation={ratio: r"\lambda"},
)
