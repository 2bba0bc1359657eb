"""The means and variances of the tester's statistics, for every distribution of the data."""

from llrcheck.logic import (
    Function,
    Operand,
    Step,
    Term,
    all_of,
    as_term,
    chain,
    equal,
    function,
    given,
    have,
    real,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import lam
from llrcheck.logic.calculation import Facts, listed
from llrcheck.logic.probability.independent import Independent, same_square
from llrcheck.logic.probability.poisson import mu
from llrcheck.logic.probability.tuples import beyond, digits, j, o, t, w
from llrcheck.logic.series import equal_factors, one_term

from . import symbol
from .definitions import SIZES, N, d, mu4, sigma2, tau, x
from .executions import (
    EXECUTION,
    SUMMANDS,
    UNIFORM,
    K,
    chance,
    chi,
    count,
    counts,
    cross,
    divergence,
    error,
    errors,
    excess,
    expectation,
    joint,
    mass,
    noisy,
    noisy_mean,
    noisy_variance,
    p,
    pairs,
    plain,
    plain_variance,
)
from .symbol import s, u, v

_rate, _gap = N * p[j], N * p[j] - N / d  # the mean of count j, and its excess
_own = {"mu": _rate, "g": _gap}


def _of_symbol(term: Term) -> Term:
    return substitute(term, {mu: _rate, symbol.g: _gap})


_shares, _variance, _tail = map(_of_symbol, (symbol.X, symbol.share_variance, symbol.share_tail.at()))
_variances = sum_over(j, 0, d - 1, _variance)
rate = function(
    "bound on what the cut takes from a variance, times the cut",
    r"R(#u, #v, #s)",
    [p, d, N, lam, tau, u, v, s],
    2 * sum_over(j, 0, d - 1, _tail) + 2 * N**2 * _variances,
)


def has_moments(statistic: Term, mean: Operand, variance: Operand) -> Term:
    """If this holds at every cut, the statistic has this mean, and at most this variance."""
    centred = statistic - mean
    return (expectation(centred) ** 2 <= variance * N**2 / K) & (expectation(centred**2) <= variance)


with given(*EXECUTION):
    with given(within(j, 0, d - 1)):
        _one_mass = have("", within(p[j], 0, 1), one_term(F=p, k=j, a=0, b=d - 1))
        _positive = have("", (_rate >= 0) & (_rate**2 / K <= N**2 / K * p[j]), _one_mass)
    _space = Independent(
        d,
        pairs,
        _of_symbol(symbol.P),
        N**2 / K * p[j],
        [_positive, symbol.nonnegative(mu=_rate, o=o), symbol.total(mu=_rate)],
    )
    _factors = mass.at(), _space.mass()
    _same_mass = have(
        "",
        equal(*_factors),
        [
            mass,
            equal_factors(F=joint.args[0], G=_space.mass().args[0], a=0, b=d - 1),
            symbol.masses,
            counts,
            errors,
        ],
    )
    mass_nonnegative = have("", mass.at() >= 0, [_same_mass, _space.nonnegative])
    _lost = (
        chain(_space.lost()).equals(N**2 / K * sum_over(j, 0, d - 1, p[j]), by=termwise()).equals(N**2 / K)
    )
    total_mass = have(
        "The cut loses a mass of at most N²/K",
        within(expectation(1), 1 - N**2 / K, 1),
        [
            have("", equal(expectation(1), _space.expectation(1)), termwise(_same_mass)),
            _space.total_mass,
            _lost,
        ],
    )

    _sum = _space.total(_shares)
    _added = _space.moments(
        _shares, _variance, _tail / K, [_positive, symbol.upper(**_own)], [_positive, symbol.lower(**_own)]
    )
    _slack = have("", equal(sum_over(j, 0, d - 1, _tail / K), sum_over(j, 0, d - 1, _tail) / K), termwise())
    _general = have(
        "",
        (_space.expectation(_sum) ** 2 <= _variances * N**2 / K)
        & within(_space.expectation(_sum**2), _variances - rate.at() / K, _variances),
        [_added, _lost, _slack, rate],
    )
    _written = have(
        "",
        equal(_shares[digits(w, pairs)[j]], _of_symbol(symbol.share.at(k=count, e=error))),
        [symbol.shares, counts, errors],
    )

_r = d / N
_plain = 2 * (d * p[j]) ** 2 + 4 * N * p[j] * excess**2
_a, _b, _c, _h = map(real, "abch")


def _combination(constant: Operand, masses: Operand, excesses: Operand, plains: Operand) -> Term:
    return constant + masses * p[j] + excesses * excess**2 + plains * _plain


with given(*EXECUTION):
    _scaled = have(
        "",
        all_of(
            equal(_r * _rate, d * p[j]),
            equal(_r * _gap, excess),
            equal(_gap, N / d * excess),
            equal(_r**2 * _rate, _r * d * p[j]),
        ),
    )
    _parts = [sum_over(j, 0, d - 1, each) for each in (1, p[j], excess**2, _plain)]
    _combined = (
        chain(sum_over(j, 0, d - 1, _combination(_a, _b, _c, _h)))
        .equals(_a * _parts[0] + _b * _parts[1] + _c * _parts[2] + _h * _parts[3], by=termwise())
        .equals(_a * d + _b + _c * d * chi + _h * plain_variance.at(), by=[divergence, plain_variance])
    )
    _ratios = [
        have(
            "",
            equal(2 * d**2 * sigma2 / N, 2 * _r * d * sigma2)
            & equal(8 * d**2 * sigma2 / N, 8 * _r * d * sigma2),
        ),
        have("", equal(2 * d**3 / N**2 * x, 2 * d * _r**2 * x))(x=mu4 + sigma2**2 + sigma2),
        have("", equal(N / d * d * chi, N * chi)),
    ]


def _summed(
    term: Term, factors: tuple[Operand, ...], own: Step, closed: Term, by: Facts, title: str = ""
) -> Step:
    """The sum over the symbols of a term that is a `_combination` with these factors."""
    combination = _combination(*factors)
    named = dict(zip("abch", factors, strict=True))
    return (
        chain(sum_over(j, 0, d - 1, term), title)
        .equals(sum_over(j, 0, d - 1, combination), by=termwise(own))
        .equals(closed, "the masses sum to 1" if title else "", [_combined(**named), *_ratios, *listed(by)])
    )


class Statistic:
    """A sum of the shares, with u, v and s at d/N times `parts`. Each part is 0 or 1."""

    def __init__(
        self,
        name: str,
        value: Function,
        parts: tuple[int, int, int],
        mean: Term,
        variance: Term,
        by: Facts = (),
    ) -> None:
        self.value, self.mean, self.variance = value.at(), mean, variance
        chosen = {letter: _r if part else as_term(0) for letter, part in zip((u, v, s), parts, strict=True)}
        named = {letter.data.name: each for letter, each in chosen.items()}
        centred, total = self.value - mean, substitute(_sum, chosen)
        own_mean, own_variance = (
            substitute(each, chosen) for each in (_of_symbol(symbol.share_mean), _variance)
        )
        a, b, c = parts
        noise = c * (8 * sigma2 * _r + 2 * _r**2 * (mu4 + sigma2**2 + sigma2))
        factors = noise, 8 * (b - c) * sigma2 * _r * d, 8 * b * sigma2, a
        with given(*EXECUTION):
            shift = 2 * c * _r * sigma2, 0, a * (N / d), 0
            means = _summed(
                own_mean, shift, have("", equal(own_mean, _combination(*shift)), _scaled), mean, by
            )
            simple = symbol.variance_from(
                _rate, a * d * p[j], a * excess, b * excess, b * _r * d * p[j], chosen[s], lam, tau
            )
            products = (
                chain(own_variance)
                .equals(simple, by=_scaled)
                .equals(_combination(*factors), by=[symbol.variance_from])
            )
            variances = _summed(
                own_variance, factors, products, variance, by, f"Add the variances of the shares of {name}"
            )
            summands = sum_over(j, 0, d - 1, SUMMANDS[value])
            pointwise = have(
                "",
                equal(_r * summands, total + sum_over(j, 0, d - 1, own_mean)),
                termwise(_written(**named), symbol.share),
            )
            same = have("", equal(centred, total), [value, pointwise, means])
            alike = same_square(a=mass.at(), b=_space.mass(), x=centred, y=total)
            first = have(
                "", equal(expectation(centred), _space.expectation(total)), termwise(_same_mass, same)
            )
            second = have(
                "",
                equal(expectation(centred**2), _space.expectation(total**2)),
                termwise(_same_mass, same, alike),
            )
            known = [first, second, variances, _general(**named)]
            self.bounded = have(
                f"The mean and the variance of {name}", has_moments(self.value, mean, variance), known
            )
            self.reached = expectation(centred**2) >= variance - rate.at(**named) / K
            self.exact = have(
                f"The variance of {name} is no less",
                self.bounded.claim & self.reached,
                [self.bounded, *known],
            )


NOISY = Statistic("Z'", noisy, (1, 1, 1), noisy_mean.at(), noisy_variance.at(), [noisy_mean, noisy_variance])
PLAIN = Statistic("Z", plain, (1, 0, 0), N * chi, plain_variance.at())
CROSS = Statistic("T", cross, (0, 1, 0), as_term(0), 8 * d**2 * sigma2 / N + 8 * d * sigma2 * chi)
noisy_moments = NOISY.bounded

_deviation = noisy.at() - noisy_mean.at()
with given(*EXECUTION, t > 0):
    chebyshev = (
        chain(chance(abs(_deviation) >= t), "Chebyshev's inequality for Z'")
        .at_most(
            expectation(_deviation**2) / t**2,
            "an execution that far out has a square of at least t²",
            termwise(mass_nonnegative, beyond(x=mass.at(), y=_deviation)),
        )
        .at_most(noisy_variance.at() / t**2, by=noisy_moments)
    )
    _complement = have("", equal(chance(abs(_deviation) < t) + chebyshev.start, expectation(1)), termwise())
    concentrated = have(
        "Z' is near its mean",
        chance(abs(_deviation) < t) >= 1 - N**2 / K - noisy_variance.at() / t**2,
        [_complement, chebyshev, total_mass],
    )

with given(*SIZES, UNIFORM):
    with given(within(j, 0, d - 1)):
        _even = have("", equal(d * p[j], 1))
    uniform_moments = have(
        "For uniform data, χ is 0 and the variance of Z is 2d",
        equal(chi, 0) & equal(plain_variance.at(), 2 * d),
        [
            divergence,
            plain_variance,
            have("", equal(sum_over(j, 0, d - 1, excess**2), 0), termwise(_even)),
            have("", equal(sum_over(j, 0, d - 1, _plain), sum_over(j, 0, d - 1, 2)), termwise(_even)),
        ],
    )
