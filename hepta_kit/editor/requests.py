"""The requests that the page can make. The page names a function and gives its arguments.

A *command* changes the workspace, and is answered with the whole state. A *query* only reads it,
and returns its own answer. Each takes the workspace as its first argument.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Data = dict[str, Any]
"""A JSON object."""

C = TypeVar("C", bound=Callable[..., None])
Q = TypeVar("Q", bound=Callable[..., Data])

COMMANDS: dict[str, Callable[..., None]] = {}
QUERIES: dict[str, Callable[..., Data]] = {}
EDITS: set[str] = set()
"""The commands that alter the user's work, and so are refused to a page that is out of date."""
UNLOCKED: set[str] = set()
"""The requests that do not wait for the others to finish."""


def command(function: C) -> C:
    """Register a command that changes only what is being looked at."""
    COMMANDS[function.__name__] = function
    return function


def editing_command(function: C) -> C:
    """Register a command that changes the user's work."""
    EDITS.add(function.__name__)
    return command(function)


def typing_command(function: C) -> C:
    """Register a command that keeps typed text at once, even while another waits for a job."""
    UNLOCKED.add(function.__name__)
    return editing_command(function)


def query(function: Q) -> Q:
    """Register a query."""
    QUERIES[function.__name__] = function
    return function


def unlocked_query(function: Q) -> Q:
    """Register a query that runs beside other requests, so that the page stays alive meanwhile.

    It may read only objects that never change once they are made, such as a rule set.
    """
    UNLOCKED.add(function.__name__)
    return query(function)
