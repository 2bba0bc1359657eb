"""The distance of n users: the largest |ln(P_x[z]/P_x'[z])| over all z and all inputs with equal sums."""

from fractions import Fraction
from typing import NamedTuple

from ...exact.balls import ends, precision
from ...exact.enclosure import ZERO, Enclosure, as_reached, rounded
from ...exact.exponent import Exponent
from ...exact.real import exponent_sign
from ..parameters import Parameters
from .lower import distance_below
from .plan import Plan, bound
from .planner import Planner

MAX_RATE, MAX_DECAY = 100, 10**6  # of λ, and of λ·t
MAX_BOUND = 10**6
PLACES = 8

_ROOM = 1 + Fraction(1, 10**PLACES)  # so that a checker's inequalities are strict


class Planned(NamedTuple):
    at_most: Fraction
    plan: Plan


def true_distance(parameters: Parameters, n: int, two_users: Enclosure) -> Enclosure:
    """As narrow as the two bounds allow. The upper end is never above the hybrid bound."""
    if n == 1:
        return ZERO
    if n == 2 or parameters.p in (0, 1):
        return two_users
    steps = n // 2 if parameters.m == 2 else n - 1  # modulo 2, the users who differ pair off
    upper = steps * Fraction(two_users.upper)
    if found := planned(parameters, n):
        upper = min(upper, found.at_most)
    with precision(working_bits(parameters)):
        least = distance_below(parameters, n)
        lower = ends(least)[0] if least > 2.0**-1000 else Fraction(0)
    return as_reached(rounded(lower, PLACES, up=False), upper, two_users.digits)


def planned(parameters: Parameters, n: int, every_count: bool = False) -> Planned | None:
    """The bound of the direct theorem, for n ≥ 2 users or for every count up to n. None if it has none."""
    lam, limits = parameters.lam, ((1, MAX_RATE), (parameters.t, MAX_DECAY))
    if parameters.t < 7 or not 0 < parameters.p < 1:
        return None
    if any(exponent_sign(lam * times - Exponent.of(most)) > 0 for times, most in limits):
        return None
    with precision(working_bits(parameters)):
        planner = Planner(parameters, n, every_count)
        plan = planner.plan()
        total = bound(parameters, plan, planner.ratios_of)
        if not total < MAX_BOUND:
            return None
        return Planned(rounded(ends(total)[1] * _ROOM, PLACES, up=True), plan)


def working_bits(parameters: Parameters) -> int:
    return 2 * parameters.t.bit_length() + 300
