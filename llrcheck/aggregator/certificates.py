"""Writing certificates. `docs/certificates.md` is their specification, and names every term used here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from ..exact.balls import Ambiguous, ball, ball_sign, refine
from ..exact.enclosure import DEFAULT_DIGITS, decimal, rounded
from ..exact.errors import InputError, Undecided
from ..exact.exponent import Exponent
from ..exact.real import exponent_sign
from .closed_forms import Side, ball_forms
from .curves import Curve, Shape, shape
from .parameters import Parameters
from .search import working_bits
from .targets import Target, failure_ball
from .two_users import two_user_distance

FORMAT, VERSION = "llrcheck-certificate", 1
MAX_DECAY = 10**16  # of λ·t, so that the powers of r fit the exponents of Python's `decimal`
MAX_CHECKER_DIGITS = 1500
_MAX_CLAIM_DIGITS = 250
_NUDGES = 3


@dataclass(frozen=True)
class Claim:
    m: int
    t: int
    lam: Exponent
    p: Fraction
    llr_at_most: str


@dataclass(frozen=True)
class Certificate:
    claim: Claim
    target: Target | None
    digits: int  # the precision that a checker needs
    ranges: tuple[Shape, ...]

    def document(self) -> dict[str, object]:
        """The file's keys; `report.json_values.plain` gives their values the right forms."""
        target = {"target": self.target} if self.target else {}
        hints = {"digits": self.digits, "ranges": [hint._asdict() for hint in self.ranges]}
        return {"format": FORMAT, "version": VERSION, "claim": self.claim, **target, "hints": hints}


def certificate(
    parameters: Parameters,
    digits: int = DEFAULT_DIGITS,
    *,
    bound: Exponent | None = None,
    target: Target | None = None,
) -> Certificate:
    """A certificate of the worst case over all pairs, rounded up after about `digits` digits.

    More digits are used where that brings the claim below `bound`, or below the target's share of ε.
    """
    _require_certifiable(parameters, target)
    if target:
        bound = target.per_hybrid
    for places in (min(digits + extra, _MAX_CLAIM_DIGITS) for extra in (0, 40, 200)):
        llr = two_user_distance(parameters, None, places).llr
        if bound is None or not _below(Fraction(llr.lower), bound):
            break
        if _below(Fraction(llr.upper) * (1 + Fraction(1, 10**places)), bound):
            break
    level, places = Fraction(llr.upper), places + 3
    for _ in range(_NUDGES):  # a level such as e^λ can make a tested quantity exactly zero
        try:
            return _certify(parameters, decimal(level, places, up=True), target)
        except Undecided:
            level = rounded(level * (1 + Fraction(1, 10**places)), places, up=True)
    raise InputError(
        f"a checker would need more than {MAX_CHECKER_DIGITS} digits for this certificate; "
        "use a smaller lam, a p further from 1, or shorter numbers"
    )


def _below(value: Fraction, bound: Exponent) -> bool:
    return exponent_sign(bound - Exponent.of(value)) > 0


def _require_certifiable(parameters: Parameters, target: Target | None) -> None:
    if parameters.p == 0:
        raise InputError("with p = 0 the distance is infinite, so no certificate exists; use a p above 0")
    if not _below(Fraction(0), Exponent.of(MAX_DECAY) - parameters.lam * parameters.t):
        raise InputError("a certificate needs lam*t below 10^16; lower t, or go without the certificate")
    for rate in (parameters.lam, *([target.eps] if target else [])):
        if len(rate.logs) + bool(rate.rational) > 1:
            raise InputError(f"a certificate cannot hold the sum {rate}; use a fraction or one logarithm")


def _certify(parameters: Parameters, llr_at_most: str, target: Target | None) -> Certificate:
    """Run the checker's tests on balls. `Undecided` if they need more precision than a checker has."""
    level = Fraction(llr_at_most)
    claim = Claim(parameters.m, parameters.t, parameters.lam, parameters.p, llr_at_most)
    # A checker's k-th power can lose as many digits as k has, and its logarithm as many as its argument.
    lossy = [parameters.t, parameters.lam, *([target.n, target.dimension, target.eps] if target else [])]
    guard = 40 + sum(len(str(value)) for value in lossy)

    def attempt() -> Certificate:
        if target:
            _require_target(parameters, level, target)
        hints = () if parameters.p == 1 else tuple(_hints(parameters, ball(level).exp()))
        return Certificate(claim, target, ctx.prec * 31 // 100 + guard, hints)

    most = (MAX_CHECKER_DIGITS - guard) * 100 // 31
    try:
        return refine(attempt, working_bits(parameters, len(llr_at_most)), most)
    except Undecided:  # doubling may have stepped over the limit
        return refine(attempt, max(most, 64), most)


def _require_target(parameters: Parameters, level: Fraction, target: Target) -> None:
    spare_eps = target.eps.ball() - ball(level * target.dimension * (target.n - 1))
    spare_q = ball(target.q) - failure_ball(parameters.m, parameters.p, target.n, target.dimension)
    if ball_sign(spare_eps) <= 0 or ball_sign(spare_q) <= 0:
        raise InputError(
            "a certificate needs the target to be met with room to spare; raise eps or q a little"
        )


def _hints(parameters: Parameters, level: arb) -> Iterator[Shape]:
    m, forms = parameters.m, ball_forms(parameters)
    cases = [(0, 0, 2, True), (m - 2, 0, 2, True)]
    cases += [(m - 2, 0, 1, False), (0, 1, 2, False)] if m >= 3 else []
    cases += [(1, 0, 2, False), (m - 3, 0, 2, False)] if m >= 4 else []
    for a, fewer, more, on in cases:
        for top, bottom in ((fewer, more), (more, fewer)):
            for index, piece in enumerate(forms.pieces):
                margin = forms.mass(index, a, Side(bottom, on)).scaled(level)
                margin = margin.plus(forms.mass(index, a, Side(top, on)), -1)
                yield _strict_shape(margin, piece.low, piece.high, forms.growth)


def _strict_shape(curve: Curve[arb], low: int, high: int, growth: Callable[[int], arb]) -> Shape:
    """Bisection has seen the signs on both sides of each hint. None is an exact zero, as e^ℓ is not exact."""
    hint = shape(curve, low, high, growth)
    if all(curve.at(v, growth) > 0 for v in (low, high, hint.valley) if v is not None):
        return hint
    raise Ambiguous
