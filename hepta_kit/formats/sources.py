"""Finding the files that make up a rule set: its own, those it includes, and those it extends."""

import os
from importlib import resources
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, unknown
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.formats.toml.node import Node, parse_toml

SETTINGS = ("name", "title", "source", "family", "symmetry", "on_missing", "quiescent")
LISTS = ("gadget", "scenario", "figure", "table", "erratum")
_SHARED_KEYS = ("format", "report", *LISTS)
_MAIN_KEYS = (
    *SETTINGS,
    "extends",
    "without",
    "include",
    "states",
    "variables",
    "track",
    "rules",
    "group",
)
_MOST_FILES = 100


def bundled_path(relative: str = "") -> Path:
    """A file among the bundled rule sets, such as `margenstern6/gadgets.toml`."""
    return Path(str(resources.files("hepta_kit_rulesets"))) / relative


def bundled_names() -> list[str]:
    """The names of the bundled rule sets."""
    return sorted(path.stem for path in bundled_path().glob("*.toml"))


def is_bundled(path: PathLike) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(bundled_path().resolve())


def locate(source: PathLike, folder: Path | None = None) -> Path:
    """The file for a bundled name or a path. A bundled name wins; write ./name for a file."""
    if isinstance(source, str) and source in bundled_names():
        return bundled_path(f"{source}.toml")
    path = (folder or Path()) / source
    if not os.path.exists(path):
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"there is no file {path}")
        raise InputError(
            f"no such file, and an {unknown('rule set', str(source), bundled_names())}"
        )
    return path


@attrs.frozen
class Sources:
    """The files of a rule set. Where they disagree, a later one wins."""

    roots: tuple[Node, ...]
    main: Node

    @property
    def paths(self) -> list[Path]:
        return [Path(root.source.file.name) for root in self.roots]

    def setting(self, key: str) -> Node:
        return next(
            (root[key] for root in reversed(self.roots) if root[key].present), self.main[key]
        )

    def merged(self, key: str) -> dict[str, Node]:
        return {name: node for root in self.roots for name, node in root[key].items()}

    def listed(self, key: str) -> list[Node]:
        """The entries of one of `LISTS`. One replaces its namesake from an earlier file."""
        entries: dict[object, Node] = {}
        for root in self.roots:
            names = set()
            for entry in root[key].entries():
                name = entry["name"].text() if key != "erratum" else len(entries)
                if name in names:
                    entry["name"].fail(f"two of this file's {key}s are called {name!r}")
                names.add(name)
                entries[name] = entry
        return list(entries.values())


def gather(file: TextFile, within: Path | None = None) -> Sources:
    """Follow `extends` and `include` from a file. With `within`, never leave that folder."""
    roots: list[Node] = []
    seen = {os.path.realpath(file.name)}

    def follow(link: Node, folder: Path) -> TextFile:
        with link.blamed():
            path = locate(link.text(), folder)
        real = Path(os.path.realpath(path))
        if str(real) in seen or len(seen) > _MOST_FILES:
            link.fail(f"{link.text()} is reached twice, or through over {_MOST_FILES} files")
        if within and not (real.is_relative_to(within.resolve()) or is_bundled(real)):
            link.fail(f"{link.text()} is outside the folder {within}")
        if not real.is_file():
            link.fail(f"{link.text()} is not a file")
        seen.add(str(real))
        return read_text(path)

    def add(current: TextFile) -> Node:
        root, folder = parse_toml(current), Path(current.name).parent
        if root["cells"].present:
            raise InputError("is a pattern, not a rule set", Location(current.name))
        root.only(*_MAIN_KEYS, *_SHARED_KEYS)
        if root["extends"].present:
            add(follow(root["extends"], folder))
        roots.append(root)
        for link in root["include"].entries():
            roots.append(parse_toml(follow(link, folder)).only(*_SHARED_KEYS))
        return root

    main = add(file)
    return Sources(tuple(roots), main)
