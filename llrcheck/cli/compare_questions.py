"""What `llrcheck compare` may be asked besides the LLR. None of it changes the gate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import click

from ..exact.enclosure import DEFAULT_DIGITS, Enclosure
from ..exact.errors import InputError
from ..exact.reading import read_eps, read_probability
from ..pmf.distribution import read_outcome
from ..privacy.arguments import read_delta, read_orders
from ..privacy.comparison import Comparison
from ..privacy.mechanism import Mechanism, worst
from . import options
from .compare_input import Given

question_options = options.together(
    options.privacy(help="Also give the least delta at this epsilon."),
    click.option("--delta", metavar="D", help="Also give the least epsilon at this delta."),
    click.option("--renyi", metavar="ORDER", help="Also give the Renyi divergence of this order."),
    click.option(
        "--tradeoff", metavar="ALPHA", help="Also give the least type II error at this type I error."
    ),
    click.option(
        "--direction",
        type=click.Choice(["forward", "backward"]),
        help="For those four and the curves: the first over the second, or the reverse. [default: the worse]",
    ),
    click.option("--zcdp", is_flag=True, help="Also give the least rho of zCDP."),
    click.option("--zcdp-delta", metavar="D", help="Also give the least rho of D-approximate zCDP."),
    click.option("--at-least", metavar="K", help="Also give both chances of K or more, in one run."),
)


class Answer(NamedTuple):
    label: str
    value: Enclosure


@dataclass(frozen=True)
class Questions:
    """The options as they were typed."""

    eps: str | None
    delta: str | None
    renyi: str | None
    tradeoff: str | None
    direction: str | None
    zcdp: bool
    zcdp_delta: str | None
    at_least: str | None

    def __post_init__(self) -> None:
        """They are read now, so that a slip in one does not wait for a long file."""
        readers: list[tuple[str | None, Callable[[str], object]]] = [
            (self.eps, read_eps),
            (self.delta, read_delta),
            (self.zcdp_delta, read_delta),
            (self.renyi, lambda order: order == "inf" or read_orders(order, DEFAULT_DIGITS)),
            (self.tradeoff, lambda alpha: read_probability(alpha, "--tradeoff")),
            (self.at_least, lambda k: read_outcome(k, "--at-least")),
        ]
        for text, read in readers:
            if text is not None:
                read(text)

    def answers(self, given: Given, mechanism: Mechanism, digits: int) -> dict[str, Answer]:
        """By JSON key."""
        if given.has_inputs and (self.direction or self.at_least is not None):
            raise InputError(
                "--direction and --at-least need a first and a second; compare two of the inputs"
            )
        way, found = f", {self.direction}" * bool(self.direction), {}
        for key, label, at, distance in (
            ("delta", "delta at eps =", self.eps, Comparison.delta),
            ("eps", "eps at delta =", self.delta, Comparison.epsilon),
            ("renyi", "Renyi of order", self.renyi, Comparison.renyi),
            ("tradeoff", "type II error at alpha =", self.tradeoff, Comparison.tradeoff),
        ):
            if at is not None:
                found[key] = Answer(f"{label} {at}{way}", worst(mechanism, distance, at, self.direction))
        if self.zcdp or self.zcdp_delta is not None:
            label = "rho of zCDP" + f" at delta = {self.zcdp_delta}" * (self.zcdp_delta is not None)
            found["rho"] = Answer(label, worst(mechanism, Comparison.zcdp, self.zcdp_delta or 0))
        if self.at_least is not None:
            for name, pmf in zip(("first", "second"), given.outputs.values(), strict=True):
                chance = pmf.at_least(self.at_least).enclosure(digits)
                found[f"{name}_at_least"] = Answer(f"Pr[{name} >= {self.at_least}]", chance)
        return found
