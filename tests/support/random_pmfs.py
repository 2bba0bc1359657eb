"""Random distributions for the property tests, each beside its literal table."""

from collections import defaultdict
from fractions import Fraction
from itertools import product

import mpmath
from hypothesis import strategies as st

import llrcheck as lc
from oracle import is_tight, real


def normalised(counts):
    return {z: Fraction(count, sum(counts)) for z, count in enumerate(counts) if count}


def tables(least=0, size=4):
    return st.lists(st.integers(least, 12), min_size=size, max_size=size).filter(any).map(normalised)


# Infinite tails, against tables so long that what they leave out is below 10^-45.
REACH, BLUR = 130, mpmath.mpf(10) ** -40


def polya_table(shape, rate):
    r, rho = real(Fraction(shape)), mpmath.exp(-real(Fraction(rate)))
    return {k: mpmath.binomial(k + r - 1, k) * rho**k * (1 - rho) ** r for k in range(REACH)}


def gathered(entries):
    table = defaultdict(mpmath.mpf)
    for z, mass in entries:
        table[z] += mass
    return dict(table)


@st.composite
def noises(draw, shapes=(1, 1, 2)):
    """A distribution with infinite tails, and its long table."""
    counts = draw(tables(size=2))
    pmf, table = lc.Pmf(counts), {z: real(mass) for z, mass in counts.items()}
    for sign in draw(st.sampled_from([(1, -1), (1, -1), (1,), (-1,), (1, 1)])):
        shape, rate = draw(st.sampled_from(shapes)), draw(st.sampled_from([1, 1, "3/2"]))
        pmf = pmf.convolve(lc.polya(shape, rate) if sign > 0 else lc.polya(shape, rate).negate())
        pairs = product(table.items(), polya_table(shape, rate).items())
        table = gathered((y + sign * z, u * v) for (y, u), (z, v) in pairs)
    return pmf, table


def near(enclosure, value):
    return real(enclosure.lower) - BLUR <= value <= real(enclosure.upper) + BLUR and is_tight(enclosure, 25)
