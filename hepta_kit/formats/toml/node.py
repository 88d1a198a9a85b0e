"""TOML values that know their place in the file, so that every complaint can name its line."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NoReturn, TypeVar

import attrs
import tomli

from hepta_kit.errors import InputError, Location, Problem, shorten, unknown
from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.positions import positions
from hepta_kit.formats.toml.syntax import KeyPath
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling

FORMAT = 1
"""The newest version of every file format."""

T = TypeVar("T")
Item = TypeVar("Item")

_LARGEST = 2**63
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}


@attrs.frozen
class _Source:
    """A file, whose positions are worked out only if one is asked for."""

    file: TextFile

    @cached_property
    def positions(self) -> dict[KeyPath, tuple[int, int]]:
        try:
            return positions(self.file.text)
        except RecursionError:
            raise _nested_too_deeply(self.file) from None


@attrs.frozen
class Node:
    """A value in a TOML file, or the absence of one. Known keys match in any letter case.

    The addresses in it are on `tiling`, which it hands down to the nodes inside it.
    """

    value: Any
    source: _Source
    path: KeyPath = ()
    tiling: Tiling = HEPTAGRID

    def on(self, tiling: Tiling) -> Node:
        """Return this node, with its addresses on a tiling."""
        return attrs.evolve(self, tiling=tiling)

    def _inner(self, key: str | int, value: Any) -> Node:
        return Node(value, self.source, (*self.path, key), self.tiling)

    @property
    def present(self) -> bool:
        """Whether the file gives this value."""
        return self.value is not None

    @property
    def position(self) -> Location:
        """The line and column of the value, or of the nearest table around it."""
        path = self.path
        while path and path not in self.source.positions:
            path = path[:-1]
        line, column = self.source.positions.get(path, (1, None))
        return Location(self.source.file.name, line, column)

    @property
    def location(self) -> Location:
        """The file and the line."""
        return Location(self.source.file.name, self.position.line)

    def fail(self, message: str) -> NoReturn:
        """Raise an `InputError` at this node's line."""
        raise InputError(message, self.location)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this node's line to errors that have none."""
        try:
            yield
        except InputError as error:
            raise error.at(self.location) from None

    @property
    def _last_key(self) -> str:
        return next((key for key in reversed(self.path) if isinstance(key, str)), "the file")

    @property
    def _subject(self) -> str:
        """What a message calls this value. An entry of a list has no name of its own."""
        is_entry = bool(self.path) and isinstance(self.path[-1], int)
        return f"each entry of {self._last_key}" if is_entry else self._last_key

    def _typed(self, kind: type[T], default: T | None) -> T:
        value = self.value if self.present else default
        if type(value) is kind:
            return value
        if value is None:
            self.fail(f"{self._last_key} is missing")
        # The line is found first, as that refuses a value that is too deeply nested to show.
        location = self.location
        shown = shorten(repr(value))
        raise InputError(f"{self._subject} must be {_KINDS[kind]}, got {shown}", location)

    def text(self, default: str | None = None) -> str:
        """Read a string. With no default, it must be present."""
        return self._typed(str, default)

    def word(self, choices: Iterable[str], default: str | None = None) -> str:
        """Read one of a few keywords, in any letter case."""
        word = self.text(default).strip().lower()
        known = list(choices)
        if word not in known:
            self.fail(unknown(str(self.path[-1]), word, known))
        return word

    def flag(self, default: bool = False) -> bool:
        """True or false."""
        return self._typed(bool, default)

    def whole(self, default: int | None = None, least: int = 0, most: int = _LARGEST) -> int:
        """Read a whole number within bounds."""
        number = self._typed(int, default)
        if not least <= number <= most:
            self.fail(f"{self._subject} must be from {least} to {shorten(f'{most:,}')}")
        return number

    def argument(self) -> int | str:
        """Read the value of a gadget's parameter: a whole number or a text."""
        if type(self.value) is int:
            return self.whole(least=-_LARGEST)
        return self.text()

    def cell(self, default: str | None = None) -> Cell:
        """Read the cell at an address. Cell 0 may be written without quotes."""
        with self.blamed():
            return cell("0" if self.value == 0 else self.text(default), self.tiling)

    def entries(self) -> list[Node]:
        """Return the entries of a list. A lone text counts as a list of one."""
        if isinstance(self.value, str):
            return [self]
        values = self._typed(list, [])
        return [self._inner(index, value) for index, value in enumerate(values)]

    def items(self) -> list[tuple[str, Node]]:
        """Return the keys of a table as they are spelled, each with its value."""
        table = self._typed(dict, {})
        return [(key, self._inner(key, value)) for key, value in table.items()]

    def only(self, *keys: str) -> Node:
        """Refuse other keys, so that a misspelt one is never ignored."""
        seen: set[str] = set()
        for key, node in self.items():
            if key.lower() not in keys:
                node.fail(unknown("key", key, keys))
            if key.lower() in seen:
                node.fail(f"{key.lower()} is given twice")
            seen.add(key.lower())
        return self

    def exactly(self, key: str) -> Node:
        """Return the value of a key in this very letter case, as a state or a name needs."""
        return self._inner(key, self._typed(dict, {}).get(key))

    def at(self, path: KeyPath) -> Node:
        """Follow a path of keys and indices down from this node."""
        node = self
        for key in path:
            node = node.entries()[key] if isinstance(key, int) else node.exactly(key)
        return node

    def __getitem__(self, key: str) -> Node:
        table = self._typed(dict, {})
        if key not in table:
            key = next((other for other in table if other.lower() == key), key)
        return self._inner(key, table.get(key))


def each(items: Iterable[Item], read: Callable[[Item], T]) -> list[T]:
    """Read every item, and report the problems of all at once."""
    results: list[T] = []
    problems: list[Problem] = []
    for item in items:
        try:
            results.append(read(item))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return results


def _nested_too_deeply(file: TextFile) -> InputError:
    return InputError("not valid TOML: nested too deeply", Location(file.name))


def _line_of_long_number(text: str) -> int | None:
    """Find where Python met a number with more digits than it will convert."""
    number = re.search(r"\d{4000}", text)
    if number is None:
        return None
    return text.count("\n", 0, number.start()) + 1


def _cause(error: tomli.TOMLDecodeError) -> str:
    """Say why the parser stopped, in plainer words than its own."""
    # Pasted text brings characters that look right, or cannot be seen at all.
    found = error.doc[error.pos : error.pos + 1]
    if error.doc.startswith("```", error.pos):
        return "remove this Markdown fence"
    if not found.isascii():
        name = unicodedata.name(found, "character").lower()
        return f"the {name} (U+{ord(found):04X}) cannot stand here"
    cause = error.msg.replace("Cannot overwrite a value", "this key is given twice")
    return cause[:1].lower() + cause[1:]


def parse_toml(file: TextFile) -> Node:
    """Return the root of a TOML file whose format version this release can read."""
    try:
        root = Node(tomli.loads(file.text), _Source(file))
    except tomli.TOMLDecodeError as error:
        where = Location(file.name, error.lineno, error.colno)
        raise InputError(f"not valid TOML: {_cause(error)}", where) from None
    except RecursionError:
        raise _nested_too_deeply(file) from None
    except ValueError:
        where = Location(file.name, _line_of_long_number(file.text))
        raise InputError("not valid TOML: a number is too long", where) from None
    version = root["format"].whole(FORMAT, least=1)
    if version > FORMAT:
        root["format"].fail(f"format {version} needs a newer hepta-kit; this one reads {FORMAT}")
    return root
