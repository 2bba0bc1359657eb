"""Two bounds on the true distance of n users. They are llrcheck's own, and not in the paper."""
