"""What a plugin's command is. It does without attrs, as `hepta --help` imports this module."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import wraps
from typing import TYPE_CHECKING, Annotated, NamedTuple

if TYPE_CHECKING:
    import typer

BUILT_IN_COMMANDS = (
    "check",
    "run",
    "explain",
    "edit",
    "export",
    "report",
    "article",
    "prove",
    "import",
    "rules",
    "machine",
    "plugins",
)

Progress = Callable[[str, int, int], None]
"""A function to call with what is being counted, the count, and the total or 0."""


class Reply(NamedTuple):
    """What a command has to say. `hepta` prints it, so that every command treats `--json` alike.

    Attributes:
        data: The JSON object that `--json` prints.
        text: What is printed without `--json`.
        notes: Messages for a person, which go to standard error either way.
        status: The exit status. By custom, 1 means that the automaton failed.

    Examples:
        >>> hk.Reply({"rules": 16}, "16 rules").status
        0
    """

    data: Mapping[str, object]
    text: str = ""
    notes: Sequence[str] = ()
    status: int = 0


class Command(NamedTuple):
    """A command of `hepta`, which a plugin offers through the hook `hepta_commands`.

    Attributes:
        name: The word after `hepta`.
        run: Does the work. Typer makes arguments and options of its parameters, and help of its
            docstring. A parameter called `progress` is none of those: it gets a function to call
            with what is being counted, the count, and the total or 0. For input that cannot be
            used, it raises `InputError`.
        example: Command lines for the help, which work in an empty folder.

    Examples:
        >>> def count(rules: str) -> hk.Reply:
        ...     '''Count the rules.'''
        ...     return hk.Reply({"rules": len(hk.load_rules(rules))})
        >>> hk.Command("count", count, "hepta count life").summary
        'Count the rules.'
    """

    name: str
    run: Callable[..., Reply]
    example: str = ""

    @property
    def summary(self) -> str:
        """The first line of the docstring of `run`."""
        return (inspect.getdoc(self.run) or "").partition("\n")[0]


def typer_app(
    command: Command,
    working: Callable[[], AbstractContextManager[Progress]],
    deliver: Callable[[Reply, bool], None],
) -> "typer.Typer":
    """Make the Typer application that parses a command's arguments, and `--json`.

    Args:
        command: The command.
        working: Gives the context that the command runs in, which yields its `progress`.
        deliver: Is called with the reply, and with whether `--json` was given.
    """
    import typer

    signature = inspect.signature(command.run, eval_str=True)

    @wraps(command.run)
    def call(as_json: bool, **arguments: object) -> None:
        with working() as progress:
            if "progress" in signature.parameters:
                arguments["progress"] = progress
            reply = command.run(**arguments)
            if not isinstance(reply, Reply):
                raise TypeError(f"a command must return a Reply, not {type(reply).__name__}")
        deliver(reply, as_json)

    json_flag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
    parameters = [each for each in signature.parameters.values() if each.name != "progress"]
    parameters.append(
        inspect.Parameter(
            "as_json", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=json_flag
        )
    )
    # Typer looks at both of these.
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in parameters}

    lines = [f"  {line}" for line in command.example.splitlines()]
    # The \b keeps the lines from being re-wrapped.
    epilog = "\n".join(["\b", "Example:", *lines]) if lines else None
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.command(command.name, epilog=epilog)(call)
    return app
