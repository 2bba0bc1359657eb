"""From a target to short messages: search freely, then certify what was found.

The search takes nearly the largest p that q allows, and bisects on t while it adjusts λ. It then lets t grow
a little, for the sake of a λ and a p with fewer digits. If the result cannot be certified, it is `Undecided`.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count

from ..exact.balls import Ambiguous, ball, ball_sign, ends, precision, refine
from ..exact.enclosure import DEFAULT_DIGITS, Enclosure, outward, rounded
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.literals import MAX_DIGITS
from ..exact.reading import MAX_LAM, Number, read_digits
from ..exact.real import exponent_sign
from ..progress import Progress, no_progress
from .analysis import analyze_aggregator
from .cases import all_pairs
from .direct.distance import Planned
from .direct.lower import least_length
from .direct.search import STEPS, shortest
from .parameters import Parameters, read_modulus
from .search import enclose_maximum, is_within
from .targets import Target, failure_ball, read_target

_PLACES = 15  # of the numbers that steer the search
_ROOM = Fraction(1, 10**12)  # kept from the target, so that a checker's inequalities are strict
_RESOLUTION = 10**5  # the search for t stops within one part in this many
_ALLOWANCE = 10**4  # t may grow by one part in this many, for the sake of a shorter λ and p
_NEARLY = Fraction(997, 1000)  # so large a share of the largest p will do for the direct bound
_LEAST_STEP = Fraction(1, 10**6)


@dataclass(frozen=True)
class Recipe:
    """The paper's choice for the same target."""

    t: int
    lam: Exponent
    p: Fraction
    bits_per_user: int


@dataclass(frozen=True)
class Tuning:
    """Parameters that are certified to meet `target`."""

    target: Target
    parameters: Parameters
    eps: Enclosure
    two_user_llr: Enclosure
    failure: Enclosure
    bits_per_user: int
    label_bits: int
    paper: Recipe
    saving: Enclosure  # the paper's bits per user, over ours
    least: bool  # certified: no λ and p meet the target with a smaller t
    next_t_fails: bool  # certified: with this λ and p, the hybrid bound for t - 2 misses the target


@dataclass(frozen=True)
class DirectTuning(Tuning):
    """Here `eps` is the direct bound, for every count of honest users, unless the hybrid t is no longer."""

    t_at_least: int  # certified: no smaller t meets ε at this p, with any noise
    hybrid_t: int  # what `tune` gives without `direct`
    planned: Planned | None = field(repr=False)  # None if the result rests on the hybrid bound


def tune(
    n: Number,
    m: Number,
    *,
    eps: Number | Exponent,
    q: Number,
    dimension: Number = 1,
    direct: bool = False,
    digits: Number = DEFAULT_DIGITS,
    progress: Progress = no_progress,
) -> Tuning:
    """The least t that the search finds, with short λ and p, for an (ε, q)-relaxation of the aggregator.

    With `direct`, the result is a `DirectTuning`, whose t is about a third as long for many users.
    """
    target, modulus, places = read_target(n, dimension, eps, q), read_modulus(m), read_digits(digits)
    if target.allows_guessing(modulus):
        found = Parameters(modulus, 1, Exponent.of(1), Fraction(1))
    else:
        found = _Search(modulus, target).run()
        # Nothing of the search is trusted: these two tests are the result's whole warrant.
        if not (_fails_seldom(found, target) and is_within(found, all_pairs(modulus), target.per_hybrid)):
            raise Undecided("the parameters that the search found could not be certified")
    shorter = replace(found, t=found.t - 2)
    hybrid = replace(
        _tuning(found, target, places),
        next_t_fails=found.t > 1 and not is_within(shorter, all_pairs(modulus), target.per_hybrid),
    )
    return _direct_tuning(hybrid, places, progress) if direct else hybrid


def _tuning(found: Parameters, target: Target, digits: int) -> Tuning:
    recipe, d = target.recipe(found.m), target.dimension
    result = analyze_aggregator(target.n, **vars(found), dimension=d, digits=digits)
    saving = Fraction(recipe.bits_per_user, found.bits_per_user)
    return Tuning(
        target=target,
        parameters=found,
        eps=result.eps,
        two_user_llr=result.two_user_llr,
        failure=result.failure,
        bits_per_user=result.bits_per_user,
        label_bits=result.label_bits,
        paper=Recipe(recipe.t, recipe.lam, recipe.p, d * recipe.bits_per_user),
        saving=outward(saving, saving, digits),
        least=found.t == 1,
        next_t_fails=False,
    )


def _direct_tuning(hybrid: Tuning, digits: int, progress: Progress) -> DirectTuning:
    target, m, steps = hybrid.target, hybrid.parameters.m, count(1)
    result, planned = hybrid, None
    if hybrid.parameters.t > 1 and target.n > 2:  # for two users the hybrid bound is the distance
        largest = _largest_p(m, target)
        p = next(
            own for places in count(1) if (own := rounded(largest, places, up=False)) > largest * _NEARLY
        )
        found = shortest(m, p, target, lambda: progress(min(next(steps), STEPS), STEPS))
        if found and found[0].t < hybrid.parameters.t:
            parameters, planned = found
            eps = planned.at_most * target.dimension
            if not (_fails_seldom(parameters, target) and exponent_sign(target.eps - Exponent.of(eps)) >= 0):
                raise Undecided("the parameters that the search found could not be certified")
            result = replace(_tuning(parameters, target, digits), eps=outward(eps, eps, digits))
    progress(STEPS, STEPS)
    at_least = least_length(m, result.parameters.p, target)
    return DirectTuning(**vars(result), t_at_least=at_least, hybrid_t=hybrid.parameters.t, planned=planned)


