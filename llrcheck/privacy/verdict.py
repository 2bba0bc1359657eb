"""The answer to a claim of privacy."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..exact.exponent import Exponent
from ..exact.verdict import Judged, Verdict
from .log_ratio import LogRatio


@dataclass(frozen=True)
class PrivacyCheck(Judged):
    """The verdict on (eps, delta)-privacy. It is true in an `if` only when it is certified."""

    verdict: Verdict
    eps: Exponent
    delta: Fraction | Exponent  # a Fraction unless it is irrational
    reason: str = ""  # why it is refuted or undecided
    witness: LogRatio | None = None  # an outcome that breaks a pure bound
    inputs: tuple[Any, Any] | None = None  # for a mechanism, the neighbours at fault
    notes: tuple[str, ...] = ()  # of the distributions, such as masses that were normalised

    def __str__(self) -> str:
        claim = f"eps = {self.eps}" + (f", delta = {self.delta}" if self.delta else "")
        where = f" for the inputs {self.inputs[0]!r} and {self.inputs[1]!r}" if self.inputs else ""
        remarks = [self.reason] * bool(self.reason) + [f"note: {note}" for note in self.notes]
        return "; ".join([f"{self.verdict}: {claim}{where}", *remarks])
