"""Editing a rule set file. The command line and the visual editor both come through here."""

import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import attrs

from hepta_kit.authoring.completion.completing import ADDED
from hepta_kit.authoring.editing.document import Document
from hepta_kit.authoring.editing.gadget_edits import GadgetEdits
from hepta_kit.authoring.editing.new_files import write_if_it_loads
from hepta_kit.authoring.editing.state_edits import StateEdits
from hepta_kit.authoring.synthesis.writing import cells_to_write
from hepta_kit.checking.checker import check
from hepta_kit.errors import AutomatonError, InputError, Location, Problem
from hepta_kit.formats.loading import is_rule_set_file
from hepta_kit.formats.rule_set_reader import numbered_entries
from hepta_kit.formats.sources import is_bundled, locate
from hepta_kit.formats.text import PathLike, read_text
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.drawn_gadget import unknowns_of
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.table import ConflictError, RuleTable

if TYPE_CHECKING:
    from hepta_kit.authoring.synthesis.synthesizing import Synthesis

# The next state is the last letter of a rule, whatever punctuation follows it.
_NEXT_STATE = re.compile(r"[A-Za-z0-9=](?=[^A-Za-z0-9=]*$)")
_MOST_CHARACTERS_QUOTED = 60


class ChangedOnDiskError(InputError):
    """Something else has written to a file since it was opened."""


class RuleSetFile(StateEdits, GadgetEdits):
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

    def add_synthesis(self, result: "Synthesis") -> list[Rule]:
        """Add what `synthesize` found: its rules, and its states in place of `unknown`.

        Returns:
            The rules that were added, with their numbers.
        """
        with self._on_trial() as trial:
            layers = dict.fromkeys((unknown.gadget, unknown.layer) for unknown in result._chosen)
            lists = cells_to_write(self.rules, result._chosen)
            with trial._editing() as document:
                for (gadget, layer, state), listed in lists.items():
                    document.extend_in_gadget(gadget, (*layer, "cells", state), listed)
                for gadget, layer in layers:
                    document.delete_in_gadget(gadget, (*layer, "unknown"))
            if not result.added:
                return []
            return trial.add(result.added, group=result.added[0].group.title)

    def _require_own_unknowns(self) -> None:
        """Raise before a long search if its cells could not be written, being in another file."""
        for gadget in self.rules.own_gadgets:
            for unknown in unknowns_of(gadget):
                Document(self._sources).gadget(unknown.gadget)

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
        table = RuleTable(
            self.rules.states, [*kept, *new], self.rules.symmetry, tiling=self.rules.tiling
        )
        new_ids = set(map(id, new))
        conflicts = [overlap for overlap in table.conflicts if id(overlap.second) in new_ids]
        if conflicts:
            raise ConflictError(conflicts)


def _about_typed_text(problem: Problem) -> Problem:
    where = problem.location
    if where is None or where.column == 1:
        return Problem(problem.message)
    return Problem(f"{where.file}, column {where.column}: {problem.message}")
