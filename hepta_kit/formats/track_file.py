"""Reading and writing the `[track]` table."""

import attrs

from hepta_kit.errors import shorten
from hepta_kit.formats.toml.node import Node
from hepta_kit.formats.toml.writing import inline, pairs
from hepta_kit.model.rules.states import States
from hepta_kit.model.track import TrackStyle


def read_letters(node: Node, states: States | None) -> str:
    """Read states that are given as a list, or run together as one text."""
    letters = "".join(entry.text().strip() for entry in node.entries())
    if states is None:
        return letters
    with node.blamed():
        return "".join(map(states.resolve, letters))


def read_track(node: Node, states: States | None) -> TrackStyle:
    """Read the `[track]` table. A plugin's file has no `states` to hold its letters to."""
    node.only("state", "colours", "rear", "turns", "milestones")
    state = read_letters(node["state"], states)
    colours = read_letters(node["colours"], states)
    rear = read_letters(node["rear"], states)
    if len(state) != 1 or not colours:
        node.fail("a track needs one state, and at least one colour of locomotive")
    turns = _read_numbers(node["turns"]) if node["turns"].present else None
    style = TrackStyle(state, colours, rear, turns=turns)
    with node["turns"].blamed():
        style.require_fit(node.tiling)
    for name, entry in node["milestones"].items():
        turn = _read_turn(name, entry)
        if turn in style.milestones:
            entry.fail(f"the milestones of a turn of {turn} are given twice")
        milestones = {**style.milestones, turn: _read_positions(entry, states)}
        style = attrs.evolve(style, milestones=milestones)
        with entry.blamed():
            style.require_fit(node.tiling)
    return style


def _read_numbers(node: Node) -> list[int]:
    """Read a list of turns or positions. Their range is for the style to judge."""
    entries = [node] if type(node.value) is int else node.entries()
    return [entry.whole(least=-(2**63)) for entry in entries]


def _read_turn(name: str, entry: Node) -> int:
    if not (name.isascii() and name.isdigit() and len(name) < 10):
        example = "milestones.2 = { Y = [5] }"
        entry.fail(f"milestones are listed by turn, as in {example}; got {shorten(name)!r}")
    return int(name)


def _read_positions(node: Node, states: States | None) -> dict[str, list[int]]:
    """Read the milestones of one turn."""
    positions: dict[str, list[int]] = {}
    for typed, entry in node.items():
        with entry.blamed():
            state = states.resolve(typed) if states else typed
        if len(state) != 1:
            entry.fail(f"a milestone's state is one letter, got {shorten(typed)!r}")
        if states and state == states.quiescent:
            entry.fail(f"a milestone cannot be {state}: every other cell beside a track is blank")
        positions.setdefault(state, []).extend(_read_numbers(entry))
    return positions


def track_lines(style: TrackStyle) -> list[str]:
    """Write the `[track]` table, as lines of TOML."""
    values = {
        "state": style.state,
        "colours": list(style.colours),
        "rear": list(style.rear),
        "turns": style.turns,
    }
    milestones = [f"milestones.{turn} = {inline(row)}" for turn, row in style.milestones.items()]
    return ["[track]", *pairs(values), *milestones]
