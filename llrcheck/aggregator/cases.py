"""The few residues and input pairs that stand for all of them.

For an outcome z = a + v·m, the ratio of two masses depends on the inputs only through their `Side`s.
While those stay the same it is a Möbius function of a, so it is largest at an end of a's range.
"""

from dataclasses import dataclass
from typing import NamedTuple

from .closed_forms import Side, mirrored
from .parameters import Parameters

Pair = tuple[int, ...]


@dataclass(frozen=True)
class Witness:
    """Where a distance is reached: the outcome is that much likelier under `inputs` than under `against`."""

    inputs: Pair
    against: Pair
    outcome: int


class Case(NamedTuple):
    """The ratios G(inputs)[a + v·m] / G(against)[a + v·m] for v in 0..t."""

    inputs: Pair
    against: Pair
    a: int
    flipped: bool = False  # it stands for the upper half of the outcomes of the mirrored inputs

    def sides(self, m: int) -> tuple[Side, Side]:
        return Side.of(self.inputs, self.a, m), Side.of(self.against, self.a, m)

    def witness(self, v: int, parameters: Parameters) -> Witness:
        m, z = parameters.m, self.a + v * parameters.m
        if self.flipped:
            return Witness(
                mirrored(self.inputs, m), mirrored(self.against, m), 2 * parameters.bits_per_user - z
            )
        return Witness(self.inputs, self.against, z)


def all_pairs(m: int) -> list[Case]:
    """Cases that cover every two pairs of inputs with equal sums mod m.

    Mirroring maps such pairs to such pairs, so the lower half of the outcomes is enough.
    """
    # On the sums' residue, neither input exceeds a, or both do.
    cases = [Case((0, a), (a + 1, m - 1), a) for a in (0, m - 2)]
    if m >= 4:  # off it, neither against both: 1 ≤ a ≤ m-3
        cases += [Case((1, a), (a + 2, m - 1), a) for a in (1, m - 3)]
    if m >= 3:
        # One input above a gives a mass between those of neither and both. That leaves only
        # a = m-2 for neither against one, and a = 0 for one against both.
        cases += [Case((1, m - 2), (0, m - 1), m - 2), Case((0, 2), (1, 1), 0)]
    return _both_directions(cases)


def one_pair(inputs: Pair, against: Pair, m: int) -> list[Case]:
    """Cases that cover every outcome of two chosen pairs, whatever their sums."""
    cases = []
    for flipped, (one, other) in enumerate([(inputs, against), (mirrored(inputs, m), mirrored(against, m))]):
        residues = [sum(one) % m, sum(other) % m]
        starts = {0, m, *one, *other, *residues, *(a + 1 for a in residues)}  # where a side can change
        ends = {a for start in starts for a in (start - 1, start) if 0 <= a < m}
        cases += [Case(one, other, a, bool(flipped)) for a in sorted(ends)]
    return _both_directions([case for case in cases if len(set(case.sides(m))) == 2])


def _both_directions(cases: list[Case]) -> list[Case]:
    reverse = [case._replace(inputs=case.against, against=case.inputs) for case in cases]
    return list(dict.fromkeys(cases + reverse))
