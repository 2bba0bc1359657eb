"""The step of the direct bound that is a computation: bounds on F and Φ at one point, at any t."""

from fractions import Fraction
from functools import cache
from itertools import product

from llrcheck.aggregator.direct.coefficients import Point, Sums
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.claims import Statement, Supplied, quantity
from llrcheck.exact.balls import ends, precision
from llrcheck.logic import Sort, integer
from llrcheck.logic.algebra import lam

from ..definitions import t
from .good_pairs import NOTATION, SUMS, at_point
from .sums import SIZES, J, k, v

N, nodes = integer("N"), integer("nodes", r"\ell_0")
_POINT = [t, lam, k, J, N, nodes, v]


@cache
def _computed(
    length: int, rate: Fraction, users: int, swapped: int, period: int, used: int, at: int
) -> list[Fraction]:
    with precision(128):
        sums = Sums(read_parameters(2, length, rate, 1), users, swapped)
        found = sums.ratios(Point(at, Fraction(1, 7), Fraction(3), period, used))
        return [Fraction(ends(value)[1]) for value in found or ()]


_found = quantity(
    "bounds found", r"\mathrm{Found}(#v)", _POINT, "the computation gives bounds at v", Sort.BOOL
)
_sigma = quantity("computed rise", r"\sigma(#v)", _POINT, "the bound on the rise of F that llrcheck computes")
_rho = quantity("computed weight", r"\rho(#v)", _POINT, "the bound on F/Φ that llrcheck computes")
_AS_DIRECT = "It comes from the code of --direct, on a circle with x = 1/7 and y = 3."

coefficients = Statement(
    id="thm:llr-simulation/direct-coefficients",
    title="The step on coefficients: a few values on a circle bound σ and ρ",
    expected="certified",
    hypotheses=[*SIZES, _found(*_POINT)],
    conclusion=at_point(v, _sigma(*_POINT), _rho(*_POINT)),
    supplied=[
        Supplied(_found, lambda *at: bool(_computed(*at)), _AS_DIRECT),
        Supplied(_sigma, lambda *at: _computed(*at)[0], _AS_DIRECT),
        Supplied(_rho, lambda *at: _computed(*at)[1], _AS_DIRECT),
    ],
    instances=[
        {t: length, lam: rate, k: users, J: swapped, N: period, nodes: used}
        for (length, users, swapped), rate, (period, used) in product(
            [(7, 1, 1), (9, 3, 1), (13, 4, 2), (21, 3, 3), (21, 5, 1)],
            (1, Fraction(1, 4)),
            ((15, 8), (41, 9), (101, 51)),
        )
    ],
    ranges={v: (0, k * t - 1)},
    notation=NOTATION,
    false_variant={_rho(*_POINT): Fraction(99, 100) * _rho(*_POINT)},
    words=(
        f"{SUMS}The circle has N points, of which ℓ₀ and their conjugates are used. In some instances they "
        "are so few that the error terms matter. The conclusion is what the step on good pairs asks of a "
        "point."
    ),
    loose="A ρ that is 1% smaller fails. That F and Φ are positive holds with room to spare.",
    note="It is not proved, since the kernel has no complex numbers.",
)
