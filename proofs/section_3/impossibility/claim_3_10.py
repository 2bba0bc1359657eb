"""Claim 3.10, which is false by its strict inequality alone, and its repair."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    chain,
    exchange,
    for_all,
    given,
    have,
    implies,
    real,
    sequence,
    sequence_of,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import division_unique, m, remainder, z

from .perfect_security import SECURE, SUM, each_input, s, same_view, simulates, simulator
from .views import all_users, k, n, table, view, x, y

_HALF = Fraction(1, 2)
q = real("q")
answers = variable("answers", Sort.REALS, r"\alpha", samples=((_HALF,),))
_post = sequence("post", r"\mathrm{POST}(#z)", [answers, m, z], s, answers[z * m + s])


def _chance(seen: Term, answer: Operand) -> Term:
    """That POST gives this answer, on a view with this distribution."""
    return sum_over(z, 0, n * k, seen[z] * _post.at()[answer])


_finds_sum = _chance(view(x, y), SUM) >= 1 - q
_CORRECT = [for_all(z, 0, n * k, sum_over(s, 0, m - 1, _post.at()[s]) <= 1), each_input(_finds_sum)]

P = variable("P", Sort.REALS)
_GUESSING = [m >= 2, for_all(s, 0, m - 1, P[s] >= 1 - q), sum_over(s, 0, m - 1, P[s]) <= 1]
with given(*_GUESSING):
    _added = (
        chain(m * (1 - q), "Add the m chances of being right")
        .equals(sum_over(s, 0, m - 1, 1 - q))
        .at_most(sum_over(s, 0, m - 1, P[s]), "each is at least 1 − q", termwise())
        .at_most(1, "the answers exclude each other")
    )
    _no_better = have("Divide by m", q >= 1 - 1 / m, _added)

_seen = view(0, 0)
with given(*SECURE, *_CORRECT):
    with given(within(x, 0, m - 1)):
        _right = (
            chain(_chance(_seen, x), "On the input 0, POST gives each answer x with chance at least 1 − q")
            .equals(
                _chance(view(x, 0), remainder(x + 0, m)),
                "the view is that of the input with the sum x",
                termwise(same_view, division_unique(z=x, v=0, r=x)),
            )
            .at_least(1 - q, "correctness", have("", for_all(y, 0, m - 1, _finds_sum)))
        )
    _is_distribution = [have("", k <= n * k), all_users(x=0, N=n * k)]
    _exclusive = (
        chain(sum_over(s, 0, m - 1, _chance(_seen, s)), "POST gives at most one answer")
        .equals(
            sum_over(z, 0, n * k, sum_over(s, 0, m - 1, _seen[z] * _post.at()[s])),
            "exchange the sums",
            exchange,
        )
        .equals(
            sum_over(z, 0, n * k, _seen[z] * sum_over(s, 0, m - 1, _post.at()[s])), by=termwise(termwise())
        )
        .at_most(sum_over(z, 0, n * k, _seen[z]), "on each view", termwise(*_is_distribution))
        .at_most(1, "the view is a distribution", _is_distribution)
    )
    _bound = have(
        "So POST is a guess",
        q >= 1 - 1 / m,
        [_exclusive, _no_better(P=sequence_of(s, _chance(_seen, s))), _right],
    )

_REPAIR = "clm:perfect-lower-bound/repaired"
_SENDING = (
    "Each of n users sends k bits to the shuffler. R_u(x)[j] is the chance that user u sends j ones on the "
    "input x. The table π lists these chances, so the randomizers are arbitrary and may differ. The users "
    "are independent, so the number of ones is a convolution: W_u(x) is that of users 0 to u, when user 0 "
    "holds x and the others hold 0. "
)
_SECURITY = (
    "One step is modelling: shuffled bits are taken to be their number of ones, since their order can be "
    "drawn from that alone. Perfect security says that this number has a distribution SIM(s), listed in σ, "
    "which depends only on the sum s of the inputs mod m. "
)
_SETTING = (
    f"{_SENDING}{_SECURITY}POST(z)[s], listed in α, is the chance that the analyzer answers s on seeing z "
    "ones, and it finds the sum except with chance q. Security and correctness are asked only on the inputs "
    "(x, 0, …, 0, y). Every (0, q)-relaxation of the sum has them there."
)

_THIRD = Fraction(1, 3)
_SILENT = {n: 2, k: 1, m: 2, table: (1, 0), simulator: (1, 0, 0), answers: (_HALF,), q: _HALF}
_INSTANCES = [
    _SILENT,
    _SILENT | {answers: (_THIRD, 2 * _THIRD), q: 2 * _THIRD},
    # Three users who differ: one sends 0, one sends 1, and one tosses a coin.
    {n: 3, k: 1, m: 3, table: (1, 0) * 3 + (0, 1) * 3 + (_HALF, _HALF) * 3}
    | {simulator: (0, _HALF, _HALF, 0), answers: (_THIRD,), q: 2 * _THIRD},
    # Each user sends the input itself. That is correct, and secure but for the input (1, 1).
    _SILENT | {table: (1, 0, 0, 1), simulator: (1, 0, 0, 0, 1, 0), answers: (1, 0, 0, 1), q: 0},
]
# Security on the inputs whose sum does not wrap around, which is too little.
_WITHOUT_WRAPPING = {each_input(simulates): each_input(implies(x + y < m, simulates))}

repaired = Statement(
    id=_REPAIR,
    title="A perfectly secure aggregator from a shuffler is no better than a guess",
    expected="proved",
    hypotheses=[*SECURE, *_CORRECT],
    conclusion=_bound.claim,
    proof=_bound,
    words=_SETTING,
    idea=(
        "Add up the views over the last user's m inputs. Their sums go round all residues, so by perfect "
        "security the total does not depend on the first user's input. The last user's part cancels from "
        "this convolution, so the view itself does not depend on that input. POST then gives each of m "
        "answers with chance at least 1 − q on one and the same view."
    ),
    repair="The paper claims q > 1 − 1/m. The inequality is not strict here.",
    instances=_INSTANCES,
    false_variant=_WITHOUT_WRAPPING,
)

cancel = Statement(
    id="clm:perfect-lower-bound/cancel",
    title="Under perfect security, the view does not depend on the first user's input",
    expected="proved",
    hypotheses=[*SECURE, within(x, 0, m - 1), within(z, 0, n * k)],
    conclusion=same_view.claim,
    proof=same_view,
    words=_SENDING + _SECURITY + "It is asked only on the inputs (x, 0, …, 0, y).",
    idea=(
        "The paper multiplies generating functions around the cycle of inputs; here the distributions are "
        "added. Let T be the sum of the last user's m distributions. The convolution of the other users' "
        "ones with T is the sum of all m simulated views, whatever x is. T cancels entry after entry, "
        "starting from the first place where it is not 0."
    ),
    instances=_INSTANCES,
    ranges={x: (0, m - 1), z: (0, n * k)},
    false_variant=_WITHOUT_WRAPPING,
)

guess = Statement(
    id="clm:perfect-lower-bound/guess",
    title="A guess that ignores the input fails with chance 1 − 1/m or more",
    expected="proved",
    hypotheses=_GUESSING,
    conclusion=_no_better.claim,
    proof=_no_better,
    words="P[s] is the chance that POST answers s, the same on every input.",
    idea="Each of the m answers has a chance of at least 1 − q. Together they have at most 1.",
    instances=[
        *({m: size, P: (Fraction(1, size),), q: 1 - Fraction(1, size)} for size in (2, 3, 100)),
        {m: 2, P: (_THIRD, 2 * _THIRD), q: 2 * _THIRD},
    ],
    false_variant={q >= 1 - 1 / m: q > 1 - 1 / m},
)

claim = Statement(
    id="clm:perfect-lower-bound",
    number="Claim 3.10",
    title="A perfectly secure aggregator from a shuffler is worse than a guess",
    expected="refuted",
    hypotheses=[*SECURE, *_CORRECT],
    conclusion=q > 1 - 1 / m,
    words=_SETTING,
    instances=[_SILENT],
    note=(
        "There are two users, so the hypotheses cover every input. Both send the bit 0, whatever they hold, "
        "so security is perfect. POST tosses a fair coin, and is wrong with chance exactly 1/2."
    ),
    errata=[
        Erratum(
            "false statement",
            "The inequality should not be strict. A randomizer that ignores its input is perfectly secure, "
            "and a uniform guess then has q = 1 − 1/m exactly. The proof shows q ≥ 1 − 1/m, which is all "
            "that the impossibility result needs.",
            _REPAIR,
        ),
        Erratum(
            "typo",
            "In Appendix A.3, the list of equalities for C lacks its last line, C(m − 1, 0, …) = "
            "C(0, m − 1, …), which the convolutions below it use. C′ should draw its bits from R, not from "
            "R̂, and sum over i ∈ [n]. The superscripts of S and Σ there are in another order than in "
            "Section 2.3.",
        ),
    ],
)
