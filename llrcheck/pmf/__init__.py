"""Distributions as tables, and the distances between them."""
