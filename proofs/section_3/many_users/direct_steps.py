"""Three small steps of the direct bound."""

from fractions import Fraction

from llrcheck.claims import Statement, grid
from llrcheck.logic import all_of, chain, equal, given, have, implies, integer, real, within
from llrcheck.logic.algebra import division, lam, m, power, quotient, scaled

from ..definitions import SHAPE, D, L, t, u
from ..instances import statement
from ..lemmas.masses import MASSES, D_exponent, L_exponent, W, level_ratio

_outermost = [*SHAPE, t >= 7, within(u, 0, 1) | within(u, t - 1, t)]
_thin = power(lam, (t - 5) / 2)
with given(*_outermost):
    _exponents = [level_ratio(k=D_exponent(u), b=(t - 5) / 2, c=L_exponent(u))]
    _peeled = (
        chain(D[u], "The ratio is r^(h−1) at the very ends, and r^(h−3) next to them")
        .equals(W(D_exponent(u)), by=MASSES)
        .at_most(_thin * W(L_exponent(u)), "the exponents differ by h − 3 or more", _exponents)
        .equals(_thin * L[u], by=have("", equal(L[u], W(L_exponent(u))), MASSES))
    )

peeled = statement(
    id="thm:llr-simulation/direct-ends",
    title="The step on the ends: at its four outermost outcomes, D is a tiny share of L",
    expected="proved",
    hypotheses=_outermost,
    conclusion=D[u] <= _thin * L[u],
    proof=_peeled,
    idea="Each mass of D and L is a power of r over Z. Compare the exponents at the four outcomes.",
    instances=grid({t: (7, 21), lam: (Fraction(1, 100), 2)}),
    false_variant={_thin: power(lam, (t - 3) / 2)},
)

y, d, k = integer("y"), integer("d"), integer("k")
_moved = [m >= 2, within(d, -k * m, k * m)]
_within_k = within(quotient(y + d, m) - quotient(y, m), -k, k)
with given(*_moved):
    _gap = quotient(y + d, m) - quotient(y, m)
    _few = have(
        "The two remainders differ by less than m",
        _within_k,
        [division(z=y), division(z=y + d), scaled(m, k + 1, _gap), scaled(m, _gap, -k - 1)],
    )

carries = Statement(
    id="thm:llr-simulation/direct-carries",
    title="The step on carries: a change of at most k·m moves a quotient by at most k",
    expected="proved",
    hypotheses=_moved,
    conclusion=_within_k,
    proof=_few,
    idea="The two quotients differ by d/m, less the difference of two remainders over m, which is below 1.",
    instances=grid({m: (2, 5), k: (0, 2)}),
    ranges={y: (-m, m), d: (-k * m, k * m)},
    false_variant={quotient(y + d, m): quotient(y + d + 1, m)},
)

here, following, lighter = real("F", "F_v"), real("G", "F_{v+1}"), real("Phi", r"\Phi_v")
sigma, rho, c, excess = real("sigma", r"\sigma"), real("rho", r"\rho"), real("c"), real("excess", "c'")
_bounded = [
    all_of(here >= 0, lighter >= 0, excess >= 0),
    following <= (1 + sigma) * here,
    here <= rho * lighter,
    (sigma - c) * rho <= excess,
]
_paid = following - here <= c * here + excess * lighter
with given(*_bounded):
    _steep = have(
        "What is steeper than c is paid by Φ",
        implies(sigma >= c, (sigma - c) * here <= excess * lighter),
        [scaled(sigma - c, here, rho * lighter), scaled(lighter, (sigma - c) * rho, excess)],
    )
    charged = have(
        "Otherwise c pays for all", _paid, [_steep, scaled(here, sigma, c), scaled(excess, 0, lighter)]
    )

charge = Statement(
    id="thm:llr-simulation/direct-charge",
    title="The step on charges: bounds on two ratios give a good pair",
    expected="proved",
    hypotheses=_bounded,
    conclusion=_paid,
    proof=charged,
    idea="c pays for a rise of up to c. The rest is (σ − c)·F, and F is at most ρ·Φ.",
    instances=grid(
        {
            here: (0, 2),
            following: (0, 4),
            lighter: (1, 3),
            sigma: (0, 1, 2),
            rho: (2,),
            c: (0, 1, 2),
            excess: (0, 2),
        }
    ),
    false_variant={excess * lighter: excess * lighter / 2},
)
