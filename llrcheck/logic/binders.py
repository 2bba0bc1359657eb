"""Sums and "for all" with a bound index, in a logic that has no binder.

`sequence_of(i, body)` is a defined sequence whose parameters are the largest parts of the body that lack i.
So putting a term for a variable commutes with binding, and can capture nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from .kernel import rules
from .kernel.rules import Theorem
from .kernel.terms import (
    Operand,
    Sort,
    Symbol,
    Term,
    all_of,
    as_term,
    if_else,
    make,
    substitute,
    variable,
    variables_of,
    within,
)


@dataclass(frozen=True)
class Lifted:
    index: Term
    body: Term
    definition: Theorem
    clipped: bool  # the body is `if_else(within(index, low, high), …, 0)`, since it is not defined everywhere


LIFTED: dict[Symbol, Lifted] = {}

F = variable("F", Sort.REALS)
first, last, count = (variable(name, Sort.INT) for name in "abn")


def _over_a_range(
    name: str, sort: Sort, empty: Operand, add: Callable[[Term, Term], Term], latex: tuple[str, str]
) -> tuple[Symbol, Theorem, Theorem]:
    """A function of F[a], …, F[b], its definition, and that of the recursion on the count under it."""
    counted = Symbol(f"{name} of n terms", (F, first, count), sort, latex[0])
    step = add(counted(F, first, count - 1), F[first + count - 1])
    recursion = rules.define_recursive(counted, count, empty, step)
    symbol = Symbol(name, (F, first, last), sort, latex[1])
    return symbol, rules.define(symbol, counted(F, first, last - first + 1)), recursion


SUM, *SUM_DEFINITIONS = _over_a_range(
    "sum",
    Sort.REAL,
    0,
    lambda before, term: before + term,
    (r"\mathrm{Sum}(#F, #a, #n)", r"\sum_{\ell = #a}^{#b} #F[\ell]"),
)
FOR_ALL, *FOR_ALL_DEFINITIONS = _over_a_range(
    "for all",
    Sort.BOOL,
    all_of(),
    lambda before, term: before & (term >= 1),
    (r"\mathrm{All}(#F, #a, #n)", r"\forall \ell \in [#a, #b] : #F[\ell] \ge 1"),
)


def sum_over(index: Term, low: Operand, high: Operand, body: Operand) -> Term:
    """The sum of the body over low ≤ index ≤ high. It is 0 if high < low."""
    return SUM(_on_range(index, low, high, as_term(body)), low, high)


def for_all(index: Term, low: Operand, high: Operand, formula: Term) -> Term:
    """The formula holds for each integer low ≤ index ≤ high."""
    return FOR_ALL(_on_range(index, low, high, if_else(formula, 1, 0)), low, high)


def sequence_of(index: Term, body: Operand) -> Term:
    """The sequence whose entry at `index` is the body."""
    return _lift(index, as_term(body), clipped=False)


def entry(sequence: Term, index: Operand) -> Term:
    """sequence[index], written out if it came from a binder. In a sum, the index must be in its range."""
    if (lifted := lifted_of(sequence)) is None:
        return sequence[index]
    values: dict[Term, Operand] = dict(zip(sequence.data.parameters, sequence.args, strict=True))
    return substitute(lifted.body.args[1] if lifted.clipped else lifted.body, values | {lifted.index: index})


def claim_at(quantified: Term, index: Operand) -> Term:
    """What a `for_all` says of one index."""
    indicator = entry(quantified.args[0], index)
    plain = indicator.op == "ite" and indicator.args[1:] == (as_term(1), as_term(0))
    return indicator.args[0] if plain else indicator >= 1


def lifted_of(term: Term) -> Lifted | None:
    return LIFTED.get(term.data) if term.op == "apply" else None


def _on_range(index: Term, low: Operand, high: Operand, body: Term) -> Term:
    if index in variables_of(as_term(low)) | variables_of(as_term(high)):
        raise TypeError(f"the index {index} is used in its own range; give one of the two another letter")
    if index in variables_of(rules.well_defined(body, deep=True)):  # as 1/i, which must not be taken at 0
        return _lift(index, if_else(within(index, low, high), body, 0), clipped=True)
    return _lift(index, body, clipped=False)


def _lift(index: Term, body: Term, *, clipped: bool) -> Term:
    if index.op != "var" or index.sort is not Sort.INT:
        raise TypeError(f"the index {index} must be an integer variable")
    is_entry = body.op == "at" and body.args[1] is index and body.sort is Sort.REAL
    if is_entry and index not in variables_of(body.args[0]):
        return body.args[0]
    parameters: list[Term] = []
    arguments: list[Term] = []

    def abstract(term: Term, sort: Sort) -> Term:
        if index not in variables_of(term):
            parameters.append(_parameter(len(parameters), sort))
            arguments.append(term)
            return parameters[-1]
        if term is index:
            return term
        return make(term.op, *map(abstract, term.args, _widest_sorts(term, sort)), data=term.data)

    shape = abstract(body, Sort.REAL)
    return _symbol(index, shape, tuple(parameters), clipped)(*arguments)


def _widest_sorts(term: Term, wanted: Sort) -> list[Sort]:
    """A part is real wherever it may be, so that the shape is the same if an integer is put there."""
    if term.op == "apply":
        return [parameter.sort for parameter in term.data.parameters]
    whole = wanted is Sort.INT or term.op in ("at", "div", "mod")
    return [Sort.REAL if arg.sort is Sort.INT and not whole else arg.sort for arg in term.args]


@cache
def _parameter(number: int, sort: Sort) -> Term:
    return variable(f"part{number}", sort)


@cache
def _symbol(index: Term, shape: Term, parameters: tuple[Term, ...], clipped: bool) -> Symbol:
    symbol = Symbol("terms", parameters, Sort.REALS, "")
    LIFTED[symbol] = Lifted(index, shape, rules.define(symbol, shape, index), clipped)
    return symbol
