"""A register program laid out as cells."""

from collections.abc import Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.machines.wirings import LaidOut, smallest, wirings
from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError
from hepta_kit.hooks.engine import GadgetSimulation, Simulation
from hepta_kit.hooks.machine_style import MachineJob, register_tape
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.hooks.tilings import require_heptagrid
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.gadget import Tape
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.simulation.starting import simulate
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import disc, disc_size

# The frames of a window may hold this many times `max_cells` between them.
_WINDOW_ALLOWANCE = 5


def default_style(rules: RuleSet, plugins: Plugins) -> str:
    """The machine style that a rule set names, or else the first that was loaded."""
    if rules.machine_style:
        return rules.machine_style
    names = list(plugins.machine_styles.items)
    if not names:
        raise InputError(f"no plugin offers a machine style{plugins.absence_note()}")
    return names[0]


def gadget_engines(plugins: Plugins) -> list[str]:
    """The names of the engines that run a layout gadget by gadget. There must be one."""
    names = [engine.name for engine in plugins.engines if engine.by_gadget]
    if not names:
        raise InputError(
            "windows and events need an engine that runs a layout gadget by gadget, "
            f"and no plugin offers one{plugins.absence_note()}"
        )
    return names


def _or_default(plugins: Plugins | None) -> Plugins:
    return plugins or default_plugins()


@attrs.frozen(eq=False, repr=False)
class Machine(Displayable):
    """A register program, with its registers set, as a netlist and as cells.

    Nothing is built until it is asked for. `run_machine` runs it.

    Attributes:
        program: The program.
        rules: The rule set whose gadgets it is made of.
        values: The registers' starting values. Those that are not given start at 0.
        style: The name of the `MachineStyle` that wires it up. By default it is the rule set's
            `machine_style`, or the first style that was loaded if the rule set names none.
        plugins: Where to find the style and the engines. By default, the installed plugins.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> machine = hk.Machine(hk.Program.parse("inc a"), rules, {"a": 2})
        >>> machine.style, list(machine.netlist.parts)
        ('compact', ['a', 'halt-1'])
        >>> sorted(machine.pattern().marks)
        ['a.R0', 'a.R1']
    """

    program: Program
    rules: RuleSet
    values: Mapping[str, int] = attrs.field(factory=dict)
    # This comes before `style`, whose default needs it.
    plugins: Plugins = attrs.field(default=None, converter=_or_default, kw_only=True)
    style: str = attrs.field()

    @style.default
    def _default_style(self) -> str:
        return default_style(self.rules, self.plugins)

    def __attrs_post_init__(self) -> None:
        require_heptagrid(self.rules.tiling, "a register machine")

    @cached_property
    def netlist(self) -> Netlist:
        """The gadgets and wires. There is one input, by which the machine is started."""
        if len(self._wirings) == 1:
            return self._wirings[0]
        return self._smallest.netlist

    @cached_property
    def layout(self) -> Layout:
        """The netlist laid out, with the starting locomotive."""
        [(port, colour)] = self.netlist.inputs.items()
        return self._smallest.layout.with_locomotive(port, colour)

    @cached_property
    def _wirings(self) -> list[Netlist]:
        styles = self.plugins.machine_styles
        style = styles[self.style]
        job = MachineJob(self.program, self.rules, self.program.starting_values(self.values))
        with styles.running(self.style):
            return wirings(style, job)

    @cached_property
    def _smallest(self) -> LaidOut:
        return smallest(self._wirings, self.rules)

    @cached_property
    def register_parts(self) -> dict[str, str]:
        """For each register, the name of the part of the layout that holds it."""
        style = self.plugins.machine_styles[self.style]
        gadget = self.rules.gadget_for("register").name
        parts = {name: style.part_for(name) for name in self.program.registers}
        for part in parts.values():
            if self.layout.parts.get(part) != gadget:
                raise InputError(f"machine style {self.style!r} has no register in part {part!r}")
        return parts

    def pattern(self, max_cells: int = MAX_CELLS) -> Pattern:
        """Every cell, listed. The marks of a register `a` are called `a.R0` and so on."""
        return Pattern(self.layout.pattern(max_cells).cells, self.marks)

    @property
    def marks(self) -> dict[str, Cell]:
        """The marked cells of the registers, by names such as `a.R0`."""
        register_in = {part: name for name, part in self.register_parts.items()}
        marks = {}
        for full_name, place in self.layout.marks.items():
            part, _, mark = full_name.rpartition(".")
            marks[f"{register_in.get(part, part)}.{mark}"] = place
        return marks

    def read_registers(self, simulation: Simulation) -> dict[str, int]:
        """The registers' values, read from the cells of a run that has halted."""
        tape = register_tape(self.rules)
        parts = self.register_parts
        if isinstance(simulation, GadgetSimulation):
            return {name: tape.read(simulation.body(part).get) for name, part in parts.items()}
        cells = simulation.pattern().cells
        return {
            name: _read_tape(tape, self.layout.placement(part), cells)
            for name, part in parts.items()
        }

    def window(
        self, step: int, span: int, radius: int, max_cells: int = MAX_CELLS
    ) -> list[Pattern]:
        """The cells round a locomotive, for a few steps of a run that may be too large to list.

        Args:
            step: The step of the first frame. A locomotive's front at this step is cell 0 in
                every frame.
            span: How many frames follow the first.
            radius: How many rings each frame has.
            max_cells: The most cells in a frame. All the frames may hold five times as many.

        Raises:
            InputError: If the machine has halted by `step`, or the frames are too large.
        """
        if step < 0 or span < 0:
            raise InputError("the step and the span cannot be negative")
        most_cells = _WINDOW_ALLOWANCE * max_cells
        if (span + 1) * disc_size(radius, max_cells) > most_cells:
            raise InputError(f"those frames have over {most_cells:,} cells in all, the limit")
        engine = gadget_engines(self.plugins)[0]
        run = simulate(self.layout, self.rules, engine=engine, plugins=self.plugins)
        if not isinstance(run, GadgetSimulation):
            raise InputError(f"engine {engine!r} is by_gadget, but gives no GadgetSimulation")
        run.advance(step)
        front = run.front()
        if front is None:
            raise InputError(
                f"there is no locomotive at step {step}; the machine has halted by then"
            )
        real_cells = Motion(front).map(disc(radius, max_cells=max_cells))
        frames = [_frame(run, real_cells)]
        for _ in range(span):
            run.advance(1)
            frames.append(_frame(run, real_cells))
        return frames

    def __repr__(self) -> str:
        count = len(self.program.instructions)
        return f"<Machine: {count} instructions on {self.rules.name}, in the style {self.style}>"


def _read_tape(tape: Tape, placement: Motion, cells: Mapping[Cell, str]) -> int:
    """Read a register that `placement` has carried to somewhere among `cells`."""
    move = placement.mover()
    return tape.read(lambda place: cells.get(move(place)))


def _frame(run: GadgetSimulation, real_cells: Mapping[Cell, Cell]) -> Pattern:
    """One frame of a window. `real_cells` maps each cell of the frame to the cell that it shows."""
    states = run.states(real_cells.values())
    return Pattern({place: states[real] for place, real in real_cells.items() if real in states})
