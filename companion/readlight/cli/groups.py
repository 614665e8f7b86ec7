"""A command group that imports a command only when it is used, so that each starts quickly."""

import importlib
from typing import Any

import click


class LazyGroup(click.Group):
    """`table` maps a command's name to `module:attribute` within this package."""

    def __init__(self, *arguments: Any, table: dict[str, str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._table = table

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*self._table, *self.commands})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._table:
            return self.commands.get(cmd_name)
        module, attribute = self._table[cmd_name].split(":")
        command: click.Command = getattr(importlib.import_module(f"{__package__}.{module}"), attribute)
        return command
