"""Changing a TOML text by splicing, so that all the rest stays as it was, byte for byte.

A table can be written as a section, as dotted keys, as an inline table, or only through its
sub-tables. A new entry follows the last one of its table, and is written in the same way. Each
operation scans the text once, however many entries it changes.

tomlkit would be the usual tool, but it regroups interleaved arrays of tables, fails on some dotted
keys, and takes quadratic time over many entries.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import tomli

from hepta_kit.formats.toml.syntax import Block, Entry, KeyPath, Kind, comments, scan
from hepta_kit.formats.toml.writing import in_rows, inline, key, pairs

_KEY = re.compile(r""" "(?:[^"\\]|\\.)*" | '[^']*' | [A-Za-z0-9_-]+ """, re.VERBOSE)
_SPACES = re.compile(r"[ \t]*")
_REST_OF_LINE = re.compile(r"[ \t]*+(?P<comma>,)?[ \t]*+(?:#.*)?\n")
# Comments that a blank line follows belong to what is above them, not to the next header.
_CLOSING_COMMENTS = re.compile(r"(?:[ \t]*#.*\n)*+(?=[ \t]*\n|\Z)")


class _Splice(NamedTuple):
    """Put `new` in the place of `text[start:end]`."""

    start: int
    end: int
    new: str = ""


def _insertion(offset: int, new: str) -> _Splice:
    return _Splice(offset, offset, new)


def _is_below(path: KeyPath, table: KeyPath) -> bool:
    return len(path) > len(table) and path[: len(table)] == table


def _prefixes(path: KeyPath) -> Iterator[KeyPath]:
    return (path[:length] for length in range(len(path) + 1))


def _dotted(path: KeyPath) -> str:
    """Spell a path as a dotted key. Indices are left out, as they are in a header."""
    return ".".join(key(name) for name in path if isinstance(name, str))


def _section(path: KeyPath, values: Mapping[str, object]) -> str:
    return "".join(f"{line}\n" for line in (f"[{_dotted(path)}]", *pairs(values)))


def _written_keys(text: str) -> Iterator[tuple[KeyPath, tuple[int, int]]]:
    """Yield each key of a TOML text, as the path that ends in it and the span where it stands."""

    def dotted(
        path: KeyPath, outer: int, start: int, end: int
    ) -> Iterator[tuple[KeyPath, tuple[int, int]]]:
        # The indices of a path are not written.
        written = [index for index in range(outer, len(path)) if isinstance(path[index], str)]
        for index, spelled in zip(written, _KEY.finditer(text, start, end), strict=False):
            yield path[: index + 1], spelled.span()

    for block in scan(text):
        if block.kind is Kind.SECTION:
            yield from dotted(block.path, 0, block.start, block.end)
        for entry in block.entries:
            yield from dotted(entry.path, len(block.path), entry.start, entry.value_start)


