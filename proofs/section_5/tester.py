"""One run of Algorithms 4 and 5 over an exact aggregator, and the parameters of the proof of Theorem 5.4.

Each chance is that of an event *and* that no count is above K, no Pólya draw above 4τ and no error above 2τ.
So it is a finite sum, and at most the chance of the event.
"""

from fractions import Fraction

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    ceiling,
    equal,
    exp,
    function,
    if_else,
    integer,
    ln,
    real,
    recursive,
    sequence,
    substitute,
    sum_over,
    variable,
)
from llrcheck.logic.algebra import lam
from llrcheck.logic.probability.poisson import poisson
from llrcheck.logic.probability.tuples import j, w
from llrcheck.logic.series import product_over

from ..appendix_b.definitions import N, alpha, cube_root, d, fourth_root, sigma2, sqrt, tau, two_draws
from ..appendix_b.executions import K, count, counts, error, executions, noisy, p
from ..appendix_b.fact_b_7 import multinomial
from ..section_4.definitions import analyzer
from ..section_4.protocol import sum_law

eps = real("eps", r"\varepsilon", samples=(Fraction(9, 10),))
ratio = exp(-eps)
LEVEL = [eps > 0, eps < 1]
FAILURE = Fraction(1, 200)  # the aggregator's

n, c, e, i, y = map(integer, "nceiy")
others, limit = integer("others", "o", samples=(0,)), real("limit", r"\ell")

ones = sequence("inputs to a count", r"\mathbf{1}_{\lt #c}", [c], i, if_else(i < c, 1, 0))
modulus = n + 4 * tau + 1
residues = sum_law(modulus, 1, n, ratio, 4 * tau, ones(c), n)
decoded = sum_over(y, 0, modulus - 1, if_else(equal(analyzer(n, 1, tau, modulus, y), c + e), residues[y], 0))
# The chance that a count of c, among n users, is estimated as c + e. With no user, the analyzer draws e.
estimate = sequence(
    "error of a count",
    r"\mathrm{Err}(#n, #c)",
    [eps, tau, n, c],
    e,
    if_else(n >= 1, decoded, two_draws(ratio, tau)[e]),
)

_counts = variable("counts", Sort.INTS, "c")
count_total = recursive(
    "number of samples", r"|#counts|_{#d}", [_counts, d], Sort.INT, 0, lambda before: before + _counts[d - 1]
)
samples = count_total(counts.at(), d)
# There are Poisson(N) samples, they fall as the counts of ω, and each count is estimated with its error in ω.
happens = function(
    "chance in the protocol",
    r"\mathrm{Pr}_P[#w]",
    [p, d, N, eps, tau, K, others, w],
    poisson(N)[samples]
    * multinomial(p, d, samples, counts.at())
    * product_over(j, 0, d - 1, estimate(eps, tau, samples + others, count)[error]),
)


def chance_in_protocol(event: Term) -> Term:
    return sum_over(w, 0, executions - 1, if_else(event, happens.at(), 0))


accepts, rejects = (
    function(
        f"chance of {answer}",
        rf"\Pr[\text{{{answer}}} \mid #p, #d, #limit]",
        [p, d, N, eps, tau, K, others, limit],
        chance_in_protocol(event),
    )
    for answer, event in [("uniform", noisy.at() <= limit), ("not uniform", noisy.at() > limit)]
)


signal, slack = alpha**2 * N, 1 - lam
cross_term, noise_term = d / (sqrt(N) * slack), d * sqrt(d) / (N * slack**2)
allowance = signal / 500 + 9 * (signal / sqrt(500000) + 7 * cross_term + 25 * noise_term)


def threshold_with(factor: int) -> Term:
    """ℓ, if it allows factor·d²σ²/N for the mean of the noise. The paper prints 4."""
    return substitute(factor * d**2 * sigma2 / N + allowance, {lam: ratio})


threshold = function("threshold", r"\ell(#d, #alpha)", [d, alpha, N, eps, tau], threshold_with(2))


def sample_terms(scale: Operand) -> tuple[Term, Term, Term]:
    """The terms of N*, without their constants. The scale is 1 - λ in the proof, and ε in the theorem."""
    return (
        sqrt(d) / alpha**2,
        fourth_root(d**3) / (alpha * scale),
        cube_root(d**2 / (alpha**4 * scale**2)),
    )


def least_samples(constants: tuple[int, int, int], scale: Term) -> Term:
    first, second, third = (c * term for c, term in zip(constants, sample_terms(scale), strict=True))
    return first + second + third


# τ is at least ln(2/q)/ε for q = 1/(484d), and the cut loses little.
CUTS = [tau >= ln(968 * d) / eps, K >= 1000 * N**2, others >= 0]
truncation = function("least truncation", r"\tau(#d)", [d, eps], ceiling(ln(968 * d) / eps))
count_cut = function("least cut of the counts", "K(#N)", [N], ceiling(1000 * N**2))
least_tau, least_cut = truncation.at(), count_cut.at()
