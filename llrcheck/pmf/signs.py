"""Where an exponential polynomial changes its sign on the integers from 0 on, however far out."""

from collections import defaultdict
from itertools import pairwise, product

from flint import arb

from ..exact.balls import precision
from ..exact.exponent import Exponent
from ..exact.lazy import Value, ball_of, exp, sign_of, start_bits
from ..exact.real import exponent_sign
from .exp_polynomial import LEVEL, ExpPolynomial, Term
from .noise.base import first_where

_FEW = 8  # points, each of which may as well be taken for a change


def wronskian(f: ExpPolynomial, g: ExpPolynomial) -> ExpPolynomial:
    """k -> f(k + 1)·g(k) - f(k)·g(k + 1). Terms that must cancel are never formed."""
    terms: list[tuple[Term, Value]] = []
    if not any(degree for _, degree in (*f.terms, *g.terms)):  # the usual case, in a third of the time
        for ((a, _), c), ((b, _), d) in product(f.terms.items(), g.terms.items()):
            terms += [((a + b, 0), c * d * (exp(a) - exp(b)))] if exponent_sign(a - b) else []
        return ExpPolynomial(terms)
    for (a, p), (b, q) in product(_by_rate(f).items(), _by_rate(g).items()):
        polynomial = (p.difference() * q).times(exp(a)) - (p * q.difference()).times(exp(b))
        if exponent_sign(a - b):
            polynomial += (p * q).times(exp(a) - exp(b))
        terms += [((a + b, degree), c) for (_, degree), c in polynomial.terms.items()]
    return ExpPolynomial(terms)


def envelope(f: ExpPolynomial, start: int) -> arb:
    """A ball that holds f(k) over the k^d·e^(a·k) of its leading term, for every k ≥ start ≥ 1."""
    ((rate, degree), lead), *others = f.by_growth
    result = ball_of(lead)
    for (other_rate, other_degree), coefficient in others:
        fall, d = (rate - other_rate).ball(), other_degree - degree
        peak = (d / fall).max(arb(start)) if d > 0 else arb(start)  # where k^d·e^(-fall·k) is largest
        result += arb(0).union(ball_of(coefficient) * peak**d * (-fall * peak).exp())
    return result


def settles(f: ExpPolynomial) -> int:
    """A point from which f keeps one sign."""
    if f.leading() is None:
        return 0
    with precision(2 * start_bits()):
        return first_where(lambda start: not envelope(f, start).contains(0))


def sign_changes(f: ExpPolynomial, low: int, high: int) -> list[int]:
    """Points in low + 1..high that cut low..high into pieces on which f does not take both signs.

    Over one of its exponentials, f has a difference with fewer terms. Where that keeps its sign f crosses
    zero at most once, as in Rolle's theorem.
    """
    if high - low < _FEW:
        return list(range(low + 1, high + 1))
    if not {-1, 1} <= {sign_of(coefficient) for coefficient in f.terms.values()}:
        return []
    rate, _ = next(iter(f.terms))
    difference = (f * ExpPolynomial.term(1, -rate)).difference()
    changes = []
    for start, end in pairwise([low, *sign_changes(difference, low, high - 1), high]):
        sign, last_sign = sign_of(f.at(start)), sign_of(f.at(end))
        if sign * last_sign < 0:
            changes.append(_first_without(f, sign, start, end))
        elif not last_sign:
            changes.append(end)
    return changes


def _first_without(f: ExpPolynomial, sign: int, start: int, end: int) -> int:
    return start + first_where(lambda j: start + j >= end or sign_of(f.at(start + j)) != sign)


def _by_rate(f: ExpPolynomial) -> dict[Exponent, ExpPolynomial]:
    """The polynomial beside each exponential."""
    groups = defaultdict(list)
    for (rate, degree), coefficient in f.terms.items():
        groups[rate].append(((LEVEL, degree), coefficient))
    return {rate: ExpPolynomial(terms) for rate, terms in groups.items()}
