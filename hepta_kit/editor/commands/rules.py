"""The commands that edit the rules and the states, or try the answer of a search."""

import attrs

from hepta_kit.authoring.editing.relettering import Relettering
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.authoring.editing.state_checks import rules_that_need
from hepta_kit.editor.commands.drawing import letters
from hepta_kit.editor.commands.scenes import show_scene
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.refusals import WouldOverwriteError, about, refusal
from hepta_kit.editor.requests import editing_command
from hepta_kit.editor.searching import NO_DIRECTION, lacks_direction
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, counted
from hepta_kit.hooks.registry import find_tiling
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import State, default_colour
from hepta_kit.model.track import Milestones, TrackStyle
from hepta_kit.parameters import Argument, Parameter

_TURN = Parameter("a turn", 0)
_POSITION = Parameter("the position of a milestone", 0)
# These are the states of the tutorial's automaton.
_WIRE_STATES = (("T", "#d9b38c", "wire"), ("S", "#f0542d", "spark"), ("A", "#4d4d4d", "ash"))


@editing_command
def add_rules(work: Workspace, rules: list[str], reason: str = "") -> None:
    number = work.rules.next_number
    with about("rules"):
        work.edit(lambda file: file.add(rules, reason=reason))
    if work.rules.next_number > number:
        work.fresh_rule = work.rules.next_number - 1


@editing_command
def accept_witnesses(work: Workspace) -> None:
    """Give every cell that has no rule a witness rule: one by which it keeps its state."""
    lacking = dict.fromkeys(map(work.rules.minimal, work.run.missing.values()))
    add_rules(work, [f"{neighbourhood}:{neighbourhood[0]}" for neighbourhood in lacking])


def _require_rule(rules: RuleSet, number: int, was: str | None) -> None:
    """Refuse unless a number still has the rule that the page showed, as numbers are reused."""
    rule = rules[number]
    text = rule.scheme or str(rules.minimal_rule(rule))
    if was is not None and was != text:
        raise InputError(f"rule {number} is now {text}, not {was}, so it was left alone")


@editing_command
def set_rule(work: Workspace, number: int, text: str, was: str | None = None) -> None:
    """Put another rule under a number, unless the table has that one already."""
    _require_rule(work.rules, number, was)

    def edit(file: RuleSetFile) -> None:
        before = file.text
        new = {str(file.rules.minimal_rule(rule)) for rule in file.set(number, text)}
        others = (rule for rule in file.rules if rule.number != number)
        twins = {str(file.rules.minimal_rule(rule)): rule.number for rule in others}
        if file.text != before and new <= twins.keys():
            raise InputError(f"rule {twins[min(new)]} says that already; remove this one instead")

    with about("text"):
        work.edit(edit)
    work.fresh_rule = number


@editing_command
def remove_rule(work: Workspace, number: int, was: str | None = None) -> None:
    _require_rule(work.rules, number, was)
    work.edit(lambda file: file.remove([number]))


@editing_command
def set_state(work: Workspace, letter: str, name: str = "", colour: str = "") -> None:
    """Change a state's name and colour. With no colour, add a new state."""
    with about("letter"):
        State(letter, "#000")
    if not colour:
        if letter in work.rules.states:
            raise refusal("letter", f"there is a state {letter} already")
        colour = default_colour(len(work.rules.states), letter)
    with about("colour"):
        State(letter, colour)
    with about("letter"):
        work.edit(lambda file: file.set_state(letter, colour, name))


@editing_command
def edit_state(work: Workspace, letter: str, new_letter: str, name: str, colour: str) -> None:
    """Change a state's name, colour and letter. The drawings take the new letter too."""
    new_letter = new_letter.strip()
    if new_letter == letter:
        set_state(work, letter, name, colour)
        return
    if not new_letter:
        raise refusal("new_letter", "a state needs a letter")

    def edit(file: RuleSetFile) -> None:
        with about("new_letter"):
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
    work.change(attrs.evolve(now, scene=scene, set_aside=set_aside, wiring=wiring), file)
    work.clipboard = change.pattern(work.clipboard)


