"""The largest of several balls, and which it is. Every LLR over listed outcomes finds its witness here."""

from collections.abc import Sequence
from functools import reduce

from flint import arb


def contenders(values: Sequence[arb]) -> list[int]:
    """The index of every value that may be the largest. None is certainly above the first of them."""
    best, leader = 0, values[0]
    for index, value in enumerate(values):
        if value > leader:
            best, leader = index, value
    return [best, *(index for index, value in enumerate(values) if not value < leader and index != best)]


def witnessed_maximum(values: Sequence[arb]) -> tuple[arb, int]:
    """A ball around the largest value, and the index of a witness whose own value lies in that ball."""
    witness, *rivals = contenders(values)
    largest = reduce(arb.max, (values[index] for index in rivals), values[witness])
    return largest.union(values[witness]), witness