class _Text:
    """A TOML text that ends in a newline, and what can be asked about its layout."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def blocks(self) -> list[Block]:
        return scan(self.text)

    @cached_property
    def block_at(self) -> dict[KeyPath, Block]:
        return {block.path: block for block in self.blocks}

    @cached_property
    def entry_at(self) -> dict[KeyPath, Entry]:
        return {entry.path: entry for block in self.blocks for entry in block.entries}

    @cached_property
    def paths(self) -> set[KeyPath]:
        """Every path that has a value."""
        found: set[KeyPath] = {()}
        for path in (*self.block_at, *self.entry_at):
            while path not in found:
                found.add(path)
                path = path[:-1]
        return found

    def has_section(self, table: KeyPath) -> bool:
        return table in self.block_at and self.block_at[table].kind is Kind.SECTION

    def last_section(self, table: KeyPath) -> Block | None:
        """Return the last section that is the table's own, or lies below it."""
        for block in reversed(self.blocks):
            if block.kind is Kind.SECTION and block.path[: len(table)] == table:
                return block
        return None

    def home(self, table: KeyPath) -> Block | None:
        """Find the block with a table's entries: its own, or the one with its dotted keys."""
        if table in self.block_at:
            return self.block_at[table]
        for outer in _prefixes(table):
            block = self.block_at.get(outer)
            if block and any(_is_below(entry.path, table) for entry in block.entries):
                return block
        return None

    def line_end(self, offset: int) -> int:
        return self.text.index("\n", offset) + 1

    def indent(self, offset: int) -> str | None:
        """Return the spaces before an offset, or None if its line has something else before it."""
        start = offset
        while start and self.text[start - 1] in " \t":
            start -= 1
        if start and self.text[start - 1] != "\n":
            return None
        return self.text[start:offset]

    def whole_lines(self, start: int, end: int) -> _Splice:
        """Make the splice that removes something's own lines, with its comment."""
        indent = self.indent(start) or ""
        return _Splice(start - len(indent), self.line_end(end))

    def with_spaces(self, start: int, end: int) -> _Splice:
        """Make the splice that removes something and the spaces after it."""
        spaces = _SPACES.match(self.text, end)
        return _Splice(start, spaces.end() if spaces else end)

    def without_emptied_lines(self, splices: Iterable[_Splice]) -> Iterator[_Splice]:
        """Join removals that touch, and widen those that would leave a line of nothing."""
        joined: list[_Splice] = []
        for splice in sorted(splices):
            touches = (
                joined and joined[-1].end == splice.start and self.text[splice.start - 1] != "\n"
            )
            if touches and not (joined[-1].new or splice.new):
                joined[-1] = _Splice(joined[-1].start, splice.end)
            else:
                joined.append(splice)
        for start, end, new in joined:
            ends_line = self.text[end : end + 1] == "\n" and self.text[end - 1] != "\n"
            is_emptied = not new and ends_line and self.indent(start) is not None
            yield self.whole_lines(start, end) if is_emptied else _Splice(start, end, new)

    def stands_alone(self, entry: Entry) -> bool:
        """Tell whether an entry's lines hold nothing else but its comma and a comment."""
        rest = _REST_OF_LINE.match(self.text, entry.end)
        if rest is None or self.indent(entry.start) is None:
            return False
        return entry.comma is None or rest["comma"] is not None

    def section_end(self, section: Block) -> int:
        """Find where another section can follow this one."""
        last = section.entries[-1] if section.entries else section
        end = self.line_end(last.end)
        comments = _CLOSING_COMMENTS.match(self.text, end)
        return comments.end() if comments else end

    def top(self) -> int:
        """Find where the first top-level key can go: after the comments that open the file."""
        comments = _CLOSING_COMMENTS.match(self.text)
        return comments.end() if comments else 0

    def spliced(self, splices: Iterable[_Splice]) -> "_Text":
        pieces = []
        copied = 0
        for splice in sorted(splices, key=lambda splice: splice.start):
            pieces += [self.text[copied : splice.start], splice.new]
            copied = splice.end
        pieces.append(self.text[copied:])
        return _Text("".join(pieces))


