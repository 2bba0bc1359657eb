"""What is asked of two distributions: LLR, δ(ε), Rényi divergence, composition, mechanisms, calibration.

Start at `comparison.py`, the face of it all. `pair.py` sets two distributions side by side, and
`composition.py` holds several runs of pairs. `log_ratio.py` decides a pure bound and `profile.py` gives δ(ε).
"""
