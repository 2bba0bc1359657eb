"""Every distance between two distributions, or between two compositions of them, as an enclosure."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any

from flint import arb, ctx
from gmpy2 import mpq

from ..exact.balls import refine
from ..exact.enclosure import DEFAULT_DIGITS, INFINITY, ZERO, Enclosure, decimal, enclose, extreme_enclosure
from ..exact.errors import InputError, Undecided
from ..exact.exponent import Exponent
from ..exact.lazy import (
    MAX_LAZY_BITS,
    Real,
    Value,
    ball_of,
    is_nought,
    largest,
    level_of,
    sign_of,
    start_bits,
)
from ..exact.reading import (
    Number,
    read_digits,
    read_eps,
    read_integer,
    read_probability,
    read_real,
)
from ..pmf.display import Shown
from ..pmf.distribution import Distributed, as_pmf
from ..pmf.finite_weights import Outcome
from .arguments import read_delta, read_orders, read_sides
from .composition import MAX_TIMES, Composition
from .cut_tails import cut_tail_notes
from .export import privacy_loss_distribution
from .log_ratio import (
    LogRatio,
    contending_sides,
    finite_log,
    is_identical,
    is_identical_where_shared,
    is_within,
    largest_log,
    violation,
)
from .pair import Pair
from .plot_rows import MassRow, mass_rows
from .profile import Profile, delta_of, exact_delta
from .regions.base import SIDES
from .regions.tails import Tail
from .renyi import binned_renyi, divergence, has_infinite_renyi, needs_bins, zcdp
from .verdict import PrivacyCheck

GRID_DIGITS = 4
MAX_TAIL_WORK = 2 * 10**6
_FEW_OUTCOMES = 2500  # up to here a rational δ is worked out exactly, so that 0.1 prints as 0.1
_FEW_BITS = 2 * 10**6  # unless all their masses together are longer than this


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Shown):
    """What `compare` returns. A distance is the worse of two directions, and is computed when asked.

    A result's relative width is at most 10^-`digits`. The `notes` are those of the two distributions, and a
    warning if two tables end where their ratio is largest and still rising.
    """

    _composition: Composition
    digits: int
    _grid_digits: int = GRID_DIGITS  # of a result that needs a lattice

    @cached_property
    def forward(self) -> LogRatio:
        """The largest ln(first/second)."""
        return largest_log(self._composition, 0, self.digits)

    @cached_property
    def backward(self) -> LogRatio:
        """The largest ln(second/first)."""
        return largest_log(self._composition, 1, self.digits)

    @cached_property
    def witness(self) -> LogRatio:
        """The worse of `forward` and `backward`."""
        return max(self._contenders, key=lambda found: found.llr.lower)

    @cached_property
    def llr(self) -> Enclosure:
        """The least ε of pure differential privacy: the supremum of |ln(first/second)|."""
        return extreme_enclosure([found.llr for found in self._contenders])

    @cached_property
    def _contenders(self) -> list[LogRatio]:
        return [self.backward if side else self.forward for side in contending_sides(self._composition)]

    @cached_property
    def statistical_distance(self) -> Enclosure:
        """The largest difference between the two probabilities of an event."""
        return self._delta(mpq(1), (0,))

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of any result should know, such as masses that were normalised."""
        own = (note for pair, _ in self._composition.parts for note in pair.notes)
        return tuple(dict.fromkeys([*own, *self._cut_tail_notes]))

    @cached_property
    def _cut_tail_notes(self) -> list[str]:
        return [note for pair, _ in self._composition.parts for note in cut_tail_notes(pair)]

    def delta(self, eps: Number | Exponent, direction: str | None = None) -> Enclosure:
        """The least δ such that Pr[event] ≤ e^eps·Pr'[event] + δ for every event, both ways round.

        The `direction` "forward" asks only for the first over the second, and "backward" for the reverse.
        """
        return self._delta(level_of(read_eps(eps)), read_sides(direction))

    def epsilon(self, delta: Number | Exponent, direction: str | None = None) -> Enclosure:
        """The least ε ≥ 0 with `self.delta(ε, direction)` at most `delta`; infinite if there is none."""
        target, composition, sides = (
            read_probability(delta, "delta"),
            self._composition,
            read_sides(direction),
        )
        if target in (0, 1):
            return ZERO if target == 1 else self._largest_log(sides)
        allowances = [target - lost for lost in composition.lost]
        signs = {side: sign_of(allowances[side]) for side in sides}
        pairs = [pair for pair, _ in composition.parts]
        if any(signs[s] < 0 or (not signs[s] and pair.unbounded_tail(s)) for s in sides for pair in pairs):
            return INFINITY
        spare = [side for side in sides if signs[side]]
        if spare and not composition.can_be_listed:
            lattice = _lattice()
            estimates = [
                lattice.EpsEstimate(composition, side, allowances[side])
                for side in composition.distinct(spare)
            ]
            found = [lattice.extreme_of(estimates, self._grid_digits)]
            for side in set(sides) - set(spare):
                log = self._enclose(partial(_finite_log_or_zero, composition, side), lambda: False)
                found.append(log)
            return extreme_enclosure(found)

        def one_side(side: int) -> arb:
            if signs[side] == 0:  # all of δ goes on the outcomes that the other side cannot give
                return _finite_log_or_zero(composition, side)
            return Profile(composition, side).least_eps(ball_of(allowances[side]))

        return self._enclose(
            lambda: reduce(arb.max, map(one_side, sides)),
            lambda: sign_of(delta_of(composition, 0, mpq(1)) - target) <= 0,
        )

    def renyi(self, order: Number, direction: str | None = None) -> Enclosure:
        """The Rényi divergence. Order 1 is the Kullback-Leibler divergence, and order `inf` is the LLR."""
        sides = read_sides(direction)
        if order in (math.inf, "inf"):
            return self._largest_log(sides)
        composition, orders = self._composition, read_orders(order, self.digits)
        if any(has_infinite_renyi(composition, side, orders[0]) for side in sides):
            return INFINITY
        if any(has_infinite_renyi(composition, side, orders[-1]) for side in sides):
            raise Undecided("this order is too near one at which the divergence is infinite; give a fraction")
        if needs_bins(composition):
            return binned_renyi(composition, sides, orders, self._grid_digits)

        def worse(s: mpq) -> arb:
            parts = composition.parts
            return reduce(
                arb.max, (sum((divergence(p, side, s) * k for p, k in parts), arb(0)) for side in sides)
            )

        return self._enclose(lambda: reduce(arb.union, map(worse, orders)), lambda: is_identical(composition))

    def zcdp(self, delta: Number | Exponent = 0) -> Enclosure:
        """The least ρ with `renyi(α)` at most ρ·α for every α > 1.

        With a `delta`, each distribution is taken given that its outcome is possible under the other too.
        If that leaves out at most `delta` of each, the pair has delta-approximate ρ-zCDP; else ρ is infinite.
        """
        composition, allowance = self._composition, read_probability(delta, "delta")
        if any(sign_of(lost - allowance) > 0 for lost in composition.lost):
            return INFINITY
        if allowance == 1:
            return ZERO
        regions = [region for pair, _ in composition.parts for region in pair.regions]
        if any(region.has_infinite_zcdp(side) for region in regions for side in SIDES):
            return INFINITY
        with suppress(Undecided):
            if is_identical_where_shared(composition):
                return ZERO
        return zcdp(composition, not is_nought(allowance), self._grid_digits)

    def tradeoff(self, alpha: Number | Exponent, direction: str | None = None) -> Enclosure:
        """The least type II error of a test whose type I error is `alpha`, in the worse direction.

        "forward" takes the second distribution for the null hypothesis, and "backward" the first.
        """
        composition, size, sides = self._composition, read_probability(alpha, "alpha"), read_sides(direction)
        shared = [1 - lost for lost in composition.lost]
        if any(sign_of(size - shared[1 - side]) >= 0 for side in sides):  # it can reject all that is shared
            return ZERO
        if is_nought(size):
            return Real.of(1 - largest([composition.lost[side] for side in sides])).enclosure(self.digits)
        if not composition.can_be_listed:
            estimates = [
                _lattice().MissEstimate(composition, side, size) for side in composition.distinct(sides)
            ]
            found: Enclosure = _lattice().extreme_of(estimates, self._grid_digits, least=True)
            return found

        def one_side(side: int) -> arb:
            return ball_of(shared[side]) - Profile(composition, side).power(ball_of(size))

        return self._enclose(lambda: reduce(arb.min, map(one_side, sides)), lambda: False)

    def compose(self, times: Number) -> Comparison:
        """That many independent runs."""
        count = read_integer(times, "times", 1, MAX_TIMES)
        return _composed(
            [(pair, own * count) for pair, own in self._composition.parts], self.digits, self._grid_digits
        )

    def check(self, eps: Number | Exponent, delta: Number | Exponent = 0) -> PrivacyCheck:
        """Whether the two are (eps, delta)-close both ways round. An exact tie is certified."""
        bound, target = read_eps(eps), read_delta(delta)
        level, doubt = level_of(bound), None
        result = partial(PrivacyCheck, eps=bound, delta=target, notes=self.notes)
        for side in self._worse_side_first():
            try:
                if not target:
                    if found := violation(self._composition, side, level, self.digits):
                        reason = f"{found}, has log-ratio {found.llr.text()}"
                        return result("refuted", reason=reason, witness=found)
                elif reason := self._delta_above(side, level, read_real(target, "delta")):
                    return result("refuted", reason=reason)
            except Undecided as error:
                doubt = str(error)
        return result("undecided", reason=doubt) if doubt else result("certified")

    def masses(self, limit: Number = 400, include: Iterable[Outcome] = ()) -> list[MassRow]:
        """(outcome, first mass, second mass) of a single run, for a plot: about `limit` rows at most.

        They are evenly spread over where the mass lies, and the witness and `include` are among them.
        """
        (pair, _), *others = self._composition.parts
        if others:
            raise InputError("a composition of different pairs has no one table; list each pair on its own")
        if not pair.pmfs:
            raise InputError("the pair of clones has too many outcomes to list; ask for delta or tradeoff")
        wanted = list(include)
        with suppress(Undecided):
            wanted.append(self.witness.outcome)
        return mass_rows(pair, read_integer(limit, "limit", 2, 10**6), wanted)

    def to_dp_accounting(self, interval: Number = "1e-4") -> Any:
        """A `PrivacyLossDistribution` with both directions and losses rounded up. It is not certified."""
        return privacy_loss_distribution(self._composition, interval)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        times = self._composition.times
        rows = []
        try:
            rows += [("LLR", self.llr.text()), ("witness", str(self.witness))]
            if times == 1:  # a composition's can take long, and showing a value should not
                rows.append(("statistical distance", self.statistical_distance.text()))
        except (Undecided, InputError) as error:
            rows.append(("statistical distance" if rows else "LLR", f"undecided: {error}"))
        rows += [("note", note) for note in self.notes]
        return "Comparison" + f" of {times} runs" * (times > 1), rows

    def _delta_above(self, side: int, level: Value, target: Value) -> str:
        """What δ is, in words, if on this side it exceeds the target. Otherwise nothing."""
        composition = self._composition
        if target == 1 or is_within(composition, side, level):  # these need no table
            return ""
        if not composition.can_be_listed:
            estimate = _lattice().DeltaEstimate(composition, side, level)
            if not _lattice().exceeds(estimate, target):
                return ""
            return f"delta is at least {decimal(estimate.lower, 12, up=False)}"
        if sign_of(delta_of(composition, side, level) - target) <= 0:
            return ""
        with suppress(Undecided):
            return f"delta is {self._delta(level, SIDES).text()}"
        return "delta is larger"

    def _largest_log(self, sides: tuple[int, ...]) -> Enclosure:
        return self.llr if sides == SIDES else (self.backward if sides[0] else self.forward).llr

    def _worse_side_first(self) -> tuple[int, int]:
        with suppress(Undecided):
            return (0, 1) if self.witness.likelier == "first" else (1, 0)
        return SIDES

    def _delta(self, level: Value, sides: Iterable[int]) -> Enclosure:
        composition = self._composition
        if self._is_small_and_rational() and not isinstance(level, Real):
            return Real.of(largest([exact_delta(composition, side, level) for side in sides])).enclosure(
                self.digits
            )
        open_sides = [side for side in sides if not is_within(composition, side, level)]
        if not open_sides:
            return ZERO
        if not composition.can_be_listed:
            estimates = [
                _lattice().DeltaEstimate(composition, side, level)
                for side in composition.distinct(open_sides)
            ]
            found: Enclosure = _lattice().extreme_of(estimates, self._grid_digits)
            return found
        worse = Real.of(largest([delta_of(composition, side, level) for side in open_sides]))
        try:
            return self._enclose(worse.ball, lambda: False)
        except Undecided as reason:  # digits that cancel in balls may cancel exactly
            with suppress(Undecided):
                return worse.exact().enclosure(self.digits)
            raise reason from None

    def _is_small_and_rational(self) -> bool:
        parts = self._composition.parts
        if self._composition.times > 12 or not all(pair.is_rational for pair, _ in parts):
            return False
        outcomes: int = math.prod(len(pair.weights[0]) ** times for pair, times in parts)
        return outcomes <= _FEW_OUTCOMES and outcomes * sum(p.bits * times for p, times in parts) <= _FEW_BITS

    def _enclose(self, value: Callable[[], arb], is_zero: Callable[[], bool]) -> Enclosure:
        """No ball is tight around zero, so `is_zero` is asked, once, if a ball holds zero."""
        asked, start = False, start_bits(self.digits)
        regions = (region for pair, _ in self._composition.parts for region in pair.regions)
        costly = [region for region in regions if isinstance(region, Tail) and region.is_costly]

        def attempt() -> Enclosure:
            nonlocal asked
            if ctx.prec > 2 * start and sum(tail.listing_work() for tail in costly) > MAX_TAIL_WORK:
                raise Undecided(
                    f"{ctx.prec // 2} bits did not settle a sum over a tail; ask for fewer digits"
                )
            result = value()
            if result.contains(0) and not result.is_zero() and not asked:
                asked = True
                with suppress(Undecided):
                    if is_zero():
                        return ZERO
            return enclose(result, self.digits)

        return refine(attempt, start, max(2 * start, MAX_LAZY_BITS // 4) if costly else MAX_LAZY_BITS)


def compare(first: Distributed, second: Distributed, digits: Number | None = None) -> Comparison:
    """Each side is a `Pmf`, the masses for one, or a `Distribution` of the aggregator.

    Without `digits`, a result has 30, or 4 if it needs a lattice.
    """
    return comparison_of(Pair.of(as_pmf(first), as_pmf(second)), digits)


def comparison_of(pair: Pair, digits: Number | None) -> Comparison:
    places = (DEFAULT_DIGITS, GRID_DIGITS) if digits is None else (read_digits(digits),) * 2
    return _composed([(pair, 1)], *places)


def compose(comparisons: Iterable[Comparison]) -> Comparison:
    """Independent runs of different pairs: all the firsts together against all the seconds."""
    given = list(comparisons) if isinstance(comparisons, Iterable) else []
    if not given or not all(isinstance(one, Comparison) for one in given):
        raise InputError("compose takes a list of one or more results of compare")
    return _composed(
        [part for one in given for part in one._composition.parts],
        max(one.digits for one in given),
        max(one._grid_digits for one in given),
    )


def lost_mass(pair: Comparison, direction: str | None) -> Enclosure:
    """The chance of an outcome that the other side cannot give. No ε brings δ below it."""
    return Real.of(largest([pair._composition.lost[side] for side in read_sides(direction)])).enclosure(
        pair.digits
    )


def _composed(parts: list[tuple[Pair, int]], digits: int, grid_digits: int) -> Comparison:
    counts: Counter[Pair] = Counter()
    for pair, times in parts:
        counts[pair] += times
    if counts.total() > MAX_TIMES:
        raise InputError(
            f"this composition has {counts.total()} runs and the limit is {MAX_TIMES}; use fewer"
        )
    return Comparison(Composition(list(counts.items())), digits, grid_digits)


def _finite_log_or_zero(composition: Composition, side: int) -> arb:
    return finite_log(composition, side)[0].max(arb(0))


def _lattice() -> Any:
    from .lattice import refinement  # NumPy is slow to import

    return refinement
