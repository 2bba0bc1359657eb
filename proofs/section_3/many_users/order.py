"""The likelihood-ratio order, which convolution with log-concave masses keeps."""

from llrcheck.logic import (
    Lemma,
    Operand,
    Step,
    Term,
    all_of,
    by_induction,
    chain,
    equal,
    exchange,
    for_all,
    function,
    given,
    have,
    integer,
    real,
    sequence,
    sum_over,
    termwise,
    within,
)
from llrcheck.logic.algebra import j, z
from llrcheck.logic.convolution import H, convolution, convolution_sum
from llrcheck.logic.convolution_laws import N
from llrcheck.logic.kernel.terms import variables_of
from llrcheck.logic.sums import F, G, i

from .repeated import ONE_MORE, d, masses, n, repeated

a, b, s = integer("a"), integer("b"), integer("s")

# F/G never falls, said without dividing.
_crossed = F[a] * G[b] <= F[b] * G[a]
ahead = function("ahead", r"#F \succeq_{#N} #G", [F, G, N], for_all(b, 0, N, for_all(a, 0, b, _crossed)))
delayed = sequence("delayed", r"\tau_{#d}(#H)", [H, d], z, H[z - d])
log_concave = function(
    "log-concave", r"\mathrm{LogConcave}_{#N}(#H)", [H, N], for_all(d, 0, N, ahead(delayed(H, d), H, N))
)


def as_it_stands(step: Step, *but: Term) -> Lemma:
    """The step with its letters held fixed. A product of entries would otherwise match in too many ways."""
    letters = variables_of(all_of(*step.hypotheses, step.claim)) - {*but}
    return step(**{letter.data.name: letter for letter in letters})


def to_be_ahead(title: str, first: Term, second: Term, at_two_points: Step) -> Step:
    """From the comparison at any two points 0 ≤ a ≤ b ≤ N."""
    with given(within(b, 0, N)):
        up_to_b = have(
            "", for_all(a, 0, b, first[a] * second[b] <= first[b] * second[a]), as_it_stands(at_two_points, a)
        )
    return have(title, ahead(first, second, N), [ahead.definition(F=first, G=second), up_to_b])


TWO_POINTS = [within(a, 0, b), b <= N]
with given(ahead(F, G, N), *TWO_POINTS):
    _ahead_at = have("", _crossed, have("", for_all(a, 0, b, _crossed), ahead))


def ahead_at(first: Term, second: Term, low: Operand = a, high: Operand = b, last: Operand = N) -> Lemma:
    return _ahead_at(F=first, G=second, a=low, b=high, N=last)


with given(ahead(F, G, N), for_all(i, 0, N, equal(H[i], F[i]))):
    with given(*TWO_POINTS):
        _same = have("", H[a] * G[b] <= H[b] * G[a], ahead_at(F, G))
    ahead_same = to_be_ahead("", H, G, _same)

with given(
    *(masses(each, N) for each in (F, G, H)), ahead(F, G, N), ahead(G, H, N), within(s, 0, N), G[s] > 0
):
    with given(*TWO_POINTS):
        _signs = as_it_stands(
            have("", all_of(*(each[at] >= 0 for each in (F, G, H) for at in (a, b, s))), masses)
        )
        with given(F[a] > 0, H[b] > 0):
            _between = have(
                "",
                G[b] > 0,
                [_signs, ahead_at(G, H, s, b), ahead_at(F, G, a, s), ahead_at(G, H)],
            )
            _scaled = (
                chain(G[b] * (F[a] * H[b]))
                .at_most(F[b] * G[a] * H[b], by=ahead_at(F, G))
                .at_most(G[b] * (F[b] * H[a]), by=[_signs, ahead_at(G, H)])
            )
            _divided = have("", F[a] * H[b] <= F[b] * H[a], map(as_it_stands, (_between, _scaled)))
        _through = have("", F[a] * H[b] <= F[b] * H[a], [_signs, as_it_stands(_divided)])
    ahead_through = to_be_ahead("The order passes through any G that has some mass", F, H, _through)

