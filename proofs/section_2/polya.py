"""The Pólya distribution, and the proof that its shapes add, which is Vandermonde's identity."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    equal,
    exp,
    function,
    if_else,
    induction,
    integer,
    lemma,
    ln,
    real,
    recursive,
    sequence,
    within,
)
from llrcheck.logic.algebra import equal_products, exp_ln, exp_product, scaled
from llrcheck.logic.convolution import H, convolution, products
from llrcheck.logic.sums import F, ForAll, G, i, total, total_empty, total_step, walk

from .definitions import (
    RATIO,
    N,
    k,
    point,
    raised,
    raised_step,
    raised_zero,
    rho,
)

a, b, n = real("a"), real("b"), integer("n")

# Γ(k + b)/(k!·Γ(b))·ρ^k·(1 - ρ)^b, by the quotient of each mass and the one before.
at_zero = function("Polya mass at 0", "(1 - #rho)^{#b}", [b, rho], exp(b * ln(1 - rho)))
mass = recursive(
    "Polya mass",
    r"\pi_{#k}(#b, #rho)",
    [b, rho, k],
    Sort.REAL,
    at_zero(b, rho),
    lambda before: before * rho * (b + k - 1) / k,
)
polya = sequence("Polya", r"\mathrm{Polya}(#b, #rho)", [b, rho], k, if_else(k >= 0, mass(b, rho, k), 0))
repeated = recursive(
    "sum of copies",
    "{#F}^{*(#k)}",
    [F, k],
    Sort.REALS,
    point(0),
    lambda before: if_else(equal(k, 1), F, convolution(before, F)),
)


def P(shape: Operand) -> Term:
    return polya(shape, rho)


_first = lemma("", [rho < 1], equal(P(b)[0], at_zero(b, rho)), [polya.unfolded, mass.definition(k=0)])
_next = lemma(
    "Each Pólya mass from the one before",
    [*RATIO, k >= 0],
    equal((k + 1) * P(b)[k + 1], rho * (b + k) * P(b)[k]),
    [polya.unfolded, mass.definition(k=k + 1)],
)

# Shapes add: the convolution starts at the same mass as Polya(a + b), and obeys the same recurrence.

_both = convolution(P(a), P(b))
_here, _above = products(P(a), P(b), k), products(P(a), P(b), k + 1)
_termwise = lemma(
    "The terms of two neighbouring entries of the convolution telescope",
    [*RATIO, within(i, 0, k)],
    equal(
        (k + 1) * _above[i] - rho * (a + b + k) * _here[i],
        i * _above[i] - (i + 1) * _above[i + 1],
    ),
    [
        products.unfolded,
        _next(b=a, k=i),
        _next(k=k - i),
        equal_products((i + 1) * P(a)[i + 1], P(b)[k - i], rho * (a + i) * P(a)[i], P(b)[k - i]),
        equal_products((k - i + 1) * P(b)[k - i + 1], P(a)[i], rho * (b + k - i) * P(b)[k - i], P(a)[i]),
    ],
)
_recurrence = lemma(
    "So the convolution obeys the recurrence of shape a + b",
    [*RATIO, k >= 0],
    equal((k + 1) * _both[k + 1], rho * (a + b + k) * _both[k]),
    [
        convolution.unfolded,
        walk(
            RATIO,
            0,
            k + 1,
            (k + 1) * total(_above, i) - rho * (a + b + k) * total(_here, i),
            equal,
            -i * _above[i],
            [_termwise, total_step(F=_above, n=i), total_step(F=_here, n=i)],
        ),
        total_step(F=_above, n=k + 1),
        total_empty(F=_above, n=0),
        total_empty(F=_here, n=0),
    ],
)
_log, _origin = ln(1 - rho), products(P(a), P(b), 0)
_start = lemma(
    "The convolution of shapes a and b starts at the same mass as shape a + b",
    RATIO,
    equal(_both[0], P(a + b)[0]),
    [
        convolution.unfolded,
        total_step(F=_origin, n=0),
        total_empty(F=_origin, n=0),
        products.unfolded,
        *(_first(b=shape) for shape in (a, b, a + b)),
        at_zero.unfolded,
        exp_product(a=a * _log, b=b * _log, c=(a + b) * _log),
    ],
)
_cancel = lemma("", [k >= 0, equal((k + 1) * a, (k + 1) * b)], equal(a, b))
SHAPES = [*RATIO, a > 0, b > 0, k >= 0]
ADDITIVE = equal(_both[k], P(a + b)[k])
_by_induction = induction(
    k, RATIO, ADDITIVE, [_recurrence, _next(b=a + b), _cancel(a=_both[k + 1], b=P(a + b)[k + 1])], [_start]
)
shapes_add = lemma("Pólya shapes add", SHAPES, ADDITIVE, [_by_induction])

# So n copies of shape 1/n make shape 1.

_agree = ForAll("agree", r"#F \;=_{#n}\; #G", [F, G], equal(F[i], G[i]))
_one, _other = products(F, H, k), products(G, H, k)
_replace = lemma(
    "",
    [_agree(F, G, N), within(k, 0, N - 1)],
    equal(convolution(F, H)[k], convolution(G, H)[k]),
    [
        convolution.unfolded,
        walk(
            [_agree(F, G, N), k < N],
            0,
            k + 1,
            total(_one, i),
            equal,
            total(_other, i),
            [total_step(F=_one, n=i), total_step(F=_other, n=i), products.unfolded, _agree.entry(n=N)],
        ),
        total_empty(F=_one, n=0),
        total_empty(F=_other, n=0),
    ],
)
_j = integer("j")
_copies, _merged = repeated(P(b), _j + 1), P((_j + 1) * b)
_all_copies = induction(
    _j,
    [*RATIO, b > 0],
    _agree(_copies, _merged, N),
    [
        _agree.prove(
            "",
            [*RATIO, b > 0, _j >= 0, _agree(_copies, _merged, N)],
            _agree(repeated(P(b), _j + 1 + 1), P((_j + 1 + 1) * b), N),
            [
                repeated.definition(F=P(b), k=_j + 1 + 1),
                _replace(F=_copies, G=_merged, H=P(b), k=i),
                shapes_add(a=(_j + 1) * b, k=i),
                scaled(b, 0, _j),
            ],
        )
    ],
    [_agree.prove("", [], _agree(repeated(P(b), 1), P((0 + 1) * b), N), [repeated.definition(F=P(b), k=1)])],
)
_shape_one = induction(
    k,
    RATIO,
    equal(P(1)[k], (1 - rho) * raised(rho, k)),
    [_next(b=1), raised_step, _cancel(a=P(1)[k + 1], b=rho * P(1)[k])],
    [_first(b=1), at_zero.unfolded, exp_ln(a=1 - rho), raised_zero],
)
S = repeated(P(1 / n), n)
SHARES = [*RATIO, n >= 1]
IS_GEOMETRIC = equal(S[k], (1 - rho) * raised(rho, k))
geometric = lemma(
    "By induction on the copies, n of shape 1/n make shape 1, which is geometric",
    [*SHARES, k >= 0],
    IS_GEOMETRIC,
    [
        lemma("", [n >= 1], (1 / n > 0) & equal((n - 1 + 1) * (1 / n), 1)),
        _all_copies(j=n - 1, b=1 / n, N=k + 1),
        _agree.entry(F=S, G=P((n - 1 + 1) * (1 / n)), n=k + 1, i=k),
        _shape_one,
    ],
)
