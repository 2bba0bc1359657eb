"""The sample sizes of Theorems 5.4 and 5.6 are enough for the steps of their proofs."""

from collections.abc import Iterable, Sequence

from llrcheck.logic import (
    Fact,
    Lemma,
    Term,
    all_of,
    ceiling,
    chain,
    equal,
    function,
    given,
    have,
    implies,
    lemma,
    maximum,
    minimum,
    real,
    substitute,
    within,
)
from llrcheck.logic.algebra import exp_product, exp_tangent, exp_zero, scaled

from ..appendix_b.definitions import (
    DISTANCE,
    alpha,
    cube_root,
    d,
    fourth_root,
    increasing,
    is_cube_root,
    is_fourth_root,
    is_sqrt,
    sqrt,
    x,
    y,
)
from .monomials import crossed
from .partitions import groups
from .tester import LEVEL, eps, ratio, sample_terms

_u, _z = real("u"), real("z")
_SIZED = [d >= 1, *DISTANCE, *LEVEL]


def under(title: str, hypotheses: Sequence[Term], claim: Term, by: Iterable[Fact]) -> Lemma:
    """One solver step from facts that need no matching. No example of its hypotheses is sought."""
    return lemma(title, [], implies(all_of(*hypotheses), claim), by)


_root_below = {
    degree: under(
        "", [x > 0, y >= 0, x <= y**degree], root(x) <= y, [is_root, increasing(degree)(x=root(x), y=y)]
    )
    for degree, root, is_root in [
        (2, sqrt, is_sqrt),
        (3, cube_root, is_cube_root),
        (4, fourth_root, is_fourth_root),
    ]
}
with given(y > 0, x <= y * _z):
    _divide = have("", x / y <= _z)
with given(x > 0, y > 0):
    _positive = have("", x / y > 0)

with given(*LEVEL):
    slack_is_large = have(
        "1 − exp(−ε) is at least ε/(1 + ε), and so at least ε/2",
        all_of(ratio > 0, ratio < 1, eps <= 2 * (1 - ratio)),
        [
            have("", ratio * (1 + eps) <= 1, [exp_tangent(a=eps), exp_product(a=eps, b=-eps, c=0), exp_zero]),
            have("", eps * (1 - eps) >= 0),
        ],
    )

with given(d >= 1, alpha > 0, _u > 0):
    _cubed = d**2 / (alpha**4 * _u**2)
    _signs = have("", all_of(alpha**2 > 0, alpha * _u > 0, alpha**4 * _u**2 > 0, d**2 > 0, d**3 > 0))
terms_positive = lemma(
    "",
    [d >= 1, alpha > 0, _u > 0],
    all_of(*(term > 0 for term in sample_terms(_u)), _cubed > 0, _signs.claim),
    [
        _signs,
        is_sqrt(x=d),
        is_fourth_root(x=d**3),
        is_cube_root(x=_cubed),
        *(_positive(x=term.args[0], y=term.args[1]) for term in (*sample_terms(_u)[:2], _cubed)),
    ],
)


# Theorem 5.4 has ε where its proof has 1 - λ.
_, _second, _third = sample_terms(eps)
with given(x > 0, alpha > 0, eps > 0, eps <= 2 * _u):
    _halved = have("", x / (alpha * _u) <= 2 * (x / (alpha * eps)), have("", alpha * eps <= 2 * (alpha * _u)))
    _quartered = have(
        "",
        x / (alpha**4 * _u**2) <= 4 * (x / (alpha**4 * eps**2)),
        [
            have("", (alpha**4 > 0) & (eps**2 <= 4 * _u**2)),
            have("", alpha**4 * eps**2 <= 4 * (alpha**4 * _u**2)),
        ],
    )
rescaled = lemma(
    "Write ε for 1 − λ, at the price of 2 and of the cube root of 4",
    [d >= 1, alpha > 0, eps > 0, eps <= 2 * _u],
    (sample_terms(_u)[1] <= 2 * _second) & (261 * sample_terms(_u)[2] <= 415 * _third),
    [
        terms_positive,
        terms_positive(u=eps),
        is_fourth_root(x=d**3),
        is_cube_root(x=_third.args[0]),
        _halved(x=fourth_root(d**3)),
        _quartered(x=d**2),
        _root_below[3](x=_cubed, y=415 * _third / 261),
    ],
)

