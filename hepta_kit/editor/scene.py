"""What is on the editor's plane at step 0."""

import attrs

from hepta_kit.checking.bench import set_up
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import States
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion


@attrs.frozen(eq=False)
class Scene:
    """The cells that a run starts from, with their ports.

    Attributes:
        pattern: The cells.
        ports: The ports that are marked on them.
        title: What the page calls the scene.
        origin: The scenario that the cells came from, until they are painted on.
        is_drawing: Whether this is the user's own work, which no saved file holds.
    """

    pattern: Pattern = Pattern()
    ports: tuple[Port, ...] = ()
    title: str = ""
    origin: Scenario | None = None
    is_drawing: bool = False

    @classmethod
    def of(cls, rules: RuleSet, scenario: Scenario) -> "Scene":
        """The start of a scenario."""
        bench = set_up(rules, scenario)
        return cls(bench.start, bench.ports, scenario.name, scenario)

    def restricted_to(self, states: States) -> "Scene":
        """This scene without the cells whose states are quiescent or unknown in a rule set."""
        letters = {state.letter for state in states} - {states.quiescent}
        cells = {cell: state for cell, state in self.pattern.cells.items() if state in letters}
        if len(cells) == len(self.pattern):
            return self
        return attrs.evolve(self, pattern=Pattern(cells))

    def without_port(self, name: str, end: Cell) -> "Scene":
        """This scene without any port that has this name or ends at this cell."""
        others = tuple(port for port in self.ports if port.end is not end and port.name != name)
        return attrs.evolve(self, ports=others, is_drawing=True)

    def with_port(self, name: str, direction: str, end: Cell, style: TrackStyle) -> "Scene":
        """This scene with a port whose track ends at `end`."""
        on_track = [near for near in end.neighbours if self.pattern.get(near) == style.state]
        if self.pattern.get(end) != style.state or len(on_track) != 1:
            raise InputError(f"a port is the last cell of a track of {style.state} cells")
        [inside] = on_track
        if direction == "in":
            port = Port(name, "in", [end, inside], style.colours)
        else:
            port = Port(name, "out", [inside, end], style.colours)
        others = self.without_port(name, end).ports
        return attrs.evolve(self, ports=(*others, port), origin=None, is_drawing=True)

    def require_cells(self) -> None:
        """Refuse to go on with an empty plane."""
        if not self.pattern:
            raise InputError("there is nothing on the plane to save")

    def structure(self, style: TrackStyle | None, view: Motion) -> Structure:
        """The scene as a gadget, with the middle of the view as its cell 0."""
        self.require_cells()
        return Structure(self.pattern, self.ports, style).moved(view.inverse())
