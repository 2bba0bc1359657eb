"""Convolution of sequences on the natural numbers, and its lemmas."""

from collections.abc import Callable
from functools import cache
from typing import Any

from flint import arb_poly

from .algebra import j, scaled, z
from .binders import sum_over
from .calculation import chain
from .kernel.evaluation import Shortcuts
from .kernel.terms import Sort, equal, variable, within
from .kernel.values import Sequence
from .sums import (
    F,
    G,
    at_least,
    at_most,
    below,
    c,
    compare,
    i,
    n,
    reflect,
    total,
    total_empty,
    total_is_sum,
    total_step,
    walk,
)
from .tactics import lemma, real, sequence
from .termwise import termwise

H = variable("H", Sort.REALS)
d = real("d")

products = sequence("products", r"\langle #F, #G \rangle_{#z}", [F, G, z], i, F[i] * G[z - i])
convolution = sequence("convolution", "(#F * #G)", [F, G], z, total(products(F, G, z), z + 1))


def _by_polynomials(first: Sequence, second: Sequence) -> Callable[[int], Any]:
    """The same entries as the definition gives, from one product of polynomials for each doubling."""

    @cache
    def product(size: int) -> arb_poly:
        one, other = (arb_poly([factor[k] for k in range(size)]) for factor in (first, second))
        return one * other

    # The size depends on the index alone, so no ball depends on what was asked before it.
    return lambda index: product(1 << (index | 127).bit_length())[index] if index >= 0 else 0


BALL_SHORTCUTS: Shortcuts = {convolution.symbol: _by_polynomials}

_terms = products(F, G, z)
convolution_sum = (
    chain(convolution(F, G)[z], "A convolution, written as a sum")
    .equals(sum_over(i, 0, z, _terms[i]), by=[convolution, total_is_sum])
    .equals(sum_over(i, 0, z, F[i] * G[z - i]), by=termwise(products))
)
convolution_empty = lemma(
    "A convolution is zero below 0",
    [z < 0],
    equal(convolution(F, G)[z], 0),
    [convolution.unfolded, total_empty.on(total(F, n))],
)
convolution_commutes = lemma(
    "The order of two factors changes no entry of their convolution",
    [],
    equal(convolution(F, G)[z], convolution(G, F)[z]),
    [convolution.unfolded, reflect([], _terms, products(G, F, z), z + 1, [products.unfolded])],
)

_NONNEGATIVE = [at_least(F, 0, n), at_least(G, 0, n), z < n]
_term_nonnegative = lemma(
    "",
    [*_NONNEGATIVE, within(i, 0, z)],
    _terms[i] >= 0,
    [products.unfolded, at_least.entry(c=0), at_least.entry(F=G, c=0, i=z - i), scaled(F[i], 0, G[z - i])],
)
_growing = [_term_nonnegative, total_step(F=_terms, n=i)]
convolution_term = lemma(
    "A convolution of nonnegative sequences is at least any one of its terms",
    [*_NONNEGATIVE, within(j, 0, z)],
    convolution(F, G)[z] >= F[j] * G[z - j],
    [
        convolution.unfolded,
        walk([*_NONNEGATIVE, j <= z], 0, j, -total(_terms, i), at_most, 0, _growing),
        walk(_NONNEGATIVE, j + 1, z + 1, -total(_terms, i), at_most, 0, _growing),
        total_step(F=_terms, n=j),
        total_empty(F=_terms, n=0),
        products.definition(i=j),
    ],
)
convolution_nonnegative = at_least.prove(
    "A convolution of nonnegative sequences is nonnegative",
    _NONNEGATIVE[:2],
    at_least(convolution(F, G), 0, n),
    [convolution_term(z=i, j=0), _term_nonnegative(z=i, i=0), products.definition(z=i, i=0)],
)

_BOUNDED = [below(F, G, c, n), at_least(H, 0, n)]
_one_entry = compare(
    [*_BOUNDED, z < n],
    products(F, H, z),
    products(G, H, z),
    0,
    z + 1,
    [products.unfolded, below.entry, at_least.entry(F=H, c=0, i=z - i), scaled(H[z - i], F[i], c * G[i])],
    factor=c,
)
post_processing = below.prove(
    "Adding independent noise keeps a bound on the ratio",
    _BOUNDED,
    below(convolution(F, H), convolution(G, H), c, n),
    [convolution.unfolded, _one_entry(z=i), total_empty.on(total(F, n))],
)
triangle = below.prove(
    "Bounds on ratios multiply",
    [below(F, G, c, n), below(G, H, d, n), c >= 0],
    below(F, H, c * d, n),
    [below.entry, below.entry(F=G, G=H, c=d), scaled(c, G[i], d * H[i])],
)
