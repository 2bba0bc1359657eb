"""The final tester: padded, coarsened, and repeated in the two rounds of the proof of Theorem 5.6."""

from fractions import Fraction

from llrcheck.claims import Statement
from llrcheck.logic import (
    Operand,
    all_of,
    as_term,
    ceiling,
    chain,
    equal,
    function,
    given,
    have,
    if_else,
    implies,
    lemma,
    maximum,
    real,
    substitute,
    termwise,
    within,
)

from ..appendix_b.definitions import N, alpha, d, increasing, is_sqrt, sqrt, x, y
from ..appendix_b.executions import distance, p
from .accuracy import PROBLEM, RIGHT, one_run_rescaled
from .enclosures import VOTE
from .lemma_5_5 import compression, keeps_distance
from .padding import faithful, padded
from .partitions import (
    G,
    coarse,
    coarse_distribution,
    coarse_uniform,
    groups,
    is_partition,
    is_uniform,
    mean_over_partitions,
    over_partitions,
    size,
    some_partition,
)
from .sample_size import SHRINK, compressed, rate, rule, shrunk, terms_positive, under
from .tester import FAILURE, accepts, eps, least_cut, least_tau, others, ratio, rejects, threshold
from .votes import P, as_chance, is_chance, mostly, rarely, vote

INNER_RUNS, OUTER_RUNS = 72_000, 5_700_000
_LOW, _HIGH, _RARE = Fraction(2, 27), Fraction(71, 162), Fraction(1, 9540)
_INNER: dict[str, Operand] = {"r": INNER_RUNS, "share": (_LOW + _HIGH) / 2}
_OUTER: dict[str, Operand] = {"r": OUTER_RUNS, "share": 5 * _RARE}
_inner, _outer = vote.at(**_INNER), vote.at(**_OUTER)

with given(within(P, 0, 1)):
    _inner_vote = have(
        "The inner vote",
        all_of(
            within(_inner, 0, 1),
            implies(P <= _LOW, _inner <= _RARE),
            implies(P >= _HIGH, _inner >= 1 - _RARE),
        ),
        [is_chance(**_INNER), *(bound(**_INNER, gap=_HIGH - _LOW) for bound in (rarely, mostly))],
    )
    _outer_vote = have(
        "The outer vote",
        implies(P <= _RARE, _outer <= Fraction(1, 4)) & implies(P >= 9 * _RARE, _outer >= Fraction(3, 4)),
        [bound(**_OUTER, gap=8 * _RARE) for bound in (rarely, mostly)],
    )
    _votes = have(
        "Join the two",
        all_of(*_inner_vote.claim.args[1:], *_outer_vote.claim.args),
        [_inner_vote, _outer_vote],
    )

amplification = Statement(
    id="thm:ut-final/amplification",
    title="The proof's two rounds of repetition reach their targets",
    expected="proved",
    words=(
        "With one partition, 72,000 runs turn the chances 2/27 and 71/162 into 1/9540 and 9539/9540. Lemma "
        "5.5 leaves 1/9540 and 9/9540. Then 5,700,000 partitions turn those into 1/4 and 3/4. Each vote is "
        "that of Remark 5.2. The paper gives neither number of runs."
    ),
    idea="By Chebyshev's inequality, a vote of r runs across a gap Δ errs with a chance of at most 1/(r·Δ²).",
    hypotheses=_votes.hypotheses,
    conclusion=_votes.claim,
    proof=_votes,
    supplied=[VOTE],
    instances=[{P: chance} for chance in (_RARE, 9 * _RARE, _LOW, _HIGH)],
    false_variant={as_term(OUTER_RUNS): 1},
)

# Samples enough for this theorem, which the examples of the hypotheses need.
samples = real("N", samples=(10**15,))
wide = size * groups
_data = padded(p, d, wide)
coarsened = coarse(_data, wide, groups, G)
run_tau, run_cut = substitute(least_tau, {d: groups}), substitute(least_cut, {N: samples})
run_threshold = threshold(groups, shrunk, samples, eps, run_tau)
_run = {"p": coarsened, "d": groups, "N": samples, "tau": run_tau, "K": run_cut}
_accepts, _rejects = (answer.at(**_run, limit=run_threshold) for answer in (accepts, rejects))


_BOUNDS = [
    function(
        f"chance that an inner vote passes, at {side}",
        rf"{letter}(#p, #G)",
        [p, d, alpha, eps, groups, size, samples, others, G],
        substitute(_inner, {P: as_chance(alarm)}),
    )
    for side, letter, alarm in [("most", "A", 1 - _accepts), ("least", "B", _rejects)]
]
_most, _least = (bound.at() for bound in _BOUNDS)
_alarm, _power = (mean_over_partitions(inner, wide) for inner in (_most, _least))
SETTING = [
    *PROBLEM,
    ratio < 1,
    equal(groups, rule.at()),
    groups >= 2,
    equal(size, maximum(2, ceiling(d / groups))),
    samples > 0,
    samples >= 2 * 10**10 * rate,
    others >= 0,
]
_cases = (is_uniform(p, d), distance.at() > alpha)
accurate = all_of(
    implies(_cases[0], (1 - FAILURE) * (1 - substitute(_outer, {P: _alarm})) >= Fraction(2, 3)),
    implies(_cases[1], (1 - FAILURE) * substitute(_outer, {P: _power}) >= Fraction(2, 3)),
)

