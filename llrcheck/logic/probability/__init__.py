"""Lemmas of probability. An expectation is a finite sum, and one over infinitely many values is cut.

Start at `tuples.py`, which numbers the joint outcomes. `independent.py` adds means and variances, and
`poisson.py` has that distribution's moments.
"""
