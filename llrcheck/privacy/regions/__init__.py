"""Outcomes of a pair that no table holds: long stretches, infinite tails, and the pair of clones.

Start at `base.py`, which says what each region must answer. `layout.py` cuts two distributions into
regions. Throughout, side 0 means the first distribution over the second, and side 1 the reverse.
"""
