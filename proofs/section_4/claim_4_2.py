"""Claim 4.2, which is false for the printed m, and its repair."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product

import llrcheck as lc
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most
from llrcheck.logic import all_of, lemma, real, within

from ..section_2.definitions import (
    RATIO,
    central,
    central_mass,
    eps,
    fractions,
    raised,
    raised_positive,
    ratio_in_range,
    rho,
)
from .accuracy import NOISE, parameters, positive_parameters, small_tail
from .definitions import NOTATION, errors, g, q, q_hat, ratio, tau

_REPAIR = "clm:binary-sum-noise/repaired"
_MIXTURE = (
    "Let g = 1, ρ = exp(−ε) and τ = ⌈ln(2/q)/ε⌉, and let every input be 0 or 1. With m = {m}, the error has "
    "the distribution on the first line, for some distribution D and some γ in (0, q̂ + 2q]. That is so "
    "exactly when every error e meets the second line."
)
_DISPLAY = [
    r"\gamma \cdot D + (1 - \gamma) \cdot (\mathrm{DLap}_\tau(\rho) * \mathrm{DLap}_\tau(\rho))",
    r"(1 - \hat{q} - 2q) \cdot (\mathrm{DLap}_\tau(\rho) * \mathrm{DLap}_\tau(\rho))[e] "
    r"\le \Pr[\text{error} = e]",
]
_METHOD = (
    "Over an ideal aggregator, so that q̂ = 0, both sides of the second line are enclosed for each error "
    "from −2τ to 2τ. The inputs sum to s."
)


def _dominates(cases: Sequence[tuple[int, Fraction, Fraction]], as_printed: bool) -> Iterator[Finding]:
    for n, level, failure in cases:
        chosen = partial(errors, n, level, failure, g=1, as_printed=as_printed)
        cut = lc.truncated_discrete_laplace(level, chosen().tau)
        ideal, share = cut.convolve(cut).enclosures(12), 1 - 2 * failure
        for ones in (0, n) if n > 5 else range(n + 1):
            result = chosen(inputs=[1] * ones + [0] * (n - ones))
            masses = result.error.table(2 * result.tau, 12)
            for e, mass in ideal.items():
                needed = lc.Enclosure(share * mass.lower, share * mass.upper)
                at = {"n": n, "eps": level, "q": failure, "tau": result.tau, "m": result.m, "s": ones, "e": e}
                yield at_most(needed, masses.get(e, 0), **at).named("the mixture's share", "Pr[error = e]")


claim = Statement(
    id="clm:binary-sum-noise",
    number="Claim 4.2",
    title="On bits, the error is nearly the sum of two truncated discrete Laplace draws",
    expected="refuted",
    words=_MIXTURE.format(m="n + 4τ"),
    display=_DISPLAY,
    computations=[
        Computation(_METHOD, partial(_dominates, [(2, Fraction(9, 10), Fraction(2, 5))], as_printed=True))
    ],
    note=(
        "The analyzer reports the residues 0 to 6 as they are, and 7 to 9 as −3 to −1. So on a zero sum the "
        "error is never −4, yet both truncated draws can be −2."
    ),
    errata=[
        Erratum(
            "false statement",
            "With m = ng + 4τ the analyzer never reports −2τ. So when all inputs are 0 the error −2τ has no "
            "mass, while the mixture gives it some whenever q̂ + 2q < 1. The claim holds with "
            "m = ng + 4τ + 1, and its proof needs no other change.",
            _REPAIR,
        )
    ],
)

_CASES = [
    *product((1, 2, 3), fractions("9/10 1/2"), fractions("2/5 1/100")),
    (10, Fraction(1, 20), Fraction(1, 10)),
    (1000, Fraction(999, 1000), Fraction(1, 10**9)),
]
repaired = Statement(
    id=_REPAIR,
    title="With m = n + 4τ + 1, the error on bits is that mixture",
    expected="certified",
    words=_MIXTURE.format(m="n + 4τ + 1"),
    display=_DISPLAY,
    computations=[
        Computation(
            _METHOD, partial(_dominates, _CASES, as_printed=False), false_variant={"as_printed": True}
        )
    ],
    rests_on=["fact:polya-dlap", "thm:bounded-sum/repaired", "clm:binary-sum-noise/weight"],
    note="The decoding and the weight γ that it rests on are proved for all parameters.",
)

_kept, _X = central(ratio, tau), real("X")
_gamma = 1 - (1 - q_hat) * _kept**2
_given, _claim = [*NOISE, within(q_hat, 0, 1)], all_of(_gamma > 0, _gamma <= q_hat + 2 * q)
_some_tail = lemma(
    "The tail is never empty",
    NOISE,
    _kept < 1,
    [
        positive_parameters,
        ratio_in_range(rate=eps / g),
        central_mass(rho=ratio, N=tau),
        raised_positive(rho=ratio, k=tau + 1),
        lemma("", [*RATIO, _X > 0], 2 * _X / (1 + rho) > 0)(rho=ratio, X=raised(ratio, tau + 1)),
    ],
)
_union = lemma(
    "",
    [q > 0, q < 1, within(q_hat, 0, 1), _X < 1, 1 - _X <= q],
    all_of(1 - (1 - q_hat) * _X**2 > 0, 1 - (1 - q_hat) * _X**2 <= q_hat + 2 * q),
)

weight = Statement(
    id="clm:binary-sum-noise/weight",
    title="The weight γ lies in (0, q̂ + 2q]",
    expected="proved",
    words="γ is the chance that the aggregator fails, or that one of the two draws exceeds τ in size.",
    hypotheses=_given,
    conclusion=_claim,
    proof=lemma("", _given, _claim, [small_tail, _some_tail, _union(X=_kept)]),
    instances=lambda: [
        {**values, q_hat: chance} for values in parameters() for chance in fractions("0 1/10")
    ],
    notation=NOTATION | {_gamma: r"\gamma"},
    false_variant={2 * q: q / 2},
)
