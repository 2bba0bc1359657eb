"""The shuffler cannot be a perfectly secure aggregator: Claims 3.9 and 3.10."""
