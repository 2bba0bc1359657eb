"""Theorem 4.1, and the step that gives its privacy. The other steps are in the files beside it."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import llrcheck as lc
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most
from llrcheck.logic import Sort, exp, integer, lemma, sequence, variable, within
from llrcheck.logic.algebra import scaled
from llrcheck.logic.sums import at_least, compare, i, total, total_empty
from llrcheck.protocols import analyze_sum

from ..section_2.definitions import DLap, N, eps, fractions, laplace, rho, v
from ..section_2.theorem_2_3 import privacy as laplace_privacy
from ..section_2.theorem_2_3 import z
from .definitions import errors, g, ratio

_STEPS = "privacy", "noise-tail", "repaired", "hoeffding", "radius", "order"
_LEVELS, _FAILURES = fractions("1/100 1/2 99/100"), fractions("1e-9 1/20 33/100")


def _privacy(share: Fraction = Fraction(1, 2)) -> Iterator[Finding]:
    crowds = [*product((1, 2, 3, 10), _LEVELS[1:], _FAILURES[:2]), (2, _LEVELS[0], _FAILURES[2])]
    for n, level, q in [*crowds, (1000, _LEVELS[1], _FAILURES[1]), (10**6 + 1, _LEVELS[1], _FAILURES[0])]:
        for honest, printed in product(sorted({math.ceil(n * share), n}), (True, False)):
            # With exactly half, only the wrap mod m keeps the distance below ε, and by very little.
            digits = 60 + n // 2 if 2 * honest == n else 30
            result = analyze_sum(n, eps=level, q=q, honest=honest, as_printed=printed, digits=digits)
            yield at_most(result.llr, level, n=n, honest=honest, eps=level, q=q, m=result.m).named("LLR", "ε")


def _privacy_by_tables(share: Fraction = Fraction(1, 2)) -> Iterator[Finding]:
    for n, level, q in zip((2, 3, 4), fractions("9/10 9/10 3/5"), fractions("2/5 1/4 1/3"), strict=True):
        chosen = errors(n, level, q, as_printed=True)
        for honest in range(math.ceil(n * share), n + 1):
            side = lc.polya(Fraction(2 * honest, n), level / chosen.g)
            noise = side.convolve(side.negate()).mod(chosen.m)
            for shift in range(1, chosen.g + 1):
                distance = lc.compare(noise, noise.shift(shift).mod(chosen.m)).llr
                finding = at_most(distance, level, n=n, honest=honest, eps=level, q=q, shift=shift)
                yield finding.named("LLR", "ε")


def _accuracy(constant: Fraction = Fraction(3)) -> Iterator[Finding]:
    crowds = [*product((1, 3), _LEVELS[1:], _FAILURES), *product((2, 50, 10**9), _LEVELS, _FAILURES)]
    for (n, level, q), printed in product(crowds, (True, False)):
        # The two ends wrap most often, and half a step gives rounding its largest variance.
        half_step = [Fraction(1, 2 * errors(n, level, q).g)] if n < 100 else []
        for x in 0, 1, *half_step:
            result = errors(n, level, q, value=x, as_printed=printed)
            finding = at_most(result.exceeds_bound, constant * q, n=n, eps=level, q=q, m=result.m, x=x)
            yield finding.named("the chance of a larger error", "3q")


theorem = Statement(
    id="thm:bounded-sum",
    number="Theorem 4.1",
    title="Bounded sums with pure privacy and error O(log(1/q)/ε)",
    expected="certified",
    words=(
        "Let ε and q lie in (0, 1). With noise of ratio ρ = exp(−ε/g), which Section 4 calls λ, and an "
        "(ε̂, q̂)-relaxed aggregator, Algorithms 1 and 2 are (2ε̂ + ε)-robustly private. With g = ⌈ε√n⌉, "
        "τ = ⌈(g/ε)·ln(2/q)⌉ and m = ng + 4τ, the estimate z of a sum of values in [0, 1] obeys:"
    ),
    display=[
        r"\Pr\left[ \left| z - \sum_i x_i \right| \gt \frac{2\tau}{g} + \frac{1}{\varepsilon} "
        r"\sqrt{\ln \frac{2}{q}} \right] \le \hat{q} + 3q"
    ],
    computations=[
        Computation(
            "The library encloses the worst-case LLR over all neighbouring inputs, with ⌈n/2⌉ and with n "
            "honest users, for the printed and the repaired m. It is held against ε.",
            _privacy,
            false_variant={"share": Fraction(1, 4)},
        ),
        Computation(
            "That search takes a shortcut, so for 2 to 4 users the noise is also tabulated mod m. Its LLR "
            "distance to each shift by at most g is held against ε.",
            _privacy_by_tables,
            false_variant={"share": Fraction(1, 4)},
        ),
        Computation(
            "The exact chance that the error exceeds the bound is held against 3q, for the printed and the "
            "repaired m, when all users hold the same x. That is 0, 1 or, for n up to 50, half a "
            "rounding step.",
            _accuracy,
            false_variant={"constant": Fraction(1, 100)},
        ),
    ],
    rests_on=[
        "thm:lap-mech",
        "fact:polya-dlap",
        *(f"thm:bounded-sum/{step}" for step in _STEPS),
    ],
    note=(
        "The theorem says O(log(1/q)/ε). What is checked is the explicit bound of its proof, shown above. "
        "The instances use an ideal aggregator, so ε̂ = q̂ = 0. That a relaxed one adds 2ε̂ by the triangle "
        "inequality, and q̂ by a union bound, is not checked here. The decoding and the Chernoff step of the "
        "proof are false as printed, and both are repaired."
    ),
    errata=[
        Erratum(
            "typo",
            "In the proof, the aggregator is correct “except with probability q”, which should be q̂. Cases 1 "
            "and 2, and the proof of Claim 4.2, add the second Pólya sample where they should subtract it. "
            "As g is rounded up, 1/(4g²) = 1/(4ε²n) should have ≤. The overview's φ ∈ [g] should allow 0. "
            "The sums up to n/2 assume that n is even; for odd n the total noise is the same, since Pólya "
            "shapes add.",
        )
    ],
)

# Privacy, for all parameters.

W, offset = variable("W", Sort.REALS), variable("c", Sort.INTS)
phi, phi_other = integer("phi", r"\phi"), integer("phi_other", r"\phi'")
_spread = sequence(
    "spread noise",
    r"\mathrm{Spread}_{#v}",
    [rho, W, offset, v],
    i,
    W[i] * DLap[v - offset[i]],
)
_one, _other = (_spread(ratio, W, offset, z - value) for value in (phi, phi_other))
_given = [eps > 0, g >= 1, within(phi, 0, g), within(phi_other, 0, g), N >= 0, at_least(W, 0, N)]
_claim = total(_one, N) <= exp(eps) * total(_other, N)
_masses = [laplace(ratio)[z - value - offset[i]] for value in (phi, phi_other)]
_termwise = compare(
    _given,
    _one,
    _other,
    0,
    N,
    [
        _spread.unfolded,
        laplace_privacy(Delta=g, f=phi, f_other=phi_other, z=z - offset[i]),
        at_least.entry(F=W, c=0, n=N),
        scaled(W[i], _masses[0], exp(eps) * _masses[1]),
    ],
    factor=exp(eps),
)

privacy = Statement(
    id="thm:bounded-sum/privacy",
    title="One discrete Laplace draw hides a rounded input, whatever else is added",
    expected="proved",
    words=(
        "One user's rounded input is φ or φ′, and half of the users add one draw of DLap(ρ). The other "
        "inputs, the surplus noise, the corrupt messages and the turns mod m add an offset c[ℓ], with the "
        "weight W[ℓ]. Each side below is the mass that N such offsets put on the outcome z: the sum of "
        "W[ℓ]·DLap(ρ)[z − φ − c[ℓ]], with ρ = exp(−ε/g)."
    ),
    hypotheses=_given,
    conclusion=_claim,
    proof=lemma(
        "Add the bound of Theorem 2.3 over the offsets",
        _given,
        _claim,
        [_termwise, total_empty(F=_one, n=0), total_empty(F=_other, n=0)],
    ),
    instances=[
        {eps: level, g: steps, phi: 0, phi_other: steps, N: 3, W: (2, 0, 1), offset: (0, 5, -2)}
        for level, steps in product(_LEVELS, (1, 3))
    ],
    ranges={z: (-3, g + 1)},
    false_variant={exp(eps): exp(eps / 2)},
)
