"""The steps of the direct bound."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from llrcheck.aggregator.direct.coefficients import Point, Sums
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.claims import Computation, Finding, Statement, at_most, grid
from llrcheck.exact.balls import ends, precision
from llrcheck.logic import all_of, given, have, implies, integer, real, within
from llrcheck.logic.algebra import division, lam, m, power, power_decreasing, quotient, scaled

from ..definitions import HALF, SHAPE, D, L, t, u
from ..instances import statement
from ..lemmas.masses import MASSES, W, level_positive, level_shift
from .literal import Masses, convolved, shapes

_outermost = [*SHAPE, t >= 7, within(u, 0, 1) | within(u, t - 1, t)]
_thin = power(lam, (t - 5) / 2)
with given(*_outermost):
    _peeled = have(
        "The ratio is r^(h−1) at the very ends, and r^(h−3) next to them",
        D[u] <= _thin * L[u],
        [
            *MASSES,
            level_shift(k=t / 2, b=(t - 1) / 2, c=HALF),
            level_shift(k=t / 2 - 1, b=(t - 5) / 2, c=3 * HALF),
            power_decreasing(a=(t - 5) / 2, b=(t - 1) / 2),
            level_positive(k=HALF),
            scaled(W(HALF), power(lam, (t - 1) / 2), _thin),
        ],
    )

peeled = statement(
    id="thm:llr-simulation/direct-ends",
    title="The step on the ends: at its four outermost outcomes, D is a tiny share of L",
    expected="proved",
    hypotheses=_outermost,
    conclusion=D[u] <= _thin * L[u],
    proof=_peeled,
    instances=grid(
        {
            t: range(7, 23, 2),
            lam: (Fraction(1, 100), Fraction(1, 10), Fraction(1, 3), Fraction(1, 2), 1, 2, 9),
        }
    ),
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
    instances=grid({m: range(2, 12), k: range(5)}),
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
    _charged = have(
        "Otherwise c pays for all", _paid, [_steep, scaled(here, sigma, c), scaled(excess, 0, lighter)]
    )

charge = Statement(
    id="thm:llr-simulation/direct-charge",
    title="The step on charges: bounds on two ratios give a good pair",
    expected="proved",
    hypotheses=_bounded,
    conclusion=_paid,
    proof=_charged,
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

_SIZES = [(7, 1, 1), (9, 3, 1), (13, 4, 2), (21, 3, 3), (21, 5, 1)]  # t, k and J
_RATIOS = (Fraction(1, 3), Fraction(4, 5))


def _sums(length: int, r: Fraction, users: int, swapped: int) -> tuple[Masses, Masses, Masses]:
    """F, the convolution with that many copies of L in place of D′, and Φ."""
    one, *others = shapes(length, r)
    with_l, with_lighter = (convolved(*[one] * (users - swapped), *[other] * swapped) for other in others)
    return convolved(*[one] * users), with_l, with_lighter


def _good_pairs(share: Fraction = Fraction(1)) -> Iterator[Finding]:
    for (length, users, swapped), r, stride, part in product(
        _SIZES, _RATIOS, (1, 4), (Fraction(0), HALF, Fraction(1))
    ):
        (f, with_l, phi), once = _sums(length, r, users, swapped), _sums(length, r, users, 1)[1]
        points = [v for v in range(0, users * length // 2 + 1, stride) if f[v] and phi[v]]
        rises = [1 / r - 1, *(f[v + 1] / f[v] - 1 for v in points)]
        slope = max(Fraction(0), rises[-1]) * (1 - part) + rises[0] * part
        charged = max(
            [Fraction(0), *((rise - slope) * f[v] / phi[v] for rise, v in zip(rises, points, strict=False))]
        )
        at = {"t": length, "r": r, "k": users, "J": swapped, "c": slope, "stride": stride}
        for v in range(-1, users * length + 1):
            far, near = (min(g[v + d] for d in range(-j, j + 2)) for g, j in ((with_l, swapped), (once, 1)))
            allowed = slope * min(f[v], f[v + 1]) + share * charged * far + r ** ((length - 11) // 2) * near
            yield at_most(abs(f[v + 1] - f[v]), allowed, **at, v=v).named("the step of F", "its bound")


pairs = Statement(
    id="thm:llr-simulation/direct-pairs",
    title="The step on good pairs: a few points of F and Φ give one",
    expected="certified",
    display=[r"|F[v+1] - F[v]| \le c \min(F[v], F[v+1]) + c' \Psi_J[v] + e_0 \Psi_1[v]"],
    words="c is at least 0 and the last σ, and c′ is the largest of 0 and every (σ − c)·ρ.",
    computations=[
        Computation(
            "All the convolutions are expanded in fractions, and the pair is tried at every v.",
            _good_pairs,
            false_variant={"share": Fraction(0)},
        )
    ],
)


def _coefficients(scale: Fraction = Fraction(1)) -> Iterator[Finding]:
    for (length, users, swapped), r, (period, nodes) in product(
        _SIZES, _RATIOS, ((15, 8), (41, 9), (101, 51))
    ):
        f, _, phi = _sums(length, r, users, swapped)
        at = {"t": length, "r": r, "k": users, "J": swapped, "N": period, "nodes": nodes}
        for v in (v for v in range(users * length) if f[v] and phi[v]):
            with precision(128):
                sums = Sums(read_parameters(2, length, f"ln({1 / r})", 1), users, swapped)
                found = sums.ratios(Point(v, Fraction(1, 7), Fraction(3), period, nodes))
                bounds = [ends(value)[1] for value in found or ()]
            for name, true, most in zip("σρ", (f[v + 1] / f[v] - 1, f[v] / phi[v]), bounds, strict=False):
                yield at_most(true, scale * most, **at, v=v).named(name, "its computed bound")


coefficients = Statement(
    id="thm:llr-simulation/direct-coefficients",
    title="The step on coefficients: a few values on a circle bound σ and ρ",
    expected="certified",
    display=[r"F[v+1]/F[v] - 1 \le \sigma, \qquad F[v]/\Phi[v] \le \rho"],
    words="σ and ρ are what llrcheck computes at a point, as the checker of a certificate does.",
    computations=[
        Computation(
            "F and Φ are expanded in fractions. Every v is tried at which the computation gives bounds, with "
            "periods so short and nodes so few that the error terms matter.",
            _coefficients,
            false_variant={"scale": Fraction(99, 100)},
        )
    ],
)
