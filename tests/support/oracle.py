"""The paper's definitions, computed the slow way. Shares no code with llrcheck."""

from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement, permutations

import mpmath
from gmpy2 import mpq

mpmath.mp.dps = 120


def real(value):
    return mpmath.mpf(int(value.numerator)) / int(value.denominator)


def encloses(enclosure, value):
    """Up to the oracle's own rounding, which is far below any width under test."""
    blur = abs(value) * mpmath.mpf(10) ** -90
    return real(enclosure.lower) - blur <= value <= real(enclosure.upper) + blur


def is_tight(enclosure, digits):
    return (enclosure.upper - enclosure.lower) * 10**digits <= abs(enclosure.lower)


def convolve(first, second):
    result = [0] * (len(first) + len(second) - 1)
    for i, one in enumerate(first):
        for j, other in enumerate(second):
            result[i + j] += one * other
    return result


class Paper:
    """r = e^-λ and p are both Fractions, or both mpmath numbers."""

    def __init__(self, m, t, r, p):
        if isinstance(r, Fraction):
            r, p = mpq(r), mpq(p)
        self.m, self.t, self.p = m, t, p
        weights = [r ** int(abs(Fraction(t, 2) - u) - Fraction(1, 2)) for u in range(t + 1)]
        self.D = [weight / sum(weights) for weight in weights]
        self.L = [self.D[t // 2 - u] if u <= t // 2 else self.D[u - (t + 1) // 2] for u in range(t + 1)]
        self.B = [self.L[z // m] / m for z in range(m * t + m)]

    def strided(self, masses, x):
        return [masses[z // self.m] if z % self.m == x else 0 for z in range(len(self.B))]

    def R(self, x):
        return [(1 - self.p) * d + self.p * b for d, b in zip(self.strided(self.D, x), self.B, strict=True)]

    def G(self, inputs):
        return reduce(convolve, map(self.R, inputs))

    def worst_ratio(self):
        """Every pair of inputs with equal sums mod m, at every outcome."""
        tables = {pair: self.G(pair) for pair in combinations_with_replacement(range(self.m), 2)}
        rivals = [(a, b) for a, b in permutations(tables, 2) if (sum(a) - sum(b)) % self.m == 0]
        return max(largest_ratio(tables[a], tables[b]) for a, b in rivals)


def largest_ratio(first, second):
    return max(max(a / b, b / a) for a, b in zip(first, second, strict=True) if a or b)
