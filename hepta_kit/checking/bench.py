"""A test bench: a scenario turned into cells, and the judgement of a run against it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from itertools import product

import attrs

from hepta_kit.checking.gates import Exit as Exit
from hepta_kit.checking.gates import Gate, StateAt, gates_of
from hepta_kit.checking.open_ends import NO_OPEN_ENDS, OpenEnds, ends_of, open_ends
from hepta_kit.errors import InputError, Problem, counted, shorten
from hepta_kit.model.bends import Turns, bends_of, path_through
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure
from hepta_kit.parameters import Argument
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

_DIFFERENCES_SHOWN = 3


@attrs.frozen
class Bench:
    """A scenario ready to run.

    Attributes:
        scenario: The scenario.
        start: The cells at step 0.
        expected: The cells that must be left at the end.
        idle: The gadget before the run and, if that differs, after it. Neither may move.
        structure: The gadget, with its ports.
        quiescent: The quiescent state.
        ends: The far ends of the leads, if the bench holds those open.
    """

    scenario: Scenario
    start: Pattern
    expected: Pattern
    idle: tuple[Pattern, ...]
    structure: Structure
    quiescent: str
    ends: OpenEnds = NO_OPEN_ENDS

    @property
    def ports(self) -> tuple[Port, ...]:
        """The gadget's ports."""
        return self.structure.ports

    @cached_property
    def leads(self) -> dict[str, list[Cell]]:
        """For each port, the cells of straight track that the bench lays outside it."""
        return self.structure.leads(self.ends.lead_length)

    @cached_property
    def gates(self) -> list[Gate]:
        """Where locomotives are counted as they leave."""
        return gates_of(self.structure, self.quiescent)

    @property
    def max_cells(self) -> int:
        """A size past which the run has plainly gone wrong."""
        return 20_000 + 50 * max(len(self.start), len(self.expected))

    @property
    def last_step(self) -> int:
        """The step at which the run is judged, unless it has come to rest before."""
        if self.scenario.steps is None:
            return self.scenario.max_steps
        return self.scenario.steps

    @property
    def exits(self) -> list[Exit]:
        """The exits that the scenario expects, sorted."""
        return _expected_exits(self.scenario)

    def approaching(self, state_at: StateAt) -> list[Gate]:
        """Return the gates that a locomotive is about to pass. Ask this before a step."""
        return [gate for gate in self.gates if gate.is_approached(state_at)]

    def leaving(self, gates: list[Gate], state_at: StateAt) -> list[Exit]:
        """Return the locomotives that a step took through the gates approached before it."""
        return [left for gate in gates if (left := gate.passed_by(state_at))]

    def is_met(self, cells: Mapping[Cell, str], exits: Iterable[Exit]) -> bool:
        """Tell whether a finished run has the expected exits and cells."""
        return sorted(exits) == self.exits and cells == self.expected.cells

    def faults(self, cells: Mapping[Cell, str], exits: list[Exit], quiet: bool) -> list[str]:
        """Say what is wrong with a finished run."""
        if self.scenario.steps is None and not quiet:
            return [f"it is still moving after {counted(self.last_step, 'step')}"]
        faults = exit_faults(self.scenario, exits)
        if cells != self.expected.cells:
            changes = differences(cells, self.expected.cells, self.quiescent, "{} is {}, not {}")
            faults.append(f"the wrong cells are left: {changes}")
        return faults


def _expected_exits(scenario: Scenario) -> list[Exit]:
    return sorted((port, colour) for port, colours in scenario.leave.items() for colour in colours)


def exit_faults(scenario: Scenario, exits: list[Exit]) -> list[str]:
    """Say what is wrong with the locomotives that left."""
    expected = _expected_exits(scenario)
    if sorted(exits) == expected:
        return []
    return [f"expected {_describe(expected)} to leave, got {_describe(exits)}"]


def _describe(exits: list[Exit]) -> str:
    if not exits:
        return "nothing"
    return " and ".join(f"{colour} by {port!r}" for port, colour in sorted(exits))


def differences(
    first: Mapping[Cell, str], second: Mapping[Cell, str], quiescent: str, phrase: str
) -> str:
    """Name a few cells where two patterns differ. `phrase` takes a cell and its two states."""
    differing = [cell for cell in {**first, **second} if first.get(cell) != second.get(cell)]
    shown = []
    for cell, address in list(addresses(differing).items())[:_DIFFERENCES_SHOWN]:
        states = first.get(cell, quiescent), second.get(cell, quiescent)
        shown.append(phrase.format(shorten(address), *states))
    if len(differing) > len(shown):
        shown.append(f"and {len(differing) - len(shown):,} more")
    return "; ".join(shown)


