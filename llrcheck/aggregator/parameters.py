"""The protocol's parameters (m, t, λ, p), and the paper's hypotheses on them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ..exact.balls import Ambiguous, as_fraction, ball, ends, refine
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_integer, read_lam, read_rational
from ..exact.real import exponent_sign

MAX_MODULUS = MAX_T = 10**100

Inputs = str | Iterable[Number]


@dataclass(frozen=True)
class Parameters:
    """Checked parameters; `read_parameters` makes them from what a user gives."""

    m: int
    t: int
    lam: Exponent
    p: Fraction

    @property
    def half(self) -> int:
        """The length of each geometric run in D and L."""
        return (self.t + 1) // 2

    @property
    def bits_per_user(self) -> int:
        """The length of a message, which is also the most ones that it can hold."""
        return self.m * self.t + self.m - 1

    def hypotheses(self) -> dict[str, bool]:
        """Each hypothesis of the paper's two-user bound, and whether it is met."""
        return {
            "0 < lam < 1": exponent_sign(self.lam - Exponent.of(1)) < 0,
            "0 < p < 1": 0 < self.p < 1,
            "t >= 3 + 4/lam + (2/lam) ln(m^2/(lam p^2))": (
                self.p > 0 and self.t >= least_t(self.m, self.lam, self.p)
            ),
        }

    def __str__(self) -> str:
        return f"m = {self.m}, t = {self.t}, lam = {self.lam}, p = {self.p}"


def read_parameters(m: Number, t: Number | None, lam: Number | Exponent, p: Number) -> Parameters:
    """Without `t`, it is the least odd value that Corollary 3.7 allows."""
    modulus, rate, weight = read_modulus(m), read_lam(lam), read_rational(p, "p")
    if not 0 <= weight <= 1:
        raise InputError(f"p is a probability, so it must lie in [0, 1]; got {quoted(p)}")
    if t is None and weight == 0:
        raise InputError("Corollary 3.7 allows no t when p = 0; give an odd t yourself (-t)")
    return Parameters(modulus, read_t(least_t(modulus, rate, weight) if t is None else t), rate, weight)


def read_modulus(m: Number) -> int:
    return read_integer(m, "m", 2, MAX_MODULUS)


def read_t(value: Number) -> int:
    t = read_integer(value, "t", 1, MAX_T)
    if t % 2 == 0:
        raise InputError(f"t must be odd, since L does not sum to 1 for even t; use {t - 1} or {t + 1}")
    return t


def read_inputs(values: Inputs, m: int, name: str = "inputs") -> tuple[int, ...]:
    """Users' inputs, as a sequence or as text such as `1,2,2`."""
    if not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence such as (1, 2), not {type(values).__name__}")
    numbers = [read_rational(x, name) for x in (values.split(",") if isinstance(values, str) else values)]
    for x in numbers:
        if x.denominator != 1 or not 0 <= x < m:
            raise InputError(f"{name} must be whole numbers in 0..{m - 1}, as m = {m}; got {quoted(x)}")
    return tuple(map(int, numbers))


def least_t(m: int, lam: Exponent, p: Fraction, power: int = 2) -> int:
    """The least odd t ≥ 3 + 4/λ + (2/λ)·ln((m/p)^power / λ).

    Corollary 3.7 has `power` 2, and Claim 3.8 has 1.
    """
    scale = (m / p) ** power

    def ceiling() -> int:
        if lam == Exponent.of(scale):  # the logarithm vanishes, so the bound may be a whole number
            return math.ceil(3 + 4 / as_fraction(lam.rational))
        rate = lam.ball()
        lower, upper = ends(3 + (4 + 2 * (ball(scale) / rate).log()) / rate)
        if math.ceil(lower) | 1 != math.ceil(upper) | 1:
            raise Ambiguous
        return math.ceil(upper)

    return refine(ceiling) | 1
