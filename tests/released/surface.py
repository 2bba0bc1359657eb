"""Print the names, signatures, options and JSON keys of the llrcheck that Python finds.

To record a release, run this with PYTHONPATH set to its checkout, and save the output as COMMIT/surface.txt.
"""

import inspect
import json
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import click

MODULES = (
    "",
    ".aggregator",
    ".claims",
    ".exact",
    ".logic",
    ".logic.algebra",
    ".pmf",
    ".protocols",
    ".report",
    ".sweep",
    ".testing",
)
INSTANCE = "-m 3 -t 5 --lam ln(2) -p 1/10"
COMMANDS = (
    f"check {INSTANCE} --bound 5 --certificate check.json",
    f"check {INSTANCE} --inputs 0,0 --against 1,2",
    f"pmf G {INSTANCE} --inputs 0,0",
    f"hybrids {INSTANCE} --inputs 0,0",
    "recheck check.json",
    "tune -n 10 -m 11 --eps 1 -q 1/100",
    "analyze aggregator -n 3 -m 11 --lam 1/40 -p 1/1000",
    "analyze sum -n 100 --eps 1 -q 1/100",
    "analyze uniformity -d 4 --alpha 1/4 --eps 1",
    "sweep -m 3,5 --lam 1/4 -p 1/10 --out sweep.csv --jobs 1",
    "verify statements --out reports --jobs 1",
    "compare pair.csv --bound 1 --eps 1 --delta 1/10",
    "run sum users.csv --eps 1 -q 1/100 --seed 1",
    "run aggregator users.csv -m 101 --eps 1 -q 1/100 --seed 1",
    "run uniformity users.csv --range 0 1 --alpha 1/4 --eps 1 --seed 1",
)


def signature(name, function):
    """A line for each parameter, so that a later release may add optional ones."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return
    for position, parameter in enumerate(parameters):
        if parameter.name.startswith("_"):
            continue
        place = "" if parameter.kind is parameter.KEYWORD_ONLY else f" at {position}"
        is_required = parameter.default is parameter.empty and "VAR" not in parameter.kind.name
        yield f"{name} takes {parameter.name}{place}"
        yield f"{name} {'requires' if is_required else 'does without'} {parameter.name}"


def python_names():
    for suffix in MODULES:
        module = import_module(f"llrcheck{suffix}")
        for name in getattr(module, "__all__", ()):
            value, path = getattr(module, name), f"llrcheck{suffix}.{name}"
            yield path
            if inspect.isfunction(value) or inspect.isclass(value):
                yield from signature(path, value)
            if inspect.isclass(value):
                own = [kind for kind in value.__mro__ if kind.__module__.startswith("llrcheck")]
                for member in {
                    m for kind in own for m in (*vars(kind), *getattr(kind, "__annotations__", ()))
                }:
                    if not member.startswith("_"):
                        yield f"{path}.{member}"
                        if inspect.isfunction(method := getattr(value, member, None)):
                            yield from signature(f"{path}.{member}", method)


def options(command, path):
    yield from (f"{path} {flag}" for parameter in command.params for flag in parameter.opts if flag[0] == "-")
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from options(command.get_command(context, name), f"{path} {name}")


def keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pair.csv").write_text("outcome,a,b\nu,1/2,1/4\nv,1/2,3/4\n")
        Path(folder, "users.csv").write_text("x\n" + "0\n1\n" * 20)
        shutil.copytree(Path(__file__).with_name("statements"), Path(folder, "statements"))
        for command in COMMANDS:
            arguments = [sys.executable, "-m", "llrcheck", *command.split(), "--json"]
            done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, check=False)
            assert done.stdout, (command, done.stderr)
            yield from keys(json.loads(done.stdout), f"llrcheck {command} --json: ")


def surface():
    group = import_module("llrcheck.cli").llrcheck
    return {*python_names(), *options(group, "llrcheck"), *json_keys()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
