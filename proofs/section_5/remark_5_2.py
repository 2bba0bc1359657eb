"""Remark 5.2, what repetition does to privacy, and the repair."""

from fractions import Fraction

import llrcheck as lc
from llrcheck.claims import Erratum, Statement, Supplied, grid, quantity
from llrcheck.logic import (
    Sort,
    as_term,
    exp,
    given,
    have,
    implies,
    integer,
    lemma,
    real,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    exp_monotone,
    exp_product,
    exp_tangent,
    exp_zero,
    m,
    positive_product,
    scaled,
)
from llrcheck.logic.probability.tuples import integer_sequence

from ..appendix_b.definitions import d, divided
from ..appendix_b.instances import fractions
from .privacy import ONE_OF_TWO, WORDS, inherited
from .tester import LEVEL, eps, i, ratio
from .views import J, S, X, eps_hat
from .votes import P, gap, mostly, r, rarely, vote

THIRD = Fraction(1, 3)

_low, _high = real("t", samples=(0,)), real("t_far", "t'", samples=(1,))
_middle, _apart = (_low + _high) / 2, _high - _low
_SETTING = [within(P, 0, 1), _low < _high, r >= 3 / _apart**2]
_passes = vote(r, _middle, P)
with given(gap > 0, r >= 3 / gap**2):
    _enough = have(
        "", (r >= 1) & (1 / (r * gap**2) <= THIRD), [have("", gap**2 > 0), have("", r * gap**2 >= 3)]
    )
with given(*_SETTING):
    _amplified = have(
        "With 3/Δ² runs, each bound is at most 1/3",
        implies(P <= _low, _passes <= THIRD) & implies(P >= _high, _passes >= 1 - THIRD),
        [
            positive_product(a=_apart, b=_apart),
            _enough(gap=_apart),
            rarely(share=_middle, gap=_apart),
            mostly(share=_middle, gap=_apart),
        ],
    )

remark = Statement(
    id="rem:ut",
    number="Remark 5.2",
    title="Repetition turns any constant gap into 1/3 and 2/3",
    expected="proved",
    words=(
        "One run says “not uniform” with chance P, which is at most t for uniform data and at least t′ for "
        "far data. The vote is the chance that more than a share (t + t′)/2 of r independent runs say so. "
        "The paper takes r = O(1/(t′ − t)²); the constant is 3."
    ),
    idea=(
        "The number of runs that say “not uniform” has mean r·P and variance at most r/4. A wrong vote "
        "needs it to be r·Δ/2 from its mean, for Δ = t′ − t. By Chebyshev's inequality that has a chance of "
        "at most 1/(r·Δ²)."
    ),
    hypotheses=_SETTING,
    conclusion=_amplified.claim,
    proof=_amplified,
    instances=[
        {_low: low, _high: high, r: runs, P: chance}
        for low, high, runs in [
            (Fraction(2, 27), Fraction(71, 162), 23),
            (Fraction(2, 5), 1, 9),
            (Fraction(2, 5), 1, 1),
        ]
        for chance in (low, high)
    ],
    false_variant={3 / _apart**2: THIRD / _apart**2},
    note=(
        "The remark is about accuracy alone. To keep robust privacy, every user must add noise to every run."
    ),
)

_EIGHTH = Fraction(1, 8)
_given, _exponent = [gap > 0, r >= 3 / gap**2], -(2 * r * (gap / 2) ** 2)
_small = lemma(
    "exp(3/2) is at least (11/8)⁴, which is above 3",
    [],
    exp(-12 * _EIGHTH) <= THIRD,
    [
        exp_tangent(a=3 * _EIGHTH),
        *(exp_product(a=k * _EIGHTH, b=k * _EIGHTH, c=2 * k * _EIGHTH) for k in (3, 6)),
        exp_product(a=12 * _EIGHTH, b=-12 * _EIGHTH, c=0),
        exp_zero,
    ],
)
chernoff = Statement(
    id="rem:ut/chernoff",
    title="With 3/Δ² runs, the Chernoff–Hoeffding bound is at most 1/3",
    expected="proved",
    hypotheses=_given,
    conclusion=exp(_exponent) <= THIRD,
    proof=lemma(
        "The exponent is at most −3/2",
        _given,
        exp(_exponent) <= THIRD,
        [
            _small,
            exp_monotone(a=_exponent, b=-12 * _EIGHTH),
            lemma("", [gap > 0], gap**2 > 0),
            divided(3, gap**2),
            scaled(gap**2, 3 / gap**2, r),
        ],
    ),
    instances=grid({gap: fractions("1 59/162 8/9540"), r: (3, 23, 4266169)}),
    false_variant={as_term(THIRD): Fraction(1, 5)},
)


