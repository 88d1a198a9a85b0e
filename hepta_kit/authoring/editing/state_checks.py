"""What must hold before a state is added to a rule set file, removed, or given another letter."""

from hepta_kit.authoring.editing.relettering import Relettering, sample_arguments
from hepta_kit.errors import InputError
from hepta_kit.formats.sources import Sources
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import State
from hepta_kit.model.rules.table import ConflictError


def require_own_state(letter: str, rules: RuleSet, sources: Sources) -> None:
    """Refuse to take a letter away from other files, or from plugins, which rely on it."""
    for root in sources.roots:
        if root is not sources.main and letter in dict(root["states"].items()):
            root["states"].fail(f"the state {letter} is declared here, so it must stay as it is")
    if any(pack.gadgets for pack in rules.packs):
        raise InputError(
            f"plugins draw the gadgets of the family {rules.family!r} in its present letters, "
            f"so the state {letter} must stay as it is"
        )


def require_free_letter(letter: str, rules: RuleSet) -> None:
    """Refuse what cannot name a state, or names something else."""
    State(letter, "#000")
    if letter in rules.states:
        raise InputError(f"there is a state {letter} already")
    if any(variable.letter == letter for variable in rules.variables):
        raise InputError(f"there is a variable {letter} already")


def rules_that_need(letter: str, rules: RuleSet) -> list[int]:
    """Return the numbers of the rules that mention a state. A scheme counts if all its rules do."""
    others = {rule.number for rule in rules if letter not in str(rule)}
    return list(dict.fromkeys(rule.number for rule in rules if rule.number not in others))


def refuse_schemes_that_name(letter: str, rules: RuleSet, going: list[int]) -> None:
    """Refuse to remove a state that a scheme spells out, unless that scheme is `going` too."""
    without = Relettering(letter, "")
    for rule in rules:
        if rule.number not in going and without.rule(rule.scheme) != rule.scheme:
            raise InputError(
                f"the state {letter} is still in use: rule {rule.number} is the scheme "
                f"{rule.scheme}, which names it among others; change that first"
            )


def refuse_harm_by_state(letter: str, before: RuleSet, after: RuleSet) -> None:
    """Raise if declaring a new state changes what the file says, or makes schemes conflict."""
    # A letter that is not declared is read as its other case, and the file may rely on that.
    twin = letter.swapcase()
    if twin in before.states or any(variable.letter == twin for variable in before.variables):
        keeps_rules = frozenset(before.rules) <= frozenset(after.rules)
        if not keeps_rules or _uses_of_states(before) != _uses_of_states(after):
            raise InputError(
                f"the rule set writes {letter} for {twin}, so a state {letter} would change "
                "its meaning; respell those first"
            )
    old_pairs = {(overlap.first.number, overlap.second.number) for overlap in before.conflicts}
    conflicts = [
        overlap
        for overlap in after.conflicts
        if (overlap.first.number, overlap.second.number) not in old_pairs
    ]
    if conflicts:
        raise ConflictError(conflicts)


def _uses_of_states(rules: RuleSet) -> list[object]:
    """Everything but the rules that a file spells with the letters of states."""
    uses: list[object] = [rules.states.quiescent, rules.variables, rules.track, rules.scenarios]
    for gadget in rules.own_gadgets:
        build = gadget.circuit if gadget.netlist else gadget
        uses += [build(**arguments) for arguments in sample_arguments(gadget)]
    return uses
