"""Theorem 4.1, over the aggregator of Theorem 3.1. The files beside it prove it for any relaxed one."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import all_of, exp, for_all, given, have, implies, substitute
from llrcheck.logic.algebra import lam, m
from llrcheck.logic.ratios import J, K, close
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.sums import i

from ..section_2.definitions import N, eps
from ..section_3.definitions import LONG_FOR_ALPHA, p, t
from ..section_3.instances import Instances, with_least_t
from .accuracy import ACCURACY_WORDS, CHOICES, FAILURE, accurate
from .definitions import LONG_ENOUGH, NOTATION, TARGET, eps_hat, g, n, q, q_hat, r, ratio, tau
from .lemmas.shuffled import AGGREGATOR, U, correct, eps_shuffler, fails, faked, q_shuffler, row, secure, seen
from .privacy import ATTACK, ATTACK_WORDS, SECURE, relaxed_is_private
from .protocol import CUT_WORDS, C, Y, cut, h, inputs, j, lists, mean, x, x_other

_SEEN, _FAKED, _FAILS = seen.at(), faked.at(), fails.at()
_eps, _q = eps_hat + eps_shuffler, q_hat + q_shuffler
_VIEW, _OTHER_VIEW = mean(_SEEN[Y], h, rho=ratio), mean(_SEEN[Y], h, rho=ratio, x=x_other, N=cut)
_ERROR = substitute(FAILURE, {C: _FAILS})

_attacked = [h <= n, *ATTACK, for_all(Y, 0, lists(m, h) - 1, close(row(J), K, exp(eps_shuffler), U))]
_all_honest = [
    LONG_ENOUGH,
    *CHOICES,
    inputs(x, n),
    q_shuffler >= 0,
    for_all(Y, 0, lists(m, n) - 1, for_all(i, 0, U, row(C)[i] <= q_shuffler)),
]
with given(*TARGET, N >= 0, *AGGREGATOR):
    with given(*_attacked):
        _as_asked = {J: _SEEN, K: _FAKED, eps_hat: _eps}
        _private = have(
            "Privacy: the aggregator is (ε̂ + ε_S)-secure on each list of the honest users' messages",
            _VIEW <= exp(2 * _eps + eps) * _OTHER_VIEW,
            [
                have("", nonnegative(_FAKED, m - 1), faked),
                have("", substitute(SECURE[1], _as_asked), secure),
                relaxed_is_private(J=_SEEN, K=_FAKED, eps_hat=_eps),
            ],
        )
    with given(*_all_honest):
        _accurate = have(
            "Accuracy: the aggregator fails on each list with a chance of at most q̂ + q_S",
            _ERROR <= _q + 3 * q,
            [
                have("", for_all(Y, 0, lists(m, n) - 1, _FAILS[Y] <= _q), correct),
                accurate(C=_FAILS, q_hat=_q, large_m=m),
            ],
        )
    proof = have(
        "Privacy and accuracy together are the theorem",
        implies(all_of(*_attacked), _private.claim) & implies(all_of(*_all_honest), _accurate.claim),
        [_private, _accurate],
    )


def _instances() -> Instances:
    """One user, and a shuffler that reveals whether the count is 0 mod m."""
    targets = {eps_hat: Fraction(99, 100), q_hat: Fraction(1, 10)}
    aggregator = with_least_t(LONG_FOR_ALPHA, {m: 9, lam: targets[eps_hat] / 4, p: targets[q_hat]})
    is_zero = (1, *[0] * 8)
    protocol = {n: 1, eps: Fraction(99, 100), q: Fraction(7, 25), g: 1, tau: 2, r: Fraction(3, 2), N: 5}
    attack = {h: 1, j: 0, x: (0,), x_other: (1,), cut: 6, eps_shuffler: 0, J: is_zero, K: is_zero}
    shuffler = {q_shuffler: Fraction(1, 100), C: (Fraction(1, 100),), U: 9 * (aggregator[t] + 1) - 1}
    return [{**aggregator, **targets, **protocol, **attack, **shuffler}]


theorem = Statement(
    id="thm:bounded-sum",
    number="Theorem 4.1",
    title="Bounded sums with pure privacy and error O(log(1/q)/ε)",
    expected="proved",
    words=(
        "Each user runs Algorithm 1 with noise of ratio ρ = exp(−ε/g), which Section 4 calls λ. The messages "
        "are the digits of one number Y in base m. They go through the aggregator of Theorem 3.1, with its "
        "parameters λ, p and t, over an (ε_S, q_S)-relaxed shuffler. That makes an (ε̂ + ε_S, q̂ + q_S)-"
        "relaxed aggregator; over a perfect shuffler ε_S and q_S are 0. U is any bound on the number of "
        "ones that the users send. "
        + CUT_WORDS
        + " The first part is robust privacy. "
        + ATTACK_WORDS
        + "Fix what the others send, and an event of "
        "the adversary's view. Given Y and that the honest users send i ones, the event has the chance "
        "J_Y[i], and K[i] under the shuffler's simulator. "
        "The second part is accuracy, with all users honest. Given Y and i ones, the shuffler's output is "
        "misread with the chance C_Y[i]. Every wrong sum is counted as a large error. " + ACCURACY_WORDS
    ),
    idea=(
        "The messages sum to the rounded inputs plus a difference of two Pólya draws. With half of the users "
        "honest, that noise hides a shift by g up to a factor exp(ε), and passing to the aggregator's "
        "simulator and back costs its own factor twice. The estimate is close unless the aggregator fails, "
        "the noise reaches 2τ, or the rounding errors add up to more than r. The noise does so with a "
        "chance of at most 2q, and by Hoeffding's inequality the rounding with at most q. Theorem 3.1 "
        "supplies the aggregator's two properties, for each list of messages."
    ),
    hypotheses=proof.hypotheses,
    conclusion=proof.claim,
    proof=proof,
    instances=_instances,
    notation=NOTATION
    | {
        _VIEW: r"\mathrm{Pr}_{N}[\text{event} \mid x]",
        _OTHER_VIEW: r"\mathrm{Pr}_{N'}[\text{event} \mid x']",
        _ERROR: r"\mathrm{Pr}_{N}[\text{error} \gt 2\tau/g + r]",
    },
    false_variant={exp(2 * _eps + eps): exp(eps / 100)},
    rests_on=["thm:llr-simulation", "thm:llr-simulation/corrupt", "thm:bounded-sum/order"],
    note=(
        "The paper states the theorem for any relaxed aggregator, and the steps relaxed-privacy and "
        "relaxed-accuracy prove it so. This page puts Theorem 3.1's in its place. The theorem says "
        "O(log(1/q)/ε): the bound 2τ/g + r is that of its proof, and is at most 8·ln(2/q)/ε.\n\n"
        "As in Theorem 3.1, shuffled bits are modelled by their count of ones, and J and C average over the "
        "bit vectors that have that count."
    ),
    errata=[
        Erratum(
            "typo",
            "In the proof, the aggregator is correct “except with probability q”, which should be q̂. Cases "
            "1 and 2, and the proof of Claim 4.2, add the second Pólya sample where they should subtract "
            "it. As g is rounded up, 1/(4g²) = 1/(4ε²n) should have ≤. The overview's φ ∈ [g] should allow "
            "0. The sums up to n/2 assume that n is even; for odd n the total noise is the same, since "
            "Pólya shapes add.",
        )
    ],
)
