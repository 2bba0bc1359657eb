"""Fact 2.4. The paper cites it without a proof. Here it is the difference of two geometric draws."""

from fractions import Fraction
from typing import Any

import llrcheck as lc
from llrcheck.claims import Statement, grid
from llrcheck.logic import (
    Sort,
    all_of,
    equal,
    induction,
    lemma,
    maximum,
    real,
    recursive,
    within,
)
from llrcheck.logic.algebra import equal_products, scaled
from llrcheck.logic.sums import F

from .definitions import (
    RATIO,
    RATIOS,
    DLap,
    N,
    fractions,
    k,
    laplace_cleared,
    laplace_positive,
    raised,
    raised_positive,
    raised_product,
    raised_step,
    raised_zero,
    rho,
    v,
)
from .polya import ADDITIVE, IS_GEOMETRIC, SHAPES, SHARES, S, a, at_zero, b, geometric, n, shapes_add

_X = real("X")
_up, _down = maximum(v, 0), maximum(-v, 0)
difference = recursive(
    "difference",
    r"\sum_{j \lt #N} #F[j + \max(#v, 0)] \cdot #F[j + \max(-#v, 0)]",
    [F, v, N],
    Sort.REAL,
    0,
    lambda before: before + F[N - 1 + _up] * F[N - 1 + _down],
)
_partial, _left_out = difference(S, v, N), raised(rho, 2 * N)
_term = lemma(
    "",
    [*SHARES, N >= 0],
    equal(S[N + _up] * S[N + _down], (1 - rho) ** 2 * raised(rho, abs(v)) * _left_out),
    [
        geometric(k=N + _up),
        geometric(k=N + _down),
        equal_products(
            S[N + _up], S[N + _down], (1 - rho) * raised(rho, N + _up), (1 - rho) * raised(rho, N + _down)
        ),
        lemma(
            "",
            [N >= 0],
            equal(raised(rho, N + _up) * raised(rho, N + _down), raised(rho, abs(v)) * _left_out),
            [raised_product(N=N + _up, k=N + _down), raised_product(N=abs(v), k=2 * N)],
        ),
    ],
)
_series = lemma(
    "The series for the difference is geometric, with ratio ρ²",
    [*SHARES, N >= 0],
    equal(_partial, DLap[v] * (1 - _left_out)),
    [
        induction(
            N,
            SHARES,
            equal(_partial, DLap[v] * (1 - _left_out)),
            [
                difference.definition(F=S, N=N + 1),
                _term,
                laplace_cleared,
                raised_step(k=2 * N),
                raised_step(k=2 * N + 1),
            ],
            [difference.definition(F=S, N=0), raised_zero],
        )
    ],
)
_bernoulli = induction(
    k,
    RATIO,
    raised(rho, k) * (1 + k * (1 - rho)) <= 1,
    [
        raised_step,
        raised_positive,
        lemma("", [*RATIO, k >= 0], rho * (1 + (k + 1) * (1 - rho)) <= 1 + k * (1 - rho)),
        scaled(raised(rho, k), rho * (1 + (k + 1) * (1 - rho)), 1 + k * (1 - rho)),
    ],
    [raised_zero],
)
_given, _error = [*SHARES, N >= 0], DLap[v] / (1 + 2 * N * (1 - rho))
_claim = all_of(equal(_partial, DLap[v] * (1 - _left_out)), abs(DLap[v] - _partial) <= _error)
_converges = lemma(
    "Bernoulli's inequality bounds what the first N terms leave out",
    _given,
    _claim,
    [
        _series,
        _bernoulli(k=2 * N),
        raised_positive(k=2 * N),
        laplace_positive,
        scaled(1 - rho, 0, N),
        lemma("", [a > 0, b > 0, _X > 0, b * _X <= 1], within(a * b, 0, a / _X))(
            a=DLap[v], b=_left_out, X=1 + 2 * N * (1 - rho)
        ),
    ],
)


def _exact_power(shape: Any, ratio: Any) -> lc.Exact:
    """(1 - ρ)^b, which the formula writes with a logarithm. Nothing else comes from the library."""
    return lc.polya(str(shape), f"ln({1 / ratio})").mass(0).exact()


_EXACT = {at_zero.symbol: _exact_power}

fact = Statement(
    id="fact:polya-dlap",
    number="Fact 2.4",
    title="Differences of Pólya shares sum to discrete Laplace noise",
    expected="proved",
    words=(
        "Let S be the distribution of the sum of n independent samples of Polya(1/n, ρ). The chance that two "
        "independent samples of S differ by v is an infinite series. Its first N terms have the sum below, "
        "which tends to the mass of DLap(ρ) at v."
    ),
    hypotheses=_given,
    conclusion=_claim,
    proof=_converges,
    instances=grid({n: (1, 2, 3, 5), rho: RATIOS}),
    ranges={v: (-2, 2), N: (0, 3)},
    notation={S: "S"},
    shortcuts=_EXACT,
    false_variant={1 / n: 2 / n},
    note=(
        "The paper cites this fact and does not define Polya(b, ρ). We take its mass at k to be "
        "Γ(k + b)/(k!·Γ(b)) times the k-th power of ρ and the b-th power of 1 − ρ."
    ),
)

addition = Statement(
    id="fact:polya-dlap/shapes-add",
    title="Pólya shapes add",
    expected="proved",
    hypotheses=SHAPES,
    conclusion=ADDITIVE,
    proof=shapes_add,
    instances=grid({a: fractions("1/1000 2/3"), b: fractions("1/3 5/2"), rho: RATIOS}),
    ranges={k: (0, 5)},
    shortcuts=_EXACT,
    false_variant={a + b: a + 2 * b},
    note="Theorem 4.1 needs this when n is odd, or more than half of the users are honest.",
)

one_side = Statement(
    id="fact:polya-dlap/geometric",
    title="The n shares of one sign sum to a geometric draw",
    expected="proved",
    hypotheses=[*SHARES, k >= 0],
    conclusion=IS_GEOMETRIC,
    proof=geometric,
    instances=grid({n: (1, 2, 7), rho: RATIOS}),
    ranges={k: (0, 5)},
    notation={S: "S"},
    shortcuts=_EXACT,
    false_variant={1 / n: Fraction(1, 2)},
)
