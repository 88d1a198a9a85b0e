"""The user's files that the editor reads and writes, which all lie in one folder."""

import os
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count
from pathlib import Path

import attrs

from hepta_kit.authoring.editing.new_files import copy_text, empty_rule_set
from hepta_kit.authoring.editing.pattern_edits import repainted_pattern
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.refusals import WouldOverwriteError, refusal
from hepta_kit.editor.storage.history import HistoryError, HistoryFile, digest
from hepta_kit.errors import HeptaError, InputError, Location
from hepta_kit.formats.loading import is_rule_set_file
from hepta_kit.formats.pattern_file import load_inner_rings, pattern_toml
from hepta_kit.formats.rule_set_writer import rule_set_text
from hepta_kit.formats.sources import Sources, bundled_names, gather, is_bundled, locate
from hepta_kit.formats.spelled_rules import is_spelled_rule, spelled_rule_name
from hepta_kit.formats.text import TextFile, decode, read_text, write_atomically
from hepta_kit.formats.toml.node import parse_toml
from hepta_kit.limits import MAX_FILE_BYTES
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet

Keep = Callable[[str, bytes], None]
"""A function that is given the name and the content of a file just before that is replaced."""

_PLAIN_NAME = re.compile(r"(?!\.)[^/\\\0]{1,200}")
# A rule set cannot do without a quiescent state. All the others are for its author to add.
_FIRST_LETTER = "W"

# The rule set and the program are read for every answer, to tell whether they are saved.
_decode = lru_cache(maxsize=4)(decode)


