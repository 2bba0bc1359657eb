"""Theorem 3.1 for every n, and the steps of its proof (Section 3.2)."""

from fractions import Fraction
from itertools import product

from llrcheck.claims import Statement
from llrcheck.logic import (
    Fact,
    Lemma,
    Sort,
    Term,
    all_of,
    equal,
    exp,
    if_else,
    implies,
    integer,
    lemma,
    real,
    sequence,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    equal_products,
    exp_monotone,
    exp_positive,
    exp_product,
    lam,
    m,
    remainder,
    scaled,
    z,
)
from llrcheck.logic.sums import F, G, at_least, at_most, below, compare, i, total, total_step, walk

from .at_scale import HYBRID_CHAINS, MANY_USERS
from .definitions import LONG_FOR_ALPHA, NOTATION, ODD_T, R, p, t, x
from .instances import SHORT_MIXTURES, Instances, fractions, statement, with_least_t
from .lemmas.convolutions import EMPTY_TOTALS
from .lemmas.many_users import all_hybrids, close, held, mostly, mostly_right, running_sum, simulated, view
from .lemmas.one_user import ONE_USER, ONE_USER_FAILS, N, one_user, wrong

n = integer("n")
eps, q = real("eps", r"\varepsilon", (Fraction(1, 2),)), real("q")
eps_hat, q_hat = real("eps_hat", r"\hat{\varepsilon}", (Fraction(1, 25),)), real("q_hat", r"\hat{q}")
J, K, C = variable("J", Sort.REALS), variable("K", Sort.REALS), variable("C", Sort.REALS)

weighted = sequence("weighted", r"(#F \cdot #G)", [F, G], z, F[z] * G[z])
allowed = sequence("allowed", r"\mathrm{Err}_{#x}", [m, q, x], z, if_else(equal(remainder(z, m), x), q, 1))

SUM, VIEW = running_sum.at(k=n - 1), view.at(k=n - 1)
SIM = simulated.at(x=SUM, k=n - 1)
REAL, IDEAL, FAILURE = total(weighted(VIEW, J), N), total(weighted(SIM, K), N), total(weighted(VIEW, C), N)

_target = [n >= 1, eps_hat > 0, eps_hat < 1, q_hat > 0, q_hat < 1]
_recipe = [*_target, equal(lam, eps_hat / (4 * n)), equal(p, q_hat / n)]
_admissible = all_of(lam > 0, lam < 1, p > 0, p < 1, 4 * lam * (n - 1) <= eps_hat, equal(n * p, q_hat))
_parameters = lemma(
    "The recipe meets the hypotheses of the two-user bound",
    _recipe,
    _admissible,
    [
        lemma("", _recipe, equal(4 * n * lam, eps_hat) & equal(n * p, q_hat)),
        scaled(lam, 1, n),
        scaled(p, 1, n),
        scaled(-lam, 0, n),
        scaled(-p, 0, n),
    ],
)

_protocol = [m >= 2, *_recipe, *ODD_T, LONG_FOR_ALPHA]
_facts = lemma(
    "",
    _protocol,
    all_of(
        close(VIEW, SIM, exp(4 * lam * (n - 1))),
        at_least(VIEW, 0, N),
        total(VIEW, N) <= 1,
        total(wrong(m, VIEW, SUM), N) <= q_hat,
    ),
    [_parameters, all_hybrids(k=n - 1), mostly_right(k=n - 1), mostly.unfolded],
)
_spent, _budget = exp(4 * lam * (n - 1)), exp(eps_hat)
_perfect = lemma(
    "With a perfect shuffler, each count is within exp(ε̂) of the simulator's",
    [*_protocol, within(i, 0, N - 1)],
    all_of(VIEW[i] <= _budget * SIM[i], SIM[i] <= _budget * VIEW[i], VIEW[i] >= 0, SIM[i] >= 0),
    [
        _facts,
        _parameters,
        *(below.entry(F=one, G=other, c=_spent, n=N) for one, other in [(VIEW, SIM), (SIM, VIEW)]),
        at_least.entry(F=VIEW, c=0, n=N),
        exp_monotone(a=4 * lam * (n - 1), b=eps_hat),
        exp_positive(a=4 * lam * (n - 1)),
        lemma("", [q > 0, q * p >= 0], p >= 0)(q=_spent, p=SIM[i]),
        *(scaled(masses[i], _spent, _budget) for masses in (VIEW, SIM)),
    ],
)

