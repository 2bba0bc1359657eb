"""The commands, in the order of `--help`, each with the module that holds it."""

_NAMES = ("check", "pmf", "hybrids", "verify", "analyze", "tune", "recheck", "sweep", "compare")
MODULES = {name: name for name in _NAMES} | {"run": "run_protocol"}
