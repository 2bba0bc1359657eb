"""Citing a step at one instance, where matching would find very many."""

from llrcheck.logic import Lemma, Operand, Step, all_of
from llrcheck.logic.kernel.terms import variables_of


def at(step: Step, **values: Operand) -> Lemma:
    """Just one instance of a step: these values, and each other letter as it stands."""
    letters = variables_of(all_of(*step.hypotheses, step.claim))
    return step(**{letter.data.name: letter for letter in letters} | values)
