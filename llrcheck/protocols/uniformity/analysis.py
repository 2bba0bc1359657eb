"""A certified sample size and threshold for the uniformity tester (Theorems 5.4 and 5.6)."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from flint import arb

from ...exact.balls import ball, bits_for, ends, refine
from ...exact.enclosure import DEFAULT_DIGITS, Enclosure, enclose, outward
from ...exact.errors import InputError, Undecided, quoted
from ...exact.exponent import Exponent
from ...exact.reading import Number, read_digits, read_integer, read_open_probability, read_rational
from ...exact.real import exponent_enclosure
from ..sums.parameters import read_noise_eps
from .search import MAX_REPETITIONS, cheapest, choose_threshold
from .statistic import truncated_moments
from .tester import Tester

MAX_DOMAIN = 10**15
MIN_ALPHA, MIN_LEVEL = Fraction(1, 10**6), Fraction(1, 10**9)
KAPPA = 1000  # the least constant that serves both Claim B.3 and Claim B.6


@dataclass(frozen=True)
class UniformityAnalysis:
    """`samples` are shared equally by the repetitions, each of which says "not uniform" if its statistic
    is above `threshold`. `false_alarm` and `miss` enclose upper bounds on the chances of the two errors,
    and `certified` says that both are at most `level`. `eps` bounds the LLR over an ideal aggregator."""

    samples: int
    threshold: Enclosure
    false_alarm: Enclosure
    miss: Enclosure
    level: Fraction
    certified: bool
    paper_samples: int
    groups: int
    repetitions: int
    votes: int
    tau: int
    eps: Enclosure
    tester: Tester = field(repr=False)

    def __bool__(self) -> bool:
        return self.certified


def analyze_uniformity(
    d: Number,
    *,
    alpha: Number,
    eps: Number | Exponent,
    level: Number = Fraction(1, 3),
    final: bool = False,
    groups: Number | None = None,
    repetitions: Number | None = None,
    failure: Number = 0,
    as_printed: bool = False,
    digits: Number = DEFAULT_DIGITS,
) -> UniformityAnalysis:
    """Analyze the preliminary tester, or with `final` or `groups` the one with a random partition.

    The noise has ratio e^-eps, so the protocol is 2·eps-private. `repetitions` is a number or "auto",
    which needs the fewest samples and is the default with a partition. `failure` is the chance that the
    intermediary errs. `as_printed` takes the paper's N*, threshold and m, and bounds their errors.
    """
    tester = _read_tester(d, alpha, eps, level, final, groups, as_printed)
    mishap, places = read_rational(failure, "failure"), read_digits(digits)
    if not 0 <= mishap < tester.level:
        raise InputError(
            f"the intermediary's failure must be at least 0 and below the level {tester.level}; lower it"
        )
    runs = _read_repetitions(repetitions, tester)
    paper_samples = math.ceil(refine(lambda: ends(_paper_samples(tester)), 512)[1])
    if as_printed:
        batch = paper_samples
        threshold = refine(lambda: enclose(_paper_threshold(tester, batch), places), bits_for(places))
        errors = error_bounds(
            tester, [batch], lambda: _paper_threshold(tester, batch), Fraction(1), mishap, places
        )
    else:
        tester, batch, limit, errors = _certify(tester, runs, mishap, max(places, DEFAULT_DIGITS))
        threshold = Enclosure(limit, limit, max(places, DEFAULT_DIGITS))
    return UniformityAnalysis(
        samples=batch * tester.repetitions,
        threshold=threshold,
        false_alarm=errors[0],
        miss=errors[1],
        level=tester.level,
        certified=all(error.upper <= tester.level for error in errors),
        paper_samples=paper_samples,
        groups=tester.groups,
        repetitions=tester.repetitions,
        votes=tester.votes,
        tau=tester.tau,
        eps=exponent_enclosure(tester.eps * 2, places),
        tester=tester,
    )


def error_bounds(
    tester: Tester,
    batches: Collection[int],
    threshold: Callable[[], arb],
    taking_part: Fraction,
    failure: Fraction,
    digits: int,
) -> tuple[Enclosure, Enclosure]:
    """`Tester.errors`, as enclosures."""

    def capped(error: arb) -> Enclosure:
        enclosure = enclose(error, digits)
        return enclosure if enclosure.upper < 1 else outward(1, 1, digits)

    def attempt() -> tuple[Enclosure, Enclosure]:
        false_alarm, miss = tester.errors(batches, threshold(), taking_part, failure)
        return capped(false_alarm), capped(miss)

    return refine(attempt, bits_for(digits) + 64)


def _certify(
    tester: Tester, repetitions: int | None, failure: Fraction, digits: int
) -> tuple[Tester, int, Fraction, tuple[Enclosure, Enclosure]]:
    if (found := cheapest(tester, repetitions, failure)) is None:
        raise InputError(
            f"no sample size is certified at level {tester.level} with these settings; "
            "allow more repetitions or groups, or raise the level"
        )
    tester, batch = found
    for attempt in range(40):
        threshold = choose_threshold(tester, batch, Fraction(1), failure)
        errors = error_bounds(tester, [batch], partial(ball, threshold), Fraction(1), failure, digits)
        if all(error.upper <= tester.level for error in errors):
            return tester, batch, threshold, errors
        batch += 1 + (batch >> (40 - attempt))
    raise Undecided("the sample size that the search found could not be certified")


def _read_tester(
    d: Number,
    alpha: Number,
    eps: Number | Exponent,
    level: Number,
    final: bool,
    groups: Number | None,
    as_printed: bool,
) -> Tester:
    symbols, privacy = read_integer(d, "d", 2, MAX_DOMAIN), read_noise_eps(eps)
    distance, chance = read_open_probability(alpha, "alpha"), read_open_probability(level, "level")
    if distance < MIN_ALPHA:
        raise InputError(f"alpha = {quoted(alpha)} is past the limit; keep it at or above 1e-6")
    if not MIN_LEVEL <= chance < Fraction(1, 2):
        raise InputError(f"level must be at least 1e-9 and below 1/2, such as 1/20; got {quoted(level)}")
    if groups is not None:
        bins = read_integer(groups, "groups", 2, symbols)
    elif final:  # the rule in the proof of Theorem 5.6, rounded; any choice is then certified
        rule = (symbols * (float(refine(privacy.ball)) / distance) ** 2) ** (2 / 3)
        bins = min(max(round(rule), 2), symbols)
    else:
        bins = symbols
    return Tester(symbols, distance, privacy, chance, bins, as_printed=as_printed)


def _read_repetitions(value: Number | None, tester: Tester) -> int | None:
    """None stands for the best number."""
    if value is None:
        return 1 if tester.groups == tester.d else None
    if tester.as_printed:
        raise InputError("the paper prints no number of repetitions; leave out repetitions or as-printed")
    return None if value == "auto" else read_integer(value, "repetitions", 1, MAX_REPETITIONS)


def _paper_alpha(tester: Tester) -> arb:
    """α, shrunk as Lemma 5.5 says if there is a partition."""
    if tester.groups == tester.d:
        return ball(tester.alpha)
    return ball(tester.alpha) * (arb(tester.groups) / (10 * tester.d)).sqrt() / 477


def _paper_samples(tester: Tester) -> arb:
    """N* in the proof of Theorem 5.4."""
    d, alpha, scale = arb(tester.groups), _paper_alpha(tester), -1 / (-tester.eps.ball()).expm1()
    cross = 261 * ((d * scale / alpha**2) ** 2).root(3)
    return KAPPA * d.sqrt() / alpha**2 + 174 * (d**3).root(4) * scale / alpha + cross


def _paper_threshold(tester: Tester, samples: int) -> arb:
    """ℓ in the proof of Theorem 5.4."""
    d, n, ratio = arb(tester.groups), arb(samples), (-tester.eps.ball()).exp()
    signal, scale = _paper_alpha(tester) ** 2 * n, 1 / (1 - ratio)
    deviations = signal / arb(500000).sqrt() + 7 * d * scale / n.sqrt() + 25 * d * d.sqrt() * scale**2 / n
    second: arb = truncated_moments(ratio, tester.tau)[0]
    return signal / 500 + 4 * d**2 * second / n + 9 * deviations
