"""Theorem 3.1 for every n, and the steps of its proof (Section 3.2)."""

from fractions import Fraction
from itertools import product
from typing import Any

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import exp_monotone, exp_product, lam, m, remainder, z
from llrcheck.logic.ratios import J, K, close, close_at, close_mixtures, close_symmetric, close_wider
from llrcheck.logic.sums import i

from .definitions import LONG_FOR_ALPHA, NOTATION, ODD_T, R, p, t, x
from .instances import Instances, fractions, statement, with_least_t
from .lemmas import many_users
from .lemmas.many_users import all_hybrids, held, k, mostly, mostly_right, running_sum, simulated, view
from .lemmas.one_user import ONE_USER, N, mass, one_user, wrong

n = integer("n")
eps, q = real("eps", r"\varepsilon", (Fraction(1, 2),)), real("q")
eps_hat, q_hat = real("eps_hat", r"\hat{\varepsilon}", (Fraction(1, 25),)), real("q_hat", r"\hat{q}")
C = variable("C", Sort.REALS)

SUM, VIEW = running_sum.at(k=n - 1), view.at(k=n - 1)
SIM = simulated.at(x=SUM, k=n - 1)


def mixture(counts: Term, chances: Term, shift: Operand = 0) -> Term:
    """The chance of an event that has the chance `chances[z + shift]` when the count is z."""
    return sum_over(i, 0, N, counts[i] * chances[i + shift if isinstance(shift, Term) else i])


REAL, IDEAL, FAILURE = mixture(VIEW, J), mixture(SIM, K), mixture(VIEW, C)

TARGETS = [n >= 1, eps_hat > 0, eps_hat < 1, q_hat > 0, q_hat < 1]
_recipe = [*TARGETS, equal(lam, eps_hat / (4 * n)), equal(p, q_hat / n)]
_admissible = all_of(lam > 0, lam < 1, p > 0, p < 1, 4 * lam * (n - 1) <= eps_hat, equal(n * p, q_hat))
with given(*_recipe):
    admissible = have("The choices of λ and p meet the hypotheses of the two-user bound", _admissible)

PROTOCOL = [m >= 2, *_recipe, *ODD_T, LONG_FOR_ALPHA]
_budget, WHOLE = exp(eps_hat), exp(eps + eps_hat)
with given(*PROTOCOL, within(k, 0, n - 1)):
    _spent = chain(exp(4 * lam * k)).at_most(
        _budget, by=[have("", 4 * lam * k <= eps_hat, admissible), exp_monotone(a=4 * lam * k, b=eps_hat)]
    )
    hidden = have(
        "With λ = ε̂/(4n), the count of up to n users is within exp(ε̂) of the simulator's",
        close(many_users.VIEW, many_users.SIMULATED, _budget, N),
        [
            admissible,
            all_hybrids,
            _spent,
            close_wider(F=many_users.VIEW, G=many_users.SIMULATED, c=exp(4 * lam * k), d=_budget),
        ],
    )
    seldom_wrong = have(
        "With p = q̂/n, the count of users 0 to k is off the residue of their sum with a chance of at most q̂",
        mostly(m, many_users.VIEW, many_users.SUM, q_hat, N),
        [admissible, have("", (k + 1) * p <= q_hat, admissible), mostly_right, mostly],
    )

