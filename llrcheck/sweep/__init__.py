"""`check` on a grid of parameters, in parallel, into a CSV file from which it can resume.

Start at `runner.py`. `grid.py` gives the points, `rows.py` checks each, and `store.py` keeps the file.
"""
