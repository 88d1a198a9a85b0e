"""Editing a rule set file. The command line and the visual editor both come through here."""

import copy
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from hepta_kit.authoring.completion.completing import ADDED
from hepta_kit.authoring.editing.document import Document
from hepta_kit.authoring.editing.new_files import (
    write_if_it_loads,
)
from hepta_kit.authoring.synthesis.writing import cells_to_write
from hepta_kit.checking.bench import set_up
from hepta_kit.checking.checker import check
from hepta_kit.errors import AutomatonError, InputError, Location, Problem
from hepta_kit.formats.gadget_file import gadget_lines, track_lines
from hepta_kit.formats.loading import is_rule_set_file, with_plugin_gadgets
from hepta_kit.formats.rule_set_reader import numbered_entries, read_rule_set
from hepta_kit.formats.scenario_file import scenario_lines
from hepta_kit.formats.sources import gather, is_bundled, locate
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.drawn_gadget import unknowns_of
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.states import State
from hepta_kit.model.rules.table import ConflictError, RuleTable
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure, TrackStyle

if TYPE_CHECKING:
    from hepta_kit.authoring.synthesis.synthesizing import Synthesis

# The next state is the last letter of a rule, whatever punctuation follows it.
_NEXT_STATE = re.compile(r"[A-Za-z0-9=](?=[^A-Za-z0-9=]*$)")
_MOST_CHARACTERS_QUOTED = 60


class ChangedOnDiskError(InputError):
    """Something else has written to a file since it was opened."""


