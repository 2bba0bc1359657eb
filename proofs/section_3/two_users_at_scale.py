"""The two-user bound as the fast path and its certificates compute it, for up to a billion users."""

import json
from fractions import Fraction
from itertools import product
from typing import Any

import llrcheck as lc
from llrcheck import recheck
from llrcheck.claims import Statement, Supplied, quantity
from llrcheck.logic.algebra import lam, m

from .definitions import MIXTURE, p
from .instances import fractions

_worst = quantity(
    "worst distance",
    r"\Delta",
    [m, lam, p],
    "the largest LLR distance between two pairs of inputs with equal sums mod m, at the least odd t that "
    "Corollary 3.7 allows",
)
_certified = quantity(
    "certified distance",
    r"\bar{\Delta}",
    [m, lam, p],
    "the two-user distance that a certificate states, at the least odd t that Corollary 3.7 allows",
)


def _enclosed(modulus: int, rate: Fraction, weight: Fraction) -> lc.Enclosure:
    return lc.worst_case(modulus, lam=rate, p=weight, digits=50).llr


_CROWDS: dict[str, tuple[Any, ...]] = {
    "hundred-users": (101, *fractions("1/800 1e-4")),
    "million-users": (2**32, *fractions("1/40000000 1e-12")),
    "billion-users": (10**9 + 1, *fractions("1/4000000000 1e-11")),
}


def _certificate(modulus: int, rate: Fraction, weight: Fraction) -> str:
    return lc.certificate_json(lc.worst_case(modulus, lam=rate, p=weight))


def _rechecked(modulus: int, rate: Fraction, weight: Fraction) -> Fraction:
    text = _certificate(modulus, rate, weight)
    if reason := recheck.objection(recheck.parse(text.encode())):
        raise lc.Undecided(f"the certificate is rejected: {reason}")
    return Fraction(json.loads(text)["claim"]["llr_at_most"])


_RANGES, _CONSTANT = [m >= 2, lam > 0, lam < 1, *MIXTURE], Fraction(101, 100)
_LOOSE = (
    "The distance is close to λ on these instances, so any constant a little above 1 would pass. "
    "eq:llr-sim-4/sharpened proves this one."
)

fast_path = Statement(
    id="eq:llr-sim-4/at-scale",
    title="The fast path finds at most 1.01λ, for up to a billion users",
    expected="certified",
    hypotheses=_RANGES,
    conclusion=_worst(m, lam, p) <= _CONSTANT * lam,
    supplied=[Supplied(_worst, _enclosed, "The fast path encloses it, over all inputs and outcomes.")],
    instances=[
        {m: modulus, lam: eps / (4 * n), p: q / n}
        for n in (2, 10**3, 10**9)
        for modulus in (2, n + 1, 2**32)
        for eps, q in product(fractions("1/100 0.999"), fractions("1e-9 0.999"))
    ],
    false_variant={_CONSTANT * lam: lam},
    words="The instances follow the paper's recipe for n users: λ = ε̂/(4n) and p = q̂/n.",
    loose=_LOOSE,
)

certificates = Statement(
    id="eq:llr-sim-4/certificates",
    title="A certificate of 1.01λ passes the independent checker",
    expected="certified",
    hypotheses=_RANGES,
    conclusion=_certified(m, lam, p) <= _CONSTANT * lam,
    supplied=[
        Supplied(
            _certified,
            _rechecked,
            "A certificate is written, and read only if the independent checker accepts it.",
            lambda: {f"certificates/{name}.json": _certificate(*each) for name, each in _CROWDS.items()},
        )
    ],
    instances=[dict(zip((m, lam, p), each, strict=True)) for each in _CROWDS.values()],
    false_variant={_CONSTANT * lam: lam},
    words="The instances follow the paper's recipe for a hundred, a million and a billion users.",
    loose=_LOOSE,
)
