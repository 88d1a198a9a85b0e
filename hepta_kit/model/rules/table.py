"""A table of rules, looked up under a symmetry."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from functools import cached_property

import attrs

from hepta_kit.displayable import Tabular
from hepta_kit.errors import AutomatonError, InputError, Problem, shorten, unknown
from hepta_kit.limits import MAX_RULES
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

_MOST_CONFLICTS_SHOWN = 20
# Searching a larger table for each of many neighbourhoods would take minutes.
_MOST_RULES_SEARCHED = 5000


class OnMissing(StrEnum):
    """What becomes of a cell that no rule covers.

    Attributes:
        ERROR: The run stops with a `MissingRuleError`.
        KEEP: The cell keeps its state.

    Examples:
        >>> table = hk.RuleTable(hk.States.of("WB"), on_missing=hk.OnMissing.KEEP)
        >>> table.next_state("B-WWWWWWW")
        'B'
    """

    ERROR = "error"
    KEEP = "keep"


@attrs.frozen
class Overlap:
    """Two rules for one neighbourhood: a conflict if they disagree, otherwise a duplicate.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB")).with_rules(["W-BWWWWWW:B", "W-WBWWWWW:W"])
        >>> [overlap.is_conflict for overlap in rules.conflicts]
        [True]
    """

    first: Rule
    second: Rule
    relation: str

    @property
    def is_conflict(self) -> bool:
        """Whether the two rules disagree."""
        return self.first.next_state != self.second.next_state

    def __str__(self) -> str:
        link = f"  has, {self.relation}, the neighbourhood of"
        return "\n".join([self.second.cite(), link, self.first.cite()])


class ConflictError(AutomatonError):
    """A table gives one neighbourhood two next states, so it cannot be run.

    Attributes:
        conflicts: Each has the two rules as `first` and `second`, and their `relation` in words.

    Examples:
        >>> rules = [hk.Rule.parse("W-BWWWWWW:B"), hk.Rule.parse("W-WBWWWWW:W")]
        >>> try:
        ...     hk.RuleTable(hk.States.of("WB"), rules).require_consistent()
        ... except hk.ConflictError as error:
        ...     print(error.conflicts[0].relation)
        rotated by 1
    """

    def __init__(self, conflicts: Iterable[Overlap]) -> None:
        self.conflicts = tuple(conflicts)
        shown = self.conflicts[:_MOST_CONFLICTS_SHOWN]
        lines = [f"conflict: {conflict}".replace("\n", "\n  ") for conflict in shown]
        hidden = len(self.conflicts) - len(shown)
        if hidden:
            lines.append(f"... and {hidden:,} more conflicts")
        super().__init__("\n".join(lines))


def to_symmetry(name: Symmetry | str) -> Symmetry:
    """Return the symmetry of this name.

    An unknown name is an `InputError` that lists the choices.
    """
    if name not in list(Symmetry):
        raise InputError(unknown("symmetry", str(name), Symmetry))
    return Symmetry(name)


def to_on_missing(name: OnMissing | str) -> OnMissing:
    """Return the choice of this name. An unknown name is an `InputError` that lists the choices."""
    if name not in list(OnMissing):
        raise InputError(unknown("choice for a missing rule", str(name), OnMissing))
    return OnMissing(name)


def _rules(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    return tuple(rules)


def _is_well_formed(rule: Rule, letters: str, neighbour_count: int) -> bool:
    if len(rule.state) != 1 or len(rule.neighbours) != neighbour_count or len(rule.next_state) != 1:
        return False
    strange_letters = (rule.state + rule.neighbours + rule.next_state).strip(letters)
    return not strange_letters


@attrs.frozen(repr=False)
class RuleTable(Tabular):
    """The transition function of an automaton: its states, and its rules under a symmetry.

    A table may hold conflicts, so that they can be reported, but then it cannot be run. Iterating
    over it gives its rules, and `table[number]` gives the rule of that number.

    Attributes:
        states: The states.
        rules: The rules, in order.
        symmetry: Which orders of the neighbours count as the same.
        on_missing: What becomes of a cell that no rule covers.
        tiling: The tiling that it is for, which decides how many neighbours a rule lists.

    Examples:
        >>> table = hk.RuleTable(hk.States.of("WYB"), [hk.Rule.parse("Y-WWWBWWY:B")])
        >>> table.minimal("Y-BWWYWWW")
        'Y-WWWBWWY'
        >>> table.next_state("Y-BWWYWWW")
        'B'
        >>> print(table.match("Y-WWWYWWB"))
        None
    """

    states: States
    rules: tuple[Rule, ...] = attrs.field(default=(), converter=_rules)
    symmetry: Symmetry = attrs.field(default=Symmetry.ROTATION, converter=to_symmetry)
    on_missing: OnMissing = attrs.field(default=OnMissing.ERROR, converter=to_on_missing)
    tiling: Tiling = attrs.field(default=HEPTAGRID, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if len(self.rules) > MAX_RULES:
            raise InputError(f"{len(self.rules):,} rules are past the limit of {MAX_RULES:,}")
        letters = self.states.letters
        neighbour_count = self.tiling.neighbour_count
        expected = f"{neighbour_count} neighbours and the states {letters}"
        problems = [
            Problem(f"{rule} does not fit {expected}", rule.location)
            for rule in self.rules
            if not _is_well_formed(rule, letters, neighbour_count)
        ]
        if problems:
            raise InputError(problems)

    def bare(self) -> "RuleTable":
        """Return the table alone, without what a `RuleSet` adds to it.

        This can always be pickled.
        """
        return RuleTable(
            self.states, self.rules, self.symmetry, self.on_missing, tiling=self.tiling
        )

    @cached_property
    def _ranks(self) -> tuple[dict[int, int], dict[int, int]]:
        """Translations to and from characters that sort as the states do."""
        letters = self.states.letters
        ranks = "".join(sorted(letters))
        return str.maketrans(letters, ranks), str.maketrans(ranks, letters)

    def minimal(self, neighbourhood: str) -> str:
        """Find the minimal form of a neighbourhood: its first image in the order of the states."""
        to_rank, from_rank = self._ranks
        least = self.symmetry.least(neighbourhood[2:].translate(to_rank), self.tiling)
        return neighbourhood[:2] + least.translate(from_rank)

    def minimal_rule(self, rule: Rule) -> Rule:
        """Return the same rule, spelled in minimal form."""
        neighbours = self.minimal(rule.neighbourhood)[2:]
        return rule if neighbours == rule.neighbours else attrs.evolve(rule, neighbours=neighbours)

    @cached_property
    def by_neighbourhood(self) -> Mapping[str, Rule]:
        """The rules by minimal neighbourhood, in order. Of two for one, the first counts."""
        index: dict[str, Rule] = {}
        for rule in self.rules:
            index.setdefault(self.minimal(rule.neighbourhood), rule)
        return index

    def match(self, neighbourhood: str) -> Rule | None:
        """Return the rule for a neighbourhood such as `Y-BWWYWWW`, in any of its spellings."""
        return self.by_neighbourhood.get(self.minimal(neighbourhood))

    def says(self, rule: Rule) -> bool:
        """Say whether the table already has this rule, in any spelling."""
        match = self.match(rule.neighbourhood)
        return match is not None and match.next_state == rule.next_state

    def next_state(self, neighbourhood: str) -> str | None:
        """Return what a cell becomes, allowing for `on_missing`; None if that is an error."""
        if rule := self.match(neighbourhood):
            return rule.next_state
        if self.on_missing is OnMissing.KEEP or neighbourhood == self.quiescent_neighbourhood:
            return neighbourhood[0]
        return None

    @property
    def quiescent_neighbourhood(self) -> str:
        """What a cell far from everything sees."""
        blank = self.states.quiescent
        return f"{blank}-{blank * self.tiling.neighbour_count}"

    @cached_property
    def _overlaps(self) -> list[Overlap]:
        overlaps = []
        for first, second in [*self._against_quiescence(), *self._repeats()]:
            relation = self.symmetry.relation(second.neighbours, first.neighbours, self.tiling)
            overlaps.append(Overlap(first, second, relation))
        return overlaps

    def _against_quiescence(self) -> list[tuple[Rule, Rule]]:
        """Find the rules that would change a quiescent cell among quiescent neighbours."""
        blank = self.states.quiescent
        neighbours = blank * self.tiling.neighbour_count
        definition = Rule(blank, neighbours, blank, scheme="the quiescent state's definition")
        return [
            (definition, rule)
            for rule in self.rules
            if rule.changes_state and rule.neighbourhood == definition.neighbourhood
        ]

    def _repeats(self) -> list[tuple[Rule, Rule]]:
        """Pair each rule with the earlier one that has the same neighbourhood, if there is one."""
        if len(self.by_neighbourhood) == len(self.rules):
            return []
        pairs = []
        seen: set[str] = set()
        meetings: set[tuple[int, int, bool]] = set()
        for rule in self.rules:
            neighbourhood = self.minimal(rule.neighbourhood)
            if neighbourhood not in seen:
                seen.add(neighbourhood)
                continue
            first = self.by_neighbourhood[neighbourhood]
            if rule.scheme:
                # Two schemes can meet in thousands of neighbourhoods; one example is enough.
                meeting = first.number, rule.number, first.next_state == rule.next_state
                if meeting in meetings:
                    continue
                meetings.add(meeting)
            pairs.append((first, rule))
        return pairs

    @property
    def conflicts(self) -> list[Overlap]:
        """Pairs of rules that give one neighbourhood two next states."""
        return [overlap for overlap in self._overlaps if overlap.is_conflict]

    @property
    def duplicates(self) -> list[Overlap]:
        """Pairs of rules that say the same."""
        return [overlap for overlap in self._overlaps if not overlap.is_conflict]

    def require_consistent(self) -> None:
        """Raise `ConflictError` if there is a conflict."""
        if conflicts := self.conflicts:
            raise ConflictError(conflicts)

    def nearest(self, neighbourhood: str, count: int = 3) -> list[Rule]:
        """Return the `count` rules whose neighbourhoods differ from this one in the fewest cells.

        In a table of thousands of rules, only those that differ in one cell are found.
        """
        state = neighbourhood[0]
        neighbours = neighbourhood[2:]

        def remoteness(rule: Rule) -> tuple[int, bool, int]:
            differences = self.symmetry.difference(neighbours, rule.neighbours, self.tiling)
            is_other_state = rule.state != state
            if is_other_state:
                differences += 1
            return differences, is_other_state, rule.number

        candidates = self.one_cell_away(neighbourhood)
        if len(candidates) < count and len(self.rules) <= _MOST_RULES_SEARCHED:
            candidates = list(self.rules)
        return heapq.nsmallest(count, candidates, key=remoteness)

    def one_cell_away(self, neighbourhood: str) -> list[Rule]:
        """Return the rules that match a neighbourhood once one of its cells is changed."""
        places = [0, *range(2, len(neighbourhood))]  # All but the dash.
        matches = []
        for place in places:
            for letter in self.states.letters:
                changed = neighbourhood[:place] + letter + neighbourhood[place + 1 :]
                if rule := self.match(changed):
                    matches.append(rule)
        return list(dict.fromkeys(matches))

    def numbered(self, numbers: Iterable[int]) -> list[Rule]:
        """Return the rules with these numbers, in the table's order. A scheme's rules share one."""
        wanted = set(numbers)
        found = [rule for rule in self.rules if rule.number in wanted]
        absent = wanted - {rule.number for rule in found}
        if absent:
            raise InputError(f"there is no rule {shorten(str(min(absent)))}")
        return found

    def __getitem__(self, number: int) -> Rule:
        """Return the rule with this number; for a scheme, the first that it stands for."""
        return self.numbered([number])[0]

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} rules, states {self.states.letters}>"
