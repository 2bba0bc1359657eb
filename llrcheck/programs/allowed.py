"""What a program may say and call. Each of these does to a symbolic integer what it does to a plain one.

The list guards against mistakes, and not against hostile code.
"""

from __future__ import annotations

import ast
import builtins
import itertools
import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from ..exact.errors import Undecided
from .noisy import Noisy, plain
from .values import NO_FLOATS, Refusal

MAX_RANGE = 10**7
MAX_BITS = 10**6

DRAWS = ("coin", "coin_exp", "below", "discrete_laplace", "geometric", "retry")
_METHODS = {
    *DRAWS,
    *("append", "extend", "insert", "pop", "remove", "clear", "reverse", "sort", "copy", "index", "count"),
    *("get", "items", "keys", "values", "setdefault", "update"),
    *("join", "split", "lower", "upper", "strip", "startswith", "endswith"),
    *("bit_length", "bit_count", "numerator", "denominator"),
}
_SYNTAX = (
    *(ast.FunctionDef, ast.Lambda, ast.arguments, ast.arg, ast.keyword, ast.Return, ast.Expr, ast.Pass),
    *(ast.Assign, ast.AugAssign, ast.AnnAssign, ast.NamedExpr, ast.Delete, ast.Assert, ast.Raise),
    *(ast.If, ast.IfExp, ast.For, ast.While, ast.Break, ast.Continue, ast.Call, ast.Starred),
    *(ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.boolop, ast.operator, ast.unaryop, ast.cmpop),
    *(ast.Name, ast.Constant, ast.Attribute, ast.Subscript, ast.Slice, ast.expr_context),
    *(ast.Tuple, ast.List, ast.Dict, ast.ListComp, ast.DictComp, ast.GeneratorExp, ast.comprehension),
    *(ast.JoinedStr, ast.FormattedValue),
)
_NO_TYPES = "cannot tell noise from a plain number; compare values with == instead"
_NO_SETS = "the order of a set may change from run to run; use a list, a tuple or a dict"
_REASONS: dict[tuple[type, ...], str] = {
    (ast.Try, ast.TryStar, ast.With): "try and with could hide a failure of tracing; test with if instead",
    (ast.Global, ast.Nonlocal): "global and nonlocal keep state; pass values in, and return them",
    (ast.Match,): f"match {_NO_TYPES}",
    (ast.Import, ast.ImportFrom): "an import cannot be checked here; move it to the top of the file",
    (ast.Set, ast.SetComp): _NO_SETS,
    (ast.Yield, ast.YieldFrom): "yield cannot be followed; build a list and return it",
}


def _range(*ends: Any) -> range:
    if len((found := range(*ends))[: MAX_RANGE + 1]) > MAX_RANGE:
        raise Undecided(f"this range has more than {MAX_RANGE} numbers; compare with its ends instead")
    return found


def _int(value: Any = 0, *base: Any) -> Any:
    return value if type(value) is Noisy and not base else int(value, *base)


def _list(items: Any = ()) -> list[Any]:
    """The type itself would offer methods that reach past a frozen list's guard."""
    return list(items)


def _dict(*items: Any, **named: Any) -> dict[Any, Any]:
    return dict(*items, **named)


def _fraction(*parts: Any) -> Fraction:
    return Fraction(*map(plain, parts))


def _limited(make: Callable[..., Iterator[Any]], *arguments: Any, **named: Any) -> Iterator[Any]:
    """No step is counted while a built-in function runs through an iterator."""
    for count, item in enumerate(make(*arguments, **named)):
        if count == MAX_RANGE:
            raise Undecided(f"this goes through more than {MAX_RANGE} combinations; use fewer")
        yield item


def is_in(value: Any, among: Any) -> bool:
    if type(value) is Noisy and type(among) is range:
        rising = among if among.step > 0 else among[::-1]
        return bool(rising.start <= value < rising.stop and (value - rising.start) % rising.step == 0)
    return value in (list(among) if type(value) is Noisy and isinstance(among, dict) else among)


