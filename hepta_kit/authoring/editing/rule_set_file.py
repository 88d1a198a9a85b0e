"""Editing a rule set file. The command line and the visual editor both come through here."""

import copy
import os
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from hepta_kit.authoring.completion.completing import ADDED
from hepta_kit.checking.checker import check
from hepta_kit.errors import AutomatonError, InputError, Location, Problem
from hepta_kit.formats.gadget_file import gadget_lines, track_lines
from hepta_kit.formats.loading import is_rule_set_file, load_with_sources, with_plugin_gadgets
from hepta_kit.formats.rule_set_reader import numbered_entries, read_rule_set
from hepta_kit.formats.rule_set_writer import rule_set_text
from hepta_kit.formats.scenario_file import scenario_lines
from hepta_kit.formats.sources import gather, is_bundled, locate
from hepta_kit.formats.text import PathLike, TextFile, read_text, write_atomically
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.states import State, States
from hepta_kit.model.rules.table import ConflictError, RuleTable
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure, TrackStyle

if TYPE_CHECKING:
    from hepta_kit.authoring.editing.document import Document


class ChangedOnDiskError(InputError):
    """Something else has written to a file since it was opened."""


def copy_text(
    source: PathLike, name: str, plugins: Plugins | None = None, within: Path | None = None
) -> str:
    """The text of a rule set that needs no other file, under a new name."""
    rules, sources = load_with_sources(source, plugins, within)
    if sources is None or len(sources.roots) > 1:
        return rule_set_text(attrs.evolve(rules, name=name, title=""), sources)
    from hepta_kit.authoring.editing.document import Document

    document = Document(sources.main.source.file)
    document.set_value("name", name)
    document.set_value("family", rules.family)
    return document.text()


def save_rules(rules: RuleSet, path: PathLike) -> None:
    """Write a rule set that was made in Python to a new file.

    Its own gadgets are written as they are built by default, and its report plan is not written.
    """
    write_atomically(path, rule_set_text(rules))


def empty_rule_set(
    name: str,
    letters: str | None = None,
    symmetry: str | None = None,
    on_missing: str | None = None,
) -> RuleSet:
    states = States.of("".join(filter(str.isalnum, letters or "WYBGRM")))
    return RuleSet(
        states, (), symmetry or "rotation", on_missing or "error", name=name, family=name
    )


def save_import(rules: RuleSet, path: Path, force: bool) -> None:
    """Write an imported rule set. It replaces an earlier import, but nothing that was worked on.

    The first line of the file is a checksum of the rest, which tells the two apart.
    """

    def stamped(text: str) -> str:
        checksum = zlib.crc32(text.encode(errors="replace"))
        return f"# Imported by hepta-kit (checksum {checksum:08x}).\n{text}"

    if path.is_file() and not force:
        old = read_text(path).text
        if old.strip() and old != stamped(old.partition("\n")[2]):
            raise InputError(f"{path} exists, and is not an untouched import; --force replaces it")
    write_atomically(path, stamped(rule_set_text(rules)))


