"""A function's checked source, with a snapshot of all that it names. Only this copy is ever run."""

from __future__ import annotations

import ast
import builtins
import dis
import linecache
import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from traceback import walk_tb
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

from ..exact.errors import InputError, Undecided
from . import allowed
from .values import Refusal, frozen

MAX_STEPS = 10**7  # turns of a loop and calls, over all the paths of one input

_STEP, _DIVIDE, _POWER, _IN = "<step>", "<divide>", "<power>", "<in>"  # no program can spell these names
_GUARDS = {"__builtins__": {}, _DIVIDE: allowed.divide, _POWER: allowed.power, _IN: allowed.is_in}
_IDLE = ("PUSH_NULL", "NOP", "EXTENDED_ARG", "RESUME")

_Definition = ast.FunctionDef | ast.Lambda


@dataclass(eq=False)
class Source:
    """It pickles, so a worker needs neither the file nor the notebook."""

    file: str
    tree: _Definition
    names: dict[str, Any] = field(default_factory=dict)
    defaults: tuple[Any, ...] = ()
    named_defaults: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class _Partial:
    """A function, its first arguments and its named ones. With no function, the names from a module."""

    function: Any
    arguments: tuple[Any, ...]
    named: dict[str, Any]


class Meter:
    """Counts steps down."""

    __slots__ = ("left",)

    def __init__(self) -> None:
        self.left = math.inf

    def step(self) -> bool:
        self.left -= 1
        if self.left < 0:
            raise Undecided(f"this takes more than {MAX_STEPS} steps for one input; end the loop sooner")
        return True


def capture(function: object) -> Source | _Partial:
    """Raises `InputError`, with the line, for what cannot be followed."""
    if not isinstance(function, FunctionType | partial):
        raise InputError("a program is a plain function of (random, input), with no cache or class around it")
    try:
        found: Source | _Partial = _Capture().value("the program", function)
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
    except RecursionError:
        raise InputError("the program names a value that is nested too deeply; use flat tables") from None
    return found


def build(captured: Source | _Partial, meter: Meter) -> Callable[..., Any]:
    built: dict[Source, FunctionType] = {}

    def value(item: Any) -> Any:
        if isinstance(item, _Partial):
            arguments, named = frozen((item.arguments, item.named), value)
            return (
                partial(value(item.function), *arguments, **named)
                if item.function
                else SimpleNamespace(**named)
            )
        if isinstance(item, Source) and item not in built:
            scope = {**_GUARDS, _STEP: meter.step}
            function = built[item] = FunctionType(
                _compiled(_Guards().visit(deepcopy(item.tree)), item.file), scope
            )
            scope |= frozen(item.names, value)
            function.__defaults__, function.__kwdefaults__ = frozen(
                (item.defaults, item.named_defaults), value
            )
        return built[item] if isinstance(item, Source) else item

    function: Callable[..., Any] = value(captured)
    return function


def place_of(error: BaseException, function: Any) -> str:
    """The innermost line of a program on the way to an error, or else where the function starts."""
    lines = [(frame, line) for frame, line in walk_tb(error.__traceback__) if _STEP in frame.f_globals]
    if lines:
        return _place(lines[-1][0].f_code.co_filename, lines[-1][1])
    code = getattr(getattr(function, "func", function), "__code__", None)
    return _place(code.co_filename, code.co_firstlineno) if code else "the program"


class _Capture:
    def __init__(self) -> None:
        self._seen: dict[FunctionType, Source] = {}

    def value(self, name: str, value: Any) -> Any:
        def other(item: Any) -> Any:
            if type(item) is partial:
                return _Partial(*self.value(name, (item.func, item.args, item.keywords)))
            if callable(item) and isinstance(item, Hashable) and item in allowed.LIBRARY:
                return allowed.LIBRARY[item]
            if type(item) is FunctionType and str(item.__module__).partition(".")[0] not in _NOT_PROGRAMS:
                return self._seen.get(item) or self._function(item)
            raise Refusal(allowed.why_not(name, item))

        return frozen(value, other)

    def _function(self, function: FunctionType) -> Source:
        code = function.__code__
        source = self._seen[function] = Source(code.co_filename, _definition(function))
        outer = vars(builtins) | function.__globals__
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            outer.pop(name, None)
            with suppress(ValueError):  # it has no value yet
                outer[name] = cell.cell_contents
        with _located(source, source.tree.lineno):
            given = self.value("a default", (function.__defaults__ or (), function.__kwdefaults__ or {}))
            source.defaults, source.named_defaults = given
        nodes = list(_walk(source.tree, None, source.tree.lineno))
        for node, _, line in nodes:  # before compiling, which these would stop
            if isinstance(node, ast.Global | ast.Nonlocal | ast.Await):
                raise InputError(f"{_place(source.file, line)}: {allowed.objection(node, None)}")
        free = {
            i.argval for i in _instructions(_compiled(source.tree, source.file)) if i.opname == "LOAD_GLOBAL"
        }
        local = {name for own in _codes(code) for name in (*own.co_varnames, *own.co_cellvars)}
        modules = {name for name in free - local if isinstance(outer.get(name), ModuleType)}
        for node, parent, line in nodes:
            with _located(source, line):
                if isinstance(node, ast.Attribute) and (name := getattr(node.value, "id", "")) in modules:
                    self._from_module(source, name, outer[name], node)
                elif reason := allowed.objection(node, parent):
                    raise Refusal(reason)
                elif isinstance(node, ast.Name) and node.id in free:
                    if node.id not in outer:
                        raise Refusal(f"{node.id} is not defined; define it before the Program is made")
                    if not (node.id in modules and isinstance(parent, ast.Attribute)):
                        source.names[node.id] = self.value(node.id, outer[node.id])
        return source

    def _from_module(self, source: Source, name: str, module: ModuleType, use: ast.Attribute) -> None:
        if not isinstance(use.ctx, ast.Load):
            raise Refusal(allowed.why_not(name, module))
        found = self.value(f"{name}.{use.attr}", vars(module).get(use.attr, module))
        source.names.setdefault(name, _Partial(None, (), {})).named[use.attr] = found


