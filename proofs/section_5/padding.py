"""Padding the domain to a multiple of d̂: the false step in the proof of Theorem 5.6, and its repair."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import (
    all_of,
    chain,
    equal,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    sequence,
    sum_over,
    termwise,
)
from llrcheck.logic.algebra import by_reciprocal
from llrcheck.logic.probability.tuples import j

from ..appendix_b.definitions import d
from ..appendix_b.executions import DISTRIBUTION, distance, p
from .partitions import is_distribution, is_uniform

_wide, _w = integer("d_tilde", r"\tilde{d}", samples=(3,)), real("w")

padding = Statement(
    id="thm:ut-final/padding",
    title="Mixing with a larger uniform distribution keeps uniform data uniform",
    expected="refuted",
    words=(
        "With chance w, a user's datum is replaced by a uniform one of d̃ symbols. The left side is an old "
        "symbol's mass."
    ),
    hypotheses=[d >= 2, _wide > d, _w >= 0, _w < 1],
    conclusion=equal((1 - _w) / d + _w / _wide, 1 / _wide),
    instances=[{d: 3, _wide: 4, _w: Fraction(1, 2)}],
    note=(
        "The masses are 7/24, 7/24, 7/24 and 1/8, so every partition into pairs gives 7/12 and 5/12. Only w "
        "= 1 gives uniform data, and that discards the datum."
    ),
    errata=[
        Erratum(
            "false step",
            "When d̂ does not divide d, the proof mixes the data with the uniform distribution on d̃ "
            "symbols. That leaves the new symbols lighter than the old, so uniform data no longer look "
            "uniform. Instead, keep the datum with chance d/d̃, and otherwise draw one of the d̃ − d new "
            "symbols. Distances shrink by the factor d/d̃, which is above 1/2, so only the constant "
            "changes.",
            "thm:ut-final/repaired-padding",
        )
    ],
)

# A user draws one of d̃ symbols. If it is an old one they keep their datum, and else they take it.
padded = sequence(
    "padded masses", r"\tilde{#p}", [p, d, _wide], j, if_else(j < d, p[j] * d / _wide, 1 / _wide)
)
_masses, _kept = padded.at(), d / _wide
_SETTING = [d >= 1, *DISTRIBUTION, _wide >= d]
_faithful = all_of(
    is_distribution(_masses, _wide),
    implies(is_uniform(p, d), is_uniform(_masses, _wide)),
    equal(distance(_masses, _wide), _kept * distance.at()),
)

_x = real("x")
with given(d >= 1, _wide >= d):
    _scaled = have(
        "",
        equal(abs(_x * d / _wide - 1 / _wide), _kept * abs(_x - 1 / d)),
        [have("", (_kept > 0) & equal(_x * d / _wide - 1 / _wide, _kept * (_x - 1 / d)))],
    )
with given(*_SETTING):
    _reciprocals = [by_reciprocal(a=top, b=_wide) for top in (d, p[j] * d)]
    _total = (
        chain(sum_over(j, 0, _wide - 1, _masses[j]), "The padded masses sum to 1")
        .equals(
            _kept * sum_over(j, 0, d - 1, p[j]) + sum_over(j, d, _wide - 1, 1 / _wide),
            "old symbols and new",
            termwise(padded, have("", equal(p[j] * d / _wide, _kept * p[j]), _reciprocals)),
        )
        .equals(1)
    )
    _distance = (
        chain(distance(_masses, _wide), "Padding shrinks the distance by d/d̃")
        .equals(sum_over(j, 0, _wide - 1, abs(_masses[j] - 1 / _wide)) / 2, by=distance)
        .equals(
            _kept * sum_over(j, 0, d - 1, abs(p[j] - 1 / d)) / 2,
            "a new symbol has the uniform mass",
            termwise(padded, _scaled(x=p[j])),
        )
        .equals(_kept * distance.at(), by=distance)
    )
    _signs = have("", is_distribution(_masses, _wide).args[0], padded)
    with given(is_uniform(p, d)):
        _uniform = have("", is_uniform(_masses, _wide), padded)
    faithful = have("Uniform data stay uniform", _faithful, [_total, _distance, _signs, _uniform])

repaired_padding = Statement(
    id="thm:ut-final/repaired-padding",
    title="Padding with new symbols keeps uniform data uniform, and d/d̃ of any distance",
    expected="proved",
    words="Keep the datum with chance d/d̃, and otherwise draw one of the d̃ − d new symbols.",
    idea=(
        "Each new symbol gets the uniform mass 1/d̃. An old symbol differs from it by d/d̃ times what it "
        "differed from 1/d."
    ),
    hypotheses=_SETTING,
    conclusion=_faithful,
    proof=faithful,
    instances=[
        {d: 3, _wide: wide, p: masses}
        for wide in (3, 4, 6)
        for masses in ((Fraction(1, 3),), (1, 0, 0), (Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)))
    ],
    false_variant={_kept: 1},
)
