"""Check a version 2 llrcheck certificate: python -I recheck_direct.py FILE

Exit codes: 0 accepted; 1 rejected (the file does not establish its claim, which may still be true);
2 not a readable certificate, or this help; 4 internal error.

Names follow the specification, docs/reference/direct-certificates.md. Only the standard library is needed.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from math import comb, factorial, isqrt
from pathlib import Path
from typing import Any, NamedTuple

MAX_BYTES, MAX_DEPTH, MAX_NODES = 500_000, 6, 60_000
TARGET_BITS = 1500  # over 400 digits, with room for the powers
DIGITS = "[0-9]{1,1010}"
FRACTION = f"{DIGITS}(?:/(?=0*[1-9]){DIGITS})?"
RATE = rf"{FRACTION}|(?:{FRACTION}\*)?ln\({FRACTION}\)"
DECIMAL = r"(?=.{1,300}\Z)[0-9]+(\.[0-9]+)?(e[+-]?[0-9]{1,4})?"


class Refused(ValueError):
    """The file is not a version 2 certificate within the limits."""


class Rejected(Exception):
    """A test did not pass. That says nothing of whether the claim is true."""


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


# Arithmetic


class Ball:
    """The complex numbers within rad·2^scale of (re + i·im)·2^scale. All are ints, so nothing overflows."""

    __slots__ = ("bits", "im", "rad", "re", "scale")

    def __init__(self, re: int, im: int, rad: int, scale: int, bits: int) -> None:
        extra = (abs(re) + abs(im) + rad).bit_length() - bits
        if extra > 0:  # the floors move the centre by under √2, and the radius by under 1
            self.re, self.im, self.rad = re >> extra, im >> extra, (rad >> extra) + 3
        else:
            self.re, self.im, self.rad = re << -extra, im << -extra, rad << -extra
        self.scale, self.bits = scale + extra, bits

    def __add__(self, other: Ball | Fraction | int) -> Ball:
        x, y = self, enclose(other, self.bits)
        if x.scale < y.scale:
            x, y = y, x
        if not (x.re or x.im or x.rad):  # the scale of 0 means nothing, and must not blur y
            return y
        gap = x.scale - y.scale
        return Ball(x.re + (y.re >> gap), x.im + (y.im >> gap), x.rad + (y.rad >> gap) + 3, x.scale, x.bits)

    def __neg__(self) -> Ball:
        return Ball(-self.re, -self.im, self.rad, self.scale, self.bits)

    def __sub__(self, other: Ball | Fraction | int) -> Ball:
        return self + -other

    def __mul__(self, other: Ball | Fraction | int) -> Ball:
        y = enclose(other, self.bits)
        a, b, c, d = self.re, self.im, y.re, y.im
        rad = (abs(a) + abs(b) + self.rad) * y.rad + (abs(c) + abs(d)) * self.rad
        return Ball(a * c - b * d, a * d + b * c, rad, self.scale + y.scale, self.bits)

    def inverse(self) -> Ball:
        """About a centre c, 1/z is within rad/(|c|·(|c| - rad)) of 1/c."""
        square, up = self.re**2 + self.im**2, 2 * self.bits
        size = isqrt(square)
        require(size > self.rad, "a divisor may be 0")
        rad = (self.rad << up) // (size * (size - self.rad)) + 3
        return Ball((self.re << up) // square, (-self.im << up) // square, rad, -self.scale - up, self.bits)

    def __pow__(self, exponent: int) -> Ball:
        if exponent < 0:
            raise ValueError("a negative exponent")
        result = self if exponent else enclose(1, self.bits)
        for bit in f"{exponent:b}"[1:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __abs__(self) -> Ball:
        return Ball(isqrt(self.re**2 + self.im**2), 0, self.rad + 1, self.scale, self.bits)

    def exp(self) -> Ball:
        """Halve until |z| ≤ 2^-16, sum the series, and square back."""
        halvings = max(0, (abs(self.re) + abs(self.im) + self.rad).bit_length() + self.scale + 16)
        z = Ball(self.re, self.im, self.rad, self.scale - halvings, self.bits)
        result, *coefficients = exp_series(self.bits)
        for coefficient in coefficients:
            result = result * z + coefficient
        return result ** (1 << halvings)

    def real(self) -> Ball:
        return Ball(self.re, 0, self.rad, self.scale, self.bits)

    def give_or_take(self, error: Ball) -> Ball:
        return self + Ball(0, 0, abs(error.re) + abs(error.im) + error.rad, error.scale, self.bits)

    # The rest is for balls whose true value is real.

    def upper(self) -> Ball:
        return Ball(self.re + self.rad, 0, 0, self.scale, self.bits)

    def is_positive(self) -> bool:
        return self.re > self.rad

    def is_at_most(self, other: Ball | Fraction | int) -> bool:
        difference = self - other
        return difference.re + difference.rad <= 0


def enclose(x: Ball | Fraction | int, bits: int) -> Ball:
    if isinstance(x, Ball):
        return x
    up = bits + x.denominator.bit_length()
    quotient, remainder = divmod(x.numerator << up, x.denominator)
    return Ball(quotient, 0, 1 if remainder else 0, -up, bits)


@cache
def exp_series(bits: int) -> list[Ball]:
    """Highest power first. For |z| ≤ 1, the terms from z^n on sum to z^n times a number within 2/n! of 0."""
    n = bits // 19 + 1
    rest = enclose(0, bits).give_or_take(enclose(Fraction(2, factorial(n)), bits))
    return [rest, *(enclose(Fraction(1, factorial(i)), bits) for i in reversed(range(n)))]


@cache
def two_pi_i(bits: int) -> Ball:
    """By Machin's formula. Each floor loses under 1, and so does stopping the alternating series."""

    def arccot(x: int) -> int:
        return sum((1 if i % 4 == 1 else -1) * (4**bits // (i * x**i)) for i in range(1, 2 * bits, 2))

    return Ball(0, 32 * arccot(5) - 8 * arccot(239), 40 * (bits + 1), -2 * bits, bits)


def ln(x: Fraction, bits: int) -> Ball:
    """Decimal's ln is correctly rounded, so it is off by less than one part in 10^(digits-1)."""
    digits = bits // 3 + 10
    context = Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    top, bottom = (Fraction(context.ln(part)) for part in x.as_integer_ratio())
    return enclose(top - bottom, bits).give_or_take(enclose((top + bottom) / 10 ** (digits - 1), bits))


def powers(z: Ball, last: int) -> list[Ball]:
    """z^0 to z^last, for last ≥ 1. A product can widen a ball by √2, so no chain of them is long."""
    result = [z**0, z]
    for i in range(2, last + 1):
        result.append(result[i // 2] * result[i - i // 2])
    return result


# The file


class Point(NamedTuple):
    v: int
    x: Fraction
    y: Fraction
    period: int
    nodes: int


class Table(NamedTuple):
    k: int
    j: int
    points: list[Point]


class Entry(NamedTuple):
    """Covers low to high, both included. Without a table, the slope is 0 and is not used."""

    low: int
    high: int
    table: int | None
    slope: Fraction


class Certificate(NamedTuple):
    """Every value has its form and is within its limits. In the dicts, forms but integers stay text."""

    claim: dict[str, Any]
    target: dict[str, Any]
    tables: list[Table]
    blocks: list[Entry]
    counts: list[Entry]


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
    if (version := integer(document.get("version"), "version", 1, 10**9)) != 2:
        cure = "check it with recheck.py" if version == 1 else "use a newer llrcheck"
        raise Refused(f"this checker reads version 2, not version {version}; {cure}")
    _, _, claim, target, plan = fields(document, "the file", "format version claim target plan")

    m, t, lam, p, E = fields(claim, "claim", "m t lam p distance_at_most")
    claim["m"], claim["t"] = integer(m, "m", 2, 10**100), integer(t, "t", 7, 10**100)
    expect(claim["t"] % 2 == 1, "t", "odd")
    expect(matches(FRACTION, lam) and 0 < Fraction(lam) <= 100, "lam", "a string N or N/N in (0, 100]")
    expect(Fraction(lam) * claim["t"] <= 10**6, "lam*t", "at most 10^6")
    expect(matches(FRACTION, p) and 0 < Fraction(p) < 1, "p", "a string N/N in (0, 1)")
    decimal(E, "distance_at_most")

    n, dimension, eps, q = fields(target, "target", "n dimension eps q")
    target["n"], target["dimension"] = integer(n, "n", 2, 10**30), integer(dimension, "dimension", 1, 10**12)
    rate(eps)
    expect(matches(FRACTION, q) and 0 < Fraction(q) < 1, "q", "a string N/N in (0, 1)")

    tables, blocks, counts = fields(plan, "plan", "tables blocks counts")
    tables = [parse_table(table) for table in items(tables, "tables", 0, 64)]
    nodes = sum(point.nodes for table in tables for point in table.points)
    expect(nodes <= MAX_NODES, "the sum of all nodes", f"at most {MAX_NODES}")
    blocks = parse_entries(blocks, "blocks", 0, target["n"] - 1, tables)
    counts = parse_entries(counts, "counts", 1, target["n"], tables)
    expect(all(b.table is None or tables[b.table].j == 1 for b in blocks), "the j of a block's table", "1")
    return Certificate(claim, target, tables, blocks, counts)


def parse_table(value: Any) -> Table:
    k, j, listed = fields(value, "each table", "k j points")
    k, points = integer(k, "k", 1, 10**9), []
    for item in items(listed, "points", 1, 200):
        v, x, y, N, nodes = fields(item, "each point", "v x y period nodes")
        v, N = integer(v, "v", 0, 10**120), integer(N, "period", 1, 10**120)
        x, y = decimal(x, "x"), decimal(y, "y")
        expect(N % 2 == 1, "period", "odd")
        expect(x > 0 and y > 0, "x and y", "above 0")
        points.append(Point(v, x, y, N, integer(nodes, "nodes", 1, min((N + 1) // 2, MAX_NODES))))
    expect(all(a.v < b.v for a, b in pairwise(points)), "v", "strictly rising in each table")
    return Table(k, integer(j, "j", 1, min(k, 64)), points)


def parse_entries(value: Any, name: str, first: int, last: int, tables: list[Table]) -> list[Entry]:
    rows = [fields(item, f"each entry of {name}", "low table slope") for item in items(value, name, 1, 500)]
    lows = [integer(row[0], f"each low of {name}", first, last) for row in rows]
    expect(lows[0] == first, f"the first low of {name}", str(first))
    entries = []
    for (_, table, slope), (low, following) in zip(rows, pairwise([*lows, last + 1]), strict=True):
        expect(low < following, "low", f"strictly rising in {name}")
        expect((table is None) == (slope is None), "table and slope", "both null or both given")
        if table is not None:
            expect(bool(tables), "table", "null when there are no tables")
            table = integer(table, "table", 0, len(tables) - 1)
            expect(tables[table].k <= low, "a table's k", "at most the low of each entry that names it")
        entries.append(Entry(low, following - 1, table, decimal("0" if table is None else slope, "slope")))
    return entries


def load_json(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        expect(len(dict(pairs)) == len(pairs), "each object", "free of repeated keys")
        return dict(pairs)

    def unsigned(text: str) -> int | float:
        return int(text) if matches(DIGITS, text) else float(text)  # a float fits no form

    expect(len(data) <= MAX_BYTES, "the file", f"at most {MAX_BYTES} bytes")
    try:
        expect(b"\0" not in data, "the file", "UTF-8 text")
        text = data.decode("utf-8-sig")
        tokens = re.findall(r'"(?:[^"\\]|\\.)*"?|[][{}]', text, re.DOTALL)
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


def fields(value: Any, name: str, keys: str) -> list[Any]:
    fits = isinstance(value, dict) and set(value) == set(keys.split())
    expect(fits, name, f"an object with just the keys {keys.replace(' ', ', ')}")
    return [value[key] for key in keys.split()]


def items(value: Any, name: str, least: int, most: int) -> list[Any]:
    expect(isinstance(value, list) and least <= len(value) <= most, name, f"a list of {least} to {most}")
    return list(value)


def matches(form: str, value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch(form, value) is not None


def integer(value: Any, name: str, least: int, most: int) -> int:
    fits = (type(value) is int or matches(DIGITS, value)) and least <= int(value) <= most
    limit = f"10^{len(str(most)) - 1}" if matches("10{6,}", str(most)) else most
    expect(fits, name, f"an integer from {least} to {limit}")
    return int(value)


def decimal(value: Any, name: str) -> Fraction:
    expect(matches(DECIMAL, value) and Fraction(value) <= 10**6, name, "a decimal string, at most 10^6")
    return Fraction(value)


def rate(value: Any) -> tuple[Fraction, Fraction | None]:
    """The two fractions of F*ln(F), kept apart so that a rational eps stays exact."""
    expect(matches(RATE, value), "eps", "a string F, ln(F) or F*ln(F), where F is N or N/N")
    before, _, inside = value.removesuffix(")").partition("ln(")
    factor = Fraction(before.removesuffix("*") or 1)
    expect(factor > 0 and (not inside or Fraction(inside) > 1), "eps", "above 0")
    return factor, Fraction(inside) if inside else None


# Tables


class Protocol:
    def __init__(self, t: int, lam: Fraction) -> None:
        self.bits = (90 + 2 * len(str(t))) * 10 // 3 + 48  # the 48 make up for what exp and powers lose
        self.h = (t + 1) // 2
        self.H, self.lam, self.one = self.h - 2, enclose(lam, self.bits), enclose(1, self.bits)
        self.r, self.rH, self.steepest = self.r_to(1), self.r_to(self.H), self.r_to(-1) - 1

    def r_to(self, exponent: int) -> Ball:
        return (self.lam * -exponent).exp()

    def values(self, w: Ball, wH: Ball) -> tuple[Ball, Ball]:
        """D(w) and Λ(w), given wH = w^H."""
        r, rw, rwH = self.r, self.r * w, self.rH * wH
        falling = (self.one - rw).inverse()
        D = w * w * ((wH - self.rH) * (w - r).inverse() + wH * (self.one - rwH) * falling)
        return D, r * r * (rw - rwH) * falling

    def bounds(self, w: Ball, wH: Ball) -> tuple[Ball, Ball]:
        """D⁺(w) and Λ⁺(w)."""
        r, rH, R, RH = self.r, self.rH, abs(w), abs(wH)
        rising, falling = abs(w - r).inverse(), abs(self.one - r * w).inverse()
        peak = RH * (self.one - r) * abs(w + 1) * rising * falling
        return R * R * (peak + rH * rising + RH * rH * RH * falling), r * r * (r * R + rH * RH) * falling

    def coefficients(self, k: int, j: int, point: Point) -> list[Ball]:
        """F[v], F[v+1] and Φ[v]. Each w travels as (w, w^H, w^-v), which spares every node two powers."""
        v, x, y, N, nodes = point
        s, d = enclose(-x / self.h, self.bits), enclose(y / self.h, self.bits)
        exponents = 1, self.H, -v

        def terms(w: Ball, wH: Ball, weight: Ball, bounded: bool = False) -> list[Ball]:
            """g(w)·w^-u for each of the three coefficients, or with g⁺ for g."""
            D, Lambda = self.bounds(w, wH) if bounded else self.values(w, wH)
            shared = D ** (k - j) * weight
            F = shared * D**j
            return [F, F * w.inverse(), shared * Lambda**j]

        start, shift = [(s * e).exp() for e in exponents], [(d * e).exp() for e in exponents]
        turns = [powers((two_pi_i(self.bits) * Fraction(e % N, N)).exp(), nodes) for e in exponents]
        circle = [[first * turn for turn in row] for first, row in zip(start, turns, strict=True)]
        kept = [terms(w, wH, weight) for w, wH, weight in list(zip(*circle, strict=True))[:nodes]]
        sums = [first + sum(rest, first * 0).real() * 2 for first, *rest in zip(*kept, strict=True)]

        errors, damping = [], (d * -N).exp()
        for step in shift, [z.inverse() for z in shift]:  # at e^(s+d) and at e^(s-d)
            w, wH, weight = (a * b for a, b in zip(start, step, strict=True))
            errors.append(terms(w, wH, weight * damping))
        if nodes < (N + 1) // 2:
            w, wH, weight = (row[nodes] for row in circle)
            errors.append([abs(z) for z in terms(w, wH, weight, bounded=True)])
        results = [total * Fraction(1, N) for total in sums]
        for row in errors:
            results = [result.give_or_take(error) for result, error in zip(results, row, strict=True)]
        return results

    def ratios(self, table: Table, index: int) -> tuple[list[Ball], list[Ball]]:
        """σ_-1 to σ_M, and ρ_0 to ρ_M."""
        sigmas, rhos = [self.steepest], []
        for i, point in enumerate(table.points):
            try:
                F, F_next, Phi = self.coefficients(table.k, table.j, point)
                require(F.is_positive() and Phi.is_positive(), "a coefficient is not shown to be above 0")
                sigmas.append((F_next * F.inverse() - 1).upper())
                rhos.append((F * Phi.inverse()).upper())
            except Rejected as failure:
                raise Rejected(f"table {index}, point {i}: {failure}") from None
        return sigmas, rhos

    def pair(self, entry: Entry, ratios: list[tuple[list[Ball], list[Ball]]], name: str) -> tuple[Ball, Ball]:
        """c, and c' or a shade more: every test rises with c'."""
        largest = self.one * 0
        if entry.table is None:
            return self.steepest, largest
        c, (sigmas, rhos) = enclose(entry.slope / self.h, self.bits), ratios[entry.table]
        require(sigmas[-1].is_at_most(c), f"the slope of the {name} from {entry.low} is below its table's")
        for sigma, rho in zip(sigmas[:-1], rhos, strict=True):
            excess = ((sigma - c) * rho - largest).upper()
            if excess.re > 0:
                largest = (largest + excess).upper()
        return c, largest


# The verdict


def tested(certificate: Certificate) -> Iterator[tuple[Ball, str]]:
    """Every value that must be at most E, with its name."""
    claim, target, tables, blocks, counts = certificate
    m, n, p = claim["m"], target["n"], Fraction(claim["p"])
    protocol = Protocol(claim["t"], Fraction(claim["lam"]))
    o, e0 = enclose((1 - p) / p, protocol.bits), protocol.r_to(protocol.h - 6)
    inside = o * protocol.r_to(protocol.h - 3) * m + 1  # between 1 and 10^1111, so it fits a Fraction
    ell = ln((inside.re + inside.rad) * Fraction(2) ** inside.scale, protocol.bits)
    ratios = [protocol.ratios(table, index) for index, table in enumerate(tables)]
    pairs = [protocol.pair(block, ratios, "block") for block in blocks]

    def kappa(k: int) -> int:
        return int(-(-k * (m - 1) // m))

    def meeting(low: int, high: int) -> list[tuple[int, int]]:
        """The index of each block that meets the range, and the largest number in both."""
        return [(i, min(b, high)) for i, (a, b, _, _) in enumerate(blocks) if a <= high and low <= b]

    for i, (a, b, _, _) in enumerate(blocks):
        c, c_prime = pairs[i]
        if b <= n - 2:
            step = ell + (pairs[i + 1][1] + e0) * o * Fraction(kappa(b + 1), b + 1)
            yield c * kappa(b) + step * (n - b), f"test 1, on the block from {a}"
        if a < b:
            theta = min(Fraction(1), Fraction((m - 1) * (a + 2), m * (a + 1)))
            step = ell + (c_prime + e0) * o * theta
            for k in a, b - 1:
                yield c * Fraction((k + 1) * (m - 1), m) + step * (n - k), f"test 2, on the block from {a}"

    for count in counts:
        A, B, J = count.low, count.high, 1 if count.table is None else tables[count.table].j
        (c0, c0_prime), K = protocol.pair(count, ratios, "count"), B * (m - 1) // m
        X = c0_prime * o**J * Fraction(m * K, comb(A, J))
        yield c0 * K, f"test 3, on the count from {A}"
        for i, k in meeting(A - 1, B - 1):
            value = pairs[i][0] * kappa(k) + ell + e0 * o * (m - 1)
            yield value + X if J == 1 else value, f"test 4, on the count from {A}"
        for i, k in meeting(A - J, B - J) if J >= 2 else []:
            choices = [pairs[i + 1][1]] if i + 1 < len(blocks) else []
            choices += [pairs[i][1]] if blocks[i].low < blocks[i].high else []
            for choice in choices:
                value = pairs[i][0] * kappa(k) + (ell + (choice + e0) * o) * J + X
                yield value, f"test 5, on the count from {A}"


def establish(certificate: Certificate) -> None:
    """Returns only if the claim and the target are shown to hold."""
    claim, target = certificate.claim, certificate.target
    E = Fraction(claim["distance_at_most"])
    bound = enclose(E, TARGET_BITS)
    for value, name in tested(certificate):
        require(value.is_at_most(bound), f"{name}, is not shown to be within the claimed distance")

    (factor, inside), dimension = rate(target["eps"]), target["dimension"]
    spent = dimension * E / factor
    shown = spent <= 1 if inside is None else enclose(spent, TARGET_BITS).is_at_most(ln(inside, TARGET_BITS))
    require(shown, "the bound is not shown to meet the target's eps")
    one = enclose(1, TARGET_BITS)
    f = (one - (one * (1 - Fraction(claim["p"]))) ** target["n"]) * (1 - Fraction(1, claim["m"]))
    shown = (one - (one - f) ** dimension).is_at_most(Fraction(target["q"]))
    require(shown, "the failure probability is not shown to meet the target's q")


def objection(certificate: Certificate) -> str | None:
    """Why the certificate is rejected, or None if it is accepted."""
    try:
        establish(certificate)
    except Rejected as failure:
        return str(failure)
    return None


def describe(certificate: Certificate, reason: str | None) -> str:
    claim, target = certificate.claim, certificate.target
    statement = f"the LLR distance is at most {claim['distance_at_most']} in each coordinate"
    statement += f", for 1 to {target['n']} honest users"
    lines = [f"accepted: {statement}"]
    if reason is not None:
        lines = ["rejected: the file does not establish its claim, which may still be true"]
        lines += [f"  reason      {reason}", f"  claim       {statement}"]
    lines.append("  parameters  m = {m}, t = {t}, lam = {lam}, p = {p}".format_map(claim))
    wanted = "n = {n}, dimension = {dimension}, eps = {eps}, q = {q}".format_map(target)
    return "\n".join([*lines, f"  target      {wanted}, given a perfect shuffler"])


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
