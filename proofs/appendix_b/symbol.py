"""One symbol's share of a statistic, from its Poisson count k and its error e."""

from llrcheck.logic import (
    Term,
    chain,
    equal,
    function,
    given,
    have,
    real,
    sequence,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import lam, quotient, remainder
from llrcheck.logic.probability.independent import same_square
from llrcheck.logic.probability.poisson import (
    k,
    mu,
    poisson,
    poisson_nonnegative,
    second_moment,
    tail_rate,
    total_mass,
    up_to,
)
from llrcheck.logic.probability.tuples import by_pairs, o, t, w
from llrcheck.logic.sequences import in_block
from llrcheck.logic.series import F, times

from .definitions import NOISE, e, mu4, sigma2, tau
from .executions import K, errors_each, pairs
from .noise import BOTH, Two, both_draws, two_nonnegative

# The share is u·((k - x)² - k) + 2v·e·(k - x) + s·(e² - e), where x = μ - g is the count of a uniform symbol.
u, v, s, g = map(real, "uvsg")
_slope, _rest = 2 * u * g + 2 * v * e, 2 * v * g * e + s * (e**2 - e - 2 * sigma2)
_centred = u * ((k - mu) ** 2 - k) + _slope * (k - mu) + _rest

share = function("share less its mean", r"X_{#mu, #g}(#k, #e)", [mu, g, u, v, s, lam, tau, k, e], _centred)
share_mean = u * g**2 + 2 * s * sigma2
# Its variance depends on u and v only through four products.
_a, _b, _c, _h = map(real, "abch")
variance_from = function(
    "variance of a share",
    r"V_{#mu}(#a, #b, #c, #h, #s)",
    [mu, _a, _b, _c, _h, s, lam, tau],
    2 * _a**2
    + 4 * mu * _b**2
    + 8 * _h * sigma2
    + 2 * sigma2 * (2 * _c - s) ** 2
    + 2 * s**2 * (mu4 + sigma2**2),
)
share_variance = variance_from.at(a=u * mu, b=u * g, c=v * g, h=v**2 * mu)
_SHARE = [mu, g, u, v, s, lam, tau]
_full = 2 * mu**2 * u**2 + mu * _slope**2 + (_rest + t) ** 2
_square_at = function("mean square of a share at one error", r"S_{#mu, #g}(#t, #e)", [*_SHARE, t, e], _full)
_tail_at = function("tail of a share at one error", "", [*_SHARE, t, e], tail_rate(mu, u, _slope, _rest + t))
share_tail = function(
    "bound on the tail of a share, times the cut",
    r"\mathrm{Tail}(#mu, #g, #u, #v, #s)",
    _SHARE,
    BOTH.mean(e, _tail_at.at(t=0)),
)

_count, _error = quotient(o, errors_each), remainder(o, errors_each) - 2 * tau
masses = sequence(
    "masses of a count and an error", r"P_{#mu}", [mu, lam, tau], o, poisson(mu)[_count] * Two[_error]
)
shares = sequence("shares", r"X_{#mu, #g}", [mu, g, u, v, s, lam, tau], o, share.at(k=_count, e=_error))
P, X, Pois = masses.at(), shares.at(), poisson(mu)

_pair = e + 2 * tau + k * errors_each


def _each_pair(value: Term) -> Term:
    return sum_over(e, -2 * tau, 2 * tau, sum_over(k, 0, K, value))


with given(*NOISE, mu >= 0, K >= 1):
    _by_error = (
        chain(sum_over(o, 0, pairs - 1, F[o]))
        .equals(
            sum_over(w, 0, errors_each - 1, sum_over(o, 0, K + 1 - 1, F[w + o * errors_each])),
            by=by_pairs(F=F, n=K + 1, m=errors_each),
        )
        .equals(_each_pair(F[_pair]), by=termwise(termwise(), at=w - 2 * tau))
    )
    with given(within(e, -2 * tau, 2 * tau)):
        _decoded = have(
            "",
            equal(P[_pair], Two[e] * Pois[k]) & equal(X[_pair], share.at()),
            [masses, shares, in_block(j=e + 2 * tau, i=k, m=errors_each)],
        )
    nonnegative = have("", P[o] >= 0, [masses, poisson_nonnegative, two_nonnegative])
    _whole = BOTH.averaged(e, up_to(mu, K), both_draws)
    _summed = (
        chain(sum_over(o, 0, pairs - 1, P[o]))
        .equals(_each_pair(P[_pair]), by=_by_error(F=P))
        .equals(BOTH.mean(e, sum_over(k, 0, K, Pois[k])), by=termwise(termwise(_decoded(u=0, v=0, s=0, g=0))))
        .equals(_whole.start, by=termwise(up_to))
        .equals(up_to(mu, K), by=_whole)
    )
    total = have("", within(_summed.start, 1 - mu**2 / K, 1), [_summed, total_mass])

    _by_count = sum_over(k, 0, K, Pois[k] * (share.at() + t) ** 2)
    _quadratic = u * ((k - mu) ** 2 - k) + _slope * (k - mu) + (_rest + t)
    _unfolded = have(
        "",
        equal(_by_count, sum_over(k, 0, K, Pois[k] * _quadratic**2)),
        termwise(share, same_square(a=Pois[k], b=Pois[k], x=share.at() + t, y=_quadratic)),
    )
    _over_count = have(
        "",
        within(_by_count, _square_at.at() - _tail_at.at() / K, _square_at.at()),
        [_unfolded, _square_at, _tail_at, second_moment(mu=mu, K=K, u=u, v=_slope, z=_rest + t)],
    )
    _squares = BOTH.mean(e, _square_at.at())
    _over_error = (
        chain(_squares)
        .equals(BOTH.mean(e, _full), by=termwise(_square_at, times(c=Two[e], x=_square_at.at(), y=_full)))
        .equals(share_variance + t**2, by=[BOTH.averaged(e, _full, both_draws), variance_from])
    )
    _square = sum_over(o, 0, pairs - 1, P[o] * (X[o] + t) ** 2)
    _alike = same_square(a=P[_pair], b=Two[e] * Pois[k], x=X[_pair] + t, y=share.at() + t)
    _split = (
        chain(_square)
        .equals(_each_pair(_square.args[0][_pair]), by=_by_error(F=_square.args[0]))
        .equals(BOTH.mean(e, _by_count), by=termwise(termwise(_decoded, _alike)))
    )
    upper = (
        chain(_square, "The variance of one symbol's share")
        .equals(BOTH.mean(e, _by_count), "the count and the error are independent", _split)
        .at_most(_squares, "average over the count", termwise(two_nonnegative, _over_count))
        .equals(share_variance + t**2, "average over the error", _over_error)
    )
    _tails = BOTH.mean(e, _tail_at.at())
    _at_least = have(
        "", BOTH.mean(e, _by_count) >= _squares - _tails / K, termwise(two_nonnegative, _over_count)
    )
    lower = have(
        "",
        substitute(_square, {t: 0}) >= share_variance - share_tail.at() / K,
        [_split(t=0), _at_least(t=0), _over_error(t=0), share_tail],
    )