# Theorem 5.6. The rule for d̂ is the paper's, rounded up.
rate = _third + sqrt(d) / (alpha * eps) + sqrt(d) / alpha**2
rule = function(
    "rule for the groups",
    r"\hat{d}(#d, #alpha, #eps)",
    [d, alpha, eps],
    minimum(d, maximum(2, ceiling(eps**2 * _third))),
)
SHRINK = 4267  # at least 477·√10 from Lemma 5.5, times 2·√2 for the padding
shrunk = alpha * sqrt(groups) / (SHRINK * sqrt(d))

# T is the first term of the rate, and M is at least each term. The rule gives about ε²·T groups.
_d, _g, _T, _M, _a = real("d"), real("g", r"\hat{d}"), real("T"), real("M"), real("a", r"\hat{\alpha}")
with given(_d > 0, _g > 0, alpha > 0, eps > 0, _T > 0, _M >= _T, equal(alpha**4 * eps**2 * _T**3, _d**2)):
    _third_term = (
        chain(_d**2)
        .equals(alpha**4 * eps**2 * _T**3)
        .at_most(alpha**4 * eps**2 * _M**3, by=increasing(3)(x=_T, y=_M))
    )
    with given(_g >= eps**2 * _T):
        _many = (
            chain(_d**2)
            .equals(alpha**4 * _T**2 * (eps**2 * _T))
            .at_most(alpha**4 * _T**2 * _g)
            .at_most(alpha**4 * _g * _M**2, by=increasing(2)(x=_T, y=_M))
        )
    with given(_g <= 2 * eps**2 * _T):
        _at_most = have("", _g <= 2 * eps**2 * _M)
_few = under(
    "",
    [_d > 0, eps > 0, _M > 0, _g <= 2 * eps**2 * _M, _d**2 <= alpha**4 * eps**2 * _M**3],
    _d**2 * _g <= 2 * alpha**4 * eps**4 * _M**4,
    [scaled(_d**2, _g, 2 * eps**2 * _M), scaled(2 * eps**2 * _M, _d**2, alpha**4 * eps**2 * _M**3)],
)
with given(_d > 0, equal(_g, _d), _d <= (alpha**2 * _M) ** 2):
    _all = have("", _d**2 <= alpha**4 * _g * _M**2)
with given(_d > 0, _g <= 2, _d <= (alpha * eps * _M) ** 2):
    _two = (
        chain(_d**2 * _g)
        .at_most(2 * _d**2)
        .at_most(2 * alpha**4 * eps**4 * _M**4, by=increasing(2)(x=_d, y=(alpha * eps * _M) ** 2))
    )

with given(y > 0, x > 0, x / y <= _M):
    _squared = have("", x**2 <= (y * _M) ** 2, [have("", x <= y * _M), increasing(2)(x=x, y=y * _M)])
with given(y > 0, equal(_z, x / y)):
    _cleared = have("", equal(y * _z, x))

_powers = all_of(
    d**2 <= alpha**4 * groups * _M**2,
    d**2 * groups <= 2 * alpha**4 * eps**4 * _M**4,
    d**2 <= alpha**4 * eps**2 * _M**3,
)
_CHOSEN = [*_SIZED, d >= 2, equal(groups, rule.at())]
_at = {"d": d, "g": groups, "T": _third}
_rate_positive = lemma(
    "",
    _SIZED,
    (rate > 0) & (sqrt(d) / (alpha * eps) > 0),
    [terms_positive(u=eps), is_sqrt(x=d), _positive(x=sqrt(d), y=alpha * eps)],
)
_cases = under(
    "In each case of the rule for d̂, one term of the rate is large enough",
    [*_CHOSEN, _M >= rate],
    _powers,
    [
        rule,
        terms_positive(u=eps),
        _rate_positive,
        is_sqrt(x=d),
        is_cube_root(x=_third.args[0]),
        _cleared(x=d**2, y=alpha**4 * eps**2, z=_third**3),
        _squared(x=sqrt(d), y=alpha**2),
        _squared(x=sqrt(d), y=alpha * eps),
        *(case(**_at) for case in (_third_term, _many, _at_most)),
        _few(d=d, g=groups),
        _all(d=d, g=groups),
        _two(d=d, g=groups),
    ],
)

