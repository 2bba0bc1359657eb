"""Whether Σ p·(p/q)^s over a right tail with no closed form is finite, and a bound on it if so."""

from flint import arb
from gmpy2 import mpq

from ...exact.balls import Ambiguous, ball
from ...exact.errors import Undecided
from ...exact.exponent import Exponent
from ...exact.lazy import ball_of
from ...exact.real import exponent_sign
from ...pmf.noise.base import TRUNCATE_FIRST, Decay, Kind, Noise
from ...pmf.noise.gaussian import Gaussian
from ...pmf.noise.poisson import Poisson
from ...pmf.noise.polya import ONE, Polya
from ...pmf.noise_mixture import Parts

NO_BOUND = f"no bound is known here on the ratio of these tails; {TRUNCATE_FIRST}"


def diverges(top: Parts, bottom: Parts, s: mpq) -> bool:
    """True only if the sum is infinite."""
    one, other = top.decay(), bottom.decay()
    if not s or one.kind != other.kind:
        return bool(s) and one.kind > other.kind
    if one.kind == Kind.FACTORIAL:
        return False
    if growth := exponent_sign(_growth(one, other, s)):
        return growth > 0
    if one.kind == Kind.GAUSSIAN:  # the squares cancel, and the centres decide
        return _heaviest(top).span[1] >= _heaviest(bottom).span[1]
    return exponent_sign((one.shape - ONE) * (1 + s) - (other.shape - ONE) * s + ONE) >= 0


def tail_moment(top: Parts, bottom: Parts, s: mpq, start: int) -> arb:
    """From `start` on, which is past the tables. It is infinite if that is not yet far enough out."""
    if all(isinstance(noise, Polya) for parts in (top, bottom) for noise in parts.tables):
        return _of_polya(top, bottom, s, start)
    # q is at least one of its terms. By convexity p^(1+s) is at most the mean of its noises' powers, and
    # this far out each of those is largest for its farthest shift.
    other, table = next(iter(_heaviest(bottom).tables.items()))
    at = start - max(table.of)
    q = ball_of(table.mass(max(table.of))) * other.balls(at, at)[0]
    bound = arb(0)
    for noise, own in top.unbounded.tables.items():
        k = start - max(own.of)
        p, following = noise.balls(k, k + 1)
        fall = _fall(noise, k, other, at, ball(s))
        if not (min(k, at) > 0 and following < p and fall < 1):
            return arb("inf")
        bound += p * (p / q) ** ball(s) / (1 - fall)
    return bound


def _fall(noise: Noise, k: int, other: Noise, at: int, s: arb) -> arb:
    """A bound on each later term over the one before, where the two noises are now at k and `at`."""
    if isinstance(noise, Gaussian) and isinstance(other, Gaussian):
        own, opposed = noise.rate.ball() * (1 + s), other.rate.ball() * s
        if own > opposed:
            return (opposed * (2 * at + 1) - own * (2 * k + 1)).exp()
    if isinstance(noise, Poisson) and isinstance(other, Poisson):
        # mass(k + 1)/mass(k) is added/(k + 1 + taken·r), where r is the next such ratio, and r never rises.
        low, high = other.balls(max(at, 0), max(at, 0) + 1)
        lag = (at + 1 + other.taken.ball() * high / low) / (k + 1)
        return noise.added.ball() / (k + 1) * (noise.added.ball() / other.added.ball() * lag.max(arb(1))) ** s
    raise Undecided(NO_BOUND)


def _of_polya(top: Parts, bottom: Parts, s: mpq, start: int) -> arb:
    """Chernoff's inequality bounds p from above. If a part of q holds a geometric variable of rate b,
    each of its masses is at least e^-b times the one before, which bounds q from below.
    """
    one, other = top.decay(), bottom.decay()
    growth = _growth(one, other, s)
    if exponent_sign(other.shape - ONE) < 0 or exponent_sign(growth) >= 0:
        raise Undecided(NO_BOUND)
    t = (one.rate + growth * (1 / (8 + 8 * s))).ball()
    moments = (noise.moment(t) for noise in top.unbounded.tables if isinstance(noise, Polya))
    p = sum(moments, arb(0)) * (t * (top.span[1] - start)).exp()
    (q,) = _heaviest(bottom).balls(start, start)
    if not q > 0:
        raise Ambiguous
    bound: arb = p * (p / q) ** ball(s) / -(growth * mpq(7, 8)).ball().expm1()  # a geometric series
    return bound


def _growth(one: Decay, other: Decay, s: mpq) -> Exponent:
    """The rate at which the terms grow: in k for exponential tails, and in k² for Gaussian ones."""
    growth: Exponent = other.rate * s - one.rate * (1 + s)
    return growth


def _heaviest(parts: Parts) -> Parts:
    decay = parts.decay()
    return Parts(part for part in parts.unbounded.tables.items() if not any(part[0].decay().against(decay)))
