"""Edits of a rule set file's states, its track and its settings."""

from hepta_kit.authoring.editing.open_file import OpenFile, values_of
from hepta_kit.authoring.editing.relettering import Relettering, meaning_of
from hepta_kit.authoring.editing.state_checks import (
    refuse_harm_by_state,
    require_free_letter,
    require_own_state,
    rules_that_need,
)
from hepta_kit.errors import InputError, Problem
from hepta_kit.formats.track_file import track_lines
from hepta_kit.model.rules.states import State
from hepta_kit.model.rules.table import ConflictError
from hepta_kit.model.structure import TrackStyle


class StateEdits(OpenFile):
    """The part of `RuleSetFile` that edits what everything else is made of."""

    def set_state(self, letter: str, colour: str, name: str = "") -> None:
        """Add a state after the others, or change one's colour and name.

        A scheme's `*` stands for any state, so it covers a new one too.
        """
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.set_state(State(letter, colour, name))
            if letter not in self.rules.states:
                refuse_harm_by_state(letter, self.rules, trial.rules)

    def remove_state(self, letter: str) -> list[int]:
        """Remove a state, with the rules that mention it, and return the numbers of those.

        A state that a gadget, a scenario, a variable or the track has is refused.
        """
        letter = self.rules.states.resolve(letter)
        if letter == self.rules.states.quiescent:
            raise InputError(f"{letter} is the quiescent state, which every rule set needs")
        require_own_state(letter, self.rules, self._sources)
        numbers = rules_that_need(letter, self.rules)
        with self._on_trial() as trial:
            try:
                with trial._editing() as document:
                    document.remove_rules(numbers)
                    document.remove_state(letter)
            except InputError as error:
                refusal = Problem(f"the state {letter} is still in use:")
                raise InputError([refusal, *error.problems]) from None
            if letter.swapcase() in trial.rules.states:
                # Any use that is left is now read as the other case. Going back shows that.
                refuse_harm_by_state(letter, trial.rules, self.rules.without_rules(numbers))
            trial._keep_colours({state.letter: state for state in self.rules.states})
        return numbers

    def reletter_state(self, old: str, new: str) -> None:
        """Give a state another letter, in every rule, gadget and scenario."""
        old = self.rules.states.resolve(old)
        require_free_letter(new, self.rules)
        require_own_state(old, self.rules, self._sources)
        change = Relettering.of(self.rules, old, new)
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.reletter(change)
            if meaning_of(trial.rules, Relettering("", "")) != meaning_of(self.rules, change):
                raise InputError(
                    f"the file writes {new} for something else, so calling a state {new} "
                    "would change its meaning"
                )
            trial._keep_colours({change.letters(each.letter): each for each in self.rules.states})

    def _keep_colours(self, before: dict[str, State]) -> None:
        """Write down the default colours that a state's new letter or place would change."""
        for state in self.rules.states:
            if state.colour != before[state.letter].colour:
                self.set_state(state.letter, before[state.letter].colour, state.name)

    def set_track(self, style: TrackStyle) -> None:
        """Say what tracks and locomotives are made of. Cells that are drawn keep their states."""
        if style == self.rules.track:
            return
        lines = track_lines(style)
        with self._editing() as document:
            if document.has_own("track"):
                document.set_own_table("track", values_of(lines)["track"])
            else:
                document.add_table("track", lines)

    def set_setting(self, name: str, value: str) -> None:
        """Set a top-level key, such as `symmetry`, unless that makes rules conflict."""
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.set_value(name, value)
            if trial.rules.conflicts and not self.rules.conflicts:
                raise ConflictError(trial.rules.conflicts)
