"""A title over rows of names and values, for a terminal and for Jupyter."""

from collections.abc import Sequence
from html import escape


def text_table(title: str, rows: Sequence[tuple[str, str]]) -> str:
    width = max(len(name) for name, _ in rows)
    return "\n".join([title, *(f"  {name:{width}}  {value}".rstrip() for name, value in rows)])


def html_table(title: str, rows: Sequence[tuple[str, str]]) -> str:
    left = 'style="text-align: left" class="tex2jax_ignore mathjax_ignore"'  # a $ in an outcome stays a $
    body = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(value)}</td></tr>" for name, value in rows
    )
    return f"<table><caption>{escape(title)}</caption>{body}</table>"