class Files:
    """The rule set's file, and the patterns and programs beside it.

    Attributes:
        folder: The only folder that the editor reads and writes in.
        name: The rule set's file name.
        saved: The file as the editor last read or wrote it, or None if it is yet to be written.
        saved_base: The `Snapshot.base` of that text.
        first_text: The rule set as the launch was given it.
        source: The name of what is being copied, if the rule set started as a copy.
        draft_names: The names under which earlier releases kept its drafts.
        note: What the user should know about which file this is.
    """

    def __init__(self, path: Path, saved: TextFile | None, text: str) -> None:
        self.folder = path.parent
        self.name = path.name
        self.saved = saved
        self.saved_base = digest(text)
        self.first_text = text
        self.history = HistoryFile(self.folder)
        self.source = ""
        self.draft_names = [path.name]
        self.note = ""

    @classmethod
    def open(cls, source: str) -> "Files":
        """Open a TOML file in place, or start it if it is new. Anything else is copied."""
        path = Path(source)
        if source not in bundled_names() and path.suffix == ".toml" and not os.path.exists(path):
            return cls._empty(path)
        if is_spelled_rule(source):
            return cls._copy_of(source, Path.cwd().resolve() / spelled_rule_name(source), 0)
        path = Path(os.path.realpath(locate(source)))
        file = read_text(path)
        if is_rule_set_file(file) and not is_bundled(path):
            return cls(path, file, file.text)
        if is_bundled(path):
            files = cls._copy_of(source, Path.cwd().resolve() / f"{path.stem}-copy", 0)
        else:
            files = cls._copy_of(source, path.with_name(f"{path.stem}-copy"), path.stat().st_mtime)
        files.draft_names.append(f"{path.name}.copy")
        return files

    @classmethod
    def _empty(cls, path: Path) -> "Files":
        if not path.parent.is_dir():
            raise InputError(f"there is no folder {path.parent}")
        text = rule_set_text(empty_rule_set(path.stem, _FIRST_LETTER))
        return cls(path.parent.resolve() / path.name, None, text)

    @classmethod
    def _copy_of(cls, source: str, stem: Path, changed_at: float) -> "Files":
        """Carry on with the copy that an earlier launch saved, or else start one of a free name.

        `stem` is the copy's path without its suffix, and `changed_at` the time of the source.
        """
        paths = numbered(stem, ".toml")
        taken = ""
        while os.path.lexists(path := next(paths)) and not _is_our_copy(path, changed_at):
            taken = path.name
        if path.exists():
            file = read_text(path)
            files = cls(path, file, file.text)
            files.note = f"This is {path.name}, your copy of {source}."
        else:
            files = cls(path, None, copy_text(source, path.stem))
            files.note = taken and f"This is a new copy. To go on with {taken}, edit that file."
        files.source = source
        return files

    @property
    def is_empty(self) -> bool:
        """Whether the launch was given only the name of a file that is yet to be written."""
        return self.saved is None and not self.source

    @property
    def unedited_text(self) -> str:
        """The rule set without the edits that are still to be saved."""
        return self.saved.text if self.saved else self.first_text

    def assume_saved(self, text: str | None, base: str) -> None:
        """Take over what an earlier launch last saw of the file, so that a change since shows."""
        seen = self.saved or TextFile(self.name, "")
        self.saved = None if text is None else attrs.evolve(seen, text=text)
        self.saved_base = base

    # Reading

    def path(self, name: str) -> Path:
        """Return a file directly in the folder. A link that leads out of it is refused."""
        if not _PLAIN_NAME.fullmatch(name):
            raise refusal("name", "give a plain file name, with no folder")
        path = self.folder / name
        if not Path(os.path.realpath(path)).is_relative_to(self.folder):
            raise refusal("name", f"{name} leads outside the editor's folder")
        return path

    def names(self, suffix: str) -> list[str]:
        """List the files of a kind in the folder, other than the rule set's."""
        names = (path.name for path in self.folder.glob(f"[!.]*{suffix}"))
        return sorted(name for name in names if name != self.name)

    def content(self, name: str) -> bytes | None:
        """Return the bytes of a file as they are now, or None if there is none of this name."""
        path = self.path(name)
        if not os.path.exists(path):
            return None
        try:
            if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
                raise InputError("is no ordinary file, or is too large", Location(name))
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", Location(name)) from None

    def on_disk(self, name: str) -> TextFile | None:
        """Return the text of a file as it is now, or None if there is none of this name."""
        content = self.content(name)
        return None if content is None else _decode(content, str(self.folder / name))

    def read(self, name: str) -> TextFile:
        """Return the text of a file that must be there."""
        found = self.on_disk(name)
        if found is None:
            raise refusal("name", f"there is no {name}")
        return found

    def holds(self, name: str, text: str) -> bool:
        """Tell whether a file has this very text now."""
        try:
            return bool(name) and self.read(name).text == text
        except HeptaError:
            return False

    def has_changed_on_disk(self) -> bool:
        """Tell whether something else has written to the file since the editor last saw it."""
        is_there = os.path.exists(self.folder / self.name)
        return self.saved is not None and is_there and not self.holds(self.name, self.saved.text)

    def load(self, text: str, name: str | None = None) -> RuleSetFile:
        """Read a text as if it were the rule set's file, or else the file called `name`."""
        return RuleSetFile(self._as_file(text, name), within=self.folder)

    def sources(self, text: str) -> Sources:
        """Parse a text of the rule set, and the files that it extends or includes."""
        return gather(self._as_file(text), self.folder)

    def _as_file(self, text: str, name: str | None = None) -> TextFile:
        return TextFile(str(self.folder / (name or self.name)), text)

    def load_pattern(self, name: str, rules: RuleSet) -> tuple[Pattern, int | None]:
        """Return a pattern and, if it is too large to list, the last ring that was read."""
        return load_inner_rings(self.path(name), rules.states, tiling=rules.tiling)

    # Writing

    def save(self, text: str, base: str, name: str, overwrite: bool, keep: Keep) -> None:
        """Write the rule set, which is called `name` from now on. `base` is its snapshot's."""
        self.path(name)
        try:
            # A text that loaded before may not now: it could extend the very file it replaces.
            self.load(text, name)
        except HeptaError as error:
            raise refusal("name", f"not saved, as {name} would not load: {error}") from None

        last_seen = self.saved if name == self.name else None
        found = self.on_disk(name)
        if found and found.text != text and not overwrite:
            if last_seen is None:
                raise WouldOverwriteError(f"{name} exists already")
            # After an Undo of "load from disk", the text knows nothing of what was loaded.
            is_known = found.text == last_seen.text and base == self.saved_base
            if not is_known and digest(found.text) != base:
                raise WouldOverwriteError(f"{name} has changed on disk since it was read")
        self.saved = self._write(name, text, keep, like=last_seen)
        self.saved_base = base
        self.name = name

    def pattern_text(self, pattern: Pattern, rules: RuleSet, source: str, steps: int) -> str:
        """Spell a pattern that is `steps` on from the file `source`, keeping the rest of that."""
        try:
            file = self.read(source)
            old, last_ring = self.load_pattern(source, rules)
        except InputError:
            # There is no such pattern, so there is nothing to keep.
            return pattern_toml(pattern)
        if old.cells == pattern.cells and not steps:
            return file.text
        if last_ring is None and _lists_cells(file):
            return repainted_pattern(file, old, pattern, rules.states.quiescent, steps)
        return pattern_toml(Pattern(pattern.cells, old.marks, tiling=pattern.tiling))

    def save_beside(self, name: str, text: str, overwrite: bool, keep: Keep) -> None:
        """Write a pattern or a program, but never over a file that the rule set is read from."""
        path = self.path(name)
        if name == self.name:
            raise refusal("name", f"{name} is the rule set")
        if os.path.exists(path) and not self.holds(name, text):
            sources = self.sources(self.unedited_text).paths
            if os.path.realpath(path) in map(os.path.realpath, sources):
                raise refusal("name", f"{name} is part of the rule set")
            if not overwrite:
                raise WouldOverwriteError(f"{name} exists already")
        self._write(name, text, keep)

    def save_program(self, name: str, text: str, overwrite: bool, keep: Keep) -> None:
        """Write a register program, unless it would not load."""
        self.path(name)
        Program.parse(text, name)
        self.save_beside(name, text, overwrite, keep)

    def write_restored(self, name: str, content: bytes) -> str:
        """Write an earlier version of a file under a name that is free, and return that name."""
        path = self.path(name)
        free = free_path(path.with_name(f"{path.stem}-restored"), path.suffix)
        write_atomically(free, content)
        return free.name

    def _write(self, name: str, text: str, keep: Keep, like: TextFile | None = None) -> TextFile:
        """Give a file a text, in the encoding and line endings that it had, and return it."""
        found = self.on_disk(name)
        file = attrs.evolve(found or like or TextFile(name, ""), text=text)
        if found is None or found.text != text:
            if (content := self.content(name)) is not None:
                keep(name, content)
            write_atomically(self.path(name), file.encode(text))
        return file


