"""Check a version 1 llrcheck certificate: python -I recheck.py FILE

Exit codes: 0 accepted; 1 rejected (the file does not establish its claim, which may still be true);
2 not a readable certificate, or this help; 4 internal error.

Names follow the specification, docs/reference/certificates.md. This file needs only the standard library.
"""

from __future__ import annotations

import decimal
import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

MAX_BYTES, MAX_DEPTH = 50_000, 4
N = "[0-9]{1,1010}"
FRACTION = f"{N}(?:/(?=0*[1-9]){N})?"
RATE = rf"{FRACTION}|(?:{FRACTION}\*)?ln\({FRACTION}\)"
DECIMAL = r"(?=.{1,300}\Z)[0-9]+(\.[0-9]+)?(e[+-]?[0-9]{1,4})?"


class Refused(ValueError):
    """The file is not a version 1 certificate within the limits."""


class Rejected(Exception):
    """A test did not pass. That says nothing of whether the claim is true."""


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


# Arithmetic. Decimal's operators round in the thread's context, so only comparisons are used.


class Precision:
    def __init__(self, digits: int) -> None:
        traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
        self.down, self.up = (
            Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=traps)
            for rounding in (decimal.ROUND_FLOOR, decimal.ROUND_CEILING)
        )

    def enclose(self, x: Interval | Fraction | int) -> Interval:
        if isinstance(x, Interval):
            return x
        ratio = x.as_integer_ratio()
        return Interval(self.down.divide(*ratio), self.up.divide(*ratio), self)


@dataclass(frozen=True)
class Interval:
    lower: Decimal
    upper: Decimal
    precision: Precision

    def sign(self) -> int:
        """1 or -1 if the whole interval has that sign; 0 if it has none."""
        return (self.lower > 0) - (self.upper < 0)

    def __neg__(self) -> Interval:
        return Interval(self.upper.copy_negate(), self.lower.copy_negate(), self.precision)

    def __add__(self, other: Interval | Fraction | int) -> Interval:
        at, y = self.precision, self.precision.enclose(other)
        return Interval(at.down.add(self.lower, y.lower), at.up.add(self.upper, y.upper), at)

    def __sub__(self, other: Interval | Fraction | int) -> Interval:
        return self + -other

    def __mul__(self, other: Interval | Fraction | int) -> Interval:
        at, y = self.precision, self.precision.enclose(other)
        if self.lower >= 0 and y.lower >= 0:
            return Interval(at.down.multiply(self.lower, y.lower), at.up.multiply(self.upper, y.upper), at)
        ends = [(a, b) for a in (self.lower, self.upper) for b in (y.lower, y.upper)]
        return Interval(min(at.down.multiply(*e) for e in ends), max(at.up.multiply(*e) for e in ends), at)

    def __pow__(self, exponent: int) -> Interval:
        if exponent < 0:
            raise ValueError("a negative exponent")
        result = self.precision.enclose(1)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def apply(self, rising: Callable[[Context, Decimal], Decimal]) -> Interval:
        """For exp and ln. They round to nearest in any context, so each end moves out by one more place."""
        at = self.precision
        lower, upper = rising(at.down, self.lower), rising(at.up, self.upper)
        return Interval(at.down.next_minus(lower), at.up.next_plus(upper), at)


# The file


class Certificate(NamedTuple):
    """Every value has its form and is within its limits. Integers are ints; the other forms stay text."""

    claim: dict[str, Any]
    target: dict[str, Any] | None
    digits: int
    ranges: list[tuple[int, int | None]]


def read(path: Path) -> Certificate:
    if path.exists() and not path.is_file():  # a pipe could keep us waiting
        raise Refused(f"{str(path)!a} is not a regular file; give the path of a saved certificate")
    try:
        with path.open("rb") as file:
            return parse(file.read(MAX_BYTES + 1))
    except Refused as error:
        raise Refused(f"{str(path)!a}: {error}") from None


