"""Distributions as plain dicts of long floats, and each distance straight from its definition."""

from collections import defaultdict
from fractions import Fraction

from mpmath import MPContext

import llrcheck as lc

mp = MPContext()
mp.dps = 90


def real(number):
    number = Fraction(number)
    return mp.mpf(number.numerator) / number.denominator


def holds(enclosure, value, slack="1e-45"):
    """The slack is for the oracle's own cut tails and rounding."""
    if enclosure.lower == float("inf") or value == mp.inf:
        return enclosure.lower == value
    return real(enclosure.lower) - real(slack) <= value <= real(enclosure.upper) + real(slack)


def normalised(weights):
    whole = sum(weights.values())
    return {z: weight / whole for z, weight in weights.items()}


def gathered(entries):
    masses = defaultdict(mp.mpf)
    for z, mass in entries:
        masses[z] += mass
    return dict(masses)


def mapped(table, function):
    return gathered((function(z), mass) for z, mass in table.items())


def convolved(one, other):
    return gathered((y + z, p * q) for y, p in one.items() for z, q in other.items())


def gaussian(variance, reach=150):
    return normalised({k: mp.exp(-k * k / (2 * real(variance))) for k in range(-reach, reach + 1)})


def laplace(rate, reach):
    return normalised({k: mp.exp(-real(rate) * abs(k)) for k in range(-reach, reach + 1)})


def poisson(mean, reach=150):
    return normalised({k: real(mean) ** k / mp.factorial(k) for k in range(reach)})


def skellam(variance):
    return normalised({k: mp.besseli(abs(k), real(variance)) for k in range(-150, 151)})


def delta(p, q, eps):
    level = mp.exp(eps)
    return sum(max(mass - level * q.get(z, 0), 0) for z, mass in p.items())


def renyi(p, q, order):
    """Of the outcomes that both tables hold."""
    if order == 1:
        return sum(mass * mp.log(mass / q[z]) for z, mass in p.items() if z in q)
    a = real(order)
    return mp.log(sum(mass**a * q[z] ** (1 - a) for z, mass in p.items() if z in q)) / (a - 1)


def tradeoff(p, q, alpha):
    """Reject q on the outcomes where p/q is largest, until alpha is spent."""
    miss, left = mp.mpf(1), real(alpha)
    for z in sorted(p, key=lambda z: q.get(z, 0) / p[z]):
        share = min(1, left / q[z]) if z in q else 1
        miss, left = miss - share * p[z], left - share * q.get(z, 0)
    return miss


def product(one, other):
    return {(y, z): p * q for y, p in one.items() for z, q in other.items()}


def random_noise(draw):
    """A `Pmf`, and its table. What the table cuts off is below 1e-60."""
    size, rate = Fraction(draw.randint(2, 60), 4), Fraction(1, draw.randint(5, 40))
    bound = draw.randint(30, 90)
    match draw.randrange(9):
        case 0 | 1:
            return lc.discrete_gaussian(variance=size), gaussian(size)
        case 2:
            return lc.poisson(size), poisson(size)
        case 3:
            return lc.skellam(size), skellam(size)
        case 4:
            return lc.truncated_discrete_laplace(rate, bound), laplace(rate, bound)
        case 5:
            table = mapped(laplace(10 * rate, 800), lambda z: min(max(z, -bound), bound))
            return lc.discrete_laplace(10 * rate).clamp(-bound, bound), table
        case 6:  # the ratio turns inside a stretch
            wide, narrow = (lc.truncated_discrete_laplace(k * rate, bound) for k in (1, 7))
            entries = [*laplace(rate, bound).items(), *mapped(laplace(7 * rate, bound), (20).__add__).items()]
            return lc.mixture([("1/2", wide), ("1/2", narrow.shift(20))]), normalised(gathered(entries))
        case 7:
            one, other = lc.truncated_discrete_laplace(rate, bound), lc.truncated_discrete_laplace("1/9", 25)
            return one.convolve(other), convolved(laplace(rate, bound), laplace("1/9", 25))
    noise = lc.discrete_gaussian(variance=size).scale(2).convolve(lc.discrete_gaussian(1))
    return noise, convolved(mapped(gaussian(size, 80), lambda z: 2 * z), gaussian(1, 30))


def random_pair(draw):
    """Two `Pmf`s and their tables: a shift, perhaps of a sample only, and perhaps modulo a number."""
    (noise, table), shift = random_noise(draw), draw.choice([1, 1, 2, 7])
    share = draw.choice([1, 1, Fraction(1, 10), Fraction(7, 10)])
    first = lc.mixture([(share, noise.shift(shift)), (1 - share, noise)])
    parts = [(shift, real(share)), (0, 1 - real(share))]
    p = gathered((z + by, weight * mass) for by, weight in parts if weight for z, mass in table.items())
    if m := draw.choice([0, 0, 0, 41]):
        return first.mod(m), noise.mod(m), mapped(p, m.__rmod__), mapped(table, m.__rmod__)
    return first, noise, p, table
