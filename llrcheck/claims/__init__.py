"""Statements, and the runner that computes their status. `docs/statements.md` shows how to write one."""

from .findings import Finding, at_most, equals, less_than, llr_at_most
from .runner import Result, verify
from .statement import Computation, Erratum, Statement, Status, grid
from .suite import Suite, load

__all__ = [
    "Computation", "Erratum", "Finding", "Result", "Statement", "Status", "Suite",
    "at_most", "equals", "grid", "less_than", "llr_at_most", "load", "verify",
]  # fmt: skip
