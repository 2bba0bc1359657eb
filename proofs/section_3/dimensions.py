"""Theorem 3.1 for sums of vectors: a run for each coordinate, with labelled bits (Section 3.2)."""

from collections.abc import Callable
from fractions import Fraction

from llrcheck.logic import (
    Function,
    Sort,
    Term,
    all_of,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    if_else,
    integer,
    recursive,
    sequence,
    sequence_of,
    sum_over,
    termwise,
)
from llrcheck.logic.algebra import (
    exp_monotone,
    exp_product,
    j,
    lam,
    m,
    remainder,
    z,
)
from llrcheck.logic.probability.tuples import integer_sequence, tuples, tuples_positive
from llrcheck.logic.ratios import J, K, close, close_at, close_mixtures, close_symmetric, close_wider
from llrcheck.logic.sums import i

from .definitions import LONG_FOR_ALPHA, ODD_T, p, t, x
from .instances import Instances, statement
from .lemmas.coordinates import factors_multiply, failures_add, nothing_to_miss, pair, sound, totals, unmarked
from .lemmas.many_users import LONG, all_hybrids, held, k, mostly, mostly_right, running_sum, simulated, view
from .lemmas.one_user import N, mass, wrong
from .theorem_3_1 import LEAKY, MODEL, TARGETS, WHOLE, C, admissible, crowd, eps, eps_hat, n, q, q_hat

d = integer("d")

# User k holds held[k·d + j] in coordinate j.
column = integer_sequence("column", r"#held^{(#j)}", [held, d, j], k, held[k * d + j])
on_residue = sequence("on residue", r"\mathrm{On}_{#x}", [m, x], z, if_else(equal(remainder(z, m), x), 1, 0))


def _sum(coordinate: Term) -> Term:
    return running_sum.at(held=column.at(j=coordinate), k=n - 1)


def _view(coordinate: Term) -> Term:
    return view.at(held=column.at(j=coordinate), k=n - 1)


def _simulated(coordinate: Term) -> Term:
    return simulated.at(x=_sum(coordinate), k=n - 1)


def _joint(name: str, latex: str, one: Callable[[Term], Term]) -> Function:
    """The product over the first j coordinates."""
    parameters = [m, t, lam, p, held, n, d, N, j]
    return recursive(
        name, latex, parameters, Sort.REALS, sequence_of(i, 1), lambda before: pair(before, one(j - 1), N)
    )


views = _joint("views", r"\mathrm{Views}_{#j}", _view)
simulations = _joint("simulations", r"\mathrm{Sims}_{#j}", _simulated)
right = _joint("all right", r"\mathrm{Right}_{#j}", lambda coordinate: on_residue(m, _sum(coordinate)))


def _top(coordinates: Term) -> Term:
    return tuples(N + 1, coordinates) - 1


_each = exp(4 * lam * (n - 1))
_unfolded = [each.definition(j=j + 1) for each in (views, simulations, right)] + [
    tuples.definition(m=N + 1, n=j + 1)
]
_at_first = [each.definition(j=0) for each in (views, simulations, right)] + [tuples.definition(m=N + 1, n=0)]
_sized = tuples_positive(m=N + 1, n=j)
_VIEWS, _RIGHT = views.at(), right.at()
with given(*LONG, n >= 1, N >= 0, j >= 0):
    _all_close = by_induction(
        "The counts of j coordinates are within exp(4λ(n − 1)) for each",
        j,
        close(_VIEWS, simulations.at(), exp(4 * lam * (n - 1) * j), _top(j)),
        why="The hybrid argument bounds each coordinate, and the coordinates are independent.",
        base=[*_at_first, close],
        step=[
            *_unfolded,
            _sized,
            all_hybrids(held=column.at(), k=n - 1),
            factors_multiply(
                F=_VIEWS,
                F2=simulations.at(),
                G=_view(j),
                G2=_simulated(j),
                c=exp(4 * lam * (n - 1) * j),
                factor=_each,
                size=tuples(N + 1, j),
            ),
            exp_product(a=4 * lam * (n - 1) * j, b=4 * lam * (n - 1), c=4 * lam * (n - 1) * (j + 1)),
        ],
    )
    _on = on_residue(m, _sum(j))
    _one_coordinate = have(
        "",
        sound(_view(j), _on, n * p, N),
        [
            mostly_right(held=column.at(), k=n - 1),
            mostly,
            sound,
            on_residue,
            have(
                "",
                equal(unmarked(_view(j), _on, N), mass(wrong(m, _view(j), _sum(j)))),
                termwise(wrong, on_residue),
            ),
        ],
    )
    _all_sound = by_induction(
        "Some count of j coordinates is off its residue with a chance of at most j·n·p",
        j,
        sound(_VIEWS, _RIGHT, j * n * p, _top(j)),
        why="By the union bound, each coordinate adds at most n·p.",
        base=[*_at_first, nothing_to_miss],
        step=[
            *_unfolded,
            _sized,
            _one_coordinate,
            failures_add(
                F=_VIEWS, F2=_RIGHT, G=_view(j), G2=_on, c=j * n * p, factor=n * p, size=tuples(N + 1, j)
            ),
        ],
    )

