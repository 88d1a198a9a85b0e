"""The rules that tracks need, whatever the gadgets do.

A locomotive *runs plainly* if it moves on by one cell a step, and nothing beside its track stirs.
That leaves no choice, so the rules for it can be read off a path with no search at all.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hepta_kit.model.bends import Turns, path_through, spelled_views
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell

Run = tuple[Sequence[Cell], str]
"""A path, and the states of a locomotive that runs along it."""


class Clash(NamedTuple):
    """A neighbourhood that must give `needed`, but gives `given`. None stands for no rule."""

    neighbourhood: str
    needed: str
    given: str | None


def needs_of(table: RuleTable, style: TrackStyle, run: Run) -> Iterator[tuple[str, str]]:
    """Yield each minimal neighbourhood of a plain run, away from its ends, with its next state."""
    path, locomotive = run
    blank = table.states.quiescent

    def state(entry: str | int, front: int) -> str:
        if isinstance(entry, str):
            return entry or blank
        return style.state_behind(locomotive, front - entry)

    for view in spelled_views(path, style):
        last = max((entry for entry in view if isinstance(entry, int)), default=-1)
        for front in range(-1, last + len(locomotive)):
            own, *around = (state(entry, front) for entry in view)
            yield table.minimal(f"{own}-{''.join(around)}"), state(view[0], front + 1)


def rules_for(
    table: RuleTable, style: TrackStyle, runs: Iterable[Run], may_add_rules: bool = True
) -> dict[str, str] | Clash:
    """Return the next states that some plain runs need, or the first reason that none will do."""
    needs: dict[str, str] = {}
    for run in runs:
        for seen, needed in needs_of(table, style, run):
            rule = table.by_neighbourhood.get(seen)
            given = rule.next_state if rule else None
            if rule is None and may_add_rules:
                given = needs.get(seen, needed)
            elif rule is None and table.on_missing is OnMissing.KEEP:
                given = seen[0]
            if seen == table.quiescent_neighbourhood:
                given = table.states.quiescent
            if given != needed:
                return Clash(seen, needed, given)
            needs[seen] = needed
    return needs


def locomotives_of(rules: RuleSet) -> list[str]:
    """Return each kind of locomotive that some scenario sends in or out of a drawn gadget."""
    kinds: dict[str, None] = {}
    for scenario in rules.scenarios:
        if scenario.bends and rules.track:
            kinds.update(dict.fromkeys(map(rules.track.locomotive, rules.track.colours)))
        elif scenario.enter and rules.gadget(scenario.gadget).netlist is None:
            structure = rules.gadget(scenario.gadget)()
            rears = {port.name: structure.rear_at(port) for port in structure.ports}
            for port, colours in (*scenario.enter.items(), *scenario.leave.items()):
                kinds.update({colour + rears[port]: None for colour in colours if port in rears})
    return list(kinds)


def runs_through(
    rules: RuleSet, style: TrackStyle, bends: Iterable[Turns], locomotives: Sequence[str]
) -> Iterator[Run]:
    """Yield a run for each locomotive through each sequence of turns."""
    for turns in bends:
        path = path_through(turns, style, rules.tiling)
        yield from ((path, locomotive) for locomotive in locomotives)


def rules_for_leads(rules: RuleSet, may_add_rules: bool = True) -> dict[str, str] | Clash:
    """Return what the scenarios' locomotives need in order to run plainly on a straight track."""
    style = rules.track
    if style is None:
        return {}
    straight = style.straight_turns(rules.tiling)[::-1] * 2
    runs = runs_through(rules, style, [straight], locomotives_of(rules))
    return rules_for(rules, style, runs, may_add_rules)
