"""Probability mass functions, finite or with exact infinite tails, and their algebra."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, runtime_checkable

from flint import arb

from ..exact.balls import ball_sign, precision, refine
from ..exact.enclosure import DEFAULT_DIGITS, Enclosure
from ..exact.errors import InputError, Undecided, quoted
from ..exact.lazy import MAX_LAZY_BITS, Node, Real, elements, start_bits
from ..exact.reading import Number, read_digits, read_integer
from ..exact.real import Exact
from ..tables.frames import cells_of, is_frame
from ..tables.spelling import OUTCOMES, folded
from .display import Shown
from .finite_weights import MAX_OUTCOMES, Outcome, Weights, require_room
from .given_masses import Source, read_weights
from .noise.polya import NO_NOISE
from .noise.sums import convolved, scaled
from .noise_mixture import Parts
from .ranges import as_part, restricted, weight_of, wrapped

MAX_OUTCOME = 10**100
_SHOWN = 11

Masses: TypeAlias = Mapping[Any, Any] | Iterable[Any]


class Pmf(Shown):
    """A distribution. Its masses are exact and sum to exactly 1, and no operation cuts a tail silently.

    Give a mapping, Series or Counter by outcome, or a sequence or array of the masses of 0, 1, 2, ...
    With `normalize` they may be counts or weights, and with `log` they are natural logarithms. Masses
    that miss 1 only by the rounding of their digits are normalised, and `notes` says so.
    """

    _parts: Parts
    notes: tuple[str, ...]

    def __init__(self, masses: Masses, *, normalize: bool = False, log: bool = False) -> None:
        outcomes, values = _entries(masses)
        if isinstance(masses, Counter) and not log:  # whole numbers in it can only be counts
            normalize |= all(isinstance(value, numbers.Integral) for value in values)
        source = Source("this table", lambda i, cause: InputError(f"outcome {quoted(outcomes[i])}: {cause}"))
        table, self.notes = read_weights(outcomes, values, source, normalize=normalize, log=log)
        self._parts = Parts([(NO_NOISE, table)])

    @staticmethod
    def _of(inside: Parts | Weights, notes: Iterable[str] = ()) -> Pmf:
        pmf = Pmf.__new__(Pmf)
        pmf._parts = inside if isinstance(inside, Parts) else Parts([(NO_NOISE, inside)])
        pmf.notes = tuple(dict.fromkeys(notes))
        return pmf

    @property
    def is_finite(self) -> bool:
        """Whether only finitely many outcomes are possible."""
        return self._parts.is_finite

    @property
    def outcomes(self) -> list[Outcome]:
        """Those of positive mass, if they are finitely many; whole numbers are in order."""
        table = self._finite("list the outcomes of")
        return sorted(table.of) if self._parts.is_on_integers else list(table.of)

    def mass(self, outcome: Outcome) -> Real:
        """One mass, with its `.enclosure()`, `.rational()` and `.exact()`."""
        return Real.of(self._parts.mass(plain_outcome(outcome)))

    def at_least(self, k: Number) -> Real:
        """Pr[X ≥ k]."""
        return Real.of(self._integers("take a tail of").at_least(read_outcome(k, "k")))

    def enclosures(self, digits: Number = DEFAULT_DIGITS) -> dict[Outcome, Enclosure]:
        """Each of the `outcomes` with its mass, to a relative width of 10^-digits."""
        places = read_digits(digits)
        return {outcome: self.mass(outcome).enclosure(places) for outcome in self.outcomes}

    def shift(self, by: Number) -> Pmf:
        """The distribution of X + by."""
        step, tables = read_outcome(by, "the shift"), self._integers("shift").tables
        return self._derived(Parts((noise, t.mapped(step.__add__)) for noise, t in tables.items()))

    def negate(self) -> Pmf:
        """The distribution of -X."""
        return self._derived(self._integers("negate").mirror)

    def scale(self, factor: Number) -> Pmf:
        """The distribution of factor·X, for a whole factor."""
        k, parts = read_outcome(factor, "the factor"), self._integers("scale")
        if k <= 0:
            return self.negate().scale(-k) if k else self._derived(Pmf({0: 1})._parts)
        if parts.period * k > MAX_OUTCOME:
            raise InputError("the factors of one noise may multiply to at most 10^100; use a smaller one")
        return self._derived(Parts((scaled(n, k), t.mapped(k.__mul__)) for n, t in parts.tables.items()))

    def convolve(self, other: Distributed) -> Pmf:
        """The distribution of X + Y, for independent X and Y."""
        addend = as_pmf(other)
        mine, theirs = self._beside(addend).tables, addend._beside(self).tables
        parts = Parts((convolved(a, b), s.convolve(t)) for a, s in mine.items() for b, t in theirs.items())
        return Pmf._of(parts, self.notes + addend.notes)

    def mod(self, m: Number) -> Pmf:
        """The distribution of X mod m, with all of both tails wrapped around."""
        return self._derived(wrapped(self._integers("mod"), read_integer(m, "m", 1, MAX_OUTCOME)))

    def truncate(self, low: Number, high: Number) -> Pmf:
        """The distribution of X given that low ≤ X ≤ high."""
        first, last = _read_range(low, high)
        if table := self._integers("truncate").table:
            weights = {z: weight for z, weight in table.of.items() if first <= z <= last}
            kept = as_part(weights)
        else:
            kept = restricted(self._parts, first, last)
        if not kept:
            raise InputError(f"no outcome in {first}..{last} is possible; widen the range")
        share = 1 / weight_of(kept)
        return self._derived(Parts((noise, table.scaled(share)) for noise, table in kept))

    def clamp(self, low: Number, high: Number) -> Pmf:
        """The distribution of min(max(X, low), high): each tail's whole mass moves to its end."""
        first, last = _read_range(low, high)
        parts = self._integers("clamp")
        if parts.table:
            return self._derived(parts.table.mapped(lambda z: min(max(z, first), last)))
        if first == last:
            return self._derived(Pmf({first: 1})._parts)
        (low, high), kept = parts.bounds, restricted(parts, first + 1, last - 1)
        ends = {first: parts.mirror.at_least(-first)} if low <= first else {}
        ends |= {last: parts.at_least(last)} if high >= last else {}
        return self._derived(Parts(kept + as_part(ends)))

    def post_process(self, function: Callable[[Outcome], Hashable | Pmf]) -> Pmf:
        """The distribution of function(X). A function that returns a `Pmf` is a random one."""
        table = self._finite("apply an arbitrary function to")
        images = {z: function(z) for z in table.of}
        if not any(isinstance(image, Pmf) for image in images.values()):
            return self._derived(table.mapped(lambda z: plain_outcome(images[z])))
        pmfs = {
            z: image if isinstance(image, Pmf) else Pmf({plain_outcome(image): 1})
            for z, image in images.items()
        }
        return _mixed([(table.mass(z), pmf) for z, pmf in pmfs.items()], self.notes)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        if self._parts.table:
            outcomes = self.outcomes
            title, more = f"Pmf on {len(outcomes)} outcome{'s' * (len(outcomes) > 1)}", len(outcomes) > _SHOWN
        else:
            (low, high), middle = self._parts.bounds, (sum(self._parts.span) - _SHOWN + 1) // 2
            start = low if low > -math.inf else high - _SHOWN + 1 if high < math.inf else middle
            outcomes, more = list(range(start, start + _SHOWN)), True
            title = f"Pmf on the integers from {low} to {high}"
        rows = [(repr(z), _mass_text(self.mass(z), self._parts.mass(z))) for z in outcomes[:_SHOWN]]
        return title, rows + [("...", "")] * more + [("note", note) for note in self.notes]

    def _derived(self, inside: Parts | Weights) -> Pmf:
        return Pmf._of(inside, self.notes)

    def _integers(self, action: str) -> Parts:
        if not self._parts.is_on_integers:
            raise InputError(f"{action} needs whole numbers as outcomes; number them with post_process")
        return self._parts

    def _beside(self, other: Pmf) -> Parts:
        """Its parts, to be convolved with the other's. Only noise in closed form can take wide runs."""
        parts = self._integers("convolve")
        if parts.is_finite and not other._parts.has_closed_form:
            return Parts([(NO_NOISE, parts.listed)])
        return parts

    def _finite(self, action: str) -> Weights:
        if not self.is_finite:
            raise Undecided(f"cannot {action} an infinite tail; first use clamp, mod or truncate")
        return self._parts.listed


