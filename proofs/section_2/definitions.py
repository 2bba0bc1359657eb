"""The discrete Laplace distribution, as the kernel knows it. Section 4 uses it too."""

from fractions import Fraction

from llrcheck.logic import (
    Sort,
    all_of,
    equal,
    exp,
    if_else,
    induction,
    integer,
    lemma,
    real,
    recursive,
    sequence,
    within,
)
from llrcheck.logic.algebra import equal_products, exp_positive, exp_product, exp_tangent, exp_zero, scaled

rho, eps, rate = real("rho", samples=(Fraction(1, 2),)), real("eps"), real("rate", r"\lambda")
k, v, N = integer("k"), integer("v"), integer("N")
RATIO = [rho > 0, rho < 1]


def fractions(text: str) -> list[Fraction]:
    return [Fraction(number) for number in text.split()]


RATIOS = fractions("1/1000 1/2 3/4 999/1000")

point = sequence("point mass", r"\mathbf{1}_{#v}", [v], k, if_else(equal(k, v), 1, 0))
raised = recursive("whole power", "{#rho}^{#k}", [rho, k], Sort.REAL, 1, lambda before: before * rho)
laplace = sequence("DLap", r"\mathrm{DLap}(#rho)", [rho], v, (1 - rho) / (1 + rho) * raised(rho, abs(v)))
DLap = laplace.at()
central = recursive(
    "central mass",
    r"\Pr[\,|\mathrm{DLap}(#rho)| \le #N\,]",
    [rho, N],
    Sort.REAL,
    DLap[0],
    lambda before: before + DLap[N] + DLap[-N],
)

raised_zero = raised.definition(k=0)
raised_step = lemma(
    "", [k >= 0], equal(raised(rho, k + 1), raised(rho, k) * rho), [raised.definition(k=k + 1)]
)
raised_positive = induction(k, [rho > 0], raised(rho, k) > 0, [raised_step], [raised_zero])
raised_product = induction(
    k,
    [N >= 0],
    equal(raised(rho, N + k), raised(rho, N) * raised(rho, k)),
    [raised_step, raised_step(k=N + k)],
    [raised_zero],
)

_r = exp(-rate)
raised_exp = induction(
    k,
    [],
    equal(raised(_r, k), exp(-rate * k)),
    [
        raised_step(rho=_r),
        exp_product(a=-rate * k, b=-rate, c=-rate * (k + 1)),
        equal_products(raised(_r, k), _r, exp(-rate * k), _r),
    ],
    [raised.definition(rho=_r, k=0), exp_zero],
)
ratio_in_range = lemma(
    "A positive rate gives a ratio between 0 and 1",
    [rate > 0],
    all_of(_r > 0, _r < 1),
    [exp_positive(a=-rate), exp_tangent(a=rate), exp_product(a=rate, b=-rate, c=0), exp_zero],
)

laplace_cleared = lemma(
    "", RATIO, equal((1 + rho) * DLap[v], (1 - rho) * raised(rho, abs(v))), [laplace.definition]
)
laplace_positive = lemma(
    "", RATIO, DLap[v] > 0, [laplace_cleared, raised_positive(k=abs(v)), scaled(1 + rho, DLap[v], 0)]
)
laplace_sides = lemma(
    "",
    [*RATIO, k >= 0],
    equal((1 + rho) * DLap[k], (1 - rho) * raised(rho, k)) & equal(DLap[-k], DLap[k]),
    [laplace.definition(v=k), laplace.definition(v=-k), laplace_cleared(v=k)],
)

central_mass = lemma(
    "Sum the two geometric runs",
    [*RATIO, N >= 0],
    equal(1 - central(rho, N), 2 * raised(rho, N + 1) / (1 + rho)),
    [
        induction(
            N,
            RATIO,
            equal((1 + rho) * (1 - central(rho, N)), 2 * raised(rho, N + 1)),
            [central.definition(N=N + 1), laplace_sides(k=N + 1), raised_step(k=N + 1)],
            [central.definition(N=0), laplace_sides(k=0), raised_step(k=0), raised_zero],
        )
    ],
)

tau = integer("tau", samples=(1, 3, 20))
truncated = sequence(
    "truncated DLap",
    r"\mathrm{DLap}_{#tau}(#rho)",
    [rho, tau],
    v,
    if_else(within(v, -tau, tau), DLap[v] / central(rho, tau), 0),
)
