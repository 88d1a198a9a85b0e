"""The commands that keep work: as a scenario of the rule set, or in a file."""

from collections.abc import Sequence

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.checking.checker import check, try_scenario
from hepta_kit.editor.commands.drawing import add_rules_of, letters
from hepta_kit.editor.plane.capture import scenario_of
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.refusals import WouldOverwriteError, about, refusal, settled
from hepta_kit.editor.requests import editing_command
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.storage.files import with_suffix
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.parameters import Argument, Parameter, settle


def required_name(typed: str) -> str:
    if not typed.strip():
        raise refusal("name", "it needs a name")
    return typed.strip()


def _why_unusable(rules: RuleSet) -> InputError | None:
    """Say why `hepta check` would refuse a rule set, if it would. Failing scenarios are no reason.

    Some mistakes, such as a port that leads back into its own gadget, show only when a scenario
    or an idle structure is set up. One step of each is enough to find them.
    """
    first_steps = []
    try:
        for scenario in rules.scenarios:
            if scenario.bends:
                # It has many runs, and no gadget that an edit could have spoiled.
                continue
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
    try:
        unedited = work.files.load(work.files.unedited_text).rules
    except InputError:
        return
    if work.jobs.run(lambda: _why_unusable(unedited)) is None:
        raise InputError(f"not saved, as the rule set could no longer be used: {error}")


def _scenario_names(work: Workspace) -> list[str]:
    return [scenario.name for scenario in work.rules.scenarios]


def _says_the_run(work: Workspace, scenario: Scenario) -> bool:
    """Tell whether a scenario is on the plane, at the step where it ends, and passes."""
    is_at_end = work.run.is_quiet if scenario.steps is None else work.run.step == scenario.steps
    if not is_at_end or work.scene.origin != scenario:
        return False
    return work.jobs.run(lambda: try_scenario(work.running_rules, scenario)).passed


def _has_more_than_cells(scene: Scene) -> bool:
    return bool(scene.tracks or scene.unknown)


def take(work: Workspace, file: RuleSetFile, snapshot: Snapshot | None = None) -> None:
    """Take an edit of the gadgets or scenarios, unless it leaves the rule set unusable."""
    if file.text != work.text:
        require_usable(work, file.rules)
    elif snapshot is None:
        return
    work.change(snapshot or work.snapshot, file)


