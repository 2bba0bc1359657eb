"""Claim 3.6, the false step in its proof (Appendix A.1), and the repair."""

from llrcheck.claims import Erratum
from llrcheck.logic import chain, equal, exp, given, have, if_else, integer, minimum, within
from llrcheck.logic.algebra import division_range, lam, m

from .definitions import (
    CARRIED,
    LL,
    LONG_FOR_ALPHA,
    MIXTURE,
    ODD_T,
    ON_RESIDUE,
    PAIRS,
    PAPER,
    SETTING,
    D,
    L,
    a,
    delta,
    p,
    rho,
    s,
    t,
    u,
    v,
)
from .instances import statement
from .lemmas.convolutions import ONE_TERM
from .lemmas.masses import SIGNS, least_mass, symmetry, thin_tail, threshold
from .lemmas.outcomes import delta_bounds, steps_from_sum
from .small_cases import SHORT, long_for_alpha
from .wording import BLANKET, BLOCKS, DELTA, INPUTS, NOISE, RHO, STEPS_OF_M, proved, words

NEARER = minimum(s, 2 * t + 1 - s)
_LONG, _share = [*PAPER, *MIXTURE, LONG_FOR_ALPHA], lam * p**2

with given(*SETTING, *PAIRS, CARRIED, ON_RESIDUE):
    _no_carry = have(
        "The smaller sum is at most m − 2, so it is a, and s is v",
        equal(s, v) & (a <= m - 2),
        [steps_from_sum, division_range],
    )
    _one_term = (
        chain(L[NEARER] * L[0], "δ is at least one of its terms")
        .equals(
            if_else(s <= t, L[0] * L[s], L[t] * L[s - 1 - t]),
            "L is symmetric",
            [symmetry(u=0), symmetry(u=s - 1 - t)],
        )
        .at_most(
            if_else(s <= t, LL[s], LL[s - 1]),
            "split s as 0 and the rest, or s − 1 as t and the rest",
            [ONE_TERM[LL](w=s, j=0), ONE_TERM[LL](w=s - 1, j=t)],
        )
        .at_most(m**2 * delta, "m²δ is at least either entry", [_no_carry, delta_bounds])
    )

with given(*_LONG, u < 1 / lam, using=SIGNS):
    _outweighed = (
        chain(m**2 * D[u], "Near an end, L outweighs D by m²/(λp²)")
        .at_most(m**2 * exp(2) * rho * L[u], "u is below 1/λ", thin_tail)
        .at_most(_share * L[u], "the threshold on t", threshold(X=m**2, Y=_share))
    )

with given(*_LONG, *PAIRS, CARRIED, ON_RESIDUE, ~within(s, 1 / lam, 2 * t + 1 - 1 / lam), using=SIGNS):
    _scaled = (
        chain(m**2 * D[NEARER] * D[0], "Put L in the place of D in the extra term")
        .at_most(m**2 * D[NEARER] * L[0], "D[0] is the least mass", least_mass(u=0))
        .at_most(_share * L[NEARER] * L[0], "L outweighs D near an end", _outweighed(u=NEARER))
        .at_most(_share * m**2 * delta, "that is one term of m²δ", _one_term)
    )
    extra_at_the_ends = have("Divide by m²", D[NEARER] * D[0] <= _share * delta, _scaled)

_WORDS = words(INPUTS, NOISE, BLANKET, DELTA, STEPS_OF_M, BLOCKS)
claim = proved(
    extra_at_the_ends,
    id="clm:extra-alpha-term-2",
    number="Claim 3.6",
    title="Near the ends, the extra term is at most λp² of δ",
    instances=long_for_alpha,
    false_variant={_share * delta: _share * delta / 10**4},
    idea=(
        "Near an end D is tiny and L is large: the threshold on t makes their ratio at most λp²/m². "
        "With L in the place of D, the extra term is one term of L*L, and so at most m²δ."
    ),
    words=words(_WORDS, RHO),
    note="One step of the paper's proof is false; this proof uses the repaired step.",
)

_v = integer("v")
_smaller = minimum(_v, 2 * t + 1 - _v)
split = statement(
    id="clm:extra-alpha-term-2/split",
    title="Both parts of the paper's split of v are at most t",
    expected="refuted",
    hypotheses=[*ODD_T, within(_v, 0, 2 * t)],
    conclusion=(_smaller <= t) & (_v - _smaller <= t),
    instances=[{t: 27, _v: 54}],
    errata=[
        Erratum(
            "false step",
            "Appendix A.1 bounds δ by one term, splitting v into min(v, 2t + 1 − v) and the rest, and says "
            "that both parts are at most t. At v = 2t the rest is 2t − 1, where L is zero. In the upper "
            "half, make t one of the parts. The claim stands.",
            "clm:extra-alpha-term-2/repaired",
        )
    ],
)

repaired = proved(
    _one_term,
    id="clm:extra-alpha-term-2/repaired",
    title="One term of δ, in both halves",
    instances=SHORT,
    false_variant={m**2: m},
    repair="In the upper half, the split has t as one of its parts.",
    idea=(
        "Let one draw be at an end of L: 0 in the lower half, and t in the upper. L has the same mass at "
        "both."
    ),
    words=_WORDS,
)

ratio = proved(
    _outweighed,
    id="clm:extra-alpha-term-2/ratio",
    title="Near an end, L outweighs D by m²/(λp²)",
    instances=long_for_alpha,
    false_variant={1 / lam: 3 / lam},
    idea=(
        "D/L is ρ at the end, and grows by at most exp(2λ) with each step inward, so by at most exp(2) in "
        "1/λ steps. The threshold on t leaves room for that factor."
    ),
    words=words(NOISE, BLANKET, RHO),
)
