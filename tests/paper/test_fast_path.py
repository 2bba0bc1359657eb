"""The cases, curves and tests in `check` and `recheck` are those of the proved formulas.

Each test reads a statement's own hypotheses, and runs the real code on symbols beside them.
"""

import json
import operator
from fractions import Fraction
from functools import cache, partial
from itertools import product

import pytest
import sympy
from sympy.polys.rings import PolyElement

import llrcheck
from llrcheck import Parameters, recheck
from llrcheck.aggregator import curves, search
from llrcheck.aggregator.cases import Case, all_pairs, one_pair
from llrcheck.aggregator.certificates import certificate
from llrcheck.aggregator.closed_forms import ClosedForms, Side
from llrcheck.aggregator.parameters import read_parameters
from llrcheck.logic.binders import claim_at
from llrcheck.logic.kernel.evaluation import DEFINITIONS
from llrcheck.logic.kernel.terms import as_term, subterms
from llrcheck.report.json_values import plain
from proofs.section_3.fast_path import statements as proved

h, m, a = sympy.symbols("h m a", integer=True)
lam, r, p, c = sympy.symbols("lam r p c", positive=True)
t = 2 * h - 1
MODULI = [2, 3, 4, 5, 10**30]

ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "div": operator.floordiv,
    "mod": operator.mod,
    "=": operator.eq,
    "not": operator.not_,
    "within": lambda x, low, high: low <= x <= high,
    "at": lambda entries, index: entries(index),
}
ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def read(term, values, functions, sign=sympy.sign):
    """A term of the kernel, on Python's or SymPy's numbers. A formula is None if it needs an unknown sign."""

    def inner(part):
        return read(part, values, functions, sign)

    if term.op == "var":
        return values[term.data.name]
    if term.op == "const":
        assert term.data.denominator == 1
        return int(term.data)
    if term.op in ("ite", "=>"):
        condition, then, otherwise = (*term.args, None)[:3]
        if (truth := inner(condition)) is None:
            return None
        return inner(then) if truth else otherwise is None or inner(otherwise)
    arguments = [inner(part) for part in term.args]
    if term.op in ("and", "or"):
        decisive = term.op == "or"
        return decisive if decisive in arguments else None if None in arguments else not decisive
    if any(argument is None for argument in arguments):
        return None
    if term.op in ORDER:
        side = sign(arguments[0] - arguments[1])
        return None if side is None else bool(ORDER[term.op](side, 0))
    if term.op != "apply":
        return ARITHMETIC[term.op](*arguments)
    if term.data.name in functions:
        return functions[term.data.name](*arguments)
    return unfolded(term.data, *arguments, functions=functions, sign=sign)


def unfolded(symbol, *arguments, functions, sign=sympy.sign):
    definition = DEFINITIONS[symbol]
    scope = {name.data.name: value for name, value in zip(symbol.parameters, arguments, strict=True)}
    if definition.index is None:
        return read(definition.body, scope, functions, sign)
    return cache(
        lambda index: read(definition.body, scope | {definition.index.data.name: index}, functions, sign)
    )


def uses(formula, name):
    return [term for term in subterms(formula) if term.op == "apply" and term.data.name == name]


# Cases and curves, as formulas in r, h, p and c: so for every λ, every odd t and every p.

POWER = {"power": lambda lam, exponent: r**exponent}


def expanded(*numbers):
    return tuple(map(sympy.expand, numbers))


def proved_curves(modulus):
    """Each curve that `eq:llr-sim-4/fast-path` wants tested, with its range, in the order of its hints."""
    wanted = []

    def tests(curve, _, low, high, split, valley):
        assert split == valley == len(wanted)
        wanted.append(expanded(*map(curve, range(4)), low, high))
        return True

    values = {"m": modulus, "t": t, "lam": lam, "p": p, "c": c}
    values |= {"levels": lambda n: c, "splits": int, "valleys": int}
    for hypothesis in proved.whole.hypotheses:
        if uses(hypothesis, "passes"):
            assert read(hypothesis, values, POWER | {"tests": tests})
    return wanted


def engine(modulus):
    return ClosedForms(Parameters(modulus, t, None, p), sympy.sympify, lambda exponent: r**exponent)