@editing_command
def save_scenario(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Add the run, up to the step that is showing, to the rule set as a scenario."""
    name = required_name(name)
    old = work.rules.scenario(name) if name in _scenario_names(work) else None
    if old and _says_the_run(work, old):
        work.tell(f"The scenario {name!r} says just this already.")
        return
    if old and not overwrite:
        raise WouldOverwriteError(f"there is a scenario called {name!r} already")
    scenario = scenario_of(name, work.scene, work.run, work.running_rules, work.jobs)
    scenario = attrs.evolve(scenario, about=old.about if old else "")

    def add(file: RuleSetFile) -> None:
        if scenario.gadget:
            add_rules_of(file, scenario.gadget)
        file.set_scenario(scenario)

    # A scenario has no place for ports or unknown cells, so a drawing with some is still unsaved.
    is_drawing = work.scene.is_drawing and _has_more_than_cells(work.scene)
    scene = attrs.evolve(
        work.scene, title=name, origin=scenario, is_written=True, is_drawing=is_drawing
    )
    take(work, work.edited(add), attrs.evolve(work.snapshot, scene=scene))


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
        raise refusal("name", f"there is a scenario called {name!r} already")
    with about("gadget"):
        parameters = work.rules.gadget(gadget).parameters
    start = settled(parameters, arguments, gadget, "arguments")
    end = settled(parameters, {**start, **after}, gadget, "after")
    old = work.rules.scenario(was) if was else Scenario(name)
    scenario = attrs.evolve(
        old,
        name=name,
        gadget=gadget,
        arguments=start,
        enter={port: letters(work, each, f"enter.{port}") for port, each in enter.items() if each},
        leave={port: letters(work, each, f"leave.{port}") for port, each in leave.items() if each},
        after={parameter: value for parameter, value in end.items() if value != start[parameter]},
        location=None,
    )
    if old.gadget == gadget:
        scenario = _spelled_like(old, scenario, parameters)

    def edit(file: RuleSetFile) -> None:
        if was and was != name:
            file.rename_scenario(was, name)
        add_rules_of(file, gadget)
        file.set_scenario(scenario)

    take(work, work.edited(edit), _with_scenario_renamed(work, was, name))


def _spelled_like(old: Scenario, new: Scenario, parameters: Sequence[Parameter]) -> Scenario:
    """Keep a scenario's arguments as it gave them, wherever they still mean the same."""
    try:
        start = settle(parameters, old.arguments, old.gadget)
        end = settle(parameters, {**start, **old.after}, old.gadget)
    except InputError:
        return new
    changed = {name: value for name, value in new.arguments.items() if value != start[name]}
    is_same_end = not changed and end == {**new.arguments, **new.after}
    after = old.after if is_same_end else new.after
    return attrs.evolve(new, arguments={**old.arguments, **changed}, after=after)


def _with_scenario_renamed(work: Workspace, was: str, name: str) -> Snapshot | None:
    """Return the snapshot in which the plane follows a scenario to its new name, if it must."""
    now = work.snapshot
    origin = now.scene.origin
    if was == name or origin is None or not now.scene.is_written or origin.name != was:
        return None
    scene = attrs.evolve(now.scene, title=name, origin=attrs.evolve(origin, name=name))
    return attrs.evolve(now, scene=scene)


@editing_command
def rename_scenario(work: Workspace, was: str, name: str) -> None:
    name = required_name(name)
    if name != was:
        with about("name"):
            file = work.edited(lambda file: file.rename_scenario(was, name))
        take(work, file, _with_scenario_renamed(work, was, name))


@editing_command
def remove_scenario(work: Workspace, name: str) -> None:
    take(work, work.edited(lambda file: file.remove_scenario(name)))


@editing_command
def save_program(work: Workspace, name: str, overwrite: bool = False) -> None:
    name = with_suffix(name, ".txt")
    work.files.save_program(name, work.snapshot.program, overwrite, work.journal.add_version)
    work.amend(program_file=name)
    work.tell(f"Saved {name}.")


@editing_command
def save_cells(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Write the step that is showing to a pattern file."""
    name = with_suffix(name, ".toml")
    files = work.files
    scene = work.snapshot.scene
    step = work.run.step
    pattern = work.run.pattern()
    source, steps = (scene.file, step) if scene.file else (name, 0)
    text = work.jobs.run(lambda: files.pattern_text(pattern, work.rules, source, steps))
    files.save_beside(name, text, overwrite, work.journal.add_version)
    if step == 0 and not scene.circuit:
        is_whole = len(pattern) == len(scene.pattern) and not _has_more_than_cells(scene)
        is_drawing = scene.is_drawing and not is_whole
        work.amend(scene=attrs.evolve(scene, is_drawing=is_drawing, file=name))
    work.tell(f"Saved {name}.")


@editing_command
def save(work: Workspace, name: str = "", overwrite: bool = False) -> None:
    """Write the rule set, and say what other work that leaves unsaved."""
    name = with_suffix(name, ".toml") if name and name != work.files.name else work.files.name
    work.require_no_proposal()
    require_usable(work, work.rules)
    now = work.snapshot
    work.files.save(work.text, now.base, name, overwrite, work.journal.add_version)
    work.amend()
    work.tell(f"Saved {name}.")
    if now.drawing and now.drawing.drawn_as:
        gadget = now.drawing.drawn_as.name
        work.tell(f"Your changes to {gadget} are not in it until you save the drawing as a gadget.")
    if now.wiring and now.wiring.is_unsaved_work(work.rules):
        work.tell("The circuit on the board is not in it until you save that as a gadget.")
