"""The rounding error in Theorem 4.1: the false Chernoff step, and Hoeffding's inequality in its place."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement, grid
from llrcheck.logic import (
    Sort,
    exp,
    if_else,
    lemma,
    real,
    recursive,
    sequence,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    scaled,
)
from llrcheck.logic.sums import F, ForAll, i, total

from ..section_2.definitions import (
    N,
    eps,
    fractions,
    k,
    point,
)
from .accuracy import CHANCE, X, half_q, parameters, r, x
from .definitions import (
    TARGET,
    g,
    log_term,
    n,
    q,
)

chernoff = Statement(
    id="thm:bounded-sum/chernoff",
    title="Rounding stays within 2·√(n·Var·ln(2/q)), except with chance q",
    expected="refuted",
    words=(
        "Take n = g = 1. The input x is rounded to 1 with chance x, and the variance is x(1 − x). If the "
        "error 1 − x is outside that radius, its chance must be at most q."
    ),
    hypotheses=[x > 0, x < 1, *CHANCE, (1 - x) ** 2 > 4 * (x * (1 - x)) * log_term],
    conclusion=x <= q,
    instances=[{x: Fraction(1, 50), q: Fraction(1, 100)}],
    note="The radius is below 0.65, and the error is 0.98 with chance 1/50.",
    errata=[
        Erratum(
            "false step",
            "The proof ends with a Chernoff bound of radius 2·√(n·Var·ln(2/q)). With the true variance of a "
            "rounded input, that bound is false when the variance is small. The radius that the proof goes "
            "on to use, √(ln(2/q))/ε, is right: Hoeffding's inequality gives it, as each rounding error lies "
            "in an interval of length 1/g. The theorem stands.",
            "thm:bounded-sum/hoeffding",
        )
    ],
)

p, _p = variable("p", Sort.REALS), real("p")
_chances = ForAll("chances", r"#p \in [0, 1]^{#n}", [p], within(p[i], 0, 1))
_one_more = sequence("one more coin", r"(#F * \mathrm{Ber}(#p))", [F, _p], k, (1 - _p) * F[k] + _p * F[k - 1])
heads = recursive(
    "heads",
    r"\mathrm{Heads}_{#N}",
    [p, N],
    Sort.REALS,
    point(0),
    lambda before: _one_more(before, p[N - 1]),
)
_outside = recursive(
    "far mass",
    r"\sum_{j \lt #N,\; |j - #x| \ge #r} #F[j]",
    [F, x, r, N],
    Sort.REAL,
    0,
    lambda before: before + if_else(abs(N - 1 - x) >= r, F[N - 1], 0),
)
_mean = total(p, n)
_deviation = abs(k - _mean)
_PATTERNS = ["1/2", "1/50", "9/20", "999/1000", "1/100 99/100", "1/3 1/2 0 1 3/5"]

hoeffding = Statement(
    id="thm:bounded-sum/hoeffding",
    title="Hoeffding's inequality for the number of users who round up",
    expected="certified",
    words=(
        "User ℓ rounds up with chance p[ℓ], and Heads is the distribution of how many do. Their number is d "
        "or more from its mean μ with the chance on the left. Each d that can occur is checked."
    ),
    hypotheses=[n >= 1, _chances(p, n), within(k, 0, n)],
    conclusion=_outside(heads(p, n), _mean, _deviation, n + 1) <= 2 * exp(-2 * _deviation**2 / n),
    instances=grid({n: (1, 2, 3, 8, 25), p: [tuple(fractions(pattern)) for pattern in _PATTERNS]}),
    ranges={k: (0, n)},
    notation={_mean: r"\mu", _deviation: "d"},
    false_variant={-2 * _deviation**2: -3 * _deviation**2},
    note="This is a textbook inequality, and the kernel has no proof of it.",
)

_ROUNDING = [*TARGET, n >= 1, g**2 >= eps**2 * n, (eps * r) ** 2 >= log_term]
_hoeffding_exponent = 2 * (g * r) ** 2 / n
_within_q = 2 * exp(-_hoeffding_exponent) <= q
radius = Statement(
    id="thm:bounded-sum/radius",
    title="At the paper's radius, Hoeffding's bound is at most q",
    expected="proved",
    words="The radius r is at least √(ln(2/q))/ε, and g is at least ε√n. An error of r is gr rounding steps.",
    hypotheses=_ROUNDING,
    conclusion=_within_q,
    proof=lemma(
        "",
        _ROUNDING,
        _within_q,
        [
            lemma(
                "The exponent is at least (εr)²",
                [n >= 1, g**2 >= eps**2 * n],
                _hoeffding_exponent >= (eps * r) ** 2,
                [
                    scaled(r**2, eps**2 * n, g**2),
                    lemma("", [n >= 1, x >= 0, X >= x * n], 2 * X / n >= x)(X=(g * r) ** 2, x=(eps * r) ** 2),
                ],
            ),
            half_q(X=_hoeffding_exponent),
        ],
    ),
    instances=lambda: [
        {**values, r: size / values[eps]} for values in parameters() for size in fractions("5/6 7/4 4")
    ],
    false_variant={_hoeffding_exponent: _hoeffding_exponent / 4},
)
