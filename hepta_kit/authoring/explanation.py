"""Why a cell has its state."""

import attrs

from hepta_kit.errors import InputError, shorten
from hepta_kit.model.rules.rule import Rule
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell


@attrs.frozen
class Cause:
    """At `step`, a cell saw `neighbourhood`, spelled from its side 1, and used `rule`, if any."""

    step: int
    neighbourhood: str
    rule: Rule | None


@attrs.frozen
class Explanation:
    """`cause` is the step that led to this state. `change` is the last one that altered it."""

    cell: Cell
    step: int
    state: str
    cause: Cause | None
    change: Cause | None
    text: str = attrs.field(repr=False)

    def __str__(self) -> str:
        return self.text


def explain(history: History, place: Cell | str, step: int) -> Explanation:
    """Say why a cell has the state that it has at a step of a run."""
    place = cell(place)
    if not 0 <= step < len(history):
        why = ", where a rule is missing" * bool(history.missing)
        raise InputError(f"there is no step {step}: the run goes from 0 to {len(history) - 1}{why}")

    def cause_at(when: int) -> Cause:
        seen = history.neighbourhood(place, when)
        return Cause(when, seen, history.rules.match(seen))

    state = history.neighbourhood(place, step)[0]
    changed = (
        t for t in reversed(range(step)) if history[t].get(place) != history[step].get(place)
    )
    cause = cause_at(step - 1) if step else None
    change = next(map(cause_at, changed), None)
    lines = [f"cell {shorten(str(place))} is {state} at step {step}"]
    lines += _cause_lines(history, place, cause) if cause else []
    if change is None:
        lines.append(
            f"the starting pattern has it {state}" + ", and it has not changed" * bool(step)
        )
    elif change != cause:
        lines.append(f"it has been {state} since step {change.step + 1}")
        lines += _cause_lines(history, place, change)
    return Explanation(place, step, state, cause, change, "\n".join(lines))


def _cause_lines(history: History, place: Cell, cause: Cause) -> list[str]:
    rules, seen = history.rules, cause.neighbourhood
    around = (
        f"{shorten(str(at), 20)}={x}" for at, x in zip(place.neighbours, seen[2:], strict=True)
    )
    lines = [f"  at step {cause.step} it was {seen[0]} and saw {' '.join(around)}"]
    if cause.rule:
        rule = rules.minimal_rule(cause.rule)
        relation = rules.symmetry.relation(seen[2:], rule.neighbours)
        return [*lines, f"  which, {relation}, is {rule.cite()}"]
    if seen == rules.quiescent_neighbourhood:
        return [*lines, "  which is all quiescent, and so stays"]
    return [
        *lines,
        f"  which is {rules.minimal(seen)}; no rule covers it, so the cell kept its state",
    ]
