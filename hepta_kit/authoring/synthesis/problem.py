"""What synthesis must solve, as plain data that can be sent to another process."""

from collections.abc import Mapping
from functools import cached_property

import attrs

from hepta_kit.checking.bench import Bench
from hepta_kit.model.drawn_gadget import Unknown
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.model.structure import paint_ports
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell

Frame = Mapping[Cell, str | Unknown]
"""The cells at one step. An unknown stands for whichever state is chosen for it."""


@attrs.frozen(eq=False)
class Task:
    """One run that must come out right: a scenario, or an idle gadget that must stay still.

    Attributes:
        bench: The scenario, with every unknown cell left unpainted.
        start: The cells at step 0.
        idle: The same cells with no locomotive.
        goal: The cells that must be left.
        rears: The rears of the rule set's locomotives. Any may run inside a gadget.
    """

    bench: Bench
    start: Frame
    idle: Frame
    goal: Frame
    rears: tuple[str, ...] = ()

    @property
    def style(self) -> TrackStyle | None:
        """What the gadget's tracks are made of, if it has any."""
        return self.bench.structure.style

    def locomotive(self, port: str, colour: str) -> str:
        """Return the states of a locomotive at a port, from its front to its end."""
        structure = self.bench.structure
        return colour + structure.rear_at(structure.port(port))

    @property
    def locomotives(self) -> list[str]:
        """The kinds of locomotive that enter or leave."""
        passing = [*self.bench.scenario.enter.items(), *self.bench.exits]
        return sorted({self.locomotive(port, colour) for port, colour in passing})

    @property
    def inner_locomotives(self) -> list[str]:
        """The kinds of locomotive that may run on the tracks between a gadget's junctions."""
        others = {locomotive[0] + rear for locomotive in self.locomotives for rear in self.rears}
        return sorted({*self.locomotives, *others})

    @cached_property
    def milestones(self) -> frozenset[Cell]:
        """The milestones of the ports and their leads, unless the gadget draws something else."""
        if self.style is None:
            return frozenset()
        ports = self.bench.ports
        painted = paint_ports(self.style, ports)
        paths = [port.along(self.bench.leads[port.name]) for port in ports]
        for path in paths:
            painted.update(self.style.milestones_along(path))
        on_paths = {cell for path in paths for cell in path}
        kept = [cell for cell, state in painted.items() if self.idle.get(cell) == state]
        return frozenset(kept) - on_paths

    @cached_property
    def track(self) -> tuple[Cell, ...]:
        """The cells that are track when the run starts, even if the track is blank."""
        if self.style is None or not self.bench.scenario.enter:
            return ()
        state = self.style.state
        leads = [cell for lead in self.bench.leads.values() for cell in lead]
        drawn = [cell for cell, seen in self.bench.structure.pattern.cells.items() if seen == state]
        return tuple(
            cell
            for cell in dict.fromkeys([*self.idle, *drawn, *leads])
            if self.idle.get(cell, self.bench.quiescent) == state and cell not in self.milestones
        )

    @property
    def name(self) -> str:
        return self.bench.scenario.name

    @cached_property
    def unknowns(self) -> list[Unknown]:
        entries = [*self.start.values(), *self.goal.values()]
        return list(dict.fromkeys(entry for entry in entries if isinstance(entry, Unknown)))


@attrs.frozen(eq=False)
class Stage:
    """The tasks of one gadget, or of one scenario that has none."""

    name: str
    tasks: tuple[Task, ...]


@attrs.frozen
class Answer:
    """New rules, as next states by minimal neighbourhood, and states for the unknown cells."""

    rules: Mapping[str, str] = attrs.field(factory=dict)
    cells: Mapping[Unknown, str] = attrs.field(factory=dict)

    def joined(self, other: "Answer") -> "Answer":
        """Lay another answer over this one."""
        return Answer({**self.rules, **other.rules}, {**self.cells, **other.cells})


@attrs.frozen(eq=False)
class SearchProblem:
    """The stages to solve, and the table that they add to.

    Attributes:
        table: The rules that are there, and may not change.
        implied: Witness rules that passing scenarios rely on, where a cell with no rule keeps its
            state. They are not in the table, but no new rule may contradict them.
        stages: The stages, in the order in which they are solved.
        max_delay: How many steps a run may take beyond those needed to cover the distance.
        may_add_rules: Whether an answer may have rules, or only states for the unknown cells.
    """

    table: RuleTable
    implied: Mapping[str, str]
    stages: tuple[Stage, ...]
    max_delay: int
    may_add_rules: bool = True

    @cached_property
    def fixed_rules(self) -> dict[str, str]:
        """The next state of every minimal neighbourhood that is already decided."""
        rules = {seen: rule.next_state for seen, rule in self.table.by_neighbourhood.items()}
        rules[self.table.quiescent_neighbourhood] = self.table.states.quiescent
        return {**self.implied, **rules}

    def rules_to_add(self, answer: Answer) -> dict[str, str]:
        """Return an answer's rules, less the witnesses if a cell with no rule stays as it is."""
        if self.table.on_missing is OnMissing.ERROR:
            return dict(answer.rules)
        return {seen: state for seen, state in answer.rules.items() if state != seen[0]}

    def size(self, answer: Answer) -> int:
        """Count the rules that an answer adds."""
        return len(self.rules_to_add(answer))

    @property
    def tasks(self) -> list[Task]:
        return [task for stage in self.stages for task in stage.tasks]

    @property
    def unknowns(self) -> list[Unknown]:
        return list(dict.fromkeys(unknown for task in self.tasks for unknown in task.unknowns))
