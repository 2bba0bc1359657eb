"""Formulas as SMT-LIB, and the call to z3. The text that z3 reads is the text that is exported."""

import re
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any, Literal

from .terms import Sort, Term, subterms

RESOURCE_LIMIT = 10_000_000  # z3's own count of work, so the same step always gets the same answer
DEADLINE_MS = 60_000  # for the rare search that the count does not stop
_QUICK_MS = 1000


class _Thread(threading.local):
    tactics: Sequence[Any] = ()
    waiting: Callable[[], AbstractContextManager[None]] = nullcontext  # is entered while z3 works


THREAD = _Thread()

Answer = Literal["unsat", "sat", "unknown"]

_TEMPLATES = {
    "neg": "(- {0})",
    "abs": "(ite (< {0} {zero}) (- {0}) {0})",
    "min": "(ite (<= {0} {1}) {0} {1})",
    "max": "(ite (<= {0} {1}) {1} {0})",
    "within": "(and (<= {1} {0}) (<= {0} {2}))",
    "floor": "(to_int {0})",
    "exp": "(natural_exp {0})",
    "ln": "(natural_log {0})",
}
# exp and ln are plain function names here: the solver knows only the facts that it is given.
_PRELUDE = """(set-logic ALL)
(declare-sort Ints 0)
(declare-sort Reals 0)
(declare-fun at_Ints (Ints Int) Int)
(declare-fun at_Reals (Reals Int) Real)
(declare-fun natural_exp (Real) Real)
(declare-fun natural_log (Real) Real)"""


def query(facts: Sequence[Term], goal: Term) -> str:
    """A script that is unsatisfiable only if the facts imply the goal."""
    lines, names = [_PRELUDE], dict[object, str]()
    for term in subterms(goal, *facts):
        if term.op in ("var", "apply") and term.data not in names:
            # The number keeps two things of one name apart.
            names[term.data] = name = f"{re.sub('[^A-Za-z0-9]', '', term.data.name)}_{len(names)}".lstrip(
                "0123456789"
            )
            sorts = " ".join(p.sort.value for p in term.data.parameters) if term.op == "apply" else ""
            lines.append(f"(declare-fun {name} ({sorts}) {term.sort.value})")

    @cache
    def text(term: Term, wanted: Sort) -> str:
        if term.op == "const":
            top, bottom = abs(term.data.numerator), term.data.denominator
            size = (
                str(top) if wanted is Sort.INT else f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"
            )
            return f"(- {size})" if term.data < 0 else size
        if term.sort is not wanted:
            return f"(to_real {text(term, Sort.INT)})"
        args = list(map(text, term.args, _argument_sorts(term)))
        if term.op in _TEMPLATES:
            return _TEMPLATES[term.op].format(*args, zero="0" if wanted is Sort.INT else "0.0")
        head = f"at_{term.args[0].sort.value}" if term.op == "at" else names.get(term.data, term.op)
        return f"({head} {' '.join(args)})" if args else "true" if term.op == "and" else head

    lines += [f"(assert {text(fact, Sort.BOOL)})" for fact in facts]
    return "\n".join([*lines, f"(assert (not {text(goal, Sort.BOOL)}))", "(check-sat)", ""])


def _argument_sorts(term: Term) -> list[Sort]:
    """Where an integer meets a real, it is converted."""
    if term.op == "apply":
        return [parameter.sort for parameter in term.data.parameters]
    real = term.op in ("/", "exp", "ln", "floor") or any(arg.sort is Sort.REAL for arg in term.args)
    return [Sort.REAL if real and arg.sort is Sort.INT else arg.sort for arg in term.args]


def solve(script: str) -> Answer:
    import z3

    # A new context costs more than most steps do, so a shared one gets the first, short tries.
    for tactic in _shared_tactics():
        if _ask(script, tactic.solver(), share=100, deadline_ms=_QUICK_MS // 4) == "unsat":
            return "unsat"
    # Releases before 5.5 stall on some products that their other two solvers settle at once.
    if z3.get_version() < (5, 5) and any(
        _ask(script, solver, deadline_ms=_QUICK_MS) == "unsat"
        for solver in (_tactic(z3.Context(), simplex=True).solver(), z3.Solver(ctx=z3.Context()))
    ):
        return "unsat"
    return _ask(script, _tactic(z3.Context()).solver())  # its own, so no refusal depends on the steps before


def _shared_tactics() -> Sequence[Any]:
    import z3

    if not THREAD.tactics:
        context = z3.Context()
        THREAD.tactics = _tactic(context, simplex=True), _tactic(context)
    return THREAD.tactics


def _tactic(context: Any, *, simplex: bool = False) -> Any:
    """Multiply out, and then search. The simplex is the quicker on a step that only adds."""
    import z3

    expand = z3.With(z3.Tactic("simplify", context), som=True)
    search = z3.With(z3.Tactic("smt", context), **({"arith.solver": 2} if simplex else {}))
    return z3.Then(expand, search, ctx=context)


def _ask(script: str, solver: Any, share: int = 1, deadline_ms: int = DEADLINE_MS) -> Answer:
    import z3

    solver.set(rlimit=-(-RESOURCE_LIMIT // share), timeout=deadline_ms, ctrl_c=False)
    with THREAD.waiting():
        solver.from_string(script)
        answer = solver.check()
    return "unsat" if answer == z3.unsat else "sat" if answer == z3.sat else "unknown"