_scale = SHRINK**2 * _M
_related = equal(SHRINK**4 * _a**4 * _d**2, alpha**4 * _g**2)  # α̂, without its roots
with given(_d > 0, _g > 0, _related, _d**2 * x <= alpha**4 * y):
    _traded = have(
        "",
        _g**2 * x <= SHRINK**4 * _a**4 * y,
        chain(_d**2 * (_g**2 * x)).at_most(alpha**4 * _g**2 * y).equals(_d**2 * (SHRINK**4 * _a**4 * y)),
    )
with given(_g > 0, _g**2 <= SHRINK**4 * _a**4 * (_g * _M**2)):
    _cancelled = have("", _g <= (_a**2 * _scale) ** 2)
with given(x > 0, y > 0, equal(x**2, _d), equal(y**2, _g), alpha > 0):
    _quotient = alpha * y / (SHRINK * x)
    _shrunk = have(
        "",
        (_quotient > 0) & equal(SHRINK**4 * _quotient**4 * _d**2, alpha**4 * _g**2),
        crossed(SHRINK**4 * _quotient**4 * _d**2, alpha**4 * _g**2),
    )

_inner = [substitute(term, {d: groups, alpha: _a}) for term in sample_terms(eps)]
_TRADED = [
    d >= 1,
    groups >= 1,
    _a > 0,
    eps > 0,
    _M > 0,
    equal(SHRINK**4 * _a**4 * d**2, alpha**4 * groups**2),
]
with given(_a > 0, eps > 0, _M > 0):
    _products = have(
        "", all_of(_a**2 * _M > 0, _a * eps * _M > 0, _a**4 * eps**4 * _M**4 > 0, _a**4 * eps**2 * _M**3 > 0)
    )
_roots = under(
    "Put α̂ for α, and take roots",
    [*_TRADED, _powers],
    all_of(*(term <= _scale for term in _inner)),
    [
        terms_positive(d=groups, alpha=_a, u=eps),
        _products,
        _traded(d=d, g=groups, x=1, y=groups * _M**2),
        _traded(d=d, g=groups, x=groups, y=2 * eps**4 * _M**4),
        _traded(d=d, g=groups, x=1, y=eps**2 * _M**3),
        _cancelled(g=groups),
        _root_below[2](x=groups, y=_a**2 * _scale),
        _root_below[4](x=groups**3, y=_a * eps * _scale),
        _root_below[3](x=_inner[2].args[0], y=_scale),
        _divide(x=sqrt(groups), y=_a**2, z=_scale),
        _divide(x=fourth_root(groups**3), y=_a * eps, z=_scale),
        _divide(x=groups**2, y=_a**4 * eps**2, z=_scale**3),
    ],
)
with given(x > 0, y > 0, y <= x, *DISTANCE):
    _below_one = have("", alpha * y / (SHRINK * x) < 1, have("", alpha * y < SHRINK * x))

compressed = lemma(
    "At the distance α̂ on d̂ symbols, each term of Theorem 5.4 is at most 4267² times the rate",
    _CHOSEN,
    all_of(
        within(groups, 2, d),
        shrunk > 0,
        shrunk < 1,
        rate > 0,
        *(substitute(term, {_a: shrunk}) <= SHRINK**2 * rate for term in _inner),
    ),
    [
        rule,
        terms_positive(u=eps),
        _rate_positive,
        is_sqrt(x=d),
        is_sqrt(x=groups),
        increasing(2)(x=sqrt(groups), y=sqrt(d)),
        _below_one(x=sqrt(d), y=sqrt(groups)),
        _shrunk(x=sqrt(d), y=sqrt(groups), d=d, g=groups),
        terms_positive(d=groups, alpha=shrunk, u=eps),
        _cases(M=rate),
        _roots(M=rate, a=shrunk),
    ],
)
