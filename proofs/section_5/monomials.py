"""Comparing products and quotients of positive terms, by clearing their denominators."""

from llrcheck.logic import Lemma, Term, all_of, as_term, chain, equal, given, have, real
from llrcheck.logic.algebra import positive_product, positive_quotient

from ..appendix_b.definitions import cancelled, x, y

_a, _b, _c, _d = map(real, "abcd")


def _is_fraction(value: Term, top: Term, bottom: Term) -> Term:
    return all_of(value > 0, top > 0, bottom > 0, equal(value * bottom, top))


with given(_is_fraction(x, _a, _b), _is_fraction(y, _c, _d)):
    _signs = [positive_product(a=one, b=other) for one, other in [(_a, _c), (_a, _d), (_b, _c), (_b, _d)]]
    _over = chain(x / y * (_b * _c)).equals(x / y * y * (_b * _d)).equals(x * _b * _d).equals(_a * _d)
    _RULES = {
        "*": have("", _is_fraction(x * y, _a * _c, _b * _d), _signs),
        "/": have("", _is_fraction(x / y, _a * _d, _b * _c), [*_signs, positive_quotient(a=x, b=y), _over]),
    }
    _crossed = have(
        "",
        equal(x <= y, _a * _d <= _c * _b) & equal(x < y, _a * _d < _c * _b),
        [
            *_signs,
            cancelled(_b * _d, x, y),
            have("", equal(_b * _d * x, _a * _d) & equal(_b * _d * y, _c * _b)),
        ],
    )


def crossed(left: Term, right: Term) -> list[Lemma]:
    """Facts from which the two sides compare as they do when multiplied across."""
    facts: dict[Term, Lemma] = {}

    def both(one: Term, other: Term) -> dict[str, Term]:
        return dict(zip("xabycd", (one, *fraction(one), other, *fraction(other)), strict=True))

    def fraction(term: Term) -> tuple[Term, Term]:
        if term.op not in _RULES:
            return term, as_term(1)
        at = both(*term.args)
        facts[term] = _RULES[term.op](**at)
        above, below = (at["c"], at["d"]) if term.op == "*" else (at["d"], at["c"])
        return at["a"] * above, at["b"] * below

    comparison = _crossed(**both(left, right))
    return [*facts.values(), comparison]
