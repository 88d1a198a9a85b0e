"""Register programs as files."""

import os

from hepta_kit.formats.sources import bundled_path
from hepta_kit.formats.text import PathLike, read_text
from hepta_kit.model.program import Program


def load_program(source: PathLike) -> Program:
    """Read a register program.

    Args:
        source: A file, or the name of a bundled example: `move`, `add`, `double`, `parity`,
            `multiply`, `korec-u22` or `wolfram-urm`. A file of the same name comes before an
            example.

    Returns:
        The program.

    Raises:
        InputError: If the file cannot be read or is not a program. It lists every problem, by line.

    Examples:
        >>> hk.load_program("move").interpret({"a": 3})
        {'a': 0, 'b': 3}
    """
    examples = {path.stem: path for path in bundled_path("programs").glob("*.txt")}
    if not os.path.isfile(source):
        source = examples.get(os.fspath(source), source)
    file = read_text(source)
    return Program.parse(file.text, file.name)
