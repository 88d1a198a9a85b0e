"""Spelling TOML values for new files. tomlkit is too slow for a million cells or rules."""

import json
import re
from collections.abc import Iterable, Mapping

_WIDTH = 100


def quote(text: str) -> str:
    # JSON's escapes are TOML's too, but JSON leaves DEL bare.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else quote(name)


def inline(value: object) -> str:
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, Mapping):
        return f"{{ {', '.join(pairs(value))} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    return json.dumps(value)


def pairs(values: Mapping[str, object]) -> list[str]:
    """`key = value` for each value that is not None."""
    return [f"{key(name)} = {inline(value)}" for name, value in values.items() if value is not None]


def wrapped_list(name: str, texts: Iterable[str]) -> str:
    """`name = [...]`, on as many lines as it needs."""
    lines = [""]
    for entry in map(quote, texts):
        if lines[-1] and len(lines[-1]) + len(entry) > _WIDTH - 8:
            lines.append("")
        lines[-1] += f" {entry},"
    if len(lines) == 1:
        return f"{key(name)} = [{lines[0].strip(' ,')}]"
    return f"{key(name)} = [\n" + "".join(f" {line}\n" for line in lines) + "]"
