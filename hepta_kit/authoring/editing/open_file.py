"""The text of a rule set file that is being edited, and the rule set that is read from it."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomli

from hepta_kit.authoring.editing.splicing import Splicer
from hepta_kit.formats.loading import with_plugin_gadgets
from hepta_kit.formats.rule_set_reader import read_rule_set
from hepta_kit.formats.sources import gather
from hepta_kit.formats.text import TextFile
from hepta_kit.formats.toml.node import Node
from hepta_kit.hooks.registry import Plugins


class OpenFile:
    """A rule set's text, which loads after every change.

    The functions in the modules `*_edits` change one, in several steps. `RuleSetFile` hands them
    a copy, so that an edit which fails half way leaves no trace.

    Attributes:
        file: The main file, with the changes so far.
        sources: That file and those that it extends or includes, parsed.
        rules: The rule set that they hold.
    """

    def __init__(self, file: TextFile, plugins: Plugins | None, within: Path | None) -> None:
        self.plugins = plugins
        self.within = within
        self._load(file)

    @contextmanager
    def splicing(self) -> Iterator[Splicer]:
        """Change the text inside this block, and read it again at the end."""
        splicer = Splicer(self.sources)
        yield splicer
        if splicer.file.text != self.file.text:
            self._load(splicer.file)

    def _load(self, file: TextFile) -> None:
        sources = gather(file, self.within)
        self.rules = with_plugin_gadgets(read_rule_set(sources, self.plugins), self.plugins)
        self.file = file
        self.sources = sources

    def own_entry(self, kind: str, name: str) -> Node:
        """Return the table of a gadget or a scenario, or refuse if another file defines it."""
        return Splicer(self.sources).require_entry(kind, name)

    def refuse_references(
        self, lost: Collection[str], references: Callable[[Node], Iterable[Node]]
    ) -> None:
        """Raise if any of the files still refers to a name that an edit has taken away."""
        for root in self.sources.roots:
            for node in references(root):
                if node.value in lost:
                    node.fail(f"{node.value!r} is still needed here")


def values_of(lines: list[str]) -> dict[str, Any]:
    """Parse some lines of TOML."""
    return tomli.loads("\n".join(lines))
