"""A mechanism that is given as the Python function that runs it."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from gmpy2 import mpq

from ..exact.enclosure import DEFAULT_DIGITS, Enclosure
from ..exact.errors import InputError, Undecided, quoted
from ..exact.exponent import Exponent
from ..exact.lazy import Value, level_of
from ..exact.reading import Number, read_digits, read_eps, read_integer
from ..pmf.distribution import Pmf
from ..privacy.arguments import read_delta
from ..privacy.comparison import Comparison, compare
from ..privacy.composition import MAX_TIMES
from ..privacy.log_ratio import LogRatio
from ..privacy.mechanism import Mechanism, WorstPair, llr_of, neighbouring
from ..privacy.verdict import PrivacyCheck
from ..progress import report
from ..sampling.randomness import read_seed
from ..workers import open_workers
from . import verdicts
from .domains import Vectors
from .draws import Sampled
from .laws import Joint, Law, Laws, Line
from .outputs import filled, typed
from .ratios import Candidate, Ratios, ratios
from .source import Meter, build, capture, place_of
from .summation import Path, Summer
from .tables import Tables, distribution_of
from .tracing import Tracer
from .values import Refusal, frozen

MAX_ALL_PATHS = 3 * 10**6

_CHUNK = 256  # inputs, for one call of a worker


@dataclass(frozen=True)
class Counterexample(LogRatio):
    """An output, with its chance in one run under the first input and the second. A limit has no chances."""

    probabilities: tuple[Enclosure, Enclosure] | None

    def __str__(self) -> str:
        if self.probabilities is None:
            return f"the limit of the outputs towards {self.outcome!r}, likelier under the first"
        first, second = (chance.text(6) for chance in self.probabilities)
        return f"output {self.outcome!r}, of probability {first} against {second}"


@dataclass(frozen=True, repr=False)
class WorstInputs(WorstPair):
    """`comparison` is None if the outputs have no one table. `witness` has the lower end of `value`."""

    witness: Counterexample
    covers: str

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        return "WorstPair", [*super()._summary()[1], ("witness", str(self.witness)), ("covers", self.covers)]


class Program(Mechanism):
    """`function(random, input)` returns an output, and draws only from `random`.

    `neighbours` is a result of `vectors`, or as for a `Mechanism`. Results speak of those inputs only. The
    function is checked and copied at once, with all that it names, and later changes do not reach the copy.
    Tracing is spread over `jobs` processes, or over the Dask cluster at `scheduler`.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        neighbours: Vectors | Iterable[tuple[Any, Any]] | Callable[[Any, Any], bool] | str | None = None,
        *,
        inputs: Iterable[Any] | None = None,
        times: Number = 1,
        digits: Number | None = None,
        jobs: Number | None = None,
        scheduler: str | None = None,
    ) -> None:
        self._source, self._summer, meter = capture(function), Summer(), Meter()
        self._function, self._tracer = build(self._source, meter), Tracer(meter, self._summer)
        try:
            inspect.signature(self._function).bind("random", "input")
        except TypeError:
            raise InputError("a program takes two arguments; define it as def f(random, counts)") from None
        self._times = read_integer(times, "times", 1, MAX_TIMES)
        self._digits = None if digits is None else read_digits(digits)
        self._workers = partial(open_workers, 1 if jobs is None and not scheduler else jobs, scheduler)
        self._neighbours = neighbours if isinstance(neighbours, Vectors) else _listed(neighbours, inputs)
        if isinstance(self._neighbours, Vectors):
            self.inputs, self.covers = list(self._neighbours.inputs), str(self._neighbours)
        else:
            self.inputs = list(dict.fromkeys(value for pair in self._neighbours for value in pair))
            count = len(self._neighbours)
            self.covers = f"the {count} listed pair{'s' * (count > 1)} of the inputs {quoted(self.inputs)}"
        self._places = {value: index for index, value in enumerate(self.inputs)}
        self._pmfs, self._compared = {}, {}

    def __repr__(self) -> str:
        return f"Program on {self.covers}"

    @cached_property
    def pairs(self) -> list[tuple[Any, Any]]:  # type: ignore[override]
        """Every two inputs that are neighbours."""
        return neighbouring(self._neighbours, None)

    def distribution(self, value: Any) -> Pmf:
        """That of the output on one input, if the outputs are few, or each is one whole number."""
        own = _input(value) if (place := self._covered(value)) is None else self.inputs[place]
        return distribution_of(next(Laws(self._summer).of([self._tracer.paths(self._function, own)])))

    def run(self, value: Any, seed: Number | None = None) -> Any:
        """One output, by the exact samplers. With a `seed` it can be repeated, and so is not private."""
        if (own := self._covered(value)) is None:
            warnings.warn(f"no verdict covers the input {quoted(value)}, only {self.covers}", stacklevel=2)
        randomness = read_seed(seed)
        try:
            output = self._for_real(Sampled(randomness), _input(value) if own is None else self.inputs[own])
            return filled(*typed(output), hashable=False)
        except Refusal as refusal:
            raise InputError(f"{place_of(refusal, self._for_real)}: {refusal}") from None

    def worst_pair(
        self, distance: Callable[[Comparison], Enclosure] = llr_of, *, least: bool = False
    ) -> WorstPair:
        """By the LLR it is a `WorstInputs`, with a witness. Other distances need a `distribution`."""
        if distance is not llr_of or least:
            return super().worst_pair(distance, least=least)
        value, worst = verdicts.largest_log(self._ratios, self._times, self._digits or DEFAULT_DIGITS)
        inputs, comparison = self._inputs_of(worst), None
        with suppress(InputError, Undecided):
            comparison = compare(self._output(inputs[0]), self._output(inputs[1]), self._digits).compose(
                self._times
            )
        return WorstInputs(value, inputs, comparison, self._counterexample(worst), self.covers)  # type: ignore[arg-type]

    def check(self, eps: Number | Exponent, delta: Number = 0) -> PrivacyCheck:
        """As for a `Mechanism`. The notes name the inputs that the verdict covers."""
        bound, target, notes = read_eps(eps), read_delta(delta), (f"this covers {self.covers}",)
        result = partial(PrivacyCheck, eps=bound, delta=target, notes=notes)

        def violation() -> Candidate | None:
            return verdicts.violation(self._ratios, level_of(bound * Fraction(1, self._times)), self._masses)

        try:
            if target:
                with suppress(Undecided):
                    if not violation():
                        return result("certified")
                return replace(super().check(bound, target), notes=notes)
            if not (found := violation()):
                return result("certified")
            witness = self._counterexample(found)
        except Undecided as doubt:
            return result("undecided", reason=str(doubt))
        reason = f"{witness}, has log-ratio {witness.llr.text()}" + f" in {self._times} runs" * (
            self._times > 1
        )
        return result("refuted", reason=reason, witness=witness, inputs=self._inputs_of(found))

    @cached_property
    def _for_real(self) -> Callable[..., Any]:
        return build(self._source, Meter())

    @cached_property
    def _derived(self) -> list[Law] | Undecided:
        """A limit that was reached once is not worked up to again."""
        try:
            paths, count = list[list[Path]](), 0
            for own in self._traced():
                report(f"tracing input {len(paths) + 1} of {len(self.inputs)}")
                paths.append(own)
                if (count := count + len(own)) > MAX_ALL_PATHS:
                    raise Undecided(
                        f"the inputs have more than {MAX_ALL_PATHS} paths in all; check fewer of them"
                    )
            laws: list[Law] = []
            for law in Laws(self._summer).of(paths):
                report(f"summing input {len(laws) + 1} of {len(paths)}")
                laws.append(law)
        except Undecided as limit:
            return limit
        return laws

    @property
    def _laws(self) -> list[Law]:
        if isinstance(self._derived, Undecided):
            raise self._derived
        return self._derived

    @cached_property
    def _ratios(self) -> Ratios:
        groups = self._neighbours.groups() if isinstance(self._neighbours, Vectors) else self._neighbours
        return ratios(self._laws, ([self._places[value] for value in group] for group in groups))

    def _traced(self) -> Iterator[list[Path]]:
        chunks = [self.inputs[start : start + _CHUNK] for start in range(0, len(self.inputs), _CHUNK)]
        with self._workers(most=len(chunks)) as workers:
            if workers.count():
                yield from (
                    own
                    for chunk in workers.in_order(partial(_trace, self._source, c) for c in chunks)
                    for own in chunk
                )
            else:
                yield from _shared(self._tracer.paths(self._function, value) for value in self.inputs)

    def _covered(self, value: Any) -> int | None:
        """Its place among the inputs. A list will do for a tuple."""
        own = _input(value)
        for form in (own, tuple(own)) if isinstance(own, list) else (own,):
            if form in self._places and repr(self.inputs[self._places[form]]) == repr(form):
                return self._places[form]
        return None

    def _inputs_of(self, candidate: Candidate) -> tuple[Any, Any]:
        first, second = (self.inputs[index] for index in candidate.inputs)
        return first, second

    def _masses(self, candidate: Candidate) -> list[Value]:
        parts = (self._laws[index].get(candidate.family, mpq(0)) for index in candidate.inputs)
        return [
            part.mass(candidate.reached.noisy) if isinstance(part, Line | Joint) else part for part in parts
        ]

    def _counterexample(self, candidate: Candidate) -> Counterexample:
        (shape, _), reached, digits = candidate.family, candidate.reached, self._digits or DEFAULT_DIGITS
        some = candidate.family.completed(reached.along(0))
        self._tracer.replay(self._function, self._inputs_of(candidate)[0], shape, some)
        chances = None
        if reached.is_attained:
            first, second = (verdicts.chance_of(mass, digits) for mass in self._masses(candidate))
            chances = first, second
        llr = verdicts.log_of(reached.ratio, self._times, digits)
        return Counterexample(llr, filled(shape, candidate.family.completed(reached.noisy)), "first", chances)

    def _output(self, value: Any) -> Pmf:
        if value not in self._pmfs:
            self._pmfs[value] = self._tables.comparable(self._laws[self._places[value]])
        return self._pmfs[value]

    @cached_property
    def _tables(self) -> Tables:
        return Tables(self._laws)


