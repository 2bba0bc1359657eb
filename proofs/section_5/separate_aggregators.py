"""Privacy when each bin has an aggregator of its own, as the library's shuffler gives it."""

from llrcheck.claims import Statement
from llrcheck.logic import (
    Term,
    add_exponents,
    all_of,
    chain,
    equal,
    exp,
    for_all,
    given,
    have,
    sequence,
    sum_over,
    termwise,
)
from llrcheck.logic.algebra import exp_tangent, m
from llrcheck.logic.probability.tuples import j
from llrcheck.logic.sequences import nonnegative

from ..appendix_b.definitions import d
from ..section_4.lemmas.lists import chance_nonnegative, chance_rises
from ..section_4.privacy import relaxed_is_private
from ..section_4.protocol import Y, aggregate, h, lists
from .privacy import ONE_OF_TWO, same_chance
from .products import two_factors
from .tester import eps, i, n, ratio
from .views import (
    NEIGHBOURS,
    USERS,
    J,
    S,
    X,
    X_other,
    basics,
    column,
    cut,
    eps_hat,
    over_bins,
    sends,
    user,
    wider,
)

_part = sequence("a bin's part", "{#J}_{#j}", [J, d, j], i, J[j + i * d])
_real, _ideal = _part(J, d, j), _part(S, d, j)
_last, _slack, _loss = lists(m, h) - 1, exp(eps_hat), exp(2 * eps_hat + eps)
_simulated = _ideal[aggregate(h)]
_secure = all_of(
    nonnegative(_real, _last),
    nonnegative(_ideal, m - 1),
    for_all(Y, 0, _last, (_real[Y] <= _slack * _simulated) & (_simulated <= _slack * _real[Y])),
)


def _seen(data: Term, most: Term) -> Term:
    return sum_over(Y, 0, _last, sends(Y, data, most) * _real[Y])


_before, _after = _seen(X, cut), _seen(X_other, wider)
_columns = {"x": column(X, j), "x_other": column(X_other, j)}
with given(*USERS, *NEIGHBOURS, _secure):
    _signs = [have("", each >= 0, termwise(basics, chance_nonnegative)) for each in (_before, _after)]
    _any_bin = have(
        "No bin loses more than 2ε̂ + ε, by Theorem 4.1",
        _before <= _loss * _after,
        [
            relaxed_is_private(
                **_columns, J=_real, K=_ideal, g=1, N=cut, cut=wider, j=user, n=n, eps=eps, eps_hat=eps_hat
            ),
            column,
        ],
    )
    with given(~equal(j, X[user]), ~equal(j, X_other[user])):
        _other_bin = have(
            "A bin whose inputs stay the same loses nothing",
            _before <= _after,
            termwise(
                basics,
                have("", cut <= wider, basics),
                same_chance(**_columns),
                column,
                chance_rises(x=_columns["x_other"], g=1, n=n, rho=ratio, N=cut, cut=wider, k=h),
            ),
        )

_view, _other_view = over_bins(_before), over_bins(_after)
with given(*USERS, *NEIGHBOURS, eps_hat >= 0, for_all(j, 0, d - 1, _secure)):
    _private = (
        chain(_view, "The bins are independent, and two of them change")
        .at_most(
            _loss**2 * _other_view,
            "each of the two costs 2ε̂ + ε",
            [
                exp_tangent(a=2 * eps_hat + eps),
                two_factors(
                    F=_view.args[0], G=_other_view.args[0], taken=d, c=_loss, a=X[user], b=X_other[user]
                ),
                _any_bin,
                _other_bin,
                *_signs,
            ],
        )
        .equals(exp(4 * eps_hat + 2 * eps) * _other_view, by=add_exponents)
    )

separate = Statement(
    id="thm:ut-prelim/separate-aggregators",
    title="With an ε̂-secure aggregator for each bin, the tester is (4ε̂ + 2ε)-robustly private",
    expected="proved",
    words=(
        "The users, their symbols and the cuts are as in Theorem 5.4. Fix what the corrupt users send, and "
        "what the adversary sees of each bin. In bin j that has the chance J_j[Y] if the honest users send "
        "the list Y, and under the simulator the chance S_j[y] if their sum is y. The aggregators are "
        "independent."
    ),
    idea=(
        "The user changes the inputs of two bins, and Theorem 4.1 covers each. The other bins do not change."
    ),
    hypotheses=_private.hypotheses,
    conclusion=_private.claim,
    proof=_private,
    # What is seen is that the first bin's sum is 1, and the second's 0.
    instances=[ONE_OF_TWO | dict.fromkeys((J, S), (0, 1, 1, 0, 0, 0, 0, 0, 0, 0))],
    false_variant={exp(4 * eps_hat + 2 * eps): exp(4 * eps_hat + eps)},
    notation={ratio: r"\lambda"},
)
