"""Formulas and proofs. `docs/trust.md` says what must be trusted, and `docs/statements.md` how to use it.

The lemma libraries are `llrcheck.logic.algebra`, `.sums` and `.convolution`.
"""

from .kernel.evaluation import holds
from .kernel.rules import Refused, Theorem
from .kernel.terms import (
    Operand,
    Sort,
    Term,
    all_of,
    as_term,
    equal,
    exp,
    if_else,
    implies,
    ln,
    maximum,
    minimum,
    substitute,
    variable,
    within,
)
from .tactics import (
    Fact,
    Function,
    Lemma,
    assumption,
    function,
    induction,
    integer,
    lemma,
    real,
    recursive,
    sequence,
)

__all__ = [
    "Fact", "Function", "Lemma", "Operand", "Refused", "Sort", "Term", "Theorem",
    "all_of", "as_term", "assumption", "equal", "exp", "function", "holds", "if_else", "implies",
    "induction", "integer", "lemma", "ln", "maximum", "minimum", "real", "recursive", "sequence",
    "substitute", "variable", "within",
]  # fmt: skip
