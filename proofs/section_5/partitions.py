"""Random partitions into groups of equal size, and the data that they leave.

A map from d symbols to d̂ groups is one number G below d̂^d. Its digit j is the group of symbol j.
"""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    as_term,
    by_induction,
    chain,
    equal,
    exchange,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    recursive,
    sequence,
    sequence_of,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import division, remainder
from llrcheck.logic.probability.tuples import (
    digit_range,
    digits,
    j,
    last_digit,
    same_digit,
    tuples,
    tuples_positive,
)
from llrcheck.logic.sequences import in_block, in_blocks

from ..appendix_b.definitions import d
from ..appendix_b.executions import DISTRIBUTION, p

groups, size = integer("d_hat", r"\hat{d}", samples=(2, 1, 3)), integer("size", "s", samples=(2,))
G, a = integer("G"), integer("a")


def _in_group(value: Operand, symbols: Operand = d) -> Term:
    return sum_over(j, 0, symbols - 1, if_else(equal(digits(G, groups)[j], a), value, 0))


coarse = sequence("coarsened masses", "{#p}_{#G}", [p, d, groups, G], a, _in_group(p[j]))
is_partition = function(
    "is a partition",
    r"\mathrm{Equal}_{#d, #d_hat}(#G)",
    [d, groups, G],
    for_all(a, 0, groups - 1, equal(groups * _in_group(1), d)),
)


def over_partitions(value: Operand, symbols: Operand = d) -> Term:
    """The sum of a term in G over the partitions into groups of equal size."""
    return sum_over(G, 0, tuples(groups, symbols) - 1, if_else(is_partition(symbols, groups, G), value, 0))


def mean_over_partitions(value: Operand, symbols: Operand = d) -> Term:
    return over_partitions(value, symbols) / over_partitions(1, symbols)


def is_distribution(masses: Term, symbols: Operand) -> Term:
    return substitute(all_of(*DISTRIBUTION), {p: masses, d: symbols})


def is_uniform(masses: Term, symbols: Operand) -> Term:
    return for_all(j, 0, symbols - 1, equal(masses[j], 1 / as_term(symbols)))


with given(d >= 1, groups >= 1, *DISTRIBUTION):
    _coarse, _member = coarse.at(), if_else(equal(digits(G, groups)[j], a), p[j], 0)
    with given(within(j, 0, d - 1)):
        _own = digits(G, groups)[j]
        _once = (
            chain(sum_over(a, 0, groups - 1, _member))
            .equals(sum_over(a, _own, _own, p[j]), by=termwise(digit_range(w=G, m=groups)))
            .equals(p[j])
        )
    _total = (
        chain(sum_over(a, 0, groups - 1, _coarse[a]), "Coarsened data have a distribution")
        .equals(sum_over(a, 0, groups - 1, _in_group(p[j])), by=termwise(coarse))
        .equals(sum_over(j, 0, d - 1, sum_over(a, 0, groups - 1, _member)), "exchange the sums", exchange)
        .equals(sum_over(j, 0, d - 1, p[j]), "each symbol is in one group", termwise(_once))
        .equals(1)
    )
    coarse_distribution = have(
        "",
        is_distribution(_coarse, groups),
        [
            coarse,
            have("", _in_group(p[j]) >= 0, termwise()),
            _total,
            have("", equal(sum_over(j, 0, groups - 1, _coarse[j]), _total.start), termwise()),
        ],
    )

with given(d >= 1, groups >= 1, is_uniform(p, d), is_partition.at()):
    with given(within(a, 0, groups - 1)):
        _equal_share = (
            chain(_coarse[a], "Groups of equal size keep uniform data uniform")
            .equals(_in_group(p[j]), by=coarse)
            .equals(_in_group(1) / d, "each symbol has mass 1/d", termwise())
            .equals(1 / groups, "the group has d/d̂ symbols", [is_partition])
        )
    coarse_uniform = have("", is_uniform(_coarse, groups), _equal_share)

# Deal the symbols out in turn. That is one partition, so a mean over the partitions divides by no zero.
_n, _i = integer("n"), integer("i")
_dealt = recursive(
    "symbols dealt in turn",
    r"G^{#d_hat}_{#n}",
    [groups, _n],
    Sort.INT,
    0,
    lambda before: before + remainder(_n - 1, groups) * tuples(groups, _n - 1),
)
_code, _turn = _dealt(groups, _n), remainder(_n, groups)
with given(groups >= 1, _n >= 0):
    _next = have(
        "", equal(_dealt(groups, _n + 1), _code + _turn * tuples(groups, _n)), _dealt.definition(n=_n + 1)
    )
    _in_range = by_induction(
        "",
        _n,
        within(_code, 0, tuples(groups, _n) - 1),
        base=[_dealt, tuples],
        step=[
            _next,
            tuples.definition(m=groups, n=_n + 1),
            division(z=_n, m=groups),
            tuples_positive(m=groups),
        ],
    )
    _added = {"m": groups, "w": _code, "o": _turn}
    with given(j >= 0, j < _n):
        _in_turn = by_induction(
            "",
            _n,
            equal(digits(_code, groups)[j], remainder(j, groups)),
            start=0,
            step=[_next, _in_range, division(z=_n, m=groups), last_digit(**_added), same_digit(**_added)],
        )

with given(groups >= 1, size >= 1):
    _all, _one = size * groups, _dealt(groups, size * groups)
    _positive = have("", _all >= 1)
    with given(within(a, 0, groups - 1)):
        _marks = sequence_of(j, if_else(equal(remainder(j, groups), a), 1, 0))
        _per_round = (
            chain(sum_over(j, 0, groups - 1, _marks[j + _i * groups]))
            .equals(sum_over(j, a, a, 1), by=termwise(in_block(m=groups)))
            .equals(1)
        )
        _dealt_size = (
            chain(substitute(_in_group(1, _all), {G: _one}), "Dealing the symbols in turn gives equal groups")
            .equals(sum_over(_i, 0, _all - 1, _marks[_i]), by=termwise(_in_turn(n=_all), _positive))
            .equals(
                sum_over(_i, 0, size - 1, _per_round.start),
                "count by rounds",
                in_blocks(F=_marks, n=size, m=groups),
            )
            .equals(
                sum_over(_i, 0, size - 1, 1), "each round gives the group one symbol", termwise(_per_round)
            )
            .equals(size)
        )
    _is_one = have("", is_partition(_all, groups, _one), [is_partition, _dealt_size])
    some_partition = (
        chain(over_partitions(1, _all))
        .at_least(
            sum_over(G, _one, _one, if_else(is_partition(_all, groups, G), 1, 0)),
            by=termwise(_in_range(n=_all), _positive),
        )
        .at_least(1, by=_is_one)
    )
