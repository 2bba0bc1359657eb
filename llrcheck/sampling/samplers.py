"""Exact samplers. Each function takes its parameters and a `Randomness`, and gives a function that draws.

A `rate` means masses that fall by e^-rate a step. No float is used, and no tail is cut off.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from flint import arb

from ..exact.balls import ball, ends, refine
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_integer, read_lam, read_rational
from ..exact.real import exponent_sign
from .inversion import Sampler, inversion
from .randomness import Randomness

MAX_SHAPE = 10**6  # a Pólya draw takes time in proportion to its shape
MAX_TAU = 10**100

# These keep the tables short. Any values would give the same distributions.
_BASE = 256
_LEAST_TABLE_RATE = Exponent.of(Fraction(1, 32))
_LARGEST_TABLE_MEAN = 32


def bernoulli(chance: Number, randomness: Randomness) -> Sampler:
    """1 with this rational chance, and otherwise 0."""
    numerator, denominator = read_rational(chance, "chance").as_integer_ratio()
    if not 0 <= numerator <= denominator:
        raise InputError(f"a chance must lie in [0, 1]; got {quoted(chance)}")
    return lambda: int(randomness.bernoulli(numerator, denominator))


def geometric(rate: Exponent, randomness: Randomness) -> Sampler:
    """On 0, 1, 2, ... Its last digit is independent of the others, which are geometric again."""
    if exponent_sign(rate - _LEAST_TABLE_RATE) >= 0:
        return inversion(lambda k: -(-rate.ball() * (k + 1)).expm1(), randomness)
    last_digit = inversion(
        lambda k: (-rate.ball() * (k + 1)).expm1() / (-rate.ball() * _BASE).expm1(), randomness
    )
    other_digits = geometric(rate * _BASE, randomness)
    return lambda: last_digit() + _BASE * other_digits()


def discrete_laplace(rate: Number | Exponent, randomness: Randomness) -> Sampler:
    """Any integer k, with mass proportional to e^(-rate·|k|)."""
    size = geometric(read_lam(rate), randomness)
    return lambda: size() - size()


def truncated_discrete_laplace(rate: Number | Exponent, tau: Number, randomness: Randomness) -> Sampler:
    """On -τ, ..., τ. A geometric draw mod τ + 1 is a truncated geometric draw."""
    size, word = geometric(read_lam(rate), randomness), randomness.word
    sizes = read_integer(tau, "tau", 0, MAX_TAU) + 1

    def draw() -> int:
        while True:
            k = size() % sizes
            if word() & 1:
                return k
            if k:  # or 0 would count twice
                return -k

    return draw


def poisson(mean: Callable[[], arb], randomness: Randomness) -> Sampler:
    """`mean` gives a ball at the current precision."""
    parts = max(1, math.ceil(refine(lambda: ends(mean()))[1] / _LARGEST_TABLE_MEAN))

    def cdf(k: int) -> arb:
        share, total = mean() / parts, arb(1)
        for j in range(k, 0, -1):
            total = 1 + total * share / j
        return total * (-share).exp()

    part = inversion(cdf, randomness)
    return part if parts == 1 else lambda: sum(part() for _ in range(parts))


def logarithmic(rate: Exponent, randomness: Randomness) -> Sampler:
    """Mass proportional to ρ^k/k on 1, 2, ..., for ρ = e^-rate.

    It rejects from an envelope. That is flat on each block from one power of 2 to the next, and geometric
    from `end` on. A geometric draw is at least j with chance ρ^j, which gives the coin for that factor.
    """
    blocks = math.ceil(refine(lambda: ends(1 / rate.ball()))[1]).bit_length()
    end, size, below = 1 << blocks, geometric(rate, randomness), randomness.below

    def power(k: int) -> arb:
        return (-rate.ball() * k).exp()

    def block_cdf(j: int) -> arb:
        weights = [power(1 << i) for i in range(blocks)] + [power(end) / -(-rate.ball()).expm1() / end]
        return sum(weights[: j + 1], arb(0)) / sum(weights, arb(0))

    def falls_short(start: int) -> Sampler:
        """Whether a geometric draw is below `start`. Mostly it is not, and then it need not be made."""
        return inversion(lambda k: arb(1) if k else power(start), randomness)

    block, short = inversion(block_cdf, randomness), [falls_short(1 << j) for j in range(blocks)]

    def draw() -> int:
        while True:
            start = 1 << (j := block())
            if start == end:
                k = end + size()
                if below(k) < end:
                    return k
            else:
                k = start + below(start)
                if below(k) < start and (not short[j]() or size() % start >= k - start):
                    return k

    return draw


def polya_jumps(shape: Fraction, rate: Exponent, randomness: Randomness) -> tuple[Sampler, Sampler]:
    """A Pólya draw is the sum of a Poisson number of logarithmic jumps. These draw the number and a jump."""
    count = poisson(lambda: ball(shape) * (1 / rate.ball().expm1()).log1p(), randomness)
    return count, logarithmic(rate, randomness)


def polya(shape: Number, rate: Number | Exponent, randomness: Randomness) -> Sampler:
    """Mass Γ(k+b)/(k!·Γ(b))·ρ^k·(1-ρ)^b, for the shape b and ρ = e^-rate."""
    b = read_rational(shape, "shape")
    if not 0 < b <= MAX_SHAPE:
        raise InputError(f"the shape must be above 0 and at most {MAX_SHAPE}; got {quoted(shape)}")
    count, jump = polya_jumps(b, read_lam(rate), randomness)

    def draw() -> int:
        total = 0
        for _ in range(count()):
            total += jump()
        return total

    return draw


def polya_differences(
    shape: Fraction, rate: Exponent, dimension: int, randomness: Randomness
) -> Callable[[], dict[int, int]]:
    """An independent Pólya - Pólya draw in every coordinate; those left out are 0.

    The jumps of all 2·dimension draws are counted at once and then dealt out, so zeros cost nothing.
    """
    count, jump = polya_jumps(2 * dimension * shape, rate, randomness)

    def draw() -> dict[int, int]:
        noise: dict[int, int] = {}
        for _ in range(count()):
            coordinate, negative = divmod(randomness.below(2 * dimension), 2)
            noise[coordinate] = noise.get(coordinate, 0) + (-jump() if negative else jump())
        return noise

    return draw