def parse(data: bytes) -> Certificate:
    document = load_json(data)
    expect(isinstance(document, dict), "the file", "a JSON object")
    expect(document.get("format") == "llrcheck-certificate", "format", '"llrcheck-certificate"')
    if (version := integer(document.get("version"), "version", 1)) != 1:
        raise Refused(f"this checker reads version 1, not version {version!s:.20}; use a newer llrcheck")
    expect_keys(document, "the file", "format version claim hints" + " target" * ("target" in document))
    claim, target, hints = document["claim"], document.get("target"), document["hints"]

    expect_keys(hints, "hints", "digits ranges")
    digits = integer(hints["digits"], "digits")
    expect(30 <= digits <= 1500, "digits", "from 30 to 1500")
    expect(isinstance(hints["ranges"], list), "ranges", "a list")
    ranges = []
    for entry in hints["ranges"]:
        expect_keys(entry, "each entry of ranges", "split valley")
        valley = None if entry["valley"] is None else integer(entry["valley"], "valley")
        ranges.append((integer(entry["split"], "split"), valley))

    expect_keys(claim, "claim", "m t lam p llr_at_most")
    claim["m"], claim["t"] = integer(claim["m"], "m", 2, 100), integer(claim["t"], "t", 1, 100)
    expect(claim["t"] % 2 == 1, "t", "odd")
    p, bound = claim["p"], claim["llr_at_most"]
    expect(matches(FRACTION, p) and 0 < Fraction(p) <= 1, "p", "a string N or N/N in (0, 1]")
    expect(matches(DECIMAL, bound) and Fraction(bound) <= 10**6, "llr_at_most", "a decimal string, 0 to 10^6")
    factor, logarithm = rate(claim["lam"], "lam", Precision(digits))
    expect((logarithm * (factor * claim["t"])).upper <= 10**16, "lam*t", "provably at most 10^16")

    if "target" in document:
        expect_keys(target, "target", "n dimension eps q")
        target["n"] = integer(target["n"], "n", 2, 30)
        target["dimension"] = integer(target["dimension"], "dimension", 1, 12)
        rate(target["eps"], "eps", Precision(digits))
        expect(matches(FRACTION, q := target["q"]) and 0 < Fraction(q) < 1, "q", "a string N/N in (0, 1)")
    return Certificate(claim, target, digits, ranges)


