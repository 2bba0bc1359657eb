"""Signs that a table which reads as outcomes and masses was meant as something else."""

import re
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from ...exact.errors import InputError, quoted
from ...tables.spelling import INPUTS, OUTCOMES
from ..given_masses import MOST_ROUNDING, read_mass
from .entries import Listed

_BOTH_WAYS = (
    "so each row may be a distribution, or each column; choose with --matrix rows or --matrix columns"
)


def refuse_matrix(listings: list[Listed], *, is_chosen: bool, normalize: bool, log: bool) -> None:
    """Of two distributions in the columns of one file. `is_chosen` if the user named those columns."""
    first, second = listings
    if is_chosen or first.heading in OUTCOMES or len(first.outcomes) < 2:
        return
    if {*INPUTS, "true"} & set(re.findall("[a-z]+", first.heading)):
        raise InputError(f"{first.file.name} has a column headed {quoted(first.heading)}, {_BOTH_WAYS}")
    if log:
        return
    labelled = zip(first.masses, second.masses, strict=True)
    bare = zip(map(str, first.outcomes), first.masses, second.masses, strict=True)
    is_symmetric = len(first.masses) == 2 and first.masses == second.masses[::-1]  # both readings agree
    if has_equal_totals(bare, normalize) or (not is_symmetric and has_equal_totals(labelled, normalize)):
        raise InputError(f"the rows of {first.file.name} have equal totals, {_BOTH_WAYS}")


def has_equal_totals(rows: Iterable[Sequence[str]], normalize: bool, percent: bool = True) -> bool:
    """Whether each sums to about 1. Counts may instead share any total, and percentages about 100."""
    totals: list[mpq] = []
    for row in rows:
        try:
            masses = list(map(read_mass, row))
        except InputError:
            return False
        totals.append(total := sum(masses, mpq(0)))
        is_rounded = any(mass.denominator > 1 for mass in masses) or (percent and abs(total - 100) <= 1)
        expected = totals[0] if normalize else 1
        if min(masses) < 0 or abs(total - expected) > is_rounded * expected * MOST_ROUNDING:
            return False
    return True


def refuse_numeric_header(listings: list[Listed]) -> None:
    """As in `value,2023,2024` over numbered outcomes. If it were taken for counts, no sum would show it."""
    first, *others = listings[0].outcomes
    top = [listed.masses[0] for listed in listings]
    if not isinstance(first, str) or any(map(str.isdigit, first)) or len(others) < 2:
        return
    is_over_numbers = not any(isinstance(outcome, str) for outcome in others)
    if (is_over_numbers and all(map(str.isdecimal, top)) and set(top) != {"0"}) or (
        top == ["0", "1"] and any(mass.strip("0.") for mass in listings[1].masses[1:])
    ):
        raise listings[0].file.error(
            listings[0].lines[0],
            "this may be a header of numbers, or data; head the column of outcomes 'outcome'",
        )
