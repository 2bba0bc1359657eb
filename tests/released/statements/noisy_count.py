"""A count with discrete Laplace noise, kept in its range in two ways. The second one leaks."""

from fractions import Fraction

import llrcheck as lc
from llrcheck.claims import Computation, Statement, llr_at_most

EPS, USERS = Fraction(1, 2), 10


def noisy(count):
    return lc.discrete_laplace(EPS).shift(count)


def private(name, mechanism):
    def neighbours():
        for count in range(USERS):
            yield llr_at_most(lc.compare(mechanism(count), mechanism(count + 1)), EPS, count=count)

    return Statement(
        id=name,
        title=f"The {name} count of {USERS} users is {EPS}-differentially private",
        expected="certified",
        computations=[Computation("Each count is compared with the next.", neighbours)],
    )


# Report the nearest possible count.
CLAMPED = private("clamped", lambda count: noisy(count).clamp(0, USERS))
# The planted bug: draw again until the count is possible. The chance of that depends on the count.
REDRAWN = private("redrawn", lambda count: noisy(count).truncate(0, USERS))
