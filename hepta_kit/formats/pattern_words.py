"""Patterns that are written as one word: our own codes, and Dmitry Shintyakov's pattern strings."""

import os

from hepta_kit.errors import InputError
from hepta_kit.formats.text import PathLike, read_text
from hepta_kit.formats.von_dyck import find_pattern_string
from hepta_kit.hooks.registry import Plugins, find_tiling
from hepta_kit.model.codes import parse_code
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.interface import Tiling

# A pattern string with the most moves that are allowed is shorter than this.
_MOST_BYTES = 2**24


def is_pattern_word(text: str) -> bool:
    """Say whether a text is meant as a code or a pattern string, even if it is damaged."""
    return bool(parse_code(text) or find_pattern_string(text))


def holds_pattern_word(path: PathLike) -> bool:
    """Say whether a file holds such a text. A pipe is left alone, as it can be read only once."""
    is_small_file = os.path.isfile(path) and os.path.getsize(path) <= _MOST_BYTES
    return is_small_file and is_pattern_word(read_text(path).text)


def read_pattern_word(
    text: str,
    states: States | None = None,
    wanted: Tiling | None = None,
    plugins: Plugins | None = None,
) -> Pattern:
    """Read a text for which `is_pattern_word` holds. It must be on the `wanted` tiling, if any."""
    if code := parse_code(text):
        pattern = code.pattern(_tiling(code.symbol, code.neighbours, wanted, plugins))
    else:
        string = find_pattern_string(text)
        assert string is not None
        # The string names no neighbours, though its simulator always counts those at vertices.
        neighbours = wanted.neighbours if wanted else "vertices"
        pattern = string.pattern(_tiling(string.symbol, neighbours, wanted, plugins), states)
    return pattern.in_states(states) if states else pattern


def _tiling(
    symbol: tuple[int, int], neighbours: str, wanted: Tiling | None, plugins: Plugins | None
) -> Tiling:
    # A plugin's tiling may go by any name, so it is known by its shape.
    if wanted and (wanted.sides, wanted.cells_at_vertex, wanted.neighbours) == (
        *symbol,
        neighbours,
    ):
        return wanted
    named = find_tiling("{},{}".format(*symbol), neighbours, plugins=plugins)
    if wanted and wanted is not named:
        raise InputError(f"the pattern is on {named}, and cannot be used on {wanted}")
    return named
