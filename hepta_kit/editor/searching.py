"""Looking for the rules and the cells that make every scenario pass."""

from importlib.util import find_spec

import attrs

from hepta_kit.authoring.completion.completing import CompletionStatus, complete
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.authoring.synthesis.synthesizing import SynthesisStatus, synthesize
from hepta_kit.checking.checker import check
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import unknowns_of
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.interface import Tiling

COMPLETION_SECONDS = 20.0
NO_DIRECTION = (
    "With no other state behind its front, a locomotive looks the same from both ends, so no "
    "rule can tell which way it is going. Under States, give it a state behind the front."
)


@attrs.frozen(eq=False)
class Proposal:
    """What a search has found, for the user to watch, and then to accept or to reject.

    Attributes:
        base: The text of the rule set that was searched.
        file: The rule set with the answer in it. Its text is `base` if there is none.
        summary: The result in a sentence.
        added: The new rules.
        cell_count: How many unknown cells have been given states.
        mended: The names of the scenarios that pass only with the answer.
    """

    base: str
    file: RuleSetFile
    summary: str
    added: tuple[Rule, ...] = ()
    cell_count: int = 0
    mended: tuple[str, ...] = ()

    @property
    def is_answer(self) -> bool:
        return self.file.text != self.base


def search(file: RuleSetFile) -> Proposal:
    """Use completion if no cell is unknown, and synthesis if some are, or if time runs out."""
    rules = file.rules
    if not rules.scenarios:
        raise InputError("first say what should happen, by adding a scenario")
    cell_count = len({each for gadget in rules.own_gadgets for each in unknowns_of(gadget)})
    if not cell_count:
        completion = complete(rules, COMPLETION_SECONDS)
        if completion.status is not CompletionStatus.OUT_OF_TIME or find_spec("pysat") is None:
            answer = file.copy()
            added = answer.add(completion.added)
            return _proposal(file, answer, f"Completion: {completion.summary}.", added, 0)

    file.require_own_unknowns()
    synthesis = synthesize(rules)
    answer = file.copy()
    added = answer.add_synthesis(synthesis) if synthesis.status is SynthesisStatus.FOUND else []
    return _proposal(file, answer, f"Synthesis: {synthesis.summary}.", added, cell_count)


def _proposal(
    file: RuleSetFile, answer: RuleSetFile, summary: str, added: list[Rule], cell_count: int
) -> Proposal:
    if answer.text == file.text:
        return Proposal(file.text, file, summary)
    failed = [outcome.scenario.name for outcome in check(file.rules).outcomes if not outcome.passed]
    passed = {each.scenario.name for each in check(answer.rules).outcomes if each.passed}
    mended = tuple(name for name in failed if name in passed)
    return Proposal(file.text, answer, summary, tuple(added), cell_count, mended)


def lacks_direction(style: TrackStyle, tiling: Tiling) -> bool:
    """Tell whether a locomotive on a track of some style looks the same from either end."""
    return not style.rear.strip(style.state) and style.is_two_way(tiling)
