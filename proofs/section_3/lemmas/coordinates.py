"""Two independent coordinates: their factors multiply, and their chances of failure add."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    chain,
    equal,
    for_all,
    function,
    given,
    have,
    integer,
    real,
    sequence,
    sequence_of,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    division,
    j,
    quotient,
    remainder,
    z,
)
from llrcheck.logic.ratios import close, close_at, close_symmetric
from llrcheck.logic.sequences import in_block, in_blocks
from llrcheck.logic.sums import F, G, c, i

from .one_user import N, mass

size, factor = integer("size", "b"), real("factor", "c'")
F2, G2 = variable("F2", Sort.REALS, "F'"), variable("G2", Sort.REALS, "G'")

# Two independent outcomes, of which the second is at most N, are the two digits of one integer.
pair = sequence("pair", r"(#F \otimes #G)", [F, G, N], z, F[quotient(z, N + 1)] * G[remainder(z, N + 1)])
_last, _paired = size * (N + 1) - 1, pair(F, G, N)
with given(N >= 0, size >= 1):
    with given(within(z, 0, _last)):
        _digits = have(
            "", within(quotient(z, N + 1), 0, size - 1) & within(remainder(z, N + 1), 0, N), division(m=N + 1)
        )
    with given(close(F, F2, c, size - 1), close(G, G2, factor, N)):
        with given(within(z, 0, _last)):
            _entry = have(
                "",
                within(_paired[z], 0, c * factor * pair(F2, G2, N)[z]),
                [
                    pair,
                    _digits,
                    close_at(G=F2, N=size - 1, z=quotient(z, N + 1)),
                    close_at(F=G, G=G2, c=factor, z=remainder(z, N + 1)),
                ],
            )
        factors_multiply = have(
            "For independent coordinates the factors multiply",
            close(_paired, pair(F2, G2, N), c * factor, _last),
            [close_symmetric, close.definition(F=_paired, G=pair(F2, G2, N), c=c * factor, N=_last), _entry],
        )
    _masses_multiply = (
        chain(mass(_paired, _last), "For independent coordinates the masses multiply")
        .equals(
            sum_over(i, 0, size - 1, sum_over(j, 0, N, _paired[j + i * (N + 1)])),
            by=in_blocks(F=_paired, n=size, m=N + 1),
        )
        .equals(sum_over(i, 0, size - 1, F[i] * mass(G)), by=termwise(termwise(pair, in_block(m=N + 1))))
        .equals(mass(G) * mass(F, size - 1), by=termwise())
    )


def _mostly_right(masses: Term, marks: Term, bound: Operand, last: Term) -> Term:
    """The masses are part of a distribution, and at most `bound` of them lies where the mark is 0."""
    marked = for_all(i, 0, last, (masses[i] >= 0) & within(marks[i], 0, 1))
    return all_of(marked, mass(masses, last) <= 1, unmarked(masses, marks, last) <= bound)


def unmarked(masses: Term, marks: Term, last: Term) -> Term:
    return sum_over(i, 0, last, masses[i] * (1 - marks[i]))


sound = function("sound", r"\mathrm{Sound}_{#N}(#F, #F2, #c)", [F, F2, c, N], _mostly_right(F, F2, c, N))
_marks = pair(F2, G2, N)
_first, _second = (sequence_of(i, masses[i] * (1 - marks[i])) for masses, marks in [(F, F2), (G, G2)])
with given(sound(F, F2, c, N)):
    with given(within(z, 0, N)):
        _sound_at = have("", (F[z] >= 0) & within(F2[z], 0, 1), sound)
    totals = have(
        "",
        within(mass(F), 0, 1) & within(unmarked(F, F2, N), 0, c),
        [
            sound,
            have("", mass(F) >= 0, termwise(_sound_at)),
            have("", unmarked(F, F2, N) >= 0, termwise(_sound_at)),
        ],
    )
nothing_to_miss = have("", sound(sequence_of(i, 1), sequence_of(i, 1), 0, 0), sound)
_a, _b, _u, _v = map(real, "abuv")
with given(_a >= 0, _b >= 0, within(_u, 0, 1), within(_v, 0, 1)):
    _either = have(
        "",
        all_of(
            _a * _b >= 0,
            within(_u * _v, 0, 1),
            _a * _b * (1 - _u * _v) <= _a * (1 - _u) * _b + _a * (_b * (1 - _v)),
        ),
        have("", _a * _b * ((1 - _u) * (1 - _v)) >= 0),
    )
with given(N >= 0, size >= 1, sound(F, F2, c, size - 1), sound(G, G2, factor, N)):
    _high, _low = quotient(z, N + 1), remainder(z, N + 1)
    with given(within(z, 0, _last)):
        _one_outcome = have(
            "",
            all_of(
                _paired[z] >= 0,
                within(_marks[z], 0, 1),
                _paired[z] * (1 - _marks[z]) <= pair(_first, G, N)[z] + pair(F, _second, N)[z],
            ),
            [
                pair,
                _digits,
                _sound_at(z=_high, N=size - 1),
                _sound_at(F=G, F2=G2, c=factor, z=_low),
                _either(a=F[_high], b=G[_low], u=F2[_high], v=G2[_low]),
            ],
        )
    _both_totals = [totals(N=size - 1), totals(F=G, F2=G2, c=factor)]
    _union = (
        chain(unmarked(_paired, _marks, _last), "The union bound for two coordinates")
        .at_most(
            mass(pair(_first, G, N), _last) + mass(pair(F, _second, N), _last),
            "one of the two is off",
            termwise(_one_outcome),
        )
        .equals(
            mass(G) * unmarked(F, F2, size - 1) + unmarked(G, G2, N) * mass(F, size - 1),
            "they are independent",
            [
                _masses_multiply(F=_first, G=G),
                _masses_multiply(F=F, G=_second),
                have("", equal(mass(_first, size - 1), unmarked(F, F2, size - 1)), termwise()),
                have("", equal(mass(_second), unmarked(G, G2, N)), termwise()),
            ],
        )
        .at_most(c + factor, "no chance is above 1", _both_totals)
    )
    failures_add = have(
        "",
        sound(_paired, _marks, c + factor, _last),
        [
            sound.definition(F=_paired, F2=_marks, c=c + factor, N=_last),
            _one_outcome,
            _union,
            _masses_multiply(F=F, G=G),
            *_both_totals,
        ],
    )
