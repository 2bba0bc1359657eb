"""The exact distribution of the sum protocol's error, when every user is honest.

The analyzer sees S + N mod m. S is the sum of the rounded inputs, and N is the sum of two discrete
Laplace samples, whose masses mod m have a closed form. So only S is ever tabulated, near its mean.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from flint import arb, arb_poly, ctx

from ...exact.balls import ball, bits_for, ends, refine
from ...exact.enclosure import DEFAULT_DIGITS, ZERO, Enclosure, enclose
from ...exact.errors import InputError, quoted
from ...exact.reading import Number, read_digits, read_rational
from .parameters import SumParameters, ceiling

MAX_OUTCOMES = 200_000
_MAX_DECAY = 20_000  # outcomes times rate in one table; past it, the far masses take too long to write
_MAX_BITS = 1 << 14
_ALL_OUTCOMES_UP_TO = 4096  # users; past this, a binomial's negligible tails are bounded and left out


@dataclass(frozen=True)
class ErrorDistribution:
    """The estimate minus the true sum. `inputs` maps each value to the number of users who hold it."""

    parameters: SumParameters
    inputs: Mapping[Fraction, int]

    @cached_property
    def true_sum(self) -> Fraction:
        """The sum of the users' values, before any rounding."""
        return sum((x * count for x, count in self.inputs.items()), Fraction(0))

    def mass(self, error: Number, digits: Number = DEFAULT_DIGITS) -> Enclosure:
        """Pr[estimate - true sum = error]."""
        outcome = (read_rational(error, "error") + self.true_sum) * self.parameters.g
        if outcome.denominator != 1 or int(outcome) not in self.parameters.decodable:
            return ZERO
        return self._chance([range(int(outcome), int(outcome) + 1)], read_digits(digits))

    def table(
        self, radius: Number | None = None, digits: Number = DEFAULT_DIGITS
    ) -> dict[Fraction, Enclosure]:
        """Every possible error with its mass, or those at most `radius` in size."""
        outcomes = self.parameters.decodable if radius is None else self._within(radius)
        places = read_digits(digits)
        rate = refine(lambda: ends(self.parameters.rate.ball()))[0]
        limit = min(MAX_OUTCOMES, math.floor(_MAX_DECAY / rate))
        if len(outcomes) > limit:
            raise InputError(
                f"this table has {len(outcomes)} errors and the limit is {limit}; "
                f"give a radius below {Fraction(limit - 1, 2 * self.parameters.g)}"
            )

        def masses() -> list[Enclosure]:
            # The far masses of a whole table are so small that no tail of S is negligible beside them.
            first, weights, left_out = self._rounded_sum(tails=self.parameters.n <= MAX_OUTCOMES)
            found = _WrappedNoise(self.parameters).added_to(first, weights, outcomes)
            return [enclose(mass + left_out, places) for mass in found]

        errors = (Fraction(w, self.parameters.g) - self.true_sum for w in outcomes)
        return dict(zip(errors, refine(masses, self._bits(places), _MAX_BITS), strict=True))

    def exceeds(self, radius: Number, digits: Number = DEFAULT_DIGITS) -> Enclosure:
        """The chance that the error is more than `radius` in size."""
        return self._outside(self._within(radius), read_digits(digits))

    def exceeds_bound(self, digits: Number = DEFAULT_DIGITS) -> Enclosure:
        """`exceeds`, for the bound in the proof of Theorem 4.1."""

        def within() -> range:
            centre, radius, g = ball(self.true_sum), self.parameters.error_bound(), self.parameters.g
            return range(ceiling((centre - radius) * g), 1 - ceiling(-(centre + radius) * g))

        return self._outside(refine(within), read_digits(digits))

    def rmse(self, digits: Number = DEFAULT_DIGITS) -> Enclosure:
        """The square root of the mean of (estimate - true sum)²."""
        parameters, places = self.parameters, read_digits(digits)

        def root_mean_square() -> Enclosure:
            noise, centre = _WrappedNoise(parameters), ball(self.true_sum * parameters.g)
            square = self._average(lambda s: noise.square(s, parameters.decodable, centre), parameters.m**2)
            return enclose(square.sqrt() / parameters.g, places)

        return refine(root_mean_square, self._bits(places), _MAX_BITS)

    def _within(self, radius: Number) -> range:
        size, g, possible = read_rational(radius, "radius"), self.parameters.g, self.parameters.decodable
        if size < 0:
            raise InputError(f"radius must be at least 0, not {quoted(radius)}")
        first, last = math.ceil((self.true_sum - size) * g), math.floor((self.true_sum + size) * g)
        return range(max(first, possible.start), min(last + 1, possible.stop))

    def _outside(self, inside: range, digits: int) -> Enclosure:
        possible = self.parameters.decodable
        tails = [range(possible.start, inside.start), range(inside.stop, possible.stop)]
        return self._chance(tails, digits) if any(tails) else ZERO

    def _chance(self, stretches: list[range], digits: int) -> Enclosure:
        def chance() -> Enclosure:
            noise = _WrappedNoise(self.parameters)
            return enclose(self._average(lambda s: noise.chance(s, stretches), 1), digits)

        return refine(chance, self._bits(digits), _MAX_BITS)

    def _bits(self, digits: int) -> int:
        return bits_for(digits) + 2 * (self.parameters.m * math.ceil(1 / self.parameters.q)).bit_length()

    def _average(self, function: Callable[[int], arb], largest: int) -> arb:
        """The mean of function(S), for a function with values in [0, largest]."""
        first, weights, left_out = self._rounded_sum()
        return sum((weight * function(s) for s, weight in enumerate(weights, first)), left_out * largest)

    def _rounded_sum(self, tails: bool = False) -> tuple[int, list[arb], arb]:
        """The first value of S kept, the masses from there on, and a ball from 0 to the mass left out."""
        first, chances, factors = 0, Counter[Fraction](), []
        for x, count in self.inputs.items():
            whole, chance = divmod(x * self.parameters.g, 1)
            first += whole * count
            chances[chance] += count
        for chance, count in chances.items():
            start, masses = _binomial(count, chance, tails) if chance else (0, [arb(1)])
            first += start
            factors.append(arb_poly(masses))
        while len(factors) > 1:  # in pairs, so that the long products are few
            factors = [math.prod(factors[i : i + 2], start=arb_poly([1])) for i in range(0, len(factors), 2)]
        weights = factors[0].coeffs()
        complete = len(weights) > self.parameters.n - chances[Fraction(0)]
        return first, weights, arb(0) if complete else (1 - sum(weights, arb(0))).union(0)


