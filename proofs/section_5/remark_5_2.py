"""Remark 5.2, what repetition does to privacy, and the repair."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import ceil, comb

import llrcheck as lc
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most, grid
from llrcheck.logic import as_term, exp, integer, lemma, real
from llrcheck.logic.algebra import exp_monotone, exp_product, exp_tangent, exp_zero, scaled

from ..appendix_b.definitions import divided
from ..appendix_b.instances import fractions
from .privacy import two_counts

THIRD = Fraction(1, 3)


def share_above(share: Fraction, runs: int, chance: Fraction) -> Fraction:
    """The chance that more than this share of independent runs say "not uniform"."""
    yes, whole = chance.as_integer_ratio()
    few = sum(comb(runs, k) * yes**k * (whole - yes) ** (runs - k) for k in range(int(share * runs) + 1))
    return 1 - Fraction(few, whole**runs)


def _votes(constant: Fraction = Fraction(3)) -> Iterator[Finding]:
    starts = fractions("0 1/100 1/4 9/20 1/2 4/5")
    pairs = [(low, low + gap) for low, gap in product(starts, fractions("1/10 1/5 1/2 1")) if low + gap <= 1]
    for low, high in [(Fraction(2, 27), Fraction(71, 162)), *pairs]:
        runs, middle = ceil(constant / (high - low) ** 2), (low + high) / 2
        at = {"t": low, "gap": high - low, "r": runs}
        yield at_most(share_above(middle, runs, low), THIRD, **at).named("the chance of a false alarm", "1/3")
        yield at_most(1 - THIRD, share_above(middle, runs, high), **at).named("2/3", "the power")


remark = Statement(
    id="rem:ut",
    number="Remark 5.2",
    title="Repetition turns any constant gap into 1/3 and 2/3",
    expected="certified",
    words=(
        "A tester says “not uniform” with chance at most t for uniform data, and at least t′ = t + gap for "
        "far data. Run it r times on new samples, and say “not uniform” if more than a share (t + t′)/2 of "
        "the runs do. Then each error is at most 1/3. The paper takes r = O(1/gap²); it is checked with the "
        "constant 3."
    ),
    computations=[
        Computation(
            "Both binomial tails are summed exactly, with r = ⌈3/gap²⌉. The chances t and t′ are the worst "
            "cases.",
            _votes,
            {"constant": Fraction(1, 100)},
        )
    ],
    note=(
        "The remark is about accuracy alone. To keep robust privacy, every user must add noise to every run."
    ),
)

_r, _gap, _EIGHTH = integer("r", samples=(3,)), real("gap"), Fraction(1, 8)
_given, _exponent = [_gap > 0, _r >= 3 / _gap**2], -(2 * _r * (_gap / 2) ** 2)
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
    title="With 3/gap² runs, the Chernoff–Hoeffding bound is at most 1/3",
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
            lemma("", [_gap > 0], _gap**2 > 0),
            divided(3, _gap**2),
            scaled(_gap**2, 3 / _gap**2, _r),
        ],
    ),
    instances=grid({_gap: fractions("1 59/162 8/9540"), _r: (3, 23, 4266169)}),
    false_variant={as_term(THIRD): Fraction(1, 5)},
)


def _own_users() -> Iterator[Finding]:
    eps, modulus = Fraction(1, 2), 67  # n + 4τ, for n = 3 and τ = 16
    draw = lc.polya(Fraction(2, 3), eps)
    noise = draw.convolve(draw.negate())
    count = lc.compare(noise.mod(modulus), noise.shift(1).mod(modulus), digits=12)
    finding = at_most(lc.compose([count, count]).llr, 2 * eps, d=2, eps=eps, n=6, dropouts=2, m=modulus)
    yield finding.named("LLR", "2ε")


privacy = Statement(
    id="rem:ut/privacy",
    title="Repetition on separate users keeps robust privacy",
    expected="refuted",
    words=(
        "If each run has its own users, and at least half of all the users are honest, the LLR distance over "
        "an ideal aggregator is still at most 2ε."
    ),
    computations=[
        Computation("The distributions of the two counts mod m are compared at every outcome.", _own_users)
    ],
    note=(
        "Take two runs of three users, and let two users of one run drop out. The third adds the difference "
        "of two Pólya(2/3, λ) draws. Each Pólya mass is less than λ times the one before, so the noise is "
        "more than 1/λ times as likely to be 0 as 1, and each of two counts loses more than ε."
    ),
    errata=[
        Erratum(
            "false step",
            "The proofs of Theorems 5.4 and 5.6 repeat the tester by Remark 5.2, with new users for each "
            "run, and argue privacy for one run alone. But a minority of all the users can be a majority of "
            "one run, which is then short of noise. Privacy is kept if every user adds a share of noise to "
            "every run, and their datum to only one. The remark's claim about accuracy stands.",
            "rem:ut/repaired",
        )
    ],
)


def _shared_noise(more_dropouts: int = 0) -> Iterator[Finding]:
    for (runs, size), eps in product([(2, 3), (3, 1), (5, 2)], fractions("1/2 99/100")):
        users = runs * size
        for dropouts in range(users // 2 + more_dropouts + 1):
            loss = two_counts(users, users - dropouts, 2 * runs, eps)
            yield at_most(loss, 2 * eps, r=runs, n=users, dropouts=dropouts, eps=eps).named("LLR", "2ε")


repaired = Statement(
    id="rem:ut/repaired",
    title="Repetition keeps robust privacy if every user adds noise to every run",
    expected="certified",
    words=(
        "Each of n users adds Pólya(2/n, λ) noise to every count of all r runs, and their datum to one run. "
        "With at most n/2 dropouts, wherever they fall, the LLR distance over an ideal aggregator is at "
        "most 2ε."
    ),
    computations=[
        Computation(
            "The exact loss of the two counts that a user changes is found for d = 2 and each number of "
            "dropouts.",
            _shared_noise,
            {"more_dropouts": 1},
        )
    ],
)
