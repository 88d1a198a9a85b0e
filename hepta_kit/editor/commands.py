"""What the page can ask to be done. Each command gets the workspace and its arguments by name."""

from collections.abc import Callable
from typing import TypeVar

import attrs

from hepta_kit.editor.scene import Scene
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError
from hepta_kit.formats.pattern_file import save_pattern
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import default_colour
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure, TrackStyle
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import shortest_path

Reference = list[int]
"""A view's number, and a cell's place in that view."""

F = TypeVar("F", bound=Callable[..., None])
COMMANDS: dict[str, Callable[..., None]] = {}


def command(function: F) -> F:
    COMMANDS[function.__name__] = function
    return function


@command
def refresh(work: Workspace) -> None:
    """Nothing to do: every answer carries the whole state."""


@command
def centre(work: Workspace, at: Reference) -> None:
    work.camera.centre_on(work.camera.cell(at))


@command
def go_to(work: Workspace, address: str) -> None:
    work.camera.look(Motion(cell(address)))


@command
def seek(work: Workspace, step: int, follow: bool = False) -> None:
    work.seek(max(step, 0))
    if follow:
        work.follow()


@command
def show_missing(work: Workspace, neighbourhood: str) -> None:
    cells = [
        at
        for at, seen in work.timeline.missing.items()
        if work.rules.minimal(seen) == neighbourhood
    ]
    if cells:
        work.camera.centre_on(min(cells, key=lambda at: work.camera.places.get(at, 10**6)))


@command
def paint(work: Workspace, cells: list[Reference], state: str) -> None:
    work.paint(dict.fromkeys(map(work.camera.cell, cells), state))


@command
def draw_track(work: Workspace, start: Reference, end: Reference, state: str) -> None:
    # A shortest path never turns sharply twice running, so it is a track that any grammar allows.
    path = shortest_path(work.camera.cell(start), work.camera.cell(end))
    work.paint(dict.fromkeys(path, work.rules.track.state if work.rules.track else state))


def placed(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Structure:
    return work.rules.gadget(gadget)(**arguments).placed(work.camera.cell(at), turn)


@command
def stamp(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> None:
    cells = placed(work, gadget, arguments, at, turn).pattern.cells
    brought = work.rules.with_rules_of(gadget).rules[len(work.rules) :]
    work.edit(lambda file: file.add(brought))
    work.paint(cells)


@command
def clear(work: Workspace) -> None:
    work.set_scene(Scene())


def show_scenario(work: Workspace, scenario: Scenario) -> None:
    work.set_scene(Scene.of(work.rules, scenario))
    work.camera.look(Motion())


@command
def open_scenario(work: Workspace, name: str) -> None:
    show_scenario(work, work.rules.scenario(name))


@command
def send(
    work: Workspace, gadget: str, arguments: dict[str, Argument], port: str, colour: str
) -> None:
    settled = settle(work.rules.gadget(gadget).parameters, arguments, gadget)
    show_scenario(
        work, Scenario(f"{gadget}, {colour} at {port}", gadget, settled, enter={port: colour})
    )


@command
def open_pattern(work: Workspace, name: str) -> None:
    work.set_scene(Scene(work.document.load_pattern(name, work.rules.states), title=name))
    work.follow()


@command
def save_cells(work: Workspace, name: str, overwrite: bool = False) -> None:
    save_pattern(Pattern(work.timeline.cells), work.document.fresh_path(name, overwrite))
    work.notice = f"Saved {name}."


@command
def set_port(work: Workspace, at: Reference, name: str, direction: str) -> None:
    if work.rules.track is None:
        raise InputError("first say, under States, what tracks are made of")
    if direction and not name.strip():
        raise InputError("a port needs a name")
    work.set_scene(
        work.scene.with_port(name.strip(), direction, work.camera.cell(at), work.rules.track)
    )


@command
def add_rules(work: Workspace, rules: list[str], reason: str = "") -> None:
    work.edit(lambda file: file.add(rules, reason=reason))


@command
def accept_witnesses(work: Workspace) -> None:
    lacking = dict.fromkeys(map(work.rules.minimal, work.timeline.missing.values()))
    add_rules(work, [f"{neighbourhood}:{neighbourhood[0]}" for neighbourhood in lacking])


@command
def set_rule(work: Workspace, number: int, text: str) -> None:
    work.edit(lambda file: file.set(number, text))


@command
def remove_rule(work: Workspace, number: int) -> None:
    work.edit(lambda file: file.remove([number]))


@command
def set_state(work: Workspace, letter: str, name: str = "", colour: str = "") -> None:
    if not colour and letter in work.rules.states:
        raise InputError(f"there is a state {letter} already")
    work.edit(
        lambda file: file.set_state(
            letter, colour or default_colour(len(work.rules.states), letter), name
        )
    )


@command
def set_track(work: Workspace, state: str, colours: str, rear: str) -> None:
    letters = (
        "".join(map(work.rules.states.resolve, text.replace(" ", "")))
        for text in (state, colours, rear)
    )
    work.edit(lambda file: file.set_track(TrackStyle(*letters)))


def _named(name: str) -> str:
    if not name.strip():
        raise InputError("it needs a name")
    return name.strip()


@command
def save_scenario(work: Workspace, name: str) -> None:
    scenario = work.as_scenario(_named(name))
    work.edit(lambda file: file.add_scenario(scenario))
    work.scene = attrs.evolve(work.scene, title=scenario.name, origin=scenario, is_painted=False)


@command
def save_gadget(work: Workspace, name: str) -> None:
    structure = work.scene.structure(work.rules.track, work.camera.motion)
    work.edit(lambda file: file.add_gadget(_named(name), structure))
    work.scene = attrs.evolve(work.scene, is_painted=False)


@command
def undo(work: Workspace) -> None:
    work.rewind(forwards=False)


@command
def redo(work: Workspace) -> None:
    work.rewind(forwards=True)


@command
def save(work: Workspace, name: str = "", overwrite: bool = False) -> None:
    work.document.save(work.text, name or work.document.name, overwrite)
    work.document.keep_draft(work.text, work.scene)
    work.notice = f"Saved {work.document.name}."


@command
def load_from_disk(work: Workspace) -> None:
    if (found := work.document.on_disk(work.document.name)) is None:
        raise InputError(f"there is no {work.document.name}")
    work.document.editable(found.text)
    work.document.saved = found
    work.take_text(found.text)
    work.notice = "Loaded the file. Undo brings your version back."