def error_distribution(parameters: SumParameters, inputs: Iterable[tuple[Number, int]]) -> ErrorDistribution:
    """From pairs of a value in [0, 1] and how many users hold it."""
    holders = Counter[Fraction]()
    for value, count in inputs:
        x = read_rational(value, "value")
        if not 0 <= x <= 1:
            raise InputError(f"a user's value must lie in [0, 1]; got {quoted(value)}")
        holders[x] += count
    if holders.total() != parameters.n:
        raise InputError(f"there are {holders.total()} inputs and n = {parameters.n}; give one for each user")
    return ErrorDistribution(parameters, dict(holders))


def two_laplace_tail(rate: arb, radius: int) -> arb:
    """The chance that the sum of two discrete Laplace samples is more than `radius` ≥ 0 in size."""
    ratio, gap = (-rate).exp(), -(-rate).expm1()
    linear = radius + 1 + 1 / rate.tanh() + ratio / gap
    return 2 * (rate / 2).tanh() ** 2 * (-rate * (radius + 1)).exp() * linear / gap


def _binomial(n: int, chance: Fraction, tails: bool) -> tuple[int, list[arb]]:
    """The first outcome kept, and the masses from there on."""
    mode, odds = math.floor(n * chance), ball(chance / (1 - chance))
    ways = arb(n + 1).lgamma() - arb(mode + 1).lgamma() - arb(n - mode + 1).lgamma()
    peak = (ways + mode * ball(chance).log() + (n - mode) * ball(1 - chance).log()).exp()
    negligible = arb(2) ** -ctx.prec if n > _ALL_OUTCOMES_UP_TO and not tails else 0
    below, above = [peak], [peak]
    for k in range(mode, 0, -1):
        if below[-1] < negligible:
            break
        below.append(below[-1] * k / (n - k + 1) / odds)
    for k in range(mode, n):
        if above[-1] < negligible:
            break
        above.append(above[-1] * (n - k) / (k + 1) * odds)
    return mode + 1 - len(below), below[:0:-1] + above


