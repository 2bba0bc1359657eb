"""The tester's exact privacy loss. A user changes two counts, each by one, and their noise is independent."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import product

from llrcheck import Enclosure
from llrcheck.claims import Computation, Finding, at_most
from llrcheck.protocols import analyze_sum

from ..appendix_b.instances import fractions


def _twice(loss: Enclosure) -> Enclosure:
    return Enclosure(2 * loss.lower, 2 * loss.upper)


@cache
def two_counts(users: int, honest: int, bins: int, eps: Fraction) -> Enclosure:
    """Over an ideal aggregator, with the τ that the proof of Theorem 5.4 takes for this many bins."""
    return _twice(analyze_sum(users, eps=eps, q=Fraction(1, 484 * bins), g=1, honest=honest, digits=50).llr)


def _robust(bins: int, share: Fraction = Fraction(1)) -> Iterator[Finding]:
    crowds = [(1, 1), (2, 1), (3, 2), (10, 5), (10, 10)]
    for (users, honest), eps in product(crowds, fractions("1/5 99/100")):
        loss = two_counts(users, honest, bins, eps)
        finding = at_most(loss, share * 2 * eps, n=users, honest=honest, bins=bins, eps=eps, eps_hat=0)
        yield finding.named("LLR", "2ε")
    eps, relaxed = Fraction(1, 2), Fraction(1, 20)
    shuffled = analyze_sum(
        4,
        eps=eps,
        q=Fraction(1, 484 * bins),
        g=1,
        intermediary="shuffler",
        aggregator_eps=relaxed,
        aggregator_q=Fraction(1, 200 * bins),
    )
    at = {"n": 4, "honest": 2, "bins": bins, "eps": eps, "eps_hat": relaxed}
    finding = at_most(_twice(shuffled.eps), 4 * relaxed + 2 * eps, **at).sufficient()
    yield finding.named("the total ε", "4ε̂ + 2ε")


def robust_privacy(bins: int) -> Computation:
    return Computation(
        "Privacy. The exact loss of the two counts that a user changes, over all inputs and with half or "
        "more of the users honest, is held against 2ε. Over the shuffler, its certified bound is held "
        "against 4ε̂ + 2ε.",
        partial(_robust, bins),
        {"share": Fraction(99, 100)},
    )
