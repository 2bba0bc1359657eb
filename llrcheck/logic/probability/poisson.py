"""The Poisson distribution: its masses sum to 1, and its moments. All comes from the two axioms of exp."""

from functools import reduce
from operator import add, mul

from ..algebra import by_reciprocal, exp_product, exp_tangent, scaled
from ..binders import sum_over
from ..calculation import Step, by_induction, chain, given, have
from ..kernel.terms import Operand, Term, as_term, ceiling, equal, exp, if_else, maximum, within
from ..series import (
    factorial,
    factorial_positive,
    limit,
    limit_cut,
    limit_cut_positive,
    raised,
    raised_nonnegative,
    times,
)
from ..tactics import function, integer, real, sequence
from ..termwise import termwise

mu, h, x, y = real("mu", r"\mu"), real("h"), real("x"), real("y")
k, n, K = integer("k"), integer("n"), integer("K")

poisson = sequence(
    "Poisson masses",
    r"\mathrm{Pois}(#mu)",
    [mu],
    k,
    if_else(k >= 0, exp(-mu) * raised(mu, k) / factorial(k), 0),
)
up_to = function(
    "Poisson mass up to a cut", r"\Pr[\mathrm{Pois}(#mu) \le #K]", [mu, K], sum_over(k, 0, K, poisson(mu)[k])
)
Pois, Moved = poisson(mu), poisson(mu + h)

outside = have("", (k >= 0) | equal(Pois[k], 0), [poisson, factorial_positive])
with given(k >= 0):
    cleared = have("", equal(factorial(k) * Pois[k], exp(-mu) * raised(mu, k)), [poisson, factorial_positive])
    _ratio = have(
        "",
        equal(factorial(k) * ((k + 1) * Pois[k + 1]), factorial(k) * (mu * Pois[k])),
        [cleared, raised.definition(x=mu, n=k + 1), factorial.definition(n=k + 1)],
    )
ratio = have("", equal((k + 1) * Pois[k + 1], mu * Pois[k]), [_ratio, outside, factorial_positive(n=k)])
_first = have("", equal(Pois[0], exp(-mu)), [cleared, raised, factorial])
_one_more = have("", equal(up_to(mu, K + 1), up_to(mu, K) + Pois[K + 1]), [up_to, outside])
_none = have("", (K >= 0) | equal(up_to(mu, K), 0), up_to)
with given(mu >= 0):
    poisson_nonnegative = have("", Pois[k] >= 0, [cleared, outside, factorial_positive, raised_nonnegative])
    _weighed = have("", Pois[k] * x**2 >= 0, poisson_nonnegative)
    _nonnegative = have(
        "",
        up_to(mu, K) >= 0,
        [up_to, have("", sum_over(k, 0, K, Pois[k]) >= 0, termwise(poisson_nonnegative))],
    )

# The total mass. Moving the rate by h changes it by a factor of 1 - h² at worst, so n steps lose μ²/n.
with given(mu >= 0, within(h, -1, 1), mu + h >= 0, K >= 0):
    _tangent = exp(-h) * (Pois[K] + h * Pois[K - 1])
    _next_tangent = exp(-h) * (Pois[K + 1] + h * Pois[K])
    _onward = (
        chain((K + 1) * _next_tangent)
        .equals((mu + h) * _tangent - exp(-h) * h**2 * Pois[K - 1], by=[ratio(k=K), ratio(k=K - 1)])
        .at_most((mu + h) * _tangent, by=poisson_nonnegative)
    )
    with given(Moved[K] >= _tangent):
        _kept = (
            chain((K + 1) * _next_tangent)
            .at_most((mu + h) * _tangent, by=_onward)
            .at_most((mu + h) * Moved[K])
            .equals((K + 1) * Moved[K + 1], by=ratio(mu=mu + h, k=K))
        )
        _still = have("", Moved[K + 1] >= _next_tangent, _kept)
    _convex = by_induction(
        "", K, Moved[K] >= _tangent, base=[_first, outside, exp_product(a=-h, b=-mu, c=-mu - h)], step=_still
    )
    _mixed = up_to(mu, K) + h * up_to(mu, K - 1)
    _summed = by_induction(
        "",
        K,
        up_to(mu + h, K) >= exp(-h) * _mixed,
        base=[_convex(K=0), _one_more(K=-1), _one_more(mu=mu + h, K=-1), _none, outside],
        step=[_convex(K=K + 1), _one_more(K=K), _one_more(K=K - 1), _one_more(mu=mu + h, K=K)],
    )
    _rising = have(
        "", within(up_to(mu, K - 1), 0, up_to(mu, K)), [_one_more(K=K - 1), poisson_nonnegative, _nonnegative]
    )
    _moved = (
        chain(up_to(mu + h, K))
        .at_least(exp(-h) * _mixed, by=_summed)
        .at_least((1 - h) * _mixed, by=[exp_tangent, have("", _mixed >= 0, _rising)])
    )
    with given(h >= 0):
        _forward = have("", up_to(mu + h, K) >= (1 - h**2) * up_to(mu, K - 1), [_moved, _rising])
    with given(h <= 0):
        _backward = have("", up_to(mu + h, K) >= (1 - h**2) * up_to(mu, K), [_moved, _rising])

