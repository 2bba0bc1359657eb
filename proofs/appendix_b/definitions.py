"""The symbols of Section 5 and Appendix B, as the kernel knows them. Here λ is a ratio, not a rate."""

from fractions import Fraction
from typing import Any

from llrcheck.logic import (
    Function,
    Lemma,
    Operand,
    Step,
    Term,
    equal,
    exp,
    function,
    if_else,
    integer,
    lemma,
    ln,
    real,
    sequence,
    sum_over,
    within,
)
from llrcheck.logic.algebra import exp_ln, exp_positive, exp_product, lam
from llrcheck.logic.series import k as k
from llrcheck.logic.series import n as n
from llrcheck.logic.series import raised
from llrcheck.logic.series import raised_positive as raised_positive
from llrcheck.logic.series import x as x
from llrcheck.logic.series import y as y

d, tau = integer("d", samples=(2,)), integer("tau", samples=(3,))
N, alpha = real("N", samples=(10**9,)), real("alpha", samples=(Fraction(1, 4),))


def _root(name: str, latex: str, degree: int) -> tuple[Function, Lemma]:
    """A root, and the lemma that it is one."""
    root, part = function(name, latex, [x], exp(ln(x) / degree)), ln(x) / degree
    steps = [
        lemma(
            "",
            [x > 0],
            equal(exp(part) * exp(j * part), exp((j + 1) * part)),
            [exp_product(a=part, b=j * part, c=(j + 1) * part)],
        )
        for j in range(1, degree)
    ]
    claim = (root(x) > 0) & equal(root(x) ** degree, x)
    return root, lemma("", [x > 0], claim, [root.unfolded, exp_ln(a=x), exp_positive(a=part), *steps])


sqrt, is_sqrt = _root("square root", r"\sqrt{#x}", 2)
cube_root, is_cube_root = _root("cube root", r"\sqrt[3]{#x}", 3)
fourth_root, is_fourth_root = _root("fourth root", r"\sqrt[4]{#x}", 4)

# DLap_τ(λ) has mass proportional to λ^|k| on -τ, ..., τ.
_weight = raised(lam, abs(k))


def weighted(order: int, limit: Operand = tau) -> Term:
    """Σ k^order·λ^|k| over |k| ≤ limit."""
    return sum_over(k, -limit, limit, k**order * _weight if order else _weight)


MOMENTS = {
    order: function(f"{name} moment of the noise", latex, [lam, tau], weighted(order) / weighted(0))
    for order, name, latex in [(1, "first", r"\mu_1"), (2, "second", r"\sigma^2"), (4, "fourth", r"\mu_4")]
}
mu1, sigma2, mu4 = (moment.at() for moment in MOMENTS.values())

truncated = sequence(
    "truncated discrete Laplace masses",
    r"\mathrm{DLap}_{#tau}(#lam)",
    [lam, tau],
    k,
    if_else(within(k, -tau, tau), _weight / weighted(0), 0),
)
DLap = truncated.at()
e = integer("e")
two_draws = sequence(
    "masses of a sum of two draws",
    r"\mathrm{DLap}^{*2}_{#tau}(#lam)",
    [lam, tau],
    e,
    sum_over(k, -tau, tau, DLap[k] * DLap[e - k]),
)

RATIO = [lam > 0, lam < 1]
NOISE = [*RATIO, tau >= 0]
LONG_TAU = tau > ln(10) / ln(1 / lam) - 1
SIZES = [d >= 1, N > 0]
DISTANCE = [alpha > 0, alpha < 1]


def increasing(degree: int) -> Lemma:
    """For x, y ≥ 0, x ≤ y just when x^degree ≤ y^degree."""
    return lemma("", [x >= 0, y >= 0], equal(x <= y, x**degree <= y**degree))


_z = real("z")
_dividing = lemma("", [_z > 0], equal(_z * (x / _z), x))
_cancelling = lemma("", [_z > 0], equal(x <= y, _z * x <= _z * y) & equal(x < y, _z * x < _z * y))


def cancelled(factor: Operand, left: Operand, right: Operand) -> Lemma:
    """A positive factor does not change the order of two numbers."""
    return _cancelling(z=factor, x=left, y=right)


def divided(top: Operand, bottom: Operand) -> Lemma:
    """A quotient times its positive denominator."""
    return _dividing(x=top, z=bottom)


def proved_by(step: Step) -> dict[str, Any]:
    """The fields of a statement that says just what this step does."""
    return {"hypotheses": step.hypotheses, "conclusion": step.claim, "proof": step}
