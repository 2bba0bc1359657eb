"""The false steps in the paper's proof of Claim 3.9 (Appendix A.3)."""

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import equal, integer, sum_over, within
from llrcheck.logic.algebra import j, m

from .digits import code, count, digit, ell, messages, power, w

n, k = integer("n"), integer("k")
_REPAIR = "clm:binary-reduction/repaired"

digits = Statement(
    id="clm:binary-reduction/digits",
    title="The digits of the users' total count their messages",
    expected="refuted",
    words="Take n = 3 and k = 1. The base is 3, and the printed code of a single message is that message.",
    hypotheses=[messages(0, 2), within(j, 0, m - 1)],
    conclusion=equal(digit(w[0] + w[1] + w[2], 3, j), count(j, 0, 2)),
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
    hypotheses=[n >= 1, k >= 1, messages(0, n * k - 1), within(j, 0, m - 1)],
    conclusion=equal(digit(code(n * k, 0, n * k - 1), n * k, j), count(j, 0, n * k - 1)),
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
    hypotheses=[n >= 1, k >= 1, messages(0, k - 1)],
    conclusion=sum_over(ell, 0, k - 1, w[ell] * power(n * k, ell)) <= power(n * k, m),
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
