"""One document, three formats. Start at `markdown.py`, the shortest way through a page."""
