"""A bound on the true distance of n users, which the hybrid argument overstates about three times."""

from fractions import Fraction

import llrcheck as lc
from llrcheck.aggregator.direct.distance import planned
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.claims import Statement, Supplied, quantity
from llrcheck.logic.algebra import lam, m

from ..definitions import MIXTURE, SETTING, p, t
from .literal import DISTANCE, EXHAUSTIVE, INSTANCES, n

_ARGUMENT = """
This bound is not in the paper, and its proof is a written one. The kernel checks the steps on the ends, on
carries, on charges and on good pairs. The step on coefficients is checked on instances, at every outcome.
Nothing but a reader checks how they are joined. Every result of --direct, and the certificates of version
2, rest on it.

Notation. Let h = (t+1)/2, r = exp(−λ), o = (1−p)/p, η = m·o·r^(h−3) and e0 = r^(h−6). Let K = ⌊n(m−1)/m⌋
and κ(k) = ⌈k(m−1)/m⌉. D′ is D without the outcomes 0, 1, t−1 and t, and F is the k-fold convolution of D′.
Ψ_J[v] is the least mass, at v−J, …, v+J+1, of the convolution of k−J copies of D′ and J copies of L.

Good pairs. Call (c, c′) good for (k, J) if at every v, |F[v+1] − F[v]| is at most c·min(F[v], F[v+1]) +
c′·Ψ_J[v] + e0·Ψ_1[v]. A sum of minima is at most the minimum of the sums, so this survives convolution with
any masses. In particular a pair that is good for k is good for every larger k.

The bound. Take (c_0, c′_0) good for (n, J), and (c_j, c′_j) good for (n−j, 1). Level 0 costs K·c_0. Level j
≥ 1 costs κ(n−j)·c_j + j·ln(1+η), and what it is charged. Level 1 is charged m·(K/n)·e0·o. A level j ≥ 2 is
charged j·(c′_(j−1) + e0)·o·κ(n−j+1)/(n−j+1). Level J is also charged m·K·c′_0·o^J/C(n, J). E is the largest
cost.

Peeling. By the step on the ends, a user's message has at least the masses of (1−p)·D′ + p·B, with D′ placed
at the user's input, and at most those with p·(1+η) for p. Expand the product over the users. There is one
term for each set S of users who drew from B, and its level is j = |S|.

A path between the inputs. Fix an outcome z and two inputs. Let G be the convolution of n−j copies of D′ and
j copies of L. For j ≥ 1 the term of S is its weight times the mean of G[y]/m. Here y = ⌊(z − X − V)/m⌋, X
is the sum of the inputs outside S, and V is a sum of j−1 uniform residues. For j = 0 it is the weight times
G[y] with y = (z − X)/m, or 0 for both inputs if that is not whole. As s goes from 0 to 1, move each y
evenly from its value at the first input to that at the second, interpolate G linearly, and give B the
weight p·(1+η)^(1−s). The sum A(s) of all the terms starts above the first input's mass of z and ends below
the second's. So it is enough that −A′ ≤ E·A.

Speeds. By the step on carries, y moves by at most κ(n−j), and at level 0 by at most K. Adding a user to a
nonempty S, with one more residue in V, changes y by at most 1. The y of a set of J users is within J of
that of the empty set. These hold at both ends of the path, and so all along it.

Charging. Let y lie between v and v+1, and convolve the definition of a good pair with the j copies of L.
The slope of G is then at most c·G(y), plus c′ and e0 times minima over masses of a higher level. By the
speeds, those minima are at most the G(y) of any superset of S at that level. Share the charge equally among
the supersets. A superset's weight is smaller by at most a factor o for each added user, and by m more if S
is empty. A set of j ≥ 2 users is charged by its j subsets of one user less. Adding up, the factor of each
term in −A′ is the cost of its level.

Finding good pairs. Let Λ[u] be r²·L[u] on 1..h−3, and Φ the convolution of k−J copies of D′ and J of Λ. By
the step on good pairs, bounds on F[v+1]/F[v] and F[v]/Φ[v] at a few points give a pair. With no point at
all, it gives (exp(λ) − 1, 0).

Computing the values. The mean of a polynomial times w^(−v), over N points evenly spaced on a circle, is the
sum of its coefficients at v, v ± N, v ± 2N, …, each times a power of the radius. The coefficients are not
negative, so the value of the polynomial at a larger and at a smaller radius bounds all but the first. The
closed forms of D′ and Λ have envelopes that fall with the angle, which bound the points that are left out.

Every count of users. With k = n−j fixed, a level's cost only rises with n. So pairs that are chosen by k
serve every smaller number of honest users too, apart from level 0 and its charges, which are bounded for
ranges of counts. The specification of the certificates lists the resulting tests.
"""

_total = quantity(
    "direct bound",
    "E",
    [n, m, t, lam, p],
    "the largest cost of a level, with the good pairs that llrcheck finds",
)


def _planned(users: int, modulus: int, length: int, rate: Fraction, weight: Fraction) -> Fraction:
    found = planned(read_parameters(modulus, length, rate, weight), users)
    if found is None:
        raise lc.Undecided("no plan was found")
    return found.at_most


_bound = _total(n, m, t, lam, p)
bound = Statement(
    id="thm:llr-simulation/direct",
    title="The direct bound on the distance of n users",
    expected="certified",
    hypotheses=[n >= 2, *SETTING, t >= 7, *MIXTURE],
    conclusion=DISTANCE <= _bound,
    supplied=[
        EXHAUSTIVE,
        Supplied(_total, _planned, "It is what --direct computes, without the hybrid bound."),
    ],
    instances=INSTANCES,
    false_variant={_bound: _bound / 2},
    idea=(
        "Two inputs with equal sums differ only in how often they carry past m. Where a carry changes a mass "
        "by much, the outcome is far out, and is mostly reached with one more user drawing from B. That user "
        "ignores the input, so those terms have room to pay for the change."
    ),
    improves=(
        "It bounds n users without the hybrid argument, which allows shorter messages. Only parts of its "
        "proof are checked by the kernel, and its instances have few users."
    ),
    loose="At these few users the bound is well above the true distance. It is tight only for many.",
    rests_on=[
        f"thm:llr-simulation/direct-{step}" for step in ("ends", "carries", "charge", "pairs", "coefficients")
    ],
    note=_ARGUMENT,
)
