"""Claim 3.9, the false steps in its proof (Appendix A.3), and a construction that works."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import permutations, product

from llrcheck.claims import Computation, Erratum, Finding, Statement, equals
from llrcheck.logic import (
    Sort,
    all_of,
    equal,
    function,
    if_else,
    induction,
    integer,
    lemma,
    recursive,
    variable,
    within,
)
from llrcheck.logic.algebra import division_unique, quotient, remainder, scaled
from llrcheck.logic.sums import ForAll, i

n, k, m, j, N = integer("n"), integer("k"), integer("m"), integer("j"), integer("N")
B, w, _e = integer("B", samples=(2, 1)), variable("w", Sort.INTS), integer("e")

power = recursive("place value", "{(#B)}^{#j}", [B, j], Sort.INT, 1, lambda before: before * B)
messages = ForAll("messages", r"#w \in \{0, \dots, #m - 1\}^{#n}", [w, m], within(w[i], 0, m - 1))
count = recursive(
    "count",
    r"|\{\ell \lt #N : #w[\ell] = #j\}|",
    [w, j, N],
    Sort.INT,
    0,
    lambda before: before + if_else(equal(w[N - 1], j), 1, 0),
)
code = recursive(
    "code",
    r"\sum_{\ell \lt #N} (#B)^{#w[\ell]}",
    [w, B, N],
    Sort.INT,
    0,
    lambda before: before + power(B, w[N - 1]),
)
printed_code = recursive(
    "printed code",
    r"\sum_{\ell \lt #N} #w[\ell] \cdot (#B)^{\ell}",
    [w, B, N],
    Sort.INT,
    0,
    lambda before: before + w[N - 1] * power(B, N - 1),
)
digit = function("digit", r"\mathrm{digit}_{#j}(#N; #B)", [N, B, j], remainder(quotient(N, power(B, j)), B))

_step = lemma("", [j >= 0], equal(power(B, j + 1), power(B, j) * B), [power.definition(j=j + 1)])
_zero = power.definition(j=0)
_positive = induction(j, [B >= 1], power(B, j) >= 1, [_step, scaled(B, 1, power(B, j))], [_zero])
_split = induction(
    _e, [j >= 0], equal(power(B, j + _e), power(B, j) * power(B, _e)), [_step(j=_e), _step(j=j + _e)], [_zero]
)
_increasing = lemma(
    "",
    [B >= 1, within(j, 0, _e)],
    power(B, j) <= power(B, _e),
    [_split(e=_e - j), _positive, _positive(j=_e - j), scaled(power(B, j), 1, power(B, _e - j))],
)

# The code is (what lies below digit j) + B^j·(the count of j + B·(what lies above)).
_above = recursive(
    "higher digits",
    r"\mathrm{high}_{#j}(#N)",
    [w, B, j, N],
    Sort.INT,
    0,
    lambda before: before + if_else(w[N - 1] > j, power(B, w[N - 1] - j - 1), 0),
)
_unit, _from_j = power(B, j), count(w, j, N) + B * _above(w, B, j, N)
_below = code(w, B, N) - _unit * _from_j
_share = power(B, _e) - _unit * (if_else(equal(_e, j), 1, 0) + B * if_else(_e > j, power(B, _e - j - 1), 0))
_one_message = lemma(
    "",
    [B >= 1, j >= 0, _e >= 0],
    within(B * _share, 0, _unit),
    [
        _split(j=j + 1, e=_e - j - 1),
        _step,
        _step(j=_e),
        _increasing(j=_e + 1, e=j),
        _positive,
        _positive(j=_e + 1),
    ],
)
_small_below = within(B * _below, 0, N * _unit) & within(count(w, j, N), 0, N)
_invariant = induction(
    N,
    [B >= 1, j >= 0, messages(w, m, k), N <= k],
    _small_below,
    [
        *(f.definition(N=N + 1) for f in (code, count, _above)),
        messages.entry(n=k, i=N),
        _one_message(e=w[N]),
    ],
    [f.definition(N=0) for f in (code, count, _above)],
)
_FITS = [within(N, 0, B - 1), j >= 0, messages(w, m, N)]
_no_carry = lemma(
    "With fewer than B messages, those below j add up to less than one unit of digit j",
    _FITS,
    within(_below, 0, _unit - 1) & within(count(w, j, N), 0, B - 1),
    [
        _invariant(k=N),
        _positive,
        lemma("", [within(N, 0, B - 1), k >= 1, within(B * _e, 0, N * k)], within(_e, 0, k - 1))(
            e=_below, k=_unit
        ),
    ],
)
_reads_count = lemma(
    "So digit j is the number of messages equal to j",
    _FITS,
    equal(digit(code(w, B, N), B, j), count(w, j, N)),
    [
        _no_carry,
        digit.unfolded,
        division_unique(z=code(w, B, N), m=_unit, v=_from_j, r=_below),
        division_unique(z=_from_j, m=B, v=_above(w, B, j, N), r=count(w, j, N)),
    ],
)
_short = induction(
    N,
    [B >= 1, messages(w, m, k), N <= k],
    code(w, B, N) <= N * power(B, m - 1),
    [code.definition(N=N + 1), messages.entry(n=k, i=N), _increasing(j=w[N], e=m - 1)],
    [code.definition(N=0)],
)

Messages = tuple[int, ...]


@cache
def _shuffled(sent: Messages) -> Mapping[Messages, Fraction]:
    orders = Counter(permutations(sent))
    return {order: Fraction(ways, orders.total()) for order, ways in orders.items()}


def _simulations(
    sizes: Sequence[tuple[int, int, int]], spare: int = 1, shuffle: bool = True
) -> Iterator[Finding]:
    """The statistical distance between the simulation and the shuffler, for all that users may send."""
    for users, each, modulus in sizes:
        base = users * each + spare
        length = each * base ** (modulus - 1)
        for rows in product(product(range(modulus), repeat=each), repeat=users):
            # No user has more ones to send than bits, and shuffled bits show only how many are ones.
            ones = sum(min(sum(base**message for message in row), length) for row in rows)
            read = tuple(value for value in range(modulus) for _ in range(ones // base**value % base))
            sent = sum(rows, ())
            real = _shuffled(tuple(sorted(sent)))
            simulated = _shuffled(read) if shuffle else {read: Fraction(1)}
            distance = sum(
                mass - min(mass, simulated.get(order, Fraction(0))) for order, mass in real.items()
            )
            finding = equals(distance, 0, n=users, k=each, m=modulus, w=sent)
            yield finding.named("the statistical distance", "zero")


_SIZES = [(1, 1, 2), (1, 3, 2), (2, 1, 2), (2, 1, 7), (3, 1, 4), (2, 2, 3), (2, 3, 2), (5, 1, 2)]
_REPAIR = "clm:binary-reduction/repaired"

claim = Statement(
    id="clm:binary-reduction",
    number="Claim 3.9",
    title="Shuffled bits can simulate any shuffled messages",
    expected="certified",
    words=(
        "Let each of n users send k messages from 0 to m − 1. There are randomizers that send k′ bits each, "
        "and a function POST, such that POST of the shuffled bits has exactly the distribution of the "
        "shuffled messages, on every input."
    ),
    computations=[
        Computation(
            "The repaired construction is run on every list w of messages that the users can send; any "
            "randomizers give a mixture of these. The statistical distance between its output and the "
            "shuffler's is computed exactly, and held against 0.",
            partial(_simulations, _SIZES),
            false_variant={"spare": 0},
        )
    ],
    rests_on=[_REPAIR],
    note=(
        "The paper's construction does not work as printed, so the repaired one is checked. Its encoding is "
        "proved lossless for all n, k and m."
    ),
    errata=[
        Erratum(
            "typo",
            "The claim's binary shuffler has the superscript n′, which is not defined; there are still n "
            "users, with k′ bits each. The copy in Appendix A.3 is worded for a symmetric protocol, while "
            "the claim and its proof allow each user a different randomizer.",
        )
    ],
)

_SENT = [n >= 1, k >= 1, messages(w, m, n * k), within(j, 0, m - 1)]
digits = Statement(
    id="clm:binary-reduction/digits",
    title="The digits of the users' total count their messages",
    expected="refuted",
    words="Take n = 3 and k = 1. The base is 3, and the printed code of a single message is that message.",
    hypotheses=[messages(w, m, 3), within(j, 0, m - 1)],
    conclusion=equal(digit(w[0] + w[1] + w[2], 3, j), count(w, j, 3)),
    instances=[{m: 3, w: (0, 1, 1), j: 0}],
    note="The total is 2, so the decoder reports two messages 0 and nothing else.",
    errata=[
        Erratum(
            "false step",
            "In Appendix A.3 the encoder T writes a user's j-th message as digit j, but the decoder reads "
            "digit j as the number of messages equal to j. The map is not lossless: for n = m = 3 and k = 1, "
            "the messages (0, 1, 1) and (0, 0, 2) both have the total 2. Encoding a message w as the w-th "
            "power of the base does what the proof's first paragraph describes. The claim stands.",
            _REPAIR,
        )
    ],
)

base = Statement(
    id="clm:binary-reduction/base",
    title="Base nk has room for every count",
    expected="refuted",
    hypotheses=_SENT,
    conclusion=equal(digit(code(w, n * k, n * k), n * k, j), count(w, j, n * k)),
    instances=[{n: 2, k: 1, m: 2, w: (0, 0), j: 0}],
    note="The total is 1 + 1, which is 10 in base 2, so the decoder reports a single message 1.",
    errata=[
        Erratum(
            "false step",
            "Appendix A.3 reads the counts as digits in base nk. When all nk messages agree, their count is "
            "nk, which carries into the next digit. Base nk + 1 has room for it. The claim stands.",
            _REPAIR,
        )
    ],
)

length = Statement(
    id="clm:binary-reduction/length",
    title="A user's code fits in the paper's k′ bits",
    expected="refuted",
    hypotheses=[n >= 1, k >= 1, messages(w, m, k)],
    conclusion=printed_code(w, n * k, k) <= power(n * k, m),
    instances=[{n: 2, k: 3, m: 2, w: (1, 1, 1)}],
    note="The user must send 1 + 6 + 36 ones in 36 bits.",
    errata=[
        Erratum(
            "false step",
            "Appendix A.3 has each user send u ones and k′ − u zeroes, where k′ is the m-th power of nk. The "
            "printed code u has k digits, and so can exceed k′ when k > m. With the repaired code, k times "
            "the (m − 1)-th power of nk + 1 is enough. The claim stands.",
            _REPAIR,
        )
    ],
)

order = Statement(
    id="clm:binary-reduction/order",
    title="Any list with the right counts simulates the shuffler",
    expected="refuted",
    words="Listing the decoded messages in increasing order gives the shuffler's distribution.",
    computations=[
        Computation(
            "The repaired construction is run without its last shuffle. The statistical distance between "
            "its output and the shuffler's is held against 0.",
            partial(_simulations, [(2, 1, 2)], shuffle=False),
        )
    ],
    note="The shuffler gives (0, 1) and (1, 0) with chance 1/2 each, and this decoder always gives (0, 1).",
    errata=[
        Erratum(
            "false step",
            "The decoder of Appendix A.3 builds a list with the right counts, and does not say in what "
            "order. The simulation is exact only if it then permutes the list uniformly at random. The "
            "claim stands.",
            "clm:binary-reduction",
        )
    ],
)

_base, _own = n * k + 1, variable("u", Sort.INTS)
_given = [*_SENT, messages(_own, m, k)]
_lossless = all_of(
    equal(digit(code(w, _base, n * k), _base, j), count(w, j, n * k)),
    code(_own, _base, k) <= k * power(_base, m - 1),
)
repaired = Statement(
    id=_REPAIR,
    title="Powers of nk + 1 encode the messages without loss",
    expected="proved",
    words=(
        "A user with the messages u sends as many ones as the left side of the second line, in as many bits "
        "k′ as its right side. If w lists the messages of all users, digit j of the total number of ones is "
        "the number of messages equal to j. POST lists that many of each, and permutes them uniformly."
    ),
    hypotheses=_given,
    conclusion=_lossless,
    proof=lemma(
        "",
        _given,
        _lossless,
        [_reads_count(B=_base, N=n * k), _short(w=_own, B=_base, N=k), scaled(n, 0, k)],
    ),
    instances=[
        {n: users, k: each, m: modulus, w: pattern, _own: pattern}
        for users, each, modulus in product((1, 2, 9), (1, 4), (2, 5))
        for pattern in ((0,), (modulus - 1,), (1, 0, modulus - 1))
    ],
    ranges={j: (0, m - 1)},
    false_variant={_base: n * k},
)
