"""Uniformity testing (Section 5). Start at `tester.py`, then `analysis.py` or `run.py`."""
