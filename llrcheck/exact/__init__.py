"""Reading numbers, exact reals, balls and enclosures. Only this layer sets Arb's precision.

Start at `balls.py`. A number comes in through `reading.py`, and a result leaves as an `Enclosure`.
In between, each of these types is built on the one before it:

- `Exponent` (`exponent.py`) is a + Σ k·ln(q). Use it for a parameter such as λ or ε.
- `Exact` (`real.py`) is a quotient of sums Σ c·e^a, worked out at once. Use it for a short formula that is
  likely to tie, as the closed forms of two users are.
- `Factored` (`factored.py`) is a product of such sums, so that common factors cancel. It is how a `Real`
  settles a tie, and is needed only to write the exact rule of a new `Real`.
- `Real` (`lazy.py`) remembers how it was made. It answers from balls, and is factored only at a tie. Use it
  for everything else, through `Value`, which keeps a rational a plain `mpq`.

`Real.of` turns an `Exact` into a `Real`, and `Real.exact` turns it back.
"""
