"""What a statement's instance checks saw."""

from collections.abc import Mapping, Sequence

from ...claims.findings import Finding, Tally
from ...claims.instances import clauses
from ...claims.runner import Result
from ...claims.statement import Statement
from ...logic.kernel.terms import all_of, as_term, variables_of
from ...logic.latex import Printer
from ..document import Block, Heading, Inline, Math, Strong, Table, joined, say
from .formulas import conditions
from .numbers import counted, enclosed, point, spans

_SIGNS = {"<=": r"\le", "<": r"\lt", "=": "="}


def checks(result: Result, printer: Printer) -> list[Block]:
    statement, blocks = result.statement, list[Block]()
    names = variable_names(statement)
    if result.formula and statement.conclusion is not None:
        blocks += [Heading("On instances", 3), say(*_how_evaluated(statement, printer))]
        blocks += [
            say(
                "A computation supplies ",
                Math(printer(each.symbol(*each.symbol.parameters))),
                ". ",
                each.method,
            )
            for each in statement.supplied
        ]
        blocks += _tally(result.formula, statement, names, printer)
        for number in result.untested:
            guards, atom = clauses(statement.conclusion)[number]
            where: list[Inline] = [", where ", *conditions(guards, printer)] if guards else []
            blocks.append(
                say(Strong("Not checked."), f" No instance reaches clause {number + 1}", *where, ":")
            )
            blocks.append(Math(printer(atom)))
    for check, tally in zip(statement.computations, result.computations, strict=True):
        blocks += [Heading("By computation", 3), say(check.method), *_tally(tally, statement, names, printer)]
    return [*blocks, say(Strong("How loose this is."), " ", statement.loose)] if statement.loose else blocks


def variable_names(statement: Statement) -> dict[str, str]:
    if statement.conclusion is None:
        return {}
    return {
        v.data.name: v.data.latex for v in variables_of(all_of(*statement.hypotheses, statement.conclusion))
    }


def finding(found: Finding, statement: Statement, printer: Printer) -> list[Block]:
    """Where it is, what was compared, and the values of the two sides."""
    has_lists = statement.conclusion is not None and any(isinstance(v, tuple) for v in found.at.values())
    close = " (a list gives the entries from 0 on, and repeats):" if has_lists else ":"
    blocks: list[Block] = [say("At ", *point(found.at, variable_names(statement)), close)] if found.at else []
    sides: Sequence[Inline] = found.sides or ("first", "second")
    if found.clause is not None and statement.conclusion is not None:
        clause = clauses(statement.conclusion)[found.clause]
        if clause.sides is None:
            return [*blocks, Math(printer(clause.atom)), say("is false.")]
        sides = [Math(printer(side)) for side in clause.sides]
    values = zip(sides, (found.left, found.right), strict=True)
    rows: list[list[list[Inline]]] = [[[name], [enclosed(value)]] for name, value in values if value]
    if found.slack:
        rows.append([["Slack: the second less the first"], [enclosed(found.slack, 6)]])
    claimed: list[Inline] = ["Claimed: first ", Math(_SIGNS[found.relation]), " second"]
    return [*blocks, Table([claimed, "Value"], rows)] if rows else blocks


def _how_evaluated(statement: Statement, printer: Printer) -> list[Inline]:
    used = variable_names(statement)
    running = [
        Math(rf"{printer(as_term(low))} \le {printer(name)} \le {printer(as_term(high))}")
        for name, (low, high) in statement.ranges.items()
        if name.data.name in used
    ]
    how: list[Inline] = [
        "The formula is evaluated from its definitions in ball arithmetic, and ties are settled exactly."
    ]
    if statement.shortcuts:
        how.append(
            " Closed forms give those exact values, and each value is first held against its definition."
        )
    return (
        [*how, " Unless an instance fixes them, it is checked for all ", *joined(running), "."]
        if running
        else how
    )


def _tally(tally: Tally, statement: Statement, names: Mapping[str, str], printer: Printer) -> list[Block]:
    extent: list[Inline] = [
        f"{counted(tally.points, 'comparison')} on {counted(tally.instances, 'instance')}"
    ]
    extent += [", with ", *spans(tally.spans, names)] if tally.spans and tally.instances > 1 else []
    if tally.counterexample:
        return [say("The search stopped at the counterexample above, after ", *extent, ".")]
    ties = f" {tally.equalities:,} of them are exact equalities." if tally.equalities else ""
    outcome = f" Not all were settled: {tally.undecided}." if tally.undecided else " None fails." + ties
    blocks: list[Block] = [say("That is ", *extent, ".", outcome)]
    if tally.tightest:
        blocks.append(say(f"The tightest{' of the rest' * bool(ties)}, relative to the size of its sides:"))
        blocks += finding(tally.tightest, statement, printer)
    if tally.files:
        blocks.append(say(f"Written beside these reports: {', '.join(tally.files)}."))
    return blocks
