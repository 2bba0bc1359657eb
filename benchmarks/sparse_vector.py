"""The sparse vector technique. `python -m benchmarks.sparse_vector` checks it on twelve bits."""

from fractions import Fraction
from functools import partial
from typing import Any

import llrcheck as lc
from llrcheck.pmf import exp_polynomial


def sparse_vector(random: Any, counts: tuple[int, ...], for_bar: str, for_counts: str) -> list[bool]:
    bar, answers = random.discrete_laplace(for_bar), []
    for count in counts:
        answers.append(count + random.discrete_laplace(for_counts) >= bar)
        if answers[-1]:
            break
    return answers


def tight_eps(values: list[int], length: int, eps: Fraction = Fraction(1)) -> str:
    """From the function on, so checking its source is part of the time. No run helps the next."""
    exp_polynomial._term_at.cache_clear()
    exp_polynomial._sum_of_term.cache_clear()
    function = partial(sparse_vector, for_bar=str(eps / 2), for_counts=str(eps / 4))
    return lc.Program(function, lc.vectors(values, length)).worst_pair().value.text(16)


if __name__ == "__main__":
    print(tight_eps([0, 1], 12))
