"""What a folder of statements needs to add pages of its own. `proofs/exhibits.py` is an example."""

from .document import Block, Code, Figure, Heading, Link, Math, Page, Strong, Table, Text, bullets, say
from .plots.chart import Chart, Series

__all__ = [
    "Block", "Chart", "Code", "Figure", "Heading", "Link", "Math", "Page", "Series", "Strong", "Table",
    "Text", "bullets", "say",
]  # fmt: skip
