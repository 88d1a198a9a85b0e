"""How two rule tables differ in what they do, however they are written."""

from collections.abc import Iterable, Iterator

import attrs

from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_SCHEME_NEIGHBOURHOODS
from hepta_kit.model.rules.states import States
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
    """The result of `compare_rules`: the differences in what two tables do.

    Attributes:
        changes: Each `neighbourhood` that the tables treat differently, with its next state
            `before` and `after`. That is None where the neighbourhood is an error.
        notes: In words, the differences that reach beyond the neighbourhoods in the tables.

    Examples:
        >>> empty = hk.RuleSet(hk.States.of("WB"))
        >>> hk.compare_rules(empty, empty.with_rules(["B-WWWWWWW:W"])).changes
        (Change(neighbourhood='B-WWWWWWW', before=None, after='W'),)
    """

    changes: tuple[Change, ...]
    notes: tuple[str, ...]

    @property
    def same(self) -> bool:
        """Whether the two tables do the same on every pattern."""
        return not self.changes and not self.notes


def compare_rules(before: RuleTable, after: RuleTable) -> Comparison:
    """Compare what two tables do. Numbers, order, spelling and the declared symmetry do not count.

    Args:
        before: The first table.
        after: The second table.

    Returns:
        The differences, with neighbourhoods in minimal form under the weaker symmetry.

    Raises:
        ConflictError: If either table contradicts itself.
        InputError: If they are for different tilings.

    Examples:
        >>> empty = hk.RuleSet(hk.States.of("WB"))
        >>> one, turned = empty.with_rules(["W-BWWWWWW:B"]), empty.with_rules(["W-WWWBWWW:B"])
        >>> hk.compare_rules(one, turned).same
        True
    """
    if before.tiling is not after.tiling:
        raise InputError(f"one table is for {before.tiling}, and the other for {after.tiling}")
    before.require_consistent()
    after.require_consistent()
    symmetry = min(before.symmetry, after.symmetry, key=_WEAKEST_FIRST.index)
    letters = "".join(dict.fromkeys(before.states.letters + after.states.letters))
    common = RuleTable(States.of(letters), symmetry=symmetry, tiling=before.tiling)
    in_either = (*_neighbourhoods(before, symmetry), *_neighbourhoods(after, symmetry))
    listed = dict.fromkeys(map(common.minimal, in_either))

    changes = []
    for neighbourhood in listed:
        old = _next_state(before, neighbourhood)
        new = _next_state(after, neighbourhood)
        if old != new:
            changes.append(Change(neighbourhood, old, new))

    notes = list(_notes_on_states(before.states, after.states))
    if before.on_missing != after.on_missing and not _is_everything(listed, common):
        notes.append(f"a cell with no rule: {before.on_missing} before, {after.on_missing} after")
    return Comparison(tuple(changes), tuple(notes))


def _neighbourhoods(table: RuleTable, symmetry: Symmetry) -> Iterator[str]:
    """Return a table's neighbourhoods, in every spelling that a weaker symmetry may tell apart."""
    if table.symmetry is symmetry:
        yield from table.by_neighbourhood
        return
    spellings = sum(table.symmetry.image_count(rule.neighbours, table.tiling) for rule in table)
    if spellings > MAX_SCHEME_NEIGHBOURHOODS:
        raise InputError(
            f"under one symmetry the tables have over {MAX_SCHEME_NEIGHBOURHOODS:,} "
            "neighbourhoods, which is the limit"
        )
    for rule in table:
        for image in table.symmetry.images(rule.neighbours, table.tiling):
            yield f"{rule.state}-{image}"


def _next_state(table: RuleTable, neighbourhood: str) -> str | None:
    has_foreign_state = not set(neighbourhood) <= {*table.states.letters, "-"}
    return None if has_foreign_state else table.next_state(neighbourhood)


def _notes_on_states(before: States, after: States) -> Iterator[str]:
    old_letters = " ".join(sorted(before.letters))
    new_letters = " ".join(sorted(after.letters))
    if old_letters != new_letters:
        yield f"the states: {old_letters} before, {new_letters} after"
    if before.quiescent != after.quiescent:
        yield f"the quiescent state: {before.quiescent} before, {after.quiescent} after"


def _is_everything(neighbourhoods: Iterable[str], table: RuleTable) -> bool:
    """Tell whether some minimal neighbourhoods, with the quiescent one, are all that there are."""
    distinct = {*neighbourhoods, table.quiescent_neighbourhood}
    spellings = sum(
        table.symmetry.image_count(neighbourhood[2:], table.tiling) for neighbourhood in distinct
    )
    possible: int = len(table.states) ** (1 + table.tiling.neighbour_count)
    return spellings >= possible
