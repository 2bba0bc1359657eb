"""D*D, D*L and L*L: their symmetry, and how each entry bounds its neighbour."""

from collections.abc import Sequence

from llrcheck.logic import Chain, Fact, Step, Term, chain, given, have, sum_over, termwise
from llrcheck.logic.algebra import j
from llrcheck.logic.convolution import convolution, convolution_sum

from ..definitions import DD, DL, LL, SHAPE, D, L, e_lam, t, u, w
from .masses import SIGNS, neighbours, symmetry

_NAMES = {D: "D", L: "L"}


def window(first: Term, second: Term, top: Term, at: Term, zeros: Sequence[Fact] = ()) -> Chain:
    """A convolution is its sum over 0..top, if the first factor ends there and the second starts at 0."""
    term = first[u] * second[at - u]
    return (
        chain(convolution(first, second)[at])
        .equals(sum_over(u, 0, at, term), by=convolution_sum)
        .equals(sum_over(u, 0, top, term), by=termwise(*zeros))
    )


def _symmetric(F: Term) -> Step:
    both = convolution(D, F)
    return (
        chain(both[w], f"D*{_NAMES[F]} is symmetric about t")
        .equals(sum_over(u, 0, t, D[u] * F[w - u]), by=AS_SUM[both])
        .equals(
            sum_over(u, 0, t, D[u] * F[2 * t - w - u]),
            "reverse the sum, as each factor is symmetric",
            termwise(symmetry(u=u), symmetry(u=w - u), at=t - u),
        )
        .equals(both[2 * t - w], by=AS_SUM[both])
    )


def _one_term(both: Term) -> Step:
    first, second = both.args
    bound = (
        chain(both[w])
        .equals(sum_over(u, 0, t, first[u] * second[w - u]), by=AS_SUM[both])
        .at_least(sum_over(u, j, j, first[u] * second[w - u]), by=termwise())
        .equals(first[j] * second[w - j])
    )
    title = f"An entry of {_NAMES[first]}*{_NAMES[second]} is at least each of its terms"
    return have(title, (both[w] >= first[j] * second[w - j]) & (both[w] >= 0), bound, "no term is negative")


def _rising(F: Term) -> Step:
    both, extra = convolution(D, F), D[0] * F[w]
    return (
        chain(both[w], f"From w − 1 up to w, D*{_NAMES[F]} gains at most exp(λ) and one extra term")
        .equals(extra + sum_over(u, 1, t, D[u] * F[w - u]), "split off the term u = 0", AS_SUM[both])
        .at_most(
            extra + e_lam * sum_over(u, 1, t, D[u - 1] * F[w - u]),
            "D[u] is at most exp(λ) times D[u − 1]",
            termwise(neighbours),
        )
        .at_most(
            extra + e_lam * sum_over(u, 0, t, D[u] * F[w - 1 - u]),
            "shift the index, and add the term u = t",
            termwise(at=u - 1),
        )
        .equals(extra + e_lam * both[w - 1], "that sum is the entry below", AS_SUM[both])
    )


def _falling(F: Term) -> Step:
    both, extra = convolution(D, F), D[t] * F[w - 1 - t]
    return (
        chain(both[w - 1], f"From w down to w − 1, D*{_NAMES[F]} gains at most exp(λ) and one extra term")
        .equals(extra + sum_over(u, 0, t - 1, D[u] * F[w - 1 - u]), "split off the term u = t", AS_SUM[both])
        .at_most(
            extra + e_lam * sum_over(u, 0, t - 1, D[u + 1] * F[w - 1 - u]),
            "D[u] is at most exp(λ) times D[u + 1]",
            termwise(neighbours),
        )
        .at_most(
            extra + e_lam * sum_over(u, 0, t, D[u] * F[w - u]),
            "shift the index, and add the term u = 0",
            termwise(at=u + 1),
        )
        .equals(extra + e_lam * both[w], "that sum is the entry above", AS_SUM[both])
    )


with given(*SHAPE, using=SIGNS):
    AS_SUM = {both: window(both.args[0], both.args[1], t, w) for both in (DD, DL, LL)}
    DD_symmetric = _symmetric(D)
    ONE_TERM = {both: _one_term(both) for both in (DD, DL, LL)}
    RISING = {F: _rising(F) for F in (D, L)}
    FALLING = {F: _falling(F) for F in (D, L)}