def checker(modulus):
    protocol = object.__new__(recheck.Protocol)
    vars(protocol).update(m=modulus, t=t, p=p, r=r, inverse_r=1 / r)
    return protocol


@pytest.mark.parametrize("modulus", MODULI)
def test_check_and_recheck_test_the_proved_curves(modulus):
    wanted = proved_curves(modulus)
    assert len(wanted) == 8 * min(modulus - 1, 3)

    of_recheck = checker(modulus).curves(c)
    assert [expanded(f.A, f.B, f.C, f.E, piece.low, piece.high) for f, piece in of_recheck] == wanted

    of_check = [(ratio.margin(c), ratio) for ratio in search.ratios(engine(modulus), all_pairs(modulus))]
    assert {expanded(f.a, f.b, f.c, f.e, ratio.low, ratio.high) for f, ratio in of_check} == set(wanted)


@pytest.mark.parametrize("modulus", MODULI)
def test_each_case_of_check_is_of_real_inputs_with_equal_sums(modulus):
    """So its witness gives a lower bound."""
    for inputs, against, residue, flipped in all_pairs(modulus):
        assert all(0 <= x < modulus for x in (*inputs, *against, residue))
        assert (sum(inputs) - sum(against)) % modulus == 0
        assert not flipped


@pytest.mark.parametrize(("piece", "above", "on"), list(product((1, 2), (0, 1, 2), (False, True))))
def test_the_curve_of_a_mass_is_the_proved_one_at_every_residue(piece, above, on):
    (curve,) = uses(proved.as_curves.conclusion, "mass curve")
    general = curve.data(*curve.data.parameters)
    values = {"m": m, "t": t, "lam": lam, "p": p, "piece": piece, "b": a, "k": above, "on": on}
    wanted = expanded(*map(read(general, values, POWER), range(4)))
    f = engine(m).mass(piece - 1, a, Side(above, on))
    assert expanded(f.a, f.b, f.c, f.e) == wanted


def test_the_powers_of_r_are_those_of_the_formulas():
    assert engine(m).growth(a) == r ** (-2 * a)
    protocol = recheck.Protocol(2, 1, recheck.rate("ln(3)", "lam", recheck.Precision(30))[1], Fraction(1, 2))
    powers = [protocol.r, protocol.inverse_r, protocol.s, protocol.s_to(2)]
    for interval, value in zip(powers, [Fraction(1, 3), 3, 9, 81], strict=True):
        assert interval.lower <= value <= interval.upper


def test_the_side_of_a_pair_is_the_proved_one():
    (curve,) = uses(proved.as_curves.conclusion, "mass curve")
    for modulus in range(2, 6):
        for x1, x2, z in product(range(modulus), repeat=3):
            values = {"m": modulus, "x1": x1, "x2": x2, "z": z}
            assert Side.of((x1, x2), z, modulus) == tuple(read(part, values, {}) for part in curve.args[-2:])


@pytest.mark.parametrize(("modulus", "inputs"), [(2, range(2)), (3, range(3)), (12, (0, 4, 9))])
def test_a_chosen_pair_has_the_proved_cases(modulus, inputs):
    halves = [
        each for each in proved.one_pair.hypotheses if each.op == "apply" and each.data.name == "for all"
    ]
    for four, flipped in product(product(inputs, repeat=4), (False, True)):
        values = dict(zip(("x1", "x2", "y1", "y2"), four, strict=True), m=modulus)
        wanted = set()
        for residue in range(modulus):
            is_case = claim_at(halves[flipped], as_term(residue)).args[0]
            if read(is_case, values, {}, sign=int):
                x1, x2, y1, y2 = (read(part, values, {}) for part in is_case.args[-4:])
                wanted |= {
                    Case((x1, x2), (y1, y2), residue, flipped),
                    Case((y1, y2), (x1, x2), residue, flipped),
                }
        assert {case for case in one_pair(four[:2], four[2:], modulus) if case.flipped == flipped} == wanted


# The tests on one curve. Its numbers are polynomials, and the code is run on every answer to "what sign?".

RING, s, *COEFFICIENTS = sympy.ring("s A B C E", sympy.ZZ)
RANGES = [(0, 0), (0, 1), (1, 1), (0, 2), (2, 5), (1, 5)]


