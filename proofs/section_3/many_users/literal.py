"""The true distance of n users, at sizes where every outcome can be listed."""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, product

import llrcheck as lc
from llrcheck.claims import Supplied, quantity
from llrcheck.logic import integer
from llrcheck.logic.algebra import lam, m

from ..definitions import p, t

n = integer("n")
distance = quantity(
    "true distance",
    r"\Delta_{#n}",
    [n, m, t, lam, p],
    "the largest LLR distance between the outputs of n users on two inputs with equal sums mod m",
)
DISTANCE = distance(n, m, t, lam, p)


@cache
def _distance(users: int, modulus: int, length: int, rate: Fraction, weight: Fraction) -> lc.Enclosure:
    by_sum = defaultdict(list)
    for inputs in combinations_with_replacement(range(modulus), users):
        output = lc.distribution("G", modulus, length, lam=rate, p=weight, inputs=inputs)
        by_sum[sum(inputs) % modulus].append(output)
    found = [lc.llr(*pair, digits=8).llr for group in by_sum.values() for pair in combinations(group, 2)]
    return lc.Enclosure(max(one.lower for one in found), max(one.upper for one in found), 8)


EXHAUSTIVE = Supplied(
    distance, _distance, "Full tables are compared, for every two inputs and at every outcome."
)
_SIZES = [
    *product((2, 3), (2,), (7, 9, 13, 21), ("1/3", "1", "2"), ("1/10", "1/150")),
    (3, 3, 29, "1", "1/20"),
    (6, 2, 51, "2/5", "1/300"),
    (12, 2, 71, "1/3", "1/500"),
]
INSTANCES = [
    {n: users, m: modulus, t: length, lam: Fraction(rate), p: Fraction(weight)}
    for users, modulus, length, rate, weight in _SIZES
]
