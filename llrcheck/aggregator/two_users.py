"""The two-user distance at any scale, and its verdict against a bound."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from ..exact.balls import as_fraction, bits_for, ends, precision
from ..exact.enclosure import DEFAULT_DIGITS, INFINITY, ZERO, Enclosure, is_tight, outward
from ..exact.errors import InputError, Undecided
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_bound, read_digits
from ..exact.real import Exact
from ..exact.verdict import Judged, Verdict
from .cases import Case, Pair, Witness, all_pairs, one_pair
from .closed_forms import TwoUserMasses
from .parameters import Inputs, Parameters, read_inputs, read_parameters
from .search import enclose_maximum, exact_maximum

_SHORT_RATIO = 10**100
_EXTRA_DIGITS = (0, 40, 200)  # tried on a bound near the distance, before exact arithmetic


@dataclass(frozen=True)
class WorstCase:
    """A two-user LLR distance. The witness's own log-ratio lies in `llr` too."""

    parameters: Parameters
    llr: Enclosure
    witness: Witness
    _cases: list[Case] = field(repr=False, compare=False)

    @cached_property
    def ratio(self) -> Fraction | None:
        """e^LLR, where that is rational with at most 100 digits above and below the line."""
        if self.llr in (ZERO, INFINITY):
            return Fraction(1) if self.llr == ZERO else None
        masses, z = TwoUserMasses(self.parameters), self.witness.outcome
        if _short(masses.total(self.witness.inputs, z) / masses.total(self.witness.against, z)) is None:
            return None
        return _short(exact_maximum(self.parameters, self._cases)[0])


@dataclass(frozen=True)
class Check(Judged):
    """A distance held against a bound. When refuted, the witness itself exceeds the bound."""

    distance: WorstCase
    bound: Exponent
    verdict: Verdict
    slack: Enclosure | None  # bound - LLR; None when undecided


def worst_case(
    m: Number,
    t: Number | None = None,
    *,
    lam: Number | Exponent,
    p: Number,
    inputs: Inputs | None = None,
    against: Inputs | None = None,
    digits: Number = DEFAULT_DIGITS,
) -> WorstCase:
    """max LLR(G(x1, x2), G(x1', x2')) over all inputs with equal sums mod m, or for one chosen pair.

    Without `t`, it is the least odd value that Corollary 3.7 allows.
    """
    parameters = read_parameters(m, t, lam, p)
    return two_user_distance(parameters, _read_pairs(inputs, against, parameters.m), read_digits(digits))


def check(
    m: Number,
    t: Number | None = None,
    *,
    lam: Number | Exponent,
    p: Number,
    bound: Number | Exponent = "4*lam",
    inputs: Inputs | None = None,
    against: Inputs | None = None,
    digits: Number = DEFAULT_DIGITS,
) -> Check:
    """Decide whether `worst_case` is at most `bound`. An exact tie is certified."""
    parameters, places = read_parameters(m, t, lam, p), read_digits(digits)
    limit = read_bound(bound, "bound", parameters.lam)
    return _judge(
        two_user_distance(parameters, _read_pairs(inputs, against, parameters.m), places), limit, places
    )


def two_user_distance(parameters: Parameters, pairs: tuple[Pair, Pair] | None, digits: int) -> WorstCase:
    m, p = parameters.m, parameters.p
    cases = all_pairs(m) if pairs is None else one_pair(*pairs, m)
    inputs, against = sorted(pairs or cases[0][:2], key=sum)
    if p == 1 or not cases or (p == 0 and sum(inputs) == sum(against)):
        return WorstCase(parameters, ZERO, Witness(inputs, against, sum(inputs)), cases)
    if p == 0:  # the smaller sum is an outcome that the larger cannot give
        return WorstCase(parameters, INFINITY, Witness(inputs, against, sum(inputs)), cases)
    return WorstCase(parameters, *enclose_maximum(parameters, cases, digits), cases)


def _read_pairs(inputs: Inputs | None, against: Inputs | None, m: int) -> tuple[Pair, Pair] | None:
    if inputs is None and against is None:
        return None
    if inputs is None or against is None:
        raise InputError("inputs and against go together; give both, as in --inputs 0,0 --against 1,2")
    pairs = read_inputs(inputs, m), read_inputs(against, m, "against")
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("inputs and against each take two users, as in 0,0; for more users use hybrids")
    return pairs


def _judge(distance: WorstCase, bound: Exponent, digits: int) -> Check:
    if distance.llr == INFINITY:
        return Check(distance, bound, "refuted", Enclosure(-math.inf, -math.inf))
    try:
        for extra in _EXTRA_DIGITS:
            sharper = _sharpened(distance, digits + extra) if extra else distance
            slack = outward(*_slack(bound, sharper.llr, digits + extra), digits)
            if is_tight(slack.lower, slack.upper, digits):  # so it is exactly zero, or of one sign
                break
        else:
            slack, witness = _exact_slack(distance, bound, slack)
            sharper = replace(sharper, witness=witness)
    except Undecided:
        return Check(distance, bound, "undecided", None)
    # Keep the digits that were asked for, with the better witness.
    llr = outward(Fraction(sharper.llr.lower), Fraction(sharper.llr.upper), digits)
    return Check(replace(sharper, llr=llr), bound, "certified" if slack.lower >= 0 else "refuted", slack)


def _sharpened(distance: WorstCase, digits: int) -> WorstCase:
    if distance.llr == ZERO:
        return distance
    llr, witness = enclose_maximum(distance.parameters, distance._cases, digits)
    return replace(distance, llr=llr, witness=witness)


def _slack(bound: Exponent, llr: Enclosure, digits: int) -> tuple[Fraction, Fraction]:
    if bound.logs:
        with precision(bits_for(digits)):
            lower, upper = ends(bound.ball())
    else:
        lower = upper = as_fraction(bound.rational)
    return lower - Fraction(llr.upper), upper - Fraction(llr.lower)


def _exact_slack(distance: WorstCase, bound: Exponent, rough: Enclosure) -> tuple[Enclosure, Witness]:
    ratio, witness = exact_maximum(distance.parameters, distance._cases)
    room = Exact.exp(bound) / ratio
    holds = (room - 1).sign() >= 0
    try:
        return room.log_enclosure(rough.digits), witness
    except Undecided:  # the sign is certain, but the size is too small to write
        return replace(rough, lower=Fraction(0)) if holds else replace(rough, upper=Fraction(0)), witness


def _short(value: Exact) -> Fraction | None:
    ratio = value.rational()
    return as_fraction(ratio) if ratio is not None and ratio.numerator < _SHORT_RATIO else None
