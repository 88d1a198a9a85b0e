"""Spelling keys and values as TOML."""

import json
import re
from collections.abc import Iterable, Mapping

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")

# With its indent and its last comma, a line of a wrapped list stays within 100 columns.
_LIST_WIDTH = 92


def quote(text: str) -> str:
    """Spell a text as a TOML string."""
    # JSON's escapes are TOML's too, but JSON leaves DEL bare.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def key(name: str) -> str:
    """Spell a key, in quotes only if it needs them."""
    return name if _BARE_KEY.fullmatch(name) else quote(name)


def inline(value: object) -> str:
    """Spell a value on one line."""
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(pairs(value)) + " }" if value else "{}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(value)


def pairs(values: Mapping[str, object]) -> list[str]:
    """Spell `key = value` for each value that is not None."""
    return [f"{key(name)} = {inline(value)}" for name, value in values.items() if value is not None]


def dotted_pairs(values: Mapping[str, object]) -> list[str]:
    """Spell a table as `pairs` does, but give each entry of a table inside it a line of its own."""
    lines = []
    for name, value in values.items():
        if isinstance(value, Mapping) and value:
            lines += [f"{key(name)}.{pair}" for pair in pairs(value)]
        else:
            lines += pairs({name: value})
    return lines


def wrapped_list(name: str, texts: Iterable[str]) -> str:
    """Spell `name = [...]`, on as many lines as it needs."""
    rows = in_rows(map(quote, texts))
    if len(rows) == 1:
        return f"{key(name)} = [{rows[0]}]"
    body = "".join(f"  {row},\n" for row in rows)
    return f"{key(name)} = [\n{body}]"


def in_rows(items: Iterable[str]) -> list[str]:
    """Join the items of a list with commas, in as few rows as fit the width of a file."""
    rows = [""]
    for item in items:
        if rows[-1] and len(rows[-1]) + len(item) > _LIST_WIDTH:
            rows.append("")
        rows[-1] += f" {item},"
    return [row[1:-1] for row in rows]
