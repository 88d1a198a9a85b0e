"""The requests that change the workspace. The page names the function and its arguments."""

from collections.abc import Callable
from typing import TypeVar

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.checking.checker import check, try_scenario
from hepta_kit.editor.camera import Reference
from hepta_kit.editor.recording import scenario_of
from hepta_kit.editor.scene import Scene
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import default_colour
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Structure, TrackStyle
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import shortest_path

Command = Callable[..., None]
C = TypeVar("C", bound=Command)

COMMANDS: dict[str, Command] = {}
EDITS: set[str] = set()
"""The commands that alter the user's work, and so are refused to a page that is out of date."""


def command(function: C) -> C:
    COMMANDS[function.__name__] = function
    return function


def editing_command(function: C) -> C:
    EDITS.add(function.__name__)
    return command(function)


# Looking around.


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
    """Look at the nearest cell that has this neighbourhood and no rule for it."""
    missing = work.timeline.missing
    cells = [place for place, seen in missing.items() if work.rules.minimal(seen) == neighbourhood]
    if cells:
        work.camera.centre_on(min(cells, key=work.camera.remoteness))


# Opening a scene.


def show_scenario(work: Workspace, scenario: Scenario) -> None:
    work.open_scene(work.jobs.run(lambda: Scene.of(work.rules, scenario)))
    work.camera.look(Motion())


@command
def open_scenario(work: Workspace, name: str) -> None:
    show_scenario(work, work.rules.scenario(name))


@command
def send(
    work: Workspace, gadget: str, arguments: dict[str, Argument], port: str, colour: str
) -> None:
    """Show a gadget with a locomotive about to enter it."""
    settled = settle(work.rules.gadget(gadget).parameters, arguments, gadget)
    name = f"{gadget}, {colour} at {port}"
    show_scenario(work, Scenario(name, gadget, settled, enter={port: colour}))


@command
def open_pattern(work: Workspace, name: str) -> None:
    pattern, last_ring = work.jobs.run(lambda: work.document.load_pattern(name, work.rules.states))
    title = name if last_ring is None else f"{name}, only as far as ring {last_ring}"
    work.open_scene(Scene(pattern, title=title))
    work.follow()


@editing_command
def bring_back_drawing(work: Workspace, index: int) -> None:
    drawing = work.snapshot.set_aside[index]
    work.open_scene(drawing)
    work.camera.centre_on(min(drawing.pattern.cells, key=work.camera.remoteness))


@editing_command
def discard_drawing(work: Workspace, index: int) -> None:
    kept = list(work.snapshot.set_aside)
    del kept[index]
    work.change(attrs.evolve(work.snapshot, set_aside=tuple(kept)))


# Drawing.


@editing_command
def paint(work: Workspace, cells: list[Reference], state: str) -> None:
    work.paint({work.camera.cell(reference): state for reference in cells})


@editing_command
def draw_track(work: Workspace, start: Reference, end: Reference, state: str) -> None:
    """Lay a track between two cells. `state` is used only if the rule set has no track."""
    if work.rules.track:
        state = work.rules.track.state
    # A shortest path never turns sharply twice running, so a locomotive can always follow it.
    path = shortest_path(work.camera.cell(start), work.camera.cell(end))
    work.paint(dict.fromkeys(path, state))


