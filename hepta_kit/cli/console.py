"""What the commands share: arguments, output, and progress."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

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
MaxCells = Annotated[int, typer.Option(min=1, help="The most cells that may be held at once.")]
With = Annotated[
    list[str] | None,
    typer.Option("--with", metavar="GADGET", help="Add a plugin gadget's rules and scenarios."),
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter.")
]

# Options that a plugin declares are passed through to it.
PLUGIN_OPTIONS = {"allow_extra_args": True, "ignore_unknown_options": True}


def example(*commands: str) -> str:
    """The end of a command's help. The \\b keeps the lines from being re-wrapped."""
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def say(message: str) -> None:
    print(message, file=sys.stderr)


def finish(
    as_json: bool, data: Mapping[str, object], text: str = "", *, failed: bool = False
) -> None:
    """Print a command's result, and exit with status 1 if the automaton failed."""
    if as_json:
        print(json.dumps(data))
    elif text:
        print(text.rstrip("\n"))
    if failed:
        raise typer.Exit(FAILED)


def wrote(path: Path, as_json: bool, **data: object) -> None:
    say(f"wrote {path}")
    finish(as_json, {"output": str(path), **data})


def settings(pairs: list[str] | None) -> dict[str, str]:
    """`NAME=VALUE` pairs as a dictionary."""
    from hepta_kit.errors import InputError, shorten

    for pair in (pair for pair in pairs or () if "=" not in pair):
        raise InputError(f"expected NAME=VALUE, got {shorten(pair)!r}")
    return {
        name.strip(): value.strip() for name, _, value in (p.partition("=") for p in pairs or ())
    }


def plugin_options(words: list[str]) -> dict[str, str]:
    """`--name value`, `--name=value`, `--flag` and `--no-flag`, as a dictionary."""
    from hepta_kit.errors import InputError, shorten

    options, waiting = {}, ""
    for word in words:
        if word.startswith("--"):
            name, equals, value = word[2:].partition("=")
            is_negated = name.startswith("no-") and not equals
            name = name[3 * is_negated :].replace("-", "_")
            options[name] = value if equals else str(not is_negated)
            waiting = "" if equals or is_negated else name
        elif waiting:
            options[waiting], waiting = word, ""
        else:
            raise InputError(f"unexpected argument {shorten(word)!r}")
    return options


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on standard error. When that is no terminal, a line every few seconds."""
    if not sys.stderr.isatty():
        yield _plain_progress()
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    with Progress(
        *columns, TimeElapsedColumn(), console=Console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task("")
        yield lambda what, done, total: bar.update(
            task, description=what, completed=done, total=total or None
        )


def _plain_progress() -> Callable[[str, int, int], None]:
    from time import monotonic

    due = monotonic() + 3

    def report(what: str, done: int, total: int) -> None:
        nonlocal due
        if monotonic() >= due:
            say(f"{what}: {done:,}" + f" of {total:,}" * bool(total))
            due = monotonic() + 5

    return report