_shuffler = [
    eps >= 0,
    q >= 0,
    close(J, K, exp(eps), N),
    for_all(i, 0, N, C[i] <= if_else(equal(remainder(i, m), SUM), q, 1)),
]
_counts = implies(within(z, 0, N), (VIEW[z] <= _budget * SIM[z]) & (SIM[z] <= _budget * VIEW[z]))
_claim = all_of(_counts, REAL <= WHOLE * IDEAL, IDEAL <= WHOLE * REAL, FAILURE <= q + q_hat)
with given(*PROTOCOL, *_shuffler):
    _all = hidden(k=n - 1)
    _exponents = exp_product(a=eps_hat, b=eps, c=eps + eps_hat)
    _secure = (
        chain(REAL, "Security: the relaxed shuffler adds its own factor, count by count")
        .at_most(
            _budget * exp(eps) * IDEAL,
            "View is within exp(ε̂) of Sim, and J within exp(ε) of K",
            [_all, close_mixtures(F=VIEW, G=SIM, c=_budget, d=exp(eps))],
        )
        .equals(WHOLE * IDEAL, by=_exponents)
    )
    _and_back = have(
        "The same holds with the real and the ideal world exchanged",
        IDEAL <= WHOLE * REAL,
        [_all, close_symmetric, close_mixtures(F=SIM, G=VIEW, J=K, K=J, c=_budget, d=exp(eps)), _exponents],
    )
    _right = have(
        "", all_of(mass(VIEW) <= 1, mass(wrong(m, VIEW, SUM)) <= q_hat), [seldom_wrong(k=n - 1), mostly]
    )
    _correct = (
        chain(FAILURE, "Correctness: the analyzer errs only if the shuffler fails or the count is off")
        .at_most(
            q * mass(VIEW) + mass(wrong(m, VIEW, SUM)),
            "C is at most q on the residue of the sum, and at most 1 off it",
            termwise(seldom_wrong(k=n - 1), mostly, wrong),
        )
        .at_most(q + q_hat, "the masses sum to at most 1, and at most q̂ is off the residue", _right)
    )
    proof = have(
        "Security and correctness together are the theorem",
        _claim,
        [_all, close_at, _secure, _and_back, _correct],
    )


def crowd(
    modulus: int, values: tuple[int, ...], privacy: str, failure: str, shares: int = 0
) -> dict[Term, Any]:
    """Users with these inputs, at the least t. The targets are split in `shares`, by default one each."""
    shares = shares or len(values)
    targets = {eps_hat: Fraction(privacy), q_hat: Fraction(failure)}
    chosen = {m: modulus, lam: targets[eps_hat] / (4 * shares), p: targets[q_hat] / shares}
    return {**with_least_t(LONG_FOR_ALPHA, chosen), **targets, n: len(values), held: values}


# A shuffler that uses nearly all of its ε.
LEAKY = {eps: Fraction(1, 2), J: (Fraction(41, 50),), K: (Fraction(1, 2), Fraction(1, 2), Fraction(11, 20))}


def _instances() -> Instances:
    crowds = [
        crowd(2, (1,), "0.999", "1/2"),
        crowd(2, (1, 1), "0.999", "0.999"),
        crowd(3, (2, 2), "0.999", "1/2"),
    ]
    errs = [(1, Fraction(1, 10)), (Fraction(1, 10), 1), (1, Fraction(1, 10), 1)]
    return [
        {**each, **LEAKY, q: Fraction(1, 10), C: chances, N: each[n] * each[m] * (each[t] + 1)}
        for each, chances in zip(crowds, errs, strict=True)
    ]


MODEL = (
    "Two steps of modelling lie outside the formula. Shuffled bits reveal only how many of them are ones, so "
    "a user's message is its count of ones. And a relaxed shuffler may see more than the count, so J[z] is "
    "its chance given that the users' bits, for their actual inputs, have z ones in all. K[z] depends on z "
    "alone."
)
WORLDS = {REAL: r"\mathrm{Pr}[\mathrm{real}]", IDEAL: r"\mathrm{Pr}[\mathrm{ideal}]"}

