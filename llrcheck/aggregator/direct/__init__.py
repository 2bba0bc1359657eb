"""The true distance for n users, bounded from both sides without a table of outcomes.

Start at `distance.py`. `plan.py` and `coefficients.py` turn a plan into a certain upper end, by the tests of
docs/reference/direct-certificates.md, whose names they use. `planner.py` searches for a plan in floats:
a poor one only gives a larger bound. `lower.py` has the lower end, and the least t.
"""
