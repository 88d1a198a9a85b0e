"""Keeping the advice in a message usable.

The library does not know which command called it, so it may advise an option of another.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import typer
from typer.core import TyperGroup

# An option counts unless the message gives it within a whole command.
_WHOLE_COMMAND = re.compile(r"hepta [a-z][^`;\n]*")
_OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def where_options_are(message: str, root: Any, arguments: Sequence[str]) -> Iterator[str]:
    """Yield a line for each option that a message advises, and that the running command lacks.

    Args:
        message: The text of an error.
        root: The tree of commands, as Typer builds it.
        arguments: The words that `hepta` was given.
    """
    advised = dict.fromkeys(_OPTION.findall(_WHOLE_COMMAND.sub("", message)))
    if not advised:
        return
    running = root
    for word in arguments:
        running = _subcommands(running).get(word, running)
    for option in advised:
        owners = list(_commands_with(option, root, "hepta"))
        if owners and not _takes(running, option):
            yield f"{option} is not an option of this command, but of {', '.join(owners)}"


def _subcommands(command: Any) -> dict[str, Any]:
    if not isinstance(command, TyperGroup):
        return {}
    context = typer.Context(command)
    found = {name: command.get_command(context, name) for name in command.list_commands(context)}
    return {name: inner for name, inner in found.items() if inner}


def _takes(command: Any, option: str) -> bool:
    return any(option in parameter.opts for parameter in command.params)


def _commands_with(option: str, command: Any, name: str) -> Iterator[str]:
    if _takes(command, option):
        yield f"`{name}`"
    for word, inner in _subcommands(command).items():
        yield from _commands_with(option, inner, f"{name} {word}")
