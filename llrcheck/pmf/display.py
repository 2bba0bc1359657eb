"""A title over rows of names and values, for a terminal and for Jupyter."""

from abc import ABC, abstractmethod
from html import escape

_CELL = 'style="text-align: left" class="tex2jax_ignore mathjax_ignore"'  # a $ in an outcome stays a $


class Shown(ABC):
    @abstractmethod
    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        """The title and the rows."""

    def __repr__(self) -> str:
        title, rows = self._summary()
        width = max(len(name) for name, _ in rows)
        return "\n".join([title, *(f"  {name:{width}}  {value}".rstrip() for name, value in rows)])

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        body = "".join(
            f"<tr><th {_CELL}>{escape(name)}</th><td {_CELL}>{escape(value)}</td></tr>"
            for name, value in rows
        )
        return f"<table><caption>{escape(title)}</caption>{body}</table>"
