"""What the commands share: arguments, output, and progress."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from pathlib import Path
from time import monotonic
from typing import Annotated, TextIO

import typer

import hepta_kit as hk

# Exit statuses.
FAILED = 1
UNUSABLE = 2
INTERRUPTED = 130

Rules = Annotated[
    str,
    typer.Argument(
        metavar="RULES", help="A bundled name, a rule set file, or a file that an importer reads."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
TilingName = Annotated[
    str | None,
    typer.Option("--tiling", metavar="P,Q", help="Such as 5,4. By default, the heptagrid."),
]
Neighbours = Annotated[
    str | None,
    typer.Option(
        "--neighbours",
        "--neighbors",
        metavar="sides|vertices",
        help="What neighbours must share. By default, a side.",
    ),
]
MaxCells = Annotated[int, typer.Option(help="The most cells that may be held at once.")]
With = Annotated[
    list[str] | None,
    typer.Option("--with", metavar="GADGET", help="Add a plugin gadget's rules and scenarios."),
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter.")
]

# Options that a plugin declares are passed through to it.
PLUGIN_OPTIONS = {"allow_extra_args": True, "ignore_unknown_options": True}

_SECONDS_BEFORE_PROGRESS = 3
_SECONDS_BETWEEN_PROGRESS = 5

_reserved_output: ContextVar[TextIO | None] = ContextVar("reserved_output", default=None)


def example(*commands: str) -> str:
    """Write the end of a command's help. The \\b keeps the lines from being re-wrapped."""
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def say(message: str) -> None:
    """Print a message for a person, on standard error."""
    print(message, file=sys.stderr)


@contextmanager
def reserving_output() -> Iterator[None]:
    """Keep standard output for `finish`. Whatever a plugin prints goes to standard error."""
    token = _reserved_output.set(sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _reserved_output.reset(token)


def finish(
    as_json: bool, data: Mapping[str, object], text: str = "", *, failed: bool = False
) -> None:
    """Print a command's result, and exit with status 1 if the automaton failed."""
    output = _reserved_output.get() or sys.stdout
    if as_json:
        print(json.dumps(data), file=output, flush=True)
    elif text:
        print(text.rstrip("\n"), file=output, flush=True)
    if failed:
        raise typer.Exit(FAILED)


def wrote(path: Path, as_json: bool, **data: object) -> None:
    """Finish a command whose result is a file."""
    say(f"wrote {path}")
    finish(as_json, {"output": str(path), **data})


def chosen_tiling(name: str | None, neighbours: str | None) -> "hk.Tiling | None":
    """Find the tiling that `--tiling` and `--neighbours` name, if they are given."""
    if name is None:
        if neighbours is not None:
            raise hk.InputError("--neighbours needs a --tiling, such as 5,4")
        return None
    return hk.find_tiling(name, neighbours or "sides")


def settings(pairs: list[str] | None) -> dict[str, str]:
    """Read `NAME=VALUE` pairs into a dictionary."""
    from hepta_kit.errors import InputError, shorten

    values = {}
    for pair in pairs or ():
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, got {shorten(pair)!r}")
        values[name.strip()] = value.strip()
    return values


def plugin_options(words: list[str]) -> dict[str, str]:
    """Read `--name value`, `--name=value`, `--flag` and `--no-flag` into a dictionary."""
    from hepta_kit.errors import InputError, shorten

    options = {}
    # A bare `--name` is a flag, unless the next word turns out to be its value.
    awaiting_value = ""
    for word in words:
        if not word.startswith("--"):
            if not awaiting_value:
                raise InputError(f"unexpected argument {shorten(word)!r}")
            options[awaiting_value] = word
            awaiting_value = ""
            continue
        flag, equals, value = word.removeprefix("--").partition("=")
        name = flag.replace("-", "_")
        awaiting_value = ""
        if equals:
            options[name] = value
        elif flag.startswith("no-"):
            options[name.removeprefix("no_")] = "False"
        else:
            options[name] = "True"
            awaiting_value = name
    return options


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Show a bar on standard error or, if that is no terminal, a line every few seconds.

    It yields a function to call with what is being counted, the count, and the total or 0.
    """
    if not sys.stderr.isatty():
        yield _plain_progress()
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
    )
    with bar:
        task = bar.add_task("")

        def report(what: str, done: int, total: int) -> None:
            bar.update(task, description=what, completed=done, total=total or None)

        yield report


def _plain_progress() -> Callable[[str, int, int], None]:
    due = monotonic() + _SECONDS_BEFORE_PROGRESS

    def report(what: str, done: int, total: int) -> None:
        nonlocal due
        if monotonic() < due:
            return
        say(f"{what}: {done:,} of {total:,}" if total else f"{what}: {done:,}")
        due = monotonic() + _SECONDS_BETWEEN_PROGRESS

    return report
