"""A table of rules, looked up under a symmetry."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from functools import cached_property

import attrs

from hepta_kit.errors import AutomatonError, InputError, Problem, shorten, unknown
from hepta_kit.limits import MAX_RULES
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.cell import SIDES


class OnMissing(StrEnum):
    """What becomes of a cell that no rule covers."""

    ERROR = "error"
    KEEP = "keep"


@attrs.frozen
class Overlap:
    """Two rules for one neighbourhood: a conflict if they disagree, otherwise a duplicate."""

    first: Rule
    second: Rule
    relation: str

    def __str__(self) -> str:
        link = f"  has, {self.relation}, the neighbourhood of"
        return "\n".join([self.second.cite(), link, self.first.cite()])


class ConflictError(AutomatonError):
    """The table contradicts itself, so it cannot be run."""

    def __init__(self, conflicts: Iterable[Overlap]) -> None:
        self.conflicts = tuple(conflicts)
        lines = [f"conflict: {conflict}".replace("\n", "\n  ") for conflict in self.conflicts[:20]]
        if len(self.conflicts) > len(lines):
            lines.append(f"... and {len(self.conflicts) - len(lines):,} more conflicts")
        super().__init__("\n".join(lines))


def to_symmetry(name: Symmetry | str) -> Symmetry:
    if name not in list(Symmetry):
        raise InputError(unknown("symmetry", str(name), Symmetry))
    return Symmetry(name)


def to_on_missing(name: OnMissing | str) -> OnMissing:
    if name not in list(OnMissing):
        raise InputError(unknown("choice for a missing rule", str(name), OnMissing))
    return OnMissing(name)


def _rules(rules: Iterable[Rule]) -> tuple[Rule, ...]:
    return tuple(rules)


@attrs.frozen(repr=False)
class RuleTable:
    """The transition function. It may hold conflicts, so that they can be reported."""

    states: States
    rules: tuple[Rule, ...] = attrs.field(default=(), converter=_rules)
    symmetry: Symmetry = attrs.field(default=Symmetry.ROTATION, converter=to_symmetry)
    on_missing: OnMissing = attrs.field(default=OnMissing.ERROR, converter=to_on_missing)

    def __attrs_post_init__(self) -> None:
        if len(self.rules) > MAX_RULES:
            raise InputError(f"{len(self.rules):,} rules are past the limit of {MAX_RULES:,}")
        letters = self.states.letters
        if problems := [
            Problem(f"{rule} does not fit seven neighbours and the states {letters}", rule.location)
            for rule in self.rules
            if (len(rule.state), len(rule.neighbours), len(rule.next_state)) != (1, SIDES, 1)
            or (rule.state + rule.neighbours + rule.next_state).strip(letters)
        ]:
            raise InputError(problems)

    @cached_property
    def _ranks(self) -> tuple[dict[int, int], dict[int, int]]:
        """Translations to and from characters that sort as the states do."""
        letters = self.states.letters
        ranks = "".join(sorted(letters))
        return str.maketrans(letters, ranks), str.maketrans(ranks, letters)

    def minimal(self, neighbourhood: str) -> str:
        """The minimal form of a neighbourhood: its first image in the order of the states."""
        to_rank, from_rank = self._ranks
        least = self.symmetry.least(neighbourhood[2:].translate(to_rank))
        return neighbourhood[:2] + least.translate(from_rank)

    def minimal_rule(self, rule: Rule) -> Rule:
        """The same rule, spelled in minimal form."""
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
        """The rule for a neighbourhood such as `Y-BWWYWWW`, in any of its spellings."""
        return self.by_neighbourhood.get(self.minimal(neighbourhood))

    def says(self, rule: Rule) -> bool:
        """Whether the table already has this rule, in any spelling."""
        match = self.match(rule.neighbourhood)
        return match is not None and match.next_state == rule.next_state

    def next_state(self, neighbourhood: str) -> str | None:
        """What a cell becomes, allowing for `on_missing`; None if that is an error."""
        if rule := self.match(neighbourhood):
            return rule.next_state
        keeps = self.on_missing is OnMissing.KEEP or neighbourhood == self.quiescent_neighbourhood
        return neighbourhood[0] if keeps else None

    @property
    def quiescent_neighbourhood(self) -> str:
        """What a cell far from everything sees."""
        return f"{self.states.quiescent}-{self.states.quiescent * SIDES}"

    @cached_property
    def _overlaps(self) -> list[Overlap]:
        # The quiescent state stays so by definition, whether or not the table says it too.
        blank = self.states.quiescent
        definition = Rule(blank, blank * SIDES, blank, scheme="the quiescent state's definition")
        pairs = [
            (definition, rule)
            for rule in self.rules
            if rule.changes_state and rule.neighbourhood == definition.neighbourhood
        ]
        if len(self.by_neighbourhood) < len(self.rules):
            seen: set[str] = set()
            # Two schemes can meet in thousands of neighbourhoods; one example is enough.
            examples: dict[object, tuple[Rule, Rule]] = {}
            for index, rule in enumerate(self.rules):
                key = self.minimal(rule.neighbourhood)
                if key in seen:
                    first = self.by_neighbourhood[key]
                    lines = first.number, rule.number, first.next_state == rule.next_state
                    examples.setdefault(lines if rule.scheme else index, (first, rule))
                seen.add(key)
            pairs += examples.values()
        return [
            Overlap(first, second, self.symmetry.relation(second.neighbours, first.neighbours))
            for first, second in pairs
        ]

    @property
    def conflicts(self) -> list[Overlap]:
        """Pairs of rules that give one neighbourhood two next states."""
        return [o for o in self._overlaps if o.first.next_state != o.second.next_state]

    @property
    def duplicates(self) -> list[Overlap]:
        """Pairs of rules that say the same."""
        return [o for o in self._overlaps if o.first.next_state == o.second.next_state]

    def require_consistent(self) -> None:
        """Raise `ConflictError` if there is a conflict."""
        if conflicts := self.conflicts:
            raise ConflictError(conflicts)

    def nearest(self, neighbourhood: str, count: int = 3) -> list[Rule]:
        """The rules whose neighbourhoods differ from this one in the fewest cells."""
        state, neighbours = neighbourhood[0], neighbourhood[2:]
        close = self.one_cell_away(neighbourhood)
        return heapq.nsmallest(
            count,
            # Searching a large table for each of many neighbourhoods would take minutes.
            close if len(close) >= count or len(self.rules) > 5000 else self.rules,
            key=lambda rule: (
                self.symmetry.difference(neighbours, rule.neighbours) + (rule.state != state),
                rule.state != state,
                rule.number,
            ),
        )

    def one_cell_away(self, neighbourhood: str) -> list[Rule]:
        """The rules that match a neighbourhood once one of its eight cells is changed."""
        matches = (
            self.match(neighbourhood[:place] + letter + neighbourhood[place + 1 :])
            for place in (0, *range(2, 2 + SIDES))
            for letter in self.states.letters
        )
        return list(dict.fromkeys(rule for rule in matches if rule))

    def numbered(self, numbers: Iterable[int]) -> list[Rule]:
        """The rules with these numbers, in the table's order. A scheme's rules share one."""
        wanted = set(numbers)
        found = [rule for rule in self.rules if rule.number in wanted]
        for number in sorted(wanted - {rule.number for rule in found}):
            raise InputError(f"there is no rule {shorten(str(number))}")
        return found

    def __getitem__(self, number: int) -> Rule:
        """The rule with this number; for a scheme, the first that it stands for."""
        return self.numbered([number])[0]

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.rules)

    def __len__(self) -> int:
        return len(self.rules)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} rules, states {self.states.letters}>"
