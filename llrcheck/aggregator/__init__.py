"""The relaxed aggregator of Section 3: its distributions and the distances between them.

Start at `two_users.py`, which has `check`. It needs no table: `cases.py`, `closed_forms.py`, `curves.py` and
`search.py` serve it. `analysis.py` and `tuning.py` go from two users to many, and `direct/` bounds many at
once. `table_distance.py`, `hybrids.py` and `exhaustive.py` list every outcome, for small sizes.

A `Distribution` is a recipe in the paper's parameters, so it can also give formulas in λ and p. For any other
operation `as_pmf` makes a `Pmf` of it, as `compare` does. Use `llr` for the pure distance of two of them, and
`compare` for a verdict, δ(ε) or any other question. Both find their witness with `exact/maxima.py`.
"""
