"""How two rule tables differ in what they do, however they are written."""

from collections.abc import Iterator

import attrs

from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_SCHEME_NEIGHBOURHOODS
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import RuleTable

_WEAKEST_FIRST = (Symmetry.NONE, Symmetry.ROTATION, Symmetry.REFLECTION, Symmetry.PERMUTATION)


@attrs.frozen
class Change:
    """A neighbourhood with its next state under each table; None where that is an error."""

    neighbourhood: str
    before: str | None
    after: str | None


@attrs.frozen
class Comparison:
    """`notes` holds the differences that reach beyond the neighbourhoods in the tables."""

    changes: tuple[Change, ...]
    notes: tuple[str, ...]

    @property
    def same(self) -> bool:
        """Whether the two tables do the same on every pattern."""
        return not self.changes and not self.notes


def compare_rules(before: RuleTable, after: RuleTable) -> Comparison:
    """Compare behaviour. Numbers, order, spelling and the declared symmetry do not count."""
    before.require_consistent()
    after.require_consistent()
    weakest = min(before.symmetry, after.symmetry, key=_WEAKEST_FIRST.index)
    letters = "".join(dict.fromkeys(before.states.letters + after.states.letters))
    common = RuleTable(before.states.of(letters), symmetry=weakest)
    listed = dict.fromkeys(common.minimal(x) for t in (before, after) for x in _listed(t, weakest))
    changes = [
        Change(neighbourhood, *results)
        for neighbourhood in listed
        if len(set(results := (_result(before, neighbourhood), _result(after, neighbourhood)))) > 1
    ]
    notes = [
        f"{what}: {first} before, {second} after"
        for what, first, second in (
            ("the states", *(" ".join(sorted(t.states.letters)) for t in (before, after))),
            ("the quiescent state", before.states.quiescent, after.states.quiescent),
        )
        if first != second
    ]
    covered = sum(weakest.image_count(x[2:]) for x in {*listed, common.quiescent_neighbourhood})
    if before.on_missing != after.on_missing and covered < len(letters) ** 8:
        notes.append(f"a cell with no rule: {before.on_missing} before, {after.on_missing} after")
    return Comparison(tuple(changes), tuple(notes))


def _listed(table: RuleTable, symmetry: Symmetry) -> Iterator[str]:
    if table.symmetry is symmetry:
        yield from table.by_neighbourhood
        return
    if sum(table.symmetry.image_count(r.neighbours) for r in table) > MAX_SCHEME_NEIGHBOURHOODS:
        raise InputError(
            f"under one symmetry the tables have over {MAX_SCHEME_NEIGHBOURHOODS:,} "
            "neighbourhoods, which is the limit"
        )
    for rule in table:
        yield from (f"{rule.state}-{image}" for image in table.symmetry.images(rule.neighbours))


def _result(table: RuleTable, neighbourhood: str) -> str | None:
    is_foreign = neighbourhood.strip(table.states.letters + "-")
    return None if is_foreign else table.next_state(neighbourhood)
