"""Changing a rule set file's text through tomlkit, which keeps its comments and layout."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Table

from hepta_kit.errors import InputError, Location
from hepta_kit.formats.rule_set_writer import rule_value
from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.writing import inline, pairs
from hepta_kit.model.rules.rule import Group


def _key(table: Mapping[str, Any], name: str) -> str:
    """The file's own spelling of a key."""
    return next((key for key in table if key.lower() == name), name)


def _get(table: Mapping[str, Any], name: str, default: Any = None) -> Any:
    return table.get(_key(table, name), default)


def _value(value: object) -> Any:
    return tomlkit.value(inline(value))


def _append(table: Any, entries: Mapping[str, object]) -> None:
    """Add entries after the last one, ahead of the comments that belong to the next table."""
    trailing = []
    if isinstance(table, Table):
        body = table.value.body
        while body and body[-1][0] is None:
            trailing.append(body.pop())
    for key, value in entries.items():
        table[key] = _value(value)
    if trailing:
        table.value.body.extend(reversed(trailing))


class Document:
    """The text of one rule set file, being edited. It does not judge the edits."""

    def __init__(self, file: TextFile) -> None:
        try:
            self._root: Any = tomlkit.parse(file.text + "\n" * (not file.text.endswith("\n")))
        except TOMLKitError as error:
            raise InputError(f"cannot be edited: {error}", Location(file.name)) from None
        self._appendix: list[list[str]] = []

    def text(self) -> str:
        blocks = ("\n" + "\n".join(block) + "\n" for block in self._appendix)
        return str(self._root.as_string()) + "".join(blocks)

    def _tables(self) -> Iterator[tuple[Group, Any]]:
        if (rules := _get(self._root, "rules")) is not None:
            yield Group(), rules
        for group in _get(self._root, "group", []):
            if (rules := _get(group, "rules")) is not None:
                yield Group(_get(group, "title", ""), _get(group, "subtitle", "")), rules

    def places(self) -> dict[int, tuple[Any, str]]:
        """For each rule number that this file holds, its table and its key there."""
        return {int(key): (table, key) for _, table in self._tables() for key in table}

    def add_rules(self, entries: Mapping[int, tuple[str, str]], group: Group) -> None:
        """Add (text, reason) pairs by number, at the end of the last group with that heading."""
        values = {str(number): rule_value(*entry) for number, entry in entries.items()}
        if tables := [table for heading, table in self._tables() if heading == group]:
            _append(tables[-1], values)
        elif group == Group():
            self._appendix.append(["[rules]", *pairs(values)])
        else:
            heading = pairs({"title": group.title, "subtitle": group.subtitle or None})
            self.add_entry("group", ["[[group]]", *heading, "[group.rules]", *pairs(values)])

    def add_entry(self, name: str, lines: list[str]) -> None:
        """Add a `[[name]]` table to the end of its list."""
        existing = _get(self._root, name)
        if existing is None or (isinstance(existing, AoT) and name == list(self._root)[-1]):
            self._appendix.append(lines)
            return
        entry = tomlkit.parse("\n".join(lines) + "\n\n")[name][0]
        existing.append(_value(entry.unwrap()) if isinstance(existing, Array) else entry)

    def remove_rules(self, numbers: Iterable[int]) -> None:
        places, inherited = self.places(), []
        for number in numbers:
            if number in places:
                table, key = places[number]
                del table[key]
            else:
                inherited.append(number)
        if inherited and (without := _get(self._root, "without")) is not None:
            without.extend(inherited)
        elif inherited:
            self._root["without"] = _value(inherited)

    def respell_rules(self, texts: Mapping[int, str], reason: str | None = None) -> None:
        places = self.places()
        for number, text in texts.items():
            table, key = places[number]
            entry = table[key]
            if not isinstance(entry, Mapping):
                table[key] = _value(rule_value(text, reason or ""))
                continue
            for name, value in {"rule": text, "reason": reason}.items():
                if value is not None:
                    table[key][_key(entry, name)] = value

    def set_value(self, name: str, value: object) -> None:
        self._root[_key(self._root, name)] = _value(value)

    def set_state(self, letter: str, values: Mapping[str, object]) -> None:
        states = _get(self._root, "states")
        if states is None:
            self._appendix.append(["[states]", *pairs({letter: values})])
        elif letter not in states:
            _append(states, {letter: values})
        elif isinstance(states[letter], InlineTable | str):
            states[letter] = _value(values)
        else:
            states[letter].clear()
            states[letter].update({k: v for k, v in values.items() if v is not None})

    def add_table(self, lines: list[str]) -> None:
        self._appendix.append(lines)
