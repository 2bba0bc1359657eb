"""Plots of computed values. They use floats, and no verdict depends on them. Start at `chart.py`."""
