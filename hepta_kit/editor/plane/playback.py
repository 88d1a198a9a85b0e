"""The run that the page plays: of listed cells, or of a layout that may be too large to list."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, Self

from hepta_kit.checking.bench import Bench
from hepta_kit.checking.open_ends import NO_OPEN_ENDS
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.editor.circuits.circuit_run import CircuitRun, Departure, Locomotive
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.errors import AutomatonError, InputError, unknown
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument
from hepta_kit.simulation.timeline import Timeline
from hepta_kit.tiling.cell import Cell

# A request hands back after this much work, so that a run can always be paused.
_SEEK_SECONDS = 0.2
# A run may double in size, and grow by this many cells more.
_ROOM_TO_GROW = 40_000


class CellPlayback(Timeline):
    """A timeline that also keeps its population at each step, and who has left by its ports.

    Attributes:
        populations: How many cells are not quiescent, at each step that has been reached.
    """

    units = ("cell",)
    fault = ""

    def __init__(self, start: Pattern, rules: RuleSet, bench: Bench | None) -> None:
        ends = bench.ends if bench else NO_OPEN_ENDS
        super().__init__(start, rules, 2 * len(start) + _ROOM_TO_GROW, ends.amend)
        self.populations = [len(start)]
        self._colours = rules.track.colours if rules.track else ""
        self._bench = bench
        self._tiling = rules.tiling
        self._departures: list[Departure] = []

    def copy(self) -> Self:
        twin = super().copy()
        twin.populations = list(self.populations)
        twin._departures = list(self._departures)  # noqa: SLF001
        return twin

    @property
    def halt(self) -> str:
        """Why the run cannot go on, if it cannot."""
        if self.missing:
            return "missing"
        if self.is_too_large:
            return "large"
        return "quiet" if self.is_quiet else ""

    @property
    def departures(self) -> list[Departure]:
        return [each for each in self._departures if each.step <= self.step]

    def forward(self) -> bool:
        if self.step < self.known:
            return super().forward()
        gates = self._bench.approaching(self.cells.get) if self._bench else []
        if not super().forward():
            return False
        self.populations.append(len(self.cells))
        if self._bench:
            leaving = self._bench.leaving(gates, self.cells.get)
            self._departures += [Departure(self.step, *each) for each in leaving]
        return True

    def seek(self, step: int) -> None:
        """Go towards a step, as far as the run and a moment's work allow."""
        deadline = time.thread_time() + _SEEK_SECONDS
        move = self.forward if step > self.step else self.back
        while self.step != step:
            has_moved = move()
            if not has_moved or time.thread_time() > deadline:
                break

    def advance(self, count: int, unit: str) -> None:
        _require_unit(unit, self.units)
        self.seek(max(self.step + count, 0))

    def states(self, cells: Iterable[Cell]) -> Mapping[Cell, str]:
        """Return the states of some cells that are not quiescent, and perhaps of others."""
        return self.cells

    def pattern(self) -> Pattern:
        return Pattern(self.cells, tiling=self._tiling)

    def population(self) -> Mapping[str, int]:
        return Counter(self.cells.values())

    def worth_following(self) -> list[Cell]:
        """List the fronts of locomotives, or else whatever is about to change."""
        active = self.missing or self.pending
        colours = set(self._colours)
        return [cell for cell in active if self.cells.get(cell) in colours] or list(active)


class Moment(NamedTuple):
    """What the page is told of a circuit at one step.

    Attributes:
        parts: For each part of the schematic that has changed, the arguments that have.
        whole: The same for the whole circuit, once it is still, if they can be found.
        registers: A machine's registers, as their cells were when they were last still.
        instruction: The index of a machine's present instruction.
    """

    step: int
    is_still: bool
    error: AutomatonError | None
    population: Mapping[str, int]
    locomotives: list[Locomotive]
    departures: list[Departure]
    parts: dict[str, dict[str, Argument]]
    whole: dict[str, Argument] | None
    registers: dict[str, Argument | None]
    instruction: int | None