with given(within(groups, 2, d), equal(size, maximum(2, ceiling(d / groups)))):
    _padding = have(
        "",
        (size >= 2) & within(wide, d, 2 * d),
        have("", (d / groups >= 1) & (size >= d / groups) & (size <= d / groups + 1)),
    )

_z, _far, _kept = real("z"), real("far"), real("kept")
with given(x > 0, y > 0, _z > 0, 2 * 477 * _z <= SHRINK * x, alpha > 0, _far > alpha, 2 * _kept >= 1):
    _factor = y / (477 * _z)
    _still_far = (
        chain(_factor * (_kept * _far))
        .more_than(_factor * alpha / 2, by=[have("", _factor > 0), have("", 2 * (_kept * _far) > alpha)])
        .at_least(alpha * y / (SHRINK * x), by=have("", _factor >= 2 * (y / (SHRINK * x))))
    )
with given(d >= 1, x >= d, x <= 2 * d):
    _half = have("", 2 * (d / x) >= 1)
_keeps = substitute(keeps_distance, {p: _data, d: wide})
_PADDED = [d >= 1, groups >= 1, within(wide, d, 2 * d)]
_beyond = lemma(
    "A partition that keeps Lemma 5.5's share of the distance leaves more than α̂",
    [],
    implies(
        all_of(
            *_PADDED, alpha > 0, _cases[1], equal(distance(_data, wide), d / wide * distance.at()), _keeps
        ),
        distance(coarsened, groups) > shrunk,
    ),
    [
        *(is_sqrt(x=square) for square in (d, groups, 10 * wide)),
        increasing(2)(x=2 * 477 * sqrt(10 * wide), y=SHRINK * sqrt(d)),
        _half(x=wide),
        _still_far(x=sqrt(d), y=sqrt(groups), z=sqrt(10 * wide), far=distance.at(), kept=d / wide),
    ],
)

defined = [terms_positive(u=eps), is_sqrt(x=d), is_sqrt(x=10 * wide), compressed, _padding, some_partition]
_padded = faithful(d_tilde=wide)
_one_run = under(
    "Theorem 5.4 applies to the coarsened data, at the distance α̂",
    SETTING,
    implies(_cases[0] & is_partition(wide, groups, G), _accepts >= RIGHT)
    & implies(_cases[1] & _keeps, _rejects >= RIGHT),
    [
        *defined,
        _padded,
        coarse_distribution(p=_data, d=wide),
        coarse_uniform(p=_data, d=wide),
        _beyond,
        one_run_rescaled(p=coarsened, d=groups, N=samples, alpha=shrunk),
    ],
)

_all = over_partitions(1, wide)
_kept_count = over_partitions(if_else(_keeps, 1, 0), wide)
_rare, _sure = (
    under(
        "",
        [*SETTING, case],
        within(bound.at(), 0, 1) & claim,
        [
            *defined,
            _one_run,
            bound.definition,
            as_chance.definition(P=alarm),
            _inner_vote(P=as_chance(alarm)),
        ],
    )
    for bound, case, alarm, claim in [
        (_BOUNDS[0], _cases[0], 1 - _accepts, implies(is_partition(wide, groups, G), _most <= _RARE)),
        (_BOUNDS[1], _cases[1], _rejects, implies(_keeps, _least >= 1 - _RARE)),
    ]
)
with given(*SETTING, using=defined[:-1]):
    with given(_cases[0]):
        _few = have("", over_partitions(_most, wide) >= 0, termwise(_rare(G=G)))
        _fewer = have(
            "Uniform data stay uniform under every partition",
            over_partitions(_most, wide) <= _RARE * _all,
            termwise(_rare(G=G)),
        )
    with given(_cases[1]):
        _some = have("", over_partitions(_least, wide) <= _all, termwise(_sure(G=G)))
        _many = have(
            "Far data are detected under nearly every partition that keeps the distance",
            over_partitions(_least, wide) >= (1 - _RARE) * _kept_count,
            termwise(_sure(G=G)),
        )

with given(y > 0):
    _share = have(
        "",
        all_of(
            implies(within(x, 0, _RARE * y), within(x / y, 0, _RARE)),
            implies(within(x, 9 * _RARE * y, y), within(x / y, 9 * _RARE, 1)),
        ),
    )
is_accurate = lemma(
    "By Lemma 5.5 that leaves the chances 1/9540 and 9/9540, which the outer vote tells apart",
    SETTING,
    accurate,
    [
        *defined,
        _padded,
        compression(p=_data, d=wide, d_hat=groups, size=size),
        _few,
        _fewer,
        _some,
        _many,
        *(
            fact
            for mean in (_alarm, _power)
            for fact in (_share(x=mean.args[0], y=_all), _outer_vote(P=mean))
        ),
    ],
)