@runtime_checkable
class Table(Protocol):
    """A distribution on 0, 1, 2, ... that works out its own masses, as the aggregator's do."""

    def _balls(self) -> Sequence[arb]:
        """Every mass, at the current precision."""

    def mass(self, outcome: int) -> Exact: ...


Distributed: TypeAlias = Pmf | Table | Masses


def as_pmf(value: Distributed, *, normalize: bool = False) -> Pmf:
    """A `Pmf` from itself, from its masses, or from a `Table` such as the aggregator's distributions."""
    if isinstance(value, Pmf):
        return value
    if not isinstance(value, Table):
        return Pmf(value, normalize=normalize)
    table, balls = value, Node(value._balls)
    signs: list[int] = refine(lambda: list(map(ball_sign, balls.ball())), start_bits(), MAX_LAZY_BITS)
    support = [z for z, sign in enumerate(signs) if sign]
    masses = elements(balls, support, lambda outcome: Real.of(table.mass(outcome)))
    return Pmf._of(Weights(dict(zip(support, masses, strict=True))))


def mixture(components: Iterable[tuple[Number, Distributed]], *, normalize: bool = False) -> Pmf:
    """With each given probability, a draw from the distribution beside it."""
    pairs = list(components) if isinstance(components, Iterable) else []
    if not pairs or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError("mixture takes pairs of a weight and a distribution, as in [('1/2', a), ('1/2', b)]")
    source = Source("this mixture", lambda i, cause: InputError(f"component {i + 1}: {cause}"))
    weights = [weight for weight, _ in pairs]
    shares, notes = read_weights(range(len(pairs)), weights, source, normalize=normalize, log=False)
    return _mixed([(shares.mass(i), as_pmf(pairs[i][1])) for i in shares.of], notes)


