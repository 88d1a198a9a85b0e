"""Hints for scenarios that fail only because the `[track]` table says too little.

The bench lays leads as that table says. So a track whose milestones are drawn in a gadget's
`cells`, but not declared, works inside the gadget and fails on its leads.
"""

from collections.abc import Iterator, Mapping, Sequence

import attrs

from hepta_kit.checking.bench import set_up_all
from hepta_kit.checking.findings import Findings
from hepta_kit.checking.outcome import try_benches
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import with_track
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure
from hepta_kit.model.track import TrackStyle, cell_at
from hepta_kit.tiling.regions import turns_of

# Each scenario that is tried again costs a run.
_MOST_TRIED = 3

_Surroundings = set[tuple[int, str]]
"""The cells beside one cell of a track that are not blank, as positions and states."""


def track_hint(findings: Findings) -> str | None:
    """Suggest what to declare, if the failures point to a track that lacks its milestones."""
    rules = findings.rules
    style = rules.track
    failed = [outcome.scenario for outcome in findings.outcomes if not outcome.passed]
    on_tracks = [each for each in failed if each.enter and not rules.is_about_circuit(each)]
    if style is None or style.milestones:
        return None
    drawn = attrs.evolve(style, milestones=_drawn_milestones(rules, style)) if on_tracks else style
    if drawn.milestones and any(_fares_better(rules, drawn, s) for s in on_tracks[:_MOST_TRIED]):
        lines = [_declaration(turn, row) for turn, row in drawn.milestones.items()]
        return "\n".join(
            [
                "hint: the ports' tracks have milestones, but the leads that are laid outside them "
                "have none.\nDeclare them in [track]:",
                *lines,
            ]
        )
    declare = "declare them in [track], as in  milestones.2 = { Y = [5] }"
    if on_tracks and style.state == rules.states.quiescent:
        return f"hint: this track is blank, and has no milestones to guide a locomotive; {declare}"
    gentle = attrs.evolve(style, turns=style.straight_turns(rules.tiling))
    if any(each.bends and _fares_better(rules, gentle, each) for each in failed):
        return (
            f"hint: the track works with  turns = {list(gentle.turns or ())}; "
            f"if its other turns need milestones, {declare}"
        )
    return None


def _declaration(turn: int, row: Mapping[str, Sequence[int]]) -> str:
    entries = ", ".join(f"{state} = {list(positions)}" for state, positions in row.items())
    return f"  milestones.{turn} = {{ {entries} }}"


def _fares_better(rules: RuleSet, style: TrackStyle, scenario: Scenario) -> bool:
    """Tell whether a scenario passes with another track, or lacks only witness rules."""
    restyled = with_track(rules, style)
    try:
        outcome = try_benches(restyled, scenario, set_up_all(restyled, scenario))
    except InputError:
        return False
    if outcome.passed or outcome.faults or scenario.bends:
        return outcome.passed
    return bool(try_benches(rules, scenario, set_up_all(rules, scenario)).faults)


def _drawn_milestones(rules: RuleSet, style: TrackStyle) -> dict[int, dict[str, list[int]]]:
    """Return, for each turn, what stands beside the ports' tracks wherever they take it."""
    forwards: dict[int, _Surroundings] = {}
    backwards: dict[int, _Surroundings] = {}
    for gadget in rules.own_gadgets:
        for common, step in ((forwards, 1), (backwards, -1)) if gadget.netlist is None else ():
            for turn, surroundings in _surroundings(gadget(), step, rules.states.quiescent):
                common[turn] = common.get(turn, surroundings) & surroundings
    # A lead may take a turn that no port does. Most tracks look the same in both directions.
    common = backwards | forwards
    milestones: dict[int, dict[str, list[int]]] = {}
    for turn in common.keys() & set(style.turns_on(rules.tiling)):
        for position, state in sorted(common[turn]):
            milestones.setdefault(turn, {}).setdefault(state, []).append(position)
    return milestones


def _surroundings(
    structure: Structure, step: int, blank: str
) -> Iterator[tuple[int, _Surroundings]]:
    """Yield the turn at each inner cell of a port's track, with what stands beside it."""
    tracks = {cell for port in structure.ports for cell in port.track}
    cells = {
        cell: state
        for cell, state in structure.pattern.cells.items()
        if cell not in tracks and state != blank
    }
    for port in structure.ports:
        path = port.track[::step]
        for before, here, turn in zip(path, path[1:], turns_of(path), strict=False):
            around = [cell_at(before, here, each) for each in range(here.tiling.neighbour_count)]
            yield turn, {(n, cells[near]) for n, near in enumerate(around) if near in cells}
