"""Options that several commands take. Values stay text here; the library reads them exactly."""

import os
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import Any, TypeVar

import click

from ..exact.enclosure import DEFAULT_DIGITS
from ..exact.errors import InputError, quoted

F = TypeVar("F", bound=Callable[..., Any])


class _File(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if str(value).endswith(("/", os.sep)):  # a Path would drop the slash
            self.fail(f"{quoted(value)} names a folder; add a file's name.", param, ctx)
        if str(value) == "-" and not self.allow_dash:
            self.fail("this cannot go to standard output; name a file.", param, ctx)
        return super().convert(value, param, ctx)


FILE = _File(dir_okay=False, path_type=Path)

modulus = partial(click.option, "-m", metavar="M", help="The modulus, at least 2.")
length = partial(
    click.option,
    "-t",
    metavar="T",
    help="D's largest value; odd. [default: the least that Corollary 3.7 allows]",
)
rate = partial(
    click.option, "--lam", "--lambda", "lam", metavar="L", help="D's rate of decay: 1/400, ln(3/2)."
)
weight = partial(click.option, "-p", metavar="P", help="The weight of B in the randomizer, in [0, 1].")
digits = click.option(
    "--digits", metavar="N", default=str(DEFAULT_DIGITS), show_default=True, help="Relative width 10^-N."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
users = partial(click.option, "-n", metavar="N", help="The number of users, at least 2.")
privacy = partial(
    click.option, "--eps", "--epsilon", "eps", metavar="E", help="The target's privacy loss: 1/2, ln(2)."
)
risk = partial(click.option, "-q", metavar="Q", help="The target's failure probability, in (0, 1).")
dimension = click.option(
    "--dimension", metavar="D", default="1", show_default=True, help="How many values each user holds."
)
direct = click.option(
    "--direct",
    is_flag=True,
    help="Bound the distance of all the users at once, in place of the hybrid bound.",
)
bound_in_lam = click.option(
    "--bound", metavar="B", default="4*lam", show_default=True, help="0.01, ln(3), lam or 2*lam."
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
certificate = click.option(
    "--certificate",
    "certificate_path",
    metavar="FILE",
    type=_File(dir_okay=False, allow_dash=True, path_type=Path),
    help="Write a certificate, for `llrcheck recheck`; - is standard output.",
)


def _plot_path(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    if path and not context.resilient_parsing:  # refuse a wrong suffix before any work
        from ..report.plots.chart import plot_format

        plot_format(path)
    return path


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    """Several options as one, listed in this order."""
    return lambda function: reduce(lambda inner, decorate: decorate(inner), reversed(decorators), function)


parameters = together(modulus(required=True), length(), rate(required=True), weight(required=True))
target_or_parameters = together(modulus(required=True), privacy(), risk(), length(), rate(), weight())


def plot_option(flag: str, subject: str) -> Callable[[F], F]:
    text = f"Draw {subject}, as .svg, .png or .pdf."
    return click.option(flag, metavar="FILE", type=FILE, callback=_plot_path, help=text)


plot = plot_option("--plot", "it")


def require_distinct(**paths: Path | None) -> None:
    """Or one output would overwrite another."""
    seen: dict[Path, str] = {}
    for name, path in paths.items():
        if path and (other := seen.setdefault(path.resolve(), name)) != name:
            raise InputError(f"--{other} and --{name} name the same file; give each its own")
