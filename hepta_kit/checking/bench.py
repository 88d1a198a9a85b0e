"""A test bench: a scenario turned into cells, and the judgement of a run against it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

import attrs

from hepta_kit.errors import InputError, Problem, counted, shorten
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port, Structure
from hepta_kit.parameters import Argument
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import Cell

Exit = tuple[str, str]
"""A port, and the colour of a locomotive that left by it."""

_DIFFERENCES_SHOWN = 3


@attrs.frozen
class Gate:
    """A locomotive leaves by `port` when its front moves from `inner` to `outer`.

    Where a gadget's ports take locomotives of several lengths, `behind` has the states that the
    port's track must show at that moment.
    """

    port: str
    inner: Cell
    outer: Cell
    behind: tuple[tuple[Cell, str], ...] = ()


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
    """

    scenario: Scenario
    start: Pattern
    expected: Pattern
    idle: tuple[Pattern, ...]
    structure: Structure
    quiescent: str

    @property
    def ports(self) -> tuple[Port, ...]:
        """The gadget's ports."""
        return self.structure.ports

    @cached_property
    def colours(self) -> str:
        """The states that a locomotive's front may have."""
        return self.structure.style.colours if self.structure.style else ""

    @cached_property
    def gates(self) -> list[Gate]:
        """Where locomotives are counted as they leave: at the end of each port.

        On a two-way track a way in and a way out share their end, and only the way out counts.
        """
        ways_out = {port.end for port in self.ports if port.direction == "out"}
        return [
            Gate(port.name, port.end, port.lead(1)[0], self._behind_front(port))
            for port in self.ports
            if port.direction == "out" or port.end not in ways_out
        ]

    def _behind_front(self, port: Port) -> tuple[tuple[Cell, str], ...]:
        style = self.structure.style
        if style is None or port.direction == "in" or all(p.rear is None for p in self.ports):
            return ()
        states = self.structure.rear_at(port) + style.state
        return tuple(zip(reversed(port.track), states, strict=False))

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

    def approaching(self, state_at: Callable[[Cell], str | None]) -> list[Gate]:
        """The gates with a front on their inner cell. Ask this before a step."""
        # A rear may have the front's colour, and must not count as a second locomotive.
        return [
            gate
            for gate in self.gates
            if self._is_front(state_at(gate.inner)) and not self._is_front(state_at(gate.outer))
        ]

    def leaving(self, gates: list[Gate], state_at: Callable[[Cell], str | None]) -> list[Exit]:
        """Of the gates approached before a step, those that it took a front through."""
        # Ways out for locomotives of different lengths may share one track.
        by_track: dict[Cell, list[Gate]] = {}
        for gate in gates:
            if self._is_front(state_at(gate.outer)):
                by_track.setdefault(gate.outer, []).append(gate)
        return [self._exit_by(sharing, state_at) for sharing in by_track.values()]

    def _exit_by(self, gates: list[Gate], state_at: Callable[[Cell], str | None]) -> Exit:
        """The port, of some on one track, that takes the locomotive which is leaving by it."""

        def state(cell: Cell) -> str:
            return state_at(cell) or self.quiescent

        front = state(gates[0].outer)
        for gate in gates:
            if all(state(cell) == expected for cell, expected in gate.behind):
                return gate.port, front
        # The whole locomotive is reported, so that it matches nothing that is expected.
        return gates[0].port, front + "".join(state(cell) for cell, _ in gates[0].behind)

    def _is_front(self, state: str | None) -> bool:
        return state is not None and state in self.colours

    def is_met(self, cells: Mapping[Cell, str], exits: Iterable[Exit]) -> bool:
        """Whether a finished run has the expected exits and cells."""
        return sorted(exits) == self.exits and cells == self.expected.cells

    def faults(self, cells: Mapping[Cell, str], exits: list[Exit], quiet: bool) -> list[str]:
        """What is wrong with a finished run, in words."""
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
    """What is wrong with the locomotives that left, in words."""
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
    """The first few cells where two patterns differ. `phrase` takes a cell and its two states."""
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
    """Build a scenario's start and its expected end."""
    with blaming(scenario):
        return _set_up(rules, scenario)


def _set_up(rules: RuleSet, scenario: Scenario) -> Bench:
    def build(arguments: Mapping[str, Argument]) -> Structure:
        if not scenario.gadget:
            return Structure(Pattern(tiling=rules.tiling))
        return rules.gadget(scenario.gadget)(**arguments)

    def pattern(structure: Structure, locomotives: Mapping[str, str]) -> Pattern:
        with_leads = structure.on_test_bench(locomotives).on(rules.tiling)
        return with_leads.painted(scenario.cells.on(rules.tiling).cells).in_states(rules.states)

    before = build(scenario.arguments)
    after = build({**scenario.arguments, **scenario.after}) if scenario.after else before
    for name, colours in scenario.leave.items():
        port = before.port(name)
        if port.direction != "out" or not set(colours) <= set(port.colours):
            raise InputError(f"{colours} cannot leave by {name!r}, given how that port is declared")
        needed = len(before.rear_at(port)) + 1
        if any(other.rear is not None for other in before.ports) and len(port.track) < needed:
            raise InputError(f"port {name!r} needs {needed} cells of track to show its locomotive")
    expected = pattern(after, {}) if scenario.expect is None else scenario.expect.under(rules)
    # With no locomotive to set it going, the start is meant to move by itself.
    idle = []
    if scenario.enter:
        idle.append(pattern(before, {}))
        if scenario.after and scenario.expect is None:
            idle.append(expected)
    start = pattern(before, scenario.enter)
    return Bench(scenario, start, expected, tuple(idle), before, rules.states.quiescent)