class TomlEditor:
    """A valid TOML text, being changed. Paths spell their keys exactly as the text does."""

    def __init__(self, text: str) -> None:
        self._had_last_newline = text.endswith("\n")
        self._now = _Text(text if self._had_last_newline else text + "\n")

    @property
    def text(self) -> str:
        """The text with the changes so far."""
        return self._now.text if self._had_last_newline else self._now.text.removesuffix("\n")

    def replace(self, values: Mapping[KeyPath, object]) -> None:
        """Give new values to entries that are there, each written as `key = value`."""
        splices = []
        for path, value in values.items():
            entry = self._now.entry_at[path]
            splices.append(_Splice(entry.value_start, entry.end, inline(value)))
        self._apply(splices)

    def set(self, path: KeyPath, value: object) -> None:
        """Give a key a value, whether or not it has one. Missing tables are made."""
        if path in self._now.entry_at:
            self.replace({path: value})
            return
        if path in self._now.paths:
            self.delete([path])
        self.add(path[:-1], {str(path[-1]): value})

    def rename_keys(self, names: Mapping[KeyPath, str]) -> None:
        """Give the last key of each path a new name, wherever that key is written."""
        written = _written_keys(self._now.text)
        self._apply(_Splice(*span, key(names[path])) for path, span in written if path in names)

    def ends_with_sub_table(self, table: KeyPath) -> bool:
        """Tell whether a table ends in a `[table.key]` section, which only tables can follow."""
        last = self._now.last_section(table)
        if last is None or last.path == table:
            return False
        home = self._now.home(table)
        return home is None or home.start <= last.start

    def add(self, table: KeyPath, values: Mapping[str, object]) -> None:
        """Add new keys to a table, which is made if it is missing.

        They come after its other keys, except that a plain value cannot follow a sub-table.
        """
        if table not in self._now.paths:
            self._add_table(table, values)
            return
        if not values:
            return
        tables = {name: value for name, value in values.items() if isinstance(value, Mapping)}
        home = self._now.home(table)
        if len(tables) == len(values) and self.ends_with_sub_table(table):
            sections = [_section((*table, name), value) for name, value in tables.items()]
            self._add_sections("\n".join(sections), after=table)
        elif home is None:
            self._add_sections(_section(table, values), after=table)
        else:
            outer_keys = table[len(home.path) :]
            prefix = f"{_dotted(outer_keys)}." if outer_keys else ""
            self._add_entries(home, table, [prefix + pair for pair in pairs(values)])

    def extend(self, path: KeyPath, items: Sequence[object]) -> None:
        """Add items to a `[...]` array, which is made if it is missing."""
        if path not in self._now.paths:
            self.set(path, items)
        elif items:
            self._add_entries(self._now.block_at[path], path, [inline(item) for item in items])

    def append(self, name: str, lines: Iterable[str]) -> None:
        """Add a top-level table, or one more table to a top-level array of them.

        `lines` spell it with headers. Their first key is replaced by `name`.
        """
        new = _Text("".join(f"{line}\n" for line in lines))
        if (name,) in self._now.entry_at:
            [tables] = tomli.loads(new.text).values()
            self.extend((name,), tables)
            return
        renamings = []
        for block in new.blocks:
            if block.kind is Kind.SECTION and block.path:
                keys = _dotted((name, *block.path[1:]))
                header = f"[[{keys}]]" if isinstance(block.path[-1], int) else f"[{keys}]"
                renamings.append(_Splice(block.start, block.end, header))
        self._add_sections(new.spliced(renamings).text, after=(name,))

    def delete(self, paths: Iterable[KeyPath]) -> None:
        """Remove keys, each with the comment at the end of its line. Their tables stay."""
        deletion = _Deletion(self._now, paths)
        splices = (splice for block in self._now.blocks for splice in deletion.within(block))
        self._apply(self._now.without_emptied_lines(splices))

    def lift_comments(self, path: KeyPath) -> None:
        """Move the comments in and beside an entry to lines above it, where they outlive it."""
        now = self._now
        entry = now.entry_at[path]
        end = now.line_end(entry.end) if now.stands_alone(entry) else entry.end
        spans = comments(now.text, entry.start, end)
        # An entry of an inline table has no line of its own, but the outermost one has.
        outermost = next(now.entry_at[outer] for outer in _prefixes(path) if outer in now.entry_at)
        indent = now.indent(outermost.start) or ""
        lines = "".join(f"{now.text[first:last].strip()}\n{indent}" for first, last in spans)
        self._apply([_insertion(outermost.start, lines), *(_Splice(*span) for span in spans)])

    def _apply(self, splices: Iterable[_Splice]) -> None:
        self._now = self._now.spliced(splices)

    def _add_table(self, table: KeyPath, values: Mapping[str, object]) -> None:
        parent = table[:-1]
        if self._now.has_section(parent):
            self._add_sections(_section(table, values), after=parent)
        else:
            self.add(parent, {str(table[-1]): values})

    def _add_sections(self, sections: str, after: KeyPath) -> None:
        """Put sections after the last one of a table, or else at the end of the text."""
        last = self._now.last_section(after) if after else None
        offset = self._now.section_end(last) if last else len(self._now.text)
        self._apply([_insertion(offset, "\n" + sections)])

    def _add_entries(self, block: Block, owner: KeyPath, entries: list[str]) -> None:
        """Put entries in a block, after the last that belongs to the table or array `owner`."""
        siblings = [entry for entry in block.entries if _is_below(entry.path, owner)]
        if siblings:
            self._apply(self._after(siblings[-1], block, entries))
        elif block.kind is Kind.SECTION:
            offset = self._now.line_end(block.end) if block.path else self._now.top()
            self._apply([_insertion(offset, "".join(f"{entry}\n" for entry in entries))])
        else:
            padding = " " if block.kind is Kind.INLINE_TABLE else ""
            self._apply([_insertion(block.start + 1, padding + ", ".join(entries) + padding)])

    def _after(self, last: Entry, block: Block, entries: list[str]) -> list[_Splice]:
        """Put entries after `last`: a line each if it has its own, or else on its line."""
        if not self._now.stands_alone(last):
            # Only an array may be broken into lines.
            rows = in_rows(entries) if block.kind is Kind.ARRAY else [", ".join(entries)]
            return [_insertion(last.end, ", " + ",\n  ".join(rows))]
        indent = self._now.indent(last.start)
        next_line = self._now.line_end(last.end)
        lines = [f"{indent}{entry}" for entry in entries]
        if block.kind is Kind.SECTION:
            return [_insertion(next_line, "\n".join(lines) + "\n")]
        if last.comma is None:
            return [_insertion(last.end, ","), _insertion(next_line, ",\n".join(lines) + "\n")]
        return [_insertion(next_line, ",\n".join(lines) + ",\n")]


