"""The tester is robustly private: a user changes two counts, and the counts' noise is independent."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    Function,
    Step,
    Term,
    add_exponents,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    if_else,
    substitute,
    sum_over,
    termwise,
)
from llrcheck.logic.algebra import equal_products, exp_monotone, exp_tangent, m, remainder
from llrcheck.logic.probability.tuples import digits, j

from ..appendix_b.definitions import d
from ..section_4.lemmas.lists import law_nonnegative, law_rises
from ..section_4.privacy import sum_is_private
from ..section_4.protocol import Y, chance, digit, digit_sum, h, message, sum_law, x, x_other
from .products import two_factors
from .tester import eps, i, n, ratio, y
from .views import (
    ATTACK,
    NEIGHBOURS,
    OTHER,
    SECURE,
    USERS,
    J,
    S,
    X,
    X_other,
    basics,
    bin_law,
    by_sums,
    column,
    cut,
    eps_hat,
    ideal,
    last_sums,
    laws,
    list_count,
    other_laws,
    other_view,
    over_messages,
    security,
    sent_sign,
    user,
    view,
    wider,
)


def _chance(inputs: Term) -> Term:
    return chance(m, 1, n, ratio, cut, inputs, Y, h)


def _message(inputs: Term) -> Term:
    return message(m, 1, n, ratio, cut, inputs[h])[digit(m, Y, h)]


with given(h >= 0, for_all(i, 0, h - 1, equal(x[i], x_other[i]))):
    same_chance = by_induction(
        "",
        h,
        equal(_chance(x), _chance(x_other)),
        base=chance,
        step=[
            *(chance.definition(g=1, rho=ratio, N=cut, x=inputs, k=h + 1) for inputs in (x, x_other)),
            equal_products(_chance(x), _message(x), _chance(x_other), _message(x_other)),
        ],
    )
    _same_law = have(
        "",
        equal(*(sum_law(m, 1, n, ratio, cut, inputs, h)[y] for inputs in (x, x_other))),
        [
            sum_law,
            have(
                "",
                equal(
                    *(
                        sum_over(
                            Y,
                            0,
                            list_count - 1,
                            _chance(inputs) * if_else(equal(remainder(digit_sum(m, Y, h), m), y), 1, 0),
                        )
                        for inputs in (x, x_other)
                    )
                ),
                termwise(same_chance),
            ),
        ],
    )

_columns = {"x": column(X, j), "x_other": column(X_other, j), "y": digits(y, m)[j]}
_before, _after = bin_law(), bin_law(X_other, wider)
with given(*USERS, *NEIGHBOURS):
    _any_bin = have(
        "No bin loses more than ε, by Theorem 4.1",
        _before <= exp(eps) * _after,
        [sum_is_private(**_columns, g=1, N=cut, cut=wider, j=user), column],
    )
    with given(~equal(j, X[user]), ~equal(j, X_other[user])):
        _other_bin = have(
            "A bin that holds neither of the user's symbols loses nothing",
            _before <= _after,
            [
                basics,
                _same_law(**_columns),
                column,
                have("", cut <= wider, basics),
                law_rises(x=_columns["x_other"], y=_columns["y"], g=1, rho=ratio, N=cut, cut=wider),
            ],
        )
    _two_bins = (
        chain(laws, "So the sums together lose at most 2ε")
        .at_most(
            exp(eps) ** 2 * other_laws,
            "two bins change",
            [
                basics,
                exp_tangent(a=eps),
                two_factors(
                    F=laws.args[0], G=other_laws.args[0], taken=d, c=exp(eps), a=X[user], b=X_other[user]
                ),
                _any_bin,
                _other_bin,
                law_nonnegative,
            ],
        )
        .equals(exp(2 * eps) * other_laws, by=add_exponents)
    )

with given(*ATTACK):
    _factor = security * exp(2 * eps)
    _secure = "the aggregator is secure on each list"
    private = (
        chain(view, "Pass to the simulator, change the datum, and come back")
        .at_most(security * over_messages(ideal), _secure, termwise(sent_sign))
        .equals(
            security * sum_over(y, 0, last_sums, S[y] * laws), "the simulator sees only the sums", by_sums
        )
        .at_most(
            _factor * sum_over(y, 0, last_sums, S[y] * other_laws),
            "the sums lose at most 2ε",
            termwise(_two_bins),
        )
        .equals(
            _factor * over_messages(ideal, X_other, wider),
            "the simulator sees only the sums",
            by_sums(**OTHER),
        )
        .at_most(_factor * security * other_view, _secure, termwise(sent_sign(**OTHER)))
        .equals(exp(2 * eps_hat + 2 * eps) * other_view, by=add_exponents)
    )
    _sign = have("", other_view >= 0, termwise(sent_sign(**OTHER)))
    is_private = have(
        "",
        view <= exp(4 * eps_hat + 2 * eps) * other_view,
        [private, _sign, exp_monotone(a=2 * eps_hat + 2 * eps, b=4 * eps_hat + 2 * eps)],
    )


def inherited(title: str, bin_of: Function, bins: Term, *setting: Term, at: Step = private) -> Step:
    """Privacy if each user first turns their datum into a bin. `bin_of` is a sequence over the users."""
    binned = {"X": bin_of.at(), "X_other": bin_of.at(X=X_other), "d": bins}
    secure = [substitute(hypothesis, {d: bins}) for hypothesis in SECURE]
    claim = substitute(at.claim, {X: binned["X"], X_other: binned["X_other"], d: bins})
    with given(*setting, *USERS[1:], *NEIGHBOURS):
        neighbours = have(
            "", (bins >= 1) & substitute(NEIGHBOURS[1], {X: binned["X"], X_other: binned["X_other"]}), bin_of
        )
        with given(*secure):
            return Step(title, claim, [neighbours, at(**binned)])


WORDS = (
    "At least half of the n users are honest, and they are numbered 0 to h − 1. They hold the symbols X or "
    "X′, which differ only at user u. Each runs Algorithm 4, and the digits of ω are all they send. Fix "
    "what the corrupt users send, and any event of the adversary's view, such as the tester's answer. Given "
    "ω it has the chance J[ω]. Under the aggregator's simulator, which sees only the tuple Σ(ω) of the bins' "
    "sums, it has the chance S[Σ(ω)]. The hypothesis on J and S says that the aggregator is ε̂-secure. Each "
    "chance is cut: no Pólya draw is above L, or L′. The bound holds for every L, and so in the limit."
)
# The event is that the sums are those of X with no noise. Of two users, one is honest.
ONE_OF_TWO = {
    eps: Fraction(9, 10),
    eps_hat: 0,
    d: 2,
    m: 5,
    n: 2,
    h: 1,
    user: 0,
    X: (0,),
    X_other: (1,),
    cut: 3,
    wider: 4,
    J: (0, 1, *[0] * 23),
    S: (0, 1, *[0] * 23),
}

privacy = Statement(
    id="thm:ut-prelim/privacy",
    title="Over any relaxed aggregator, the tester is (2ε̂ + 2ε)-robustly private",
    expected="proved",
    words=WORDS,
    idea=(
        "Replace the aggregator by its simulator, which sees only the sum in each bin. These sums are "
        "independent. The user changes two of them, and by Theorem 4.1 each costs a factor exp(ε). Then put "
        "the aggregator back."
    ),
    improves="The paper has 4ε̂, since it pays for the aggregator once in each of the two bins.",
    hypotheses=ATTACK,
    conclusion=private.claim,
    proof=private,
    instances=[
        ONE_OF_TWO,
        ONE_OF_TWO
        | {eps_hat: Fraction(1, 2), m: 2, n: 3, h: 2, X: (0, 1), X_other: (5, 1), cut: 1}
        | {J: (Fraction(4, 5), Fraction(1, 3)), S: (Fraction(1, 2),)},
    ],
    false_variant={exp(2 * eps_hat + 2 * eps): exp(2 * eps_hat + eps)},
    notation={ratio: r"\lambda"},
    note="A user whose symbol is not in 0..d − 1 adds only noise. The modulus m may be any.",
)
