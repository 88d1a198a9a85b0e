"""The bundled patterns. Each file is called `FAMILY.NAME.toml`, and its first line describes it."""

from pathlib import Path
from typing import NamedTuple

from hepta_kit.formats.sources import bundled_path
from hepta_kit.formats.text import read_text


class BundledPattern(NamedTuple):
    family: str
    name: str
    summary: str
    path: Path


def bundled_patterns() -> list[BundledPattern]:
    patterns = []
    for path in sorted(bundled_path("patterns").glob("*.toml")):
        family, _, name = path.stem.partition(".")
        summary = read_text(path).text.partition("\n")[0].removeprefix("#").strip()
        patterns.append(BundledPattern(family, name, summary, path))
    return patterns
