"""What is on the editor's plane at step 0."""

from collections.abc import Iterable, Mapping

import attrs

from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.checking.bench import Bench, blaming
from hepta_kit.checking.outcome import bench_to_show
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import States
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure
from hepta_kit.model.track import TrackStyle
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion

TrackPath = tuple[Cell, ...]
"""The cells of a track, in the direction of travel."""


@attrs.frozen
class DrawnAs:
    """The gadget that a scene was opened from, or was last saved as.

    Attributes:
        name: The gadget's name.
        arguments: The value of each of its parameters.
        parameter: The parameter whose value is being drawn, if it has one with cells of its own.
        frame: The motion that takes the gadget's cells to where they lie on the plane.
    """

    name: str
    arguments: Mapping[str, Argument]
    parameter: str
    frame: Motion

    @property
    def value(self) -> str:
        return str(self.arguments.get(self.parameter, ""))


@attrs.frozen(eq=False)
class Scene:
    """The cells that a run starts from, with their ports.

    A scene is a *drawing* if it is the user's own work. Any other shows something that is kept
    elsewhere, and is made again when that changes.

    Attributes:
        pattern: The cells. A circuit's are not listed.
        ports: The ports that are marked on them.
        title: What the page calls the scene.
        origin: The scenario that the cells came from, until they are painted on.
        is_drawing: Whether it is a drawing, which no saved file holds.
        unknown: The cells whose states are left to synthesis.
        bench: What counts the locomotives that leave, if the origin is an elementary gadget's.
        circuit: The circuit or the machine that is on the plane, if one is.
        is_written: Whether the origin is the rule set's scenario of that name.
        paths: The tracks that have been laid, if their cells alone do not show where they run.
        drawn_as: The gadget that it is a picture of.
        file: The pattern file that it was read from, or last written to.
    """

    pattern: Pattern = Pattern()
    ports: tuple[Port, ...] = ()
    title: str = ""
    origin: Scenario | None = None
    is_drawing: bool = False
    unknown: tuple[Cell, ...] = ()
    bench: Bench | None = None
    circuit: LaidCircuit | None = None
    is_written: bool = False
    paths: tuple[TrackPath, ...] = ()
    drawn_as: DrawnAs | None = None
    file: str = ""

    @classmethod
    def of(cls, rules: RuleSet, scenario: Scenario) -> "Scene":
        """Set up the start of a scenario."""
        scene = cls(title=scenario.name, origin=scenario, is_written=scenario in rules.scenarios)
        if rules.is_about_circuit(scenario):
            with blaming(scenario):
                netlist = rules.gadget(scenario.gadget).circuit(**scenario.arguments)
                use = Leaf(scenario.gadget).changed(scenario.arguments)
                with_extra = rules.with_rules_of(use.gadget)
                circuit = LaidCircuit.of(netlist, with_extra, scenario.enter, use)
            return attrs.evolve(scene, circuit=circuit)
        bench = bench_to_show(rules, scenario)
        unknown: Iterable[Cell] = ()
        if scenario.gadget:
            unknown = unknown_cells(rules.gadget(scenario.gadget), scenario.arguments)
        return attrs.evolve(
            scene,
            pattern=bench.start,
            ports=bench.ports,
            unknown=tuple(unknown),
            bench=bench,
            paths=tuple(tuple(port.along(bench.leads[port.name])) for port in bench.ports),
        )

    @classmethod
    def of_gadget(cls, rules: RuleSet, name: str, arguments: Mapping[str, Argument]) -> "Scene":
        """Show a gadget as it is drawn, with no leads and no locomotive."""
        gadget = rules.gadget(name)
        with_values = (each.name for each in gadget.parameters if isinstance(each.choices, tuple))
        settled = settle(gadget.parameters, arguments, name)
        drawn_as = DrawnAs(name, settled, next(with_values, ""), Motion(rules.tiling.center))
        return cls._showing(rules, drawn_as)

    @classmethod
    def _showing(cls, rules: RuleSet, drawn_as: DrawnAs) -> "Scene":
        gadget = rules.gadget(drawn_as.name)
        structure = gadget(**drawn_as.arguments).moved(drawn_as.frame)
        unknown = drawn_as.frame.map(unknown_cells(gadget, drawn_as.arguments)).values()
        pattern = structure.pattern.under(rules)
        return cls(pattern, structure.ports, gadget.name, unknown=tuple(unknown), drawn_as=drawn_as)

    def following(self, rules: RuleSet) -> "Scene":
        """Return this scene as it is under a changed rule set.

        Raises:
            InputError: If what it shows is gone, or can no longer be set up.
        """
        if self.is_drawing or self.tiling is not rules.tiling:
            return self
        if self.origin:
            written = {scenario.name: scenario for scenario in rules.scenarios}
            if self.is_written and self.origin.name not in written:
                raise InputError("the rule set no longer has that scenario")
            scenario = written[self.origin.name] if self.is_written else self.origin
            if self.circuit and scenario.enter == self.circuit.enter:
                gadget = rules.gadget(scenario.gadget)
                netlist = gadget.netlist and gadget.circuit(**scenario.arguments)
                if netlist and self.circuit.is_current(rules, netlist):
                    return attrs.evolve(self, title=scenario.name, origin=scenario)
            return Scene.of(rules, scenario)
        circuit = self.circuit
        if circuit and not circuit.is_foreign and not circuit.is_current(rules, circuit.netlist):
            raise InputError("its gadgets have changed; run it again")
        if self.drawn_as and not rules.gadget(self.drawn_as.name).netlist:
            return attrs.evolve(self._showing(rules, self.drawn_as), paths=self.paths)
        return self

    @property
    def is_blank(self) -> bool:
        return not (self.pattern or self.unknown or self.circuit or self.paths or self.ports)

    @property
    def tiling(self) -> Tiling:
        return self.circuit.rules.tiling if self.circuit else self.pattern.tiling

    @property
    def subject(self) -> str:
        """The name of the gadget or the file that it is a picture of, if it is of one."""
        return self.drawn_as.name if self.drawn_as else self.file

    @property
    def tracks(self) -> list[TrackPath]:
        """Every stretch of track whose course is known."""
        return [*self.paths, *(port.track for port in self.ports)]

    @property
    def cells_in_use(self) -> list[Cell]:
        """The cells that are not quiescent, are unknown, or lie on a blank track."""
        on_tracks = (cell for track in self.tracks for cell in track)
        return list(dict.fromkeys([*self.pattern.cells, *self.unknown, *on_tracks]))

    def restricted_to(self, states: States) -> "Scene":
        """Leave out the cells whose states a rule set lacks, or has as its quiescent one."""
        letters = {state.letter for state in states} - {states.quiescent}
        cells = {cell: state for cell, state in self.pattern.cells.items() if state in letters}
        if len(cells) == len(self.pattern):
            return self
        return attrs.evolve(self, pattern=Pattern(cells, tiling=self.tiling))

    def relettered(self, change: Relettering) -> "Scene":
        """Give a state another letter, in the cells, the ports and the origin."""
        origin = self.origin and attrs.evolve(
            self.origin,
            enter=change.by_port(self.origin.enter),
            leave=change.by_port(self.origin.leave),
            cells=change.pattern(self.origin.cells),
            expect=self.origin.expect and change.pattern(self.origin.expect),
        )
        ports = tuple(map(change.port, self.ports))
        return attrs.evolve(self, pattern=change.pattern(self.pattern), ports=ports, origin=origin)

    def with_track_style(self, old: TrackStyle | None, new: TrackStyle) -> "Scene":
        """Let the ports take the colours that there now are."""
        ports = []
        for port in self.ports:
            kept = "".join(colour for colour in port.colours if colour in new.colours)
            took_all = old is None or port.colours == old.colours
            ports.append(attrs.evolve(port, colours=new.colours if took_all or not kept else kept))
        return attrs.evolve(self, ports=tuple(ports))

    def with_gadget_renamed(self, old: str, new: str) -> "Scene":
        scene = self
        if self.drawn_as and self.drawn_as.name == old:
            scene = attrs.evolve(scene, drawn_as=attrs.evolve(self.drawn_as, name=new))
        if self.origin and self.origin.gadget == old:
            name = self.origin.name if self.is_written else self.origin.name.replace(old, new, 1)
            scene = attrs.evolve(scene, origin=attrs.evolve(self.origin, name=name, gadget=new))
        return scene

    def with_ports_renamed(self, gadget: str, names: Mapping[str, str]) -> "Scene":
        """Follow a gadget whose ports have new names, if this is a drawing or a run of it."""
        if self.drawn_as and self.drawn_as.name == gadget:
            ports = (
                attrs.evolve(port, name=names.get(port.name, port.name)) for port in self.ports
            )
            return attrs.evolve(self, ports=tuple(ports))
        if self.origin and self.origin.gadget == gadget:
            enter = {names.get(port, port): colour for port, colour in self.origin.enter.items()}
            return attrs.evolve(self, origin=attrs.evolve(self.origin, enter=enter, leave={}))
        return self

    def require_cells(self) -> None:
        """Refuse to go on with an empty plane."""
        if self.is_blank:
            raise InputError("there is nothing on the plane to save")

    def as_gadget(self, style: TrackStyle | None, frame: Motion) -> tuple[Structure, list[Cell]]:
        """Return the structure and the unknown cells of a gadget that `frame` has put here."""
        self.require_cells()
        back = frame.inverse()
        structure = Structure(self.pattern, self.ports, style).moved(back)
        return structure, list(back.map(self.unknown).values())
