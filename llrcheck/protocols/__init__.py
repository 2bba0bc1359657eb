"""The paper's protocols for sums and uniformity testing: their exact analysis, and code that runs them."""
