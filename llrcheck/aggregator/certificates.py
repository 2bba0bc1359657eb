"""Writing certificates. `docs/reference/certificates.md` specifies them, and names every term used here."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from flint import arb, ctx
from gmpy2 import mpq

from ..exact.balls import Ambiguous, ball, ball_sign, refine
from ..exact.enclosure import DEFAULT_DIGITS, decimal, rounded
from ..exact.errors import InputError, Undecided
from ..exact.exponent import Exponent
from ..exact.real import exponent_sign
from .closed_forms import Side, ball_forms
from .curves import Curve, Shape, shape
from .parameters import Parameters
from .search import working_bits
from .targets import Target
from .two_users import two_user_distance

FORMAT, VERSION = "llrcheck-certificate", 1
MAX_DECAY = 10**16  # of λ·t, so that the powers of r fit the exponents of Python's `decimal`
MAX_CHECKER_DIGITS = 1500
_MAX_CLAIM_DIGITS = 250
_NUDGES = 3

T = TypeVar("T")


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
    require_certifiable(parameters, target)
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


def require_certifiable(parameters: Parameters, target: Target | None) -> None:
    if parameters.p == 0:
        raise InputError("with p = 0 the distance is infinite, so no certificate exists; use a p above 0")
    if not _below(Fraction(0), Exponent.of(MAX_DECAY) - parameters.lam * parameters.t):
        raise InputError("a certificate needs lam*t below 10^16; lower t, or go without the certificate")
    for rate in (parameters.lam, *([target.eps] if target else [])):
        if not rate.is_plain or len(rate.logs) + bool(rate.rational) > 1:
            raise InputError(f"a certificate cannot hold {rate}; use a fraction or one logarithm")


def _certify(parameters: Parameters, llr_at_most: str, target: Target | None) -> Certificate:
    """Run the checker's tests on balls. `Undecided` if they need more precision than a checker has."""
    level, t, lam = Fraction(llr_at_most), parameters.t, parameters.lam
    for_target = _digits_for_target(parameters, level, target) if target else 0

    def curves() -> tuple[Shape, ...]:
        ball_sign(MAX_DECAY - lam.ball() * t)  # a checker must see this sign too
        return () if parameters.p == 1 else tuple(_hints(parameters, ball(level).exp()))

    hints, for_curves = _settle(curves, working_bits(parameters, len(llr_at_most)), t * _magnifier(lam))
    claim = Claim(parameters.m, t, lam, parameters.p, llr_at_most)
    return Certificate(claim, target, max(for_curves, for_target), hints)


def _digits_for_target(parameters: Parameters, level: Fraction, target: Target) -> int:
    m, p, n, d = parameters.m, parameters.p, target.n, target.dimension

    def meets_eps() -> bool:
        return ball_sign(target.eps.ball() - ball(level * d * (n - 1))) > 0

    def meets_q() -> bool:
        if p == 1:  # the one tie that `tune` can reach, and a checker decides it exactly
            return target.allows_guessing(m)
        right = ball(1 - p) ** n * ball(Fraction(m - 1, m)) + ball(Fraction(1, m))
        return ball_sign(right**d - ball(1 - target.q)) > 0

    with suppress(Undecided):
        met, digits = zip(
            _settle(meets_eps, 64, _magnifier(target.eps)), _settle(meets_q, 64, n * d), strict=True
        )
        if all(met):
            return int(max(digits))
    raise InputError("a certificate needs the target to be met with room to spare; raise eps or q a little")


def _settle(test: Callable[[], T], bits: int, magnifier: int) -> tuple[T, int]:
    """The test's result, and the digits for a checker whose rounding errors grow by `magnifier`.

    A checker's k-th power magnifies them by k.
    """
    guard = 40 + len(str(magnifier))
    most = (MAX_CHECKER_DIGITS - guard) * 100 // 31

    def attempt() -> tuple[T, int]:
        return test(), ctx.prec * 31 // 100 + guard

    try:
        return refine(attempt, bits, most)
    except Undecided:  # doubling may have stepped over the limit
        return refine(attempt, most, most)


def _magnifier(rate: Exponent) -> int:
    """A checker rounds F before it takes ln(F), which costs digits when F is near 1."""
    return max((int(base / (base - 1)) for base, _ in rate.logs if isinstance(base, mpq)), default=1)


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
