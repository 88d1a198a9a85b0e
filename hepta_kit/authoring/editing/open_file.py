"""What every edit of a rule set file stands on: its text, and the rule set read from that."""

import copy
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import tomli

from hepta_kit.authoring.editing.document import Document
from hepta_kit.formats.loading import with_plugin_gadgets
from hepta_kit.formats.rule_set_reader import read_rule_set
from hepta_kit.formats.sources import gather
from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.node import Node
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.rule_set import RuleSet


class OpenFile:
    """A text that always loads. `RuleSetFile` adds the edits to it."""

    rules: RuleSet

    def __init__(
        self, file: TextFile, plugins: Plugins | None = None, within: Path | None = None
    ) -> None:
        self._plugins = plugins
        self._within = within
        self._saved_text = file.text
        self._load(file)

    @property
    def text(self) -> str:
        """The file as it would be saved."""
        return self._file.text

    def copy(self) -> Self:
        """Another handle on the same text. Editing it leaves this one as it is."""
        return copy.copy(self)

    @contextmanager
    def _editing(self) -> Iterator[Document]:
        """The text, to be changed. The changes count only if all succeed and the result loads."""
        document = Document(self._sources)
        yield document
        self._load(document.file)

    def _load(self, file: TextFile) -> None:
        sources = gather(file, self._within)
        self.rules = with_plugin_gadgets(read_rule_set(sources, self._plugins), self._plugins)
        self._file = file
        self._sources = sources

    def _require_in_force(self, kind: str, name: str) -> None:
        """Refuse unless the gadget or scenario that goes by a name is this file's own."""
        Document(self._sources).require_entry(kind, name)

    @contextmanager
    def _on_trial(self) -> Iterator[Self]:
        """A copy for several edits and checks in a row. They count only if all succeed."""
        trial = self.copy()
        yield trial
        self._file = trial._file
        self._sources = trial._sources
        self.rules = trial.rules

    def _refuse_references(
        self, lost: Collection[str], references: Callable[[Node], Iterable[Node]]
    ) -> None:
        """Raise if any of the files still refers to a name that an edit has taken away."""
        for root in self._sources.roots:
            for node in references(root):
                if node.value in lost:
                    node.fail(f"{node.value!r} is still needed here")


def values_of(lines: list[str]) -> dict[str, Any]:
    """What some lines of TOML say."""
    return tomli.loads("\n".join(lines))