@contextmanager
def blaming(scenario: Scenario) -> Iterator[None]:
    """Name the scenario, and its line, in any complaint about input."""
    try:
        yield
    except InputError as error:
        prefix = f"scenario {scenario.name!r}: "
        raise InputError(
            Problem(prefix + problem.message, problem.location or scenario.location)
            for problem in error.problems
        ) from None


def set_up(rules: RuleSet, scenario: Scenario) -> Bench:
    """Build a scenario's start and its expected end. Of many bends, take the longest."""
    return set_up_all(rules, scenario)[-1]


def set_up_all(rules: RuleSet, scenario: Scenario) -> list[Bench]:
    """Build a bench for each run of a scenario. Only a scenario with `bends` has several."""
    with blaming(scenario):
        if scenario.bends:
            return list(_set_up_bends(rules, scenario))
        before = _structure(rules, scenario, scenario.arguments)
        after = before
        if scenario.after:
            after = _structure(rules, scenario, {**scenario.arguments, **scenario.after})
        return [_bench(rules, scenario, before, after, ends_of(before, rules.states.quiescent))]


def set_up_idle(rules: RuleSet, name: str, pattern: Pattern, ends: OpenEnds) -> Bench:
    """Build a bench on which a pattern must stay as it is for one step."""
    bench = set_up(rules, Scenario(name, cells=pattern, steps=1))
    return attrs.evolve(bench, ends=ends)


def _structure(rules: RuleSet, scenario: Scenario, arguments: Mapping[str, Argument]) -> Structure:
    if not scenario.gadget:
        return Structure(Pattern(tiling=rules.tiling))
    return rules.gadget(scenario.gadget)(**arguments)


def _set_up_bends(rules: RuleSet, scenario: Scenario) -> Iterator[Bench]:
    style = rules.track
    if scenario.gadget or scenario.cells or scenario.expect is not None or scenario.enter:
        raise InputError("a scenario with bends lays its own tracks, so it has no gadget or cells")
    if style is None:
        raise InputError("bends need a [track] table that says what tracks are made of")
    bends = bends_of(style, rules.tiling)
    if not bends:
        raise InputError("no track can be laid: with these turns and milestones it meets itself")
    for turns, colour in product(bends, style.colours):
        yield set_up_wire(rules, scenario, turns, colour)


def set_up_wire(rules: RuleSet, scenario: Scenario, turns: Turns, colour: str) -> Bench:
    """Build a bench that sends one locomotive through some turns, under a scenario's name."""
    assert rules.track is not None
    path = path_through(turns, rules.track, rules.tiling)
    ports = [Port("in", "in", path[:-1], colour), Port("out", "out", path[-2:], colour)]
    wire = Structure.laid(rules.track, ports, Pattern(rules.track.paint(path)))
    about = f"{colour} through the turns {' '.join(map(str, turns))}"
    run = attrs.evolve(scenario, enter={"in": colour}, leave={"out": colour}, about=about)
    return _bench(rules, run, wire, wire, open_ends(wire, rules.states.quiescent))


def _bench(
    rules: RuleSet, scenario: Scenario, before: Structure, after: Structure, ends: OpenEnds
) -> Bench:
    def pattern(structure: Structure, locomotives: Mapping[str, str]) -> Pattern:
        with_leads = structure.on_test_bench(locomotives, lead_length=ends.lead_length)
        painted = with_leads.on(rules.tiling).painted(scenario.cells.on(rules.tiling).cells)
        return painted.in_states(rules.states)

    for name, colours in scenario.leave.items():
        _require_may_leave(before, before.port(name), colours)
    expected = pattern(after, {}) if scenario.expect is None else scenario.expect.under(rules)
    # With no locomotive to set it going, the start is meant to move by itself.
    idle = []
    if scenario.enter:
        idle.append(pattern(before, {}))
        if scenario.after and scenario.expect is None:
            idle.append(expected)
    start = pattern(before, scenario.enter)
    return Bench(scenario, start, expected, tuple(idle), before, rules.states.quiescent, ends)


def _require_may_leave(structure: Structure, port: Port, colours: str) -> None:
    name = port.name
    if port.direction != "out" or not set(colours) <= set(port.colours):
        raise InputError(f"{colours} cannot leave by {name!r}, given how that port is declared")
    needed = len(structure.rear_at(port)) + 1
    if any(other.rear is not None for other in structure.ports) and len(port.track) < needed:
        raise InputError(f"port {name!r} needs {needed} cells of track to show its locomotive")
