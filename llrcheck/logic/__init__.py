"""Formulas and proofs. `docs/trust.md` says what must be trusted, and `docs/statements.md` how to use it.

Start at `calculation.py`, which has the chains. `prover/` finds what each link needs, and `kernel/` checks
it. The lemmas begin in `algebra.py`, `sums.py`, `series.py`, `convolution.py` and `probability/`.
"""

from .binders import for_all, sequence_of, sum_over
from .calculation import Chain, Step, by_induction, chain, given, have
from .exponents import add_exponents
from .kernel.evaluation import holds
from .kernel.rules import Refused, Theorem
from .kernel.terms import (
    Operand,
    Sort,
    Term,
    all_of,
    as_term,
    ceiling,
    equal,
    exp,
    floor,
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
from .termwise import exchange, telescoping, termwise

__all__ = [
    "Chain",
    "Fact",
    "Function",
    "Lemma",
    "Operand",
    "Refused",
    "Sort",
    "Step",
    "Term",
    "Theorem",
    "add_exponents",
    "all_of",
    "as_term",
    "assumption",
    "by_induction",
    "ceiling",
    "chain",
    "equal",
    "exchange",
    "exp",
    "floor",
    "for_all",
    "function",
    "given",
    "have",
    "holds",
    "if_else",
    "implies",
    "induction",
    "integer",
    "lemma",
    "ln",
    "maximum",
    "minimum",
    "real",
    "recursive",
    "sequence",
    "sequence_of",
    "substitute",
    "sum_over",
    "telescoping",
    "termwise",
    "variable",
    "within",
]  # fmt: skip
