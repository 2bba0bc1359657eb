"""The three cases in the proof of Theorem 5.6 (Appendix B.2), with explicit constants.

Each quantity is written as a power of its own root, so that no exponent is a fraction.
"""

from fractions import Fraction
from itertools import permutations

from llrcheck.claims import Statement, grid
from llrcheck.logic import all_of, as_term, equal, given, have, implies, real, substitute

from ..appendix_b.definitions import cancelled, increasing
from ..appendix_b.instances import fractions
from .monomials import crossed

u, a, b, y, c = real("u"), real("a"), real("b"), real("y"), real("c")
_POSITIVE = [u > 0, a > 0, b > 0, y > 0]
_ROOTS = "Write d = u⁶, α = a³, ε = b³ and d̂ = y⁴, as any positive values can be written."
_INSTANCES = grid(
    {
        u: fractions("9/8 4 8"),
        a: fractions("1/4 1/2 9/10"),
        b: fractions("1/20 1/2 9/10"),
        y: fractions("6/5 4 8"),
        c: [1509],
    }
)

_d, _alpha, _eps, _groups = u**6, a**3, b**3, y**4
_rule, _shrunk = (u * b / a) ** 4, _alpha * y**2 / (c * u**3)
_small, _large = u**3 / (_alpha * _eps), u**3 / _alpha**2
_first, _second, _third = _small * y, u**4 / (a**4 * b**2), _d / (_alpha**2 * y**2)
_NOTATION = {
    _d: "d",
    _groups: r"\hat{d}",
    _shrunk: r"\hat{\alpha}",
    _rule: r"(d \varepsilon^2 / \alpha^2)^{2/3}",
    _small: r"\frac{d^{1/2}}{\alpha \varepsilon}",
    _large: r"\frac{d^{1/2}}{\alpha^2}",
    _first: "T_1",
    _second: "T_2",
    _third: "T_3",
}

_substituted = all_of(
    equal(y**3 / (_shrunk * _eps), c * _first),
    equal((_groups / (_shrunk**2 * _eps)) ** 2, c**4 * _second**3),
    equal(y**2 / _shrunk**2, c**2 * _third),
)
with given(*_POSITIVE, c > 0):
    _identities = [have("", each, crossed(*each.args)) for each in _substituted.args]
    _cleared = have("Clear the denominators", _substituted, _identities)
substitution = Statement(
    id="thm:ut-final/terms",
    title="At the shrunken distance, the terms of Theorem 5.4 are multiples of T₁, T₂ and T₃",
    expected="proved",
    words=f"{_ROOTS} Lemma 5.5 has c = 477·√10. The second line compares the cubes of the terms.",
    hypotheses=[*_POSITIVE, c > 0],
    conclusion=_substituted,
    proof=_cleared,
    instances=_INSTANCES,
    false_variant={c**2 * _third: c * _third},
    notation=_NOTATION,
)

_total = _first + _second + _third
_cases = all_of(
    implies((_rule <= _groups) & (_groups <= 3), _total <= 4 * _small),
    implies(equal(_groups, _d) & (_groups <= _rule), _total <= 3 * _large),
    implies((_rule <= _groups) & (_groups <= 2 * _rule), _total <= 4 * _second),
)

_s, _r, _g, _t1, _t2, _t3 = map(real, ["s", "R", "G", "T1", "T2", "T3"])
_SCALED = [equal(_t2, _t3 * _s**2), equal(_t1, _t2 * _s), equal(_g, _r * _s**4)]
with given(_s > 0, _r > 0, _t3 > 0, *_SCALED):
    _ordered = have(
        "",
        all_of(
            implies(_r <= _g, (_t3 <= _t2) & (_t2 <= _t1)),
            implies(_g <= _r, (_t1 <= _t2) & (_t2 <= _t3)),
            implies(_g <= 2 * _r, _t1 <= 2 * _t2),
        ),
        [
            fact
            for low, high in [(as_term(1), _s), (_s, as_term(1)), (as_term(2), _s)]
            for fact in (increasing(4)(x=low, y=high), cancelled(_r, low**4, high**4))
        ],
    )

_ratio = y * a / (u * b)
_at = {_s: _ratio, _r: _rule, _g: _groups, _t1: _first, _t2: _second, _t3: _third}
with given(*_POSITIVE):
    _related = [have("", each, crossed(*each.args)) for each in (substitute(one, _at) for one in _SCALED)]
    _signs = have(
        "",
        all_of(_ratio > 0, _third > 0, _rule > 0, _small > 0),
        [*crossed(_ratio, _third), *crossed(_rule, _small)],
    )
    _few = have(
        "", implies(_groups <= 3, 3 * _first <= 4 * _small), [_signs, increasing(4)(x=Fraction(4, 3), y=y)]
    )
    _all = have(
        "",
        implies(equal(_groups, _d), equal(_third, _large)),
        [
            *crossed(_third, _large),
            *(increasing(2)(x=one, y=other) for one, other in permutations([y**2, u**3])),
        ],
    )
    _compared = have(
        "Compare the terms",
        _cases,
        [
            *_related,
            _signs,
            _ordered(**{name.data.name: value for name, value in _at.items()}),
            _few,
            _all,
        ],
        "With s = (d̂ divided by its value in the rule)^(1/4), T₂ is s² times T₃, and T₁ is s times T₂",
    )

cases = Statement(
    id="thm:ut-final/cases",
    title="In each case of the rule for d̂, one term of the theorem bounds T₁ + T₂ + T₃",
    expected="proved",
    words=f"{_ROOTS} The first case covers d̂ = 2, and the third leaves room to round d̂ up.",
    hypotheses=_POSITIVE,
    conclusion=_cases,
    proof=_compared,
    instances=_INSTANCES,
    false_variant={4 * _second: 2 * _second},
    notation=_NOTATION,
)