def every_run(run):
    """Yield the result of `run(sign)` and the signs that it saw, for each way in which they could fall."""
    pending = [{}]
    while pending:
        seen = pending.pop()

        def sign(number, seen=seen):
            if number not in seen:
                pending.extend(seen | {number: other} for other in (-1, 0))
                seen[number] = 1
            return seen[number]

        yield run(sign), seen


(TESTS,) = (term.data for each in proved.one_curve.hypotheses for term in uses(each, "tests"))
ON_POLYNOMIALS = {"power": lambda lam, exponent: s ** max(0, -exponent // 2)}
for name in ("value", "bend", "difference"):  # the same in every run, so they are worked out once
    symbol = uses(DEFINITIONS[TESTS].body, name)[0].data
    ON_POLYNOMIALS[name] = cache(partial(unfolded, symbol, functions=ON_POLYNOMIALS))


def proved_tests(low, high, split, valley, seen):
    """Whether these signs alone pass the tests of `eq:llr-sim-4/curve`; None if they do not settle it."""

    def sign(number):
        return number if isinstance(number, int) else seen.get(number)

    hints = split, -1 if valley is None else valley
    return unfolded(
        TESTS, COEFFICIENTS.__getitem__, lam, low, high, *hints, functions=ON_POLYNOMIALS, sign=sign
    )


@pytest.mark.parametrize(("low", "high"), RANGES)
def test_check_passes_a_curve_just_when_its_signs_pass_the_proved_tests(low, high, monkeypatch):
    curve = curves.Curve(*COEFFICIENTS)

    def run(sign):
        monkeypatch.setattr(curves, "sign", sign)
        return curves.negative_point(curve, low, high, s.__pow__), curves.shape(curve, low, high, s.__pow__)

    for (negative, hints), seen in every_run(run):
        assert proved_tests(low, high, *hints, seen) is (negative is None)


@pytest.mark.parametrize(("low", "high"), RANGES)
def test_recheck_passes_a_curve_only_when_its_signs_pass_the_proved_tests(low, high, monkeypatch):
    protocol, curve, passed = checker(2), recheck.Curve(*COEFFICIENTS), set()
    protocol.s, protocol.s_to = s, s.__pow__
    points = range(max(low - 1, 0), high + 2)
    for hints in product(points, [None, *points]):

        def run(sign, hints=hints):
            monkeypatch.setattr(PolyElement, "sign", sign, raising=False)
            try:
                protocol.show_positive(curve, low, high, *hints)
            except recheck.Rejected:
                return False
            return True

        for accepted, seen in every_run(run):
            if accepted:
                # Here 0 is an interval that holds zero, and so says nothing.
                known = {number: side for number, side in seen.items() if side}
                assert proved_tests(low, high, *hints, known) is True
                passed.add(hints)
            elif all(seen.values()) and high - low >= 2:  # on a short range it refuses idle hints
                assert proved_tests(low, high, *hints, seen) is not True
    assert passed


# Every curve is put to the tests.

SETTING = read_parameters(4, 9, "2", "1/2")


@pytest.mark.parametrize(
    "decide",
    [
        lambda: llrcheck.check(4, 9, lam=2, p="1/2", bound=3),
        lambda: search.exact_maximum(SETTING, all_pairs(4)),
        lambda: search.is_within(SETTING, all_pairs(4), SETTING.lam * Fraction(2)),
    ],
    ids=["check", "exact", "within"],
)
def test_the_search_passes_every_curve(decide, monkeypatch):
    passed, negative_point = [], search.negative_point

    def spy(curve, low, high, growth):
        if (point := negative_point(curve, low, high, growth)) is None:
            passed.append((low, high))
        return point

    monkeypatch.setattr(search, "negative_point", spy)
    decide()
    assert passed == [(0, 4), (5, 9)] * len(all_pairs(4))


@pytest.mark.parametrize("entry", range(24))
def test_recheck_tests_every_curve_with_its_own_hints(entry):
    document = plain(certificate(SETTING).document())
    assert recheck.objection(recheck.parse(json.dumps(document).encode())) is None
    document["hints"]["ranges"][entry]["split"] = 99
    assert recheck.objection(recheck.parse(json.dumps(document).encode())).startswith(f"entry {entry + 1} of")
