"""Errors that a user can cause, each with a message that is fit to show as it is."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import attrs

_MOST_PROBLEMS_SHOWN = 200
_MOST_NAMES_SHOWN = 50
# Looking for a near match takes quadratic time in the length of a name.
_LONGEST_NAME_COMPARED = 100
_LIKENESS_OF_A_MISSPELLING = 0.75
# Python refuses to print a number of thousands of digits, and nobody wants to read one.
_LEAST_NUMBER_DESCRIBED = 10**60


@attrs.frozen
class Location:
    """A place in a file.

    Attributes:
        file: The file's name.
        line: The line, counting from 1, if it is known.
        column: The column, counting from 1, if it is known.

    Examples:
        >>> print(hk.Location("rules.toml", 12, 5))
        rules.toml:12:5
    """

    file: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


@attrs.frozen
class Problem:
    """One thing that is wrong with the input.

    Attributes:
        message: What is wrong.
        location: Where it is, if the input is a file.

    Examples:
        >>> print(hk.Problem("this row has no next state", hk.Location("rules.csv", 3)))
        rules.csv:3: this row has no next state
    """

    message: str
    location: Location | None = None

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


class HeptaError(Exception):
    """The base of every error that hepta-kit raises on purpose.

    Examples:
        >>> try:
        ...     hk.cell("1(9)")
        ... except hk.HeptaError as error:
        ...     print(error)
        there is no cell 1(9): sectors run from 1 to 7 and tiles start at 1
    """

    def __reduce__(self) -> tuple[Any, ...]:
        # By default, unpickling calls the class with the finished message, which is not what
        # subclasses take. A pool of processes hangs on an error that it cannot unpickle.
        return _restore_error, (type(self), self.args), vars(self)


def _restore_error(kind: type[HeptaError], arguments: tuple[object, ...]) -> HeptaError:
    return kind.__new__(kind, *arguments)


class InputError(HeptaError, ValueError):
    """The input or the arguments cannot be used. A command then exits with status 2.

    Args:
        problem: A message, or several problems to report at once.
        location: Where the fault is, if `problem` is a message.

    Attributes:
        problems: All that was found wrong.

    Examples:
        >>> error = hk.InputError("this row has no next state", hk.Location("rules.csv", 3))
        >>> error.problems[0].location.line
        3
    """

    def __init__(self, problem: str | Iterable[Problem], location: Location | None = None) -> None:
        if isinstance(problem, str):
            problem = [Problem(problem, location)]
        self.problems: tuple[Problem, ...] = tuple(problem)
        lines = [str(shown) for shown in self.problems[:_MOST_PROBLEMS_SHOWN]]
        hidden = len(self.problems) - len(lines)
        if hidden:
            lines.append(f"... and {hidden:,} more")
        super().__init__("\n".join(lines))

    def at(self, location: Location | None) -> "InputError":
        """Return this error, with `location` given to the problems that have none."""
        return InputError(
            Problem(problem.message, problem.location or location) for problem in self.problems
        )


class AutomatonError(HeptaError):
    """The input was usable, but the automaton failed on it. A command then exits with status 1.

    Examples:
        >>> no_rules = hk.RuleTable(hk.States.of("WB"))
        >>> try:
        ...     hk.run(hk.Pattern({"0": "B"}), no_rules, steps=1)
        ... except hk.AutomatonError as error:
        ...     print(str(error).splitlines()[0])
        step 0: no rule for cell 0
    """


def shorten(text: str, most: int = 60) -> str:
    """Cut the middle out of a long text, so that a message can quote it."""
    if len(text) <= most:
        return text
    return f"{text[: most // 2]}...{text[-most // 4 :]}"


def quoted(value: object) -> str:
    """Return a value's `repr`, short enough for a message."""
    if isinstance(value, int) and abs(value) >= _LEAST_NUMBER_DESCRIBED:
        return f"a number of about {round(math.log10(abs(value))) + 1:,} digits"
    return shorten(repr(value))


def in_figures(count: int) -> str:
    """Write a count with its thousands apart, or as a power of ten if it is too long to read."""
    if count < _LEAST_NUMBER_DESCRIBED:
        return f"{count:,}"
    return f"about 10^{round(math.log10(count))}"


def require_between(what: str, value: int, least: int, most: int | None = None) -> None:
    """Refuse a number that is out of range. `what` is its name in the message."""
    if value < least:
        bound = f"must be at least {least:,}" if least else "cannot be negative"
        raise InputError(f"{what} {bound}, got {quoted(value)}")
    if most is not None and value > most:
        raise InputError(f"{what} is from {least} to {most:,}; {quoted(value)} is past the limit")


def counted(count: int, noun: str) -> str:
    """Put a number with its noun: `1 rule`, `2 rules`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is not among the known ones, with a guess at what was meant."""
    names = list(map(str, known))
    start = f"unknown {kind} {shorten(name)!r}"
    if not names:
        return f"{start}; there is none to choose from"
    close = get_close_matches(
        name[:_LONGEST_NAME_COMPARED], names, n=1, cutoff=_LIKENESS_OF_A_MISSPELLING
    )
    if close:
        return f"{start}; did you mean {close[0]!r}?"
    return f"{start}; choose from {', '.join(names[:_MOST_NAMES_SHOWN])}"
