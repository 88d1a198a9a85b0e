"""Edits of a rule set file's gadgets."""

from collections.abc import Collection

from hepta_kit.authoring.editing.gadget_tables import (
    Placeholders,
    Table,
    choice_table,
    circuit_table,
    drawn_table,
    ports_table,
    table_lines,
)
from hepta_kit.authoring.editing.references import gadget_references
from hepta_kit.authoring.editing.scenario_edits import ScenarioEdits
from hepta_kit.errors import InputError
from hepta_kit.formats.gadget_file import gadget_lines
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import ROLES
from hepta_kit.model.structure import Structure, TrackStyle
from hepta_kit.tiling.cell import Cell


class GadgetEdits(ScenarioEdits):
    """The part of `RuleSetFile` that adds, replaces, renames and removes gadgets."""

    def add_gadget(self, name: str, structure: Structure, summary: str = "") -> None:
        """Add a fixed structure as a gadget under a new name, with its track style if need be."""
        if name in self.rules.gadgets:
            raise InputError(f"there is a gadget called {name!r} already")
        with self._editing() as document:
            if structure.style and self._lacks_track(structure.style):
                document.add_table("track", track_lines(structure.style))
            document.add_table("gadget", gadget_lines(name, structure, summary))

    def _lacks_track(self, style: TrackStyle) -> bool:
        """Whether this track style is yet to be written. Another than the file's is refused."""
        if self.rules.track not in (None, style):
            raise InputError("this gadget's track is not the rule set's; set that first")
        return self.rules.track is None

    def set_gadget(
        self, name: str, structure: Structure, *, unknown: Collection[Cell] = ()
    ) -> None:
        """Add a gadget, or put it in the place of the one that has its name.

        Args:
            name: The gadget's name. Any parameters or tape that it had are gone afterwards.
            structure: Its cells and ports.
            unknown: The cells whose states `synthesize` may choose.
        """
        self._set_gadget_table(name, drawn_table(structure, unknown, self.rules.states.quiescent))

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
        with self._on_trial() as trial:
            if name not in self.rules.gadgets:
                bare = {**ports_table(structure), "parameters": {parameter: {value: {}}}}
                trial._set_gadget_table(name, bare)
            if trial.rules.gadget(name).netlist:
                raise InputError(f"{name} is a circuit, so it can have no cells of its own")
            arguments = {parameter: value}
            blank = self.rules.states.quiescent
            with trial._editing() as document:
                document.set_choice(name, parameter, value, {})
            layer = choice_table(trial.rules.gadget(name), arguments, structure, unknown, blank)
            with trial._editing() as document:
                document.set_choice(name, parameter, value, layer)

            gadget = trial.rules.gadget(name)
            built = gadget(**arguments).pattern.in_states(self.rules.states).cells
            differing = {cell for cell, _ in built.items() ^ structure.pattern.cells.items()}
            if not differing <= set(unknown) == set(unknown_cells(gadget, arguments)):
                raise InputError(
                    f"another parameter of {name}, or its tape, paints over what {parameter} sets"
                )

    def set_circuit(self, netlist: Netlist, parameters: Placeholders | None = None) -> None:
        """Add a netlist as a gadget of its name, or put it in the place of the one that has it.

        Args:
            netlist: The parts and wires. A part's argument may be a placeholder.
            parameters: For each parameter and each of its values, what the placeholders stand
                for, as in `{"state": {"open": {"COLOUR": "B"}, "shut": {"COLOUR": "G"}}}`.
        """
        self._set_gadget_table(netlist.name, circuit_table(netlist, parameters or {}))

    def _set_gadget_table(self, name: str, table: Table) -> None:
        with self._on_trial() as trial:
            with trial._editing() as document:
                own = document.entry("gadget", name)
                if own is None:
                    document.add_table("gadget", table_lines(name, table))
                else:
                    kept = ["name", "summary"]
                    if "parts" not in table:
                        kept.append("marks")
                    swappable = {entry.text() for entry in own["interchangeable"].entries()}
                    if swappable and swappable <= set(table.get("ports", ())):
                        kept.append("interchangeable")
                    document.rewrite(own, table, kept)
            trial._require_in_force("gadget", name)

    def rename_gadget(self, old: str, new: str) -> None:
        """Rename one of the file's own gadgets, in its scenarios and in circuits too."""
        if new in self.rules.gadgets:
            raise InputError(f"there is a gadget called {new!r} already")
        self._require_own_gadget(old)
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.rename("gadget", old, new, gadget_references)
                if old in ROLES and old not in self.rules.roles:
                    # It played that role by its name alone.
                    document.set_in_table("roles", old, new)
            trial._refuse_references({old} - trial.rules.gadgets.keys(), gadget_references)

    def remove_gadget(self, name: str) -> None:
        """Remove one of the file's own gadgets, and its scenarios. One in use is refused."""
        self._require_own_gadget(name)
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.remove_entries("scenario", lambda node: node["gadget"].value == name)
                document.remove_entries("gadget", lambda node: node["name"].value == name)
            trial._refuse_references({name} - trial.rules.gadgets.keys(), gadget_references)
            trial._refuse_lost_scenarios(self.rules)

    def _require_own_gadget(self, name: str) -> None:
        if self.rules.gadget(name) not in self.rules.own_gadgets:
            raise InputError(f"{name} comes from a plugin, so it stays as it is")
        self._require_in_force("gadget", name)
