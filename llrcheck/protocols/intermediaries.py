"""The two intermediaries, simulated. A message maps coordinates to residues; those left out are 0.

A small run really shuffles its bits. A large one only counts the ones, which is all that shuffled bits show.
"""

from collections.abc import Mapping

from ..aggregator.parameters import Parameters
from ..sampling.randomness import Randomness
from .samplers import paper_r

MAX_REAL_BITS = 1 << 19


class Aggregator:
    """The ideal aggregator: it reveals the sum mod m in each coordinate, and nothing else."""

    real_bits = False

    def __init__(self, m: int, dimension: int) -> None:
        self.m, self.dimension, self._totals = m, dimension, [0] * dimension

    def send(self, message: Mapping[int, int]) -> None:
        """From an honest user."""
        for coordinate, residue in message.items():
            self._totals[coordinate] += residue

    def forge(self, residues: list[int]) -> None:
        """From a corrupt user, who runs no randomizer."""
        for coordinate, residue in enumerate(residues):
            self._pass(coordinate, residue)

    def output(self) -> list[int]:
        return [total % self.m for total in self._totals]

    def _pass(self, coordinate: int, number: int) -> None:
        self._totals[coordinate] += number


class CountingShuffler(Aggregator):
    """Each user runs R on each coordinate. Shuffled bits show only how many are ones, so it keeps that."""

    def __init__(self, parameters: Parameters, dimension: int, randomness: Randomness) -> None:
        super().__init__(parameters.m, dimension)
        self._ones = paper_r(parameters, randomness)

    def send(self, message: Mapping[int, int]) -> None:
        for coordinate in range(self.dimension):
            self._pass(coordinate, self._ones(message.get(coordinate, 0)))


class BitShuffler(CountingShuffler):
    """The same, with the bits themselves. A bit with its label is written 2·coordinate + bit."""

    real_bits = True

    def __init__(self, parameters: Parameters, dimension: int, randomness: Randomness) -> None:
        super().__init__(parameters, dimension, randomness)
        self._length, self._randomness = parameters.bits_per_user, randomness
        self.bits: list[int] = []

    def output(self) -> list[int]:
        self._randomness.shuffle(self.bits)
        ones = [0] * self.dimension
        for labelled in self.bits:
            ones[labelled >> 1] += labelled & 1
        return [count % self.m for count in ones]

    def _pass(self, coordinate: int, number: int) -> None:
        self.bits += [2 * coordinate + 1] * number + [2 * coordinate] * (self._length - number)


def shuffler(parameters: Parameters, dimension: int, users: int, randomness: Randomness) -> Aggregator:
    few = users * dimension * parameters.bits_per_user <= MAX_REAL_BITS
    return (BitShuffler if few else CountingShuffler)(parameters, dimension, randomness)
