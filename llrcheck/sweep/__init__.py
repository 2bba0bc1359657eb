"""`check` on a grid of parameters, in parallel, into a CSV file from which it can resume."""
