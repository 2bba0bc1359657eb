"""`llrcheck compare`"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from ..exact.enclosure import Enclosure
from ..exact.errors import InputError, Undecided
from ..exact.exponent import Exponent
from ..exact.reading import read_digits, read_integer
from ..exact.real import exponent_enclosure
from ..pmf.files.matrix import LABELS
from ..privacy.comparison import Comparison
from ..privacy.composition import MAX_TIMES
from ..privacy.log_ratio import LogRatio
from ..privacy.mechanism import Mechanism
from ..privacy.verdict import PrivacyCheck
from ..progress import listening
from . import options
from .compare_input import Given, read_given
from .compare_questions import Answer, Questions, question_options
from .output import (
    AGAINST_BOUND,
    EXIT_CODES,
    ExitCode,
    print_headline,
    print_json,
    print_rows,
    readable,
    status_line,
)
from .privacy_claim import claim_options, read_claim

_EXTRAS: dict[str, tuple[str, Callable[[Comparison], Enclosure]]] = {
    "forward": ("first over second", lambda pair: pair.forward.llr),
    "backward": ("second over first", lambda pair: pair.backward.llr),
    "statistical_distance": ("statistical distance", lambda pair: pair.statistical_distance),
}
_OF_ONE_PAIR = ("forward", "backward")
_PLOT_DIGITS = 2


@dataclass(frozen=True)
class _Findings:
    pair: Comparison
    llr: Enclosure
    times: int
    check: PrivacyCheck | None
    witness: LogRatio
    inputs: tuple[Any, Any] | None  # of a mechanism, the worst neighbours
    extras: dict[str, Enclosure | None]  # by JSON key, as in _EXTRAS
    asked: dict[str, Answer]  # by JSON key
    notes: list[str]

    @property
    def reason(self) -> str:
        """Under a bound with a delta, the inputs at fault need not be those with the largest LLR."""
        check = self.check
        if check is None or not (self.inputs and check.inputs):
            return check.reason if check is not None else ""
        return f"for the inputs {_against(check.inputs)}, {check.reason}"


@click.command("compare", short_help="The distances between two distributions of your own.")
@click.argument("first", metavar="FILE")
@click.argument("second", metavar="[FILE]", required=False)
@claim_options
@question_options
@click.option(
    "--normalize", "--normalise", "normalize", is_flag=True, help="The masses are counts or weights."
)
@click.option("--log", is_flag=True, help="The masses are natural logarithms; -inf is zero.")
@click.option(
    "--column", "columns", metavar="C", multiple=True, help="A column of masses, by name or number."
)
@click.option(
    "--matrix",
    type=click.Choice(["rows", "columns", "long"]),
    help="FILE is a whole mechanism: a distribution in each row or column, or lines of input, outcome, mass.",
)
@click.option("--labels", type=click.Choice(list(LABELS)), help="Which edges of the matrix hold labels.")
@click.option(
    "--neighbours",
    "--neighbors",
    "neighbours",
    type=click.Choice(["all", "adjacent"]),
    help="Every two inputs, or each and the next. [default: all]",
)
@click.option("--shift", metavar="K", help="Compare one table of noise with itself, moved by K.")
@options.plot_option("--plot", "both distributions and their log-ratio")
@options.plot_option("--plot-profile", "delta against epsilon")
@options.plot_option("--plot-tradeoff", "the trade-off curve")
@click.option("--digits", metavar="N", help="Relative width 10^-N. [default: 30, or 4 on a lattice]")
@options.as_json
def command(
    first: str,
    second: str | None,
    bound: str | None,
    bound_delta: str | None,
    times: str,
    normalize: bool,
    log: bool,
    columns: tuple[str, ...],
    matrix: str | None,
    labels: str | None,
    neighbours: str | None,
    shift: str | None,
    plot: Path | None,
    plot_profile: Path | None,
    plot_tradeoff: Path | None,
    digits: str | None,
    as_json: bool,
    **asked: Any,
) -> ExitCode:
    """Compute the pure epsilon (the LLR distance) of two distributions, with a witness.

    Give two files of outcome and mass, or one with both mass columns: CSV, TSV, JSON, .xlsx or .npy.
    For a whole mechanism, every result is that of the worst neighbours.

    \b
    Example:
      llrcheck compare examples/randomized-response.csv --bound 'ln(3)'
    """
    # The options are read first, so that a slip in one does not wait for a long file.
    count, questions = read_integer(times, "times", 1, MAX_TIMES), Questions(**asked)
    places = None if digits is None else read_digits(digits)
    limit, allowance = read_claim(bound, bound_delta)
    paths = [first] if second is None else [first, second]
    plots = {"plot": plot, "plot-profile": plot_profile, "plot-tradeoff": plot_tradeoff}
    options.require_distinct(**plots)
    for flag, path in plots.items():
        if path and path.resolve() in [Path(compared).resolve() for compared in paths]:
            raise InputError(f"--{flag} names a file that is being compared; give the plot its own")

    given = read_given(paths, columns, matrix, labels, shift, normalize=normalize, log=log)
    if neighbours and not given.has_inputs:
        raise InputError("--neighbours is for a whole mechanism; give --matrix too")
    mechanism = Mechanism(given.outputs, neighbours, times=count, digits=places)
    with status_line() as show, listening(show):
        found = _findings(given, mechanism, count, questions, limit, allowance)
        if plot or plot_profile or plot_tradeoff:
            rough = Mechanism(given.outputs, neighbours, times=count, digits=_PLOT_DIGITS)
            _draw(found, given.names, rough, questions.direction, plot, plot_profile, plot_tradeoff)
    (_print_json if as_json else _print_text)(found)
    return ExitCode.HOLDS if found.check is None else EXIT_CODES[found.check.verdict]


def _findings(
    given: Given,
    mechanism: Mechanism,
    times: int,
    questions: Questions,
    limit: Exponent | None,
    allowance: Fraction | Exponent,
) -> _Findings:
    worst = mechanism.worst_pair()
    pair, inputs = worst.comparison, worst.inputs if given.has_inputs else None
    check = None if limit is None else mechanism.check(limit, allowance)
    asked = questions.answers(given, mechanism, pair.digits)
    notes = list(dict.fromkeys([*given.notes, *pair.notes]))
    extras: dict[str, Enclosure | None] = dict.fromkeys(_EXTRAS)
    for key, (label, value) in _EXTRAS.items():
        try:
            extras[key] = value(pair) if key in _OF_ONE_PAIR else mechanism.worst_pair(value).value
        except (InputError, Undecided) as error:  # nobody asked for it, so it must not hide the rest
            notes.append(f"no {label}, since {str(error).partition(';')[0]}")
    witness = (
        check.witness
        if check is not None and check.witness and check.inputs == worst.inputs
        else pair.witness
    )
    return _Findings(pair, worst.value, times, check, witness, inputs, extras, asked, notes)


def _draw(
    found: _Findings,
    names: tuple[str, str],
    mechanism: Mechanism,
    direction: str | None,
    masses: Path | None,
    profile: Path | None,
    tradeoff: Path | None,
) -> None:
    from ..report.plots.chart import write_plot
    from ..report.plots.comparison import comparison_charts
    from ..report.plots.privacy_curves import profile_chart, tradeoff_chart

    if masses:
        if found.inputs:
            names = f"input {found.inputs[0]}", f"input {found.inputs[1]}"
        write_plot(masses, *comparison_charts(found.pair, found.times, found.witness, found.check, names))
    title = f" of {found.times} runs" * (found.times > 1) + f", {direction or 'in the worse direction'}"
    for path, chart in ((profile, profile_chart), (tradeoff, tradeoff_chart)):
        if path:
            write_plot(
                path, chart(mechanism, direction, title + ", for the worst inputs" * bool(found.inputs))
            )


def _print_json(found: _Findings) -> None:
    pair, check, witness = found.pair, found.check, found.witness
    shown = {"outcome": _json_label(witness.outcome), "likelier": witness.likelier, "llr": witness.llr}
    if found.inputs:
        shown["inputs"] = list(map(_json_label, found.inputs))
    gate: dict[str, object] = {}
    if check is not None:
        gate = {"verdict": check.verdict, "bound": exponent_enclosure(check.eps, pair.digits)}
        gate |= {"bound_delta": check.delta, "reason": found.reason or None}
    print_json(
        **gate,
        llr=found.llr,
        witness=shown,
        **found.extras,
        **{key: value for key, (_, value) in found.asked.items()},
        times=found.times,
        notes=found.notes,
    )


def _print_text(found: _Findings) -> None:
    check = found.check
    rows: list[tuple[str, object]] = [
        ("LLR", readable(found.llr)),
        ("inputs", found.inputs and _against(found.inputs)),
        ("witness", f"{found.witness}" + f", in each of {found.times} runs" * (found.times > 1)),
        *((_EXTRAS[key][0], value and value.text()) for key, value in found.extras.items()),
        *found.asked.values(),
    ]
    if check is not None:
        subject, most = (
            (f"delta at eps = {check.eps}", check.delta) if check.delta else ("the LLR distance", check.eps)
        )
        print_headline(f"{check.verdict}: {subject} {AGAINST_BOUND[check.verdict]} {most}")
        rows += [("reason", found.reason)] * bool(check.reason and not check.witness)
    rows += [("note", note) for note in found.notes]
    print_rows(rows, indent="  " * (check is not None))


def _json_label(label: object) -> object:
    return str(label) if isinstance(label, float | Decimal) else label


def _against(inputs: tuple[Any, Any]) -> str:
    return " against ".join(map(repr, inputs))