@editing_command
def remove_state(work: Workspace, letter: str, overwrite: bool = False) -> None:
    """Remove a state. If rules mention it, `overwrite` must say that they may go too."""
    numbers = rules_that_need(letter, work.rules)
    file = work.edited(lambda file: file.remove_state(letter))
    if numbers and not overwrite:
        raise WouldOverwriteError(f"{counted(len(numbers), 'rule')} would go with {letter}")
    work.change(work.snapshot, file)


@editing_command
def start_wire(work: Workspace) -> None:
    """Give an empty rule set the states of a track and of a signal on it, as one change."""
    if work.rules.states.active:
        raise InputError("this rule set has states already; describe its track under States")

    def edit(file: RuleSetFile) -> None:
        for letter, colour, name in _WIRE_STATES:
            file.set_state(letter, colour, name)
        file.set_track(TrackStyle("T", "S", "A"))

    work.edit(edit)


@editing_command
def set_track(
    work: Workspace,
    state: str,
    colours: str,
    rear: str,
    turns: list[Argument] | None = None,
    milestones: dict[str, dict[str, list[Argument]]] | None = None,
) -> None:
    """Say what tracks are made of. Turns and milestones that are left out stay as they are."""
    old = work.rules.track
    style = _with_states(work, old, state, colours, rear)
    tiling = work.rules.tiling
    if turns is not None:
        with about("turns"):
            allowed = tuple(sorted({int(_TURN.accept(turn)) for turn in turns}))
            if allowed != style.turns_on(tiling):
                style = attrs.evolve(style, turns=allowed or None)
            attrs.evolve(style, milestones={}).require_fit(tiling)
    if milestones is not None:
        style = attrs.evolve(style, milestones={})
        for turn, by_state in milestones.items():
            with about(f"milestones.{turn}"):
                row = _milestones(work, turn, by_state)
                style = attrs.evolve(style, milestones={**style.milestones, **row})
                style.require_fit(tiling)
    with about("turns"):
        style.require_fit(tiling)

    file = work.edited(lambda file: file.set_track(style))
    if file.text != work.text:
        now = work.snapshot
        set_aside = tuple(drawing.with_track_style(old, style) for drawing in now.set_aside)
        scene = now.scene.with_track_style(old, style)
        work.change(attrs.evolve(now, scene=scene, set_aside=set_aside), file)
        if lacks_direction(style, tiling):
            work.tell(NO_DIRECTION)


def _with_states(
    work: Workspace, old: TrackStyle | None, state: str, colours: str, rear: str
) -> TrackStyle:
    state = letters(work, state, "state")
    colours = letters(work, colours, "colours")
    rear = letters(work, rear, "rear")
    if len(state) != 1:
        raise refusal("state", "a track needs one state")
    if not colours:
        raise refusal("colours", "a locomotive needs at least one state for its front")
    if state in colours:
        raise refusal("colours", f"the track is {state}, so a front of {state} could not be seen")
    if old is None:
        return TrackStyle(state, colours, rear)
    return attrs.evolve(old, state=state, colours=colours, rear=rear)


def _milestones(work: Workspace, turn: str, by_state: dict[str, list[Argument]]) -> Milestones:
    states = work.rules.states
    row: dict[str, list[int]] = {}
    for typed, positions in by_state.items():
        state = states.resolve(typed)
        if state == states.quiescent:
            raise InputError(
                f"a milestone cannot be {state}, as all other cells beside a track are"
            )
        row.setdefault(state, []).extend(int(_POSITION.accept(each)) for each in positions)
    return {int(_TURN.accept(turn)): row}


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
    with about("name"):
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
        work.change(attrs.evolve(work.snapshot, proposal=None), proposal.file)


@editing_command
def reject_answer(work: Workspace) -> None:
    if work.snapshot.proposal:
        work.change(attrs.evolve(work.snapshot, proposal=None, step=0))
