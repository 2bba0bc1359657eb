"""A few points of F and Φ bound the steps of F everywhere."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    Lemma,
    Sort,
    Term,
    all_of,
    by_induction,
    chain,
    for_all,
    given,
    have,
    integer,
    minimum,
    real,
    recursive,
    substitute,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    j,
    lam,
    power_positive,
    scaled,
)
from llrcheck.logic.sums import F, i

from ..definitions import e_lam, t, u
from .direct_steps import charged
from .monotone import rise_falls, weight_rises
from .order import (
    a,
    as_it_stands,
)
from .repeated import (
    n,
)
from .shapes import END_CHARGE
from .sums import (
    MIXED,
    PHI,
    PHI_1,
    SIZES,
    SUM,
    J,
    k,
    mirrored_sums,
    phi_signs,
    phi_under,
    steepest_rise,
    sum_signs,
    v,
)

M, c, excess, x = integer("M"), real("c"), real("excess", "c'"), real("x")
V = variable("V", Sort.INTS, samples=((2,),))
sigma = variable("sigma", Sort.REALS, samples=((2,),))
rho = variable("rho", Sort.REALS)

_least = recursive(
    "least",
    r"\min_{0 \le \ell \le #n} #F[#a + \ell]",
    [F, a, n],
    Sort.REAL,
    F[a],
    lambda before: minimum(before, F[a + n]),
)
with given(n >= 0, for_all(i, a, a + n, x <= F[i])):
    _below_least = by_induction("", n, x <= _least.at(), base=_least, step=_least)

PSI = _least(MIXED, v - J, 2 * J + 1)
PSI_1, _mirror = substitute(PSI, {J: 1}), k * t - 1 - v
with given(*SIZES):
    with given(within(i, v - J, v + J + 1)):
        _both_under = have(
            "",
            (PHI[v] <= MIXED[i]) & (PHI[_mirror] <= MIXED[i]),
            [phi_under(v=v, d=i - v), phi_under(v=_mirror, d=v + 1 - i), mirrored_sums(v=i)],
        )
    _window = {"F": MIXED, "a": v - J, "n": 2 * J + 1}
    _under_psi = have(
        "So Ψ[v] is at least Φ, both at v and at its mirror image",
        (PHI[v] <= PSI) & (PHI[_mirror] <= PSI),
        [
            *(
                have("", for_all(i, v - J, v + J + 1, PHI[at] <= MIXED[i]), _both_under)
                for at in (v, _mirror)
            ),
            *(_below_least(**_window, x=PHI[at]) for at in (v, _mirror)),
        ],
    )


def at_point(at: Term, rise: Term, weight: Term) -> Term:
    return all_of(SUM[at] > 0, PHI[at] > 0, SUM[at + 1] <= (1 + rise) * SUM[at], SUM[at] <= weight * PHI[at])


_rest = SUM[v + 1] - END_CHARGE * PHI_1[v]
_paid = _rest - SUM[v] <= c * SUM[v] + excess * PHI[v]


def _rises_by(rise: Term) -> Term:
    return _rest <= (1 + rise) * SUM[v]


_rise, _weight = real("rise", r"\sigma"), real("weight", r"\rho")
with given(*SIZES):
    _signs = as_it_stands(
        have(
            "",
            all_of(SUM[v] >= 0, PHI[v] >= 0, END_CHARGE * PHI_1[v] >= 0),
            [sum_signs, phi_signs(v=v), phi_signs(J=1, v=v), power_positive],
        )
    )
    with given(at_point(u, _rise, _weight)):
        _inside = have("", u >= 0, sum_signs(v=u))
        with given(v >= u):
            _scaled = (
                chain(SUM[u] * SUM[v + 1])
                .at_most(SUM[v] * SUM[u + 1], by=[_inside, rise_falls(a=u, b=v)])
                .at_most(SUM[u] * ((1 + _rise) * SUM[v]), by=_signs)
            )
            _after = have("After a point, F rises by no more than there", _rises_by(_rise), [_signs, _scaled])
        with given(v <= u):
            with given(v >= 0):
                _weighed = (
                    chain(PHI[u] * SUM[v])
                    .at_most(SUM[u] * PHI[v], by=weight_rises(a=v, b=u))
                    .at_most(PHI[u] * (_weight * PHI[v]), by=_signs)
                )
            _before = have(
                "Before a point, F/Φ is no more than there",
                SUM[v] <= _weight * PHI[v],
                [_weighed, sum_signs(v=v), phi_signs(v=v)],
            )

_POINTS = [
    *SIZES,
    M >= -1,
    sigma[-1] >= e_lam - 1,
    for_all(i, 0, M, at_point(V[i], sigma[i], rho[i])),
    all_of(c >= 0, c >= sigma[M]),
    excess >= 0,
    for_all(i, 0, M, excess >= (sigma[i - 1] - c) * rho[i]),
]
with given(*_POINTS):
    with given(within(j, -1, M)):
        _point = {"u": V[j + 1], "rise": sigma[j + 1], "weight": rho[j + 1], "v": v}
        _point_by_point = by_induction(
            "Go through the points. The rise at v is paid for, or is at most the σ of the last point",
            j,
            _paid | _rises_by(sigma[j]),
            start=-1,
            base=[_signs, steepest_rise(v=v)],
            step=[
                _signs,
                _after(**_point),
                _before(**_point),
                charged(F=SUM[v], G=_rest, Phi=PHI[v], sigma=sigma[j], rho=rho[j + 1], c=c, excess=excess),
            ],
        )
    _rising = have(
        "c pays for the last σ",
        _paid,
        [_signs, _point_by_point(j=M, v=v), scaled(SUM[v], sigma[M], c), scaled(excess, 0, PHI[v])],
    )
    _charges = excess * PSI + END_CHARGE * PSI_1

    def _raised(at: Term) -> list[Lemma]:
        bounds = [_under_psi(v=v), _under_psi(J=1, v=v), power_positive(a=END_CHARGE.args[1])]
        return [*bounds, scaled(excess, PHI[at], PSI), scaled(END_CHARGE, PHI_1[at], PSI_1)]

    _up = have("", SUM[v + 1] - SUM[v] <= c * SUM[v] + _charges, [_rising(v=v), *_raised(v)])
    _down = have(
        "A fall at v is a rise at its mirror image",
        SUM[v] - SUM[v + 1] <= c * SUM[v + 1] + _charges,
        [_rising(v=_mirror), mirrored_sums(v=v), mirrored_sums(v=v + 1), *_raised(_mirror)],
    )
    _good = have(
        "So the pair is good",
        abs(SUM[v + 1] - SUM[v]) <= c * minimum(SUM[v], SUM[v + 1]) + _charges,
        map(as_it_stands, (_up, _down)),
    )


def _instance(
    length: int,
    users: int,
    swapped: int,
    rate: str,
    points: tuple[int, ...],
    rises: str,
    weights: str,
    charge: str,
) -> dict[Term, object]:
    """Each bound is rounded up to hundredths. The last of the rises is σ[−1], since a tuple repeats."""
    sigmas, rhos = (tuple(map(Fraction, text.split())) for text in (rises, weights))
    sizes = {t: length, k: users, J: swapped, lam: Fraction(rate), M: len(points) - 1}
    return {
        **sizes,
        V: points or (0,),
        sigma: sigmas,
        rho: rhos,
        c: sigmas[len(points) - 1],
        excess: Fraction(charge),
    }


NOTATION = {SUM: "F", PHI: r"\Phi", PHI_1: r"\Phi_1"}
SUMS = (
    "D′ is D without its four outermost outcomes, and Λ is r²·L on 1..(t − 5)/2, where r = exp(−λ). F is the "
    "convolution of k copies of D′, and Φ that of k − J copies of D′ and J of Λ. "
)

pairs = Statement(
    id="thm:llr-simulation/direct-pairs",
    title="The step on good pairs: a few points of F and Φ give one",
    expected="proved",
    hypotheses=_POINTS,
    conclusion=_good.claim,
    proof=_good,
    notation=NOTATION | {PSI: r"\Psi_J[v]", PSI_1: r"\Psi_1[v]", END_CHARGE: "e_0"},
    words=(
        f"{SUMS}Ψ_J[v] is the least mass, from v − J to v + J + 1, when L takes the place of Λ. The points "
        "are V[0], …, V[M], and M = −1 means that there are none. σ and ρ bound the rise of F and the ratio "
        "F/Φ at each. The conclusion says that (c, c′) is a good pair."
    ),
    idea=(
        "D′ and Λ are log-concave and D′/Λ rises, and convolution keeps both facts. So the rise of F at v is "
        "at most that at any point before v, and F/Φ is at most that at any point after it. Whatever rise c "
        "does not cover is then a multiple of Φ, which lies under Ψ. A fall of F is a rise at the mirror "
        "image of v."
    ),
    instances=[
        _instance(7, 1, 1, "1", (), "1.72", "0", "0"),
        _instance(9, 3, 1, "1", (8, 11, 13), "2.68 0.69 0.01 1.72", "1.91 18.26 139.19", "94.65"),
        _instance(
            13, 4, 2, "1/2", (10, 14, 18, 22), "2.3 1.12 0.59 0.25 0.65", "0.15 1.16 10.82 162.13", "55.13"
        ),
    ],
    ranges={v: (-1, k * t)},
    false_variant={END_CHARGE * PSI_1: 0},
)
