"""Register programs as files."""

import os

from hepta_kit.formats.sources import bundled_path
from hepta_kit.formats.text import PathLike, read_text
from hepta_kit.model.program import Program


def load_program(source: PathLike) -> Program:
    """Read a program file, or one of the examples: move, add, double, parity, multiply."""
    examples = {path.stem: path for path in bundled_path("programs").glob("*.txt")}
    file = read_text(source if os.path.isfile(source) else examples.get(os.fspath(source), source))
    return Program.parse(file.text, file.name)