def divide(top: Any, bottom: Any) -> Any:
    if Fraction not in (type(top), type(bottom)):
        raise Refusal("/ on whole numbers gives a float; write Fraction(a, b), or a // b")
    return plain(top) / plain(bottom)


def power(base: Any, exponent: Any, modulus: Any = None) -> Any:
    base, exponent = plain(base), plain(exponent)
    if modulus is not None:
        return pow(base, exponent, plain(modulus))
    if abs(exponent) * (max(map(abs, base.as_integer_ratio())).bit_length() - 1) > MAX_BITS:
        raise Undecided(f"this power has more than {MAX_BITS} bits; use smaller numbers")
    if not isinstance(result := base**exponent, int | Fraction):
        raise Refusal(NO_FLOATS)
    return result


# By what a name refers to, what the program gets in its place.
LIBRARY: dict[Any, Callable[..., Any]] = {
    range: _range, int: _int, list: _list, dict: _dict, Fraction: _fraction, pow: power,
    **{f: partial(_limited, f) for f in (itertools.combinations, itertools.permutations, itertools.product)},
    **{
        function: function
        for module, names in (
            (builtins, "abs all any bin bool divmod enumerate filter iter len map max min next round"),
            (builtins, "reversed sorted str sum tuple zip AssertionError Exception RuntimeError ValueError"),
            (math, "ceil comb factorial floor gcd isqrt lcm prod"),
            (itertools, "accumulate chain pairwise"),
            (operator, "add itemgetter mul neg sub"),
        )
        for function in (getattr(module, name) for name in names.split())
    },
}  # fmt: skip


def why_not(name: str, value: object) -> str:
    """For something that is neither plain, nor in the library, nor a function with a source."""
    if any(value is tester for tester in (isinstance, type, id, hash, callable)):
        return f"{name} {_NO_TYPES}"
    if value is print:
        return "what is printed is an output too, and is not followed; remove the print"
    if value is float or isinstance(value, float):
        is_infinite = value in (math.inf, -math.inf)
        return (
            f"{name} is a float; start from None, or from the first item"
            if is_infinite
            else f"{name}: {NO_FLOATS}"
        )
    if value is set or value is frozenset or isinstance(value, set | frozenset):
        return f"{name}: {_NO_SETS}"
    return (
        f"{name} may keep state, or draw randomness that is not followed; use the draws of the first "
        "argument, plain values and plain functions"
    )


def objection(node: ast.AST, parent: ast.AST | None) -> str | None:
    """Why this piece of syntax is refused, if it is."""
    match node:
        case ast.Set() if isinstance(parent, ast.Compare) and parent.comparators[-1] is node:
            return None if isinstance(parent.ops[-1], ast.In | ast.NotIn) else _NO_SETS
        case ast.Constant(value=float() | complex()):
            return NO_FLOATS
        case ast.Attribute(attr=name, ctx=use) if name not in _METHODS or not isinstance(use, ast.Load):
            return f".{name} cannot be followed; use lists, dicts and the draws {', '.join(DRAWS)}"
        case ast.Compare(ops=tests, comparators=others):
            for test, other in zip(tests, others, strict=True):
                is_none = isinstance(other, ast.Constant) and other.value is None
                if isinstance(test, ast.Is | ast.IsNot) and not is_none:
                    return f"apart from 'is None', 'is' {_NO_TYPES}"
        case ast.AugAssign(op=ast.Div() | ast.Pow(), target=target) if not isinstance(target, ast.Name):
            return "/= and **= are followed only on a name; write a[i] = a[i] / b"
    if isinstance(node, _SYNTAX):
        return None
    reasons = (reason for kinds, reason in _REASONS.items() if isinstance(node, kinds))
    return next(reasons, f"{type(node).__name__} cannot be followed; use plain functions, loops and lists")
