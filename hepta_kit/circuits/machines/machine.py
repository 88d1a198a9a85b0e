"""A register program laid out as cells."""

from collections.abc import Callable, Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.jump.simulation import JumpSimulation
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.pipeline import lay_out, outlines_for
from hepta_kit.circuits.machines import compact, paper
from hepta_kit.circuits.machines.wiring import START
from hepta_kit.errors import InputError, unknown
from hepta_kit.hooks.engine import Setup, Simulation
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import disc, disc_size

_STYLES = {
    "compact": (compact.compact_netlist, compact.REGISTER_PART),
    "paper": (paper.paper_netlist, paper.REGISTER_PART),
}


@attrs.frozen(eq=False, repr=False)
class Machine:
    """A program with its registers set, as a circuit in the `compact` or `paper` style."""

    program: Program
    rules: RuleSet
    values: Mapping[str, int] = attrs.field(factory=dict)
    style: str = "compact"

    @cached_property
    def netlist(self) -> Netlist:
        """The circuit. Its one input is `start`."""
        if self.style not in _STYLES:
            raise InputError(unknown("style", self.style, _STYLES))
        values, track = (
            self.program.starting_values(self.values),
            outlines_for(self.rules).catalogue.style,
        )
        return _STYLES[self.style][0](self.program, values, track)

    @cached_property
    def layout(self) -> Layout:
        """The circuit laid out, with the starting locomotive."""
        return lay_out(self.netlist, self.rules).with_locomotive(START, self.netlist.inputs[START])

    def _part(self, register: str) -> str:
        return _STYLES[self.style][1].format(register)

    def pattern(self, max_cells: int = MAX_CELLS) -> Pattern:
        """Every cell, listed, with the marks `a.R0` and `a.R1` on the tape of each register `a`."""
        listed = self.layout.pattern(max_cells)
        names = {self._part(register): register for register in self.program.registers}
        marks = ((name.rpartition("."), at) for name, at in listed.marks.items())
        return Pattern(listed.cells, {f"{names[part]}.{mark}": at for (part, _, mark), at in marks})

    def read_registers(self, simulation: Simulation) -> dict[str, int]:
        """The registers' values, read from the cells of a run that has halted."""
        if (tape := self.rules.gadget("register").tape) is None:
            raise InputError("the register gadget has no tape to read")
        parts = {register: self._part(register) for register in self.program.registers}
        if isinstance(simulation, JumpSimulation):
            return {name: tape.read(simulation.body(part).get) for name, part in parts.items()}
        cells = simulation.pattern().cells

        def read(move: Callable[[Cell], Cell]) -> int:
            return tape.read(lambda at: cells.get(move(at)))

        return {name: read(self.layout.placement(part).mover()) for name, part in parts.items()}

    def window(
        self, step: int, span: int, radius: int, max_cells: int = MAX_CELLS
    ) -> list[Pattern]:
        """The real cells within `radius` of a locomotive's front at `step`, for `span` more steps.

        The front at `step` is cell 0 in every frame.
        """
        if min(step, span) < 0:
            raise InputError("the step and the span cannot be negative")
        if (span + 1) * disc_size(radius, max_cells) > 5 * max_cells:
            raise InputError(f"those frames have over {5 * max_cells:,} cells in all, the limit")
        run = JumpSimulation(Setup(Pattern(), self.rules, self.rules.on_missing), self.layout)
        run.advance(step)
        if (front := run.front()) is None:
            raise InputError(
                f"there is no locomotive at step {step}; the machine has halted by then"
            )
        local: dict[Cell, Cell] = Motion(front).map(disc(radius, max_cells=max_cells))
        frames = []
        for later in range(span + 1):
            run.advance(bool(later))
            states = run.states(local.values())
            frames.append(
                Pattern({at: states[real] for at, real in local.items() if real in states})
            )
        return frames
