"""A vote among independent runs, and Chebyshev's inequality for it."""

from llrcheck.logic import (
    Chain,
    Operand,
    Sort,
    Term,
    by_induction,
    chain,
    equal,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    maximum,
    minimum,
    real,
    recursive,
    sequence_of,
    sum_over,
    termwise,
    variable,
    within,
)

r, k = integer("r", samples=(3,)), integer("k")
P, share, gap = real("P"), real("share", "s"), real("gap", r"\Delta")
_F = variable("F", Sort.REALS)


def _one_more_run(before: Term) -> Term:
    return sequence_of(k, if_else(k <= r - 1, (1 - P) * before[k], 0) + if_else(k >= 1, P * before[k - 1], 0))


# The chance that k of r runs say "not uniform", if each does with chance P.
binomial = recursive(
    "binomial", r"\mathrm{Bin}(#r, #P)", [P, r], Sort.REALS, sequence_of(k, 1), _one_more_run
)
_B = binomial(P, r)
vote = function(
    "vote",
    r"\mathrm{vote}_{#r, #share}(#P)",
    [r, share, P],
    sum_over(k, 0, r, if_else(k > share * r, _B[k], 0)),
)
# It leaves any chance as it is. Using it spares a proof that a protocol's masses sum to at most 1.
as_chance = function("chance, kept in 0..1", r"\left[#P\right]_0^1", [P], maximum(0, minimum(1, P)))


def _mean(value: Operand, runs: Term = r) -> Term:
    return sum_over(k, 0, runs, binomial(P, runs)[k] * value)


_off, _next = k - r * P, k - (r + 1) * P
with given(r >= 0):
    _shifted = have(
        "",
        equal(sum_over(k, 1, r + 1, _B[k - 1] * _F[k]), _mean(_F[k + 1])),
        termwise(at=k - 1),
    )
    _last_run = (
        chain(_mean(_F[k], r + 1), "Split a mean by the answer of the last run")
        .equals(
            (1 - P) * _mean(_F[k]) + P * sum_over(k, 1, r + 1, _B[k - 1] * _F[k]),
            "the definition of the binomial",
            termwise(binomial),
        )
        .equals((1 - P) * _mean(_F[k]) + P * _mean(_F[k + 1]), "shift the index", _shifted)
    )


def _grown(value: Operand, expanded: Term) -> Chain:
    """The mean of the value after one more run, in terms of the means before it."""
    F = sequence_of(k, value)
    return (
        chain(_mean(value, r + 1))
        .equals(_mean(F[k], r + 1), by=termwise())
        .equals((1 - P) * _mean(F[k]) + P * _mean(F[k + 1]), by=_last_run(F=F))
        .equals(expanded, by=termwise())
    )


with given(r >= 0):
    _moments = by_induction(
        "The binomial has mass 1, mean r·P and variance r·P·(1 − P)",
        r,
        equal(_mean(1), 1) & equal(_mean(_off), 0) & equal(_mean(_off**2), r * P * (1 - P)),
        base=binomial,
        step=[
            _grown(1, _mean(1)),
            _grown(_next, _mean(_off)),
            _grown(_next**2, _mean(_off**2) + P * (1 - P) * _mean(1)),
        ],
    )

with given(r >= 0, within(P, 0, 1)):
    _signs = by_induction("", r, for_all(k, 0, r, _B[k] >= 0), base=binomial, step=binomial)
    _yes, _no = (sum_over(k, 0, r, if_else(said, _B[k], 0)) for said in (k > share * r, k <= share * r))
    _either = have("", equal(_yes + _no, _mean(1)), termwise())
    is_chance = have(
        "",
        within(vote(r, share, P), 0, 1),
        [
            vote,
            _either,
            _moments,
            have("", _yes >= 0, termwise(_signs)),
            have("", _no >= 0, termwise(_signs)),
        ],
    )

_x, _y, _mass = real("x"), real("y"), real("mass")
with given(_mass >= 0, _y >= 0, (_x >= _y) | (_x <= -_y)):
    _beyond = have("", _y**2 * _mass <= _mass * _x**2, have("", (_x - _y) * (_x + _y) >= 0))

_margin = r * gap / 2
with given(r >= 1, within(P, 0, 1), gap > 0):
    _quarter = have("", 4 * (r * P * (1 - P)) <= r, have("", r * (2 * P - 1) ** 2 >= 0))
    with given(_margin**2 * _x <= r / 4):
        _divided = have("", _x <= 1 / (r * gap**2), have("", r * gap**2 * _x <= 1))

    def _chebyshev(title: str, wrong: Term, apart: Term) -> Chain:
        far = [_signs, have("", apart), have("", _margin >= 0), _beyond(mass=_B[k], x=_off, y=_margin)]
        return (
            chain(_margin**2 * wrong, title)
            .at_most(_mean(_off**2), "each such k is at least r·Δ/2 from the mean", termwise(*far))
            .equals(r * P * (1 - P), "the variance", _moments)
            .at_most(r / 4, "P·(1 − P) is at most 1/4", _quarter)
        )

    with given(P <= share - gap / 2):
        rarely = have(
            "So a vote seldom passes if P is below its share",
            vote(r, share, P) <= 1 / (r * gap**2),
            [
                _chebyshev("Chebyshev's inequality, from above", _yes, r * P + _margin <= share * r),
                vote,
                _divided(x=_yes),
            ],
        )
    with given(P >= share + gap / 2):
        mostly = have(
            "So a vote seldom fails if P is above its share",
            vote(r, share, P) >= 1 - 1 / (r * gap**2),
            [
                _chebyshev("Chebyshev's inequality, from below", _no, r * P - _margin >= share * r),
                vote,
                _divided(x=_no),
                _either,
                _moments,
            ],
        )
