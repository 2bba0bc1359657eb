"""The relaxed aggregator of Section 3: its distributions and the distances between them."""