with given(K >= 0):
    _at_zero = by_induction(
        "",
        K,
        equal(up_to(0, K), 1),
        base=[_one_more(mu=0, K=-1), _none, _first],
        step=[_one_more(mu=0, K=K), ratio(mu=0, k=K)],
    )
_lost, _more = real("a"), real("b")
with given(_lost >= 0, _more >= 0, x >= 0, y >= (1 - _more) * x, (1 - _lost) * y <= 1):
    _compounded = have("", (1 - _lost - _more) * x <= 1, [scaled(1 - _lost, (1 - _more) * x, y)])
with given(within(h, 0, 1), n >= 0):
    _climbed = by_induction(
        "", n, up_to(n * h, n) >= 1 - n * h**2, base=_at_zero, step=_forward(mu=n * h, K=n + 1, h=h)
    )
    with given(K >= 0):
        _descended = by_induction(
            "",
            n,
            (1 - n * h**2) * up_to(n * h, K) <= 1,
            base=_at_zero,
            step=[
                _backward(mu=(n + 1) * h, h=-h, K=K),
                _nonnegative,
                _compounded(a=n * h**2, b=h**2, x=up_to((n + 1) * h, K), y=up_to(n * h, K)),
            ],
        )

_total = up_to(mu, K)
with given(mu >= 0):
    with given(n >= 1, n >= mu, K >= 0):
        _nearly = have("", _total <= 1 + mu**2 * _total / n, _descended(h=mu / n, n=n, K=K))
    _far = maximum(limit_cut(_total, 1, mu**2 * _total), ceiling(mu))
    at_most_one = have(
        "",
        within(_total, 0, 1),
        [
            _nearly(n=_far, mu=mu, K=K),
            limit(a=_total, b=1, c=mu**2 * _total, n=_far),
            limit_cut_positive,
            _none,
            _nonnegative,
        ],
    )
    with given(K >= 1):
        total_mass = have(
            "The Poisson masses sum to 1",
            within(_total, 1 - mu**2 / K, 1),
            [
                at_most_one,
                _climbed(h=mu / K, n=K),
                have("", equal(mu**2 / K, mu * (mu / K)), [by_reciprocal(a=a, b=K) for a in (mu, mu**2)]),
            ],
        )


def _falling(top: Term, order: int) -> Term:
    return reduce(mul, (top - less for less in range(order)), as_term(1))


def _mu_to(order: int) -> Operand:
    return mu**order if order else 1


def _factorial_moment(order: int) -> Step:
    """The sum of k(k - 1)…(k - order + 1)·Pois[k] is μ^order times a shorter sum of masses."""
    shifted = have(
        "",
        equal(Pois[k] * _falling(k, order), _mu_to(order) * Pois[k - order]),
        [ratio(k=k - less - 1) for less in range(order)],
    )
    with given(K >= -1):
        return by_induction(
            "",
            K,
            equal(sum_over(k, 0, K, Pois[k] * _falling(k, order)), _mu_to(order) * up_to(mu, K - order)),
            start=-1,
            base=_none,
            step=[shifted(k=K + 1), _one_more(K=K - order)],
        )


