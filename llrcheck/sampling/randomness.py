"""Random bits, and the draws that need only whole numbers."""

import os
import random
import struct
from collections.abc import Callable, MutableSequence
from itertools import chain

from ..exact.reading import Number, read_integer

_BLOCK = struct.Struct("<512Q")


class Randomness:
    """The operating system's random bits or, with a seed, a repeatable stream that hides nothing.

    It reads ahead, so a process that forks must make a new one.
    """

    span = 1 << 64  # `word` is uniform below this

    def __init__(self, seed: int | None = None) -> None:
        self.is_secret = seed is None
        read = os.urandom if seed is None else random.Random(seed).randbytes
        blocks = iter(lambda: _BLOCK.unpack(read(_BLOCK.size)), None)
        self.word: Callable[[], int] = chain.from_iterable(blocks).__next__

    def below(self, n: int) -> int:
        """Uniform on 0, ..., n - 1."""
        while True:
            u, span = self.word(), self.span
            while span < n:
                u, span = u * self.span + self.word(), span * self.span
            remainder = u % n
            if u - remainder + n <= span:  # the last, incomplete run of remainders is rejected
                return remainder

    def bernoulli(self, numerator: int, denominator: int) -> bool:
        """True with chance numerator/denominator."""
        return self.below(denominator) < numerator

    def shuffle(self, items: MutableSequence[int]) -> None:
        """Put the items in a uniformly random order, in place."""
        for i in range(len(items) - 1, 0, -1):
            j = self.below(i + 1)
            items[i], items[j] = items[j], items[i]


def read_seed(seed: Number | None) -> Randomness:
    return Randomness(None if seed is None else read_integer(seed, "seed", 0, 10**100))