_shuffler = [
    eps >= 0,
    q >= 0,
    at_least(J, 0, N),
    at_least(K, 0, N),
    close(J, K, exp(eps)),
    below(C, allowed.at(x=SUM), 1, N),
]
_given, _whole = [*_protocol, *_shuffler], exp(eps + eps_hat)


def _secure(counts: Term, kernel: Term, other_counts: Term, other_kernel: Term) -> Lemma:
    termwise: list[Fact] = [
        weighted.unfolded,
        _perfect,
        at_least.entry(F=kernel, c=0, n=N),
        below.entry(F=kernel, G=other_kernel, c=exp(eps), n=N),
        exp_product(a=eps, b=eps_hat, c=eps + eps_hat),
        exp_positive(a=eps_hat),
        scaled(kernel[i], counts[i], _budget * other_counts[i]),
        scaled(_budget, 0, other_counts[i]),
        scaled(_budget * other_counts[i], kernel[i], exp(eps) * other_kernel[i]),
        equal_products(
            exp(eps) * _budget,
            other_counts[i] * other_kernel[i],
            _whole,
            weighted(other_counts, other_kernel)[i],
        ),
    ]
    return compare(
        _given, weighted(counts, kernel), weighted(other_counts, other_kernel), 0, N, termwise, factor=_whole
    )


_security = (REAL <= _whole * IDEAL) & (IDEAL <= _whole * REAL)
_relaxed = lemma(
    "A relaxed shuffler adds its own factor exp(ε), count by count",
    _given,
    _security,
    [_secure(VIEW, J, SIM, K), _secure(SIM, K, VIEW, J), EMPTY_TOTALS],
)

_off, _errs = wrong(m, VIEW, SUM), weighted(VIEW, C)
_one_count = lemma(
    "",
    [*_given, within(i, 0, N - 1)],
    _errs[i] <= q * VIEW[i] + _off[i],
    [
        weighted.unfolded,
        wrong.unfolded,
        _perfect,
        below.entry(F=C, G=allowed.at(x=SUM), c=1, n=N),
        allowed.unfolded,
        scaled(VIEW[i], C[i], q),
        scaled(VIEW[i], C[i], 1),
        scaled(VIEW[i], 0, q),
    ],
)
_correct = lemma(
    "The analyzer errs only if the count is off the sum's residue, or the shuffler fails",
    _given,
    FAILURE <= q + q_hat,
    [
        walk(
            _given,
            0,
            N,
            total(_errs, i),
            at_most,
            q * total(VIEW, i) + total(_off, i),
            [_one_count, *(total_step(F=masses, n=i) for masses in (_errs, VIEW, _off))],
        ),
        _facts,
        scaled(q, total(VIEW, N), 1),
        EMPTY_TOTALS,
    ],
)

_claim = all_of(
    implies(within(z, 0, N - 1), (VIEW[z] <= _budget * SIM[z]) & (SIM[z] <= _budget * VIEW[z])),
    _security,
    FAILURE <= q + q_hat,
)


def _instances() -> Instances:
    """Inputs with and without carries, and a shuffler that uses nearly all of its ε and q."""
    targets = product(fractions("0.999 1/2"), fractions("0.999 1/2 1/100"))
    crowds = [(2, (1,)), (2, (1, 1)), (2, (0, 1)), (3, (1, 2)), (3, (2, 2)), (2, (1, 1, 1))]
    chosen = [
        *product(crowds, targets),
        *product(
            [(2, (1, 1)), (3, (1, 1)), (2, (1, 0, 1))], product(fractions("0.9 0.8"), fractions("0.9 1/10"))
        ),
        ((2, (1, 1, 1, 1)), (Fraction(99, 100), Fraction(9, 10))),
        ((2, (1, 1)), (Fraction(1, 10), Fraction(9, 10))),
    ]
    instances: Instances = []
    for (modulus, values), (privacy, failure) in chosen:
        users = len(values)
        base = with_least_t(
            LONG_FOR_ALPHA,
            {
                m: modulus,
                n: users,
                held: values,
                eps_hat: privacy,
                q_hat: failure,
                lam: privacy / (4 * users),
                p: failure / users,
            },
        )
        errs = tuple(Fraction(1, 10) if residue == sum(values) % modulus else 1 for residue in range(modulus))
        shuffler = {
            eps: Fraction(1, 2),
            q: Fraction(1, 10),
            J: (Fraction(41, 50),),
            K: (Fraction(1, 2), Fraction(1, 2), 1),
            C: errs,
        }
        instances.append({**base, **shuffler, N: users * modulus * (base[t] + 1)})
    return instances


