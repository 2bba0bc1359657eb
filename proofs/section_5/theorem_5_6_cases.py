"""The three cases in the proof of Theorem 5.6 (Appendix B.2), with explicit constants.

Each quantity is written as a power of its own root, so that no exponent is a fraction.
"""

from llrcheck.claims import Statement, grid
from llrcheck.logic import all_of, equal, implies, lemma, real

from ..appendix_b.instances import fractions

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
substitution = Statement(
    id="thm:ut-final/terms",
    title="At the shrunken distance, the terms of Theorem 5.4 are multiples of T₁, T₂ and T₃",
    expected="proved",
    words=f"{_ROOTS} Lemma 5.5 has c = 477·√10. The second line compares the cubes of the terms.",
    hypotheses=[*_POSITIVE, c > 0],
    conclusion=_substituted,
    proof=lemma("Clear the denominators", [*_POSITIVE, c > 0], _substituted),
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
cases = Statement(
    id="thm:ut-final/cases",
    title="In each case of the rule for d̂, one term of the theorem bounds T₁ + T₂ + T₃",
    expected="proved",
    words=f"{_ROOTS} The first case covers d̂ = 2, and the third leaves room to round d̂ up.",
    hypotheses=_POSITIVE,
    conclusion=_cases,
    proof=lemma("Compare the terms", _POSITIVE, _cases),
    instances=_INSTANCES,
    false_variant={4 * _second: 2 * _second},
    notation=_NOTATION,
)
