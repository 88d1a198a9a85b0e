"""The rules that a sequence of frames implies."""

from collections.abc import Sequence
from itertools import pairwise

from hepta_kit.errors import AutomatonError, InputError, shorten
from hepta_kit.hooks.engine import prepare
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.tiling.address import addresses


class ClashError(AutomatonError):
    """No rules can take a pattern through these frames. `clashes` says why, in words."""

    def __init__(self, clashes: Sequence[str]) -> None:
        self.clashes = tuple(clashes)
        more = [f"... and {len(clashes) - 20:,} more"] * (len(clashes) > 20)
        super().__init__("\n".join([*clashes[:20], *more]))


def rules_from_frames(rules: RuleTable, frames: Sequence[Pattern]) -> list[Rule]:
    """The rules to add so that each frame leads to the next. Raises `ClashError` if none can."""
    if len(frames) < 2:
        raise InputError("give at least two frames")
    blank = rules.states.quiescent
    implied: dict[str, tuple[str, str]] = {}
    clashes: dict[tuple[str, str], str] = {}
    for step, (before, after) in enumerate(pairwise(f.in_states(rules.states) for f in frames)):
        seen = ReferenceStepper(prepare(before, rules)).neighbourhoods()
        seen = dict.fromkeys(after.cells, rules.quiescent_neighbourhood) | seen
        for place, address in addresses(seen).items():
            key, wanted = rules.minimal(seen[place]), after.cells.get(place, blank)
            where = f"cell {shorten(address)} of frame {step}"
            if rule := rules.match(key):
                state, source = rule.next_state, f"the table has {rule.cite()}"
            elif key == rules.quiescent_neighbourhood:
                state, source = blank, "a quiescent cell among quiescent ones stays so"
            else:
                state, source = implied.setdefault(key, (wanted, f"{where} needs {key}:{wanted}"))
            if state != wanted:
                clashes.setdefault((key, wanted), f"{where} needs {key}:{wanted}, but {source}")
    if clashes:
        raise ClashError(list(clashes.values()))
    found = (Rule(key[0], key[2:], state) for key, (state, _) in implied.items())
    return [rule for rule in found if rule.changes_state or rules.on_missing is OnMissing.ERROR]