VIEWS, SIMS, RIGHT, TOP = views.at(j=d), simulations.at(j=d), right.at(j=d), _top(d)
REAL, IDEAL, FAILURE = (
    sum_over(i, 0, TOP, counts[i] * chances[i]) for counts, chances in [(VIEWS, J), (SIMS, K), (VIEWS, C)]
)
_recipe = [d >= 1, *TARGETS, equal(lam, eps_hat / (4 * (n * d))), equal(p, q_hat / (n * d))]
_shuffler = [eps >= 0, q >= 0, close(J, K, exp(eps), TOP), for_all(i, 0, TOP, C[i] <= q + (1 - RIGHT[i]))]
_spent, _budget = 4 * lam * (n - 1) * d, exp(eps_hat)
with given(m >= 2, *_recipe, *ODD_T, LONG_FOR_ALPHA, N >= 0, *_shuffler):
    _shares = have(
        "",
        all_of(lam > 0, lam < 1, p > 0, p < 1, _spent <= eps_hat, equal(d * n * p, q_hat)),
        [have("", n * d >= 1), admissible(n=n * d)],
    )
    _hidden = have(
        "With λ = ε̂/4nd, all the counts are within exp(ε̂) of the simulator's",
        close(VIEWS, SIMS, _budget, TOP),
        [
            _shares,
            _all_close(j=d),
            exp_monotone(a=_spent, b=eps_hat),
            close_wider(F=VIEWS, G=SIMS, c=exp(_spent), d=_budget, N=TOP),
        ],
    )
    _secure = have(
        "The relaxed shuffler adds its own factor, outcome by outcome",
        (REAL <= WHOLE * IDEAL) & (IDEAL <= WHOLE * REAL),
        [
            _hidden,
            close_symmetric,
            close_mixtures(F=VIEWS, G=SIMS, J=J, K=K, c=_budget, d=exp(eps), N=TOP),
            close_mixtures(F=SIMS, G=VIEWS, J=K, K=J, c=_budget, d=exp(eps), N=TOP),
            exp_product(a=eps_hat, b=eps, c=eps + eps_hat),
        ],
    )
    _correct = (
        chain(FAILURE, "The analyzer errs only if the shuffler fails or some count is off")
        .at_most(q * mass(VIEWS, TOP) + unmarked(VIEWS, RIGHT, TOP), by=termwise(_hidden, close_at))
        .at_most(
            q + q_hat, "p is q̂/nd", [_shares, _all_sound(j=d), totals(F=VIEWS, F2=RIGHT, c=d * n * p, N=TOP)]
        )
    )
    proof = have(
        "Security and correctness together", all_of(*_secure.claim.args, _correct.claim), [_secure, _correct]
    )


def _instances() -> Instances:
    users = crowd(2, (1, 1, 1, 0), "0.999", "0.999", shares=4) | {n: 2, d: 2}
    return [{**users, **LEAKY, q: Fraction(1, 10), C: (Fraction(1, 10),), N: cut} for cut in (0, 9)]


dimensions = statement(
    id="thm:llr-simulation/dimensions",
    title="With labelled bits, the same holds for sums of vectors",
    expected="proved",
    hypotheses=proof.hypotheses,
    conclusion=proof.claim,
    proof=proof,
    instances=_instances,
    notation={
        REAL: r"\mathrm{Pr}[\mathrm{real}]",
        IDEAL: r"\mathrm{Pr}[\mathrm{ideal}]",
        FAILURE: r"\mathrm{Pr}[\mathrm{error}]",
    },
    false_variant={WHOLE: exp(eps / 2)},
    words=(
        "Each of n users holds d numbers mod m, and runs the randomizer on each, with the coordinate as a "
        "label on every bit. The shuffled bits reveal d counts of ones. N is any bound on a count, and the "
        "d counts are written as the digits of one integer in base N + 1. Views is their joint "
        "distribution, and Sims is the same when the first user holds the sums and the rest hold 0. Right "
        "is 1 if each count is on the residue of its sum, and else 0. Given the counts, J is the chance "
        "that the relaxed shuffler outputs a chosen value, K the chance that its simulator does, and C the "
        "chance that the analyzer errs in some coordinate."
    ),
    idea=(
        "The coordinates are independent runs of Theorem 3.1. So their factors multiply, and by the union "
        "bound their chances of failure add. Giving each coordinate the share 1/d of both targets makes up "
        "for that."
    ),
    note=MODEL,
)
