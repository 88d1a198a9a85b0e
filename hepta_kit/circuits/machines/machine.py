"""A register program laid out as cells."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

import attrs

from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.machines.wirings import LaidOut, smallest, suitable_styles, wirings
from hepta_kit.displayable import Displayable
from hepta_kit.errors import InputError
from hepta_kit.hooks.engine import GadgetSimulation, Simulation
from hepta_kit.hooks.machine_style import MachineJob, register_parameter, register_tape
from hepta_kit.hooks.registry import Plugins, default_plugins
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
    """Return the machine style that a rule set names, or else the first that was loaded."""
    if rules.machine_style:
        return rules.machine_style
    names = list(plugins.machine_styles.items)
    if not names:
        raise InputError(f"no plugin offers a machine style{plugins.absence_note()}")
    return names[0]


def gadget_engines(plugins: Plugins) -> list[str]:
    """Name the engines that run a layout gadget by gadget. There must be one."""
    names = [engine.name for engine in plugins.engines if engine.by_gadget]
    if not names:
        raise InputError(
            "windows and events need an engine that runs a layout gadget by gadget, "
            f"and no plugin offers one{plugins.absence_note()}"
        )
    return names


def register_values(rules: RuleSet, given: Mapping[str, int | str]) -> dict[str, int]:
    """Check some values against what a rule set's register can hold. They may be typed as text."""
    values = {}
    for name, value in given.items():
        # Renamed, so that a refusal speaks of the register and not of the gadget's parameter.
        parameter = attrs.evolve(register_parameter(rules), name=f"register {name}")
        values[name] = int(parameter.accept(value))
    return values


def _or_blank(style: str | None) -> str:
    return style or ""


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
    plugins: Plugins = attrs.field(default=None, converter=_or_default, kw_only=True)
    style: str = attrs.field(default="", converter=_or_blank)

    def __attrs_post_init__(self) -> None:
        # Both of these refuse what is wrong: a value out of range, or an unknown register.
        register_values(self.rules, self.values)
        self.program.starting_values(self.values)
        if not self.style:
            object.__setattr__(self, "style", default_style(self.rules, self.plugins))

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
        with self._blaming_the_style(), styles.running(self.style):
            return wirings(style, job)

    @cached_property
    def _smallest(self) -> LaidOut:
        netlists = self._wirings
        with self._blaming_the_style():
            return smallest(netlists, self.rules)

    @contextmanager
    def _blaming_the_style(self) -> Iterator[None]:
        """Explain a failure that comes of a style made for other gadgets than the rule set's."""
        try:
            yield
        except InputError as error:
            suitable = suitable_styles(self.rules, self.plugins)
            if not suitable or self.style in suitable:
                raise
            cause = error.problems[0].message.partition("; choose from")[0]
            raise InputError(
                f"the style {self.style!r} does not suit {self.rules.name} ({cause}); "
                f"choose {' or '.join(map(repr, suitable))}"
            ) from error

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
        """List every cell. The marks of a register `a` are called `a.R0` and so on."""
        return attrs.evolve(self.layout.pattern(max_cells), marks=self.marks)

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
        """Read the registers' values from the cells of a run that has halted."""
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
        """Cut out the cells round a locomotive, for a few steps, however large the machine is.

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
        tiling = self.rules.tiling
        most_cells = _WINDOW_ALLOWANCE * max_cells
        if (span + 1) * disc_size(radius, max_cells, tiling) > most_cells:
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
        real_cells = Motion(front).map(disc(radius, tiling.center, max_cells=max_cells))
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
    """Make one frame of a window. `real_cells` maps each of its cells to the one that it shows."""
    states = run.states(real_cells.values())
    shown = {place: states[real] for place, real in real_cells.items() if real in states}
    return Pattern(shown, tiling=next(iter(real_cells)).tiling)
