"""Claim 4.2, which is false for the printed m, and its repair."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement, Supplied, quantity
from llrcheck.exact.enclosure import Enclosure
from llrcheck.logic import (
    Term,
    all_of,
    chain,
    equal,
    for_all,
    given,
    have,
    if_else,
    real,
    sequence,
    substitute,
    termwise,
    within,
)
from llrcheck.logic.algebra import m, remainder
from llrcheck.logic.sequences import nonnegative

from ..section_2.definitions import N, central, e, eps, fractions, point, two_draws
from .definitions import NOTATION, analyzer, errors, g, log_term, n, q, q_hat, ratio, s, tau, y
from .lemmas.bits import count_in_range, covers_two_draws, two_draws_nonnegative
from .lemmas.lists import chance_nonnegative
from .parameters import NOISE, choices, decodes, small_power, small_tail, some_tail
from .protocol import CUT_WORDS, C, Y, aggregate, bits, lists, mean, sum_law, total, x

_REPAIR = "clm:binary-sum-noise/repaired"
_MIXTURE = (
    "Every input is 0 or 1, they sum to s, and g = 1. The claim is that the error is a mixture, with a "
    "weight γ in (0, q̂ + 2q] on some distribution and the rest on the sum of two draws of DLap_τ(ρ). That "
    "is so exactly when each error e from −2τ to 2τ has at least the chance on the left. "
)
_IDEAL = two_draws(ratio, tau)[e]
_SUMS = [n >= 1, equal(g, 1), within(e, -2 * tau, 2 * tau)]

_error_mass = quantity(
    "chance of an error",
    r"\Pr[\text{error} = #e]",
    [n, eps, q, s, e],
    "the chance that the error is e, when s of the n users hold 1, over an exact aggregator and with the "
    "printed τ and m",
)


def _mass_of(users: int, level: Fraction, failure: Fraction, ones: int, error: int) -> Enclosure | int:
    result = errors(users, level, failure, g=1, as_printed=True, inputs=[1] * ones + [0] * (users - ones))
    return result.error.table(2 * result.tau, 12).get(Fraction(error), 0)


claim = Statement(
    id="clm:binary-sum-noise",
    number="Claim 4.2",
    title="On bits, the error is nearly the sum of two truncated discrete Laplace draws",
    expected="refuted",
    words=_MIXTURE + "Here the aggregator is exact, so q̂ = 0, and m = n + 4τ.",
    hypotheses=[*NOISE, tau < log_term / eps + 1, *_SUMS, within(s, 0, n)],
    conclusion=(1 - 2 * q) * _IDEAL <= _error_mass(n, eps, q, s, e),
    supplied=[
        Supplied(_error_mass, _mass_of, "The library tabulates the noise mod m, and decodes each residue.")
    ],
    instances=[{n: 2, eps: Fraction(9, 10), q: Fraction(2, 5), g: 1, tau: 2, s: 0, e: -4}],
    notation=NOTATION,
    note=(
        "The analyzer reports the residues 0 to 6 as they are, and 7 to 9 as −3 to −1. So on a zero sum the "
        "error is never −4, yet both truncated draws can be −2."
    ),
    errata=[
        Erratum(
            "false statement",
            "With m = ng + 4τ the analyzer never reports −2τ. So when all inputs are 0 the error −2τ has no "
            "mass, while the mixture gives it some whenever q̂ + 2q < 1. The claim holds with "
            "m = ng + 4τ + 1, and its proof needs no other change.",
            _REPAIR,
        )
    ],
)

_modulus = n + 4 * tau + 1
_REPAIRED_M = equal(m, _modulus)
_reads = equal(analyzer(n, g, tau, m, y), s + e)
_weight = sequence(
    "right error", r"\mathrm{Hit}", [n, g, tau, m, s, e, q_hat], y, if_else(_reads, 1 - q_hat, 0)
)
_HIT, _residue = _weight.at(), remainder(s + e, m)
_RIGHT = if_else(equal(analyzer(n, g, tau, m, aggregate(n)), s + e), 1 - C[Y], 0)
_EXACTLY = mean(_RIGHT, n, rho=ratio)

with given(*NOISE, *_SUMS, _REPAIRED_M, bits(x, n), equal(total(x, n), s), N >= 4 * tau):
    _is_residue = point(_residue)[aggregate(n)]
    exact_mixture = (
        chain(
            sum_law.at(rho=ratio, h=n)[_residue],
            "Over an exact aggregator, the residue of s + e has that mass",
        )
        .equals(mean(if_else(equal(aggregate(n), _residue), 1, 0), n, rho=ratio), by=sum_law)
        .equals(mean(_is_residue, n, rho=ratio), by=termwise(point))
        .at_least(
            (1 - 2 * q) * point(_residue)[_residue] * _IDEAL,
            by=[
                small_power,
                have("", nonnegative(point(_residue), m - 1), point),
                covers_two_draws(f=point(_residue), rho=ratio),
            ],
        )
        .equals((1 - 2 * q) * _IDEAL, by=have("", equal(point(_residue)[_residue], 1), point))
    )
    _decoded = have(
        "With the larger m, the residue of s + e decodes as s + e",
        equal(analyzer(n, g, tau, m, _residue), s + e),
        [small_power, count_in_range(k=n), decodes(z=s + e)],
    )
    with given(within(q_hat, 0, 1), for_all(Y, 0, lists(m, n) - 1, C[Y] <= q_hat)):
        with given(within(Y, 0, lists(m, n) - 1)):
            _one_list = have("", _HIT[aggregate(n)] <= _RIGHT, _weight)
        _mixture = (
            chain(
                (1 - q_hat - 2 * q) * _IDEAL,
                "The aggregator is right with a chance of at least 1 − q̂, whatever the noise",
            )
            .at_most((1 - 2 * q) * (1 - q_hat) * _IDEAL, by=[small_power, two_draws_nonnegative(rho=ratio)])
            .equals(
                (1 - 2 * q) * _HIT[_residue] * _IDEAL,
                by=have("", equal(_HIT[_residue], 1 - q_hat), [_weight, _decoded]),
            )
            .at_most(
                mean(_HIT[aggregate(n)], n, rho=ratio),
                "the noise covers two truncated draws",
                by=[
                    small_power,
                    have("", nonnegative(_HIT, m - 1), _weight),
                    covers_two_draws(f=_HIT, rho=ratio),
                ],
            )
            .at_most(
                _EXACTLY,
                "it fails on each list with a chance of at most q̂",
                by=termwise(small_power, _one_list, chance_nonnegative),
            )
        )

with given(*(substitute(each, {m: _modulus}) for each in _mixture.hypotheses if each is not _REPAIRED_M)):
    _repaired = have("Take m = n + 4τ + 1", substitute(_mixture.claim, {m: _modulus}), _mixture(m=_modulus))

_BITS = {eps: Fraction(9, 10), q: Fraction(2, 5), g: 1, tau: 2, N: 8}
repaired = Statement(
    id=_REPAIR,
    title="With m = n + 4τ + 1, the error on bits is that mixture",
    expected="proved",
    repair="The modulus m is n + 4τ + 1, one more than the paper's.",
    words=(
        _MIXTURE
        + "The messages are the digits of one number Y in base m, and on Y the aggregator fails with "
        "the chance C[Y]. The right side is the chance that it does not fail and that the error is e, so it "
        "is at most the chance of that error. " + CUT_WORDS
    ),
    idea=(
        "Rounding leaves bits as they are, and the shares of each sign sum to two geometric draws. So the "
        "noise is the sum of two discrete Laplace draws, each of which is at most τ in size but for a chance "
        "of q. Such noise is decoded exactly, now that each noisy sum has a residue of its own. The "
        "aggregator takes away at most a share q̂ of what is left."
    ),
    hypotheses=_repaired.hypotheses,
    conclusion=_repaired.claim,
    proof=_repaired,
    instances=[
        _BITS | {n: 1, x: (0,), s: 0, q_hat: 0, C: (0,)},
        _BITS | {n: 2, x: (1,), s: 2, q_hat: Fraction(1, 10), C: (Fraction(1, 10),), e: 4},
    ],
    ranges={e: (-2 * tau, 2 * tau)},
    notation=NOTATION | {_modulus: "m"},
    false_variant={1 - q_hat - 2 * q: 1 - q_hat},
)

_X = real("X")


def _failing(kept: Term) -> Term:
    return 1 - (1 - q_hat) * kept**2


_gamma = _failing(central(ratio, tau))
with given(*NOISE, within(q_hat, 0, 1)):
    with given(_X < 1, 1 - _X <= q):
        _square = have("", (_X**2 < 1) & (_X**2 >= 1 - 2 * q), have("", (1 - _X) ** 2 >= 0))
        _union = have("", (_failing(_X) > 0) & (_failing(_X) <= q_hat + 2 * q), _square)
    _in_range = have(
        "A union bound over the aggregator and the two draws",
        all_of(_gamma > 0, _gamma <= q_hat + 2 * q),
        [small_tail, some_tail, _union(X=central(ratio, tau))],
    )

weight = Statement(
    id="clm:binary-sum-noise/weight",
    title="The weight γ lies in (0, q̂ + 2q]",
    expected="proved",
    words="γ is the chance that the aggregator fails, or that one of the two draws exceeds τ in size.",
    idea=(
        "Each draw exceeds τ with a chance that is positive and at most q. The aggregator fails with a "
        "chance of q̂. Add the three."
    ),
    hypotheses=_in_range.hypotheses,
    conclusion=_in_range.claim,
    proof=_in_range,
    instances=lambda: [{**values, q_hat: chance} for values in choices() for chance in fractions("0 1/10")],
    notation=NOTATION | {_gamma: r"\gamma"},
    false_variant={2 * q: q / 2},
)
