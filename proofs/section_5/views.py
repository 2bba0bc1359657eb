"""What the users of Algorithm 4 send, and what the simulator of a secure aggregator sees of it."""

from llrcheck.logic import (
    Sort,
    Term,
    all_of,
    chain,
    equal,
    exchange,
    exp,
    for_all,
    function,
    given,
    have,
    if_else,
    integer,
    real,
    sequence,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import m, remainder
from llrcheck.logic.probability.tuples import digits, j, o, tuples, w
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.series import equal_factors, nonnegative_factors, paired_factors, product_over

from ..appendix_b.definitions import d
from ..section_2.definitions import ratio_in_range
from ..section_4.lemmas.lists import chance_nonnegative, lists_positive
from ..section_4.protocol import Y, chance, digit_sum, h, lists, sum_law
from .products import multiplied_out
from .tester import eps, i, n, ratio, y

X, X_other = variable("X", Sort.INTS), variable("X_other", Sort.INTS, "X'")
J, S = variable("J", Sort.REALS), variable("S", Sort.REALS)
user, cut, wider = integer("user", "u"), integer("cut", "L"), integer("wider", "L'")
eps_hat = real("eps_hat", r"\hat{\varepsilon}", samples=(0,))

column = sequence("inputs to a bin", r"\mathbf{1}[#X = #j]", [X, j], i, if_else(equal(X[i], j), 1, 0))
list_count = lists(m, h)
_last_view, last_sums = tuples(list_count, d) - 1, tuples(m, d) - 1


def sends(messages: Term, data: Term = X, most: Term = cut) -> Term:
    """The chance that the honest users send this list for bin j."""
    return chance(m, 1, n, ratio, most, column(data, j), messages, h)


def _sum_is(messages: Term) -> Term:
    return if_else(equal(remainder(digit_sum(m, messages, h), m), digits(y, m)[j]), 1, 0)


def bin_law(data: Term = X, most: Term = cut) -> Term:
    return sum_law(m, 1, n, ratio, most, column(data, j), h)[digits(y, m)[j]]


def over_bins(factor: Term) -> Term:
    return product_over(j, 0, d - 1, factor)


# ω holds all that the honest users send. Its digit j is their list of messages for bin j.
_list = digits(w, list_count)[j]
sent = function(
    "chance of all messages",
    r"\mathrm{Pr}_{#cut}[#w \mid #X]",
    [d, m, n, h, eps, cut, X, w],
    over_bins(sends(_list)),
)
_has_sums = over_bins(_sum_is(_list))
# S at the tuple y of the bins' sums. No other y has a term.
simulated = function(
    "simulated chance", r"#S[\Sigma(#w)]", [S, d, m, h, w], sum_over(y, 0, last_sums, S[y] * _has_sums)
)


def over_messages(value: Term, data: Term = X, most: Term = cut) -> Term:
    return sum_over(w, 0, _last_view, sent.at(X=data, cut=most) * value)


security, ideal, laws = exp(eps_hat), simulated.at(), over_bins(bin_law())
OTHER = {"X": X_other, "cut": wider}
other_laws = over_bins(bin_law(X_other, wider))
USERS = [d >= 1, m >= 1, n >= 1, n <= 2 * h, eps > 0]
NEIGHBOURS = [
    within(user, 0, h - 1),
    for_all(i, 0, h - 1, equal(i, user) | equal(X[i], X_other[i])),
    cut >= 0,
    wider >= h * cut + 1,
]
SECURE = [
    eps_hat >= 0,
    nonnegative(S, last_sums),
    for_all(w, 0, _last_view, all_of(J[w] >= 0, J[w] <= security * ideal, ideal <= security * J[w])),
]
ATTACK = [*USERS, *NEIGHBOURS, *SECURE]
view, other_view = over_messages(J[w]), over_messages(J[w], X_other, wider)

with given(*USERS):
    basics = have(
        "",
        all_of(ratio > 0, ratio < 1, h >= 1, list_count >= 1),
        [ratio_in_range(rate=eps), lists_positive(k=h)],
    )
    sent_sign = have(
        "",
        sent.at() >= 0,
        [
            basics,
            sent,
            nonnegative_factors(F=over_bins(sends(_list)).args[0], a=0, b=d - 1),
            chance_nonnegative,
        ],
    )
    _one_bin = sends(o) * _sum_is(o)
    _joint = over_bins(sends(_list) * _sum_is(_list))
    _paired = have(
        "",
        equal(sent.at() * _has_sums, _joint),
        [
            sent,
            paired_factors(
                F=_joint.args[0], G=over_bins(sends(_list)).args[0], H=_has_sums.args[0], a=0, b=d - 1
            ),
        ],
    )
    _each_bin = sum_over(o, 0, list_count - 1, _one_bin)
    _is_law = (
        chain(bin_law())
        .equals(sum_over(Y, 0, list_count - 1, sends(Y) * _sum_is(Y)), by=sum_law)
        .equals(_each_bin, by=termwise())
    )
    _independent = (
        chain(over_messages(_has_sums), "The sums of the bins are independent")
        .equals(sum_over(w, 0, _last_view, _joint), by=termwise(_paired))
        .equals(over_bins(_each_bin), "multiply out", [basics, multiplied_out(_one_bin, list_count, d)])
        .equals(
            laws,
            "the law of one sum",
            [equal_factors(F=over_bins(_each_bin).args[0], G=laws.args[0], a=0, b=d - 1), _is_law],
        )
    )
    _term = sent.at() * S[y] * _has_sums
    by_sums = (
        chain(over_messages(ideal), "The simulator sees only the sums")
        .equals(
            sum_over(w, 0, _last_view, sent.at() * sum_over(y, 0, last_sums, S[y] * _has_sums)),
            by=termwise(simulated),
        )
        .equals(sum_over(w, 0, _last_view, sum_over(y, 0, last_sums, _term)), by=termwise(termwise()))
        .equals(sum_over(y, 0, last_sums, sum_over(w, 0, _last_view, _term)), "exchange the sums", exchange)
        .equals(sum_over(y, 0, last_sums, S[y] * over_messages(_has_sums)), by=termwise(termwise()))
        .equals(sum_over(y, 0, last_sums, S[y] * laws), "the sums are independent", termwise(_independent))
    )
