"""One comparison at one point, and the tally of many."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from ..exact.enclosure import DEFAULT_DIGITS, ZERO, Enclosure, End
from ..exact.errors import Undecided
from ..exact.exponent import Exponent
from ..exact.reading import Number
from ..exact.real import Exact, exponent_enclosure
from ..exact.verdict import Verdict
from ..privacy.comparison import Comparison
from ..privacy.mechanism import Mechanism

Value: TypeAlias = int | Fraction | Exact | Enclosure
Relation = Literal["<=", "<", "="]


@dataclass(frozen=True)
class Finding:
    """`left relation right`, at the values `at`. Make one with `at_most` or a function beside it."""

    at: Mapping[str, object]
    verdict: Verdict
    left: Enclosure | None = None
    relation: Relation = "<="
    right: Enclosure | None = None
    slack: Enclosure | None = None  # right - left
    clause: int | None = None  # which part of a formula, if it came from one
    files: Mapping[str, str] = field(default_factory=dict)  # evidence to write beside the reports
    sides: tuple[str, str] | None = None  # what the reports call `left` and `right`

    def named(self, left: str, right: str) -> Finding:
        return replace(self, sides=(left, right))

    def sufficient(self) -> Finding:
        """For a comparison that implies the claim but does not follow from it: failing refutes nothing."""
        return replace(self, verdict="undecided") if self.verdict == "refuted" else self

    def __bool__(self) -> bool:
        # Or else `yield first and second` would drop the first, and `assert finding` would always pass.
        raise TypeError("a finding has no truth value; yield each one, or read its verdict")


class Recorded(Finding):
    """One that a tally has kept. It is true, so `if result.counterexample` asks whether there is one."""

    def __bool__(self) -> bool:
        return True


@dataclass
class Tally:
    """What one check saw. It stops at the first counterexample."""

    instances: int = 0
    points: int = 0
    equalities: int = 0  # inequalities that are exact ties, other than 0 ≤ 0
    tightest: Recorded | None = None  # of the others, by slack relative to the size of the two sides
    counterexample: Recorded | None = None
    undecided: str = ""
    unreached: list[int] = field(default_factory=list)  # the clauses whose conditions no point meets
    spans: dict[str, tuple[Fraction, Fraction]] = field(default_factory=dict)  # of each parameter
    files: dict[str, str] = field(default_factory=dict)

    def count_instance(self, values: Mapping[str, object]) -> None:
        self.instances += 1
        for name, value in values.items():
            if isinstance(value, int | Fraction):
                low, high = self.spans.get(name, (value, value))
                self.spans[name] = Fraction(min(low, value)), Fraction(max(high, value))


def at_most(left: Value, right: Value, /, **at: object) -> Finding:
    """left ≤ right. Enclosures that overlap give `undecided`; exact values always give a verdict."""
    return _compare(left, "<=", right, at)


def less_than(left: Value, right: Value, /, **at: object) -> Finding:
    """left < right, decided as by `at_most`."""
    return _compare(left, "<", right, at)


def equals(left: Value, right: Value, /, **at: object) -> Finding:
    """left = right. Only exact values can certify it."""
    return _compare(left, "=", right, at)


def llr_at_most(pair: Comparison | Mechanism, eps: Number | Exponent, /, **at: object) -> Finding:
    """The LLR distance of the pair, or of a mechanism's worst neighbours, is at most eps.

    Unlike `at_most` on its enclosure, this decides a tie.
    """
    check = pair.check(eps)
    if check.verdict == "undecided":
        return Finding(at, "undecided")
    if check.inputs:
        at["inputs"] = " against ".join(map(repr, check.inputs))
    if check.witness:
        outcome, distance = check.witness.outcome, check.witness.llr
        at["outcome"] = repr(outcome) if check.inputs else outcome
    else:
        distance = pair.worst_pair().value if isinstance(pair, Mechanism) else pair.llr
    digits = DEFAULT_DIGITS if isinstance(pair, Mechanism) else pair.digits
    finding = _compare(distance, "<=", exponent_enclosure(check.eps, digits), at)
    return replace(finding, verdict=check.verdict).named("LLR", "the bound")


def verdict_of(relation: Relation, lowest: End | int, highest: End | int) -> Verdict:
    """Given bounds on right - left."""
    true, false = {
        "<=": (lowest >= 0, highest < 0),
        "<": (lowest > 0, highest <= 0),
        "=": (lowest == highest == 0, lowest > 0 or highest < 0),
    }[relation]
    return "certified" if true else "refuted" if false else "undecided"


def _compare(left: Value, relation: Relation, right: Value, at: Mapping[str, object]) -> Finding:
    one, other = _enclosed(left), _enclosed(right)
    if isinstance(left, Enclosure) or isinstance(right, Enclosure):
        lowest, highest = other.lower - one.upper, other.upper - one.lower
        if lowest != lowest or highest != highest:  # infinity on both sides
            return Finding(at, "undecided", one, relation, other)
        slack = Enclosure(lowest, highest)
    else:
        slack = _enclosed(Exact.of(right) - left)
    return Finding(at, verdict_of(relation, slack.lower, slack.upper), one, relation, other, slack)


def require_exact_ends(value: Enclosure) -> None:
    for end in (value.lower, value.upper):
        if not (isinstance(end, int | Fraction) or end in (math.inf, -math.inf)):
            raise TypeError(f"the end {end!r} of an Enclosure is not exact; give a Fraction or math.inf")
    if value.lower > value.upper:
        raise TypeError(
            f"an Enclosure from {value.lower} to {value.upper} is empty; give the lower end first"
        )


def _enclosed(value: Value) -> Enclosure:
    if isinstance(value, Enclosure):
        require_exact_ends(value)
        return value
    if isinstance(value, Exact):
        rational = value.rational()
        if rational is None:
            return value.enclosure(DEFAULT_DIGITS)
        value = Fraction(int(rational.numerator), int(rational.denominator))
    if not isinstance(value, int | Fraction):
        raise TypeError(f"{value!r} is not exact; give an int, a Fraction, an Exact or an Enclosure")
    return Enclosure(Fraction(value), Fraction(value))


def tally_findings(findings: Iterable[Finding]) -> Tally:
    tally, least, seen = Tally(), None, set()
    try:
        for finding in findings:
            if finding.verdict not in ("certified", "refuted", "undecided"):
                raise TypeError(f"{finding.verdict!r} is not a verdict")
            tally.points += 1
            tally.files |= finding.files
            if (key := repr(finding.at)) not in seen:
                seen.add(key)
                tally.count_instance(finding.at)
            if finding.verdict == "refuted":
                tally.counterexample = Recorded(**vars(finding))
                break
            if finding.verdict == "undecided":
                where = ", ".join(f"{name} = {value}" for name, value in finding.at.items())
                tally.undecided = tally.undecided or f"the comparison at {where} was not settled"
            elif finding.slack == ZERO:
                tally.equalities += finding.relation != "=" and finding.left != ZERO
            elif (room := _relative_slack(finding)) is not None and (least is None or room < least):
                tally.tightest, least = Recorded(**vars(finding)), room
    except Undecided as reason:
        tally.undecided = str(reason)
    return tally


def _relative_slack(finding: Finding) -> End | None:
    if finding.left is None or finding.right is None or finding.slack is None:
        return None
    size = max(max(-side.lower, side.upper) for side in (finding.left, finding.right))
    return finding.slack.upper / size if isinstance(size, Fraction) and size else None
