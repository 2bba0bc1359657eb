"""Options and wording that the commands for sums and uniformity testing share."""

from collections.abc import Callable
from functools import partial

import click

from ..exact.enclosure import Enclosure, decimal
from ..protocols.shuffling import Shuffling
from .options import F, direct, privacy, together

intermediary = partial(
    click.option,
    "--intermediary",
    type=click.Choice(["ideal", "shuffler"]),
    show_default=True,
    help="The ideal aggregator, or the one built from the shuffler.",
)


def choice_of_intermediary(default_q: str) -> Callable[[F], F]:
    return together(
        intermediary(default="ideal"),
        click.option(
            "--aggregator-eps", metavar="E", help="Tune the shuffler to this eps. [default: eps/10]"
        ),
        click.option("--aggregator-q", metavar="Q", help=f"And to this failure. [default: {default_q}]"),
        direct,
    )


sum_target = together(
    privacy(required=True, help="The privacy loss: 1/2, ln(2)."),
    click.option("-q", metavar="Q", required=True, help="The failure probability that sets tau, in (0, 1)."),
)
tester = together(
    click.option("--alpha", metavar="A", required=True, help="The distance from uniform to detect."),
    privacy(required=True, help="Each count's privacy loss; a user pays 2*eps."),
    click.option("--level", metavar="L", default="1/3", show_default=True, help="The bound on both errors."),
    click.option("--final", is_flag=True, help="The final tester, with the paper's number of groups."),
    click.option("--groups", metavar="K", help="The final tester, with this many groups."),
    click.option("--repetitions", metavar="R", help="A number or auto. [default: 1; auto with groups]"),
)


def at_most(bound: Enclosure) -> str:
    return f"at most {decimal(bound.upper, 6, up=True)}"


def shuffler_text(shuffler: Shuffling) -> str:
    return f"{shuffler.parameters}; {shuffler.bits_per_user} bits per user"


def vote_text(votes: int, repetitions: int) -> str:
    return "the statistic is" if repetitions == 1 else f"at least {votes} of the {repetitions} statistics are"