def read_outcome(value: Number, name: str) -> int:
    return read_integer(value, name, -MAX_OUTCOME, MAX_OUTCOME)


def _mixed(components: list[tuple[Any, Pmf]], notes: tuple[str, ...]) -> Pmf:
    parts = Parts((n, t.scaled(share)) for share, pmf in components for n, t in pmf._parts.tables.items())
    mixed = Pmf._of(parts, [*notes, *(note for _, pmf in components for note in pmf.notes)])
    if parts.table or parts.is_on_integers:
        return mixed
    if not mixed.is_finite:
        mixed._integers("mixing with an infinite tail")
    return Pmf._of(Weights.added([pmf._parts.listed.scaled(share) for share, pmf in components]), mixed.notes)


def _entries(masses: Any) -> tuple[Any, list[Any]]:
    if is_frame(masses):
        keys = [name for name in masses.columns if folded(str(name)) in OUTCOMES]
        masses = masses.set_index(keys[0]) if keys else masses
        if masses.shape[1] != 1:
            raise InputError("give one column of masses, as in frame['mass'], or give the frame to Mechanism")
        masses = masses.iloc[:, 0]
    if (
        isinstance(masses, str | bytes | set | frozenset)
        or not hasattr(masses, "__len__")
        or getattr(masses, "ndim", 1) != 1
    ):
        raise InputError("give the masses as a mapping, a sequence or a one-dimensional array")
    try:
        require_room(len(masses), MAX_OUTCOMES)
    except OverflowError:  # a range too long even to count
        require_room(2**63, MAX_OUTCOMES)
    if hasattr(masses, "items"):
        outcomes = list(masses.keys())
        if not set(map(type, outcomes)) <= {int, str}:
            outcomes = list(map(plain_outcome, outcomes))
        if not isinstance(masses, dict) and len(set(outcomes)) < len(outcomes):
            raise InputError("an outcome is repeated; give each one once")
        return outcomes, list(masses.values() if isinstance(masses, Mapping) else cells_of(masses))
    is_plain_array = hasattr(masses, "tolist") and getattr(masses, "itemsize", 8) == 8
    return range(len(masses)), masses.tolist() if is_plain_array else list(masses)


def plain_outcome(outcome: Outcome) -> Outcome:
    """A whole number of any type, NumPy's included, becomes an `int`."""
    try:
        hash(outcome)
    except TypeError:
        raise InputError(
            f"an outcome must be hashable, as a tuple is; got a {type(outcome).__name__}"
        ) from None
    if isinstance(outcome, numbers.Real) and not isinstance(outcome, bool):
        if outcome != outcome:
            raise InputError("nan cannot be an outcome, since it equals nothing; use the text 'nan'")
        if outcome not in (math.inf, -math.inf) and outcome % 1 == 0:
            return int(outcome)  # type: ignore[call-overload]
    return outcome


def _read_range(low: Number, high: Number) -> tuple[int, int]:
    first, last = read_outcome(low, "low"), read_outcome(high, "high")
    if first > last:
        raise InputError(f"low must be at most high; got {first} and {last}")
    return first, last


def _mass_text(mass: Real, value: Any) -> str:
    if not isinstance(value, Real) and len(text := str(value)) <= 24:
        return text
    try:
        return mass.enclosure(9).text(9)
    except Undecided:
        with precision(start_bits()):
            return str(mass.ball().str(9))
