"""The pair that bounds the shuffling of local reports.

Feldman, McMillan and Talwar ("Hiding Among the Clones", 2021) prove that shuffling n reports of any
eps-private randomizer is a post-processing of this pair. That theorem is cited here, not checked.
"""

from math import comb

from gmpy2 import mpq

from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.lazy import level_of, power
from ..exact.reading import Number, read_eps, read_integer
from ..exact.real import exponent_sign
from ..pmf.distribution import Pmf
from ..pmf.finite_weights import Weights
from .comparison import Comparison, comparison_of
from .pair import Pair
from .regions.clones import Clones

MAX_USERS = 10**9
MAX_LOCAL_EPS = 50
_LISTED_USERS = 40

_CITED = (
    "this is the pair of clones; that it bounds shuffling is cited from Feldman, McMillan and Talwar (2021)"
)


def shuffled(n: Number, eps: Number | Exponent, digits: Number | None = None) -> Comparison:
    """The pair of clones for n users whose reports are each eps-private.

    C of the other users are clones, each with chance e^-eps, and A of those, half on average, report 1.
    A bit Δ is 1 with chance e^eps/(e^eps + 1). The pair is (C, A + Δ) against (C, A + 1 - Δ).
    """
    users, local = read_integer(n, "n", 1, MAX_USERS), read_eps(eps)
    if exponent_sign(local - Exponent.of(MAX_LOCAL_EPS)) > 0:
        raise InputError(f"eps must be at most {MAX_LOCAL_EPS} for shuffling; got {quoted(eps)}")
    if not exponent_sign(local):  # the two are equal, whatever n is
        pair = _listed(1, Exponent.of(0))
    elif users <= _LISTED_USERS:
        pair = _listed(users, local)
    else:
        pair = Pair((Weights({}), Weights({})), [Clones(users, local)])
    pair.notes = (_CITED,)
    return comparison_of(pair, digits)


def _listed(users: int, eps: Exponent) -> Pair:
    odds = level_of(eps)
    sides: list[dict[tuple[int, int], object]] = [{}, {}]
    for c in range(users):
        chance = comb(users - 1, c) * power(1 / odds, c) * power(1 - 1 / odds, users - 1 - c) / 2**c
        for x in range(c + 2):
            with_one, with_zero = mpq(comb(c, x - 1) if x else 0), mpq(comb(c, x))
            sides[0][c, x] = chance * (odds * with_one + with_zero)
            sides[1][c, x] = chance * (with_one + odds * with_zero)
    first, second = (Pmf._of(Weights(side, odds + 1)) for side in sides)
    return Pair.of(first, second)
