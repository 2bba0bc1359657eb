"""Section 3: a relaxed aggregator from a shuffler."""
