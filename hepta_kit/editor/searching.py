"""Looking for the rules and the cells that make every scenario pass."""

from importlib.util import find_spec

import attrs

from hepta_kit.authoring.completion.completing import CompletionStatus, complete
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.authoring.synthesis.obstacles import find_obstacle
from hepta_kit.authoring.synthesis.synthesizing import SynthesisStatus, synthesize
from hepta_kit.checking.checker import check
from hepta_kit.errors import InputError
from hepta_kit.model.drawn_gadget import unknowns_of
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.interface import Tiling

# Completion mostly needs well under a second, or else far longer than anyone would wait.
COMPLETION_SECONDS = 20.0
_HEAD_START_SECONDS = 2.0
_SYNTHESIS_SECONDS = 30.0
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
    """Find what makes every scenario pass, by the quickest means that can.

    Completion adds rules and leaves the cells as they are. Synthesis is slower to start, but also
    chooses unknown cells, and solves much that completion cannot in time.
    """
    if not file.rules.scenarios:
        raise InputError("first say what should happen, by adding a scenario")
    rules = _without_undescribed_gadgets(file.rules)
    if obstacle := find_obstacle(rules):
        summary = f"There is no answer: {obstacle.reason}. What to try: {obstacle.advice}."
        return Proposal(file.text, file, summary)

    cell_count = len({each for gadget in rules.own_gadgets for each in unknowns_of(gadget)})
    can_synthesize = find_spec("pysat") is not None
    if not cell_count:
        completion = complete(rules, _HEAD_START_SECONDS if can_synthesize else COMPLETION_SECONDS)
        if completion.status is not CompletionStatus.OUT_OF_TIME or not can_synthesize:
            answer = file.copy()
            added = answer.add(completion.added)
            return _proposal(file, answer, f"Completion: {completion.summary}.", added, 0)

    file.require_own_unknowns()
    # Somebody is waiting, so the first answer is taken. More attempts would only make it smaller.
    synthesis = synthesize(rules, _SYNTHESIS_SECONDS, attempts=1)
    if synthesis.status is SynthesisStatus.OUT_OF_TIME:
        synthesis = synthesize(rules, seed=1)
    answer = file.copy()
    added = answer.add_synthesis(synthesis) if synthesis.status is SynthesisStatus.FOUND else []
    return _proposal(file, answer, f"Synthesis: {synthesis.summary}.", added, cell_count)


def _without_undescribed_gadgets(rules: RuleSet) -> RuleSet:
    """Leave out the gadgets that have unknown cells and no scenario, so that those stay unknown."""
    described = {scenario.gadget for scenario in rules.scenarios}
    wanted = {
        unknown
        for gadget in rules.own_gadgets
        if gadget.name in described
        for unknown in unknowns_of(gadget)
    }
    kept = [gadget for gadget in rules.own_gadgets if wanted.issuperset(unknowns_of(gadget))]
    return rules if len(kept) == len(rules.own_gadgets) else attrs.evolve(rules, own_gadgets=kept)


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
