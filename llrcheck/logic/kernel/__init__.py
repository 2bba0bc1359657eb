"""All that a `proved` status trusts, beside z3 and `exact/`. It imports nothing else.

Start at `rules.py`, the only code that makes a theorem. `terms.py` has the formulas, `smt.py` hands them to
the solver, and `evaluation.py` and `values.py` evaluate the example that a step must have.
"""
