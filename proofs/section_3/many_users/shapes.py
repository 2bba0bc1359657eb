"""D′, which is D without its ends, and Λ, which lies under every small shift of L."""

from llrcheck.logic import (
    Step,
    Term,
    all_of,
    chain,
    equal,
    given,
    have,
    if_else,
    implies,
    real,
    sequence,
    within,
)
from llrcheck.logic.algebra import lam, power, power_decreasing, power_positive
from llrcheck.logic.convolution_laws import N

from ..definitions import HALF, SHAPE, D, L, Z, e_lam, t, u
from ..lemmas.masses import (
    MASSES,
    W,
    Z_positive,
    level_positive,
    level_product,
    level_ratio,
    level_shift,
    symmetry,
)
from .order import TWO_POINTS, a, b, delayed, log_concave, to_be_ahead
from .repeated import d, masses, symmetric

_peeled = sequence("peeled", r"\mathbf{D}'", [t, lam], u, if_else(within(u, 2, t - 2), D[u], 0))
_lighter = sequence(
    "lighter", r"\Lambda", [t, lam], u, if_else(within(2 * u, 2, t - 5), power(lam, 2) * L[u], 0)
)
PEELED, LIGHTER = _peeled.at(), _lighter.at()
LONG_ENOUGH = [*SHAPE, t >= 7]
END_CHARGE = power(lam, (t - 11) / 2)

_w, _x, _y, _z = map(real, "wxyz")
with given(*SHAPE, _w + _x >= _y + _z):
    _scaled = have(
        "",
        Z * Z * W(_w) * W(_x) <= Z * Z * W(_y) * W(_z),
        [
            level_product(b=_w, c=_x, k=_w + _x),
            level_product(b=_y, c=_z, k=_y + _z),
            power_decreasing(a=_y + _z, b=_w + _x),
        ],
    )
    _products = have("", W(_w) * W(_x) <= W(_y) * W(_z), [have("", Z * Z > 0, Z_positive), _scaled])


def _exponent(shape: Term, at: Term) -> Term:
    """Each mass that is not 0 is r to this power, over Z."""
    return abs(t / 2 - at) if shape is PEELED else at + 5 * HALF


def _support(shape: Term, at: Term) -> Term:
    return within(at, 2, t - 2) if shape is PEELED else within(2 * at, 2, t - 5)


with given(*LONG_ENOUGH):
    _from_D = [_peeled, *MASSES]
    with given(_support(LIGHTER, u)):
        _inside = (
            chain(LIGHTER[u])
            .equals(power(lam, 2) * L[u], by=_lighter)
            .equals(power(lam, 2) * W(u + HALF), by=have("", equal(L[u], W(u + HALF)), MASSES))
            .equals(W(u + 5 * HALF), by=level_shift(k=u + 5 * HALF, b=2, c=u + HALF))
        )
    _outside = have("", _support(LIGHTER, u) | equal(LIGHTER[u], 0), _lighter)
    _from_L = [_inside(u=u), _outside, level_positive(k=u + 5 * HALF)]
    VALUES = [
        have(
            "",
            if_else(
                _support(shape, u),
                equal(shape[u], W(_exponent(shape, u))) & (shape[u] > 0),
                equal(shape[u], 0),
            ),
            facts,
        ).on(shape[u])
        for shape, facts in ((PEELED, _from_D), (LIGHTER, _from_L))
    ]
    _each = [
        have(
            "",
            masses(shape, N),
            [masses, have("", if_else(u < 0, equal(shape[u], 0), shape[u] >= 0), values)],
        )
        for shape, values in ((PEELED, VALUES), (LIGHTER, VALUES), (L, MASSES))
    ]
    are_masses = have("", all_of(*(each.claim for each in _each)), _each)
    are_symmetric = have(
        "D′ and L are symmetric", symmetric(PEELED, t, N) & symmetric(L, t, N), [symmetric, _peeled, symmetry]
    )


def _crossed(*factors: tuple[Term, Term]) -> Step:
    """The product of the first two masses is at most that of the last two, by their exponents."""
    values = [shape[at] for shape, at in factors]
    exponents = dict(zip("wxyz", (_exponent(*factor) for factor in factors), strict=True))
    claim = values[0] * values[1] <= values[2] * values[3]
    inside = all_of(*(_support(*factor) for factor in factors[:2]))
    with given(inside):
        positive = have("", claim, [*VALUES, _products(**exponents)])
    with given(~inside):
        zero = have(
            "",
            claim,
            have(
                "", (equal(values[0], 0) | equal(values[1], 0)) & (values[2] >= 0) & (values[3] >= 0), VALUES
            ),
        )
    return have("", claim, [positive, zero])


def _is_log_concave(title: str, shape: Term) -> Step:
    with given(d >= 0):
        with given(*TWO_POINTS):
            plain = _crossed((shape, a - d), (shape, b), (shape, b - d), (shape, a))
            late = delayed(shape, d)
            at_two = have("", late[a] * shape[b] <= late[b] * shape[a], [delayed, plain])
        each_delay = to_be_ahead("", late, shape, at_two)
    return have(title, log_concave(shape, N), [log_concave, each_delay])


with given(*LONG_ENOUGH):
    peeled_concave = _is_log_concave("D′ is log-concave", PEELED)
    lighter_concave = _is_log_concave("Λ is log-concave", LIGHTER)
    with given(*TWO_POINTS):
        _rises = _crossed((PEELED, a), (LIGHTER, b), (PEELED, b), (LIGHTER, a))
    peeled_ahead = to_be_ahead("D′/Λ rises", PEELED, LIGHTER, _rises)

    with given(within(d, -1, 2)):
        lighter_under = have(
            "Λ[u] is at most L at each of u − 1, …, u + 2",
            LIGHTER[u] <= L[u + d],
            [*VALUES, *MASSES, level_ratio(k=u + 5 * HALF, b=0, c=u + d + HALF), power.definition(a=0)],
        )
    first_step = have(
        "D′ rises by at most exp(λ), but for its first outcome, which Λ pays for",
        PEELED[u + 1] <= e_lam * PEELED[u] + END_CHARGE * LIGHTER[u],
        [
            have("", (END_CHARGE * LIGHTER[u] >= 0) & (e_lam * PEELED[u] >= 0), [*VALUES, power_positive]),
            have(
                "",
                implies(equal(u, 1), equal(PEELED[u + 1], END_CHARGE * LIGHTER[u])),
                [*VALUES, level_shift(k=t / 2 - u - 1, b=(t - 11) / 2, c=u + 5 * HALF)],
            ),
            have(
                "",
                implies(~equal(u, 1), PEELED[u + 1] <= e_lam * PEELED[u]),
                [
                    *VALUES,
                    level_ratio(k=_exponent(PEELED, u + 1), b=-1, c=_exponent(PEELED, u)),
                    power.definition(a=-1),
                ],
            ),
        ],
    )
