"""The editor's files, all in one folder: the rule set, and a draft of unsaved work."""

import json
import logging
import os
import re
from pathlib import Path

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile, copy_text, empty_rule_set
from hepta_kit.editor.scene import Scene
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.formats.loading import is_rule_set_file
from hepta_kit.formats.pattern_file import load_pattern
from hepta_kit.formats.rule_set_writer import rule_set_text
from hepta_kit.formats.sources import bundled_names, is_bundled, locate
from hepta_kit.formats.text import TextFile, read_text, write_atomically
from hepta_kit.formats.toml.node import FORMAT
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.structure import Port

logger = logging.getLogger(__name__)


class WouldOverwriteError(InputError):
    """Saving would replace something that the editor has not seen."""


@attrs.define
class Document:
    """`saved` is the file as the editor last saw it, or None for one that is yet to be written."""

    folder: Path
    name: str
    saved: TextFile | None
    first_text: str
    draft_name: str

    @classmethod
    def open(cls, source: str) -> "Document":
        """A TOML file is edited in place, and started if it is new. Anything else is copied."""
        path = Path(source)
        if source not in bundled_names() and path.suffix == ".toml" and not os.path.exists(path):
            if not path.parent.is_dir():
                raise InputError(f"there is no folder {path.parent}")
            text = rule_set_text(empty_rule_set(path.stem))
            return cls(path.parent.resolve(), path.name, None, text, path.name)
        path = Path(os.path.realpath(locate(source)))
        file = read_text(path)
        if is_rule_set_file(file) and not is_bundled(path):
            return cls(path.parent, path.name, file, file.text, path.name)
        folder, name = (
            Path.cwd().resolve() if is_bundled(path) else path.parent,
            f"{path.stem}-copy",
        )
        return cls(folder, f"{name}.toml", None, copy_text(path, name), f"{path.name}.copy")

    def path(self, name: str) -> Path:
        """A TOML file directly in the folder. A link that leads out of it is refused."""
        if not re.fullmatch(r"[^/\\\0]{1,200}\.toml", name) or name.startswith("."):
            raise InputError("give a plain file name that ends in .toml")
        if not Path(os.path.realpath(self.folder / name)).is_relative_to(self.folder):
            raise InputError(f"{name} leads outside the editor's folder")
        return self.folder / name

    def editable(self, text: str) -> RuleSetFile:
        return RuleSetFile(TextFile(str(self.folder / self.name), text), within=self.folder)

    def on_disk(self, name: str) -> TextFile | None:
        return read_text(self.path(name)) if os.path.exists(self.path(name)) else None

    def save(self, text: str, name: str, overwrite: bool) -> None:
        known, found = self.saved if name == self.name else None, self.on_disk(name)
        if found and not overwrite and found.text not in (text, known and known.text):
            why = "has changed on disk since it was read" if known else "exists already"
            raise WouldOverwriteError(f"{name} {why}")
        file = attrs.evolve(found or known or TextFile(name, ""), text=text)
        write_atomically(self.path(name), file.encode(text))
        self._drop_draft()
        self.name, self.draft_name, self.saved = name, name, file

    def fresh_path(self, name: str, overwrite: bool) -> Path:
        if name == self.name:
            raise InputError(f"{name} is the rule set")
        if os.path.exists(self.path(name)) and not overwrite:
            raise WouldOverwriteError(f"{name} exists already")
        return self.path(name)

    def pattern_names(self) -> list[str]:
        return sorted(
            path.name for path in self.folder.glob("[!.]*.toml") if path.name != self.name
        )

    def load_pattern(self, name: str, states: States) -> Pattern:
        return load_pattern(self.path(name), states)

    @property
    def _draft(self) -> Path:
        path = self.folder / f".{self.draft_name}.draft"
        if path.is_symlink():
            raise InputError(f"{path.name} is a link, so unsaved work cannot be kept in it")
        return path

    def _drop_draft(self) -> None:
        self._draft.unlink(missing_ok=True)

    def keep_draft(self, text: str, scene: Scene) -> None:
        base = self.saved and self.saved.text
        if text == (base or self.first_text) and not scene.is_painted:
            self._drop_draft()
            return
        ports = [[p.name, p.direction, list(map(str, p.track)), p.colours] for p in scene.ports]
        painted = (
            {"cells": scene.pattern.by_address(), "ports": ports} if scene.is_painted else None
        )
        write_atomically(
            self._draft,
            json.dumps({"format": FORMAT, "base": base, "text": text, "scene": painted}),
        )

    def recover(self) -> tuple[str, Scene] | None:
        """The unsaved work of an earlier launch, if there is any."""
        if not self._draft.exists():
            return None
        try:
            draft = json.loads(read_text(self._draft).text)
            painted, text, base = draft["scene"], draft["text"], draft["base"]
            scene = Scene()
            if painted:
                ports = tuple(Port(*port) for port in painted["ports"])
                scene = Scene(Pattern(painted["cells"]), ports, is_painted=True)
            if text == base and self.saved:
                return self.saved.text, scene
            self.editable(text)
        except (HeptaError, LookupError, TypeError, ValueError, AttributeError) as error:
            kept = self._draft.replace(self._draft.with_suffix(".unreadable"))
            logger.warning(
                "the unsaved work could not be read (%s); it is kept as %s", error, kept.name
            )
            return None
        # If the file has moved on since, saving must ask first.
        self.saved = attrs.evolve(self.saved, text=base) if self.saved and base else None
        return text, scene
