"""A group that imports a command only when it is asked for, so that `check` starts fast."""

from importlib import import_module
from typing import Any

import click

from ..exact.errors import quoted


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

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name = args[0]
        if name not in self._modules and not name.startswith("-") and not ctx.resilient_parsing:
            from difflib import get_close_matches

            close = get_close_matches(name[:100].lower(), self._modules, n=1)
            cure = f"Did you mean {close[0]!r}?" if close else f"Choose from {', '.join(self._modules)}."
            ctx.fail(f"No such command {quoted(name)}. {cure}")
        return super().resolve_command(ctx, args)