class RuleSetFile:
    """A rule set file that is open for editing.

    An edit keeps the comments, order and spelling of everything else in the file. It is made
    whole or not at all: one that would bring a conflict raises `ConflictError`, and one that is
    wrong in another way raises `InputError`. Nothing is written until `save`.

    Args:
        file: The file's name and text. `RuleSetFile.open` reads them from a path.
        plugins: Where gadgets and engines come from; by default, the installed plugins.
        within: A folder that `extends` and `include` may not leave.

    Attributes:
        rules: The rule set, with the edits so far.

    Examples:
        >>> hk.save_rules(hk.RuleSet(hk.States.of("WB")), "mine.toml")
        >>> file = hk.RuleSetFile.open("mine.toml")
        >>> [str(rule) for rule in file.add(["W-BWWWWWW:B"])]
        ['W-WWWWWWB:B']
        >>> file.save()
        >>> len(hk.load_rules("mine.toml"))
        1
    """

    def __init__(
        self, file: TextFile, plugins: Plugins | None = None, within: Path | None = None
    ) -> None:
        self._plugins = plugins
        self._within = within
        self._saved_text = file.text
        self._load(file)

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

    def save(self) -> None:
        """Write the edits, atomically, in the file's own encoding and line endings.

        Raises:
            InputError: If the file has changed on disk since it was read, or if what would be
                written does not load, as when a file that it extends has changed meanwhile.
        """
        if self.text == self._saved_text:
            return
        if read_text(self._file.name).text != self._saved_text:
            raise ChangedOnDiskError(
                "has changed on disk since it was read, so it is left alone",
                Location(self._file.name),
            )
        self._saved_text = write_if_it_loads(self._file, self._within).text

    def add(
        self, rules: Iterable[Rule | str], *, group: str | None = None, reason: str = ""
    ) -> list[Rule]:
        """Add rules or schemes, numbered after the last. Those that the table has are skipped.

        Args:
            rules: Rules, or texts such as `"Y-WWWBWWY:B"`.
            group: The title to put them under. By default it is "added" if the table has
                groups, and otherwise there is none.
            reason: Why they are added. By default each `Rule` keeps its own reason.

        Returns:
            The rules that were added, with their numbers.
        """
        lines: dict[int, tuple[str, str]] = {}
        new_rules: dict[str, Rule] = {}
        number = self.rules.next_number
        for expanded in self._expand(rules):
            minimal = [self.rules.minimal_rule(rule) for rule in expanded]
            if all(self.rules.says(rule) or str(rule) in new_rules for rule in minimal):
                continue
            lines[number] = (self._spelling(minimal[0]), reason or minimal[0].reason)
            for typed, spelled in zip(expanded, minimal, strict=True):
                # A conflict shows a rule as it was typed. Schemes are told apart by number.
                shown = attrs.evolve(typed, number=number) if typed.scheme else typed
                new_rules.setdefault(str(spelled), shown)
            number += 1
        if not lines:
            return []
        self._refuse_conflicts(self.rules, list(new_rules.values()))
        with self._editing() as document:
            document.add_rules(lines, self._heading(group))
        return self.rules.numbered(lines)

    def remove(self, numbers: Iterable[int]) -> list[Rule]:
        """Remove rules by number, and return them. The others keep their numbers."""
        distinct = list(dict.fromkeys(numbers))
        removed = self.rules.numbered(distinct)
        with self._editing() as document:
            document.remove_rules(distinct)
        return removed

    def set(self, number: int, rule: str, *, reason: str | None = None) -> list[Rule]:
        """Put another rule or scheme under a number.

        Args:
            number: The number of the rule to replace. It may be an inherited one.
            rule: The new text, or one letter to change only the next state.
            reason: A new reason. By default one of the file's own rules keeps its reason, and
                an inherited one gets a reason that says what was replaced.

        Returns:
            The rules that now have this number.
        """
        old = self.rules[number]
        if len(rule.strip()) == 1:
            new = self._with_next_state(old, rule.strip())
        else:
            [new] = self._expand([rule])
        self._refuse_conflicts((kept for kept in self.rules if kept.number != number), new)
        text = self._spelling(new[0])
        with self._editing() as document:
            if number in document.own_rules():
                document.respell_rules({number: text})
                if reason is not None:
                    document.set_reason(number, reason)
            else:
                why = reason or f"replaces {old.scheme or old}"
                document.remove_rules([number])
                document.add_rules({number: (text, why)}, ADDED)
        return self.rules.numbered([number])

    def format(self) -> list[int]:
        """Spell the file's own rules in minimal form, and return the numbers of those changed."""
        tidy = {rule.number: self._spelling(rule) for rule in self.rules}
        changed = {}
        for number, entry in numbered_entries(self._sources).items():
            is_own = entry.text.source is self._sources.main.source
            if is_own and entry.text.value != tidy[number]:
                changed[number] = tidy[number]
        if changed:
            with self._editing() as document:
                document.respell_rules(changed)
        return list(changed)

    def prune(self) -> list[Rule]:
        """Remove the rules that no scenario uses, and return them. The check must pass first."""
        if not self.rules.scenarios:
            raise InputError(
                "there are no scenarios, so every rule would go", Location(self._file.name)
            )
        findings = check(self.rules, plugins=self._plugins)
        if not findings.passed:
            raise AutomatonError("the check fails, so it cannot tell which rules are needed")
        return self.remove(findings.unused) if findings.unused else []

    def set_state(self, letter: str, colour: str, name: str = "") -> None:
        """Add a state after the others, or change one's colour and name.

        A scheme's `*` stands for any state, so it covers a new one too.
        """
        trial = self.copy()
        with trial._editing() as document:
            document.set_state(State(letter, colour, name))
        if letter not in self.rules.states:
            _refuse_harm_by_state(letter, self.rules, trial.rules)
        self._load(trial._file)

    def set_track(self, style: TrackStyle) -> None:
        """Say what tracks and locomotives are made of, if the rule set does not yet."""
        if self._lacks_track(style):
            with self._editing() as document:
                document.add_table("track", track_lines(style))

    def add_scenario(self, scenario: Scenario) -> None:
        """Add a scenario under a new name. One that does not fit its gadget is refused."""
        if any(other.name == scenario.name for other in self.rules.scenarios):
            raise InputError(f"there is a scenario called {scenario.name!r} already")
        # A circuit can take minutes to lay out, and an unknown gadget may be added next.
        if scenario.gadget in self.rules.gadgets and not self.rules.is_about_circuit(scenario):
            set_up(self.rules, scenario)
        with self._editing() as document:
            document.add_table("scenario", scenario_lines(scenario))

    def add_gadget(self, name: str, structure: Structure, summary: str = "") -> None:
        """Add a fixed structure as a gadget under a new name, with its track style if need be."""
        if name in self.rules.gadgets:
            raise InputError(f"there is a gadget called {name!r} already")
        with self._editing() as document:
            if structure.style and self._lacks_track(structure.style):
                document.add_table("track", track_lines(structure.style))
            document.add_table("gadget", gadget_lines(name, structure, summary))

    def add_synthesis(self, result: "Synthesis") -> list[Rule]:
        """Add what `synthesize` found: its rules, and its states in place of `unknown`.

        Returns:
            The rules that were added, with their numbers.
        """
        trial = self.copy()
        layers = dict.fromkeys((unknown.gadget, unknown.layer) for unknown in result._chosen)
        lists = cells_to_write(self.rules, result._chosen)
        with trial._editing() as document:
            for (gadget, layer, state), listed in lists.items():
                document.extend_in_gadget(gadget, (*layer, "cells", state), listed)
            for gadget, layer in layers:
                document.delete_in_gadget(gadget, (*layer, "unknown"))
        added = trial.add(result.added, group=result.added[0].group.title) if result.added else []
        self._load(trial._file)
        return added

    def _require_own_unknowns(self) -> None:
        """Raise before a long search if its cells could not be written, being in another file."""
        for gadget in self.rules.own_gadgets:
            for unknown in unknowns_of(gadget):
                Document(self._sources).gadget(unknown.gadget)

    @contextmanager
    def _editing(self) -> Iterator[Document]:
        """The text, to be changed. The changes count only if all succeed and the result loads."""
        document = Document(self._sources)
        yield document
        self._load(document.file)

    def _load(self, file: TextFile) -> None:
        sources = gather(file, self._within)
        self.rules = with_plugin_gadgets(read_rule_set(sources), self._plugins)
        self._file = file
        self._sources = sources

    def _spelling(self, rule: Rule) -> str:
        """How a rule is written in a file: as its scheme, or else in minimal form."""
        return rule.scheme or str(self.rules.minimal_rule(rule))

    def _heading(self, title: str | None) -> Group:
        if title is not None:
            return Group(title)
        # Under no heading, a new rule would seem to belong to whichever group came last.
        no_heading = Group()
        has_groups = any(rule.group != no_heading for rule in self.rules)
        return ADDED if has_groups else no_heading

    def _lacks_track(self, style: TrackStyle) -> bool:
        """Whether this track style is yet to be written. Another than the file's is refused."""
        if self.rules.track not in (None, style):
            raise InputError("this rule set has a [track] already; change it in the file")
        return self.rules.track is None

    def _expand(self, rules: Iterable[Rule | str]) -> list[list[Rule]]:
        """The rules that each text stands for. All the texts' problems are raised at once."""
        rules = list(rules)
        notation = self.rules.notation()
        notation.require_within_limits((str(rule), None) for rule in rules)
        expanded = []
        problems: list[Problem] = []
        for rule in rules:
            text = str(rule)
            reason = "" if isinstance(rule, str) else rule.reason
            # The text stands in for a file's name, so that a problem has a column.
            start = Location(text[:_MOST_CHARACTERS_QUOTED], None, 1)
            try:
                members = notation.expand(text, reason=reason, location=start)
            except InputError as error:
                problems += map(_about_typed_text, error.problems)
            else:
                expanded.append([attrs.evolve(member, location=None) for member in members])
        if problems:
            raise InputError(problems)
        return expanded

    def _with_next_state(self, old: Rule, letter: str) -> list[Rule]:
        """A rule, or all the rules of its scheme, with another next state."""
        text = _NEXT_STATE.sub(lambda _: letter, old.scheme or str(old))
        [new] = self._expand([text])
        # The last character of a scheme such as B3/S23 is a count, and so may a state's be.
        if letter in self.rules.states and any(rule.next_state != letter for rule in new):
            raise InputError(f"{old.scheme} does not end in a next state; give a whole rule")
        return new

    def _refuse_conflicts(self, kept: Iterable[Rule], new: list[Rule]) -> None:
        """Raise for the conflicts that new rules bring. Older ones do not stop an edit."""
        table = RuleTable(self.rules.states, [*kept, *new], self.rules.symmetry)
        new_ids = set(map(id, new))
        conflicts = [overlap for overlap in table.conflicts if id(overlap.second) in new_ids]
        if conflicts:
            raise ConflictError(conflicts)


