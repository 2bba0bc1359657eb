"""The law of an input as a `Pmf`, for the distances other than the LLR."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..exact.errors import InputError
from ..pmf.distribution import Pmf
from ..pmf.finite_weights import Weights
from ..pmf.noise_mixture import Parts
from ..pmf.ranges import as_part
from .laws import Family, Joint, Law, Line
from .outputs import NUMBER, filled

_WHOLE_NUMBERS = Family(NUMBER, (None,))
_CODED = "each outcome here is a code for an output, which changes no distance"


@dataclass(frozen=True)
class _Unlike:
    """An output that Python holds equal to another of the same program, as False is to 0."""

    family: Family

    def __repr__(self) -> str:
        return repr(filled(*self.family, hashable=False))


class Tables:
    """For some laws that are to be compared with each other."""

    def __init__(self, laws: Sequence[Law]) -> None:
        parts = {family: part for law in laws for family, part in law.items()}
        self._is_joint = any(isinstance(part, Joint) for part in parts.values())
        self._is_wide = any(isinstance(part, Line) for part in parts.values())
        self._codes = {family: code for code, family in enumerate(parts)}
        alike: dict[Any, list[Family]] = defaultdict(list)
        for family in () if self._is_joint or self._is_wide else parts:
            alike[filled(*family)].append(family)
        self._labels = {
            family: label if len(families) == 1 or family.shape == NUMBER else _Unlike(family)
            for label, families in alike.items()
            for family in families
        }

    def comparable(self, law: Law) -> Pmf:
        """Where wide noise is one of several kinds of output, each kind gets a residue class."""
        if self._is_joint:
            raise InputError(
                "several outputs hold wide noise, so only a pure epsilon is known; clamp them to a few "
                "values, or return one noisy value"
            )
        if not self._is_wide:
            return Pmf._of(Weights({self._labels[family]: mass for family, mass in law.items()}))
        kinds, parts = len(self._codes), []
        for family, part in law.items():
            code = self._codes[family]
            parts += part.spread(kinds, code) if isinstance(part, Line) else as_part({code: part})
        return Pmf._of(Parts(parts), [_CODED] * (list(self._codes) != [_WHOLE_NUMBERS]))


def distribution_of(law: Law) -> Pmf:
    """Its outcomes are the outputs themselves, with tuples for lists."""
    if list(law) != [_WHOLE_NUMBERS] and any(isinstance(part, Line | Joint) for part in law.values()):
        raise InputError(
            "these outputs hold wide noise and have no one table; clamp it to a few values, or return one "
            "whole number"
        )
    return Tables([law]).comparable(law)
