"""Lemmas that several statements of Section 4 share."""
