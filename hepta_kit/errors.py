"""Errors that a user can cause, each with a message that is fit to show as it is."""

from collections.abc import Iterable
from difflib import get_close_matches

import attrs

_MOST_PROBLEMS_SHOWN = 200


@attrs.frozen
class Location:
    """A place in a file. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


@attrs.frozen
class Problem:
    """One thing wrong with the input."""

    message: str
    location: Location | None = None

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


class HeptaError(Exception):
    """The base of every error that hepta-kit raises on purpose."""


class InputError(HeptaError, ValueError):
    """Unusable input or arguments. `problems` lists all that was found wrong."""

    def __init__(self, problem: str | Iterable[Problem], location: Location | None = None) -> None:
        self.problems = (
            (Problem(problem, location),) if isinstance(problem, str) else tuple(problem)
        )
        lines = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines):,} more")
        super().__init__("\n".join(lines))

    def at(self, location: Location | None) -> "InputError":
        """The same error, with `location` given to the problems that have none."""
        return InputError(Problem(p.message, p.location or location) for p in self.problems)


class AutomatonError(HeptaError):
    """The input was usable, but the automaton failed on it."""


def shorten(text: str, most: int = 60) -> str:
    """Cut the middle out of a long text, so that a message can quote it."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 4 :]}"


def counted(count: int, noun: str) -> str:
    """`1 rule`, `2 rules`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """A message about a name that is not among the known ones."""
    names = list(map(str, known))
    start = f"unknown {kind} {shorten(name)!r}"
    if close := get_close_matches(name[:100], names, n=1, cutoff=0.75):
        return f"{start}; did you mean {close[0]!r}?"
    if not names:
        return f"{start}; there is none to choose from"
    return f"{start}; choose from {', '.join(names[:50])}"
