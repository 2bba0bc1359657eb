"""A statement that is only certified says no more than its instances do. Do they notice a wrong constant?"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from llrcheck import InputError
from llrcheck.claims import load, verify
from llrcheck.logic.kernel.terms import as_term, make

CERTIFIED = [statement for statement in load().statements if statement.expected == "certified"]
FACTOR = Fraction(11, 10)


def changes(constant):
    """A tenth more and a tenth less, and for an integer also its neighbours."""
    value = constant.data
    return (
        [value * FACTOR, value / FACTOR, value + 1, value - 1] if value else [FACTOR - 1, 1 - FACTOR, 1, -1]
    )


def places(term, path=()):
    """Each occurrence of a constant. The ends of a sum and the arguments of a function count too."""
    if term.op == "const":
        yield path, term
    for index, argument in enumerate(term.args):
        yield from places(argument, (*path, index))


def edited(term, path, value):
    if not path:
        return as_term(Fraction(value))
    arguments = list(term.args)
    arguments[path[0]] = edited(arguments[path[0]], path[1:], value)
    return make(term.op, *arguments, data=term.data)


def noticed(statement, path, constant):
    """Whether some small change of this constant fails the gate."""
    for value in changes(constant):
        with suppress(TypeError, InputError):  # only an integer, or only a positive number, may stand there
            conclusion = edited(statement.conclusion, path, value)
            if verify([replace(statement, conclusion=conclusion)], jobs=1)[0].status == "refuted":
                return True
    return False


@pytest.mark.parametrize("statement", CERTIFIED, ids=lambda statement: statement.id)
def test_the_instances_notice_each_constant_or_the_report_says_how_loose_they_are(statement):
    statement = replace(
        statement, supplied=[replace(each, value=cache(each.value)) for each in statement.supplied]
    )
    unnoticed = [
        str(constant)
        for path, constant in places(statement.conclusion)
        if not noticed(statement, path, constant)
    ]
    assert not unnoticed or statement.loose, f"no instance notices a change of {unnoticed}"
