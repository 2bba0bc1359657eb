"""Reading numbers, exact reals, balls and enclosures. Only this layer sets Arb's precision."""