def _fails_seldom(found: Parameters, target: Target) -> bool:
    m, p, n, d = found.m, found.p, target.n, target.dimension
    return refine(lambda: ball_sign(ball(target.q) - failure_ball(m, p, n, d))) >= 0


def _largest_p(m: int, target: Target) -> Fraction:
    """Just below the p at which the failure probability is q."""

    def solve() -> Fraction:
        in_one = -(ball(-target.q).log1p() / target.dimension).expm1()
        odds = (-(-in_one * m / (m - 1)).log1p() / target.n).expm1()
        if odds.rel_accuracy_bits() < 4 * _PLACES:
            raise Ambiguous
        return rounded(ends(odds)[0] * (1 - _ROOM), _PLACES, up=False)

    odds = refine(solve)
    return odds / (1 + odds)


class _Search:
    """Works on h = (t+1)/2. It assumes that a larger p or h never hurts, which only its success rests on."""

    def __init__(self, m: int, target: Target) -> None:
        self.m, self.cases, self.p = m, all_pairs(m), _largest_p(m, target)
        with precision(4 * _PLACES):
            self.bound = rounded(ends(target.per_hybrid.ball())[0] * (1 - _ROOM), _PLACES, up=False)

    def run(self) -> Parameters:
        h, lam = self._least_half()
        h += h // _ALLOWANCE
        lam, p = self._shortened(h, lam)
        fails = max(0, h - 1 - 2 * h // _ALLOWANCE)
        while fails and self._meets(fails, lam, p):
            h, fails = fails, fails // 2
        while h - fails > 1:
            middle = (fails + h) // 2
            fails, h = (fails, middle) if self._meets(middle, lam, p) else (middle, h)
        return self._parameters(h, lam, p)

    def _least_half(self) -> tuple[int, Fraction]:
        if self._meets(1, Fraction(1), self.p):  # λ plays no part when t = 1
            return 1, Fraction(1)
        fails, h = 1, 2 + int(self._decay(self.p) / self.bound)
        while (lam := self._rate_for(h)) is None:
            fails, h = h, 2 * h
        while h - fails > max(1, h // _RESOLUTION):
            middle = (fails + h) // 2
            if (rate := self._rate_for(middle)) is None:
                fails = middle
            else:
                h, lam = middle, rate
        return h, lam

    def _decay(self, p: Fraction) -> Fraction:
        """The least λ·(h-1) that outcome 0 allows. The ratio there is (1 + m·e^(-λ(h-1))·(1-p)/p)²."""
        with precision(8 * _PLACES):
            decay = (ball(self.m * (1 - p) / p) / ball(self.bound / 2).expm1()).log()
            return max(ends(decay)[1], Fraction(0)) + _ROOM

    def _rate_for(self, h: int) -> Fraction | None:
        """A λ that meets the bound, if walking downhill from the least that outcome 0 allows finds one."""
        lam = least = rounded(self._decay(self.p) / (h - 1), _PLACES, up=True)
        distance, step = self._distance(h, lam), _LEAST_STEP
        while distance >= self.bound and step >= _LEAST_STEP:
            for probe in (rounded(lam * factor, _PLACES, up=True) for factor in (1 + step, 1 / (1 + step))):
                if least <= probe <= MAX_LAM and (value := self._distance(h, probe)) < distance:
                    lam, distance, step = probe, value, min(4 * step, Fraction(1))
                    break
            else:
                step /= 8
        return lam if distance < self.bound else None

    def _shortened(self, h: int, lam: Fraction) -> tuple[Fraction, Fraction]:
        """λ and p with the fewest digits that still meet the bound. With all their digits they do."""
        for places in range(1, MAX_DIGITS):
            weights = [rounded(self.p, fewer, up=False) for fewer in range(1, places + 1)]
            edge = self._decay(weights[-1]) / (h - 1) if h > 1 else lam
            for near, up in ((lam, False), (lam, True), (edge, True)):
                if self._meets(h, rate := rounded(near, places, up=up), weights[-1]):
                    return rate, next(p for p in weights if self._meets(h, rate, p))
        raise Undecided("the search found no short parameters")

    def _parameters(self, h: int, lam: Fraction, p: Fraction) -> Parameters:
        return Parameters(self.m, 2 * h - 1, Exponent.of(lam), p)

    def _meets(self, h: int, lam: Fraction, p: Fraction) -> bool:
        return is_within(self._parameters(h, lam, p), self.cases, Exponent.of(self.bound))

    def _distance(self, h: int, lam: Fraction) -> Fraction:
        return Fraction(enclose_maximum(self._parameters(h, lam, self.p), self.cases, _PLACES)[0].upper)
