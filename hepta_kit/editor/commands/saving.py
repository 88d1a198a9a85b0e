"""The commands that keep work: as a gadget or a scenario of the rule set, or in a file."""

from collections.abc import Collection

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.checking.checker import check, try_scenario
from hepta_kit.editor.commands.drawing import add_rules_of, letters
from hepta_kit.editor.plane.capture import scenario_of
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.requests import editing_command
from hepta_kit.editor.storage.files import WouldOverwriteError
from hepta_kit.editor.workspace import Snapshot, Workspace
from hepta_kit.errors import InputError, counted
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards


def required_name(typed: str) -> str:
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


def require_usable(work: Workspace, rules: RuleSet) -> None:
    """Refuse edits that make the rule set unusable.

    One that came so, perhaps for want of a plugin, can still be edited and saved.
    """
    error = work.jobs.run(lambda: _why_unusable(rules))
    if error is None:
        return
    unedited = work.files.load(work.files.unedited_text).rules
    if work.jobs.run(lambda: _why_unusable(unedited)) is None:
        raise InputError(f"not saved, as the rule set could no longer be used: {error}")


def _scenario_names(work: Workspace) -> list[str]:
    return [scenario.name for scenario in work.rules.scenarios]


def _ask_before_replacing(kind: str, name: str, known: Collection[str], overwrite: bool) -> None:
    if name in known and not overwrite:
        raise WouldOverwriteError(f"there is a {kind} called {name!r} already")


def _has_more_than_cells(scene: Scene) -> bool:
    return bool(scene.ports or scene.unknown)


def _take(work: Workspace, file: RuleSetFile, snapshot: Snapshot | None = None) -> None:
    """Take an edit of the gadgets or scenarios. The scene may no longer be what they say."""
    require_usable(work, file.rules)
    now = snapshot or work.snapshot
    scene = now.scene
    if scene.origin and scene.origin.gadget and scene.origin.gadget not in file.rules.gadgets:
        scene = attrs.evolve(scene, origin=None)
    work.change(attrs.evolve(now, text=file.text, scene=scene), file)


def _keep_scene_in(work: Workspace, file: RuleSetFile, scene: Scene) -> None:
    """Take an edit that has stored the scene in the rule set."""
    require_usable(work, file.rules)
    work.change(attrs.evolve(work.snapshot, text=file.text, scene=scene), file)


