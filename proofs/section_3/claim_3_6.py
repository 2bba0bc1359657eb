"""Claim 3.6, the false step in its proof (Appendix A.1), and the repair."""

from llrcheck.claims import Erratum
from llrcheck.logic import all_of, equal, implies, integer, lemma, minimum, within
from llrcheck.logic.algebra import division_difference, division_range, equal_products, lam, m, scaled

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
    X,
    a,
    delta,
    p,
    s,
    t,
    u,
    v,
    x1,
    x2,
)
from .instances import ANY_T, least_for_alpha, statement
from .lemmas.convolutions import ONE_TERM
from .lemmas.masses import D_mass, L_mass, end_ratio, least_mass, symmetry, thin_tail
from .lemmas.outcomes import delta_form

delta_bounds = lemma(
    "Unless a is m − 1, m²δ is at least each of its two entries of L*L",
    SETTING,
    all_of(delta >= 0, LL[v] <= m * m * delta, implies(a <= m - 2, LL[v - 1] <= m * m * delta)),
    [
        delta_form,
        division_range,
        ONE_TERM[LL](w=v),
        ONE_TERM[LL](w=v - 1),
        scaled(a, 0, LL[v]),
        *(scaled(m - k - a, 0, LL[v - 1]) for k in (1, 2)),
        lemma("", [m >= 2, m * m * X >= 0], X >= 0)(X=delta),
    ],
)

_nearer = minimum(s, 2 * t + 1 - s)
_carried = [*SETTING, *PAIRS, CARRIED, ON_RESIDUE]
_repaired = L[_nearer] * L[0] <= m**2 * delta
_one_term = lemma(
    "Split s as s + 0 in the lower half, and s − 1 as t + (s − 1 − t) in the upper",
    _carried,
    _repaired,
    [
        lemma(
            "",
            _carried,
            equal(s, v) & (a <= m - 2),
            [division_difference(j=x1 + x2), division_range, division_range(z=x1 + x2)],
        ),
        delta_bounds,
        ONE_TERM[LL](w=v, j=v),
        ONE_TERM[LL](w=v - 1, j=v - 1 - t),
        symmetry(u=v - 1 - t),
        end_ratio,
        equal_products(L[_nearer], L[0], L[v], L[0]),
        equal_products(L[_nearer], L[0], L[v - 1 - t], L[t]),
    ],
)

_share = lam * p**2
_factor = m**2 / _share
_tail = [*PAPER, *MIXTURE, LONG_FOR_ALPHA, u < 1 / lam]
_outweighed = m**2 * D[u] <= _share * L[u]
_ratio = lemma(
    "The threshold of Corollary 3.7 makes that factor m²/(λp²)",
    _tail,
    _outweighed,
    [
        lemma("", [m >= 2, lam > 0, p > 0], all_of(_share > 0, _factor > 0, equal(_share * _factor, m**2))),
        lemma("", [lam > 0, u < 1 / lam], lam * u <= 1),
        thin_tail(X=_factor),
        scaled(_share, _factor * D[u], L[u]),
        equal_products(_share * _factor, D[u], m**2, D[u]),
    ],
)

_given = [
    *PAPER,
    *MIXTURE,
    LONG_FOR_ALPHA,
    *PAIRS,
    CARRIED,
    ON_RESIDUE,
    ~within(s, 1 / lam, 2 * t + 1 - 1 / lam),
]
_claim = D[_nearer] * D[0] <= _share * delta
_chain = lemma(
    "",
    [*_tail, L[u] * L[0] <= m**2 * X],
    D[u] * D[0] <= _share * X,
    [
        _ratio,
        least_mass(u=0),
        D_mass,
        L_mass(u=0),
        lemma("", [lam > 0, p > 0], _share > 0),
        scaled(D[u], D[0], L[0]),
        scaled(L[0], m**2 * D[u], _share * L[u]),
        scaled(_share, L[u] * L[0], m**2 * X),
        lemma("", [m >= 2, m**2 * X <= m**2 * p], p >= X)(X=D[u] * L[0], p=_share * X),
    ],
)
extra_at_the_ends = lemma(
    "Multiply the two bounds, as D[0] ≤ L[0]", _given, _claim, [_one_term, _chain(u=_nearer, X=delta)]
)

claim = statement(
    id="clm:extra-alpha-term-2",
    number="Claim 3.6",
    title="Near the ends, the extra term is at most λp² of δ",
    expected="proved",
    hypotheses=_given,
    conclusion=_claim,
    proof=extra_at_the_ends,
    instances=least_for_alpha,
    false_variant={_share * delta: _share * delta / 10**4},
    note=(
        "The paper writes v for s. One step of the paper's proof is false; this proof uses the repaired step."
    ),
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

repaired = statement(
    id="clm:extra-alpha-term-2/repaired",
    title="One term of δ, in both halves",
    expected="proved",
    hypotheses=_carried,
    conclusion=_repaired,
    proof=_one_term,
    instances=ANY_T,
    false_variant={m**2: m},
)

ratio = statement(
    id="clm:extra-alpha-term-2/ratio",
    title="Near an end, L outweighs D by m²/(λp²)",
    expected="proved",
    hypotheses=_tail,
    conclusion=_outweighed,
    proof=_ratio,
    instances=least_for_alpha,
    false_variant={1 / lam: 3 / lam},
)
