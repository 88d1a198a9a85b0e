"""What is on the editor's plane at step 0."""

import attrs

from hepta_kit.checking.bench import set_up
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure, TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion


@attrs.frozen
class Scene:
    """`origin` is the scenario that the cells came from, until they are painted on."""

    pattern: Pattern = Pattern()
    ports: tuple[Port, ...] = ()
    title: str = ""
    origin: Scenario | None = None
    is_painted: bool = False

    @classmethod
    def of(cls, rules: RuleSet, scenario: Scenario) -> "Scene":
        bench = set_up(rules, scenario)
        return cls(bench.start, bench.ports, scenario.name, scenario)

    def with_port(self, name: str, direction: str, end: Cell, style: TrackStyle) -> "Scene":
        """A port whose track ends at `end`. With no direction, the port there is taken away."""
        others = tuple(port for port in self.ports if port.end is not end and port.name != name)
        if not direction:
            return attrs.evolve(self, ports=others, is_painted=True)
        inner = [near for near in end.neighbours if self.pattern.get(near) == style.state]
        if self.pattern.get(end) != style.state or len(inner) != 1:
            raise InputError(f"a port is the last cell of a track of {style.state} cells")
        is_in = direction == "in"
        port = Port(
            name, "in" if is_in else "out", [end, *inner] if is_in else [*inner, end], style.colours
        )
        return attrs.evolve(self, ports=(*others, port), origin=None, is_painted=True)

    def structure(self, style: TrackStyle | None, view: Motion) -> Structure:
        """The scene as a gadget, with the middle of the view as its cell 0."""
        if not self.pattern:
            raise InputError("there is nothing on the plane to save")
        return Structure(self.pattern, self.ports, style).moved(view.inverse())
