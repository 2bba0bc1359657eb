"""Statements, and the runner that computes their status. `docs/statements.md` shows how to write one.

Start at `statement.py`. `suite.py` loads a folder of them, and `runner.py` decides each status.
"""

from .findings import Finding, at_most, equals, less_than, llr_at_most
from .runner import Result, verify
from .statement import Computation, Erratum, Statement, Status, assumed, grid
from .suite import Suite, load
from .supplied import Supplied, quantity

__all__ = [
    "Computation", "Erratum", "Finding", "Result", "Statement", "Status", "Suite", "Supplied",
    "assumed", "at_most", "equals", "grid", "less_than", "llr_at_most", "load", "quantity", "verify",
]  # fmt: skip
