"""Claim 3.8, the false step in its proof (Appendix A.2), and the repair."""

from fractions import Fraction

from llrcheck.claims import Erratum, grid
from llrcheck.logic import all_of, chain, equal, given, have, if_else, minimum
from llrcheck.logic.algebra import exp_monotone, exp_tangent, lam, m, power_positive, quotient, z

from .definitions import (
    DL,
    LL,
    LONG_FOR_BETA,
    MIXTURE,
    NOTATION,
    PAPER,
    SETTING,
    D,
    L,
    a,
    beta,
    delta,
    e_4lam,
    e_lam,
    inputs,
    p,
    rho,
    t,
    v,
    x,
    y,
)
from .instances import statement
from .lemmas.convolutions import FALLING, ONE_TERM, RISING
from .lemmas.masses import SIGNS, end_ratio, threshold
from .lemmas.outcomes import (
    STEPS,
    beta_by_steps,
    beta_form,
    beta_nonnegative,
    delta_bounds,
    delta_nonnegative,
    steps_from_input,
)
from .small_cases import SHORT, long_for_beta
from .wording import BETA, BLANKET, BLOCKS, DELTA, INDICES, NOISE, RHO, proved, words

_LONG = [*PAPER, *MIXTURE, LONG_FOR_BETA]
_positive = power_positive(a=(t - 1) / 2)

with given(*SETTING, a <= m - 2, using=SIGNS):
    _covered = have(
        "m²δ is at least both entries of L*L",
        delta_bounds.claim,
        delta_bounds,
        "count the pairs of remainders that add up to a, or to a + m. That gives m²δ = (a + 1)·(L*L)[v] + "
        "(m − 1 − a)·(L*L)[v − 1], and both weights are at least 1",
    )
    _up = (
        chain(D[0] * L[v], "δ absorbs the extra term of the step up")
        .equals(rho * L[0] * L[v], "D[0] is ρ times L[0]", end_ratio)
        .at_most(rho * LL[v], "that is one term of (L*L)[v]", [ONE_TERM[LL](j=0), _positive])
        .at_most(rho * m**2 * delta, "m²δ is at least that entry", [_covered, _positive])
    )
    _down = (
        chain(D[t] * L[v - 1 - t], "δ absorbs the extra term of the step down")
        .equals(rho * L[t] * L[v - 1 - t], "D[t] is ρ times L[t]", end_ratio)
        .at_most(rho * LL[v - 1], "that is one term of (L*L)[v − 1]", [ONE_TERM[LL](j=t), _positive])
        .at_most(rho * m**2 * delta, "m²δ is at least that entry", [_covered, _positive])
    )

with given(*SETTING, *inputs(x, y)):
    _entries = have(
        "mβ and mβ′ are equal, or neighbouring entries of D*L",
        all_of(
            *(
                if_else(own <= a, equal(m * beta(own), DL[v]), equal(m * beta(own), DL[v - 1]))
                for own in (x, y)
            )
        ),
        beta_form,
        "taking an input from z leaves it in block v, unless the input is above a",
    )
    _room = rho * m**2 * delta
    with given(a <= m - 2):
        _either_way = have(
            "So the two entries are within exp(λ) of each other, apart from ρm²δ",
            (DL[v] <= e_lam * DL[v - 1] + _room) & (DL[v - 1] <= e_lam * DL[v] + _room),
            [RISING[L](w=v), FALLING[L](w=v), _up, _down],
        )
    _scaled = have(
        "The same holds for mβ and mβ′",
        m * beta(x) <= e_lam * (m * beta(y)) + _room,
        [_entries(x=x, y=y), _either_way, beta_nonnegative, delta_nonnegative, _positive, exp_tangent(a=lam)],
        "it is plain if they are equal. If not, one input is above a, so a is at most m − 2",
    )
    sharp_beta = have("Divide the bound on mβ by m", beta(x) <= e_lam * beta(y) + rho * m * delta, _scaled)

