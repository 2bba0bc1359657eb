"""Claim 3.9, with an encoding that works."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import (
    Sort,
    Term,
    by_induction,
    chain,
    equal,
    for_all,
    function,
    given,
    have,
    integer,
    recursive,
    sequence,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import j, m

from .digits import (
    B,
    a,
    code,
    code_fits,
    count,
    digit,
    ell,
    messages,
    one_if,
    ones_below,
    power,
    reads_count,
    w,
)

n, k, u, i = map(integer, "nkui")
_base = n * k + 1
_length = k * power(_base, m - 1)


def _own_code(start: Term, user: Term) -> Term:
    return code(_base, start + user * k, start + user * k + k - 1)


# The users' messages are the n·k entries of w from `a` on. A user's bit i is 1 if i is below the user's code.
_ones_of_user = ones_below(_own_code(a, u), _length)
ones = function("ones", r"\mathrm{ones}(#a)", [n, k, m, w, a], sum_over(u, 0, n - 1, _ones_of_user))

with given(n >= 0, k >= 0):
    _user_by_user = by_induction(
        "",
        n,
        equal(sum_over(u, 0, n - 1, code(B, a + u * k, a + u * k + k - 1)), code(B, a, a + n * k - 1)),
        step=[],
    )

_SIZES = [n >= 1, k >= 1]
_last = a + n * k - 1
_ONE_LIST = [*_SIZES, messages(a, _last)]
_decoded = digit(ones.at(), _base, j)
with given(*_ONE_LIST):
    with given(within(u, 0, n - 1)):
        _own = {"B": _base, "a": a + u * k, "b": a + u * k + k - 1}
        _inside = have("", (u * k >= 0) & (u * k + k <= n * k) & (_base >= 1))
        _own_messages = have("", messages(_own["a"], _own["b"]), _inside)
        _fits = have(
            "A user's code fits in k′ bits, so the user sends exactly that many ones",
            equal(_ones_of_user, _own_code(a, u)),
            [_inside, _own_messages, code_fits(**_own, length=_length)],
        )
    _all_ones = (
        chain(ones.at(), "The shuffled bits hold the code of the whole list")
        .equals(sum_over(u, 0, n - 1, _ones_of_user), by=ones)
        .equals(sum_over(u, 0, n - 1, _own_code(a, u)), "each user's code fits", termwise(_fits))
        .equals(code(_base, a, _last), "join the users' messages", _user_by_user(B=_base))
    )
    with given(within(j, 0, m - 1)):
        _lossless = (
            chain(_decoded, "POST reads the right counts")
            .equals(digit(code(_base, a, _last), _base, j), by=_all_ones)
            .equals(
                count(j, a, _last), "the base is above the number of messages", reads_count(B=_base, b=_last)
            )
        )

_ENCODING = (
    "A user's code is the sum of (nk + 1)^w over their k messages w. The user sends k′ = k·(nk + 1)^(m − 1) "
    "bits, and bit i is 1 if i is below the code. Shuffled bits show how many are ones. POST takes digit j "
    "of that number, in base nk + 1, for the number of messages equal to j."
)
_ONE_RUN = "The n·k entries of w from a on are the messages of n users, k each. "
_REPAIR = (
    "The encoding is not the one in Appendix A.3, which loses information. A message w counts as the w-th "
    "power of the base, the base is nk + 1 and not nk, and k′ is k·(nk + 1)^(m − 1)."
)
_LISTS = [
    {n: users, k: each, m: modulus, w: pattern, a: 0}
    for users, each, modulus, pattern in [
        (1, 1, 2, (1,)),
        (2, 1, 2, (0,)),
        (2, 2, 3, (2,)),
        (3, 1, 3, (0, 1, 1)),
        (2, 3, 2, (1, 0, 1, 1)),
    ]
]

repaired = Statement(
    id="clm:binary-reduction/repaired",
    title="Powers of nk + 1 encode the messages without loss",
    expected="proved",
    hypotheses=[*_ONE_LIST, within(j, 0, m - 1)],
    conclusion=_lossless.claim,
    proof=_lossless,
    words=_ONE_RUN + _ENCODING,
    idea=(
        "No message is above m − 1, so each user's code fits in k′ bits, and the ones add up to the code of "
        "the whole list. There the messages below j add less than one unit of digit j, because there are "
        "fewer messages than the base. Those above j add a multiple of the next unit. What is left in digit "
        "j is the count of j."
    ),
    repair=_REPAIR,
    instances=_LISTS,
    ranges={j: (0, m - 1)},
    false_variant={_base: n * k},
)

r, M = integer("r"), integer("M")
P, h = variable("P", Sort.REALS), variable("h", Sort.INTS)


def _histogram_is_h(counted: Term) -> Term:
    return for_all(j, 0, m - 1, equal(counted, h[j]))


def _chance(event: Term) -> Term:
    return sum_over(r, 0, M - 1, P[r] * one_if(event))


_start = r * n * k
_from_bits = _histogram_is_h(digit(ones.at(a=_start), _base, j))
_from_messages = _histogram_is_h(count(j, _start, _start + n * k - 1))
_RUNS = [*_SIZES, messages(0, M * n * k - 1)]
with given(*_RUNS):
    with given(within(r, 0, M - 1)):
        _in_table = have("", (_start >= 0) & (_start + n * k <= M * n * k))
        _run_messages = have("", messages(_start, _start + n * k - 1), _in_table)
        _same_event = have(
            "In each run, POST finds the histogram h exactly if the messages have it",
            equal(_from_bits, _from_messages),
            [_run_messages, _lossless(a=_start)],
        )
    _same_chance = have(
        "Add up the runs", equal(_chance(_from_bits), _chance(_from_messages)), termwise(_same_event)
    )

claim = Statement(
    id="clm:binary-reduction",
    number="Claim 3.9",
    title="Shuffled bits can simulate any shuffled messages",
    expected="proved",
    hypotheses=_RUNS,
    conclusion=_same_chance.claim,
    proof=_same_chance,
    words=(
        "Each of n users sends k messages from 0 to m − 1. Fix any randomizers and any input. They can send "
        "only finitely many lists, in the runs r = 0, …, M − 1. Run r has the chance P[r], and its list is "
        "the n·k entries of w from r·n·k on, user after user. Each binary randomizer runs the given one and "
        f"encodes what it sends. {_ENCODING} The left side is the chance that POST finds the histogram h, "
        "and the right side the chance that the messages have it. One step is modelling: a uniformly "
        "shuffled list is taken to be its histogram, since the order can be drawn from that alone."
    ),
    idea=(
        "Run the binary randomizers and the given ones on the same coins. The encoding loses nothing, so in "
        "every run POST finds exactly the histogram of the messages. The two histograms then have the same "
        "distribution, whatever the chances of the runs."
    ),
    repair="The claim is the paper's. " + _REPAIR,
    instances=[
        *(
            {n: 2, k: 1, m: 2, M: 4, w: (0, 0, 0, 1, 1, 0, 1, 1), h: counts}
            | {P: tuple(Fraction(weight, 12) for weight in (1, 2, 3, 6))}
            for counts in ((2, 0), (1, 1), (0, 2), (1, 0))
        ),
        {
            n: 2,
            k: 2,
            m: 3,
            M: 2,
            w: (2, 2, 2, 2, 0, 2, 1, 2),
            h: (1, 1, 2),
            P: (Fraction(1, 3), Fraction(2, 3)),
        },
    ],
    false_variant={_base: n * k},
    errata=[
        Erratum(
            "typo",
            "The claim's binary shuffler has the superscript n′, which is not defined; there are still n "
            "users, with k′ bits each. The copy in Appendix A.3 is worded for a symmetric protocol, while "
            "the claim and its proof allow each user a different randomizer.",
        )
    ],
)

H, y, N = variable("H", Sort.REALS), variable("y", Sort.INTS), integer("N")
_left_over = H[y[i - 1]] - sum_over(ell, 0, i - 2, one_if(equal(y[ell], y[i - 1])))
drawn = recursive(
    "drawn",
    r"\mathrm{Draw}_{#i}(#y; #H, #N)",
    [H, y, N, i],
    Sort.REAL,
    1,
    lambda before: before * _left_over / (N - i + 1),
)
_read = sequence("decoded counts", r"\mathrm{Read}", [n, k, m, w, a], j, _decoded)
_true = sequence("true counts", r"\mathrm{Counts}", [n, k, w, a], j, count(j, a, _last))
_DRAWS = [*_ONE_LIST, within(i, 0, n * k), for_all(ell, 0, n * k - 1, within(y[ell], 0, m - 1))]
G = variable("G", Sort.REALS)
with given(within(i, 0, N), for_all(ell, 0, N - 1, equal(H[y[ell]], G[y[ell]]))):
    _draw_by_draw = by_induction(
        "If two urns hold as many of each message drawn, each draw has the same chance",
        i,
        equal(drawn(H, y, N, i), drawn(G, y, N, i)),
        base=drawn,
        step=drawn,
    )
with given(*_DRAWS):
    with given(within(j, 0, m - 1)):
        _same_counts = have("", equal(_read.at()[j], _true.at()[j]), [_read, _true, _lossless])
    _same_draws = have(
        "POST and the shuffler draw from such urns",
        equal(drawn(_read.at(), y, n * k, i), drawn(_true.at(), y, n * k, i)),
        [_draw_by_draw(H=_read.at(), G=_true.at(), N=n * k), _same_counts],
    )

order = Statement(
    id="clm:binary-reduction/order",
    title="In a uniformly random order, the decoded messages are distributed as the shuffler's",
    expected="proved",
    hypotheses=_DRAWS,
    conclusion=_same_draws.claim,
    proof=_same_draws,
    words=(
        f"{_ONE_RUN}Draw is the chance that the first i draws, without replacement, from N messages with "
        "the histogram H are y[0], …, y[i − 1]. With i = n·k, the right side is the chance that the shuffler "
        "outputs the list y, and the left side the chance that POST does."
    ),
    idea=(
        "A uniform shuffle draws the messages one at a time, each with a chance in proportion to how many of "
        "its kind are left. POST does the same with the counts that it has read, which are the true ones."
    ),
    instances=[own | {y: pattern} for own in _LISTS for pattern in (own[w], (1, 0))],
    ranges={i: (0, n * k)},
    false_variant={_read.at(): _read.at(m=m - 1)},  # too few bits for the largest message
    errata=[
        Erratum(
            "gap",
            "The decoder of Appendix A.3 builds a list with the right counts, and does not say in what "
            "order. A fixed order will not do: the shuffler turns the messages 0 and 1 into (0, 1) and "
            "(1, 0) with chance 1/2 each. With a uniformly random order the simulation is exact.",
        )
    ],
)
