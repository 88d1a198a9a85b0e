"""The commands that plugins add. No plugin is loaded for the sake of a built-in command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import cache, partial
from typing import Any

import typer
from typer.core import TyperGroup

import hepta_kit as hk
from hepta_kit.cli.console import finish, progress_bar, say
from hepta_kit.hooks.command import Command, Progress, Reply, typer_app
from hepta_kit.hooks.switches import DISABLE_VARIABLE, disabled_names


class CommandsWithPlugins(TyperGroup):
    """The built-in commands, and after them those of plugins."""

    # The types of Typer's contexts and commands differ between its versions.

    def list_commands(self, ctx: Any) -> list[str]:
        return list({**self.commands, **_listed(os.environ.get(DISABLE_VARIABLE, ""))})

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        """Return a command, for its help. `resolve_command` gives the one that is run."""
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        command = _listed(os.environ.get(DISABLE_VARIABLE, "")).get(cmd_name)
        # Help on the other commands is still of use if this one's parameters are at fault.
        with suppress(Exception):
            return command and _parser(command)
        return None

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name = args[0]
        if name in self.commands or name.startswith("-") or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        from hepta_kit.errors import unknown

        plugins = hk.default_plugins()
        if name not in plugins.commands.items:
            known = [*self.commands, *plugins.commands.items]
            raise hk.InputError(unknown("command", name, known) + plugins.absence_note())
        with plugins.commands.running(name):
            return name, _parser(plugins.commands[name]), args[1:]


@cache
def _listed(disabled: str) -> dict[str, Command]:
    """Return the commands to list in the help, without loading the library or any other plugin."""
    from importlib.metadata import entry_points

    import pluggy

    from hepta_kit.hooks.marker import HELP_GROUP, PROJECT

    commands: dict[str, Command] = {}
    for point in sorted(entry_points(group=HELP_GROUP), key=lambda point: point.name):
        if point.name in disabled_names(disabled):
            continue
        # `hepta plugins` says what is wrong with a plugin that fails here.
        with suppress(Exception, SystemExit), redirect_stdout(sys.stderr):
            plugin = point.load()
            manager = pluggy.PluginManager(PROJECT)
            manager.register(plugin() if isinstance(plugin, type) else plugin)
            for result in manager.hook.hepta_commands():
                for command in [result] if isinstance(result, Command) else result:
                    commands.setdefault(command.name, command)
    return commands


def _parser(command: Command) -> Any:
    return typer.main.get_command(typer_app(command, partial(_working, command.name), _deliver))


@contextmanager
def _working(name: str) -> Iterator[Progress]:
    with hk.default_plugins().commands.running(name), progress_bar() as progress:
        yield progress


def _deliver(reply: Reply, as_json: bool) -> None:
    for note in reply.notes:
        say(note)
    finish(as_json, dict(reply.data), reply.text)
    if reply.status:
        raise typer.Exit(reply.status)
