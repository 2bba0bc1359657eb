"""Laws on the integers that no table holds. `base.py` says what each must answer, and `sums.py` adds them."""