_FACTORIAL_MOMENTS = [_factorial_moment(order) for order in range(5)]

# A quadratic in the count, in parts that are uncorrelated: each has mean 0, but for the constant.
u, v, z = real("u"), real("v"), real("z")
quadratic = u * ((k - mu) ** 2 - k) + v * (k - mu) + z
mean_square = 2 * mu**2 * u**2 + mu * v**2 + z**2
_slope, _start = v - 2 * mu * u, u * mu**2 - v * mu + z
_SQUARED = [  # its square, as a sum of falling powers
    _start**2,
    _slope**2 + 2 * _slope * _start,
    2 * u**2 + 4 * u * _slope + _slope**2 + 2 * u * _start,
    4 * u**2 + 2 * u * _slope,
    u**2,
]
_WEIGHED = [factor * _mu_to(order) for order, factor in enumerate(_SQUARED)]
_weights = [real(f"z{order}", f"z_{order}") for order in range(5)]
_spread = function(
    "bound on five tails, times the cut",
    r"\mathrm{Tails}(#mu, #z0, #z1, #z2, #z3, #z4)",
    [mu, *_weights],
    reduce(add, (5 * (1 + mu**2) * abs(each) for each in _weights)),
)
tail_rate = function(
    "bound on the tail of a mean square, times the cut",
    r"\mathrm{Tail}(#mu, #u, #v, #z)",
    [mu, u, v, z],
    _spread(mu, *_WEIGHED),
)
_partial, _rate = sum_over(k, 0, K, Pois[k] * quadratic**2), tail_rate.at()


def _cut_short(weights: list[Term]) -> Term:
    return reduce(add, (each * up_to(mu, K - order) for order, each in enumerate(weights)))


with given(mu >= 0, K >= 1):
    with given(within(n, 0, 4)):
        _missing = K * (1 - up_to(mu, K - n))
        _short = have("", within(_missing, 0, 5 * (1 + mu**2)), [total_mass(K=K - n), at_most_one])
        _bound = 5 * (1 + mu**2) * abs(z)
        _one_tail = have("", within(z * _missing, -_bound, _bound), _short)
    with given(equal(x, _cut_short(_weights)), equal(y, reduce(add, _weights)), equal(h, _spread.at())):
        _five_tails = have(
            "",
            within(K * (reduce(add, _weights) - _cut_short(_weights)), -h, h),
            [_spread, *(_one_tail(z=each, n=order) for order, each in enumerate(_weights))],
        )
        _near = have("", within(x, y - h / K, y + h / K), _five_tails)
    _sums = [sum_over(k, 0, K, Pois[k] * _falling(k, order)) for order in range(5)]
    _replaced = [times(c=each, x=_sums[r], y=_mu_to(r) * up_to(mu, K - r)) for r, each in enumerate(_SQUARED)]
    _expanded = (
        chain(_partial)
        .equals(reduce(add, map(mul, _SQUARED, _sums)), by=termwise())
        .equals(_cut_short(_WEIGHED), by=[*_FACTORIAL_MOMENTS, *_replaced])
    )
    _named = {f"z{order}": each for order, each in enumerate(_WEIGHED)}
    _close = have(
        "",
        within(_partial, mean_square - _rate / K, mean_square + _rate / K),
        [_expanded, tail_rate, _near(x=_partial, y=mean_square, h=_rate, **_named)],
    )
    with given(n >= K):
        _grows = (
            chain(_partial)
            .at_most(sum_over(k, 0, n, Pois[k] * quadratic**2), by=termwise(_weighed(x=quadratic)))
            .at_most(mean_square + _rate / n, by=_close(K=n))
        )
    _far = maximum(limit_cut(_partial, mean_square, _rate), K)
    second_moment = have(
        "The mean square of a quadratic in a Poisson count",
        within(_partial, mean_square - _rate / K, mean_square),
        [_close, _grows(n=_far), limit(a=_partial, b=mean_square, c=_rate, n=_far)],
    )
