"""The commands that edit the rules and the states, or try the answer of a search."""

import attrs

from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.authoring.editing.state_checks import rules_that_need
from hepta_kit.editor.commands.drawing import letters
from hepta_kit.editor.commands.scenes import show_scene
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.requests import editing_command
from hepta_kit.editor.storage.files import WouldOverwriteError
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, counted
from hepta_kit.hooks.registry import find_tiling
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import default_colour
from hepta_kit.model.structure import TrackStyle


@editing_command
def add_rules(work: Workspace, rules: list[str], reason: str = "") -> None:
    work.edit(lambda file: file.add(rules, reason=reason))


@editing_command
def accept_witnesses(work: Workspace) -> None:
    """Give every cell that has no rule a witness rule: one by which it keeps its state."""
    lacking = dict.fromkeys(map(work.rules.minimal, work.run.missing.values()))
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
def edit_state(work: Workspace, letter: str, new_letter: str, name: str, colour: str) -> None:
    """Change a state's name, colour and letter. The drawings take the new letter too."""
    new_letter = new_letter.strip()
    if new_letter == letter:
        set_state(work, letter, name, colour)
        return
    if not new_letter:
        raise InputError("a state needs a letter")

    def edit(file: RuleSetFile) -> None:
        file.reletter_state(letter, new_letter)
        state = file.rules.states[new_letter]
        if (state.colour, state.name) != (colour, name):
            file.set_state(new_letter, colour, name)

    file = work.edited(edit)
    change = Relettering(letter, new_letter)
    now = work.snapshot
    wiring = now.wiring and now.wiring.relettered(change)
    set_aside = tuple(drawing.relettered(change) for drawing in now.set_aside)
    scene = now.scene.relettered(change)
    work.change(
        attrs.evolve(now, text=file.text, scene=scene, set_aside=set_aside, wiring=wiring), file
    )
    work.clipboard = change.pattern(work.clipboard)


@editing_command
def remove_state(work: Workspace, letter: str, overwrite: bool = False) -> None:
    """Remove a state. If rules mention it, `overwrite` must say that they may go too."""
    numbers = rules_that_need(letter, work.rules)
    file = work.edited(lambda file: file.remove_state(letter))
    if numbers and not overwrite:
        raise WouldOverwriteError(f"{counted(len(numbers), 'rule')} would go with {letter}")
    work.change(attrs.evolve(work.snapshot, text=file.text), file)


@editing_command
def set_track(work: Workspace, state: str, colours: str, rear: str) -> None:
    style = TrackStyle(letters(work, state), letters(work, colours), letters(work, rear))
    if len(style.state) != 1 or not style.colours:
        raise InputError("a track needs one state, and a locomotive at least one for its front")
    old = work.rules.track
    file = work.edited(lambda file: file.set_track(style))
    now = work.snapshot
    set_aside = tuple(drawing.with_track_style(old, style) for drawing in now.set_aside)
    scene = now.scene.with_track_style(old, style)
    if file.text != work.text:
        work.change(attrs.evolve(now, text=file.text, scene=scene, set_aside=set_aside), file)


@editing_command
def set_settings(work: Workspace, symmetry: str, on_missing: str) -> None:
    def edit(file: RuleSetFile) -> None:
        if symmetry != file.rules.symmetry.value:
            file.set_setting("symmetry", symmetry)
        if on_missing != file.rules.on_missing.value:
            file.set_setting("on_missing", on_missing)

    work.edit(edit)


@editing_command
def set_tiling(work: Workspace, name: str, neighbours: str) -> None:
    """Move a rule set to another tiling, while it has nothing that depends on its own."""
    work.edit(lambda file: file.set_tiling(find_tiling(name, neighbours)))


@editing_command
def try_answer(work: Workspace) -> None:
    """Put the answer of the last search on trial, and show a scenario that it mends."""
    proposal = work.found
    if proposal is None or proposal.base != work.text:
        raise InputError("the rule set has changed since the search began; search again")
    on_trial = attrs.evolve(work.snapshot, proposal=proposal)
    if proposal.mended:
        rules = proposal.file.rules
        scenario = rules.scenario(proposal.mended[0])
        show_scene(work, work.jobs.run(lambda: Scene.of(rules, scenario)), on_trial)
    else:
        work.change(on_trial)


@editing_command
def accept_answer(work: Workspace) -> None:
    proposal = work.snapshot.proposal
    if proposal:
        work.change(
            attrs.evolve(work.snapshot, text=proposal.file.text, proposal=None), proposal.file
        )


@editing_command
def reject_answer(work: Workspace) -> None:
    without = attrs.evolve(work.snapshot, proposal=None)
    origin = work.scene.origin
    if origin is None:
        work.change(without)
    else:
        # Its gadget is showing with the cells that the answer chose.
        work.open_scene(work.jobs.run(lambda: Scene.of(work.file.rules, origin)), without)


@editing_command
def undo(work: Workspace) -> None:
    work.undo()


@editing_command
def redo(work: Workspace) -> None:
    work.redo()
