"""Fact B.7: a Poisson number of users gives independent Poisson counts."""

from fractions import Fraction

from llrcheck.claims import Statement, grid
from llrcheck.logic import (
    Sort,
    Term,
    by_induction,
    chain,
    equal,
    exp,
    for_all,
    function,
    given,
    have,
    if_else,
    implies,
    real,
    recursive,
    substitute,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import exp_product, j
from llrcheck.logic.probability.poisson import cleared, poisson
from llrcheck.logic.probability.tuples import integer_sequence
from llrcheck.logic.series import (
    bases_multiply,
    equal_factors,
    exponents_add,
    factorial,
    factorial_positive,
    i,
    k,
    n,
    product_empty,
    product_last,
    product_over,
    raised,
    x,
    y,
)

from .definitions import N, d, proved_by
from .executions import UNIFORM, p
from .instances import fractions

c = variable("c", Sort.INTS, samples=((1, 0),))
q = real("q")

_weight = function("weight of a count", r"\frac{{#x}^{#k}}{(#k)!}", [x, k], raised(x, k) / factorial(k))
_weights = product_over(j, 0, d - 1, _weight(p[j], c[j]))
multinomial = function(
    "multinomial mass", r"\mathrm{Mult}_{#n}(#p)[#c]", [p, d, n, c], factorial(n) * _weights
)
_users = recursive("number of users", r"n_{#d}(#c)", [c, d], Sort.INT, 0, lambda before: before + c[d - 1])

_COUNTS = for_all(j, 0, d - 1, c[j] >= 0)
_apart = product_over(j, 0, d - 1, poisson(N * p[j])[c[j]])
_all_users, _all_mass = sum_over(j, 0, d - 1, c[j]), sum_over(j, 0, d - 1, p[j])

_times_factorial = have("", equal(factorial(k) * _weight(x, k), raised(x, k)), [_weight, factorial_positive])
with given(k >= 0):
    _both_cleared = (
        chain(factorial(k) * poisson(N * x)[k])
        .equals(exp(-(N * x)) * raised(N * x, k), by=cleared)
        .equals(exp(-(N * x)) * raised(N, k) * raised(x, k), by=bases_multiply(x=N, y=x, n=k))
        .equals(factorial(k) * (exp(-(N * x)) * raised(N, k) * _weight(x, k)), by=_times_factorial)
    )
    _one_symbol = have(
        "",
        equal(poisson(N * x)[k], exp(-(N * x)) * raised(N, k) * _weight(x, k)),
        [_both_cleared, factorial_positive],
    )


def _gathered(mass: Term, users: Term, weights: Term) -> Term:
    return exp(-(N * mass)) * raised(N, users) * weights


_z = real("z")
with given(n >= 0, k >= 0):
    _joined = (
        chain(_gathered(y, n, _z) * poisson(N * x)[k])
        .equals(_gathered(y, n, _z) * _gathered(x, k, _weight(x, k)), by=_one_symbol)
        .equals(
            exp(-(N * (y + x))) * raised(N, n) * raised(N, k) * (_z * _weight(x, k)),
            by=exp_product(a=-(N * y), b=-(N * x), c=-(N * (y + x))),
        )
        .equals(_gathered(y + x, n + k, _z * _weight(x, k)), by=exponents_add(x=N, n=n, k=k))
    )


def _next(term: Term) -> Term:
    return substitute(term, {d: d + 1})


with given(d >= 0, _COUNTS):
    _shorter = have("", for_all(j, 0, d - 2, c[j] >= 0))
    _counted = by_induction(
        "",
        d,
        equal(_users(c, d), _all_users) & (_users(c, d) >= 0),
        base=_users,
        step=[_users, _shorter(d=d + 1)],
    )
    _so_far = _gathered(_all_mass, _users(c, d), _weights)
    with given(c[d] >= 0, equal(_apart, _so_far)):
        _one_more = (
            chain(_next(_apart))
            .equals(_so_far * poisson(N * p[d])[c[d]], by=product_last(F=_apart.args[0], a=0, b=d))
            .equals(
                _gathered(_all_mass + p[d], _users(c, d) + c[d], _weights * _weight(p[d], c[d])),
                by=[_counted, _joined(y=_all_mass, n=_users(c, d), z=_weights, x=p[d], k=c[d])],
            )
            .equals(
                _gathered(_next(_all_mass), _users(c, d + 1), _weights * _weight(p[d], c[d])),
                by=[
                    _users.definition(d=d + 1),
                    have("", equal(N * _next(_all_mass), N * (_all_mass + p[d]))),
                ],
            )
            .equals(_next(_so_far), by=product_last(F=_weights.args[0], a=0, b=d))
        )
    _multiplied = by_induction(
        "A product of Poisson masses has one power of e and one of N",
        d,
        equal(_apart, _so_far),
        base=[product_empty, _users, raised],
        step=[_one_more, _shorter(d=d + 1)],
        why="each symbol adds its mass to one exponent, and its count to the other",
    )

_joint = poisson(N)[n] * multinomial.at()
with given(d >= 1, _COUNTS, equal(n, _all_users)):
    with given(equal(_all_mass, 1)):
        factorises = (
            chain(_joint, "The counts of a Poisson number of users are independent Poisson variables")
            .equals(exp(-N) * raised(N, n) * _weights, "cancel n!", [_counted, multinomial, cleared])
            .equals(
                _so_far,
                "the masses sum to 1, and the counts to n",
                [_counted, have("", equal(N * _all_mass, N))],
            )
            .equals(_apart, by=_multiplied)
        )
    with given(UNIFORM):
        _even = product_over(j, 0, d - 1, poisson(N / d)[c[j]])
        _whole = chain(_all_mass).equals(sum_over(j, 0, d - 1, 1 / d), by=termwise()).equals(1)
        with given(within(j, 0, d - 1)):
            _rate = have("", equal(N * p[j], N / d))
        _uniform = (
            chain(_joint, "For uniform data each count is Poisson(N/d)")
            .equals(_apart, by=[_whole, factorises])
            .equals(
                _even,
                "each mass is 1/d",
                [equal_factors(F=_apart.args[0], G=_even.args[0], a=0, b=d - 1), _rate],
            )
        )

# The multinomial masses are the law of the counts: they follow the rule by which one more user changes it.
fewer = integer_sequence(
    "counts less one user", r"(#c - \mathbf{1}_{#i})", [c, i], j, if_else(equal(j, i), c[j] - 1, c[j])
)
_before = substitute(_weights, {c: fewer(c, i)})
with given(k >= 1):
    _lowered = (
        chain(factorial(k - 1) * (x * _weight(x, k - 1)))
        .equals(raised(x, k), by=[_times_factorial, raised.definition(x=x, n=k)])
        .equals(factorial(k) * _weight(x, k), by=_times_factorial)
        .equals(factorial(k - 1) * (k * _weight(x, k)), by=factorial.definition(n=k))
    )
    _one_less = have("", equal(x * _weight(x, k - 1), k * _weight(x, k)), [_lowered, factorial_positive])
_A, _B, _v, _w, _q, _r = map(real, "ABvwqr")
_one_factor = have(
    "",
    implies(
        (equal(_A, _B) & equal(_q * _v, _r * _w)) | (equal(_v, _w) & equal(_q * _A, _r * _B)),
        equal(_q * (_A * _v), _r * (_B * _w)),
    )
    & implies(equal(_A, _B) & equal(_v, _w), equal(_A * _v, _B * _w)),
)
with given(d >= 0, i >= 0, c[i] >= 1):
    _removed = by_induction(
        "",
        d,
        if_else(d <= i, equal(_before, _weights), equal(p[i] * _before, c[i] * _weights)),
        base=product_empty,
        step=[
            *(product_last(F=each.args[0], a=0, b=d) for each in (_before, _weights)),
            fewer,
            _one_less(x=p[i], k=c[i]),
            _one_factor(A=_before, B=_weights, v=_before.args[0][d], w=_weights.args[0][d], q=p[i], r=c[i]),
        ],
    )
_last_user = if_else(c[i] >= 1, p[i] * multinomial.at(c=fewer(c, i)), 0)
with given(d >= 1, _COUNTS, n >= 0, equal(n + 1, _all_users)):
    with given(within(i, 0, d - 1)):
        _drew = have(
            "", equal(_last_user, factorial(n) * _weights * c[i]), [multinomial, _removed(i=i, d=d, c=c, p=p)]
        )
    _by_last_user = (
        chain(sum_over(i, 0, d - 1, _last_user), "One more user turns one multinomial into the next")
        .equals(
            factorial(n) * _weights * sum_over(i, 0, d - 1, c[i]),
            "taking a user from symbol i takes a factor c[i]/p[i]",
            termwise(_drew),
        )
        .equals(
            multinomial.at(n=n + 1), "the counts sum to n + 1", [multinomial, factorial.definition(n=n + 1)]
        )
    )

_binomial = factorial(n + k) * (_weight(q, n) * _weight(1 - q, k))
_second = poisson(N * (1 - q))[k]
with given(n >= 0, k >= 0):
    _split = (
        chain(poisson(N)[n + k] * _binomial, "Split the powers of e and of N")
        .equals(_gathered(q + (1 - q), n + k, _weight(q, n) * _weight(1 - q, k)), "cancel (n + k)!", cleared)
        .equals(_gathered(q, n, _weight(q, n)) * _second, by=_joined(y=q, x=1 - q, z=_weight(q, n)))
        .equals(poisson(N * q)[n] * _second, by=_one_symbol(x=q, k=n))
    )

_WORDS = (
    "Poisson(N) users each draw one of d symbols, with the masses p. The left side is the chance that there "
    "are n users, times the chance that c[j] of them draw symbol j, for each j. The right side is a product "
    "of Poisson masses, which says that the counts are independent."
)
_IDEA = (
    "The n! of the multinomial cancels that of the Poisson mass. Since the masses sum to 1 and the counts to "
    "n, the powers of e and of N split into one factor for each symbol."
)
_VECTORS = [(0,), (3,), (2, 0), (1, 4), (2, 1, 3)]


def _uneven(size: int) -> tuple[Fraction, ...]:
    return tuple(Fraction(2 * rank, size * (size + 1)) for rank in range(1, size + 1))


fact = Statement(
    id="fact:poissonization",
    number="Fact B.7",
    title="A Poisson number of uniform samples has independent Poisson counts",
    expected="proved",
    words=_WORDS,
    **proved_by(_uniform),
    instances=[
        {p: (Fraction(1, len(each)),), d: len(each), c: each, n: sum(each), N: 5} for each in _VECTORS
    ],
    false_variant={N / d: N},
    idea=_IDEA,
)

general = Statement(
    id="fact:poissonization/any-distribution",
    title="The same holds for every distribution",
    expected="proved",
    words=_WORDS,
    **proved_by(factorises),
    instances=[
        {p: _uneven(len(each)), d: len(each), c: each, n: sum(each), N: Fraction(1, 3)} for each in _VECTORS
    ],
    false_variant={poisson(N): poisson(2 * N)},
    idea=_IDEA,
    note="The moments of the statistic for data far from uniform use this form.",
)

one_more_user = Statement(
    id="fact:poissonization/multinomial",
    title="The multinomial masses are those of the counts of independent users",
    expected="proved",
    words=(
        "The left side finds the chance of the counts c among n + 1 users by the symbol i that the last one "
        "draws. With no user the counts are 0, with mass 1. So this rule fixes the law of the counts."
    ),
    **proved_by(_by_last_user),
    instances=[{p: _uneven(len(each)), d: len(each), c: each, n: sum(each) - 1} for each in _VECTORS[1:]],
    false_variant={multinomial.at(n=n + 1): multinomial.at()},
    idea="Each term is c[i]/(n + 1) times the right side, and the counts sum to n + 1.",
)

splitting = Statement(
    id="fact:poissonization/splitting",
    title="Splitting a Poisson number of users in two gives independent Poisson numbers",
    expected="proved",
    words="The left side is the chance of n + k users, of whom n draw a symbol of mass q.",
    **proved_by(_split),
    instances=grid({N: [5], q: fractions("1/10 1"), n: (0, 4), k: (0, 3)}),
    false_variant={_second: poisson(N * q)[k]},
    idea="This is the case of two symbols. Cancel (n + k)!, and split the powers of e and of N.",
)
