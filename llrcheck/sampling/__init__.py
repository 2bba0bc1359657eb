"""Randomness, and exact samplers of the standard distributions.

Start at `randomness.py`, which has the bits. `inversion.py` draws from a distribution function with
irrational values, and `samplers.py` builds each distribution on those two.
"""
