"""The named distributions. A rate may be a rational or a logarithm such as `ln(3/2)`."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from itertools import islice

from flint import arb
from gmpy2 import comb, mpq

from ..exact.balls import as_mpq
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.factored import Factored, spend
from ..exact.lazy import Node, Real, elements, exp, power
from ..exact.reading import Number, read_eps, read_exponent, read_integer, read_rational
from ..exact.real import exponent_sign
from .distribution import Pmf, plain_outcome
from .finite_weights import MAX_COMPUTED, Weights
from .noise import Noise
from .noise_mixture import Parts

MIN_RATE, MAX_RATE = Fraction(1, 10**30), 10**5
MAX_SHAPE = 10**6


def discrete_laplace(rate: Number | Exponent) -> Pmf:
    """Mass proportional to exp(-rate·|k|), on all integers."""
    side = frozenset({(_read_rate(rate), mpq(1))})
    return _noise(Noise(side, side))


def geometric(rate: Number | Exponent) -> Pmf:
    """Mass proportional to exp(-rate·k), on 0, 1, 2, ..."""
    return polya(1, rate)


def polya(shape: Number, rate: Number | Exponent) -> Pmf:
    """Mass Γ(k + shape)/(k!·Γ(shape))·ρ^k·(1 - ρ)^shape with ρ = exp(-rate), on 0, 1, 2, ..."""
    value = read_rational(shape, "shape")
    if not 0 < value <= MAX_SHAPE:
        raise InputError(f"shape must be above 0 and at most {MAX_SHAPE}; got {quoted(shape)}")
    return _noise(Noise(frozenset({(_read_rate(rate), as_mpq(value))})))


def truncated_discrete_laplace(rate: Number | Exponent, bound: Number) -> Pmf:
    """Mass proportional to exp(-rate·|k|), on -bound, ..., bound."""
    decay = _read_rate(rate)
    return _symmetric(decay * -k for k in range(_read_cut(bound) + 1))


def truncated_discrete_gaussian(sigma: Number, bound: Number) -> Pmf:
    """Mass proportional to exp(-k²/(2·sigma²)), on -bound, ..., bound."""
    scale = read_rational(sigma, "sigma")
    if scale < Fraction(1, 1000):
        raise InputError(f"sigma must be at least 1/1000; got {quoted(sigma)}")
    unit = as_mpq(-1 / (2 * scale**2))
    return _symmetric(Exponent(unit * k * k) for k in range(_read_cut(bound) + 1))


def binomial(n: Number, p: Number) -> Pmf:
    """The number of successes in n independent trials, each with probability p."""
    trials, chance = read_integer(n, "n", 0, MAX_COMPUTED - 1), as_mpq(read_rational(p, "p"))
    if not 0 <= chance <= 1:
        raise InputError(f"p is a probability, so it must lie in [0, 1]; got {quoted(p)}")
    if chance in (0, 1):
        return Pmf({trials * int(chance): 1})
    outcomes = range(trials + 1)
    if trials * chance.denominator.bit_length() <= 2000:
        return Pmf([comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in outcomes])

    def balls(success: arb, failure: arb) -> list[arb]:
        masses, odds = [failure**trials], success / failure
        for k in range(trials):
            masses.append(masses[-1] * odds * (trials - k) / (k + 1))
        return masses

    def exact(k: int) -> Real:
        spend(trials // 10)
        count = Real(lambda: arb(trials).bin(k), lambda: Factored(mpq(comb(trials, k))))
        return Real.of(count * power(chance, k) * power(1 - chance, trials - k))

    return Pmf._of(Weights(dict(enumerate(elements(Node(balls, (chance, 1 - chance)), outcomes, exact)))))


def randomized_response(
    value: Hashable, eps: Number | Exponent, choices: int | Iterable[Hashable] = 2
) -> Pmf:
    """The true value is e^eps times as likely as each other choice. `choices=k` means 0, ..., k - 1."""
    if isinstance(choices, Iterable) and not isinstance(choices, str):
        options = list(map(plain_outcome, islice(choices, MAX_COMPUTED + 1)))
        if len(options) > MAX_COMPUTED:
            raise InputError(f"there are more than {MAX_COMPUTED} choices; give fewer")
    else:
        options = list(range(read_integer(choices, "choices", 1, MAX_COMPUTED)))
    weights = dict.fromkeys(options, mpq(1))
    if len(weights) < len(options) or plain_outcome(value) not in weights:
        raise InputError(f"the choices must all differ, and the value {quoted(value)} must be one of them")
    odds = read_eps(eps)
    return Pmf._of(Weights.normalised(weights | {value: odds.rational_exp() or exp(odds)}))


def _noise(noise: Noise) -> Pmf:
    return Pmf._of(Parts([(noise, Weights({0: mpq(1)}))]))


def _symmetric(logs: Iterable[Exponent]) -> Pmf:
    weights = list(map(exp, logs))
    return Pmf._of(Weights.normalised({k: weights[abs(k)] for k in range(1 - len(weights), len(weights))}))


def _read_cut(bound: Number) -> int:
    return read_integer(bound, "bound", 0, (MAX_COMPUTED - 1) // 2)


def _read_rate(value: Number | Exponent) -> Exponent:
    rate = read_exponent(value, "rate")
    if exponent_sign(rate - Exponent.of(MIN_RATE)) < 0 or exponent_sign(rate - Exponent.of(MAX_RATE)) > 0:
        raise InputError(f"rate must lie between 1e-30 and {MAX_RATE}, as 1/10 does; got {quoted(value)}")
    return rate
