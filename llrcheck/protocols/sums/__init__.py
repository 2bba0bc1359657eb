"""The bounded sum (Section 4). Start at `parameters.py`, then `analysis.py` or `run.py`."""
