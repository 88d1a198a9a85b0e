"""What is on the editor's plane at step 0."""

from collections.abc import Iterable, Mapping
from itertools import count

import attrs

from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.checking.bench import Bench, blaming, set_up
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import States
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion


@attrs.frozen(eq=False)
class Scene:
    """The cells that a run starts from, with their ports.

    Attributes:
        pattern: The cells. A circuit's are not listed.
        ports: The ports that are marked on them.
        title: What the page calls the scene.
        origin: The scenario that the cells came from, until they are painted on.
        is_drawing: Whether this is the user's own work, which no saved file holds.
        unknown: The cells whose states are left to synthesis.
        bench: What counts the locomotives that leave, if the origin is an elementary gadget's.
        circuit: The circuit or the machine that is on the plane, if one is.
    """

    pattern: Pattern = Pattern()
    ports: tuple[Port, ...] = ()
    title: str = ""
    origin: Scenario | None = None
    is_drawing: bool = False
    unknown: tuple[Cell, ...] = ()
    bench: Bench | None = None
    circuit: LaidCircuit | None = None

    @classmethod
    def of(cls, rules: RuleSet, scenario: Scenario) -> "Scene":
        """The start of a scenario."""
        if rules.is_about_circuit(scenario):
            with blaming(scenario):
                netlist = rules.gadget(scenario.gadget).circuit(**scenario.arguments)
                use = Leaf(scenario.gadget).changed(scenario.arguments)
                circuit = laid_out(netlist, rules.with_rules_of(use.gadget), scenario.enter, use)
            return cls(title=scenario.name, origin=scenario, circuit=circuit)
        bench = set_up(rules, scenario)
        unknown: Iterable[Cell] = ()
        if scenario.gadget:
            unknown = unknown_cells(rules.gadget(scenario.gadget), scenario.arguments)
        start = cls(bench.start, bench.ports, scenario.name, scenario)
        return attrs.evolve(start, unknown=tuple(unknown), bench=bench)

    @classmethod
    def of_gadget(cls, rules: RuleSet, name: str, arguments: Mapping[str, Argument]) -> "Scene":
        """A gadget as it is drawn, with no leads and no locomotive."""
        gadget = rules.gadget(name)
        structure = gadget(**arguments)
        pattern = structure.pattern.under(rules)
        return cls(pattern, structure.ports, name, unknown=tuple(unknown_cells(gadget, arguments)))

    @property
    def is_blank(self) -> bool:
        return not self.pattern and not self.unknown and not self.circuit

    @property
    def tiling(self) -> Tiling:
        return self.pattern.tiling

    def restricted_to(self, states: States) -> "Scene":
        """This scene without the cells whose states are quiescent or unknown in a rule set."""
        letters = {state.letter for state in states} - {states.quiescent}
        cells = {cell: state for cell, state in self.pattern.cells.items() if state in letters}
        if len(cells) == len(self.pattern):
            return self
        return attrs.evolve(self, pattern=Pattern(cells, tiling=self.tiling))

    def relettered(self, change: Relettering) -> "Scene":
        """This scene's cells and ports, after a state has been given another letter."""
        ports = tuple(map(change.port, self.ports))
        pattern = change.pattern(self.pattern)
        title = "" if self.circuit else self.title
        return Scene(pattern, ports, title, is_drawing=self.is_drawing, unknown=self.unknown)

    def with_track_style(self, old: TrackStyle | None, new: TrackStyle) -> "Scene":
        """This scene with its ports taking the colours that there now are."""
        ports = []
        for port in self.ports:
            kept = "".join(colour for colour in port.colours if colour in new.colours)
            took_all = old is None or port.colours == old.colours
            ports.append(attrs.evolve(port, colours=new.colours if took_all or not kept else kept))
        return attrs.evolve(self, ports=tuple(ports))

    def without_port(self, name: str, end: Cell) -> "Scene":
        """This scene without any port that has this name or ends at this cell."""
        others = tuple(port for port in self.ports if port.end is not end and port.name != name)
        return attrs.evolve(self, ports=others, is_drawing=True)

    def with_port(
        self, name: str, direction: str, end: Cell, style: TrackStyle, colours: str
    ) -> "Scene":
        """This scene with a port whose track ends at `end`."""
        by_sides = end.neighbours[: end.tiling.sides]
        on_track = [near for near in by_sides if self.pattern.get(near) == style.state]
        if self.pattern.get(end) != style.state or len(on_track) != 1:
            raise InputError(f"a port is the last cell of a track of {style.state} cells")
        if not set(colours) <= set(style.colours):
            raise InputError(f"a locomotive is {' or '.join(style.colours)}")
        [inside] = on_track
        if direction == "in":
            port = Port(name, "in", [end, inside], colours)
        else:
            port = Port(name, "out", [inside, end], colours)
        others = self.without_port(name, end).ports
        return attrs.evolve(self, ports=(*others, port), origin=None, bench=None, is_drawing=True)

    def require_cells(self) -> None:
        """Refuse to go on with an empty plane."""
        if self.is_blank:
            raise InputError("there is nothing on the plane to save")

    def as_gadget(self, style: TrackStyle | None, place: Motion) -> tuple[Structure, list[Cell]]:
        """The scene's structure and unknown cells, as a gadget that `place` has put here."""
        self.require_cells()
        back = place.inverse()
        structure = Structure(self.pattern, self.ports, style).moved(back)
        return structure, list(back.map(self.unknown).values())


def laid_out(
    netlist: Netlist, rules: RuleSet, enter: Mapping[str, str], use: Leaf | None = None
) -> LaidCircuit:
    """A netlist's layout, with locomotives about to enter by some ports."""
    layout = lay_out(netlist, rules)
    for port, colour in enter.items():
        layout = layout.with_locomotive(port, colour)
    return LaidCircuit(netlist, layout, rules, use=use)


def with_distinct_names(ports: Iterable[Port]) -> tuple[Port, ...]:
    """Some ports, with a number after each name that an earlier one has."""
    named: dict[str, Port] = {}
    for port in ports:
        numbered = (f"{port.name}-{number}" for number in count(2))
        name = port.name
        while name in named:
            name = next(numbered)
        named[name] = attrs.evolve(port, name=name)
    return tuple(named.values())