def _about_typed_text(problem: Problem) -> Problem:
    where = problem.location
    if where is None or where.column == 1:
        return Problem(problem.message)
    return Problem(f"{where.file}, column {where.column}: {problem.message}")


def _refuse_harm_by_state(letter: str, before: RuleSet, after: RuleSet) -> None:
    """Raise if declaring a new state changes what the file says, or makes schemes conflict."""
    # A letter that is not declared is read as its other case, and the file may rely on that.
    twin = letter.swapcase()
    if twin in before.states or any(variable.letter == twin for variable in before.variables):
        keeps_rules = frozenset(before.rules) <= frozenset(after.rules)
        if not keeps_rules or _uses_of_states(before) != _uses_of_states(after):
            raise InputError(
                f"the rule set writes {letter} for {twin}, so a state {letter} would change "
                "its meaning; respell those first"
            )
    old_pairs = {(overlap.first.number, overlap.second.number) for overlap in before.conflicts}
    conflicts = [
        overlap
        for overlap in after.conflicts
        if (overlap.first.number, overlap.second.number) not in old_pairs
    ]
    if conflicts:
        raise ConflictError(conflicts)


def _uses_of_states(rules: RuleSet) -> list[object]:
    """Everything but the rules that a file spells with the letters of states."""
    uses: list[object] = [rules.states.quiescent, rules.variables, rules.track, rules.scenarios]
    for gadget in rules.own_gadgets:
        build = gadget.circuit if gadget.netlist else gadget
        uses.append(build())
        for parameter in gadget.parameters:
            choices = parameter.choices or ()
            if isinstance(choices, range):
                # A tape has all its states once it has one piece.
                choices = choices[:2]
            uses += [build(**{parameter.name: choice}) for choice in choices]
    return uses
