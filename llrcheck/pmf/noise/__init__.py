"""Laws on the integers that no table holds.

Start at `base.py`, which says what each must answer. `sums.py` adds them.
"""
