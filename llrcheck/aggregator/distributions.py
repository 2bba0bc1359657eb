"""D, L, B, R and their convolutions as tables, built literally from the paper's definitions."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly, fmpz_mpoly_ctx
from gmpy2 import mpq

from ..exact.balls import as_fmpq, as_fraction, as_mpq, ball, bits_for, ends, precision, refine
from ..exact.enclosure import DEFAULT_DIGITS, Enclosure, enclose
from ..exact.errors import InputError, Undecided, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_digits
from ..exact.real import Exact
from .closed_forms import two_user_masses
from .parameters import Inputs, Parameters, read_inputs, read_parameters

if TYPE_CHECKING:
    import sympy

MAX_OUTCOMES = 10**6
MAX_TABLE_BITS = 2 * 10**9  # outcomes times the bits that each needs, for its digits and its exponent
MAX_FORMULA_TERMS = 10**6
_INSTEAD = "lower m, t or the number of users, or use `check`, which needs no table"


class Factor(NamedTuple):
    """One independent summand: `D` or `L` on x, x + stride, ..., or `B`, or `R` for R(x)."""

    kind: str
    x: int
    stride: int

    def weights(self, parameters: Parameters) -> Iterator[tuple[int, ...]]:
        """(z, k, i, j, l) for each weight r^k·(1-p)^i·p^j/m^l on an outcome z."""
        start, step = (0, 1) if self.kind in "BR" else (self.x, self.stride)
        for z in range(start, self.top(parameters) + 1, step):
            yield from ((z, *degrees) for degrees in self.weights_at(z, parameters))

    def weights_at(self, z: int, parameters: Parameters) -> Iterator[tuple[int, ...]]:
        u, residue = divmod(z, self.stride)
        if not 0 <= u <= parameters.t:
            return
        in_d, mixed = abs(2 * u - parameters.t) // 2, int(self.kind == "R")
        in_l = parameters.half - 1 - in_d
        if residue == self.x and self.kind != "B":
            yield in_l if self.kind == "L" else in_d, mixed, 0, 0
        if self.kind in "BR":
            yield in_l, 0, mixed, 1

    def top(self, parameters: Parameters) -> int:
        return parameters.t * self.stride + (self.stride - 1 if self.kind in "BR" else self.x)


@dataclass(frozen=True)
class Distribution:
    """A convolution of the paper's distributions. Each view maps the possible outcomes to their masses."""

    parameters: Parameters
    _factors: tuple[Factor, ...]

    @property
    def size(self) -> int:
        """Outcomes lie in 0..size-1."""
        return 1 + sum(factor.top(self.parameters) for factor in self._factors)

    def convolve(self, other: Distribution) -> Distribution:
        """The distribution of X + Y, for independent X and Y with the same parameters."""
        if self.parameters != other.parameters:
            raise InputError("only distributions with the same m, t, lam and p convolve; give both all four")
        return Distribution(self.parameters, self._factors + other._factors)

    def enclosures(self, digits: Number = DEFAULT_DIGITS) -> dict[int, Enclosure]:
        """Each possible outcome's mass, to a relative width of 10^-digits."""
        places = read_digits(digits)
        self._require_room(bits_for(places))
        return refine(
            lambda: {z: enclose(mass, places) for z, mass in enumerate(self._balls()) if not mass.is_zero()},
            bits_for(places) + 32,
        )

    def rationals(self) -> dict[int, Fraction]:
        """Needs e^-λ to be rational, as it is for λ = ln(3/2)."""
        ratio = (-self.parameters.lam).rational_exp()
        if ratio is None:
            raise InputError("the masses are rational only if e^-lam is; use a lam such as ln(3/2)")
        weight_bits = self.parameters.half * ratio.denominator.bit_length()
        self._require_room(
            10 * len(self._factors) * (weight_bits + self.parameters.p.denominator.bit_length())
        )
        masses = self._product(fmpq_poly, as_fmpq(ratio), as_fmpq(self.parameters.p), fmpq(self.parameters.m))
        return {z: as_fraction(mass) for z, mass in enumerate(masses) if mass}

    def symbolic(self) -> dict[int, sympy.Expr]:
        """SymPy expressions in the plain symbols `lam` and `p`, whatever values those were given."""
        import sympy

        if self._formula_terms() > MAX_FORMULA_TERMS:
            raise InputError(f"these formulas pass the limit of {MAX_FORMULA_TERMS} terms; lower m or t")
        lam, p = sympy.symbols("lam p")
        m, half = sympy.Integer(self.parameters.m), self.parameters.half
        scale = ((1 - sympy.exp(-lam)) / (1 - sympy.exp(-lam * half)) / 2) ** len(self._factors)
        formulas = {}
        for z, terms in sorted(self._expansion.items()):
            groups = defaultdict(list)
            for count, (k, i, j, spread) in terms:
                groups[i, j].append(count / m**spread * sympy.exp(-lam * k))
            formulas[z] = scale * sympy.Add(
                *((1 - p) ** i * p**j * sympy.Add(*g) for (i, j), g in groups.items())
            )
        return formulas

    def mass(self, outcome: int) -> Exact:
        """One exact mass. It needs no table, unless more than two distributions are convolved."""
        parameters, (first, *others) = self.parameters, self._factors
        if inputs := self._two_users():
            return two_user_masses(parameters).total(inputs, outcome)
        if len(others) == 1 and others[0].stride == first.stride and "R" not in (first.kind, others[0].kind):
            return two_user_masses(parameters).pair(min(self._factors), max(self._factors), outcome)
        if not others:
            terms = [(1, degrees) for degrees in first.weights_at(outcome, parameters)]
        elif self._formula_terms() <= MAX_FORMULA_TERMS:
            terms = self._expansion.get(outcome, [])
        else:
            raise Undecided(f"the exact masses pass the limit of {MAX_FORMULA_TERMS} terms")
        lam, p, m = parameters.lam, as_mpq(parameters.p), mpq(parameters.m)
        weight = Exact.sum((lam * -k, n * (1 - p) ** i * p**j / m**spread) for n, (k, i, j, spread) in terms)
        return prod([two_user_masses(parameters).per_weight] * len(self._factors), start=weight)

    def _balls(self) -> list[arb]:
        self._require_room(0)
        lam, p, m = self.parameters.lam, self.parameters.p, self.parameters.m
        return self._product(arb_poly, (-lam.ball()).exp(), ball(p), arb(m))

    def _product(self, polynomial: Any, r: Any, p: Any, m: Any) -> list[Any]:
        """Convolution is the product of the polynomials whose coefficients are the masses."""
        powers = [r**k for k in range(self.parameters.half)]
        total = 2 * sum(powers)
        shares = {
            (i, j, k): (1 - p) ** i * p**j / m**k / total for i in (0, 1) for j in (0, 1) for k in (0, 1)
        }
        result = polynomial([1])
        for factor, count in Counter(self._factors).items():
            masses = [0] * (factor.top(self.parameters) + 1)
            for z, k, i, j, spread in factor.weights(self.parameters):
                masses[z] += powers[k] * shares[i, j, spread]
            result *= polynomial(masses) ** count
        return list(result.coeffs())

    @cached_property
    def _expansion(self) -> dict[int, list[tuple[int, tuple[int, ...]]]]:
        """Each outcome's weight as a polynomial in r, 1-p, p and 1/m."""
        ring = fmpz_mpoly_ctx.get(("z", "r", "i", "j", "l"), "lex")
        factors = (ring.from_dict(dict.fromkeys(f.weights(self.parameters), 1)) for f in self._factors)
        expansion = defaultdict(list)
        for (z, *degrees), count in prod(factors, start=ring.constant(1)).to_dict().items():
            expansion[int(z)].append((int(count), tuple(map(int, degrees))))
        return dict(expansion)

    def _formula_terms(self) -> int:
        mixtures = sum(factor.kind == "R" for factor in self._factors)
        return self.size * (1 + (len(self._factors) - 1) * self.parameters.half) * (1 + mixtures)

    def _work(self, bits: int) -> int:
        """The table's size in bits. Masses far apart in size cost as much as long ones."""
        with precision(64):
            spread = ends(self.parameters.lam.ball())[1] * self.parameters.t
        return self.size * (bits + 256 + int(len(self._factors) * spread))

    def _require_room(self, bits: int) -> None:
        if self.size > MAX_OUTCOMES:
            raise InputError(
                f"this table spans {self.size} outcomes and the limit is {MAX_OUTCOMES}; {_INSTEAD}"
            )
        if self._work(bits) > MAX_TABLE_BITS:
            raise InputError(f"this table passes the limit of {MAX_TABLE_BITS} bits; {_INSTEAD}")

    def _canonical(self) -> tuple[Parameters, int, list[Factor]]:
        """Equal for distributions that differ only in how they were written."""
        pure = {0: "D", 1: "B"}.get(self.parameters.p, "R")  # type: ignore[call-overload]
        factors = [f._replace(kind=pure) if f.kind == "R" else f for f in self._factors]
        shift = sum(f.x for f in factors if f.kind in "DL")
        return self.parameters, shift, sorted(f if f.kind == "R" else f._replace(x=0) for f in factors)

    def _two_users(self) -> tuple[int, ...] | None:
        return tuple(f.x for f in self._factors) if [f.kind for f in self._factors] == ["R", "R"] else None


