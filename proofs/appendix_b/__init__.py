"""Appendix B: the moments behind the uniformity tester."""
