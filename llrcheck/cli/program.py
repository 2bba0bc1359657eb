"""`llrcheck program`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

import click

from ..exact.enclosure import Enclosure
from ..exact.errors import InputError, quoted
from ..exact.reading import read_integer
from ..exact.real import exponent_enclosure
from ..privacy.verdict import PrivacyCheck
from ..programs.domains import MAX_INPUTS, Vectors, vectors
from ..programs.program import Counterexample, Program, WorstInputs
from ..progress import listening
from ..workers.local import core_count
from . import options
from .output import EXIT_CODES, ExitCode, print_headline, print_json, print_rows, readable, status_line
from .privacy_claim import claim_options, read_claim

_MANY_INPUTS = 2000  # fewer are traced before other processes would have started


@click.command("program", short_help="The tight epsilon of a Python function that draws noise.")
@click.argument("target", metavar="FILE.py:FUNCTION")
@click.option("--values", metavar="V", required=True, help="What an entry of the input may be: 0,1 or -2:2.")
@click.option("--length", metavar="K", required=True, help="The input is a tuple of K entries.")
@click.option(
    "--differ",
    type=click.Choice(["each", "one", "any"]),
    default="each",
    show_default=True,
    help="Between neighbours each entry may move by 1, or one entry moves by 1, or any change is allowed.",
)
@claim_options
@click.option(
    "--jobs", metavar="J", help="How many processes.  [default: one for each core, for many inputs]"
)
@options.scheduler
@options.digits
@options.as_json
def command(
    target: str,
    values: str,
    length: str,
    differ: str,
    bound: str | None,
    bound_delta: str | None,
    as_json: bool,
    **arguments: Any,
) -> ExitCode:
    """Derive the exact output distribution of FUNCTION(random, input), and check every pair of neighbours.

    FILE.py is run, as an import would run it.

    \b
    Example:
      llrcheck program examples/sparse_vector.py:above_threshold --values 0,1 --length 5 --bound 1
    """
    domain = vectors(_read_values(values), length, differ)
    limit, allowance = read_claim(bound, bound_delta)
    if arguments["jobs"] is None and not arguments["scheduler"] and domain.size >= _MANY_INPUTS:
        arguments["jobs"] = core_count()
    program = Program(_load(target), domain, **arguments)
    with status_line() as show, listening(show):
        worst = program.worst_pair()
        check = None if limit is None else program.check(limit, allowance)
    assert isinstance(worst, WorstInputs)
    (_print_json if as_json else _print_text)(worst, check, domain)
    return ExitCode.HOLDS if check is None else EXIT_CODES[check.verdict]


def _read_values(text: str) -> list[int]:
    found: list[int] = []
    for part in text.split(","):
        first, colon, last = part.partition(":")
        low, high = (
            read_integer(end, "--values", -(10**100), 10**100) for end in (first, last if colon else first)
        )
        if not 0 <= high - low < MAX_INPUTS - len(found):
            raise InputError(
                f"--values takes rising ranges, and at most {MAX_INPUTS} values; got {quoted(text)}"
            )
        found += range(low, high + 1)
    return found


def _load(target: str) -> Any:
    file, _, name = target.rpartition(":")
    if not file or not (path := Path(file)).is_file():
        raise InputError(f"{quoted(target)} names no function in a file; write it as mechanism.py:function")
    module = sys.modules["_program"] = ModuleType("_program")
    module.__file__ = str(path.resolve())
    sys.path.insert(0, str(path.resolve().parent))
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(path.read_bytes(), module.__file__, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(
            f"{quoted(file)} cannot be imported: {quoted(cause)}; correct it and run again"
        ) from None
    finally:
        sys.path.remove(str(path.resolve().parent))
    if name not in vars(module):
        raise InputError(
            f"{quoted(file)} defines no {quoted(name)}; name one of its functions after the colon"
        )
    return vars(module)[name]


def _shown(worst: WorstInputs, check: PrivacyCheck | None) -> tuple[Counterexample, tuple[Any, Any]]:
    """A refutation has a real output, where the worst case may be only a limit."""
    if check is not None and isinstance(check.witness, Counterexample) and check.inputs:
        return check.witness, check.inputs
    return worst.witness, worst.inputs


def _print_json(worst: WorstInputs, check: PrivacyCheck | None, domain: Vectors) -> None:
    witness, inputs = _shown(worst, check)
    gate: dict[str, object] = {"verdict": None if check is None else check.verdict}
    if check is not None:
        gate |= {
            "bound": exponent_enclosure(check.eps, 30),
            "bound_delta": check.delta,
            "reason": _reason(check),
        }
    print_json(
        **gate,
        llr=worst.value,
        witness={
            "inputs": inputs,
            "outcome": _json_output(witness.outcome),
            "llr": witness.llr,
            "probabilities": witness.probabilities,
        },
        inputs={**vars(domain), "count": domain.size},
    )


def _print_text(worst: WorstInputs, check: PrivacyCheck | None, domain: Vectors) -> None:
    (witness, inputs), chances = _shown(worst, check), None
    if witness.probabilities:
        chances = " against ".join(map(Enclosure.text, witness.probabilities))
    rows = {
        "LLR": readable(worst.value),
        "inputs": " against ".join(map(repr, inputs)),
        "output": repr(witness.outcome) + ", as a limit" * (chances is None),
        "probabilities": chances,
        "reason": None if check is None or check.witness else _reason(check),
        "covers": str(domain),
    }
    if check is not None:
        claim = f"eps = {check.eps}" + f", delta = {check.delta}" * bool(check.delta)
        print_headline(f"{check.verdict}: {claim}")
    print_rows((row for row in rows.items() if row[1]), indent="  " * (check is not None))


def _reason(check: PrivacyCheck) -> str | None:
    """Under a bound with a delta, the inputs at fault need not be those with the largest LLR."""
    where = f"for the inputs {check.inputs[0]!r} and {check.inputs[1]!r}, " if check.inputs else ""
    return where + check.reason if check.reason else None


def _json_output(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _json_output(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return list(map(_json_output, value))
    return str(value) if isinstance(value, float) else value