with given(*_LONG):
    _small = have(
        "The threshold on t makes ρm at most λp",
        rho * m <= lam * p,
        [threshold(X=m, Y=lam * p), exp_tangent(a=2), _positive],
        "ρ is exp(−λ(t − 1)/2), and the threshold makes that exponent at most −ln(m/(λp))",
    )
    with given(*inputs(x, y)):
        bounding_beta = (
            chain(beta(x), "Divide by m, and weaken both terms")
            .at_most(e_lam * beta(y) + rho * m * delta, "divide the bound on mβ by m", _scaled)
            .at_most(
                e_4lam * beta(y) + rho * m * delta,
                "λ is at most 4λ",
                [exp_monotone(a=lam, b=4 * lam), beta_nonnegative],
            )
            .at_most(e_4lam * beta(y) + lam * p * delta, "ρm is at most λp", [_small, delta_nonnegative])
        )

_WORDS = words(NOISE, BLANKET, BETA, "β′ is that for the input x′.", DELTA, BLOCKS, RHO, INDICES)
_NOTATION = NOTATION | {beta(x): r"\beta_z", beta(y): r"\beta'_z"}
claim = proved(
    bounding_beta,
    id="clm:bounding-beta",
    number="Claim 3.8",
    title="β and β′ are within exp(4λ), apart from λp of δ",
    instances=long_for_beta,
    false_variant={lam * p * delta: 0},
    idea=(
        "One user sends an input plus noise from D, and the other a draw from the blanket B. The total z "
        "has the chance β, or β′ for another input. B is flat on each block of m outcomes, so mβ and mβ′ "
        "are equal or neighbouring entries of D*L. As in Claim 3.4, the terms of neighbouring entries pair "
        "off within exp(λ), apart from one whose draw from D is at an end. At its ends D is only ρ times L, "
        "so that extra term is ρ times a term of L*L, and hence at most ρm²δ. Dividing by m gives β ≤ "
        "exp(λ)·β′ + ρmδ. The threshold on t makes ρm at most λp."
    ),
    words=_WORDS,
    notation=_NOTATION,
    note=(
        "The claim is true, but the paper's proof says that two sums of equal length pair off with no term "
        "left over, which is false in the upper tail. This proof treats both tails alike."
    ),
)

expansion = proved(
    beta_by_steps,
    id="clm:bounding-beta/expansion",
    title="β is D*L, spread evenly over all residues",
    instances=SHORT,
    false_variant={STEPS: v},
    idea=(
        "After a first draw x + u·m, the second must lie u blocks below z − x. B gives each outcome there "
        "1/m of a mass of L."
    ),
    words=words(NOISE, BLANKET, BETA),
)

_other_steps = quotient(z - y, m)
with given(m >= 2, *inputs(x, y)):
    _close = have("Each quotient is v or v − 1", abs(STEPS - _other_steps) <= 1, steps_from_input)

quotients = proved(
    _close,
    id="clm:bounding-beta/quotients",
    title="The two sums differ in length by at most 1",
    instances=grid({m: (2, 3, 5)}),
    ranges={x: (0, m - 1), y: (0, m - 1), z: (-m, 3 * m)},
    false_variant={_close.claim: equal(STEPS, _other_steps)},
    idea="An input is below m. Taking it from z leaves z in its own block of m, or in the one below.",
    words=BLOCKS,
)

pairing = statement(
    id="clm:bounding-beta/pairing",
    title="Sums of equal length pair off within exp(λ)",
    expected="refuted",
    hypotheses=[*bounding_beta.hypotheses, equal(minimum(t, STEPS), minimum(t, _other_steps))],
    conclusion=beta(x) <= e_lam * beta(y),
    instances=[{m: 2, t: 27, lam: Fraction(1, 2), p: Fraction(1, 10), x: 1, y: 0, z: 110}],
    words=words(NOISE, BLANKET),
    errata=[
        Erratum(
            "false step",
            "Appendix A.2 pairs off the terms of the two sums, leaving one over only when u ≠ u′. In the "
            "upper tail u = u′ = t, yet B runs out one term sooner in one sum than in the other. Mirror the "
            "lower tail instead. The claim stands.",
            "clm:bounding-beta/repaired",
        )
    ],
)

repaired = proved(
    sharp_beta,
    id="clm:bounding-beta/repaired",
    title="The terms pair off but for one, in both tails",
    instances=SHORT,
    false_variant={rho * m: rho},
    repair="The upper tail has an extra term too, which mirrors that of the lower. δ absorbs either.",
    idea=(
        "mβ and mβ′ are equal or neighbouring entries of D*L, whose terms pair off within exp(λ) but for "
        "one. That one is ρ times a term of L*L, so it is at most ρm²δ."
    ),
    words=_WORDS,
    notation=_NOTATION,
)
