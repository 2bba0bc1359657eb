"""On bits nothing is rounded, and the noise covers nearly all of two truncated discrete Laplace draws."""

from llrcheck.logic import (
    Sort,
    by_induction,
    chain,
    equal,
    exchange,
    for_all,
    given,
    have,
    if_else,
    implies,
    maximum,
    recursive,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import m, remainder
from llrcheck.logic.sequences import nonnegative
from llrcheck.logic.series import exponents_add, raised, raised_positive
from llrcheck.logic.sums import F, i

from ...section_2.definitions import (
    RATIO,
    DLap,
    N,
    central,
    central_cleared,
    e,
    k,
    laplace_cleared,
    raised_step,
    rho,
    truncated,
    two_draws,
    v,
    weights,
)
from ...section_2.fact_2_4 import difference, geometric_difference
from ...section_2.polya import P
from ..definitions import g, n, q, s, tau
from ..protocol import a, aggregate, bits, down, joined, mean, rounded, t, total, x
from .draws import (
    AFTER,
    after,
    b,
    f,
    merge_noise,
    noisy,
    noisy_nonnegative,
    periodic,
    reduce_once,
    residue,
    sum_nonnegative,
    swap,
)
from .draws import two_draws as two_draws_mean
from .shifts import moved_noise
from .tails import ALL_NOISE
from .totals import (
    after_noise,
    after_rounding,
    all_nonnegative,
    below_polya,
    no_rounding,
    noise_is_polya,
    noise_nonnegative,
    one_more_input,
    sum_of_messages,
)

_ones = recursive(
    "ones",
    r"\mathrm{Ones}_{#k}(#x)",
    [x, k],
    Sort.INT,
    0,
    lambda before: before + if_else(equal(x[k - 1], 1), 1, 0),
)

with given(m >= 1, equal(g, 1), k >= 0):
    _count = _ones(x, k)
    _unrounded = for_all(i, 0, m - 1, equal(after_rounding(k, f)[i], f[remainder(i + _count, m)]))
    with given(equal(x[k], 0) | equal(x[k], 1), _unrounded):
        _bit, _input = if_else(equal(x[k], 1), 1, 0), rounded(g, x[k])
        _certain = have(
            "",
            equal(_input[0], 1 - _bit) & equal(_input[1], _bit),
            [have("", equal(x[k] * g, _bit)), rounded],
        )
        _one_more = (
            chain(after_rounding(k + 1, f)[s])
            .equals(
                sum_over(a, 0, 1, _input[a] * after_rounding(k, f)[remainder(s + 1 * a, m)]),
                by=[one_more_input, AFTER.lemma(F=_input, A=g, c=1, f=after_rounding(k, f))],
            )
            .equals(
                _input[0] * after_rounding(k, f)[remainder(s, m)]
                + _input[1] * after_rounding(k, f)[remainder(s + 1, m)]
            )
            .equals(after_rounding(k, f)[remainder(s + _bit, m)], by=_certain)
            .equals(f[remainder(remainder(s + _bit, m) + _count, m)], by=residue)
            .equals(
                f[remainder(s + _ones(x, k + 1), m)],
                by=[reduce_once(z=s + _bit, j=_count), _ones.definition(k=k + 1)],
            )
        )
    with given(bits(x, k)):
        count_in_range = by_induction(
            "", k, within(total(x, k), 0, k), step=have("", bits(x, k - 1))(k=k + 1)
        )
        _no_rounding = by_induction(
            "Rounding leaves a bit as it is",
            k,
            _unrounded & equal(total(x, k), _count),
            base=[no_rounding, _ones.definition(k=0)],
            step=[have("", bits(x, k - 1))(k=k + 1), _ones.definition(k=k + 1), _one_more],
        )

_T, _geometric = truncated(rho, tau), P(1)
_kept = 1 - raised(rho, 2 * tau)
_pair = if_else(within(down + v, 0, 2 * tau), F[down] * F[down + v], 0) * f[remainder(s + v, m)]
with given(m >= 1, tau >= 0, nonnegative(f, m - 1)), given(nonnegative(F, 2 * tau)):
    with given(within(v, -tau, tau)):
        _enough_pairs = chain(sum_over(down, 0, 2 * tau, _pair)).at_least(
            f[remainder(s + v, m)] * difference(F, tau), by=termwise(residue, at=down - maximum(-v, 0))
        )
    _by_difference = (
        chain(noisy(F, 2 * tau, f)[s], "Group the pairs of draws by their difference v")
        .equals(after(F, 2 * tau, -1, after(F, 2 * tau, 1, f))[s], by=swap)
        .equals(
            sum_over(
                a, 0, 2 * tau, F[a] * sum_over(b, 0, 2 * tau, F[b] * f[remainder(s + -1 * a + 1 * b, m)])
            ),
            by=two_draws_mean,
        )
        .at_least(
            sum_over(down, 0, 2 * tau, sum_over(v, -tau, tau, _pair)),
            "keep the differences up to τ",
            by=termwise(termwise(residue, at=b - a)),
        )
        .equals(sum_over(v, -tau, tau, sum_over(down, 0, 2 * tau, _pair)), "exchange the sums", by=exchange)
        .at_least(
            sum_over(v, -tau, tau, f[remainder(s + v, m)] * difference(F, tau)),
            "keep τ pairs of each",
            by=termwise(_enough_pairs),
        )
    )

_weights = weights(rho, tau)
with given(*RATIO, tau >= 0):
    _summed = sum_over(v, -tau, tau, raised(rho, abs(v)))
    _same_shape = (
        chain((1 + rho) * central(rho, tau))
        .equals((1 - rho) * _summed, by=termwise(laplace_cleared))
        .equals((1 - rho) * _weights, by=weights)
    )
    _some_weight = (
        chain(_weights)
        .equals(_summed, by=weights)
        .at_least(sum_over(v, 0, 0, raised(rho, abs(v))), by=termwise(raised_positive))
        .more_than(0, by=raised_positive)
    )
    _quotient = have(
        "",
        (_weights > 0)
        & if_else(within(v, -tau, tau), equal(_T[v], raised(rho, abs(v)) / _weights), equal(_T[v], 0)),
        [_some_weight, truncated],
    )
    _normalised = have(
        "",
        (_weights > 0)
        & implies(within(v, -tau, tau), equal(_weights * _T[v], raised(rho, abs(v))))
        & (within(v, -tau, tau) | equal(_T[v], 0)),
        [_some_weight, _quotient],
    )
    truncated_sign = have(
        "", (_T[v] >= 0) & (within(v, -tau, tau) | equal(_T[v], 0)), [_normalised, raised_positive]
    )
    _paired = have("", sum_over(v, -tau, tau, _T[v] * _T[e - v]) >= 0, termwise(truncated_sign))
    two_draws_nonnegative = have(
        "A sum of two truncated draws has no negative mass", two_draws(rho, tau)[e] >= 0, [two_draws, _paired]
    )
    with given(within(v, -tau, tau)):
        _in_proportion = have(
            "Up to τ, the truncated masses are the whole ones over the chance of that range",
            equal(DLap[v], central(rho, tau) * _T[v]) & (_T[v] >= 0),
            [_same_shape, _normalised, laplace_cleared, truncated_sign],
        )

SMALL_TAIL = [*RATIO, tau >= 0, q <= 1, raised(rho, tau) <= q / 2]
with given(*SMALL_TAIL):
    _power = raised(rho, tau)
    with given(within(v, -tau, tau)):
        _most = have(
            "", central(rho, tau) >= 1 - q / 2, [central_cleared(N=tau), raised_step(k=tau), raised_positive]
        )
        _long_enough = have("", _kept >= 1 - q / 2, [exponents_add(x=rho, n=tau, k=tau), raised_positive])
        _one_mass = (
            chain(difference(_geometric, tau), "Those pairs hold all but a share q of the truncated mass")
            .equals(DLap[v] * _kept, "the series of Fact 2.4", by=geometric_difference(N=tau))
            .equals(central(rho, tau) * _kept * _T[v], by=_in_proportion)
            .at_least(
                (1 - q) * _T[v],
                "each of the two factors is at least 1 − q/2",
                by=[
                    have("", central(rho, tau) * _kept >= 1 - q, [_most, _long_enough, have("", q * q >= 0)]),
                    _in_proportion,
                ],
            )
        )

    _once = noisy(_geometric, 2 * tau, f)
    with given(m >= 1, nonnegative(f, m - 1)):
        _signs = all_nonnegative(shape=1, M=2 * tau)
        _one_draw = (
            chain(_once[s], "A difference of geometric draws covers all but q of a truncated draw")
            .at_least(
                sum_over(v, -tau, tau, f[remainder(s + v, m)] * difference(_geometric, tau)),
                by=[_signs, _by_difference(F=_geometric)],
            )
            .at_least(
                (1 - q) * sum_over(v, -tau, tau, _T[v] * f[remainder(s + v, m)]),
                by=termwise(residue, _one_mass),
            )
        )
        _end = f[remainder(s + e, m)]
        _second = (
            chain(_once[remainder(s + k, m)])
            .equals(_once[s + k], by=periodic)
            .at_least(
                (1 - q) * sum_over(v, -tau, tau, _T[v] * f[remainder(s + k + v, m)]), by=_one_draw(s=s + k)
            )
            .at_least((1 - q) * sum_over(v, e - k, e - k, _T[v] * _end), by=termwise(residue, truncated_sign))
            .equals((1 - q) * _T[e - k] * _end)
        )
        _twice = (
            chain(
                noisy(_geometric, 2 * tau, _once)[s],
                "Two such differences cover all but 2q of two truncated draws",
            )
            .at_least(
                (1 - q) * sum_over(v, -tau, tau, _T[v] * _once[remainder(s + v, m)]),
                by=[
                    have("", nonnegative(_once, m - 1), [_signs, noisy_nonnegative(F=_geometric, A=2 * tau)]),
                    _one_draw(f=_once),
                ],
            )
            .at_least(
                (1 - q) ** 2 * _end * sum_over(v, -tau, tau, _T[v] * _T[e - v]),
                "keep the pairs that sum to e",
                by=termwise(truncated_sign, _second(k=v)),
            )
            .at_least((1 - 2 * q) * _end * sum_over(v, -tau, tau, _T[v] * _T[e - v]), by=[residue, _paired])
            .equals((1 - 2 * q) * _end * two_draws(rho, tau)[e], by=two_draws)
        )

        _merged = joined(_geometric, 2 * tau, _geometric, 2 * tau)
        with given(n >= 1, N >= 4 * tau, equal(g, 1), bits(x, n), equal(total(x, n), s)):
            _covered = have(
                "",
                for_all(i, 0, 4 * tau, _merged[i] <= 1 * ALL_NOISE[i + 0]),
                have(
                    "",
                    implies(within(t, 0, 4 * tau), _merged[t] <= ALL_NOISE[t]),
                    [
                        noise_is_polya(k=n),
                        below_polya(shape=1, other_shape=1, G=_geometric, A=2 * tau, B=2 * tau, M=t),
                    ],
                ).on(_merged[t]),
            )
            covers_two_draws = (
                chain(mean(f[aggregate(n)], n), "The noise on bits covers all but 2q of two truncated draws")
                .equals(after_rounding(n, after_noise(n, f))[0], by=sum_of_messages(h=n))
                .equals(
                    after_noise(n, f)[s],
                    "no bit is rounded",
                    by=[_no_rounding(k=n, f=after_noise(n, f)), periodic],
                )
                .at_least(
                    noisy(_merged, 4 * tau, f)[s],
                    "the shares of one sign sum to two geometric draws",
                    by=[
                        _covered,
                        _signs,
                        have(
                            "",
                            nonnegative(_merged, 4 * tau),
                            [_signs, sum_nonnegative(F=_geometric, G=_geometric, A=2 * tau, B=2 * tau)],
                        ),
                        noise_nonnegative(k=n),
                        have("", N <= n * N),
                        moved_noise(
                            F=_merged, A=4 * tau, G=ALL_NOISE, B=n * N, u=0, w=0, factor=1, other_factor=1
                        ),
                    ],
                )
                .equals(
                    noisy(_geometric, 2 * tau, _once)[s],
                    "pair each added draw with a subtracted one",
                    by=merge_noise,
                )
                .at_least((1 - 2 * q) * _end * two_draws(rho, tau)[e], by=_twice)
            )
