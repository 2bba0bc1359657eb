"""A limit on the operations that evaluators may do, for checks that must not outlast what they check."""

from collections.abc import Callable
from functools import partial
from typing import Any

from .kernel.evaluation import Evaluator


class Spent(Exception):
    """The allowance is used up."""


class Allowance:
    def __init__(self, operations: int) -> None:
        self.left = operations

    def charging(self, evaluator: Evaluator, price: int = 1) -> Evaluator:
        """The same evaluator, which from now on raises `Spent` once nothing is left."""

        def charged(operation: Callable[..., Any], *arguments: Any) -> Any:
            self.left -= price
            if self.left < 0:
                raise Spent
            return operation(*arguments)

        evaluator._operations = {op: partial(charged, run) for op, run in evaluator._operations.items()}
        return evaluator