class RuleSetFile:
    """A rule set file open for editing. Each edit is checked whole; `save` writes them out.

    An edit that would bring a conflict raises `ConflictError` and changes nothing.
    """

    def __init__(
        self, file: TextFile, plugins: Plugins | None = None, within: Path | None = None
    ) -> None:
        self._plugins, self._within = plugins, within
        self._saved = file
        self._take(file)

    @classmethod
    def open(cls, path: PathLike, *, plugins: Plugins | None = None) -> "RuleSetFile":
        """Open a rule set in TOML. The bundled ones are not for editing; copy them first."""
        file = read_text(locate(path))
        if is_bundled(file.name):
            raise InputError(
                f"{os.fspath(path)} is bundled, and stays as it is; "
                f"edit a copy: hepta rules new mine.toml --from {os.fspath(path)}"
            )
        if not is_rule_set_file(file):
            raise InputError(
                f"only TOML can be edited; convert it: hepta import {file.name} -o rules.toml",
                Location(file.name),
            )
        return cls(file, plugins)

    @property
    def text(self) -> str:
        """The file as it would be saved."""
        return self._file.text

    def copy(self) -> "RuleSetFile":
        """Another handle on the same text. Editing it leaves this one as it is."""
        return copy.copy(self)

    def _take(self, file: TextFile) -> None:
        sources = gather(file, self._within)
        self.rules = with_plugin_gadgets(read_rule_set(sources), self._plugins)
        self._file, self._sources = file, sources

    def _edit(self, change: "Callable[[Document], object]") -> None:
        from hepta_kit.authoring.editing.document import Document

        document = Document(self._file)
        change(document)
        self._take(attrs.evolve(self._file, text=document.text()))

    def _expand(self, typed: Iterable[Rule | str]) -> list[list[Rule]]:
        notation, expanded, problems = self.rules.notation(), [], list[Problem]()
        for rule in typed:
            text, reason = (rule, "") if isinstance(rule, str) else (str(rule), rule.reason)
            try:
                expanded.append(
                    notation.expand(text, reason=reason, location=Location(text[:60], None, 1))
                )
            except InputError as error:
                problems += (_about_typed(problem) for problem in error.problems)
        if problems:
            raise InputError(problems)
        return [[attrs.evolve(rule, location=None) for rule in rules] for rules in expanded]

    def _refuse_conflicts(self, kept: Iterable[Rule], new: list[Rule]) -> None:
        table = RuleTable(self.rules.states, [*kept, *new], self.rules.symmetry)
        fresh = set(map(id, new))
        if conflicts := [overlap for overlap in table.conflicts if id(overlap.second) in fresh]:
            raise ConflictError(conflicts)

    def add(
        self, rules: Iterable[Rule | str], *, group: str | None = None, reason: str = ""
    ) -> list[Rule]:
        """Add rules or schemes, skipping those that the table has. Returns what was added."""
        entries: dict[int, tuple[str, str]] = {}
        new: dict[str, Rule] = {}
        first_number = self.rules.next_number
        for expanded in self._expand(rules):
            minimal = [self.rules.minimal_rule(rule) for rule in expanded]
            if not all(self.rules.says(rule) or str(rule) in new for rule in minimal):
                number, first = first_number + len(entries), minimal[0]
                entries[number] = first.scheme or str(first), reason or first.reason
                for rule, spelled in zip(expanded, minimal, strict=True):
                    new.setdefault(
                        str(spelled), attrs.evolve(rule, number=number if rule.scheme else 0)
                    )
        self._refuse_conflicts(self.rules, list(new.values()))
        # Under no heading, a new rule would seem to belong to whichever group came last.
        has_groups = any(rule.group != Group() for rule in self.rules)
        heading = Group(group) if group is not None else ADDED if has_groups else Group()
        if entries:
            self._edit(lambda document: document.add_rules(entries, heading))
        return self.rules.numbered(entries)

    def remove(self, numbers: Iterable[int]) -> list[Rule]:
        """Remove rules by number. The others keep theirs. Returns what was removed."""
        dropped = dict.fromkeys(numbers)
        removed = self.rules.numbered(dropped)
        self._edit(lambda document: document.remove_rules(dropped))
        return removed

    def set(self, number: int, rule: str, *, reason: str | None = None) -> list[Rule]:
        """Give a number another rule. A lone letter changes only the next state."""
        old = self.rules[number]
        if len(rule.strip()) == 1:
            rule = (old.scheme or str(old))[:-1] + rule.strip()
        [new] = self._expand([rule])
        self._refuse_conflicts((kept for kept in self.rules if kept.number != number), new)
        text = new[0].scheme or str(self.rules.minimal_rule(new[0]))

        def change(document: "Document") -> None:
            if number in document.places():
                document.respell_rules({number: text}, reason)
            else:
                document.remove_rules([number])
                document.add_rules(
                    {number: (text, reason or f"replaces {old.scheme or old}")}, ADDED
                )

        self._edit(change)
        return self.rules.numbered([number])

    def format(self) -> list[int]:
        """Spell this file's rules in the standard, minimal form. Returns the numbers respelled."""
        typed = {
            number: entry.text.value
            for number, entry in numbered_entries(self._sources).items()
            if entry.text.source is self._sources.main.source
        }
        tidy = {r.number: r.scheme or str(self.rules.minimal_rule(r)) for r in self.rules}
        if changed := {number: tidy[number] for number in typed if tidy[number] != typed[number]}:
            self._edit(lambda document: document.respell_rules(changed))
        return list(changed)

    def prune(self) -> list[Rule]:
        """Remove the rules that no scenario uses. Every scenario must pass first."""
        if not self.rules.scenarios:
            raise InputError(
                "there are no scenarios, so every rule would go", Location(self._file.name)
            )
        findings = check(self.rules)
        if not findings.passed:
            raise AutomatonError("the check fails, so it cannot tell which rules are needed")
        return self.remove(findings.unused) if findings.unused else []

    def set_state(self, letter: str, colour: str, name: str = "") -> None:
        """Add a state, or change one's colour and name."""
        state = State(letter, colour, name)
        values = {"colour": state.colour, "name": state.name or None}
        self._edit(lambda document: document.set_state(letter, values))

    def set_track(self, style: TrackStyle) -> None:
        """Say what tracks and locomotives are made of, if the rule set does not yet."""
        if self.rules.track not in (None, style):
            raise InputError("this rule set has a [track] already; change it in the file")
        if self.rules.track is None:
            self._edit(lambda document: document.add_table(track_lines(style)))

    def add_scenario(self, scenario: Scenario) -> None:
        """Add a scenario under a new name."""
        if any(other.name == scenario.name for other in self.rules.scenarios):
            raise InputError(f"there is a scenario called {scenario.name!r} already")
        self._edit(lambda document: document.add_entry("scenario", scenario_lines(scenario)))

    def add_gadget(self, name: str, structure: Structure, summary: str = "") -> None:
        """Add a fixed structure as a gadget, under a new name."""
        if name in self.rules.gadgets:
            raise InputError(f"there is a gadget called {name!r} already")
        if structure.style:
            self.set_track(structure.style)
        self._edit(
            lambda document: document.add_entry("gadget", gadget_lines(name, structure, summary))
        )

    def save(self) -> None:
        """Write the edits, atomically, unless the file has changed on disk since it was read."""
        name = self._saved.name
        if self._file.text == self._saved.text:
            return
        if read_text(name).text != self._saved.text:
            raise ChangedOnDiskError(
                "has changed on disk since it was read, so it is left alone", Location(name)
            )
        write_atomically(name, self._saved.encode(self._file.text))
        self._saved = self._file


def _about_typed(problem: Problem) -> Problem:
    where = problem.location
    if where is None or where.column == 1:
        return Problem(problem.message)
    return Problem(f"{where.file}, column {where.column}: {problem.message}")
