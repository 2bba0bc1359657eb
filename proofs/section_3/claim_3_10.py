"""Claim 3.10, which is false by its strict inequality alone, and its proof (Appendix A.3)."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import product

import llrcheck as lc
from llrcheck.claims import Computation, Erratum, Finding, Statement, at_most, less_than
from llrcheck.logic import Sort, equal, integer, lemma, real, variable
from llrcheck.logic.sums import ForAll, at_least, i, total, total_empty, total_step, walk
from llrcheck.logic.sums import at_most as no_more

_REPAIR = "clm:perfect-lower-bound/repaired"
_SETTING = (
    "Let n ≥ 2 users send k bits each to the shuffler, and let m ≥ 2. Suppose that this is a "
    "(0, q)-relaxation of the sum mod m: inputs with the same sum give the same view, and some POST finds "
    "the sum except with chance q. "
)


def _constant_randomizer() -> Iterator[Finding]:
    users, modulus = 2, 2
    view = lc.Pmf({(0,) * users: 1})  # on every input, so it is its own simulator
    guess = view.post_process(lambda _: lc.Pmf([1] * modulus, normalize=True))
    failures = [lc.compare(guess, {total: 1}).statistical_distance for total in range(modulus)]
    q = lc.Enclosure(max(f.lower for f in failures), max(f.upper for f in failures))
    yield less_than(1 - Fraction(1, modulus), q, n=users, k=1, m=modulus).named("1 − 1/m", "q")


claim = Statement(
    id="clm:perfect-lower-bound",
    number="Claim 3.10",
    title="A perfectly secure aggregator from a shuffler is worse than a guess",
    expected="refuted",
    words=_SETTING + "Then:",
    display=[r"1 - \frac{1}{m} \lt q"],
    computations=[
        Computation(
            "The statistical distance between a uniform guess and the true sum is computed for each sum. The "
            "largest is q, and 1 − 1/m is held against it.",
            _constant_randomizer,
        )
    ],
    note=(
        "Every user sends the bit 0, whatever the input, so security is perfect. POST tosses a fair coin, "
        "and is wrong with chance exactly 1/2."
    ),
    errata=[
        Erratum(
            "false statement",
            "The inequality should not be strict. A randomizer that ignores its input is perfectly secure, "
            "and a uniform guess then has q = 1 − 1/m exactly. The proof shows q ≥ 1 − 1/m, which is all "
            "that the impossibility result needs.",
            _REPAIR,
        ),
        Erratum(
            "typo",
            "In Appendix A.3, the list of equalities for C lacks its last line, C(m − 1, 0, …) = "
            "C(0, m − 1, …), which the convolutions below it use. C′ should draw its bits from R, not from "
            "R̂, and sum over i ∈ [n]. The superscripts of S and Σ there are in another order than in "
            "Section 2.3.",
        ),
    ],
)

# A distribution of the number of ones, as whole weights over a denominator that its family shares.
Weights = tuple[int, ...]


@cache
def _convolve(first: Weights, second: Weights) -> Weights:
    ones = [0] * (len(first) + len(second) - 1)
    for (here, one), (there, other) in product(enumerate(first), enumerate(second)):
        ones[here + there] += one * other
    return tuple(ones)


def _views_by_sum(randomizers: Sequence[Sequence[Weights]], period: int) -> list[Weights]:
    """The view for each sum below m; none if two inputs whose sums agree mod `period` can be told apart."""
    modulus, seen = len(randomizers[0]), dict[int, Weights]()
    for inputs in product(range(modulus), repeat=len(randomizers)):
        view = reduce(_convolve, (table[x] for table, x in zip(randomizers, inputs, strict=True)))
        if seen.setdefault(sum(inputs) % period, view) != view:
            return []
    return [seen[residue] for residue in range(modulus)]


# n, k, m and the denominator.
_FAMILIES = [(2, 1, 2, 6), (2, 2, 2, 3), (2, 3, 2, 2), (2, 1, 3, 3), (3, 1, 2, 3), (2, 1, 4, 2)]


def _all_randomizers(wrap: bool = True) -> Iterator[Finding]:
    for n, k, m, denominator in _FAMILIES:
        laws = [w for w in product(range(denominator + 1), repeat=k + 1) if sum(w) == denominator]
        for randomizers in product(product(laws, repeat=m), repeat=n):
            if views := _views_by_sum(randomizers, m if wrap else n * m):
                # On an input with a uniform sum, no POST beats naming the likeliest sum for each view.
                right = sum(map(max, zip(*views, strict=True)))
                least_q = 1 - Fraction(right, m * denominator**n)
                weights = tuple(weight for table in randomizers for law in table for weight in law)
                finding = at_most(1 - Fraction(1, m), least_q, n=n, k=k, m=m, weights=weights)
                yield finding.named("1 − 1/m", "the least q")


repaired = Statement(
    id=_REPAIR,
    title="A perfectly secure aggregator from a shuffler is no better than a guess",
    expected="certified",
    words=_SETTING + "Then:",
    display=[r"1 - \frac{1}{m} \le q"],
    computations=[
        Computation(
            "For six choices of n, k and m, every choice of randomizers is tried whose chances for each "
            "number of ones are multiples of 1/6, 1/3 or 1/2, the coarser for the larger choices. Each "
            "perfectly secure one is an instance, and 1 − 1/m is held against the failure of the best POST "
            "on a uniformly random sum.",
            _all_randomizers,
            false_variant={"wrap": False},  # then sending the input itself is secure
        )
    ],
    rests_on=["clm:perfect-lower-bound/cancel", "clm:perfect-lower-bound/guess"],
    note=(
        "The two steps that it rests on are proved for every m. What joins them is not checked by the "
        "kernel: that moment generating functions multiply, and determine their distributions."
    ),
)

m, a, b, q = integer("m"), real("a"), real("b"), real("q")
mu, P = variable("mu", Sort.REALS), variable("P", Sort.REALS)

_positive = ForAll("positive", r"#mu \;\succ_{#n}\; 0", [mu], mu[i] > 0)
_linked = ForAll(
    "linked",
    r"(\forall x \lt #n:\; #mu[x] \cdot #a = #mu[x + 1] \cdot #b)",
    [mu, a, b],
    equal(mu[i] * a, mu[i + 1] * b),
)
_cycle = [m >= 2, _positive(mu, m), _linked(mu, a, b, m - 1), equal(mu[m - 1] * a, mu[0] * b)]
_added = lemma(
    "Add the m equations",
    _cycle,
    equal(total(mu, m) * a, total(mu, m) * b),
    [
        walk(
            _cycle,
            0,
            m - 1,
            total(mu, i) * a,
            equal,
            total(mu, i + 1) * b,
            [total_step(F=mu, n=i), total_step(F=mu, n=i + 1), _linked.entry(n=m - 1)],
        ),
        total_step(F=mu, n=m - 1),
        total_step(F=mu, n=0),
        total_empty(F=mu, n=0),
    ],
)
_nonzero = lemma(
    "The common factor is positive",
    _cycle[:2],
    total(mu, m) > 0,
    [
        walk(_cycle[:2], 1, m, -total(mu, i), no_more, 0, [total_step(F=mu, n=i), _positive.entry(n=m)]),
        total_step(F=mu, n=0),
        total_empty(F=mu, n=0),
        _positive.entry(n=m, i=0),
    ],
)

cancel = Statement(
    id="clm:perfect-lower-bound/cancel",
    title="Around the cycle of inputs, the first user cancels",
    expected="proved",
    words=(
        "Fix a point. There μ[x] is the moment generating function of user 1 on the input x, and a and b are "
        "those of user 2 on two inputs y and y − 1 mod m. Perfect security gives the hypotheses."
    ),
    hypotheses=_cycle,
    conclusion=equal(a, b),
    proof=lemma("", _cycle, equal(a, b), [_added, _nonzero]),
    instances=[
        {m: size, mu: values, a: 2, b: other}
        for size in (2, 3, 10)
        for values, other in [((1,), 2), ((Fraction(1, 3),), 2), (tuple(2**x for x in range(size)), 1)]
    ],
    false_variant={_cycle[-1]: m >= 2},  # without the equation that closes the cycle
)

_guessing = [m >= 2, at_least(P, 1 - q, m), total(P, m) <= 1]
_summed = lemma(
    "Add the m chances of being right",
    _guessing[:2],
    m * (1 - q) <= total(P, m),
    [
        walk(
            _guessing[:2],
            0,
            m,
            i * (1 - q),
            no_more,
            total(P, i),
            [total_step(F=P, n=i), at_least.entry(F=P, c=1 - q, n=m)],
        ),
        total_empty(F=P, n=0),
    ],
)

guess = Statement(
    id="clm:perfect-lower-bound/guess",
    title="A guess that ignores the input fails with chance 1 − 1/m or more",
    expected="proved",
    words="P[s] is the chance that POST answers s, the same on every input. It is at least 1 − q for each s.",
    hypotheses=_guessing,
    conclusion=q >= 1 - 1 / m,
    proof=lemma("", _guessing, q >= 1 - 1 / m, [_summed]),
    instances=[
        *({m: size, P: (Fraction(1, size),), q: 1 - Fraction(1, size)} for size in (2, 3, 100)),
        {m: 2, P: (Fraction(1, 3), Fraction(2, 3)), q: Fraction(2, 3)},
    ],
    false_variant={q >= 1 - 1 / m: q > 1 - 1 / m},
)
