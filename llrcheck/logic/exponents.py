"""Multiplying powers by adding their exponents, in one step. Nothing here is trusted."""

from collections.abc import Iterator

from .algebra import a, b, c, exp_sum, exp_zero, lam, power, power_product
from .kernel.rules import Theorem
from .kernel.terms import Term, equal, exp, subterms
from .prover.polynomials import Algebra, Monomial, comparisons
from .prover.step import Goal, Method
from .tactics import Fact, lemma

power_zero = lemma("", [], equal(power(lam, 0), 1), [power.unfolded, exp_zero])
_exps = lemma("", [], equal(c * exp(a) * exp(b), c * exp(a + b)), [exp_sum(a=a, b=b)])
_powers = lemma(
    "", [], equal(c * power(lam, a) * power(lam, b), c * power(lam, a + b)), [power_product(c=a + b)]
)
_no_exp = lemma("", [], equal(c * exp(0), c), [exp_zero])
_no_power = lemma("", [], equal(c * power(lam, 0), c), [power_zero])


class _AddExponents(Method):
    def theorems(self, goal: Goal) -> Iterator[Theorem]:
        algebra = Algebra()
        sides = [side for term in subterms(goal.claim) for pair in comparisons(term) for side in pair]
        for monomial in dict.fromkeys(each for side in sides for each in algebra.polynomial(side)):
            yield from _merged(algebra, monomial)


def _merged(algebra: Algebra, monomial: Monomial) -> Iterator[Theorem]:
    """The monomial equals one with at most one power of each base."""
    for place, atom in enumerate(monomial):
        one, rest = algebra.atoms[atom], monomial[:place] + monomial[place + 1 :]
        if one.op != "exp" and one.data is not power.symbol:
            continue
        base = {"lam": one.args[0]} if one.op == "apply" else {}
        if not algebra.polynomial(one.args[-1]):
            yield (_no_power if base else _no_exp)(c=algebra.product(rest), **base).theorem
            yield from _merged(algebra, rest)
            return
        for later in range(place, len(rest)):
            if _same_base(one, other := algebra.atoms[rest[later]]):
                others = algebra.product(rest[:later] + rest[later + 1 :])
                joined = (_powers if base else _exps)(c=others, a=one.args[-1], b=other.args[-1], **base)
                yield joined.theorem
                total = one.args[-1] + other.args[-1]
                product = others * (power(base["lam"], total) if base else exp(total))
                yield from _merged(algebra, next(iter(algebra.polynomial(product))))
                return


def _same_base(one: Term, other: Term) -> bool:
    return (one.op, one.data, one.args[:-1]) == (other.op, other.data, other.args[:-1])


add_exponents: Fact = _AddExponents()