theorem = statement(
    id="thm:llr-simulation",
    number="Theorem 3.1",
    aliases=["Theorem 1"],
    title="The randomizer turns a relaxed shuffler into a relaxed aggregator",
    expected="proved",
    hypotheses=proof.hypotheses,
    conclusion=_claim,
    proof=proof,
    instances=_instances,
    ranges={z: (0, N)},
    notation=NOTATION
    | WORLDS
    | {VIEW: r"\mathrm{View}", SIM: r"\mathrm{Sim}", SUM: r"\sigma", FAILURE: r"\mathrm{Pr}[\mathrm{error}]"},
    false_variant={q + q_hat: q},
    words=(
        "A user with the input x sends a number of ones, drawn from R(x). With the chance 1 − p it is x + "
        "u·m, for noise u in 0..t that decays at the rate λ. Otherwise it comes from the blanket B, which "
        "ignores x. The analyzer outputs the total mod m. An (ε, q)-relaxation errs with a chance of at "
        "most q, and its view is within a factor exp(ε) of a simulation from the ideal output. ε̂ and q̂ "
        "are what the randomizer adds to the shuffler's ε and q.\n\n"
        "There are n honest users, numbered from 0. User k holds x[k] mod m, and σ is their sum mod m. View "
        "is the distribution of the number of ones that they send. Sim is the same when the first user "
        "holds σ and the rest hold 0, so it depends on the sum alone.\n\n"
        "The shuffler enters through three sequences. Given z ones, J[z] is the chance that it outputs a "
        "chosen value, K[z] is the chance that its own simulator does, and C[z] is the chance that the "
        "analyzer then errs. The last two hypotheses say that it is an (ε, q)-relaxation. The sums are the "
        "whole probabilities once N is at least n·m·(t + 1), and the theorem holds for every N."
    ),
    idea=(
        "For security, move the inputs onto the first user, one user at a time. Each move changes the "
        "inputs of two users and keeps their sum, so by the two-user bound it changes any chance by a "
        "factor of at most exp(4λ); what the others send is independent noise, which cannot make that "
        "worse. After n − 1 moves only the sum is left, at a cost below exp(ε̂), and the shuffler adds its "
        "own exp(ε). For correctness, a user's count leaves the residue of its input only when it is drawn "
        "from B, which has the chance p, so the total is off with a chance of at most n·p = q̂."
    ),
    note=MODEL,
    rests_on=["eq:llr-sim-4"],
)

parameters = statement(
    id="thm:llr-simulation/parameters",
    title="The choices λ = ε̂/(4n) and p = q̂/n are admissible and suffice",
    expected="proved",
    hypotheses=_recipe,
    conclusion=_admissible,
    proof=admissible,
    instances=[
        {n: users, eps_hat: target, q_hat: target, lam: target / (4 * users), p: target / users}
        for users, target in product((1, 2, 10**9), fractions("1e-6 0.999"))
    ],
    false_variant={4 * lam * (n - 1): 5 * lam * (n - 1)},
    idea="Both targets are below 1 and n is at least 1, so λ and p are below 1 too. The rest is algebra.",
)

union_bound = statement(
    id="thm:llr-simulation/union-bound",
    title="One user is off the input's residue with a chance of at most p",
    expected="proved",
    hypotheses=ONE_USER,
    conclusion=one_user.claim,
    proof=one_user,
    instances=[{m: 3, t: length, lam: Fraction(1, 2), p: Fraction(1, 3)} for length in (1, 3)],
    ranges={x: (0, m - 1), N: (0, m * (t + 1) + 1)},
    false_variant={one_user.claim: mass(wrong(m, R(x), x)) <= p / 2},
    words="Off keeps the masses of the counts that are not x mod m. N is any bound on the counts.",
    idea=(
        "D and L each sum to 1, and so do D_x and B. All of D_x lies on the residue of x, and B has the "
        "weight p."
    ),
)

hybrids = statement(
    id="thm:llr-simulation/hybrids",
    title="Each hybrid costs at most 4λ, and the costs add",
    expected="proved",
    hypotheses=all_hybrids.hypotheses,
    conclusion=all_hybrids.claim,
    proof=all_hybrids,
    instances=lambda: [
        {
            **with_least_t(LONG_FOR_ALPHA, {m: 2, lam: Fraction(9, 10), p: Fraction(1, 2)}),
            held: (1,),
            k: last,
            N: 40,
        }
        for last in (0, 1, 3)
    ],
    false_variant={exp(4 * lam * k): exp(lam * k / 100)},
    words=(
        "View is the distribution of the number of ones that users 0 to k send, and σ is the sum of their "
        "inputs mod m. Sim is the same when the first of them holds σ and the rest hold 0. Close says that "
        "two distributions are within the given factor of each other at each count up to N."
    ),
    idea=(
        "The two-user bound says that R(a)*R(b) and R(a′)*R(b′) are within exp(4λ) at every count, if a + b "
        "and a′ + b′ agree mod m. Only this uses the threshold on t. Now go by induction on k. User k adds "
        "the same independent draw to View and Sim of the users before, which costs nothing. Then user k "
        "hands its input to the first user and keeps 0, which by that bound costs a factor exp(4λ)."
    ),
)