theorem = statement(
    id="thm:llr-simulation",
    number="Theorem 3.1",
    aliases=["Theorem 1"],
    title="The randomizer turns a relaxed shuffler into a relaxed aggregator",
    expected="proved",
    hypotheses=_given,
    conclusion=_claim,
    proof=lemma("Collect the three parts", _given, _claim, [_perfect(i=z), _relaxed, _correct]),
    instances=_instances,
    ranges={z: (0, N - 1)},
    notation=NOTATION
    | {
        VIEW: r"\mathrm{View}",
        SIM: r"\mathrm{Sim}",
        SUM: r"\sigma",
        REAL: r"\mathrm{Pr}[\mathrm{real}]",
        IDEAL: r"\mathrm{Pr}[\mathrm{ideal}]",
        FAILURE: r"\mathrm{Pr}[\mathrm{error}]",
    },
    computations=[MANY_USERS],
    false_variant={q + q_hat: q},
    words=(
        "User k holds x[k] mod m, and σ is the sum mod m. View is the distribution of the number of ones "
        "that all n users send. Sim is the same when one user holds σ and the rest hold 0, so it depends on "
        "the sum alone. The relaxed shuffler enters through three sequences. Given z ones, J[z] is the "
        "chance that it outputs a chosen value, K[z] is the chance that its own simulator does, and C[z] is "
        "the chance that the analyzer then errs. The hypotheses on them say that it is an (ε, q)-relaxation. "
        "N is any bound on the counts."
    ),
)

parameters = statement(
    id="thm:llr-simulation/parameters",
    title="The choices λ = ε̂/4n and p = q̂/n are admissible and suffice",
    expected="proved",
    hypotheses=_recipe,
    conclusion=_admissible,
    proof=_parameters,
    instances=[
        {n: users, eps_hat: privacy, q_hat: failure, lam: privacy / (4 * users), p: failure / users}
        for users, privacy, failure in product(
            (1, 2, 3, 10, 10**6, 10**9), fractions("1e-6 1/2 0.999"), fractions("1e-9 1/2 0.999")
        )
    ],
    false_variant={4 * lam * (n - 1): 5 * lam * (n - 1)},
)

union_bound = statement(
    id="thm:llr-simulation/union-bound",
    title="One user is off the input's residue with a chance of at most p",
    expected="proved",
    hypotheses=ONE_USER,
    conclusion=ONE_USER_FAILS,
    proof=one_user,
    instances=SHORT_MIXTURES,
    ranges={x: (0, m - 1), N: (0, m * (t + 1) + 1)},
    false_variant={ONE_USER_FAILS: total(wrong(m, R(x), x), N) <= p / 2},
)

hybrids = Statement(
    id="thm:llr-simulation/hybrids",
    title="Each hybrid costs at most 4λ, and the costs add",
    expected="certified",
    words=(
        "Hybrid j has the sum of the first j inputs in place of the first, and zeros up to place j. G gives "
        "the number of ones that all users send."
    ),
    display=[
        r"\mathrm{LLR}(G(x^{(j)}), G(x^{(j+1)})) \le 4\lambda",
        r"\mathrm{LLR}(G(x^{(1)}), G(x^{(n)})) \le \sum_{j=1}^{n-1} \mathrm{LLR}(G(x^{(j)}), G(x^{(j+1)}))",
    ],
    computations=[HYBRID_CHAINS],
    rests_on=["eq:llr-sim-4"],
)
