"""What the proofs of Section 3 share."""