_FH, _GH = convolution(F, H), convolution(G, H)


def _minor(one: Term, other: Term) -> Term:
    return H[b - one] * H[a - other] - H[a - one] * H[b - other]


def _over_pairs(term: Term) -> Term:
    return sum_over(i, 0, N, sum_over(j, 0, N, term))


with given(masses(H, N), within(z, 0, N)):
    _padded = (
        chain(_FH[z])
        .equals(sum_over(i, 0, z, F[i] * H[z - i]), by=convolution_sum)
        .equals(sum_over(i, 0, N, F[i] * H[z - i]), by=termwise(masses))
    )

_x, _y = real("x"), real("y")
with given(_x <= 0, _y <= 0):
    _two_signs = have("", _x * _y >= 0)

_term, _turned = F[i] * G[j] * _minor(i, j), F[j] * G[i] * _minor(j, i)
with given(masses(H, N), log_concave(H, N), ahead(F, G, N)):
    with given(*TWO_POINTS):
        with given(within(i, 0, j), j <= N):
            _concave = have(
                "",
                _minor(i, j) <= 0,
                [
                    have("", ahead(delayed(H, j - i), H, N), log_concave),
                    ahead_at(delayed(H, j - i), H, a - i, b - i),
                    delayed,
                    masses,
                ],
            )
            _in_order = (
                chain(_term + _turned)
                .equals((F[i] * G[j] - F[j] * G[i]) * _minor(i, j))
                .at_least(
                    0,
                    by=[
                        as_it_stands(_concave),
                        ahead_at(F, G, i, j),
                        _two_signs(x=F[i] * G[j] - F[j] * G[i], y=_minor(i, j)),
                    ],
                )
            )
        _expanded = (
            chain(_FH[b] * _GH[a] - _FH[a] * _GH[b], "Expand the two products over pairs of outcomes")
            .equals(
                _GH[a] * sum_over(i, 0, N, F[i] * H[b - i]) - _GH[b] * sum_over(i, 0, N, F[i] * H[a - i]),
                by=[_padded(z=a), _padded(z=b)],
            )
            .equals(
                sum_over(
                    i,
                    0,
                    N,
                    F[i] * H[b - i] * sum_over(j, 0, N, G[j] * H[a - j])
                    - F[i] * H[a - i] * sum_over(j, 0, N, G[j] * H[b - j]),
                ),
                by=termwise(_padded(F=G, z=a), _padded(F=G, z=b)),
            )
            .equals(_over_pairs(_term), by=termwise(termwise()))
        )
        _paired = (
            chain(
                2 * _over_pairs(_term),
                "Each term and its mirror image add up to a product of two numbers of one sign",
            )
            .equals(
                _over_pairs(_term) + _over_pairs(_turned),
                "exchange the sums",
                have("", equal(_over_pairs(_term), _over_pairs(_turned)), exchange),
            )
            .at_least(
                0,
                "F/G rises, and H is log-concave",
                termwise(
                    termwise(
                        *(
                            _in_order(F=F, G=G, H=H, a=a, b=b, i=one, j=other)
                            for one, other in ((i, j), (j, i))
                        )
                    )
                ),
            )
        )
        _kept = have("", _FH[a] * _GH[b] <= _FH[b] * _GH[a], map(as_it_stands, (_expanded, _paired)))
    stays_ahead = to_be_ahead("Convolution with log-concave masses keeps the order", _FH, _GH, _kept)
    with given(n >= 0):
        _first, _second = repeated(F, H, n), repeated(G, H, n)
        ahead_repeats = by_induction(
            "Repeated convolution with log-concave masses keeps the order",
            n,
            ahead(_first, _second, N),
            base=repeated,
            step=[ONE_MORE, repeated.definition(F=G, n=n + 1), stays_ahead(F=_first, G=_second)],
        )
