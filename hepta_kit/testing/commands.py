"""The contract of `hepta_commands`."""

import contextlib
import io
import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence

import typer

from hepta_kit.errors import HeptaError
from hepta_kit.hooks.command import Command, Reply, typer_app
from hepta_kit.hooks.registry import Plugins, default_plugins

_NONSENSE = "no-such-thing"


def check_command(name: str, *, plugins: Plugins | None = None) -> None:
    """Check that a command keeps its contract.

    It must have a docstring, and an example that works in an empty folder. It must answer with a
    `Reply` whose data is JSON, print nothing itself, and not crash if any value in the example is
    replaced by nonsense.

    Args:
        name: The command's name.
        plugins: Where to find the command. By default, among the installed plugins.

    Raises:
        AssertionError: If the command breaks the contract.

    Examples:
        >>> from hepta_kit.testing import check_command
        >>> check_command("identify")
    """
    command = (plugins or default_plugins()).commands[name]
    lines = [shlex.split(line) for line in command.example.splitlines()]
    if not command.summary:
        raise AssertionError(f"command {name!r} has no docstring, and so no help")
    if ["hepta", name] not in [words[:2] for words in lines]:
        raise AssertionError(f"command {name!r} has no example that starts `hepta {name}`")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for words in lines:
            if words[:2] == ["hepta", name]:
                _check_example(command, words[2:])
                _check_nonsense(command, words[2:])
            elif subprocess.run([sys.executable, "-m", "hepta_kit", *words[1:]]).returncode:
                raise AssertionError(f"in the example of {name!r}, {shlex.join(words)} fails")


def _call(command: Command, arguments: Sequence[str]) -> Reply | None:
    """Run a command. Return None if its arguments cannot be parsed."""
    replies: list[Reply] = []
    app = typer_app(
        command,
        working=lambda: contextlib.nullcontext(lambda what, done, total: None),
        deliver=lambda reply, as_json: replies.append(reply),
    )
    with contextlib.suppress(SystemExit), contextlib.redirect_stderr(io.StringIO()):
        typer.main.get_command(app).main(arguments)
    return replies[0] if replies else None


def _check_example(command: Command, arguments: Sequence[str]) -> None:
    subject = f"command {command.name!r}"
    try:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            reply = _call(command, arguments)
    except Exception as error:
        raise AssertionError(f"{subject} fails on its example: {error}") from error
    if reply is None or reply.status:
        raise AssertionError(f"{subject} does not accept its example")
    if printed.getvalue():
        raise AssertionError(f"{subject} prints; it should put its text in the Reply")
    try:
        json.dumps(dict(reply.data), allow_nan=False)
    except (TypeError, ValueError) as error:
        raise AssertionError(f"{subject} answers with data that is not JSON: {error}") from None


def _check_nonsense(command: Command, arguments: Sequence[str]) -> None:
    for index, word in enumerate(arguments):
        if word.startswith("-"):
            continue
        spoiled = [*arguments[:index], _NONSENSE, *arguments[index + 1 :]]
        try:
            _call(command, spoiled)
        except HeptaError:
            continue
        except Exception as error:
            raise AssertionError(
                f"command {command.name!r} crashes on {shlex.join(spoiled)}; "
                "it should raise InputError"
            ) from error
