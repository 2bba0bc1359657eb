"""A mean over lists of messages, taken one user at a time."""

from llrcheck.logic import (
    Term,
    by_induction,
    chain,
    equal,
    exchange,
    given,
    have,
    if_else,
    implies,
    integer,
    sequence,
    sequence_of,
    substitute,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import division, division_range, division_unique, j, m, quotient, remainder, z
from llrcheck.logic.sequences import in_blocks
from llrcheck.logic.sums import i

from ...section_2.definitions import RATIO, N, k, rho
from ...section_2.polya import polya_nonnegative
from ..definitions import g, n, s, y
from ..protocol import (
    SHARE,
    Y,
    aggregate,
    chance,
    cut,
    digit,
    digit_sum,
    down,
    from_digit,
    h,
    lists,
    mean,
    message,
    phi,
    rounded,
    sum_law,
    up,
    x,
)
from .draws import after, f, noisy, reduce_once, residue, three_draws

over_lists = sequence(
    "mean over lists",
    r"\mathrm{Mean}_{#k}(#f)",
    [m, g, n, rho, N, x, f, k],
    s,
    mean(f[remainder(s + digit_sum(m, Y, k), m)], k),
)
USERS = [m >= 1, *RATIO, n >= 1]
_w = integer("w")

# Signs.

rounded_nonnegative = have("", rounded.at()[phi] >= 0, rounded)
with given(*RATIO, n >= 1), given(k >= 0):
    share_nonnegative = have("", SHARE[k] >= 0, polya_nonnegative(b=2 / n))

_sent = if_else(equal(remainder(phi + up - down, m), y), 1, 0)


def _over_draws(term: Term) -> Term:
    """Its mean over one user's rounded input and two Pólya draws."""
    inner = sum_over(up, 0, N, SHARE[up] * sum_over(down, 0, N, SHARE[down] * term))
    return sum_over(phi, 0, g, rounded.at()[phi] * inner)


with given(*USERS):
    _below = sum_over(down, 0, N, SHARE[down] * _sent)
    _one = have("", _below >= 0, termwise(share_nonnegative))
    _two = have("", sum_over(up, 0, N, SHARE[up] * _below) >= 0, termwise(share_nonnegative, _one))
    message_nonnegative = (
        chain(message.at()[y])
        .equals(_over_draws(_sent), by=message)
        .at_least(0, by=termwise(rounded_nonnegative, _two))
    )
    with given(k >= 0):
        _next_chance = have(
            "",
            equal(chance.at(k=k + 1), chance.at() * message.at(value=x[k])[digit(m, Y, k)])
            & equal(digit_sum(m, Y, k + 1), digit_sum(m, Y, k) + digit(m, Y, k)),
            [chance.definition(k=k + 1), digit_sum.definition(k=k + 1)],
        )
        chance_nonnegative = by_induction(
            "No list has a negative chance",
            k,
            chance.at() >= 0,
            base=chance,
            step=[_next_chance, message_nonnegative(value=x[k], y=digit(m, Y, k))],
        )

# A list of k + 1 messages is a list Y of k messages, and one more message y.

_longer = Y + y * lists(m, k)
with given(m >= 1):
    with given(k >= 0):
        lists_step = have("", equal(lists(m, k + 1), lists(m, k) * m), lists.definition(k=k + 1))
        lists_positive = by_induction("", k, lists(m, k) >= 1, base=lists, step=lists_step)
    _carry = have(
        "",
        equal(quotient(z + _w * m, m), quotient(z, m) + _w)
        & equal(remainder(z + _w * m, m), remainder(z, m)),
        [division, division_unique(z=z + _w * m, v=quotient(z, m) + _w, r=remainder(z, m))],
    )
    with given(within(z, 0, _w * m - 1)):
        _shorter = have(
            "",
            within(quotient(z, m), 0, _w - 1),
            [
                division,
                division_range,
                have("", implies(quotient(z, m) >= _w, (quotient(z, m) - _w) * m >= 0)),
            ],
        )
    with given(within(Y, 0, lists(m, k) - 1), within(y, 0, m - 1)):
        _rest, _left = from_digit(m, Y, j), lists(m, k - j - 1)
        with given(within(j, 0, k)):
            _upper_digits = by_induction(
                "",
                j,
                equal(from_digit(m, _longer, j), _rest + y * lists(m, k - j))
                & within(_rest, 0, lists(m, k - j) - 1),
                base=from_digit,
                step=[
                    from_digit.definition(k=j + 1),
                    from_digit.definition(Y=_longer, k=j + 1),
                    lists_step(k=k - j - 1),
                    _carry(z=_rest, w=y * _left),
                    _shorter(z=_rest, w=_left),
                ],
            )
        with given(within(j, 0, k - 1)):
            _same_digit = have(
                "",
                equal(digit(m, _longer, j), digit(m, Y, j)),
                [digit, _upper_digits, lists_step(k=k - j - 1), _carry(z=_rest, w=y * _left)],
            )
        with given(*RATIO, n >= 1):
            with given(within(j, 0, k - 1), equal(chance.at(Y=_longer, k=j), chance.at(k=j))):
                _sends = message.at(value=x[j])
                _same_message = (
                    chain(chance.at(Y=_longer, k=j) * _sends[digit(m, _longer, j)])
                    .equals(chance.at(k=j) * _sends[digit(m, _longer, j)])
                    .equals(chance.at(k=j) * _sends[digit(m, Y, j)], by=_same_digit)
                )
            with given(within(j, 0, k)):
                _same_start = by_induction(
                    "A later message changes neither the chance nor the sum of the earlier ones",
                    j,
                    equal(chance.at(Y=_longer, k=j), chance.at(k=j))
                    & equal(digit_sum(m, _longer, j), digit_sum(m, Y, j)),
                    base=[chance, digit_sum],
                    step=[
                        _next_chance(k=j),
                        _next_chance(Y=_longer, k=j),
                        _same_digit,
                        _same_message,
                    ],
                )
            with given(k >= 0):
                _last_digit = have(
                    "",
                    equal(digit(m, _longer, k), y),
                    [digit, _upper_digits(j=k), lists.definition(k=0), division_range(z=y)],
                )
                _appended = have(
                    "One more message multiplies the list's chance by its own, and adds to the sum",
                    equal(chance.at(Y=_longer, k=k + 1), message.at(value=x[k])[y] * chance.at())
                    & equal(digit_sum(m, _longer, k + 1), digit_sum(m, Y, k) + y),
                    [
                        _next_chance(Y=_longer),
                        _same_start(j=k),
                        _last_digit,
                    ],
                )

_round = rounded.at()
_mass = _round[phi] * SHARE[up] * SHARE[down]
_term, _reached = _mass * _sent * f[remainder(s + y, m)], remainder(phi + up - down, m)
_RANGES = {y: m - 1, phi: g, up: N, down: N}


def _nested(*indices: Term) -> Term:
    return sum_over(indices[0], 0, _RANGES[indices[0]], _nested(*indices[1:])) if indices else _term


with given(*USERS):
    _one_message = (
        chain(_nested(y))
        .equals(sum_over(y, _reached, _reached, _mass * f[remainder(s + y, m)]), by=termwise(residue))
        .equals(_mass * f[remainder(s + phi + up - down, m)], by=reduce_once(z=phi + up - down, j=s))
    )
    one_user = (
        chain(
            sum_over(y, 0, m - 1, message.at()[y] * f[remainder(s + y, m)]),
            "A mean over one user's message is a mean over the user's three draws",
        )
        .equals(sum_over(y, 0, m - 1, f[remainder(s + y, m)] * _over_draws(_sent)), by=termwise(message))
        .equals(_nested(y, phi, up, down), by=termwise(termwise(termwise(termwise()))))
        .equals(_nested(phi, y, up, down), "exchange the sums", by=exchange)
        .equals(_nested(phi, up, y, down), "exchange the sums", by=termwise(exchange))
        .equals(_nested(phi, up, down, y), "exchange the sums", by=termwise(termwise(exchange)))
        .equals(
            _over_draws(f[remainder(s + phi + up - down, m)]),
            "the three draws fix the message",
            by=termwise(termwise(termwise(_one_message))),
        )
        .equals(after(_round, g, 1, noisy(SHARE, N, f))[s], by=three_draws)
    )

    _start = chance.at(k=0) * f[remainder(s + digit_sum(m, Y, 0), m)]
    no_user = (
        chain(over_lists.at(k=0)[s])
        .equals(sum_over(Y, 0, 0, _start), by=[over_lists, lists])
        .equals(substitute(_start, {Y: 0}))
        .equals(
            f[remainder(s, m)],
            by=have("", equal(chance.at(Y=0, k=0), 1) & equal(digit_sum(m, 0, 0), 0), [chance, digit_sum]),
        )
    )
    with given(k >= 0):
        _all, _last = over_lists.at(), message.at(value=x[k])
        _terms = sequence_of(Y, chance.at(k=k + 1) * f[remainder(s + digit_sum(m, Y, k + 1), m)])
        _block = sum_over(j, 0, lists(m, k) - 1, _terms[j + i * lists(m, k)])
        _others = mean(f[remainder(remainder(s + y, m) + digit_sum(m, Y, k), m)], k)
        last_user = (
            chain(over_lists.at(k=k + 1)[s], "Group the lists by their last message")
            .equals(sum_over(Y, 0, m * lists(m, k) - 1, _terms[Y]), by=[over_lists, lists_step])
            .equals(
                sum_over(i, 0, m - 1, _block), by=[lists_positive, in_blocks(F=_terms, n=m, m=lists(m, k))]
            )
            .equals(
                sum_over(y, 0, m - 1, _last[y] * _others),
                "the users are independent",
                by=termwise(termwise(_appended, reduce_once)),
            )
            .equals(sum_over(y, 0, m - 1, _last[y] * _all[remainder(s + y, m)]), by=termwise(over_lists))
            .equals(after(rounded(g, x[k]), g, 1, noisy(SHARE, N, _all))[s], by=one_user(f=_all, value=x[k]))
        )

# What a caller needs in order to multiply the laws of several sums.

_LAW, _later = sum_law.at(), {N: cut}
with given(*USERS, h >= 0):
    _hit = if_else(equal(aggregate(h), y), 1, 0)
    law_nonnegative = (
        chain(_LAW[y]).equals(mean(_hit, h), by=sum_law).at_least(0, by=termwise(chance_nonnegative))
    )
with given(*USERS, N <= cut):
    _longer_one = have("", _below <= substitute(_below, _later), termwise(share_nonnegative))
    _both = sum_over(up, 0, N, SHARE[up] * _below)
    _longer_two = have(
        "", _both <= substitute(_both, _later), termwise(share_nonnegative, _one(N=cut), _longer_one)
    )
    _message_rises = (
        chain(message.at()[y])
        .equals(_over_draws(_sent), by=message)
        .at_most(substitute(_over_draws(_sent), _later), by=termwise(rounded_nonnegative, _longer_two))
        .equals(message.at(N=cut)[y], by=message)
    )
    with given(k >= 0):
        _own = {"value": x[k], "y": digit(m, Y, k)}
        chance_rises = by_induction(
            "A longer cut counts more runs",
            k,
            chance.at() <= chance.at(N=cut),
            base=chance,
            step=[
                _next_chance,
                _next_chance(N=cut),
                chance_nonnegative,
                message_nonnegative(**_own),
                _message_rises(**_own),
            ],
        )
    with given(h >= 0):
        law_rises = (
            chain(_LAW[y])
            .equals(mean(_hit, h), by=sum_law)
            .at_most(mean(_hit, h, N=cut), by=termwise(chance_rises(k=h)))
            .equals(sum_law.at(N=cut)[y], by=sum_law)
        )