def numbered(stem: Path, suffix: str) -> Iterator[Path]:
    """Yield `stem.suffix`, then `stem-2.suffix` and so on."""
    yield stem.with_name(stem.name + suffix)
    for number in count(2):
        yield stem.with_name(f"{stem.name}-{number}{suffix}")


def free_path(stem: Path, suffix: str) -> Path:
    """Return the first of the `numbered` paths that nothing has."""
    return next(path for path in numbered(stem, suffix) if not os.path.lexists(path))


def with_suffix(typed: str, suffix: str) -> str:
    """Return a typed file name with its suffix, which the user may leave out."""
    name = typed.strip()
    if not name:
        raise refusal("name", "the file needs a name")
    return name if name.lower().endswith(suffix) else name + suffix


def _lists_cells(file: TextFile) -> bool:
    try:
        return parse_toml(file)["cells"].present
    except InputError:
        # A file of runs has a format that only its own reader takes.
        return False


def _is_our_copy(path: Path, changed_at: float) -> bool:
    """Tell whether the editor has saved a file, since its source last changed."""
    if path.is_symlink() or not path.is_file():
        return False
    try:
        states = HistoryFile(path.parent).last_states(path.name)
    except HistoryError:
        return False
    is_current = changed_at <= path.stat().st_mtime
    return is_current and any("saved" in state.contents for state in states)
