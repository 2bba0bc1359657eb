"""The exact output distribution of a Python function, and its privacy.

Start at `program.py`. `source.py` checks the function and everything it names. `tracing.py` runs it once for
each path, on the symbolic integers of `noisy.py`. `summation.py` sums the draws out of a path, `laws.py`
gathers the paths of an input, and `ratios.py` compares neighbours. `draws.py` runs it for real.

A comparison of noise that can go both ways forks the path. The draws are summed out in closed form, so the
time does not depend on ε. Every witness is replayed with plain integers, and must give the same output.
"""
