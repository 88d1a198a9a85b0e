"""A SAT formula which says that some frames follow from one another by one rule table.

A *slot* is the state of one cell at one step, with a variable for each state that it may have.
A *place* is one use of a rule: the slots of a cell and its neighbours, and the cell's next slot.

There are far too many neighbourhoods to state them all, so they are added lazily, by
counterexample-guided refinement: solve, find a place that disagrees with the table or with another
place, tie every place that could see that neighbourhood to one result, and solve again.
"""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum, auto
from itertools import combinations
from operator import itemgetter
from types import TracebackType
from typing import Self

from pysat.card import CardEnc
from pysat.solvers import Solver

from hepta_kit.authoring.synthesis.effort import Effort
from hepta_kit.model.rules.table import RuleTable

TRUE = 1
FALSE = -1

Slot = int
PlaceReader = Callable[[list[str]], tuple[str, ...]]
"""Picks the states of a place's slots out of those of all slots."""

# The solver cannot be interrupted, so it is run a little at a time.
_CONFLICTS_AT_A_TIME = 1000

# What the steps of the search cost, in the units of `Effort`.
_COST_OF_CLAUSE = 4
_COST_OF_PLACE = 2
_PROPAGATIONS_PER_UNIT = 4


class Verdict(Enum):
    """How a search for a solution ended."""

    SOLVED = auto()
    REFUTED = auto()
    GAVE_UP = auto()


