"""The files that the editor reads and writes, which all lie in one folder."""

import os
import re
from pathlib import Path

import attrs

from hepta_kit.authoring.editing.new_files import copy_text, empty_rule_set
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.storage.drafts import Draft, DraftFile
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.formats.loading import is_rule_set_file
from hepta_kit.formats.pattern_file import load_inner_rings, save_pattern
from hepta_kit.formats.rule_set_writer import rule_set_text
from hepta_kit.formats.sources import bundled_names, gather, is_bundled, locate
from hepta_kit.formats.spelled_rules import is_spelled_rule, spelled_rule_name
from hepta_kit.formats.text import TextFile, read_text, write_atomically
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet

_PLAIN_STEM = r"(?!\.)[^/\\\0]{1,200}"
# A rule set cannot do without a quiescent state. All the others are for its author to add.
_FIRST_LETTER = "W"


class WouldOverwriteError(InputError):
    """Saving would replace something that the editor has not seen."""


class Files:
    """The rule set's file, its draft, and the patterns beside it.

    Attributes:
        folder: The only folder that the editor reads and writes in.
        name: The rule set's file name.
        saved: The file as the editor last saw it, or None if it is yet to be written.
        first_text: The rule set as it was at launch, before any draft was recovered.
        draft: Where unsaved work is kept.
    """

    def __init__(self, path: Path, saved: TextFile | None, text: str, draft_name: str) -> None:
        self.folder = path.parent
        self.name = path.name
        self.saved = saved
        self.first_text = text
        self.draft = DraftFile(self.folder, draft_name)

    @classmethod
    def open(cls, source: str) -> "Files":
        """A TOML file is edited in place, and started if it is new. Anything else is copied."""
        path = Path(source)
        if source not in bundled_names() and path.suffix == ".toml" and not os.path.exists(path):
            return cls._empty(path)
        if is_spelled_rule(source):
            name = spelled_rule_name(source)
            path = Path.cwd().resolve() / f"{name}.toml"
            return cls(path, None, copy_text(source, name), draft_name=f"{name}.copy")
        path = Path(os.path.realpath(locate(source)))
        file = read_text(path)
        if is_rule_set_file(file) and not is_bundled(path):
            return cls(path, file, file.text, draft_name=path.name)
        return cls._copy_of(path)

    @classmethod
    def _empty(cls, path: Path) -> "Files":
        if not path.parent.is_dir():
            raise InputError(f"there is no folder {path.parent}")
        text = rule_set_text(empty_rule_set(path.stem, _FIRST_LETTER))
        return cls(path.parent.resolve() / path.name, None, text, draft_name=path.name)

    @classmethod
    def _copy_of(cls, path: Path) -> "Files":
        folder = Path.cwd().resolve() if is_bundled(path) else path.parent
        name = f"{path.stem}-copy"
        text = copy_text(path, name)
        return cls(folder / f"{name}.toml", None, text, draft_name=f"{path.name}.copy")

    @property
    def unedited_text(self) -> str:
        """The rule set without the edits that are still to be saved."""
        return self.saved.text if self.saved else self.first_text

    def path(self, name: str, suffix: str = ".toml") -> Path:
        """A file directly in the folder. A link that leads out of it is refused."""
        if not re.fullmatch(_PLAIN_STEM + re.escape(suffix), name):
            raise InputError(f"give a plain file name that ends in {suffix}")
        path = self.folder / name
        if not Path(os.path.realpath(path)).is_relative_to(self.folder):
            raise InputError(f"{name} leads outside the editor's folder")
        return path

    def load(self, text: str, name: str | None = None) -> RuleSetFile:
        """Read a text as if it were the rule set's file, or else the file called `name`."""
        return RuleSetFile(self._as_file(text, name), within=self.folder)

    def _as_file(self, text: str, name: str | None = None) -> TextFile:
        return TextFile(str(self.folder / (name or self.name)), text)

    def on_disk(self, name: str) -> TextFile | None:
        """A file of the folder as it is now, or None if there is none of this name."""
        path = self.path(name)
        return read_text(path) if os.path.exists(path) else None

    def has_changed_on_disk(self) -> bool:
        """Whether something else has written to the file since the editor last saw it."""
        if self.saved is None:
            return False
        try:
            found = self.on_disk(self.name)
        except HeptaError:
            return False
        return found is not None and found.text != self.saved.text

    def save(self, text: str, name: str, overwrite: bool) -> None:
        """Write the rule set, which is called `name` from now on."""
        path = self.path(name)
        try:
            # A text that loaded before may not now: it could extend the very file it replaces.
            self.load(text, name)
        except HeptaError as error:
            raise InputError(f"not saved, as {name} would not load: {error}") from None

        last_seen = self.saved if name == self.name else None
        found = self.on_disk(name)
        if found and found.text != text and not overwrite:
            if last_seen is None:
                raise WouldOverwriteError(f"{name} exists already")
            if found.text != last_seen.text:
                raise WouldOverwriteError(f"{name} has changed on disk since it was read")

        # The file keeps the encoding and line endings that it had.
        file = attrs.evolve(found or last_seen or TextFile(name, ""), text=text)
        write_atomically(path, file.encode(text))
        self.name = name
        self.saved = file

    def pattern_names(self) -> list[str]:
        """The other TOML files of the folder, which may be patterns."""
        names = (path.name for path in self.folder.glob("[!.]*.toml"))
        return sorted(name for name in names if name != self.name)

    def load_pattern(self, name: str, rules: RuleSet) -> tuple[Pattern, int | None]:
        """A pattern; and if it is too large to list, the last ring that was read."""
        return load_inner_rings(self.path(name), rules.states, tiling=rules.tiling)

    def save_pattern(self, pattern: Pattern, name: str, overwrite: bool) -> None:
        """Write a pattern file, but never over a file that the rule set is read from."""
        path = self.path(name)
        if name == self.name:
            raise InputError(f"{name} is the rule set")
        if os.path.exists(path):
            sources = gather(self._as_file(self.unedited_text), self.folder)
            if os.path.realpath(path) in map(os.path.realpath, sources.paths):
                raise InputError(f"{name} is part of the rule set")
            if not overwrite:
                raise WouldOverwriteError(f"{name} exists already")
        save_pattern(pattern, path)

    def save_program(self, text: str, name: str, overwrite: bool) -> None:
        """Write a register program, unless it would not load."""
        path = self.path(name, ".txt")
        Program.parse(text, name)
        if os.path.exists(path) and not overwrite:
            raise WouldOverwriteError(f"{name} exists already")
        write_atomically(path, text)

    def keep_draft(self, draft: Draft) -> None:
        """Bring the draft up to date. Raises `InputError` or `OSError` if that cannot be done."""
        old = self.draft
        # After "Save as", the draft goes by the new name, which is what the next launch looks for.
        is_renamed = self.saved is not None and old.name != self.name
        new = DraftFile(self.folder, self.name) if is_renamed else old

        if draft.has_more_than_rules or draft.text != self.unedited_text:
            base = self.saved.text if self.saved else None
            try:
                new.write(attrs.evolve(draft, base=base))
            except (InputError, OSError):
                if is_renamed:
                    new.release()
                raise
        else:
            new.remove()
            new.require_writable_folder()

        if is_renamed:
            self.draft = new
            old.remove()

    def recover(self) -> Draft | None:
        """The unsaved work of an earlier launch, if there is any."""
        draft = self.draft.recover(lambda found: self.load(self._text_of(found)))
        if draft is None:
            return None
        text = self._text_of(draft)
        if draft.base is None:
            self.saved = None
        elif self.saved and draft.text != draft.base:
            # The edits were made to `base`. If the file has moved on since, saving must ask first.
            self.saved = attrs.evolve(self.saved, text=draft.base)
        return attrs.evolve(draft, text=text)

    def _text_of(self, draft: Draft) -> str:
        """A draft that holds only drawings goes with whatever the file says now."""
        if self.saved and draft.text == draft.base:
            return self.saved.text
        return draft.text