def _trace(source: Any, inputs: Sequence[Any]) -> list[list[Path]]:
    meter = Meter()
    function, tracer = build(source, meter), Tracer(meter, Summer())
    return list(_shared(tracer.paths(function, value) for value in inputs))


def _shared(inputs: Iterable[list[Path]]) -> Iterator[list[Path]]:
    """Equal paths become one object, which saves most of the memory."""
    seen: dict[Path, Path] = {}
    return ([seen.setdefault(path, path) for path in paths] for paths in inputs)


def _input(value: Any) -> Any:
    try:
        return frozen(value)
    except (Refusal, RecursionError) as refusal:
        raise InputError(f"the input {quoted(value)}: {refusal}") from None


def _listed(neighbours: Any, inputs: Iterable[Any] | None) -> list[tuple[Any, Any]]:
    texts: dict[Any, str] = {}

    def one(value: Any) -> Any:
        own = _input(value)
        if texts.setdefault(own, repr(own)) != repr(own):
            raise InputError(f"the inputs {texts[own]} and {own!r} are equal but not alike; keep one of them")
        return own

    if isinstance(neighbours, Iterable) and not isinstance(neighbours, str | dict):
        neighbours = (map(one, pair) for pair in neighbours)
    return neighbouring(neighbours, None if inputs is None else map(one, inputs))