_size, _dropouts = integer("size", "s"), integer("dropouts", "k")
_loss = quantity(
    "loss of a short run",
    r"\mathrm{LLR}(#size, #dropouts)",
    [_size, _dropouts, eps, m],
    "the LLR distance between the sums mod m of two bins, when one of a run's s users moves from one bin to "
    "the other and k of the rest drop out",
)


def _short_run(size: int, dropouts: int, level: Fraction, modulus: int) -> lc.Enclosure:
    draw = lc.polya(Fraction(2 * (size - dropouts), size), level)
    noise = draw.convolve(draw.negate())
    count = lc.compare(noise.mod(modulus), noise.shift(1).mod(modulus), digits=12)
    return lc.compose([count, count]).llr


privacy = Statement(
    id="rem:ut/privacy",
    title="Repetition on separate users would keep robust privacy",
    expected="refuted",
    words=(
        "Each of r runs has s users of its own, who share its noise. At most half of all the users drop out. "
        "The paper does not state this. It is what its repeated protocol would need."
    ),
    hypotheses=[*LEVEL, m >= 1, within(_dropouts, 0, _size - 1), 2 * _dropouts <= r * _size],
    conclusion=_loss(_size, _dropouts, eps, m) <= 2 * eps,
    supplied=[
        Supplied(_loss, _short_run, "The distributions of the two sums are compared at every outcome.")
    ],
    instances=[{eps: Fraction(1, 2), r: 2, _size: 3, _dropouts: 2, m: 67}],
    note=(
        "Take two runs of three users, and let two users of one run drop out. The third adds the difference "
        "of two Pólya(2/3, λ) draws. Each Pólya mass is less than λ times the one before, so the noise is "
        "more than 1/λ times as likely to be 0 as 1, and each of two counts loses more than ε."
    ),
    errata=[
        Erratum(
            "gap",
            "The proofs of Theorems 5.4 and 5.6 repeat the tester by Remark 5.2, with new users for each "
            "run, and argue privacy for one run alone. But a minority of all the users can be a majority of "
            "one run, which is then short of noise. Privacy is kept if every user adds a share of noise to "
            "every run, and their datum to only one. The remark's claim about accuracy stands.",
            "rem:ut/repaired",
        )
    ],
)

runs_of = variable("R", Sort.INTS)
_bin_of = integer_sequence("bins by run", r"(#R \cdot #d + #X)", [X, runs_of, d], i, runs_of[i] * d + X[i])
_shared = inherited("The runs together are one tester on r·d bins", _bin_of, r * d, r >= 1, d >= 1)
repaired = Statement(
    id="rem:ut/repaired",
    title="Repetition keeps robust privacy if every user adds noise to every run",
    expected="proved",
    words=(
        "The r runs have r·d bins in all, which go to one aggregator. User i adds noise to every bin, and "
        f"their datum to the run R[i], which does not depend on the data. {WORDS}"
    ),
    idea="This is the tester on r·d symbols, where the user's symbol says both the run and the datum.",
    hypotheses=_shared.hypotheses,
    conclusion=_shared.claim,
    proof=_shared,
    instances=[
        ONE_OF_TWO | {r: 1, runs_of: (0,)},
        ONE_OF_TWO | {r: 2, runs_of: (1,), m: 2, J: (0, 1, 1), S: (0, 1, 1)},
    ],
    false_variant={exp(2 * eps_hat + 2 * eps): exp(eps)},
    notation={ratio: r"\lambda"},
)
