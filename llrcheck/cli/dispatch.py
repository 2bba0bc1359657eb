"""From the arguments to a command, and from its errors to an exit code."""

import io
import os
import re
import sys

import click

from .. import __version__
from ..exact.errors import InputError, Undecided
from .lazy_group import LazyGroup
from .output import ExitCode, printable

_NAMES = ("check", "pmf", "hybrids", "verify", "analyze", "tune", "recheck", "sweep", "compare", "program")
MODULES = {name: name for name in _NAMES} | {"run": "run_protocol"}  # in the order of --help
_LIKE_A_NUMBER = re.compile(r"[-+−]?[0-9.][-+0-9.,/^eE]*")
_COMPLETE = "_LLRCHECK_COMPLETE"


@click.group(cls=LazyGroup, modules=MODULES, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="llrcheck")
def llrcheck() -> None:
    """Verify pure differential privacy in exact arithmetic.

    \b
    Example:
      llrcheck check -m 101 --lam 1/400 -p 1/10000

    Exit codes: 0 holds, 1 refuted or the gate failed, 2 bad input, 3 undecided, 4 internal error.
    """


def start() -> int:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # it was closed; the exit code still tells the verdict
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    if instruction := os.environ.get(_COMPLETE):
        from click.shell_completion import shell_complete

        return shell_complete(llrcheck, {}, "llrcheck", _COMPLETE, instruction)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a locale may lack the letters of a user's text
        sys.stdout.reconfigure(errors="backslashreplace")
    return run(sys.argv[1:])


def run(arguments: list[str]) -> int:
    # Not click's own main: it turns a closed pipe and Ctrl-C into exit code 1, which means "refuted".
    try:
        with llrcheck.make_context("llrcheck", _with_ranges_parted(arguments)) as context:
            code = llrcheck.invoke(context)
        sys.stdout.flush()
        return int(code or 0)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return ExitCode.BAD_INPUT
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "llrcheck"
        return _fail(f"error: {error.format_message()} See `{path} --help`.", ExitCode.BAD_INPUT)
    except InputError as error:
        return _fail(f"error: {error}", ExitCode.BAD_INPUT)
    except Undecided as error:
        return _fail(f"undecided: {error}", ExitCode.UNDECIDED)
    except KeyboardInterrupt:
        return _fail("interrupted", ExitCode.INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        return ExitCode.CLOSED_PIPE
    except OSError as error:
        cause = f"{error.strerror or error}" + (f": {error.filename}" if error.filename else "")
        return _fail(
            f"error: {cause}; check the path, its permissions and the free space", ExitCode.BAD_INPUT
        )
    except Exception as error:
        if os.environ.get("LLRCHECK_TRACEBACK"):
            import traceback

            traceback.print_exc()
        return _fail(f"internal error: {error!r}; set LLRCHECK_TRACEBACK=1 and report it", ExitCode.CRASH)


def _with_ranges_parted(arguments: list[str]) -> list[str]:
    """`--range 0,120` and `--range 0..120` as `--range 0 120`. Before another number, `0,5` is one end."""
    parted = [part for a in arguments for part in (a.split("=", 1) if a.startswith("--range=") else [a])]
    for index in reversed(range(1, len(parted))):
        ends = re.split(r",|\.\.|:", parted[index])
        has_other_end = any(map(_LIKE_A_NUMBER.fullmatch, parted[index + 1 : index + 2]))
        if parted[index - 1] == "--range" and len(ends) == 2 and not has_other_end:
            parted[index : index + 1] = ends
    return parted


def _fail(message: str, code: ExitCode) -> int:
    click.echo(printable(message), err=True)
    return code