class Formula:
    """Slots and places, and the solver that fills them in. Use it in a `with` block.

    After `solve` has succeeded, `states` has the state of each slot, and `rules` has the rules
    that are used and were not known.
    """

    def __init__(
        self, table: RuleTable, known: Mapping[str, str], chance: random.Random, effort: Effort
    ) -> None:
        self.states: list[str] = []
        self.rules: dict[str, str] = {}
        self._table = table
        self._known = known
        self._chance = chance
        self._effort = effort
        self._solver = Solver("cadical195")
        self._solver.add_clause([TRUE])
        self._last_variable = TRUE
        self._preferred: list[int] = []
        self._slots: list[dict[str, int]] = []
        self._constants: dict[str, Slot] = {}
        self._places: dict[tuple[Slot, ...], None] = {}
        self._minimal: dict[str, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._solver.delete()

    def variable(self) -> int:
        """A new variable, which the solver first tries as false."""
        self._last_variable += 1
        self._preferred.append(-self._last_variable)
        return self._last_variable

    def constant(self, state: str) -> Slot:
        """The slot that always has one state."""
        if state not in self._constants:
            self._constants[state] = len(self._slots)
            self._slots.append({state: TRUE})
        return self._constants[state]

    def slot(self, states: Sequence[str]) -> Slot:
        """A new slot that has exactly one of these states. The solver tries the first first."""
        if len(states) == 1:
            return self.constant(states[0])
        literals = {state: self.variable() for state in self._shuffled(states)}
        self._preferred[literals[states[0]] - TRUE - 1] = literals[states[0]]
        self.require(literals.values())
        self._at_most_one(literals.values())
        self._slots.append(literals)
        return len(self._slots) - 1

    def _shuffled(self, states: Sequence[str]) -> list[str]:
        # The order of its variables steers the solver, so each seed leads somewhere else.
        return self._chance.sample(states, len(states))

    def has(self, slot: Slot, state: str) -> int:
        """The literal which says that a slot has a state."""
        return self._slots[slot].get(state, FALSE)

    def require(self, literals: Iterable[int]) -> None:
        """Add a clause: at least one of the literals is true."""
        clause = [literal for literal in literals if literal != FALSE]
        if TRUE not in clause:
            self._solver.add_clause(clause or [FALSE])
        self._effort.spend(_COST_OF_CLAUSE)

    def _at_most_one(self, literals: Iterable[int]) -> None:
        for first, second in combinations(literals, 2):
            self.require([-first, -second])

    def require_count(self, literals: Iterable[int], count: int) -> None:
        """Require that exactly `count` of the literals are true."""
        possible = [literal for literal in literals if literal != FALSE]
        if count > len(possible):
            self.require([])
            return
        encoded = CardEnc.equals(possible, count, top_id=self._last_variable)
        while self._last_variable < encoded.nv:
            self.variable()
        for clause in encoded.clauses:
            self.require(clause)

    def add_places(self, places: Sequence[tuple[Slot, ...]]) -> None:
        """Add uses of rules. Each is a cell's slot, its neighbours' slots, and its next slot."""
        self._places.update(dict.fromkeys(places))
        self._effort.spend(_COST_OF_PLACE * len(places))

    def solve(self, allowance: int) -> Verdict:
        """Look for a solution, and give up once `allowance` units of effort have gone on it."""
        limit = self._effort.spent + allowance
        index = _PlaceIndex(self._places, self._slots)
        readers: list[PlaceReader] = [itemgetter(*place) for place in self._places]
        self._solver.set_phases(self._preferred)
        while self._effort.spent < limit:
            is_satisfiable = self._solve_a_little()
            if is_satisfiable is None:
                continue
            if not is_satisfiable:
                return Verdict.REFUTED
            disputed = self._read_solution(readers)
            if not disputed:
                return Verdict.SOLVED
            for neighbourhood in disputed:
                self._tie(neighbourhood, index)
        return Verdict.GAVE_UP

    def _solve_a_little(self) -> bool | None:
        before = self._solver.accum_stats()["propagations"]
        self._solver.conf_budget(_CONFLICTS_AT_A_TIME)
        result: bool | None = self._solver.solve_limited()
        propagations = self._solver.accum_stats()["propagations"] - before
        self._effort.spend(1 + propagations // _PROPAGATIONS_PER_UNIT)
        return result

    def _read_solution(self, readers: Sequence[PlaceReader]) -> list[str]:
        """Read off the states and the rules. Returns the neighbourhoods in dispute."""
        true = set(self._solver.get_model())
        self.states = [
            state for slot in self._slots for state, literal in slot.items() if literal in true
        ]
        self.rules = {}
        disputed: dict[str, None] = {}
        for word in dict.fromkeys(["".join(read(self.states)) for read in readers]):
            seen = word[:-1]
            if seen not in self._minimal:
                self._minimal[seen] = self._table.minimal(f"{seen[0]}-{seen[1:]}")
            neighbourhood = self._minimal[seen]
            result = self._known.get(neighbourhood)
            if result is None:
                result = self.rules.setdefault(neighbourhood, word[-1])
            if result != word[-1]:
                disputed[neighbourhood] = None
        self._effort.spend(_COST_OF_PLACE * len(readers))
        return list(disputed)

    def _tie(self, neighbourhood: str, index: "_PlaceIndex") -> None:
        """Give one result to every place that sees a neighbourhood, in any of its images."""
        gives = {}
        if neighbourhood not in self._known:
            gives = {state: self.variable() for state in self._table.states.letters}
            self._at_most_one(gives.values())
        slots = self._slots
        clauses = []
        for image in self._table.symmetry.images(neighbourhood[2:], self._table.tiling):
            seen = neighbourhood[0] + image
            for place in index.able_to_see(seen):
                differs = [-slots[slot][state] for slot, state in zip(place, seen, strict=False)]
                results = slots[place[-1]]
                if neighbourhood in self._known:
                    clauses.append([*differs, results.get(self._known[neighbourhood], FALSE)])
                else:
                    clauses += [[*differs, -results[state], gives[state]] for state in results]
        # These are nearly all the clauses, so the solver is left to drop their constants.
        self._solver.append_formula(clauses)
        self._effort.spend(_COST_OF_CLAUSE * len(clauses))


class _PlaceIndex:
    """Finds the places that could see a neighbourhood, by intersecting sets kept as bits."""

    def __init__(self, places: Iterable[tuple[Slot, ...]], slots: list[dict[str, int]]) -> None:
        # Places whose slots allow the same states are looked up as one.
        allowed = ["".join(sorted(slot)) for slot in slots]
        groups: dict[tuple[str, ...], list[tuple[Slot, ...]]] = {}
        for place in places:
            groups.setdefault(tuple(allowed[slot] for slot in place[:-1]), []).append(place)
        self._groups = list(groups.values())
        self._allowing: dict[tuple[int, str], int] = {}
        for number, positions in enumerate(groups):
            for position, states in enumerate(positions):
                for state in states:
                    bits = self._allowing.get((position, state), 0)
                    self._allowing[position, state] = bits | 1 << number

    def able_to_see(self, seen: str) -> list[tuple[Slot, ...]]:
        bits = (1 << len(self._groups)) - 1
        for position_and_state in enumerate(seen):
            bits &= self._allowing.get(position_and_state, 0)
        places = []
        while bits:
            number = bits.bit_length() - 1
            places += self._groups[number]
            bits ^= 1 << number
        return places