def placed_gadget(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Structure:
    build = work.rules.gadget(gadget)
    place = work.camera.cell(at)
    return work.jobs.run(lambda: build(**arguments).placed(place, turn))


def _add_rules_of(file: RuleSetFile, gadget: str) -> None:
    """Add the rules that a plugin's gadget needs and the rule set lacks."""
    with_extra = file.rules.with_rules_of(gadget)
    file.add(with_extra.rules[len(file.rules) :])


@editing_command
def stamp(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> None:
    structure = placed_gadget(work, gadget, arguments, at, turn)
    file = work.edited(lambda file: _add_rules_of(file, gadget))
    work.paint(structure.pattern.cells, file)


@editing_command
def set_port(work: Workspace, at: Reference, name: str, direction: str) -> None:
    """Mark the end of a track as a port. With no direction, take the port there away."""
    if work.rules.track is None:
        raise InputError("first say, under States, what tracks are made of")
    end = work.camera.cell(at)
    name = name.strip()
    if not direction:
        work.alter_scene(work.scene.without_port(name, end))
    elif name:
        work.alter_scene(work.scene.with_port(name, direction, end, work.rules.track))
    else:
        raise InputError("a port needs a name")


@editing_command
def clear(work: Workspace) -> None:
    work.alter_scene(Scene())


# Editing the rule set.


@editing_command
def add_rules(work: Workspace, rules: list[str], reason: str = "") -> None:
    work.edit(lambda file: file.add(rules, reason=reason))


@editing_command
def accept_witnesses(work: Workspace) -> None:
    """Give every cell that has no rule a witness rule: one by which it keeps its state."""
    lacking = dict.fromkeys(map(work.rules.minimal, work.timeline.missing.values()))
    add_rules(work, [f"{neighbourhood}:{neighbourhood[0]}" for neighbourhood in lacking])


def _require_rule(rules: RuleSet, number: int, was: str | None) -> None:
    """Numbers are reused, so the page says which rule it showed under this one."""
    rule = rules[number]
    text = rule.scheme or str(rules.minimal_rule(rule))
    if was is not None and was != text:
        raise InputError(f"rule {number} is now {text}, not {was}, so it was left alone")


@editing_command
def set_rule(work: Workspace, number: int, text: str, was: str | None = None) -> None:
    _require_rule(work.rules, number, was)
    work.edit(lambda file: file.set(number, text))


@editing_command
def remove_rule(work: Workspace, number: int, was: str | None = None) -> None:
    _require_rule(work.rules, number, was)
    work.edit(lambda file: file.remove([number]))


@editing_command
def set_state(work: Workspace, letter: str, name: str = "", colour: str = "") -> None:
    """Change a state's name and colour. With no colour, add a new state."""
    if not colour:
        if letter in work.rules.states:
            raise InputError(f"there is a state {letter} already")
        colour = default_colour(len(work.rules.states), letter)
    work.edit(lambda file: file.set_state(letter, colour, name))


@editing_command
def set_track(work: Workspace, state: str, colours: str, rear: str) -> None:
    def letters(typed: str) -> str:
        return "".join(work.rules.states.resolve(letter) for letter in typed.replace(" ", ""))

    style = TrackStyle(letters(state), letters(colours), letters(rear))
    work.edit(lambda file: file.set_track(style))


@editing_command
def undo(work: Workspace) -> None:
    work.undo()


@editing_command
def redo(work: Workspace) -> None:
    work.redo()


# Saving.


def _required_name(typed: str) -> str:
    if not typed.strip():
        raise InputError("it needs a name")
    return typed.strip()


def _why_unusable(rules: RuleSet) -> InputError | None:
    """Why `hepta check` would refuse a rule set, if it would. Failing scenarios are no reason.

    Some mistakes, such as a port that leads back into its own gadget, show only when a scenario
    or an idle structure is set up. One step of each is enough to find them.
    """
    first_steps = []
    try:
        for scenario in rules.scenarios:
            if rules.is_about_circuit(scenario):
                try_scenario(rules, scenario)
            else:
                first_steps.append(attrs.evolve(scenario, steps=1))
        # The idle structures that `check` sets up include every gadget of the rule set's own.
        check(attrs.evolve(rules, scenarios=first_steps))
    except InputError as error:
        return error
    return None


def _require_usable(work: Workspace, rules: RuleSet) -> None:
    """Refuse edits that make the rule set unusable.

    One that came so, perhaps for want of a plugin, can still be edited and saved.
    """
    error = work.jobs.run(lambda: _why_unusable(rules))
    if error is None:
        return
    unedited = work.document.load(work.document.unedited_text).rules
    if work.jobs.run(lambda: _why_unusable(unedited)) is None:
        raise InputError(f"not saved, as the rule set could no longer be used: {error}")


def _keep_scene_in(work: Workspace, file: RuleSetFile, scene: Scene) -> None:
    """Take an edit that has stored the scene in the rule set."""
    _require_usable(work, file.rules)
    work.change(attrs.evolve(work.snapshot, text=file.text, scene=scene), file)


@editing_command
def save_scenario(work: Workspace, name: str) -> None:
    """Add the run, up to the step that is showing, to the rule set as a scenario."""
    name = _required_name(name)
    scenario = scenario_of(name, work.scene, work.timeline, work.running_rules, work.jobs)

    def add(file: RuleSetFile) -> None:
        if scenario.gadget:
            _add_rules_of(file, scenario.gadget)
        file.add_scenario(scenario)

    # A scenario has no place for ports marked by hand, so a drawing with some is still unsaved.
    is_drawing = work.scene.is_drawing and bool(work.scene.ports)
    scene = attrs.evolve(work.scene, title=name, origin=scenario, is_drawing=is_drawing)
    _keep_scene_in(work, work.edited(add), scene)


@editing_command
def save_gadget(work: Workspace, name: str) -> None:
    name = _required_name(name)
    structure = work.scene.structure(work.rules.track, work.camera.motion)
    file = work.edited(lambda file: file.add_gadget(name, structure))
    _keep_scene_in(work, file, attrs.evolve(work.scene, is_drawing=False))


@editing_command
def save_cells(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Write the step that is showing to a pattern file."""
    work.document.save_pattern(Pattern(work.timeline.cells), name, overwrite)
    is_whole_drawing = work.timeline.step == 0 and not work.scene.ports
    if is_whole_drawing:
        work.mark_drawing_saved()
    work.tell(f"Saved {name}.")


@editing_command
def save(work: Workspace, name: str = "", overwrite: bool = False) -> None:
    _require_usable(work, work.rules)
    work.document.save(work.text, name or work.document.name, overwrite)
    work.keep_draft()
    work.tell(f"Saved {work.document.name}.")


@editing_command
def load_from_disk(work: Workspace) -> None:
    """Give up the edits for the file as something else has left it."""
    document = work.document
    found = document.on_disk(document.name)
    if found is None:
        raise InputError(f"there is no {document.name}")
    work.change(attrs.evolve(work.snapshot, text=found.text, step=0))
    document.saved = found
    work.keep_draft()
    work.tell("Loaded the file. Undo brings your version back.")
