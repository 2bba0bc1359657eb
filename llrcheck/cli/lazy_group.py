"""A group that imports a command only when it is asked for, so that `check` starts fast."""

from importlib import import_module
from typing import Any

import click


class LazyGroup(click.Group):
    def __init__(self, *arguments: Any, modules: dict[str, str], **settings: Any) -> None:
        """`modules` maps a command's name to the module of this package that holds its `command`."""
        super().__init__(*arguments, **settings)
        self._modules = modules

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        module = self._modules.get(cmd_name)
        return import_module(f".{module}", __package__).command if module else None
