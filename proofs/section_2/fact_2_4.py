"""Fact 2.4. The paper cites it without a proof. Here it is the difference of two geometric draws."""

from fractions import Fraction
from typing import Any

import llrcheck as lc
from llrcheck.claims import Statement, grid
from llrcheck.logic import Term, chain, equal, given, have, maximum, sum_over, telescoping, termwise
from llrcheck.logic.series import exponents_add, raised, raised_positive

from .definitions import (
    RATIO,
    RATIOS,
    DLap,
    N,
    bernoulli,
    fractions,
    k,
    laplace_cleared,
    laplace_positive,
    raised_step,
    raised_zero,
    rho,
    v,
)
from .polya import IS_GEOMETRIC, P, S, a, at_zero, b, geometric, j, n, shape_one, shapes_add

_up, _down = maximum(v, 0), maximum(-v, 0)


def difference(masses: Term, terms: Term) -> Term:
    """The first terms of the chance that two draws differ by v. The smaller draw is j."""
    return sum_over(j, 0, terms - 1, masses[j + _up] * masses[j + _down])


_partial, _left_out = difference(S, N), raised(rho, 2 * N)
with given(*RATIO):
    with given(j >= 0):
        _powers = have(
            "",
            equal(raised(rho, j + _up) * raised(rho, j + _down), raised(rho, abs(v)) * raised(rho, 2 * j)),
            [exponents_add(x=rho, n=j + _up, k=j + _down), exponents_add(x=rho, n=abs(v), k=2 * j)],
        )
        _term = (
            chain(P(1)[j + _up] * P(1)[j + _down])
            .equals((1 - rho) ** 2 * (raised(rho, j + _up) * raised(rho, j + _down)), by=shape_one)
            .equals((1 - rho) ** 2 * raised(rho, abs(v)) * raised(rho, 2 * j), by=_powers)
            .equals(DLap[v] * (1 - rho**2) * raised(rho, 2 * j), by=laplace_cleared)
            .equals(
                DLap[v] * (raised(rho, 2 * j) - raised(rho, 2 * j + 2)),
                by=[raised_step(k=2 * j), raised_step(k=2 * j + 1)],
            )
        )
    with given(N >= 0):
        geometric_difference = (
            chain(difference(P(1), N), "The series for two geometric draws is geometric, with ratio ρ²")
            .equals(
                DLap[v] * (raised(rho, 0) - _left_out), by=telescoping(-DLap[v] * raised(rho, 2 * j), _term)
            )
            .equals(DLap[v] * (1 - _left_out), by=raised_zero)
        )
    with given(n >= 1, N >= 0):
        _series = (
            chain(_partial)
            .equals(
                difference(P(1), N), "the shares sum to geometric draws", by=termwise(geometric, shape_one)
            )
            .equals(DLap[v] * (1 - _left_out), by=geometric_difference)
        )
        _error = (
            chain(abs(DLap[v] - _partial), "What the first N terms leave out")
            .equals(DLap[v] * _left_out, by=[_series, laplace_positive, raised_positive])
            .at_most(
                DLap[v] / (1 + 2 * N * (1 - rho)),
                "Bernoulli's inequality",
                by=[bernoulli(k=2 * N), laplace_positive],
            )
        )
        _converges = have("The series tends to DLap(ρ)", _series.claim & _error.claim, [_series, _error])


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
    idea=(
        "Pólya shapes add, so the n shares of one sign sum to a draw of shape 1, which is geometric. Two "
        "geometric draws differ by v when the smaller is j and the larger is j + |v|. The sum over j is a "
        "geometric series, whose limit is the discrete Laplace mass."
    ),
    hypotheses=_converges.hypotheses,
    conclusion=_converges.claim,
    proof=_converges,
    instances=grid({n: (1, 3), rho: RATIOS[1:]}),
    ranges={v: (-1, 2), N: (0, 2)},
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
    idea=(
        "The masses of Polya(b, ρ) are fixed by the first one and by a recurrence from each to the next. "
        "The convolution of shapes a and b has the first mass of shape a + b. It obeys the same recurrence, "
        "since the difference of the two sides is a sum that telescopes."
    ),
    hypotheses=shapes_add.hypotheses,
    conclusion=shapes_add.claim,
    proof=shapes_add,
    instances=grid({a: fractions("2/3"), b: fractions("1/3 5/2"), rho: RATIOS[1:]}),
    ranges={k: (0, 3)},
    shortcuts=_EXACT,
    false_variant={a + b: a + 2 * b},
    note="Theorem 4.1 needs this when n is odd, or more than half of the users are honest.",
)

one_side = Statement(
    id="fact:polya-dlap/geometric",
    title="The n shares of one sign sum to a geometric draw",
    expected="proved",
    idea=(
        "By induction on the copies, n draws of shape 1/n sum to one of shape 1. At shape 1 the recurrence "
        "says that each mass is ρ times the one before."
    ),
    hypotheses=geometric.hypotheses,
    conclusion=IS_GEOMETRIC,
    proof=geometric,
    instances=grid({n: (1, 2, 5), rho: RATIOS[1:]}),
    ranges={k: (0, 3)},
    notation={S: "S"},
    shortcuts=_EXACT,
    false_variant={1 / n: Fraction(1, 2)},
)
