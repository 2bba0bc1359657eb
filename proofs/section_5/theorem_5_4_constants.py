"""The constants in the proof of Theorem 5.4 (Appendix B.1), the false one, and two repairs."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import Term, all_of, as_term, equal, implies, lemma, real
from llrcheck.logic.algebra import lam, scaled

from ..appendix_b.claim_b_1 import sharp_moments
from ..appendix_b.definitions import (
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
from ..appendix_b.instances import fractions
from .shares import (
    INSTANCES,
    LARGER,
    PRINTED,
    SHARES,
    cross_term,
    enough,
    noise_term,
    positive,
    roots,
    signal,
)

_u = 1 - lam
_deviations = (sqrt(120) + sqrt(100) + sqrt(10) * _u < 25) & (sqrt(40) < 7)
deviations = Statement(
    id="thm:ut-prelim/deviations",
    title="The standard deviations of Claims B.4 and B.5 give the constants 25 and 7",
    expected="proved",
    hypotheses=RATIO,
    conclusion=_deviations,
    proof=lemma(
        "√120 ≤ 11, √10 ≤ 7/2 and √40 ≤ 13/2",
        RATIO,
        _deviations,
        [
            *(
                lemma(
                    "", [], sqrt(square) <= bound, [is_sqrt(x=square), increasing(2)(x=sqrt(square), y=bound)]
                )
                for square, bound in zip((120, 100, 10, 40), fractions("11 10 7/2 13/2"), strict=True)
            ),
            is_sqrt(x=10),
            scaled(sqrt(10), _u, 1),
        ],
    ),
    instances=[{lam: ratio} for ratio in fractions("1e-9 3/8 999/1000")],
    false_variant={as_term(25): 24},
)

gap = Statement(
    id="thm:ut-prelim/gap",
    title="The signal that is left is above 3α²N/100",
    expected="refuted",
    conclusion=as_term(9) / 500 - 9 / sqrt(500000) > as_term(3) / 100,
    instances=[{}],
    note="Already 9/500 is less than 3/100.",
    errata=[
        Erratum(
            "false step",
            "The last display bounds 9α²N/500 − 9α²N/√500000 below by 3α²N/100. The coefficient is 0.00527. "
            "With Claim B.6 as it stands, the constants 174 and 261 in N* become 414 and 830. Or they can "
            "stay: E[Z] is in fact above 4α²N, twenty times what Claim B.6 states, and that leaves more "
            "than 3α²N/100. The theorem stands.",
            "thm:ut-prelim/repaired-gap",
        )
    ],
)

_rest = signal / 500 + 9 * (
    signal / sqrt(500000) + 7 * cross_term + 25 * noise_term
)  # ℓ, less the noise's mean
_sampling = lemma(
    "√500000 is at least 707.1",
    [x >= 0],
    x / sqrt(500000) <= x / Fraction(7071, 10),
    [is_sqrt(x=500000), increasing(2)(x=Fraction(7071, 10), y=sqrt(500000))],
)
_signal_facts = [_sampling(x=signal), is_sqrt(x=500000)]


def _clears(mean: Term) -> Term:
    """By Claim B.6, nine standard deviations of Z take at most 9/10 of its mean."""
    return mean / 10 - 9 * (25 * noise_term) > _rest


_CLEARS = (
    "The left side is the far case's lower bound on Z′, and the right side is ℓ, each without the noise's "
    "mean."
)
repaired_gap = Statement(
    id="thm:ut-prelim/repaired-gap",
    title="With 414 and 830 in N*, far data clear the threshold",
    expected="proved",
    words=_CLEARS,
    hypotheses=enough(LARGER),
    conclusion=_clears(signal / 5),
    proof=lemma("Add the shares", enough(LARGER), _clears(signal / 5), [*SHARES[LARGER], *_signal_facts]),
    instances=INSTANCES,
    false_variant={as_term(414): 174, as_term(830): 261},
)

true_mean = Statement(
    id="thm:ut-prelim/true-mean",
    title="With E[Z] ≥ 4α²N, far data clear the threshold at the printed 174 and 261",
    expected="proved",
    words=_CLEARS,
    hypotheses=enough(PRINTED),
    conclusion=_clears(4 * signal),
    proof=lemma("Add the shares", enough(PRINTED), _clears(4 * signal), [*SHARES[PRINTED], *_signal_facts]),
    instances=INSTANCES,
    false_variant={4 * signal: signal / 5},
    rests_on=["clm:ut-Z-far/bounds"],
)

_halves = (3 * signal / 200 > 63 * cross_term) & (3 * signal / 200 > 450 * noise_term)
sample_size = Statement(
    id="thm:ut-prelim/sample-size",
    title="174 and 261 make the paper's terms A and B positive",
    expected="proved",
    hypotheses=enough(PRINTED),
    conclusion=_halves,
    proof=lemma("Compare the shares with 3/200", enough(PRINTED), _halves, SHARES[PRINTED]),
    instances=INSTANCES,
    false_variant={as_term(450): 460},
)

_chi = real("chi", samples=(1,))
_mean, _far = N * _chi, [*enough(PRINTED), tau >= 0, _chi >= 4 * alpha**2]
_moment = mu4 + sigma2**2 + sigma2
_parts = [8 * (d**2 / N * sigma2), 8 * (d * _chi * sigma2), 2 * (d**3 / N**2 * _moment)]
_variance = _parts[0] + _parts[1] + _parts[2]
_r, _s = real("r"), real("s")  # √d and √N
_as_shares = lemma(
    "",
    [],
    implies(
        all_of(N > 0, lam < 1, x >= 1, _chi >= 0, _r >= 1, _s > 0, equal(_r**2, x), equal(_s**2, N)),
        all_of(
            equal(x**2 / N * (2 / _u**2), 2 * (x / (_s * _u)) ** 2),
            x * _chi * (2 / _u**2) <= 2 * (x * _r / (N * _u**2)) * _mean,
            equal(x**3 / N**2 * (30 / _u**4), 30 * (x * _r / (N * _u**2)) ** 2),
        ),
    ),
)
_bounded = lemma(
    "Bound the moments of the noise",
    _far,
    _variance <= 16 * cross_term**2 + 16 * noise_term * _mean + 60 * noise_term**2,
    [
        sharp_moments,
        lemma("", [*RATIO, x >= 0, x < 2 / _u**2, y < 24 / _u**4], y + x**2 + x <= 30 / _u**4)(
            x=sigma2, y=mu4
        ),
        lemma(
            "",
            [*SIZES, _chi >= 4 * alpha**2],
            all_of(d**2 / N >= 0, _chi >= 0, d * _chi >= 0, d**3 / N**2 >= 0),
        ),
        scaled(d**2 / N, sigma2, 2 / _u**2),
        scaled(d * _chi, sigma2, 2 / _u**2),
        scaled(d**3 / N**2, _moment, 30 / _u**4),
        is_sqrt(x=d),
        is_sqrt(x=N),
        increasing(2)(x=1, y=sqrt(d)),
        _as_shares(x=d, r=sqrt(d), s=sqrt(N)),
        positive,
        roots,
    ],
)
_one_run = (_rest <= _mean / 100) & (_variance <= _mean**2 / 1000)
one_run = Statement(
    id="thm:ut-prelim/one-run",
    title="For far data, the threshold and the noise are small beside the mean of Z",
    expected="proved",
    words=(
        "Nχ is the mean of Z. The first line bounds the repaired ℓ, less the noise's mean. The second bounds "
        "what the noise adds to the variance."
    ),
    hypotheses=_far,
    conclusion=_one_run,
    proof=lemma(
        "Add the shares",
        _far,
        _one_run,
        [
            *SHARES[PRINTED],
            *_signal_facts,
            _bounded,
            scaled(N, 4 * alpha**2, _chi),
            *(
                lemma("", [x > 0, y > 0], x / y > 0)(x=top, y=bottom)
                for top, bottom in (cross_term.args, noise_term.args)
            ),
            lemma(
                "",
                [x >= 0, y >= 0, 10**4 * x <= _r, 10**5 * y <= _r],
                16 * x**2 + 16 * y * _r + 60 * y**2 <= _r**2 / 1000,
            )(x=cross_term, y=noise_term, r=_mean),
        ],
    ),
    instances=[{**instance, tau: 20, _chi: 4 * instance[alpha] ** 2} for instance in INSTANCES],
    false_variant={_mean / 100: _mean / 200},
    note=(
        "With Claim B.6, the variance of Z′ is then at most 0.011·(Nχ)², and its mean is at least 0.99·Nχ "
        "above ℓ. By Chebyshev's inequality one run misses with chance below 1/81, apart from notDLap. So "
        "the theorem needs neither the symmetry of T nor the repetition of Remark 5.2. The kernel checks "
        "the two inequalities above, and not this argument."
    ),
    rests_on=["clm:ut-Z-far/bounds", "thm:ut-prelim/moments"],
)
