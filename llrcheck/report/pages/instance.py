"""The report on one run of `check`."""

import shlex
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from ...aggregator.two_users import Check
from ...exact.errors import InputError, quoted
from ...exact.exponent import Exponent
from ...exact.real import exponent_enclosure
from ..document import Block, Code, Heading, Math, Page, Strong, Table, Text, say
from ..formats.html import html
from ..formats.latex import latex
from ..formats.markdown import markdown
from .numbers import enclosed, number

_VERDICTS = {
    "certified": "The bound holds for these parameters. This says nothing of other parameters.",
    "refuted": "The bound fails for these parameters. The witness below exceeds it.",
    "undecided": "The distance is too close to the bound to tell within the limit on precision.",
}


def _suffix(path: Path) -> str:
    if (suffix := path.suffix.lower()) not in (".md", ".html", ".tex"):
        raise InputError(f"{quoted(path)} names no report format; end it in .md, .html or .tex")
    return suffix


def instance_report(result: Check, hypotheses: Mapping[str, bool], arguments: list[str], path: Path) -> str:
    """`arguments` are the options of `check` that give this result."""
    page, suffix = _page(result, hypotheses, arguments), _suffix(path)
    return markdown(page) if suffix == ".md" else html(page) if suffix == ".html" else latex([page])


def _page(result: Check, hypotheses: Mapping[str, bool], arguments: list[str]) -> Page:
    distance, witness, parameters = result.distance, result.distance.witness, result.distance.parameters
    values = rf"m = {parameters.m}, \quad t = {parameters.t}, \quad \lambda = {_exact(parameters.lam)}"
    chosen = "--inputs" in arguments
    one, other = (f"G{pair}" for pair in (witness.inputs, witness.against))
    pairs = f"{one}, {other}" if chosen else "G(x_1, x_2), G(x'_1, x'_2)"
    scope = "For this pair of inputs:" if chosen else "For all inputs in 0..m − 1 whose sums agree mod m:"
    rows: list[list[Text]] = [
        ["LLR distance", [enclosed(distance.llr, distance.llr.digits)]],
        ["Bound", [enclosed(exponent_enclosure(result.bound, distance.llr.digits), distance.llr.digits)]],
    ]
    if result.slack:
        rows.append(["Slack: the bound less the distance", [enclosed(result.slack, 6)]])
    if distance.ratio is not None:
        rows.append(["Largest ratio, exactly", [number(distance.ratio)]])
    method = (
        "Every outcome is covered, without a table. Closed forms give each mass, a few residues stand for "
        "all of them, and the worst outcome is found by search. Its log-ratio is the lower end of the "
        "distance. The upper end is a level that no ratio exceeds, shown in ball arithmetic. Ties are "
        "settled exactly."
    )
    if parameters.p in (0, 1):
        method = "With p = 1 no message depends on its input. With p = 0 only the sum of the inputs matters."
    blocks: list[Block] = [
        say(Strong(result.verdict, result.verdict), " ", _VERDICTS[result.verdict]),
        Heading("Statement"),
        say("G is the distribution of the number of ones that two users send, with these parameters:"),
        Math(rf"{values}, \quad p = {number(parameters.p).latex}"),
        say(scope),
        Math(rf"\mathrm{{LLR}}({pairs}) \le {_exact(result.bound)}"),
        Heading("What was checked"),
        say(method),
        Table(["Quantity", "Value"], rows),
        say(
            "The witness is the outcome ",
            number(witness.outcome),
            ", under ",
            Math(one),
            " against ",
            Math(other),
            ".",
        ),
        Heading("The paper's hypotheses"),
        say("The verdict above does not need them."),
        Table(
            ["Hypothesis", "Met"],
            [[[Code(name)], "yes" if met else "no"] for name, met in hypotheses.items()],
        ),
        Heading("Reproduce"),
        Code(shlex.join(["llrcheck", "check", *arguments])),
    ]
    return Page("check", "The two-user LLR distance of one instance", blocks)


def _exact(value: Exponent) -> str:
    if not value.is_plain:  # the grammar of numbers admits nothing that LaTeX would obey, but for ^
        return rf"\texttt{{{str(value).replace('^', '**')}}}"
    return (
        str(value).replace("*", r" \cdot ").replace("ln", r"\ln")
        if value.logs
        else number(Fraction(str(value))).latex
    )