_NOT_PROGRAMS = {*sys.stdlib_module_names, "numpy", "scipy", "llrcheck"}


class _Guards(ast.NodeTransformer):
    """Counts every turn and call, checks the operators that can make a float, and lets `in` take noise."""

    def generic_visit(self, node: ast.AST) -> Any:
        super().generic_visit(node)
        match node:
            case ast.For() | ast.While() | ast.FunctionDef():
                node.body.insert(0, ast.copy_location(ast.Expr(_call(_STEP, node)), node))
            case ast.Lambda():
                node.body = ast.copy_location(ast.BoolOp(ast.And(), [_call(_STEP, node), node.body]), node)
            case ast.comprehension():
                node.ifs.insert(0, _call(_STEP, node.iter))
            case ast.BinOp(op=ast.Div() | ast.Pow() as op):
                return _call(_DIVIDE if isinstance(op, ast.Div) else _POWER, node, node.left, node.right)
            case ast.Set():  # it is only ever searched, and that would need a plain number
                return ast.copy_location(ast.Tuple(node.elts, ast.Load()), node)
            case ast.Compare(ops=[ast.In() | ast.NotIn() as test], comparators=[among]):
                found = _call(_IN, node, node.left, among)
                return (
                    found
                    if isinstance(test, ast.In)
                    else ast.copy_location(ast.UnaryOp(ast.Not(), found), node)
                )
            case ast.AugAssign(op=ast.Div() | ast.Pow() as op, target=ast.Name() as target):
                own = ast.Name(target.id, ast.Load())
                value = _call(_DIVIDE if isinstance(op, ast.Div) else _POWER, node, own, node.value)
                return ast.copy_location(ast.Assign([target], value), node)
        return node


def _call(name: str, near: ast.AST, *arguments: ast.expr) -> ast.Call:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(arguments), []), near)


def _definition(function: FunctionType) -> _Definition:
    """Its syntax tree, without decorators, defaults and annotations, which have done their work."""
    code = function.__code__
    place = _place(code.co_filename, code.co_firstlineno)
    linecache.checkcache(code.co_filename)
    try:
        module = ast.parse("".join(linecache.getlines(code.co_filename, function.__globals__)))
        whole = compile(module, code.co_filename, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    except SyntaxError:
        module, whole = ast.Module([], []), code
    found = [
        node
        for node in ast.walk(module)
        if isinstance(node, _Definition)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(part.lineno for part in [node, *getattr(node, "decorator_list", ())]) == code.co_firstlineno
    ]
    if len(found) != 1:
        raise InputError(
            f"{place}: the source of {code.co_name} is not found; use def, in a file or a notebook"
        )
    versions = (_gist(own) for own in _codes(whole) if own.co_firstlineno == code.co_firstlineno)
    is_rewritten = any("@pytest_ar" in own.co_names for own in _codes(code))  # as pytest does to an assert
    if not is_rewritten and _gist(code) not in versions:
        raise InputError(f"{place}: the file has changed since {code.co_name} was loaded; load it again")
    (tree,) = found
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.copy_location(ast.Constant(None), node)
    tree.args.defaults, tree.args.kw_defaults = [], [None] * len(tree.args.kwonlyargs)
    if isinstance(tree, ast.FunctionDef):
        tree.decorator_list = []
    return tree


def _compiled(tree: _Definition, file: str) -> CodeType:
    statement = tree if isinstance(tree, ast.FunctionDef) else ast.Expr(tree)
    module = ast.fix_missing_locations(ast.Module([statement], []))
    whole = compile(module, file, "exec", dont_inherit=True, optimize=0)
    return next(constant for constant in whole.co_consts if isinstance(constant, CodeType))


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    return (instruction for own in _codes(code) for instruction in dis.get_instructions(own))


def _gist(code: CodeType) -> list[tuple[str, object]]:
    """Its instructions, without what varies with the way that a notebook compiles its cells."""
    found: list[tuple[str, object]] = []
    for own in _codes(code):
        kept = [i for i in dis.get_instructions(own) if i.opname not in _IDLE]
        offsets = [i.offset for i in kept]
        for i in kept:
            value = bisect_left(offsets, i.argval) if i.opcode in dis.hasjrel else i.argval
            name = i.opname.replace("LOAD_METHOD", "LOAD_ATTR")
            found.append((name, None if isinstance(value, CodeType) else (type(value), value)))
    return found


def _walk(node: ast.AST, parent: ast.AST | None, line: int) -> Iterator[tuple[ast.AST, ast.AST | None, int]]:
    """In the order of the text, so `np.random` comes before `.laplace`."""
    own = [(node, parent, line := getattr(node, "lineno", line))]
    parts = (part for child in ast.iter_child_nodes(node) for part in _walk(child, node, line))
    return chain(parts, own) if isinstance(node, ast.Attribute) else chain(own, parts)


@contextmanager
def _located(source: Source, line: int) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InputError(f"{_place(source.file, line)}: {refusal}") from None


def _place(file: str, line: int) -> str:
    return f"{Path(file).name}, line {line}"