class CircuitPlayback:
    """A layout on the jump engine. That keeps no past, so going back is running it again.

    Attributes:
        now: What there is to tell of the present step.
        known: The furthest step reached so far.
    """

    def __init__(self, circuit: LaidCircuit, rules: RuleSet, jobs: Jobs) -> None:
        self.units = ("cell", "gadget", "instruction") if circuit.machine else ("cell", "gadget")
        self.circuit = circuit
        self._rules = rules
        self._jobs = jobs
        self._run: CircuitRun | None = self._replay(0)
        self.now = self._observe(self._run, None)
        self.known = 0

    @property
    def step(self) -> int:
        return self.now.step

    @property
    def is_quiet(self) -> bool:
        return self.now.is_still

    @property
    def departures(self) -> list[Departure]:
        return self.now.departures

    @property
    def missing(self) -> Mapping[Cell, str]:
        """The cells that have no rule, if it is for the rule set being edited to give them one."""
        error = self.now.error
        if isinstance(error, MissingRuleError) and not self.circuit.is_foreign:
            return {each.cell: each.neighbourhood for each in error.missing}
        return {}

    @property
    def fault(self) -> str:
        """Why the engine cannot go on, unless that is for want of such rules."""
        return str(self.now.error) if self.now.error and not self.missing else ""

    @property
    def halt(self) -> str:
        if self.now.error:
            return "missing" if self.missing else "fault"
        return "quiet" if self.is_quiet else ""

    def seek(self, step: int) -> None:
        """Go back to a step, or on towards it as far as a moment's work allows."""
        if step < self.step:
            self._move(lambda _: None, start=step)
        elif step > self.step:
            self._move(lambda run: run.run_to(step, time.thread_time() + _SEEK_SECONDS))

    def advance(self, count: int, unit: str) -> None:
        """Go on, or back, by so many steps, gadgets or instructions."""
        _require_unit(unit, self.units)
        if unit == "cell":
            self.seek(max(self.step + count, 0))
        elif count < 0:
            earlier = sorted(step for step in self._present().stops[unit] if step < self.step)
            self.seek(earlier[count] if len(earlier) >= -count else 0)
        else:
            if unit == "instruction":
                self._refuse_loop_of_gotos()
            self._move(lambda run: _pass_stops(run, count, unit))

    def _refuse_loop_of_gotos(self) -> None:
        """Refuse to wait for the end of an instruction if control never reaches another."""
        machine = self.circuit.machine
        index = self.now.instruction
        if machine and index is not None and not self.is_quiet:
            instruction = machine.program.instructions[index]
            if instruction.operation == "goto":
                raise InputError(
                    f"line {instruction.line} is in a loop of gotos, so no instruction ever ends; "
                    "step by gadget or by cell"
                )

    def states(self, cells: Iterable[Cell]) -> Mapping[Cell, str]:
        return self._present().states(cells)

    def neighbourhood(self, cell: Cell) -> str:
        seen = [cell, *cell.neighbours]
        states = self.states(seen)
        own, *others = (states.get(each, self._rules.states.quiescent) for each in seen)
        return f"{own}-{''.join(others)}"

    def pattern(self) -> Pattern:
        """List every cell. A layout that is too large to list is refused."""
        return self._jobs.run(self._present().pattern)

    def population(self) -> Mapping[str, int]:
        return self.now.population

    def worth_following(self) -> list[Cell]:
        return list(self.missing) or self._present().fronts()

    def _present(self) -> CircuitRun:
        if self._run is None:
            self._run = self._jobs.run(lambda: self._replay(self.step))
        return self._run

    def _replay(self, step: int) -> CircuitRun:
        run = CircuitRun(self.circuit.layout, self._rules, self.circuit.machine)
        run.run_to(step, math.inf)
        return run

    def _move(self, move: Callable[[CircuitRun], None], start: int | None = None) -> None:
        """Make a move from the present step, or from an earlier `start`."""
        present = self._present() if start is None else None
        if present:
            # A job that is cancelled leaves its simulation half way through something.
            self._run = None

        def job() -> tuple[CircuitRun, Moment]:
            run = present or self._replay(start or 0)
            try:
                move(run)
            except AutomatonError as error:
                return run, self._observe(run, error)
            return run, self._observe(run, None)

        self._run, self.now = self._jobs.run(job)
        self.known = max(self.known, self.step)

    def _observe(self, run: CircuitRun, error: AutomatonError | None) -> Moment:
        circuit = self.circuit
        changed = circuit.own(run.changed_leaves())
        parts = circuit.machine.register_parts if circuit.machine else {}
        # The first look at the cells of a step is the slow one, so it is taken in the job.
        run.states([])
        return Moment(
            step=run.step,
            is_still=run.is_still,
            error=error or run.error,
            population=run.population(),
            locomotives=run.locomotives(),
            departures=[each for each in run.departures if each.step <= run.step],
            parts=circuit.changes_by_part(changed),
            whole=circuit.whole_change(changed) if run.is_still else None,
            registers={name: self._value(run.leaf(part)) for name, part in parts.items()},
            instruction=run.instruction,
        )

    def _value(self, register: Leaf | None) -> Argument | None:
        tape = register and self.circuit.catalogue.gadget(register).tape
        return dict(register.arguments)[tape.parameter] if register and tape else None


Playback = CellPlayback | CircuitPlayback


def playback_of(scene: Scene, rules: RuleSet, jobs: Jobs) -> Playback:
    """Start a run of a scene."""
    if scene.circuit:
        return CircuitPlayback(scene.circuit, rules, jobs)
    return CellPlayback(scene.pattern, rules, scene.bench)


def _require_unit(unit: str, units: Iterable[str]) -> None:
    if unit not in units:
        raise InputError(unknown("unit of this run", unit, units))


def _pass_stops(run: CircuitRun, count: int, unit: str) -> None:
    deadline = time.thread_time() + _SEEK_SECONDS
    # However long the first takes, a step must arrive. Cancel is there for one that never does.
    has_arrived = count > 0 and run.run_to_stop(unit, math.inf if count == 1 else deadline)
    for _ in range(count - 1):
        if not has_arrived or time.thread_time() > deadline:
            return
        has_arrived = run.run_to_stop(unit, deadline)
