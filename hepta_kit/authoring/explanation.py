"""Why a cell has its state."""

import attrs

from hepta_kit.errors import InputError, shorten
from hepta_kit.model.rules.rule import Rule
from hepta_kit.simulation.history import History
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import Cell

_LONGEST_NEIGHBOUR_ADDRESS = 20


@attrs.frozen
class Cause:
    """At `step`, a cell saw `neighbourhood`, spelled from its side 1, and used `rule`, if any."""

    step: int
    neighbourhood: str
    rule: Rule | None


@attrs.frozen
class Explanation:
    """The result of `explain`: why a cell has its state at a step. Printing it gives `text`.

    Attributes:
        cell: The cell.
        step: The step that was asked about.
        state: The cell's state at that step.
        cause: The `step` before, with the `neighbourhood` that the cell saw and the `rule` that it
            used. It is None at step 0.
        change: The same for the last step that changed the cell, or None if none has.
        text: All of this in words.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB"), on_missing="keep").with_rules(["B-WWWWWWW:W"])
        >>> why = hk.explain(hk.run(hk.Pattern({"0": "B"}), rules, 3), "0", 3)
        >>> why.state, why.change.step, str(why.change.rule)
        ('W', 0, 'B-WWWWWWW:W')
    """

    cell: Cell
    step: int
    state: str
    cause: Cause | None
    change: Cause | None
    text: str = attrs.field(repr=False)

    def __str__(self) -> str:
        return self.text


def explain(history: History, place: Cell | str, step: int) -> Explanation:
    """Say why a cell has the state that it has at a step of a run.

    Args:
        history: The run.
        place: The cell, or its address.
        step: The step; 0 is the start.

    Returns:
        The rule that gave the cell its state, and the last one that changed it.

    Raises:
        InputError: If the run has no such step.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB"), on_missing="keep").with_rules(["B-WWWWWWW:W"])
        >>> print(hk.explain(hk.run(hk.Pattern({"0": "B"}), rules, 1), "0", 1))
        cell 0 is W at step 1
          at step 0 it was B and saw 1(1)=W 1(2)=W 1(3)=W 1(4)=W 1(5)=W 1(6)=W 1(7)=W
          which, ..., is B-WWWWWWW:W  (rule 1)
    """
    place = cell(place, history.rules.tiling)
    if not 0 <= step < len(history):
        message = f"there is no step {step}: the run goes from 0 to {len(history) - 1}"
        if history.missing:
            message += ", where a rule is missing"
        raise InputError(message)

    state = history.neighbourhood(place, step)[0]
    cause = _cause_at(history, place, step - 1) if step else None
    change = _last_change(history, place, step)

    lines = [f"cell {shorten(str(place))} is {state} at step {step}"]
    if cause is None:
        lines.append(f"the starting pattern has it {state}")
    else:
        lines += _cause_lines(history, place, cause)
        if change is None:
            lines.append(f"the starting pattern has it {state}, and it has not changed")
        elif change != cause:
            lines.append(f"it has been {state} since step {change.step + 1}")
            lines += _cause_lines(history, place, change)
    return Explanation(place, step, state, cause, change, "\n".join(lines))


def _cause_at(history: History, place: Cell, step: int) -> Cause:
    seen = history.neighbourhood(place, step)
    return Cause(step, seen, history.rules.match(seen))


def _last_change(history: History, place: Cell, step: int) -> Cause | None:
    present = history[step].get(place)
    for earlier in reversed(range(step)):
        if history[earlier].get(place) != present:
            return _cause_at(history, place, earlier)
    return None


def _cause_lines(history: History, place: Cell, cause: Cause) -> list[str]:
    rules = history.rules
    state, _, neighbours = cause.neighbourhood.partition("-")
    around = " ".join(
        f"{shorten(str(neighbour), _LONGEST_NEIGHBOUR_ADDRESS)}={letter}"
        for neighbour, letter in zip(place.neighbours, neighbours, strict=True)
    )
    if cause.rule:
        rule = rules.minimal_rule(cause.rule)
        relation = rules.symmetry.relation(neighbours, rule.neighbours, rules.tiling)
        result = f"which, {relation}, is {rule.cite()}"
    elif cause.neighbourhood == rules.quiescent_neighbourhood:
        result = "which is all quiescent, and so stays"
    else:
        minimal = rules.minimal(cause.neighbourhood)
        result = f"which is {minimal}; no rule covers it, so the cell kept its state"
    return [f"  at step {cause.step} it was {state} and saw {around}", f"  {result}"]
