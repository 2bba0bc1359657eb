"""What a distribution is, its algebra and the named families. Start at `distribution.py`."""
