"""δ(ε) and ε(δ) of compositions that are too large to list, from privacy losses on a lattice.

Start at `refinement.py`. `bounds.py` says why both ends are certain, and `series.py` does the convolving.
Floats choose the step, the tilt and the thresholds. A bad choice widens an enclosure and cannot break it.

The upper bound is that of Doroshenko and others ("Connect the Dots", 2022). What is cut from a tail counts as
an infinite loss. A composition that fits the limits in `../composition.py` is listed exactly instead, and
then ties are decided.
"""
