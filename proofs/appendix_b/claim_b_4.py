"""Claim B.4. Each symbol has two draws of noise in -τ..τ, and that pair is one digit of the outcome ω."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    Chain,
    Operand,
    Sort,
    Step,
    Term,
    all_of,
    as_term,
    chain,
    equal,
    for_all,
    function,
    given,
    have,
    lemma,
    real,
    sequence,
    substitute,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import by_reciprocal, j, lam, quotient, remainder
from llrcheck.logic.probability.independent import Independent, same_square
from llrcheck.logic.probability.tuples import by_pairs, digits, integer_sequence, o, t, tuples, w
from llrcheck.logic.sequences import in_block
from llrcheck.logic.series import F, equal_factors, k, product_over, times, x, y

from .claim_b_1 import sharp_moments
from .definitions import NOISE, SIZES, DLap, N, cancelled, d, mu4, proved_by, sigma2, tau
from .instances import SIZED_NOISE
from .noise import ONE, l, one_draw, one_nonnegative

_values = 2 * tau + 1
_pairs = _values * _values
_first, _second = remainder(o, _values) - tau, quotient(o, _values) - tau
_digit = digits(w, _pairs)[j]

_draws = [
    integer_sequence(f"{name} draws", latex, [tau, w], j, substitute(draw, {o: _digit}))
    for name, latex, draw in (("first", r"\eta^{+}(#w)", _first), ("second", r"\eta^{-}(#w)", _second))
]
plus, minus = (each.at()[j] for each in _draws)
_joint = product_over(j, 0, d - 1, DLap[plus] * DLap[minus])
mass = function("chance of all the draws", r"\Pr[#w]", [d, lam, tau, w], _joint)


def _expectation(value: Operand) -> Term:
    return sum_over(w, 0, tuples(_pairs, d) - 1, mass.at() * value)


X = variable("X", Sort.REALS, samples=((0,),))
mean = function("mean", r"\mathbb{E}[#X]", [X, d, lam, tau], _expectation(X[w]))
variance = function("variance", r"\mathrm{Var}[#X]", [X, d, lam, tau], _expectation((X[w] - mean.at()) ** 2))

# Each of the three sums adds one quadratic in the two draws, for some u, v and s.
u, v, s = map(real, "uvs")


def _quadratic(one: Term, other: Term) -> Term:
    return u * (one**2 + other**2 - 2 * sigma2) + v * one * other + s * (one + other)


_share = function("share of two draws", r"Y(#k, #l)", [u, v, s, lam, tau, k, l], _quadratic(k, l))
_spread = function(
    "variance of the share of two draws",
    r"V(#u, #v, #s)",
    [u, v, s, lam, tau],
    2 * u**2 * (mu4 - sigma2**2) + v**2 * sigma2**2 + 2 * s**2 * sigma2,
)
_masses = sequence("masses of two draws", "Q", [lam, tau], o, DLap[_first] * DLap[_second])
_shares = sequence("shares of two draws", "Y", [u, v, s, lam, tau], o, _share.at(k=_first, l=_second))
_Q, _Y, _pair = _masses.at(), _shares.at(), k + tau + (l + tau) * _values


def _each_pair(value: Term) -> Term:
    return sum_over(k, -tau, tau, sum_over(l, -tau, tau, value))


def _averaged(polynomial: Term) -> Chain:
    """Over the second draw, and then the first."""
    inner = ONE.averaged(l, polynomial, one_draw)
    outer = ONE.averaged(k, inner.links[-1].term, one_draw)
    return (
        chain(ONE.mean(k, inner.start))
        .equals(outer.start, by=termwise(inner, times(c=DLap[k], x=inner.start, y=inner.links[-1].term)))
        .equals(outer.links[-1].term, by=outer)
    )


with given(*NOISE):
    _columns = sum_over(w, 0, _values - 1, sum_over(o, 0, _values - 1, F[w + o * _values]))
    _column = have(
        "",
        equal(
            sum_over(o, 0, _values - 1, F[w + o * _values]),
            sum_over(l, -tau, tau, F[w + (l + tau) * _values]),
        ),
        termwise(at=o - tau),
    )
    _by_draws = (
        chain(sum_over(o, 0, _pairs - 1, F[o]))
        .equals(_columns, by=by_pairs(F=F, n=_values, m=_values))
        .equals(_each_pair(F[_pair]), by=termwise(_column, at=w - tau))
    )
    with given(within(k, -tau, tau)):
        _decoded = have(
            "",
            equal(_Q[_pair], DLap[k] * DLap[l]) & equal(_Y[_pair], _share.at()),
            [_masses, _shares, in_block(j=k + tau, i=l + tau, m=_values)],
        )
    _one = _averaged(as_term(1))
    _total = (
        chain(sum_over(o, 0, _pairs - 1, _Q[o]))
        .equals(_each_pair(_Q[_pair]), by=_by_draws(F=_Q))
        .equals(_one.start, by=termwise(termwise(_decoded(u=0, v=0, s=0))))
        .equals(1, by=_one)
    )
    _square = sum_over(o, 0, _pairs - 1, _Q[o] * (_Y[o] + t) ** 2)
    _alike = same_square(a=_Q[_pair], b=DLap[k] * DLap[l], x=_Y[_pair] + t, y=_share.at() + t)
    _named = ONE.mean(l, (_share.at() + t) ** 2)
    _written = have(
        "",
        equal(_named, ONE.mean(l, (_quadratic(k, l) + t) ** 2)),
        termwise(_share, same_square(a=DLap[l], b=DLap[l], x=_share.at() + t, y=_quadratic(k, l) + t)),
    )
    _polynomial = _averaged((_quadratic(k, l) + t) ** 2)
    _one_symbol = (
        chain(_square, "The variance of a quadratic in two draws")
        .equals(_each_pair(_square.args[0][_pair]), by=_by_draws(F=_square.args[0]))
        .equals(ONE.mean(k, _named), "the draws are independent", termwise(termwise(_decoded, _alike)))
        .equals(_polynomial.start, by=termwise(_written))
        .equals(_spread.at() + t**2, "average over each in turn", [_polynomial, _spread])
    )

with given(*SIZES, *NOISE):
    _signs = [have("", _pairs >= 1), have("", _Q[o] >= 0, [_masses, one_nonnegative])]
    _space = Independent(d, _pairs, _Q, 0, [*_signs, _total])
    _same_mass = have(
        "",
        equal(mass.at(), _space.mass()),
        [mass, equal_factors(F=_joint.args[0], G=_space.mass().args[0], a=0, b=d - 1), _masses, *_draws],
    )
    _sum = _space.total(_Y)
    _added = have(
        "",
        all_of(
            equal(_space.expectation(1), 1),
            equal(_space.expectation(_sum), 0),
            equal(_space.expectation(_sum**2), d * _spread.at()),
        ),
        [_space.total_mass, _space.moments(_Y, _spread.at(), 0, _one_symbol, _one_symbol(t=0))],
    )
    with given(for_all(w, 0, tuples(_pairs, d) - 1, equal(X[w], _sum + x))):
        with given(within(w, 0, tuples(_pairs, d) - 1)):
            _value = have("", equal(X[w], _sum + x))
            _shifted = have("", equal(mass.at() * X[w], _space.mass() * (_sum + x)), [_same_mass, _value])
        _mean = (
            chain(mean.at())
            .equals(_expectation(X[w]), by=mean)
            .equals(_space.expectation(_sum) + x * _space.expectation(1), by=termwise(_shifted))
            .equals(x, by=_added)
        )
        _centred = same_square(a=mass.at(), b=_space.mass(), x=X[w] - mean.at(), y=_sum)
        _variance = (
            chain(variance.at())
            .equals(_expectation((X[w] - mean.at()) ** 2), by=variance)
            .equals(_space.expectation(_sum**2), by=termwise(_same_mass, _value, _mean, _centred))
            .equals(d * _spread.at(), by=_added)
        )
    _entry = have("", equal(_Y[_digit], _share.at(k=plus, l=minus)), [_shares, *_draws])

_r, _scale = d / N, d**3 / N**2
with given(*SIZES):
    _cleared = chain(N**2 * (d * _r**2)).equals(d * (N * _r) ** 2).equals(d**3).equals(N**2 * _scale)
    _rescaled = have("", equal(d * _r**2 * x, _scale * x), have("", equal(d * _r**2, _scale), _cleared))


def _in_closed_form(name: str, summand: Term, parts: tuple[int, int, int], closed: Term) -> Step:
    total = sum_over(j, 0, d - 1, summand)
    statistic = sequence(f"sum of the {name}", rf"S_{{\mathrm{{{name}}}}}", [d, N, tau], w, _r * total)
    chosen = {letter: part * _r for letter, part in zip("uvs", parts, strict=True)}
    centred, shift = _space.total(_shares.at(**chosen)), sum_over(j, 0, d - 1, 2 * chosen["u"] * sigma2)
    with given(*SIZES, *NOISE):
        split = have("", equal(_r * total, centred + shift), termwise(_entry(**chosen), _share))
        return (
            chain(variance.at(X=statistic.at()), f"The variance of the sum of the {name}")
            .equals(
                d * _spread.at(**chosen),
                "the symbols are independent",
                [_variance(X=statistic.at(), x=shift, **chosen), statistic, split],
            )
            .equals(_scale * closed, by=[_spread, _rescaled(x=closed)])
        )


def _forms(second: Term, fourth: Term) -> list[Term]:
    return [2 * (fourth - second**2), 4 * second**2, 2 * second]


_FORMS, _u = _forms(sigma2, mu4), 1 - lam
_LIMITS = [120 / _u**4, 100 / _u**4, 10 / _u**2]
_CLOSED = [
    _in_closed_form("squares", plus**2 + minus**2, (1, 0, 0), _FORMS[0]),
    _in_closed_form("products", 2 * plus * minus, (0, 2, 0), _FORMS[1]),
    _in_closed_form("draws", plus + minus, (0, 0, 1), _FORMS[2]),
]
_gap = real("u")
with given(_gap > 0, x >= 0, x < 2 / _gap**2, y < 24 / _gap**4):
    _squared = chain(_gap**4 * x**2).equals((_gap**2 * x) ** 2).less_than(4, by=have("", _gap**2 * x < 2))
    _limits = [substitute(limit, {_u: _gap}) for limit in _LIMITS]
    _unscaled = have(
        "",
        all_of(*(form < limit for form, limit in zip(_forms(x, y), _limits, strict=True))),
        [
            have("", x**2 < 4 / _gap**4, _squared),
            *(by_reciprocal(a=top, b=_gap**4) for top in (4, 24, 100, 120)),
            *(by_reciprocal(a=top, b=_gap**2) for top in (2, 10)),
        ],
    )
with given(*SIZES, *NOISE):
    _closed = have("The three variances", all_of(*(each.claim for each in _CLOSED)), _CLOSED)
    _below = have(
        "Bound each moment of the noise",
        all_of(*(_scale * form < _scale * limit for form, limit in zip(_FORMS, _LIMITS, strict=True))),
        [
            sharp_moments,
            _unscaled(x=sigma2, y=mu4, u=_u),
            lemma("", SIZES, _scale > 0),
            *(cancelled(_scale, form, limit) for form, limit in zip(_FORMS, _LIMITS, strict=True)),
        ],
    )
    _bounded = have(
        "The variances are below the paper's bounds",
        all_of(*(each.claim.args[0] < _scale * limit for each, limit in zip(_CLOSED, _LIMITS, strict=True))),
        [_closed, _below],
    )

_WORDS = (
    "An outcome ω gives each of d symbols two independent draws, η⁺[j] and η⁻[j], from the truncated "
    "discrete Laplace distribution. The three statistics S are d/N times a sum over the symbols: of the two "
    "squares, of twice the product, and of the two draws."
)
_SMALL = [
    {d: 1, N: 1, lam: Fraction(1, 2), tau: 4},
    {d: 2, N: 3, lam: Fraction(1, 10), tau: 1},
]

claim = Statement(
    id="clm:ut-DLap",
    number="Claim B.4",
    title="The variances of the three sums of noise",
    expected="proved",
    words=_WORDS,
    **proved_by(_bounded),
    instances=_SMALL,
    false_variant={as_term(120): 1},
    idea=(
        "The symbols are independent, so each variance is d times that of one symbol's share. That is a "
        "polynomial in the second and fourth moments of one draw, which Claim B.1 bounds."
    ),
    note="The paper's lower bound on τ is not needed.",
)

variances = Statement(
    id="clm:ut-DLap/variances",
    title="The three variances in closed form",
    expected="proved",
    words=f"{_WORDS} The second and fourth moments of a draw are σ² and μ₄.",
    **proved_by(_closed),
    instances=_SMALL,
    false_variant={_FORMS[1]: 2 * sigma2**2},
    idea="Square one symbol's share, and average over each draw in turn. The odd moments vanish.",
)

bounds = Statement(
    id="clm:ut-DLap/bounds",
    title="The closed forms lie below the bounds",
    expected="proved",
    **proved_by(_below),
    instances=[*SIZED_NOISE, {d: 2, N: 3, lam: Fraction(9, 10), tau: 200}],
    false_variant={as_term(120): 30},
    idea="σ² is below 2/(1-λ)² and μ₄ below 24/(1-λ)⁴, so 48, 16 and 4 would do.",
)
