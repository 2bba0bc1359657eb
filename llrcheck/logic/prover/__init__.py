"""Finds what the kernel needs to check one step. Nothing here is trusted: a fault can only fail a proof.

Start at `step.py`. `matching.py` instantiates the cited lemmas, `ranges.py` adds what is known of sums and
"for all", and `products.py` multiplies inequalities until the step is linear in its monomials. `hints.py`
remembers what that search found.
"""
