"""The least noise that is certified to meet a privacy target."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ..exact.errors import InputError, Undecided, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_eps, read_rational
from .arguments import read_delta
from .comparison import Comparison
from .mechanism import Mechanism
from .verdict import PrivacyCheck

_MOST_STEPS = 2**64


@dataclass(frozen=True)
class Calibration:
    """`check` certifies `noise`. `below` is the verdict one step lower, or None at the lowest level."""

    noise: Fraction
    check: PrivacyCheck
    below: PrivacyCheck | None

    def __str__(self) -> str:
        lower = "it is the lowest level" if self.below is None else f"one step less is {self.below.verdict}"
        return f"noise {self.noise} is {self.check}; {lower}"


def calibrate(
    build: Callable[[Fraction], Comparison | Mechanism],
    eps: Number | Exponent,
    delta: Number = 0,
    *,
    step: Number = "1/1000",
    low: Number | None = None,
    high: Number | None = None,
) -> Calibration:
    """The least of the levels low, low + step, ... at which `build(level)` is certified (eps, delta)-private.

    `low` is one step unless given. The search doubles and bisects, so the level is the least if more
    noise never hurts. That it meets the target is certified in any case.
    """
    unit = read_rational(step, "step")
    if unit <= 0:
        raise InputError(f"step must be above 0, such as 1/1000; got {quoted(step)}")
    start = unit if low is None else read_rational(low, "low")
    last = _MOST_STEPS if high is None else (read_rational(high, "high") - start) // unit
    if last < 0:
        raise InputError(f"high must be at least the lowest level, {start}; got {quoted(high)}")

    bound, target = read_eps(eps), read_delta(delta)
    errors: list[InputError | Undecided] = []
    lowest_built = last + 1

    def check(index: int) -> PrivacyCheck:
        nonlocal lowest_built
        try:
            subject = build(start + index * unit)
            result = subject.check(bound, target) if isinstance(subject, Comparison | Mechanism) else None
        except (InputError, Undecided) as error:
            if index > lowest_built:
                raise
            errors.append(error)  # so little noise that it is past a limit
            return PrivacyCheck("undecided", bound, target, str(error))
        if result is None:
            raise InputError("build must return the result of compare, or a Mechanism")
        lowest_built = min(lowest_built, index)
        return result

    failing, below, passing = -1, None, 0
    while not (result := check(passing)):
        if passing == last:
            if lowest_built > last:
                raise errors[0]
            error = InputError if result.verdict == "refuted" else Undecided
            raise error(f"no level tried, up to {start + last * unit}, is certified; that one is {result}")
        failing, below, passing = passing, result, min(2 * passing + 1, last)
    while passing - failing > 1:
        middle = (failing + passing) // 2
        if attempt := check(middle):
            passing, result = middle, attempt
        else:
            failing, below = middle, attempt
    return Calibration(start + passing * unit, result, below)
