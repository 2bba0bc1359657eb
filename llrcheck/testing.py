"""Privacy bounds as assertions, for pytest or any other test runner."""

from .exact.errors import InputError
from .exact.exponent import Exponent
from .exact.reading import Number
from .pmf.distribution import Distributed
from .privacy.comparison import Comparison, compare
from .privacy.mechanism import Mechanism

__all__ = ["assert_private"]


def assert_private(
    subject: Mechanism | Comparison | Distributed,
    against: Distributed | None = None,
    *,
    eps: Number | Exponent,
    delta: Number = 0,
) -> None:
    """Fail, showing the witness, unless (eps, delta)-privacy is certified. `undecided` fails too.

    Give a `Mechanism`, a result of `compare`, or two distributions.
    """
    __tracebackhide__ = True  # pytest then points at the caller's line
    if not isinstance(subject, Mechanism | Comparison) and against is not None:
        subject, against = compare(subject, against), None
    if not isinstance(subject, Mechanism | Comparison) or against is not None:
        raise InputError("assert_private takes a Mechanism, a result of compare, or two distributions")
    if not (result := subject.check(eps, delta)):
        raise AssertionError(str(result))
