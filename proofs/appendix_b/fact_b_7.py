"""Fact B.7."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from math import factorial, prod

from llrcheck.claims import Computation, Finding, Statement, equals, grid
from llrcheck.logic import (
    Sort,
    equal,
    exp,
    function,
    induction,
    integer,
    lemma,
    real,
    recursive,
)
from llrcheck.logic.algebra import equal_products, exp_product, scaled

from .definitions import N, divided, k, n, raised, x, y
from .instances import fractions
from .literal import Source, at_distance

_MOST = 8  # users


def _factorised(sources: list[Source], *, users: Callable[[int], int] = factorial) -> Iterator[Finding]:
    """Pr[n] is e^-N·N^n / users(n). Both sides have the factor e^-N, which is left out."""
    for source in sources:
        masses, chances = source.masses, {(0,) * source.d: Fraction(1)}
        for size in range(_MOST + 1):
            for counts, chance in chances.items():
                for samples in (Fraction(1, 3), Fraction(5)):
                    apart = prod(
                        (samples * p) ** c / factorial(c) for p, c in zip(masses, counts, strict=True)
                    )
                    joint = samples**size / users(size) * chance
                    finding = equals(joint, apart, d=source.d, N=samples, D=source, c=counts)
                    yield finding.named("the joint mass, over exp(−N)", "the product, over exp(−N)")
            chances = _one_more(chances, masses)


def _one_more(
    chances: dict[tuple[int, ...], Fraction], masses: list[Fraction]
) -> dict[tuple[int, ...], Fraction]:
    """The distribution of the counts after one more user draws a symbol."""
    after: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for counts, chance in chances.items():
        for j, mass in enumerate(masses):
            after[(*counts[:j], counts[j] + 1, *counts[j + 1 :])] += chance * mass
    return after


def _check(sources: list[Source]) -> Computation:
    return Computation(
        f"The distribution of the counts is built one user at a time, up to {_MOST} users. The chance of "
        "each vector of counts is held against the product of Poisson masses, with the factor exp(−N) "
        "taken out of both sides.",
        partial(_factorised, sources),
        {"users": lambda size: 2**size},
    )


fact = Statement(
    id="fact:poissonization",
    number="Fact B.7",
    title="A Poisson number of uniform samples has independent Poisson counts",
    expected="certified",
    words="Poisson(N) users each draw one of d symbols uniformly, and c counts each symbol.",
    display=[r"\Pr[c] = \prod_j e^{-N/d} \frac{(N/d)^{c_j}}{c_j!}"],
    computations=[_check([Source.uniform(d) for d in (1, 2, 3, 4)])],
)

general = Statement(
    id="fact:poissonization/any-distribution",
    title="The same holds for every distribution",
    expected="certified",
    words="Poisson(N) users each draw a symbol from the masses p, and c counts each symbol.",
    display=[r"\Pr[c] = \prod_j e^{-N p_j} \frac{(N p_j)^{c_j}}{c_j!}"],
    computations=[_check([source for d in (2, 3) for source in at_distance(d, Fraction(1, 3))])],
    note="The moments of the statistic for data far from uniform use this form.",
)

_j, _p = integer("j"), real("p")
_factorial = recursive("factorial", "(#n)!", [n], Sort.REAL, 1, lambda before: n * before)
_poisson = function(
    "Poisson mass", r"\mathrm{Pois}(#x)[#n]", [x, n], 1 / _factorial(n) * exp(-x) * raised(x, n)
)
_factorial_positive = induction(
    n,
    [],
    _factorial(n) > 0,
    [_factorial.definition(n=n + 1), scaled(n, 0, _factorial(n))],
    [_factorial.definition(n=0)],
)
_exponents_add = induction(
    n,
    [k >= 0],
    equal(raised(x, n + k), raised(x, n) * raised(x, k)),
    [raised.definition(n=n + 1), raised.definition(n=n + 1 + k)],
    [raised.definition(n=0)],
)
_bases_multiply = induction(
    n,
    [],
    equal(raised(x * y, n), raised(x, n) * raised(y, n)),
    [raised.definition(x=base, n=n + 1) for base in (x, y, x * y)],
    [raised.definition(x=base, n=0) for base in (x, y, x * y)],
)

_first, _second = _poisson(N * _p, _j), _poisson(N * (1 - _p), k)
_binomial = (
    _factorial(_j + k) * (1 / _factorial(_j)) * (1 / _factorial(k)) * raised(_p, _j) * raised(1 - _p, k)
)
_split = equal(_poisson(N, _j + k) * _binomial, _first * _second)
_draws = raised(_p, _j) * raised(1 - _p, k)
_whole, _rest = _factorial(_j + k), exp(-N) * raised(N, _j + k) * _draws
_apart = exp(-(N * _p)) * exp(-(N * (1 - _p))), raised(N * _p, _j) * raised(N * (1 - _p), k)
_powers = raised(N, _j) * raised(_p, _j), raised(N, k) * raised(1 - _p, k)
_regrouped = lemma(
    "Split the powers of e and of N",
    [_j >= 0, k >= 0],
    equal(_rest, _apart[0] * _apart[1]),
    [
        exp_product(a=-(N * _p), b=-(N * (1 - _p)), c=-N),
        _exponents_add(x=N, n=_j),
        _bases_multiply(x=N, y=_p, n=_j),
        _bases_multiply(x=N, y=1 - _p, n=k),
        equal_products(raised(N * _p, _j), raised(N * (1 - _p), k), *_powers),
        equal_products(raised(N, _j + k), _draws, raised(N, _j) * raised(N, k), _draws),
        equal_products(exp(-N), raised(N, _j + k) * _draws, *_apart),
    ],
)
_shared = 1 / _factorial(_j) * (1 / _factorial(k))
splitting = Statement(
    id="fact:poissonization/splitting",
    title="Splitting a Poisson number of users in two gives independent Poisson numbers",
    expected="proved",
    words=(
        "The left side is the chance of j + k users, of whom j draw a symbol of mass p. The fact follows by "
        "splitting off one symbol at a time; the kernel does not check that step."
    ),
    hypotheses=[_j >= 0, k >= 0],
    conclusion=_split,
    proof=lemma(
        "Cancel (j + k)!",
        [_j >= 0, k >= 0],
        _split,
        [
            _poisson.unfolded,
            *(_factorial_positive(n=size) for size in (_j, k, _j + k)),
            _regrouped,
            divided(1, _whole),
            equal_products(_whole * (1 / _whole), _shared * _rest, 1, _shared * _rest),
            equal_products(_shared, _rest, _shared, _apart[0] * _apart[1]),
        ],
    ),
    instances=grid({N: fractions("1/3 5"), _p: fractions("1/10 1/2 1"), _j: (0, 1, 4), k: (0, 3)}),
    false_variant={_second: _poisson(N * _p, k)},
)
