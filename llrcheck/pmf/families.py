"""The named distributions. A parameter may be any real number, such as `ln(3/2)` or `sqrt(5/2)`."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from itertools import islice

from flint import arb
from gmpy2 import comb, mpq

from ..exact import arithmetic
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.factored import Factored, spend
from ..exact.lazy import Node, Real, elements, exp, is_nought, level_of, power
from ..exact.reading import Number, read_eps, read_exponent, read_integer, read_probability
from ..exact.real import exponent_sign
from .distribution import MAX_OUTCOME, Pmf, plain_outcome, read_outcome
from .finite_weights import MAX_COMPUTED, Weights
from .noise.base import Noise
from .noise.gaussian import Gaussian
from .noise.poisson import Poisson
from .noise.polya import NO_NOISE, ONE, Polya
from .noise_mixture import Parts
from .ranges import NARROW, in_runs
from .runs import Runs

# The least and the greatest value of each parameter.
_LIMITS = {
    "rate": ("1e-30", "100000"),
    "shape": ("0", "1000000"),
    "sigma": ("1/1000", "1e30"),
    "variance": ("1e-6", "1e60"),
    "mean": ("1e-30", "5e7"),
}


def discrete_laplace(rate: Number | Exponent) -> Pmf:
    """Mass proportional to exp(-rate·|k|), on all integers."""
    side = frozenset({(_read(rate, "rate"), ONE)})
    return _noise(Polya(side, side))


def geometric(rate: Number | Exponent) -> Pmf:
    """Mass proportional to exp(-rate·k), on 0, 1, 2, ..."""
    return polya(1, rate)


def polya(shape: Number, rate: Number | Exponent) -> Pmf:
    """Mass Γ(k + shape)/(k!·Γ(shape))·ρ^k·(1 - ρ)^shape with ρ = exp(-rate), on 0, 1, 2, ..."""
    return _noise(Polya(frozenset({(_read(rate, "rate"), _read(shape, "shape"))})))


def discrete_gaussian(sigma: Number | None = None, *, variance: Number | None = None) -> Pmf:
    """Mass proportional to exp(-k²/(2·variance)), on all integers. Give the variance, or its root `sigma`."""
    if sigma is not None and variance is None:
        return _noise(Gaussian(_gaussian_rate(_squared(sigma))))
    if sigma is None and variance is not None:
        return _noise(Gaussian(_gaussian_rate(_read(variance, "variance"))))
    raise InputError("give sigma or variance, as in discrete_gaussian(4) or discrete_gaussian(variance=16)")


def poisson(mean: Number) -> Pmf:
    """Mass exp(-mean)·mean^k/k!, on 0, 1, 2, ..."""
    return _noise(Poisson(_read(mean, "mean")))


def skellam(variance: Number) -> Pmf:
    """The difference of two Poisson draws, each of mean variance/2."""
    half = _read(variance, "variance", _LIMITS["mean"]) * Fraction(1, 2)
    return _noise(Poisson(half, half))


def truncated_discrete_laplace(rate: Number | Exponent, bound: Number) -> Pmf:
    """Mass proportional to exp(-rate·|k|), on -bound, ..., bound."""
    decay, end = _read(rate, "rate"), read_integer(bound, "bound", 0, MAX_OUTCOME)
    if 2 * end < NARROW:
        return _symmetric(decay * -k for k in range(end + 1))
    noise, _ = in_runs(Runs.exponential(-end, -1, decay) + Runs.exponential(0, end, -decay))
    return _noise(noise)


def truncated_discrete_gaussian(sigma: Number, bound: Number) -> Pmf:
    """Mass proportional to exp(-k²/(2·sigma²)), on -bound, ..., bound."""
    rate, end = _gaussian_rate(_squared(sigma)), read_integer(bound, "bound", 0, MAX_OUTCOME)
    if 2 * end >= MAX_COMPUTED:
        raise InputError(f"bound must be below {MAX_COMPUTED // 2}; for no bound, use discrete_gaussian")
    return _symmetric(rate * (-k * k) for k in range(end + 1))


def binomial(n: Number, p: Number) -> Pmf:
    """The number of successes in n independent trials, each with probability p."""
    trials, chance = read_integer(n, "n", 0, MAX_COMPUTED - 1), read_probability(p, "p")
    if is_nought(chance) or is_nought(1 - chance):
        return Pmf({0 if is_nought(chance) else trials: 1})
    outcomes = range(trials + 1)
    if not isinstance(chance, Real) and trials * chance.denominator.bit_length() <= 2000:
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

    masses = list(elements(Node(balls, (chance, 1 - chance)), outcomes, exact))
    if chance == mpq(1, 2):  # equal masses are one object, so that a pair is seen to be symmetric
        masses = [masses[min(k, trials - k)] for k in outcomes]
    return Pmf._of(Weights(dict(enumerate(masses))))


def randomized_response(
    value: Hashable, eps: Number | Exponent, choices: int | Iterable[Hashable] = 2
) -> Pmf:
    """The true value is e^eps times as likely as each other choice. `choices=k` means 0, ..., k - 1."""
    weight, truth = level_of(read_eps(eps)), plain_outcome(value)
    missing = InputError(f"the choices must all differ, and the value {quoted(value)} must be one of them")
    if isinstance(choices, str) or not isinstance(choices, Iterable):
        choices = range(read_integer(choices, "choices", 1, MAX_OUTCOME))
    if isinstance(choices, range) and choices.step == 1 and choices.stop - choices.start > NARROW:
        if not isinstance(truth, int) or truth not in choices:
            raise missing
        low, high = read_outcome(choices.start, "a choice"), read_outcome(choices[-1], "a choice")
        whole = weight + (high - low)
        lies = Runs.constant(low, truth - 1, 1 / whole) + Runs.constant(truth + 1, high, 1 / whole)
        return Pmf._of(Parts([(NO_NOISE, Weights({int(truth): weight}, whole)), in_runs(lies)]))
    options = list(map(plain_outcome, islice(choices, MAX_COMPUTED + 1)))
    if len(options) > MAX_COMPUTED:
        raise InputError(f"there are more than {MAX_COMPUTED} choices; number them, and give their count")
    weights = dict.fromkeys(options, mpq(1))
    if len(weights) < len(options) or truth not in weights:
        raise missing
    return Pmf._of(Weights.normalised(weights | {value: weight}))


def _noise(noise: Noise) -> Pmf:
    return Pmf._of(Parts([(noise, Weights({0: mpq(1)}))]))


def _symmetric(logs: Iterable[Exponent]) -> Pmf:
    weights = list(map(exp, logs))
    return Pmf._of(Weights.normalised({k: weights[abs(k)] for k in range(1 - len(weights), len(weights))}))


def _squared(sigma: Number) -> Exponent:
    scale = _read(sigma, "sigma")
    return arithmetic.times(scale, scale)


def _gaussian_rate(variance: Exponent) -> Exponent:
    return arithmetic.over(ONE, variance * 2)


def _read(value: Number | Exponent, name: str, limits: tuple[str, str] | None = None) -> Exponent:
    number, (least, most) = read_exponent(value, name), limits or _LIMITS[name]
    low, high = (exponent_sign(number - Exponent.of(Fraction(end))) for end in (least, most))
    if low < 0 or high > 0 or not exponent_sign(number):
        allowed = f"be above 0 and at most {most}" if least == "0" else f"lie between {least} and {most}"
        raise InputError(f"{name} must {allowed}, as 1/10 does; got {quoted(value)}")
    return number
