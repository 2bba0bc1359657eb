"""N* makes each noise term in the threshold a small share of the signal α²N."""

from fractions import Fraction
from itertools import product
from math import ceil, isqrt
from typing import Any

from llrcheck.logic import Lemma, Term, all_of, equal, given, have, lemma, real, substitute, within
from llrcheck.logic.algebra import equal_products, lam, positive_quotient, scaled

from ..appendix_b.definitions import (
    DISTANCE,
    RATIO,
    SIZES,
    N,
    alpha,
    cancelled,
    d,
    divided,
    fourth_root,
    increasing,
    is_cube_root,
    is_fourth_root,
    is_sqrt,
    sqrt,
    x,
    y,
)
from ..appendix_b.instances import fractions, root_above
from .tester import cross_term, noise_term, sample_terms, signal, slack

_u, _SETTING = slack, [*SIZES, *DISTANCE, *RATIO]
_, _second, _third = sample_terms(slack)
_cubed = d**2 / (alpha**4 * _u**2)
_v = real("u")
with given(*SIZES, *DISTANCE, _v > 0):
    _products = [signal, alpha * _v, N * _v**2, alpha**4 * _v**2, d**3]
    _signs = [have("", each > 0) for each in _products]
    _quotient = have(
        "", substitute(_cubed, {_u: _v}) > 0, [_signs[3], positive_quotient(a=d**2, b=_products[3])]
    )
    _positive = have("", all_of(*(each.claim for each in [*_signs, _quotient])), [*_signs, _quotient])
positive = lemma("", _SETTING, substitute(_positive.claim, {_v: _u}), [_positive(u=_u)])
roots = lemma(
    "",
    _SETTING,
    all_of(sqrt(N) * _u > 0, d * sqrt(d) > 0, equal(fourth_root(d**3) ** 2, d * sqrt(d))),
    [
        positive,
        is_sqrt(x=N),
        is_sqrt(x=d),
        is_fourth_root(x=d**3),
        cancelled(_u, 0, sqrt(N)),
        cancelled(d, 0, sqrt(d)),
        equal_products(d**2, sqrt(d) ** 2, d**2, d),
        lemma("", [y >= 0, equal(x**4, y**2)], equal(x**2, y))(x=fourth_root(d**3), y=d * sqrt(d)),
    ],
)

sampling_share = lemma(
    "√500000 lies between 707.1 and 708",
    [x >= 0],
    (sqrt(500000) > 0) & within(x / sqrt(500000), x / 708, x / Fraction(7071, 10)),
    [
        is_sqrt(x=500000),
        increasing(2)(x=Fraction(7071, 10), y=sqrt(500000)),
        increasing(2)(x=sqrt(500000), y=708),
    ],
)


def _noise_share(constant: int) -> Lemma:
    root, bottom = fourth_root(d**3), N * _u**2
    return lemma(
        f"Square the bound with {constant}",
        [*_SETTING, N >= constant * _second],
        constant**2 * noise_term <= signal,
        [
            positive,
            roots,
            is_fourth_root(x=d**3),
            divided(root, alpha * _u),
            scaled(alpha * _u, constant * _second, N),
            increasing(2)(x=constant * root, y=alpha * _u * N),
            divided(d * sqrt(d), bottom),
            cancelled(bottom, constant**2 * noise_term, signal),
        ],
    )


def _cross_share(constant: int) -> Lemma:
    factor, bottom, weight = isqrt(constant**3), sqrt(N) * _u, alpha**4 * _u**2
    return lemma(
        f"Raise the bound with {constant} to the power 3/2",
        [*_SETTING, N >= constant * _third],
        factor * cross_term <= signal,
        [
            positive,
            roots,
            is_sqrt(x=N),
            is_cube_root(x=_cubed),
            increasing(3)(x=constant * _third, y=N),
            scaled(weight, constant**3 * _cubed, N**3),
            divided(d**2, weight),
            equal_products(weight * N**2, sqrt(N) ** 2, weight * N**2, N),
            scaled(d, 0, d),
            scaled(bottom, 0, signal),
            increasing(2)(x=factor * d, y=bottom * signal),
            divided(d, bottom),
            cancelled(bottom, factor * cross_term, signal),
        ],
    )


def enough(constants: tuple[int, int]) -> list[Term]:
    """N is at least each of the last two terms of N*, with these constants."""
    return [*_SETTING, N >= constants[0] * _second, N >= constants[1] * _third]


PRINTED, LARGER = (174, 261), (414, 830)
SHARES = {pair: [positive, roots, _noise_share(pair[0]), _cross_share(pair[1])] for pair in (PRINTED, LARGER)}


def _at_least_size(
    symbols: int, distance: Fraction, ratio: Fraction, constants: tuple[int, int]
) -> dict[Term, Any]:
    second = root_above(symbols**3 / (distance * (1 - ratio)) ** 4, 4)
    third = root_above((symbols / distance**2 / (1 - ratio)) ** 2, 3)
    terms = zip(constants, (second, third), strict=True)
    return {d: symbols, alpha: distance, lam: ratio, N: ceil(max(c * term for c, term in terms)) + 1}


# N is just above the least that each pair of constants allows. d runs through the point where both bind.
INSTANCES = [
    _at_least_size(*choice)
    for choice in product((2, 10**4, 10**15), fractions("1/100 9/10"), fractions("3/8 999/1000"), SHARES)
]
