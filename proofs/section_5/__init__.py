"""Section 5: uniformity testing."""