class _WrappedNoise:
    """N mod m, at the current precision. Its mass at 0 ≤ k ≤ m is f(k) + f(m-k), for f(k) = (a + bk)·ρ^k."""

    def __init__(self, parameters: SumParameters) -> None:
        self._m, self._rate = parameters.m, parameters.rate.ball()
        turns = 1 / (self._rate * self._m).expm1()
        self._b = (self._rate / 2).tanh() ** 2 * (1 + turns)
        self._a = self._b * (1 / self._rate.tanh() + self._m * turns)
        y = 1 / self._rate.expm1()
        self._sums = [(1 + y) * moment for moment in (1, y, y * (1 + 2 * y), y * (1 + 6 * y * (1 + y)))]

    def added_to(self, first: int, weights: list[arb], outcomes: range) -> list[arb]:
        """The masses of S + N at the outcomes, if S has these masses from `first` on.

        At w, each s adds f(|w - s|) + f(m - |w - s|). A term f(c ± s) splits into a factor in c and one in
        s, so running sums over the s on each side of w serve every outcome.
        """
        masses = [arb(0)] * len(outcomes)
        for sign in 1, -1:
            level = [weight * (-self._rate * sign * s).exp() for s, weight in enumerate(weights, first)]
            slope = [term * sign * s for s, term in enumerate(level, first)]
            below = [list(accumulate(terms, initial=arb(0))) for terms in (level, slope)]
            above = [list(accumulate(reversed(terms), initial=arb(0)))[::-1] for terms in (level, slope)]
            for (levels, slopes), turn in (below, sign > 0), (above, sign < 0):
                for i, w in enumerate(outcomes):
                    c, cut = self._m * turn - sign * w, min(max(w + 1 - first, 0), len(weights))
                    linear = (self._a + self._b * c) * levels[cut] + self._b * slopes[cut]
                    masses[i] += linear * (-self._rate * c).exp()
        return masses

    def chance(self, s: int, stretches: list[range]) -> arb:
        """The chance that s + N is congruent to an outcome in one of the stretches."""
        total = arb(0)
        for outcomes in stretches:
            for steps, _, _ in self._runs(s, outcomes):
                total += self._tail(steps.start) - self._tail(steps.stop)
        return total

    def square(self, s: int, outcomes: range, centre: arb) -> arb:
        """The sum over the outcomes w of (w - centre)² times the chance that s + N is congruent to w."""
        total = arb(0)
        for steps, origin, direction in self._runs(s, outcomes):
            offset = (origin - centre) * direction
            total += self._square_tail(steps.start, offset) - self._square_tail(steps.stop, offset)
        return total

    def _runs(self, s: int, outcomes: range) -> list[tuple[range, int, int]]:
        """Each (steps, origin, direction) puts f(k) on the outcome origin + direction·k, for k in steps."""
        low, high, m = outcomes.start, outcomes.stop, self._m
        runs = []
        for start, stop, origin in (max(low, s), high, s), (low, min(high, s), s - m):
            if start < stop:
                runs.append((range(start - origin, stop - origin), origin, 1))
                runs.append((range(origin + m - stop + 1, origin + m - start + 1), origin + m, -1))
        return runs

    def _tail(self, k: int) -> arb:
        """The sum of f(j) over j ≥ k. `_sums[i]` is the sum of j^i·ρ^j over j ≥ 0."""
        return (-self._rate * k).exp() * ((self._a + self._b * k) * self._sums[0] + self._b * self._sums[1])

    def _square_tail(self, k: int, offset: arb) -> arb:
        """The sum of f(j)·(j + offset)² over j ≥ k."""
        u, (s0, s1, s2, s3) = offset + k, self._sums
        level, slope = s2 + u * (2 * s1 + u * s0), s3 + u * (2 * s2 + u * s1)
        return (-self._rate * k).exp() * ((self._a + self._b * k) * level + self._b * slope)
