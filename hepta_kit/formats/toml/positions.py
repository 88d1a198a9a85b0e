"""The line and column of each value of a TOML text, for messages."""

import re
from bisect import bisect_right

from hepta_kit.formats.toml.syntax import KeyPath, scan


def positions(text: str) -> dict[KeyPath, tuple[int, int]]:
    """Return the line and column of every value and table, by its path.

    A table that is written in several places is at the first of them.
    """
    line_starts = [0, *(newline.end() for newline in re.finditer("\n", text))]
    found: dict[KeyPath, tuple[int, int]] = {}

    def record(path: KeyPath, offset: int) -> None:
        line = bisect_right(line_starts, offset)
        column = offset - line_starts[line - 1] + 1
        # A dotted key or a header may be the first mention of the tables around it too.
        while path and path not in found:
            found[path] = (line, column)
            path = path[:-1]

    for block in scan(text):
        record(block.path, block.start)
        for entry in block.entries:
            record(entry.path, entry.value_start)
    return found