# Each name's factors; a digit picks the input. G has one R for each input.
_RECIPES = {
    "D": "", "L": "", "B": "B", "D_x": "D1", "L_x": "L1", "R": "R1",
    "alpha": "D1 D2", "beta": "D1 B", "gamma": "D2 B", "delta": "B B", "G": "",
}  # fmt: skip
NAMES = tuple(_RECIPES)
_SPELLINGS = {name.lower().replace("_", ""): name for name in NAMES} | dict(
    zip("αβγδ", NAMES[6:10], strict=True)
)


def distribution(
    name: str,
    m: Number | None = None,
    t: Number | None = None,
    *,
    lam: Number | Exponent,
    p: Number | None = None,
    inputs: Inputs = (),
) -> Distribution:
    """D, L, B, D_x, L_x, R, alpha, beta, gamma, delta, or G for any number of users.

    Parameters that the distribution does not depend on may be left out.
    """
    kind = _SPELLINGS.get(str(name).lower().replace("_", ""))
    if kind is None:
        raise InputError(f"{quoted(name)} is not a distribution; choose from {', '.join(NAMES)}")
    if m is None and kind not in ("D", "L"):
        raise InputError(f"{kind} needs m; give it with -m")
    if m is None and t is None:
        raise InputError(f"{kind} needs t; give -t, or give -m and -p for the paper's t")
    if p is None and (t is None or kind in ("R", "G")):
        raise InputError(f"{kind} needs p{'' if t else ' to choose t'}; give it with -p")
    parameters = read_parameters(2 if m is None else m, t, lam, 0 if p is None else p)
    values = read_inputs(inputs, parameters.m)
    if kind in ("D", "L"):  # with an input, the user means D_x or L_x
        if not values:
            return Distribution(parameters, (Factor(kind, 0, 1),))
        kind += "_x"
    _require_inputs(kind, len(values))
    if kind == "G":
        return users(parameters, values)
    if kind == "gamma":
        values = (0, values[-1])
    parts = _RECIPES[kind].split()
    factors = (Factor(part[0], values[int(part[1]) - 1] if part[1:] else 0, parameters.m) for part in parts)
    return Distribution(parameters, tuple(factors))


def _require_inputs(kind: str, count: int) -> None:
    allowed = {"B": (0,), "alpha": (2,), "beta": (1, 2), "gamma": (1, 2), "delta": (0, 2), "G": (count or 2,)}
    if count not in (counts := allowed.get(kind, (1,))):
        example = ("no --inputs", "--inputs 1", "--inputs 0,1")[counts[-1]]
        raise InputError(f"{kind} cannot take {count} input(s); use {example}")


def users(parameters: Parameters, inputs: tuple[int, ...]) -> Distribution:
    """The number of ones that users with these inputs send in all."""
    return Distribution(parameters, tuple(Factor("R", x, parameters.m) for x in inputs))
