"""Finding the files that make up a rule set: its own, those it includes, and those it extends."""

import os
import re
from importlib import resources
from itertools import islice
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, unknown
from hepta_kit.formats.guard import is_installed
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.formats.tiling_keys import TILING_KEYS
from hepta_kit.formats.toml.node import Node, parse_toml
from hepta_kit.limits import MAX_RULES
from hepta_kit.tiling.interface import Tiling

SETTINGS = (
    "name",
    "title",
    "source",
    "family",
    "symmetry",
    "on_missing",
    "quiescent",
    "machine_style",
)
LISTS = ("gadget", "scenario", "figure", "table", "erratum")
_INCLUDED_FILE_KEYS = ("format", "report", *LISTS)
_RULE_SET_KEYS = (
    *SETTINGS,
    *TILING_KEYS,
    "extends",
    "without",
    "include",
    "states",
    "variables",
    "track",
    "roles",
    "borrow",
    "rules",
    "group",
    *_INCLUDED_FILE_KEYS,
)
_MOST_FILES = 100
# A state may be named by a number too, but its colour has no colon.
_RULE_LINE = re.compile(r"""^[ \t]*[0-9]+ *= *(?:\{ *rule *= *)?["'][^"'\n]*:""", re.MULTILINE)


def bundled_path(relative: str = "") -> Path:
    """Return the path of a file among the bundled rule sets.

    Args:
        relative: Its path from their folder. By default, the folder itself is meant.

    Examples:
        >>> hk.bundled_path("margenstern6/gadgets.toml").is_file()
        True
    """
    return Path(str(resources.files("hepta_kit_rulesets"))) / relative


def bundled_names() -> list[str]:
    """Return the names of the bundled rule sets."""
    return sorted(path.stem for path in bundled_path().glob("*.toml"))


def is_bundled(path: PathLike) -> bool:
    """Return whether a path leads into the folder of the bundled rule sets."""
    return is_installed(path, ["hepta_kit_rulesets"])


def locate(source: PathLike, folder: Path | None = None) -> Path:
    """Find the file for a bundled name or a path. A bundled name wins; write ./name for a file."""
    if isinstance(source, str) and source in bundled_names():
        return bundled_path(f"{source}.toml")
    path = (folder or Path()) / source
    if os.path.exists(path):
        return path
    looks_like_a_path = path.suffix or len(path.parts) > 1
    if looks_like_a_path:
        raise InputError(f"there is no file {path}")
    raise InputError(f"no such file, and an {unknown('rule set', str(source), bundled_names())}")


@attrs.frozen
class Sources:
    """The parsed files of a rule set.

    Attributes:
        roots: Each file's top table. A file comes after the one that it extends, and before
            those that it includes. Where two disagree, the later one wins.
        main: The top table of the file that was asked for.
    """

    roots: tuple[Node, ...]
    main: Node

    @property
    def paths(self) -> list[Path]:
        """Where the files are."""
        return [Path(root.source.file.name) for root in self.roots]

    @property
    def real_paths(self) -> tuple[str, ...]:
        """Where the files are from any working folder, with the main one first."""
        names = (root.source.file.name for root in (self.main, *self.roots))
        return tuple(dict.fromkeys(map(os.path.realpath, names)))

    def on(self, tiling: Tiling) -> "Sources":
        """Return the same files, with their addresses on a tiling."""
        return Sources(tuple(root.on(tiling) for root in self.roots), self.main.on(tiling))

    def setting(self, key: str) -> Node:
        """Return the last value given for a key, or else the main file's absent node."""
        for root in reversed(self.roots):
            if root[key].present:
                return root[key]
        return self.main[key]

    def merged(self, key: str) -> dict[str, Node]:
        """Return the entries of a table, such as `[states]`, from all the files."""
        return {name: node for root in self.roots for name, node in root[key].items()}

    def listed(self, key: str) -> list[Node]:
        """Return the entries of one of `LISTS`. One replaces its namesake from an earlier file."""
        if key == "erratum":  # These have no names.
            return [entry for root in self.roots for entry in root[key].entries()]
        entries: dict[str, Node] = {}
        for root in self.roots:
            if key == "gadget":
                for name, _ in root["borrow"].items():
                    entries.pop(name, None)
            entries |= _by_name(root, key)
        return list(entries.values())

    def borrowed(self) -> dict[str, Node]:
        """Return the entries of `[borrow]`, less those that a later file defines as gadgets."""
        entries: dict[str, Node] = {}
        for root in self.roots:
            defined = _by_name(root, "gadget")
            for name in defined:
                entries.pop(name, None)
            for name, node in root["borrow"].items():
                if name in defined:
                    node.fail(f"this file both borrows and defines the gadget {name!r}")
                entries[name] = node
        return entries


def _by_name(root: Node, key: str) -> dict[str, Node]:
    entries = {}
    for entry in root[key].entries():
        name = entry["name"].text()
        if name in entries:
            entry["name"].fail(f"two of this file's {key}s are called {name!r}")
        entries[name] = entry
    return entries


def _require_few_rule_lines(file: TextFile) -> None:
    """Refuse too long a table before it is parsed, which would take long."""
    if file.text.count("\n") < MAX_RULES:
        return
    one_too_many = next(islice(_RULE_LINE.finditer(file.text), MAX_RULES, None), None)
    if one_too_many:
        line = file.text.count("\n", 0, one_too_many.end()) + 1
        raise InputError(
            f"this rule is past the limit of {MAX_RULES:,} rules", Location(file.name, line)
        )


def gather(file: TextFile, within: Path | None = None) -> Sources:
    """Follow `extends` and `include` from a file. With `within`, never leave that folder."""
    roots: list[Node] = []
    seen = {os.path.realpath(file.name)}

    def follow(link: Node, folder: Path) -> TextFile:
        target = link.text()
        with link.blamed():
            path = locate(target, folder)
        real = Path(os.path.realpath(path))
        if str(real) in seen or len(seen) > _MOST_FILES:
            link.fail(f"{target} is reached twice, or through over {_MOST_FILES} files")
        if within and not (real.is_relative_to(within.resolve()) or is_bundled(real)):
            link.fail(f"{target} is outside the folder {within}")
        if not real.is_file():
            link.fail(f"{target} is not a file")
        seen.add(str(real))
        return read_text(path)

    def add(current: TextFile) -> Node:
        _require_few_rule_lines(current)
        root = parse_toml(current)
        if root["cells"].present:
            raise InputError("is a pattern, not a rule set", Location(current.name))
        root.only(*_RULE_SET_KEYS)
        folder = Path(current.name).parent
        if root["extends"].present:
            add(follow(root["extends"], folder))
        roots.append(root)
        for link in root["include"].entries():
            included = parse_toml(follow(link, folder))
            roots.append(included.only(*_INCLUDED_FILE_KEYS))
        return root

    main = add(file)
    return Sources(tuple(roots), main)
