"""Where the headers, keys and values of a valid TOML text stand. No TOML library reports this.

The text has been through a real parser already, so this scanner judges nothing. It is a recursive
descent over the tokens, and records offsets into the text.
"""

import re
from collections import Counter
from enum import Enum, auto

import attrs
import tomli

KeyPath = tuple[str | int, ...]
"""The keys and list indices that lead to a value, such as `("gadget", 0, "name")`."""

_TOKEN = re.compile(
    r'''
    [ \t]*+ (?:\#[^\n]*+)?                          # skipped: spaces and a comment
    ( """(?:[^"\\]++|\\.|""?(?!"))*+"{3,5}          # a multi-line string
    | \'\'\'.*?\'{3,5}                              # a multi-line literal string
    | "(?:[^"\\]++|\\.)*+" | '[^']*'                # a string on one line
    | [][{}=,.\n]                                   # punctuation
    | [^][{}=,.\s"'\#]+                             # a bare key, or a piece of a number or date
    | \Z
    )''',
    re.VERBOSE | re.DOTALL,
)
_END_OF_TEXT = ""
_AFTER_A_VALUE = frozenset((",", "]", "}", "\n", _END_OF_TEXT))


class Kind(Enum):
    """The three ways in which TOML holds entries."""

    SECTION = auto()
    """The lines under a `[header]` or a `[[header]]`, or those before the first header."""
    INLINE_TABLE = auto()
    ARRAY = auto()


@attrs.define(eq=False)
class Entry:
    """A `key = value` pair, or an item of an array. `comma` is where the one after it stands."""

    path: KeyPath
    start: int
    value_start: int
    end: int
    comma: int | None = None


@attrs.define(eq=False)
class Block:
    """Entries that are written together.

    `start` and `end` span a section's header, or all of an inline table or an array.
    """

    kind: Kind
    path: KeyPath
    start: int
    end: int
    entries: list[Entry] = attrs.field(factory=list)


def scan(text: str) -> list[Block]:
    """Return the blocks of a text, in order. The first is the section that has no header."""
    return _Scanner(text).scan()


def comments(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """Return where each comment starts and ends, in a stretch that begins between tokens."""
    gaps = ((match.start(), match.start(1)) for match in _TOKEN.finditer(text, start, end))
    return [(first, last) for first, last in gaps if "#" in text[first:last]]


class _Scanner:
    def __init__(self, text: str) -> None:
        self._matches = _TOKEN.finditer(text)
        self._blocks: list[Block] = []
        self._array_lengths: Counter[KeyPath] = Counter()
        self._match = next(self._matches)
        self._token = self._match[1]

    def scan(self) -> list[Block]:
        section = self._open(Kind.SECTION, (), 0, 0)
        while self._token != _END_OF_TEXT:
            if self._token == "\n":
                self._advance()
            elif self._token == "[":
                section = self._header()
            else:
                section.entries.append(self._pair(section.path))
        return self._blocks

    def _advance(self) -> int:
        """Pass the present token, and return where it ends."""
        end = self._match.end()
        self._match = next(self._matches)
        self._token = self._match[1]
        return end

    def _open(self, kind: Kind, path: KeyPath, start: int, end: int) -> Block:
        block = Block(kind, path, start, end)
        self._blocks.append(block)
        return block

    def _dotted_key(self) -> list[str]:
        keys = []
        while self._token not in ("=", "]"):
            if self._token[0] in "\"'":
                keys.append(tomli.loads(f"key = {self._token}")["key"])
            elif self._token != ".":
                keys.append(self._token)
            self._advance()
        return keys

    def _header(self) -> Block:
        start = self._match.start(1)
        self._advance()
        is_array = self._token == "["
        if is_array:
            self._advance()
        *outer_keys, last_key = self._dotted_key()
        end = self._advance()

        path: KeyPath = ()
        for key in outer_keys:
            path += (key,)
            if path in self._array_lengths:
                # A header that passes through an array of tables means its latest table.
                path += (self._array_lengths[path] - 1,)
        path += (last_key,)
        if is_array:
            end = self._advance()
            index = self._array_lengths[path]
            self._array_lengths[path] += 1
            path += (index,)
        return self._open(Kind.SECTION, path, start, end)

    def _pair(self, table: KeyPath) -> Entry:
        start = self._match.start(1)
        path = (*table, *self._dotted_key())
        self._advance()
        return self._value(path, start)

    def _value(self, path: KeyPath, entry_start: int) -> Entry:
        start = self._match.start(1)
        if self._token == "{":
            end = self._bracketed(Kind.INLINE_TABLE, path, closer="}")
        elif self._token == "[":
            end = self._bracketed(Kind.ARRAY, path, closer="]")
        else:
            end = self._advance()
            # A decimal number or a date is several tokens.
            while self._token not in _AFTER_A_VALUE:
                end = self._advance()
        return Entry(path, entry_start, start, end)

    def _bracketed(self, kind: Kind, path: KeyPath, closer: str) -> int:
        """Scan an inline table or an array, and return where it ends."""
        start = self._match.start(1)
        block = self._open(kind, path, start, start)
        entries = block.entries
        self._advance()
        while self._token != closer:
            if self._token == "\n":
                self._advance()
            elif self._token == ",":
                entries[-1].comma = self._match.start(1)
                self._advance()
            elif kind is Kind.INLINE_TABLE:
                entries.append(self._pair(path))
            else:
                entries.append(self._value((*path, len(entries)), self._match.start(1)))
        block.end = self._advance()
        return block.end
