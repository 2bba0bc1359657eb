"""D*D, D*L and L*L: their symmetry, and how each entry bounds its neighbour."""

from collections.abc import Sequence

from llrcheck.logic import Fact, Lemma, Term, all_of, equal, implies, lemma
from llrcheck.logic.algebra import equal_products, exp_positive, j, lam, scaled
from llrcheck.logic.convolution import (
    convolution,
    convolution_commutes,
    convolution_empty,
    convolution_term,
    products,
)
from llrcheck.logic.sums import F, compare, i, n, reflect, total, total_empty, total_step, walk

from ..definitions import DD, DL, LL, SHAPE, D, L, e_lam, t, u, w
from .masses import MASSES, NONNEGATIVE, neighbours, symmetry

_NAMES = {D: "D", L: "L"}
EMPTY_TOTALS = total_empty.on(total(F, n))


def _window(
    given: Sequence[Term], first: Term, second: Term, top: Term, at: Term, by: Sequence[Fact]
) -> Lemma:
    """A convolution is its sum over 0..top, if the first factor ends there and the second starts at 0."""
    terms = products(first, second, at)
    vanishes = lemma(
        "", [], implies(all_of(*given, (i > top) | (i > at)), equal(terms[i], 0)), [products.unfolded, *by]
    )
    steps = [vanishes, total_step(F=terms, n=i)]
    spans = [(at + 1, top + 1), (top + 1, at + 1)]
    return lemma(
        "",
        [],
        implies(all_of(*given, top >= 0), equal(convolution(first, second)[at], total(terms, top + 1))),
        [
            convolution.unfolded,
            *(walk(given, low, high, total(terms, i), equal, 0, steps) for low, high in spans),
            walk([*given, at < 0], 0, top + 1, total(terms, i), equal, 0, steps),
            EMPTY_TOTALS,
        ],
    )


def mirror(
    given: Sequence[Term],
    pair: Sequence[Term],
    images: Sequence[Term],
    top: Term,
    at: Term,
    by: Sequence[Fact],
) -> list[Lemma]:
    """Facts that give pair[at] = images[2·top - at], where each image is its factor on 0..top, backwards."""
    (first, second), (first_image, second_image), opposite = pair, images, 2 * top - at
    termwise = [
        products.unfolded,
        equal_products(first[i], second[at - i], first_image[top - i], second_image[top - (at - i)]),
        *by,
    ]
    return [
        _window(given, first, second, top, at, by),
        _window(given, first_image, second_image, top, opposite, by),
        reflect(
            given,
            products(first, second, at),
            products(first_image, second_image, opposite),
            top + 1,
            termwise,
        ),
    ]


def _symmetric(first: Term, second: Term) -> Lemma:
    both = convolution(first, second)
    return lemma(
        f"{_NAMES[first]}*{_NAMES[second]} is symmetric about t",
        SHAPE,
        equal(both[w], both[2 * t - w]),
        mirror(SHAPE, (first, second), (first, second), t, w, MASSES),
    )


def _one_term(first: Term, second: Term) -> Lemma:
    both = convolution(first, second)
    return lemma(
        f"{_NAMES[first]}*{_NAMES[second]} is at least any one of its terms",
        SHAPE,
        (both[w] >= first[j] * second[w - j]) & (both[w] >= 0),
        [
            *(convolution_term(F=first, G=second, z=w, n=w + 1, j=index) for index in (j, 0)),
            convolution_empty(F=first, G=second, z=w),
            *(NONNEGATIVE[factor](n=w + 1) for factor in (first, second)),
            scaled(first[0], 0, second[w]),
            *MASSES,
        ],
    )


SYMMETRIC = {both: _symmetric(*both.args) for both in (DD, DL)}
ONE_TERM = {both: _one_term(*both.args) for both in (DD, DL, LL)}

no_sudden_rise = lemma(
    "",
    [*SHAPE, u >= 1],
    D[u] <= e_lam * D[u - 1],
    [neighbours, *MASSES, exp_positive(a=lam), scaled(e_lam, 0, D[u - 1])],
)


def _rising(other: Term) -> Lemma:
    both, now, before = convolution(D, other), products(other, D, w), products(other, D, w - 1)
    termwise = [
        products.unfolded,
        no_sudden_rise(u=w - i),
        scaled(other[i], D[w - i], e_lam * D[w - i - 1]),
        *MASSES,
    ]
    return lemma(
        f"The terms of D*{_NAMES[other]} pair off with those one place before, all but the last",
        SHAPE,
        both[w] <= e_lam * both[w - 1] + D[0] * other[w],
        [
            *(convolution_commutes(F=D, G=other, z=at) for at in (w, w - 1)),
            *(convolution.definition(F=other, G=D, z=at) for at in (w, w - 1)),
            compare(SHAPE, now, before, 0, w, termwise, factor=e_lam),
            total_step(F=now, n=w),
            products.definition(F=other, G=D, z=w, i=w),
            EMPTY_TOTALS,
            *MASSES,
        ],
    )


def _falling(other: Term) -> Lemma:
    both = convolution(D, other)
    opposite = 2 * t + 1 - w
    return lemma(
        f"The mirror image of that bound on D*{_NAMES[other]}",
        SHAPE,
        both[w - 1] <= e_lam * both[w] + D[0] * other[w - t - 1],
        [
            RISING[other](w=opposite),
            SYMMETRIC[both](w=w),
            SYMMETRIC[both](w=w - 1),
            symmetry(u=w - t - 1),
            equal_products(e_lam, both[w], e_lam, both[opposite - 1]),
            equal_products(D[0], other[opposite], D[0], other[w - t - 1]),
        ],
    )


RISING = {other: _rising(other) for other in (D, L)}
FALLING = {other: _falling(other) for other in (D, L)}
