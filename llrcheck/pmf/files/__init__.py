"""Distributions from files. Start at `reader.py`; `tables/` has already found the cells."""
