"""A scenario turned into cells, and the judgement of a run against it."""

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


@attrs.frozen
class Gate:
    """A locomotive leaves by `port` when its front moves from `inner` to `outer`."""

    port: str
    inner: Cell
    outer: Cell


@attrs.frozen
class Bench:
    """A scenario ready to run. `idle` holds the configurations that must not move."""

    scenario: Scenario
    start: Pattern
    expected: Pattern
    idle: tuple[Pattern, ...]
    ports: tuple[Port, ...]
    colours: str
    quiescent: str

    @cached_property
    def gates(self) -> list[Gate]:
        return [Gate(port.name, port.end, port.lead(1)[0]) for port in self.ports]

    @property
    def max_cells(self) -> int:
        """A size past which the run has plainly gone wrong."""
        return 20_000 + 50 * max(len(self.start), len(self.expected))

    @property
    def last_step(self) -> int:
        return self.scenario.max_steps if self.scenario.steps is None else self.scenario.steps

    @property
    def exits(self) -> list[Exit]:
        """The exits that the scenario expects, sorted."""
        return _expected_exits(self.scenario)

    def approaching(self, state_at: Callable[[Cell], str | None]) -> list[Gate]:
        """The gates with a front on their inner cell. Ask this before a step."""
        return [gate for gate in self.gates if (state_at(gate.inner) or "-") in self.colours]

    def leaving(self, gates: list[Gate], state_at: Callable[[Cell], str | None]) -> list[Exit]:
        """Of the gates approached before a step, those that it took a front through."""
        fronts = [(gate.port, state_at(gate.outer) or "-") for gate in gates]
        return [(port, front) for port, front in fronts if front in self.colours]

    def is_met(self, cells: Mapping[Cell, str], exits: Iterable[Exit]) -> bool:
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
    return sorted((port, x) for port, colours in scenario.leave.items() for x in colours)


def exit_faults(scenario: Scenario, exits: list[Exit]) -> list[str]:
    expected = _expected_exits(scenario)
    return [f"expected {_spell(expected)} to leave, got {_spell(exits)}"] * (
        sorted(exits) != expected
    )


def _spell(exits: list[Exit]) -> str:
    return " and ".join(f"{colour} by {port!r}" for port, colour in sorted(exits)) or "nothing"


def differences(
    first: Mapping[Cell, str], second: Mapping[Cell, str], quiescent: str, phrase: str
) -> str:
    """The first few cells where two patterns differ. `phrase` takes a cell and its two states."""
    places = [at for at in {**first, **second} if first.get(at) != second.get(at)]
    shown = [
        phrase.format(shorten(address), first.get(at, quiescent), second.get(at, quiescent))
        for at, address in list(addresses(places).items())[:3]
    ]
    if len(places) > len(shown):
        shown.append(f"and {len(places) - len(shown):,} more")
    return "; ".join(shown)


@contextmanager
def blaming(scenario: Scenario) -> Iterator[None]:
    """Name the scenario, and its line, in any complaint about input."""
    try:
        yield
    except InputError as error:
        raise InputError(
            Problem(f"scenario {scenario.name!r}: {p.message}", p.location or scenario.location)
            for p in error.problems
        ) from None


def set_up(rules: RuleSet, scenario: Scenario) -> Bench:
    with blaming(scenario):
        return _set_up(rules, scenario)


def _set_up(rules: RuleSet, scenario: Scenario) -> Bench:
    def build(arguments: Mapping[str, Argument]) -> Structure:
        return (
            rules.gadget(scenario.gadget)(**arguments) if scenario.gadget else Structure(Pattern())
        )

    def pattern(structure: Structure, locomotives: Mapping[str, str]) -> Pattern:
        bench = structure.on_test_bench(locomotives)
        return bench.painted(scenario.cells.cells).in_states(rules.states)

    before = build(scenario.arguments)
    after = build({**scenario.arguments, **scenario.after}) if scenario.after else before
    for name, colours in scenario.leave.items():
        port = before.port(name)
        if port.direction != "out" or colours.strip(port.colours):
            raise InputError(f"{colours} cannot leave by {name!r}, given how that port is declared")
    idle = [pattern(before, {})] if scenario.enter else []
    if scenario.expect is None:
        expected = pattern(after, {})
        idle += [expected] if idle and scenario.after else []
    else:
        expected = scenario.expect.in_states(rules.states)
    return Bench(
        scenario,
        pattern(before, scenario.enter),
        expected,
        tuple(idle),
        before.ports,
        before.style.colours if before.style else "",
        rules.states.quiescent,
    )
