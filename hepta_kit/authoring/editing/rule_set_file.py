"""Editing a rule set file. The command line and the visual editor both come through here."""

import copy
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Self

from hepta_kit.authoring.editing import (
    gadget_edits,
    renaming,
    rule_edits,
    scenario_edits,
    state_edits,
)
from hepta_kit.authoring.editing.new_files import write_if_it_loads
from hepta_kit.authoring.editing.open_file import OpenFile
from hepta_kit.errors import InputError, Location
from hepta_kit.formats.guard import in_place
from hepta_kit.formats.loading import is_rule_set_file
from hepta_kit.formats.netlist_file import Placeholders, Positions
from hepta_kit.formats.sources import is_bundled, locate
from hepta_kit.formats.spelled_rules import is_spelled_rule
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.drawn_gadget import unknowns_of
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure, TrackStyle
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling

if TYPE_CHECKING:
    from hepta_kit.authoring.synthesis.synthesizing import Synthesis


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
        self._open = OpenFile(file, plugins, within)
        self._saved_text = file.text

    @classmethod
    def open(cls, path: PathLike, *, plugins: Plugins | None = None) -> "RuleSetFile":
        """Open a rule set in TOML. The bundled ones are not for editing; copy them first."""
        if is_spelled_rule(path):
            raise InputError(
                f"{path} is not a file; edit a copy: hepta rules new mine.toml --from {path}"
            )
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
    def rules(self) -> RuleSet:
        """The rule set, with the edits so far."""
        return self._open.rules

    @property
    def text(self) -> str:
        """The file as it would be saved."""
        return self._open.file.text

    def copy(self) -> Self:
        """Return another handle on the same text. Editing it leaves this one as it is."""
        return copy.copy(self)

    @contextmanager
    def _editing(self) -> Iterator[OpenFile]:
        """Lend out a copy to edit, and take it over only if the whole edit succeeds."""
        edited = copy.copy(self._open)
        yield edited
        self._open = edited

    def save(self) -> None:
        """Write the edits, atomically, in the file's own encoding and line endings.

        Raises:
            InputError: If the file has changed on disk since it was read, or if what would be
                written does not load, as when a file that it extends has changed meanwhile.
        """
        if self.text == self._saved_text:
            return
        if read_text(self._open.file.name).text != self._saved_text:
            raise ChangedOnDiskError(
                "has changed on disk since it was read, so it is left alone",
                Location(self._open.file.name),
            )
        with in_place():
            self._saved_text = write_if_it_loads(self._open.file, self._open.within).text

    # Rules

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
        with self._editing() as file:
            return rule_edits.add_rules(file, rules, group=group, reason=reason)

    def remove(self, numbers: Iterable[int]) -> list[Rule]:
        """Remove rules by number, and return them. The others keep their numbers."""
        with self._editing() as file:
            return rule_edits.remove_rules(file, numbers)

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
        with self._editing() as file:
            return rule_edits.set_rule(file, number, rule, reason=reason)

    def format(self) -> list[int]:
        """Spell the file's own rules in minimal form, and return the numbers of those changed."""
        with self._editing() as file:
            return rule_edits.format_rules(file)

    def prune(self) -> list[Rule]:
        """Remove the rules that no scenario uses, and return them. The check must pass first."""
        with self._editing() as file:
            return rule_edits.prune_rules(file)

    def add_synthesis(self, result: "Synthesis") -> list[Rule]:
        """Add what `synthesize` found: its rules, and its states in place of `unknown`.

        Returns:
            The rules that were added, with their numbers.
        """
        with self._editing() as file:
            return rule_edits.add_synthesis(file, result)

    def require_own_unknowns(self) -> None:
        """Raise if `add_synthesis` could not write some unknown cell, as it is in another file.

        Call this before a long search, whose answer would otherwise be refused at the end.
        """
        for gadget in self.rules.own_gadgets:
            for unknown in unknowns_of(gadget):
                self._open.own_entry("gadget", unknown.gadget)

    # States and settings

    def set_state(self, letter: str, colour: str, name: str = "") -> None:
        """Add a state after the others, or change one's colour and name.

        A scheme's `*` stands for any state, so it covers a new one too.
        """
        with self._editing() as file:
            state_edits.set_state(file, letter, colour, name)

    def remove_state(self, letter: str) -> list[int]:
        """Remove a state, with the rules that mention it, and return the numbers of those.

        A state that a gadget, a scenario, a variable or the track has is refused.
        """
        with self._editing() as file:
            return state_edits.remove_state(file, letter)

    def reletter_state(self, old: str, new: str) -> None:
        """Give a state another letter, in every rule, gadget and scenario."""
        with self._editing() as file:
            state_edits.reletter_state(file, old, new)

    def set_track(self, style: TrackStyle) -> None:
        """Say what tracks and locomotives are made of. Cells that are drawn keep their states."""
        with self._editing() as file:
            state_edits.set_track(file, style)

    def set_setting(self, name: str, value: str) -> None:
        """Set a top-level key, such as `symmetry`, unless that makes rules conflict."""
        with self._editing() as file:
            state_edits.set_setting(file, name, value)

    def set_tiling(self, tiling: Tiling) -> None:
        """Move a rule set to another tiling. It must have no rules, gadgets or scenarios yet."""
        with self._editing() as file:
            state_edits.set_tiling(file, tiling)

    # Gadgets

    def add_gadget(self, name: str, structure: Structure, summary: str = "") -> None:
        """Add a fixed structure as a gadget under a new name, with its track style if need be."""
        with self._editing() as file:
            gadget_edits.add_gadget(file, name, structure, summary)

    def set_gadget(
        self, name: str, structure: Structure, *, unknown: Collection[Cell] = ()
    ) -> None:
        """Add a gadget, or put it in the place of the one that has its name.

        Args:
            name: The gadget's name. Any parameters or tape that it had are gone afterwards.
            structure: Its cells and ports.
            unknown: The cells whose states `synthesize` may choose.
        """
        with self._editing() as file:
            gadget_edits.set_gadget(file, name, structure, unknown=unknown)

    def set_choice(
        self,
        name: str,
        parameter: str,
        value: str,
        structure: Structure,
        *,
        unknown: Collection[Cell] = (),
    ) -> None:
        """Say what a gadget looks like when a parameter has some value.

        The gadget, the parameter and the value are made if they are new.

        Args:
            name: The gadget's name.
            parameter: The parameter's name. Any others are at their defaults.
            value: The value. A parameter's first is its default.
            structure: All the gadget's cells and ports. Every value has the same ports.
            unknown: The cells whose states `synthesize` may choose.
        """
        with self._editing() as file:
            gadget_edits.set_choice(file, name, parameter, value, structure, unknown=unknown)

    def redraw_gadget(
        self,
        name: str,
        arguments: Mapping[str, Argument],
        structure: Structure,
        *,
        parameter: str = "",
        unknown: Collection[Cell] = (),
    ) -> None:
        """Change what one of the file's own gadgets looks like, and keep its parameters and tape.

        A port that has a new name or place takes its scenarios and circuits along.

        Args:
            name: The gadget's name.
            arguments: The arguments with which it is to be `structure`.
            structure: All its cells and ports.
            parameter: The parameter whose value in `arguments` gets the changed cells. By default
                they change for all values.
            unknown: The cells whose states `synthesize` may choose.
        """
        with self._editing() as file:
            gadget_edits.redraw_gadget(
                file, name, arguments, structure, parameter=parameter, unknown=unknown
            )

    def rename_port(self, gadget: str, old: str, new: str) -> None:
        """Rename a port of one of the file's own gadgets, in its scenarios and in circuits too."""
        with self._editing() as file:
            gadget_edits.rename_port(file, gadget, old, new)

    def rename_parameter(
        self, gadget: str, old: str, new: str, values: Mapping[str, str] | None = None
    ) -> None:
        """Rename a parameter of one of the file's own gadgets, in scenarios and circuits too.

        Args:
            gadget: The gadget's name.
            old: The parameter's name.
            new: Its new name, which may be the same.
            values: New names for some of its values, by the old ones.
        """
        with self._editing() as file:
            renaming.rename_parameter(file, gadget, old, new, values or {})

    def set_circuit(
        self,
        netlist: Netlist,
        parameters: Placeholders | None = None,
        *,
        positions: Positions | None = None,
    ) -> None:
        """Add a netlist as a gadget of its name, or put it in the place of the one that has it.

        Args:
            netlist: The parts and wires. A part's argument may be a placeholder.
            parameters: For each parameter and each of its values, what the placeholders stand
                for, as in `{"state": {"open": {"COLOUR": "B"}, "shut": {"COLOUR": "G"}}}`.
            positions: Where the editor is to draw each part. By default they stay as they are.
        """
        with self._editing() as file:
            gadget_edits.set_circuit(file, netlist, parameters, positions=positions)

    def rename_gadget(self, old: str, new: str) -> None:
        """Rename one of the file's own gadgets, in its scenarios and in circuits too."""
        with self._editing() as file:
            gadget_edits.rename_gadget(file, old, new)

    def remove_gadget(self, name: str) -> None:
        """Remove one of the file's own gadgets, and its scenarios. One in use is refused."""
        with self._editing() as file:
            gadget_edits.remove_gadget(file, name)

    # Scenarios

    def add_scenario(self, scenario: Scenario) -> None:
        """Add a scenario under a new name. One that does not fit its gadget is refused."""
        scenario_edits.require_free_name(self.rules, scenario.name)
        self.set_scenario(scenario)

    def set_scenario(self, scenario: Scenario) -> None:
        """Add a scenario, or put it in the place of the one that has its name."""
        with self._editing() as file:
            scenario_edits.set_scenario(file, scenario)

    def rename_scenario(self, old: str, new: str) -> None:
        """Rename one of the file's own scenarios, in the plans for its report too."""
        with self._editing() as file:
            scenario_edits.rename_scenario(file, old, new)

    def remove_scenario(self, name: str) -> None:
        """Remove one of the file's own scenarios. One that its report shows is refused."""
        with self._editing() as file:
            scenario_edits.remove_scenario(file, name)
