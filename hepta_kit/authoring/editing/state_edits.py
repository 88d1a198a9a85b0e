"""Editing a rule set file's states, its track and its settings."""

from hepta_kit.authoring.editing.open_file import OpenFile, values_of
from hepta_kit.authoring.editing.relettering import Relettering, meaning_of
from hepta_kit.authoring.editing.state_checks import (
    refuse_harm_by_state,
    refuse_schemes_that_name,
    require_free_letter,
    require_own_state,
    rules_that_need,
)
from hepta_kit.errors import InputError, Problem
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.rules.states import State
from hepta_kit.model.rules.table import ConflictError
from hepta_kit.model.structure import TrackStyle
from hepta_kit.tiling.interface import Tiling


def set_state(file: OpenFile, letter: str, colour: str, name: str = "") -> None:
    """Add a state after the others, or change one's colour and name."""
    before = file.rules
    state = State(letter, colour, name)
    if state in list(before.states):
        return
    with file.splicing() as splicer:
        splicer.set_state(state)
    if letter not in before.states:
        refuse_harm_by_state(letter, before, file.rules)


def remove_state(file: OpenFile, letter: str) -> list[int]:
    """Remove a state, with the rules that mention it, and return the numbers of those."""
    before = file.rules
    letter = before.states.resolve(letter)
    if letter == before.states.quiescent:
        raise InputError(f"{letter} is the quiescent state, which every rule set needs")
    require_own_state(letter, before, file.sources)
    numbers = rules_that_need(letter, before)
    refuse_schemes_that_name(letter, before, numbers)
    try:
        with file.splicing() as splicer:
            splicer.remove_rules(numbers)
            splicer.remove_state(letter)
    except InputError as error:
        # The reader's complaint is that the state is unknown, which would only puzzle the user.
        message = f"the state {letter} is still in use here; change that first"
        places = dict.fromkeys(problem.location for problem in error.problems)
        raise InputError(Problem(message, place) for place in places) from None
    if letter.swapcase() in file.rules.states:
        # Any use that is left is now read as the other case. Going back shows that.
        refuse_harm_by_state(letter, file.rules, before.without_rules(numbers))
    _keep_colours(file, {state.letter: state for state in before.states})
    return numbers


def reletter_state(file: OpenFile, old: str, new: str) -> None:
    """Give a state another letter, in every rule, gadget and scenario."""
    before = file.rules
    old = before.states.resolve(old)
    require_free_letter(new, before)
    require_own_state(old, before, file.sources)
    change = Relettering.of(before, old, new)
    with file.splicing() as splicer:
        splicer.reletter(change)
    if meaning_of(file.rules, Relettering("", "")) != meaning_of(before, change):
        raise InputError(
            f"the file writes {new} for something else, so calling a state {new} "
            "would change its meaning"
        )
    _keep_colours(file, {change.letters(each.letter): each for each in before.states})


def _keep_colours(file: OpenFile, before: dict[str, State]) -> None:
    """Write down the default colours that a state's new letter or place would change."""
    for state in file.rules.states:
        if state.colour != before[state.letter].colour:
            set_state(file, state.letter, before[state.letter].colour, state.name)


def set_track(file: OpenFile, style: TrackStyle) -> None:
    """Say what tracks and locomotives are made of. Cells that are drawn keep their states."""
    before = file.rules
    if style == before.track:
        return
    lines = track_lines(style)
    with file.splicing() as splicer:
        if before.track and splicer.has_own("track"):
            old = values_of(track_lines(before.track))["track"]
            splicer.update(file.sources.main["track"], old, values_of(lines)["track"])
        else:
            splicer.add_table("track", lines)


def set_setting(file: OpenFile, name: str, value: str) -> None:
    """Set a top-level key, such as `symmetry`, unless that makes rules conflict."""
    before = file.rules
    with file.splicing() as splicer:
        splicer.set_value(name, value)
    if file.rules.conflicts and not before.conflicts:
        raise ConflictError(file.rules.conflicts)


def set_tiling(file: OpenFile, tiling: Tiling) -> None:
    """Move a rule set to another tiling, while it has nothing that depends on its own."""
    rules = file.rules
    if tiling is rules.tiling:
        return
    if len(rules) or rules.own_gadgets or rules.scenarios:
        raise InputError(
            "the tiling can be changed only while there are no rules, gadgets or scenarios"
        )
    # Not every tiling has vertex neighbours, so the two keys change together.
    with file.splicing() as splicer:
        splicer.set_value("tiling", tiling.name)
        splicer.set_value("neighbours", tiling.neighbours)