@editing_command
def save_scenario(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Add the run, up to the step that is showing, to the rule set as a scenario."""
    name = required_name(name)
    _ask_before_replacing("scenario", name, _scenario_names(work), overwrite)
    scenario = scenario_of(name, work.scene, work.run, work.running_rules, work.jobs)

    def add(file: RuleSetFile) -> None:
        if scenario.gadget:
            add_rules_of(file, scenario.gadget)
        file.set_scenario(scenario)

    # A scenario has no place for ports or unknown cells, so a drawing with some is still unsaved.
    is_drawing = work.scene.is_drawing and _has_more_than_cells(work.scene)
    scene = attrs.evolve(work.scene, title=name, origin=scenario, is_drawing=is_drawing)
    _keep_scene_in(work, work.edited(add), scene)


@editing_command
def describe_scenario(
    work: Workspace,
    name: str,
    gadget: str,
    arguments: dict[str, Argument],
    enter: dict[str, str],
    leave: dict[str, str],
    after: dict[str, Argument],
    was: str = "",
) -> None:
    """Say what a gadget should do, in a new scenario or in the one that `was` called so."""
    name = required_name(name)
    if name != was and name in _scenario_names(work):
        raise InputError(f"there is a scenario called {name!r} already")
    parameters = work.rules.gadget(gadget).parameters
    start = settle(parameters, arguments, gadget)
    end = settle(parameters, {**start, **after}, gadget)
    scenario = attrs.evolve(
        work.rules.scenario(was) if was else Scenario(name),
        name=name,
        gadget=gadget,
        arguments=start,
        enter={port: letters(work, typed) for port, typed in enter.items() if typed},
        leave={port: letters(work, typed) for port, typed in leave.items() if typed},
        after={parameter: value for parameter, value in end.items() if value != start[parameter]},
        location=None,
    )

    def edit(file: RuleSetFile) -> None:
        if was and was != name:
            file.rename_scenario(was, name)
        add_rules_of(file, gadget)
        file.set_scenario(scenario)

    _take(work, work.edited(edit))


@editing_command
def rename_scenario(work: Workspace, was: str, name: str) -> None:
    if required_name(name) != was:
        _take(work, work.edited(lambda file: file.rename_scenario(was, name.strip())))


@editing_command
def remove_scenario(work: Workspace, name: str) -> None:
    _take(work, work.edited(lambda file: file.remove_scenario(name)))


@editing_command
def save_gadget(
    work: Workspace, name: str, parameter: str = "", value: str = "", overwrite: bool = False
) -> None:
    """Keep the start as a gadget, or as what a gadget looks like for one value of a parameter."""
    name = required_name(name)
    parameter = parameter.strip()
    value = value.strip()
    if bool(parameter) != bool(value):
        raise InputError("give both a parameter and its value, or neither")
    old = work.rules.gadgets.get(name)
    if old and not overwrite:
        choices = {each.name: each.choices for each in old.parameters}
        if not parameter:
            loss = ", whose parameters would go" if choices else ""
            raise WouldOverwriteError(f"there is a gadget called {name!r} already{loss}")
        if value in (choices.get(parameter) or ()):
            raise WouldOverwriteError(f"{name} has cells for {parameter} = {value} already")

    scene = work.as_drawing() if work.scene.circuit else work.scene
    if scene.bench and scene.origin and scene.origin.enter:
        raise InputError(
            "this is a scenario, with a locomotive on its leads; "
            "to change its gadget, press Edit under Gadgets"
        )
    structure, unknown = scene.as_gadget(work.rules.track, _place_of_gadget(work, name, scene))

    def edit(file: RuleSetFile) -> None:
        if parameter:
            file.set_choice(name, parameter, value, structure, unknown=unknown)
        else:
            file.set_gadget(name, structure, unknown=unknown)

    _keep_scene_in(work, work.edited(edit), attrs.evolve(work.scene, title=name, is_drawing=False))


def _place_of_gadget(work: Workspace, name: str, scene: Scene) -> Motion:
    """Where a drawing has a gadget's cell 0: as a port of that gadget says, or else in view."""
    old = work.rules.gadgets.get(name)
    if old and not old.netlist:
        marked = {port.name: port for port in scene.ports}
        for port in old.ports:
            if port.name in marked:
                here = marked[port.name]
                side = side_towards(port.end, port.inside)
                return Motion.taking(port.end, side, here.end, side_towards(here.end, here.inside))
    return work.camera.motion


@editing_command
def rename_gadget(work: Workspace, was: str, name: str) -> None:
    name = required_name(name)
    if name == was:
        return
    file = work.edited(lambda file: file.rename_gadget(was, name))
    now = work.snapshot
    _take(
        work,
        file,
        attrs.evolve(now, wiring=now.wiring and now.wiring.with_gadget_renamed(was, name)),
    )


@editing_command
def remove_gadget(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Remove a gadget. If it has scenarios, `overwrite` must say that they may go too."""
    file = work.edited(lambda file: file.remove_gadget(name))
    lost = len(work.rules.scenarios) - len(file.rules.scenarios)
    if lost and not overwrite:
        raise WouldOverwriteError(f"{counted(lost, 'scenario')} would go with {name}")
    _take(work, file)


@editing_command
def save_program(work: Workspace, name: str, overwrite: bool = False) -> None:
    work.files.save_program(work.snapshot.program, name, overwrite)
    work.mark_program_saved()
    work.tell(f"Saved {name}.")


@editing_command
def save_cells(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Write the step that is showing to a pattern file."""
    work.files.save_pattern(work.run.pattern(), name, overwrite)
    is_whole_drawing = work.run.step == 0 and not _has_more_than_cells(work.scene)
    if is_whole_drawing:
        work.mark_drawing_saved()
    work.tell(f"Saved {name}.")


@editing_command
def save(work: Workspace, name: str = "", overwrite: bool = False) -> None:
    work.require_no_proposal()
    require_usable(work, work.rules)
    work.files.save(work.text, name or work.files.name, overwrite)
    work.keep_draft()
    work.tell(f"Saved {work.files.name}.")
    wiring = work.snapshot.wiring
    if wiring and wiring.is_unsaved_work:
        work.tell("The circuit on the board is not in it until you save that as a gadget.")


@editing_command
def load_from_disk(work: Workspace) -> None:
    """Give up the edits for the file as something else has left it."""
    files = work.files
    found = files.on_disk(files.name)
    if found is None:
        raise InputError(f"there is no {files.name}")
    work.change(attrs.evolve(work.snapshot, text=found.text, step=0, proposal=None))
    files.saved = found
    work.keep_draft()
    work.tell("Loaded the file. Undo brings your version back.")