class _Deletion:
    """The splices that remove some keys from a text, block by block."""

    def __init__(self, text: _Text, paths: Iterable[KeyPath]) -> None:
        self._text = text
        self._doomed = set(paths)
        # A table with no header or braces of its own would vanish with its last key.
        parents = {path[:-1] for path in self._doomed}
        still_occupied = {path[:-1] for path in text.paths - self._doomed}
        self._vanishing = parents - still_occupied - text.block_at.keys()

    def within(self, block: Block) -> Iterator[_Splice]:
        if not self._is_doomed(block.path):
            yield from self._entries(block)
        elif block.kind is Kind.SECTION:
            yield self._header(block)
            for entry in block.entries:
                yield self._text.whole_lines(entry.start, entry.end)
        # Any other doomed block goes with the entry whose value it is.

    def _is_doomed(self, path: KeyPath) -> bool:
        return not self._doomed.isdisjoint(_prefixes(path))

    def _table_to_keep(self, path: KeyPath) -> KeyPath | None:
        """Return the vanishing table around a path, the first time that it is met."""
        for table in _prefixes(path):
            if table in self._vanishing:
                self._vanishing.remove(table)
                return table
        return None

    def _header(self, section: Block) -> _Splice:
        if table := self._table_to_keep(section.path):
            return _Splice(section.start, section.end, f"[{_dotted(table)}]")
        return self._text.whole_lines(section.start, section.end)

    def _entries(self, block: Block) -> Iterator[_Splice]:
        last_kept = None
        for entry in block.entries:
            if not self._is_doomed(entry.path):
                last_kept = entry
            elif table := self._table_to_keep(entry.path):
                last_kept = entry
                yield _Splice(entry.start, entry.end, f"{_dotted(table[len(block.path) :])} = {{}}")
            elif self._text.stands_alone(entry):
                yield self._text.whole_lines(entry.start, entry.end)
            else:
                yield self._text.with_spaces(entry.start, entry.end)
                if entry.comma is not None:
                    yield self._text.with_spaces(entry.comma, entry.comma + 1)
        # TOML 1.0 allows no comma at the end of an inline table, so none is left there.
        if last_kept and last_kept.comma is not None and block.entries[-1].comma is None:
            yield _Splice(last_kept.comma, last_kept.comma + 1)