def load_json(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        expect(len(dict(pairs)) == len(pairs), "each object", "free of repeated keys")
        return dict(pairs)

    def unsigned(text: str) -> int | float:
        return int(text) if matches(N, text) else float(text)  # a float fits no form

    expect(len(data) <= MAX_BYTES, "the file", f"at most {MAX_BYTES} bytes")
    try:
        expect(b"\0" not in data, "the file", "UTF-8 text")
        text = data.decode("utf-8-sig")
        tokens = re.findall(r'"(?:[^"\\]|\\.)*"?|[][{}]', text)
        depths = accumulate((token in "[{") - (token in "]}") for token in tokens)
        expect(all(depth <= MAX_DEPTH for depth in depths), "the file", f"nested at most {MAX_DEPTH} deep")
        return json.loads(text, object_pairs_hook=unique, parse_int=unsigned)
    except UnicodeDecodeError:
        raise Refused("the file must be UTF-8 text; write the certificate again") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise Refused(f"not JSON, or truncated, at {place}; write the certificate again") from None


def expect(condition: bool, name: str, form: str) -> None:
    if not condition:
        raise Refused(f"{name} must be {form}; write the certificate again")


def expect_keys(value: Any, name: str, keys: str) -> None:
    fits = isinstance(value, dict) and set(value) == set(keys.split())
    expect(fits, name, f"an object with just the keys {keys.replace(' ', ', ')}")


def matches(form: str, value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch(form, value) is not None


def integer(value: Any, name: str, least: int = 0, power_of_ten: int = 1010) -> int:
    fits = (type(value) is int or matches(N, value)) and least <= int(value) <= 10**power_of_ten
    expect(fits, name, f"an integer from {least} to 10^{power_of_ten}")
    return int(value)


def rate(value: Any, name: str, precision: Precision) -> tuple[Fraction, Interval]:
    """The two factors of F*ln(F), kept apart so that a rational rate stays exact. A missing one is 1."""
    expect(matches(RATE, value), name, "a string F, ln(F) or F*ln(F), where F is N or N/N")
    before, _, inside = value.removesuffix(")").partition("ln(")
    factor = Fraction(before.removesuffix("*") or 1)
    expect(factor > 0 and (not inside or Fraction(inside) > 1), name, "above 0")
    return factor, precision.enclose(Fraction(inside)).apply(Context.ln) if inside else precision.enclose(1)


# Curves and cases


@dataclass(frozen=True)
class Curve:
    """v ↦ A + B·v + (C + E·v)·s^v"""

    A: Interval
    B: Interval
    C: Interval
    E: Interval

    def __add__(self, other: Curve) -> Curve:
        return Curve(self.A + other.A, self.B + other.B, self.C + other.C, self.E + other.E)

    def __mul__(self, scale: Interval | Fraction | int) -> Curve:
        return Curve(self.A * scale, self.B * scale, self.C * scale, self.E * scale)


class Piece(NamedTuple):
    low: int
    high: int
    DD: Curve
    DL: Curve
    LL: Curve


class Protocol:
    def __init__(self, m: int, t: int, lam: Interval, p: Fraction) -> None:
        self.m, self.t, self.p = m, t, p
        self.r, self.inverse_r = (-lam).apply(Context.exp), lam.apply(Context.exp)
        self.s = self.inverse_r**2
        self.s_to: Callable[[int], Interval] = cache(lambda v: self.s**v)

    def pieces(self) -> tuple[Piece, Piece]:
        t, r, h = self.t, self.r, (self.t + 1) // 2
        g, zero = -(r**2) + 1, r * 0
        r_t1, r_3h2, r_minus_h = r ** (t - 1), r ** (3 * h - 2), self.inverse_r**h
        DD1 = Curve(zero, zero, g * r_t1, g * r_t1)
        DL1 = Curve(-(r ** (h + 1)), zero, r ** (h - 1), zero)
        LL1 = Curve(g, g, zero, zero)
        DD2 = Curve(r * -2, zero, (g * t + r * 2) * r_t1, -g * r_t1)
        DL2 = Curve((g * (1 - h) + r) * r_minus_h, g * r_minus_h, (g * (1 - h) - r) * r_3h2, g * r_3h2)
        LL2 = Curve(g * t - r * 2, -g, r * 2 * r_t1, zero)
        return Piece(0, h - 1, DD1, DL1, LL1), Piece(h, t, DD2, DL2, LL2)

    def previous(self, F: Curve) -> Curve:
        """F⁻"""
        return Curve((F.A - F.B) * self.inverse_r, F.B * self.inverse_r, (F.C - F.E) * self.r, F.E * self.r)

    def M(self, piece: Piece, a: int, k: int, on: bool) -> Curve:
        m, p, DD, DL, LL = self.m, self.p, piece.DD, piece.DL, piece.LL
        mass = (LL * (a + 1) + self.previous(LL) * (m - 1 - a)) * (p / m) ** 2
        mass += (self.previous(DL) * k + DL * (2 - k)) * ((1 - p) * p / m)
        return mass + (DD if k == 0 else self.previous(DD)) * (1 - p) ** 2 if on else mass

    def cases(self) -> list[tuple[int, int, int, bool]]:
        """Each is (a, k, k', on)."""
        m = self.m
        cases = [(0, 0, 2, True), (m - 2, 0, 2, True)]
        cases += [(m - 2, 0, 1, False), (0, 1, 2, False)] if m >= 3 else []
        return cases + ([(1, 0, 2, False), (m - 3, 0, 2, False)] if m >= 4 else [])

    def curves(self, ratio: Interval) -> Iterator[tuple[Curve, Piece]]:
        """Every f that must be positive, in the order of `ranges`; `ratio` is e^ℓ."""
        pieces = self.pieces()
        for a, k, other_k, on in self.cases():
            for above, below in (other_k, k), (k, other_k):
                for piece in pieces:
                    yield self.M(piece, a, above, on) * ratio + self.M(piece, a, below, on) * -1, piece

    def show_positive(self, f: Curve, low: int, high: int, split: int, valley: int | None) -> None:
        """The three tests on one curve. Each inner function gives a sign, and 0 never passes a test."""
        s = self.s
        C1, E1 = f.C * (s - 1) + f.E * s, f.E * (s - 1)
        C2, E2 = C1 * (s - 1) + E1 * s, E1 * (s - 1)

        def value(v: int) -> int:
            return (f.A + f.B * v + (f.C + f.E * v) * self.s_to(v)).sign()

        def slope(v: int) -> int:
            return (f.B + (C1 + E1 * v) * self.s_to(v)).sign()

        def bend(v: int) -> int:
            return (C2 + E2 * v).sign()

        require(value(low) > 0 and value(high) > 0, "the bound is not shown at the ends of the range")
        if high - low < 2:
            require(split == low and valley is None, "a short range must have split = low and no valley")
            return
        require(low < split < high, "the split is not inside the range")
        first = bend(low)
        require(first != 0 and bend(split - 1) == first, "the bend is not shown to keep its sign")
        if split <= high - 2:
            require(bend(split) == bend(high - 2) == -first, "the bend is not shown to turn at the split")
        start, stop = (low, split) if first > 0 else (split, high - 1)
        if valley is None:
            require(start == stop or slope(start) > 0 or slope(stop) < 0, "a valley is not ruled out")
        else:
            require(start < valley <= stop, "the valley is not where the slope rises")
            require(slope(valley - 1) < 0 < slope(valley), "the slope is not shown to turn at the valley")
            require(value(valley) > 0, "the bound is not shown at the valley")


# The verdict


def establish(certificate: Certificate) -> None:
    """Returns only if the claim, and the target if there is one, are shown to hold."""
    claim, target, precision = certificate.claim, certificate.target, Precision(certificate.digits)
    m, p, bound = claim["m"], Fraction(claim["p"]), Fraction(claim["llr_at_most"])
    if target is not None:
        n, d, q = target["n"], target["dimension"], Fraction(target["q"])
        factor, logarithm = rate(target["eps"], "eps", precision)
        shown = precision.enclose(d * (n - 1) * bound / factor).upper <= logarithm.lower
        require(shown, "the bound is not shown to meet the target's eps")
        if p == 1:  # exactly, as a tie is easy to ask for here; 2^3400 is above any 1/(1-q)
            shown = m ** min(d, 3400) * (1 - q) <= 1
        else:
            right = precision.enclose(1 - p) ** n * (1 - Fraction(1, m)) + Fraction(1, m)
            shown = (right**d).lower >= precision.enclose(1 - q).upper
        require(shown, "the failure probability is not shown to meet the target's q")
    if p == 1:
        require(not certificate.ranges, "ranges must be empty when p = 1")
        return
    factor, logarithm = rate(claim["lam"], "lam", precision)
    protocol = Protocol(m, claim["t"], logarithm * factor, p)
    count = 4 * len(protocol.cases())
    require(len(certificate.ranges) == count, f"ranges must have {count} entries for this m")
    curves = protocol.curves(precision.enclose(bound).apply(Context.exp))
    for number, ((curve, piece), hints) in enumerate(zip(curves, certificate.ranges, strict=True), 1):
        try:
            protocol.show_positive(curve, piece.low, piece.high, *hints)
        except Rejected as failure:
            raise Rejected(f"entry {number} of ranges: {failure}") from None


def objection(certificate: Certificate) -> str | None:
    """Why the certificate is rejected, or None if it is accepted."""
    try:
        establish(certificate)
    except Rejected as failure:
        return str(failure)
    except decimal.Overflow:
        return "digits is too small to hold the powers of e^-lam"
    return None


def describe(certificate: Certificate, reason: str | None) -> str:
    claim, target = certificate.claim, certificate.target
    statement = f"the two-user LLR distance is at most {claim['llr_at_most']}"
    lines = [f"accepted: {statement}"]
    if reason is not None:
        lines = ["rejected: the file does not establish its claim, which may still be true"]
        lines += [f"  reason      {reason}", f"  claim       {statement}"]
    lines.append("  parameters  m = {m}, t = {t}, lam = {lam}, p = {p}".format_map(claim))
    if target is not None:
        wanted = "n = {n}, dimension = {dimension}, eps = {eps}, q = {q}".format_map(target)
        lines.append(f"  target      {wanted}, given a perfect shuffler")
    return "\n".join(lines)


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
            print(__doc__, file=sys.stderr, end="")
            return 2
        certificate = read(Path(arguments[0]))
        reason = objection(certificate)
        print(describe(certificate, reason), flush=True)
        return 0 if reason is None else 1
    except Refused as error:
        message, code = f"error: {error}", 2
    except OSError as error:
        message, code = f"error: {error}; check the path, its permissions and the free space", 2
    except Exception as error:  # left to Python, it would exit with 1
        message, code = f"internal error: {error!a}; please report it", 4
    with suppress(OSError):
        print(message, file=sys.stderr)
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
