"""A chi-squared test of draws against masses. With a seed, its answer never changes."""

from collections import Counter

import mpmath


def fits(draws, masses):
    """`masses` may leave out rare outcomes. A true sampler fails once in a million seeds."""
    counts, total = Counter(draws), len(draws)
    cells, seen, expected = [], 0, 0.0
    for outcome in sorted(masses):  # neighbours are pooled, which also keeps the test sharp
        seen, expected = seen + counts.pop(outcome, 0), expected + total * float(masses[outcome])
        if expected >= max(10, total / 200):
            cells.append((seen, expected))
            seen, expected = 0, 0.0
    left_out = total * (1 - sum(map(float, masses.values())))
    if counts and left_out < 1e-6:
        return False
    cells[-1] = (cells[-1][0] + seen + counts.total(), cells[-1][1] + expected + left_out)
    distance = sum((seen - expected) ** 2 / expected for seen, expected in cells)
    return mpmath.gammainc((len(cells) - 1) / 2, distance / 2, regularized=True) > 1e-6
