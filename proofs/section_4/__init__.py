"""Section 4: private sums from an aggregator."""
