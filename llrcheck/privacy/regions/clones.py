"""The pair of clones for many users, with no table of its outcomes.

Let n be the number of clones plus 1, and x the count that is seen. With m the chance of n and of x heads in
n fair tosses, and v = (2x - n)/n, the two masses are m·(1 + τv) and m·(1 - τv), where τ = tanh(eps/2).
The pair is symmetric, so both sides have the same answers.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from flint import arb, ctx
from gmpy2 import mpq

from ...exact.balls import ball, ends
from ...exact.exponent import Exponent
from ...exact.lazy import exp
from ...pmf.noise.base import falling_sum, falling_terms
from ...progress import report
from .base import Bracket, Event, Peak, Region, Row

_BRACKET_BITS = 140  # what a bracket leaves out; a million runs keep it far below a δ of 1e-30
_MOST_OUTCOMES = 600_000  # that a bracket lists; past this, near values of n are taken together

_Bins = dict[int, list[arb]]  # by ⌊|v|·resolution⌋, the sums of m and of m·|v|


class Clones(Region):
    def __init__(self, users: int, eps: Exponent) -> None:
        super().__init__()
        self._others, self._eps = users - 1, eps

    def peaks(self, side: int) -> list[Peak]:
        return [Peak((0, 1 - side), exp(self._eps))]

    def event(self, side: int, level: arb) -> Event:
        tau = self._tau()
        bar = ends(((level - 1) / (level + 1) / tau).mid())[0]  # about the v of that ratio
        if abs(bar) >= 1:
            whole, top = arb(int(bar < 0)), self._eps.ball().exp()
            return Event(whole, whole, (level - 1 / top if bar < 0 else top - level).max(arb(0)))
        mass, moment = self._kept(self._above, bar)
        lean, rest = tau * ball(bar), self._kept(self._counts, ctx.prec - 32)[2]
        slack = abs(level - (1 + lean) / (1 - lean)) + rest
        return Event(mass + tau * moment, mass - tau * moment, slack)

    def bracket(self, side: int, s: mpq, step: float | None, tilt: float | None = None) -> Bracket:
        mean = self._others * math.exp(-float(self._eps.ball())) + 1
        fineness = max(256 * math.sqrt(mean), 4 * float(self._tau()) / (step or 1))
        found: Bracket = self._kept(
            self._binned, 4 ** math.ceil(math.log(fineness, 4)) if mean > 30 else 2**60
        )
        return found._replace(rest=found.rest * (self._eps.ball() * ball(s)).exp())

    def _tau(self) -> arb:
        return (self._eps.ball() / 2).tanh()

    def _counts(self, bits: int) -> tuple[int, list[arb], arb]:
        """The least n that is listed, the chances from it on, and a ball around that of all the others."""
        trials, log_chance = self._others, -self._eps.ball()
        miss = -log_chance.expm1()
        mode, odds = min(trials, int((trials + 1) * float(log_chance.exp()))), log_chance.exp() / miss
        peak = (_log_choose(trials, mode) + mode * log_chance + (trials - mode) * miss.log()).exp()
        more, above = falling_terms(peak, lambda j: odds * (trials - mode - j) / (mode + j + 1), bits)
        fewer, below = falling_terms(peak, lambda j: (mode - j) / odds / (trials - mode + j + 1), bits)
        return mode + 2 - len(fewer), fewer[:0:-1] + more, above + below

    def _above(self, bar: Fraction) -> tuple[arb, arb]:
        """The sums of m and of m·v over v > bar. As n goes down the tail grows, so it keeps its digits."""
        least, chances, _ = self._kept(self._counts, ctx.prec - 32)
        top, bottom = ((1 + bar) / 2).as_integer_ratio()
        most = least + len(chances) - 1
        x = most * top // bottom + 1
        point, tail = _heads(most, x), _heads_from(most, x)
        mass, moment = arb(0), arb(0)
        report("summing over the clones")
        for n, chance in zip(range(most, 0, -1), reversed(chances), strict=False):
            half = point * x / n  # half the chance of x - 1 heads in n - 1 tosses, and the sum of m·v too
            mass, moment = mass + chance * tail, moment + chance * half
            if (n - 1) * top // bottom + 1 < x:
                point, tail, x = 2 * half, tail + half, x - 1
            else:
                point, tail = 2 * half * (n - x) / x, tail - half
        return mass, moment

    def _binned(self, resolution: int) -> Bracket:
        """One more clone is a post-processing. So n may be rounded up for `below`, and down for `above`."""
        least, chances, rest = self._kept(self._counts, _BRACKET_BITS)
        blocks = list(_blocks(chances, math.isqrt(30 * (least + len(chances)))))
        fewer, cut = _bins([(least + i, sum(block, arb(0))) for i, block in blocks], resolution)
        more, other_cut = fewer, arb(0)
        if len(blocks) < len(chances):
            more, other_cut = _bins([(least + i + len(b) - 1, sum(b, arb(0))) for i, b in blocks], resolution)
        points: dict[int, arb] = defaultdict(arb)
        for i, (mass, moment) in fewer.items():  # split between the ends of the bin, keeping the mean of v
            moved = moment * resolution - i * mass
            points[i] += mass - moved
            points[i + 1] += moved
        tau, left_out = self._tau(), rest + 2 * (cut + other_cut)
        return Bracket(
            [row for mass, moment in more.values() for row in _rows(mass, tau * moment / mass)],
            [row for i, mass in points.items() for row in _rows(mass, tau * i / resolution)],
            left_out,
            left_out,
        )


def _blocks(chances: list[arb], outcomes_each: int) -> Iterator[tuple[int, list[arb]]]:
    """Runs of chances, each with its place. They are longer where they matter less, and about so few that
    their outcomes can be listed.
    """
    crowding = len(chances) * outcomes_each / _MOST_OUTCOMES
    peak, start = max(chance.mid() for chance in chances), 0
    while start < len(chances):
        rarity = float((peak / chances[start].mid()).root(8))
        length = 1 if crowding < 1 else math.ceil(min(crowding * rarity / 4, len(chances) / 28))
        yield start, chances[start : start + length]
        start += length


def _bins(counts: list[tuple[int, arb]], resolution: int) -> tuple[_Bins, arb]:
    """Of the outcomes with v ≥ 0, those at 0 counting half. Also a ball around the m that is left out."""
    bins: _Bins = defaultdict(lambda: [arb(0), arb(0)])
    left_out = arb(0)
    for done, (n, chance) in enumerate(counts):
        report(f"binning the clones, {100 * done // len(counts)}%")
        middle = (n + 1) // 2
        first = chance * _heads(n, middle)
        bits = max(1, _BRACKET_BITS + int(float(chance.log()) / math.log(2)))
        masses, rest = falling_terms(first, lambda j, n=n, x=middle: arb(n - x - j) / (x + j + 1), bits)  # type: ignore[misc]
        left_out += rest
        for x, mass in enumerate(masses, middle):
            sums = bins[min((2 * x - n) * resolution // n, resolution - 1)]
            sums[0] += mass if 2 * x > n else mass / 2
            sums[1] += mass * (2 * x - n) / n
    return bins, left_out


def _rows(mass: arb, lean: arb) -> list[Row]:
    """An outcome and its mirror image."""
    p, q, loss = mass * (1 + lean), mass * (1 - lean), 2 * lean.atanh()
    return [(p, q, loss), (q, p, -loss)]


def _log_choose(n: int, k: int) -> arb:
    return arb(n + 1).lgamma() - arb(k + 1).lgamma() - arb(n - k + 1).lgamma()


def _heads(n: int, x: int) -> arb:
    """The chance of x heads in n fair tosses."""
    return (_log_choose(n, x) - n * arb(2).log()).exp()


def _heads_from(n: int, x: int) -> arb:
    """The chance of at least x, for 1 ≤ x ≤ n."""
    if 2 * x <= n:
        return 1 - _heads_from(n, n - x + 1)
    return falling_sum(_heads(n, x), lambda j: arb(n - x - j) / (x + j + 1))
