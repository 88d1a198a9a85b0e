"""A SAT formula which says that some frames follow from one another by one rule table.

A *slot* is the state of one cell at one step, with a variable for each state that it may have.
A *place* is one use of a rule: the slots of a cell and its neighbours, and the cell's next slot.

There are far too many neighbourhoods to state them all, so they are added lazily, by
counterexample-guided refinement: solve, find a place that disagrees with the table or with another
place, tie every place that could see that neighbourhood to one result, and solve again.

The formula is incremental. It may grow between two calls of `solve`, and the solver keeps what it
has learnt. It is made of *parts*, such as one for each scenario, and a call says which must hold.
"""

import random
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from functools import cache, cached_property
from itertools import combinations
from types import TracebackType
from typing import NamedTuple, Self

import attrs
from pysat.card import CardEnc, ITotalizer
from pysat.solvers import Solver

from hepta_kit.authoring.synthesis.effort import Effort
from hepta_kit.authoring.synthesis.fixed_table import FixedTable
from hepta_kit.authoring.synthesis.places import ANY, Place, Places
from hepta_kit.authoring.synthesis.places import Slot as Slot
from hepta_kit.model.rules.table import RuleTable

TRUE = 1
FALSE = -1

# The solver cannot be interrupted, so it is run a little at a time.
_CONFLICTS_AT_A_TIME = 1000

MAX_RATION = 100
"""The largest bound on new rules. The counter's size grows with it."""

# A search that has met this many new neighbourhoods without getting below its bound is hopeless.
_MOST_COUNTED = 700

# What the steps of the search cost, in the units of `Effort`.
_COST_OF_CLAUSE = 4
_COST_OF_PLACE = 2
_PROPAGATIONS_PER_UNIT = 4


class Verdict(Enum):
    """How a search for a solution ended."""

    SOLVED = auto()
    REFUTED = auto()
    GAVE_UP = auto()


@attrs.define(eq=False)
class Part:
    """Some slots, clauses and places, which hold only while the variable `switch` is true."""

    switch: int
    places: Places
    slots: list[Slot] = attrs.field(factory=list)


@attrs.define(eq=False)
class Ration:
    """A bound on the neighbourhoods that a solution may use besides the known and assumed ones.

    Attributes:
        most: The bound. It may be lowered between two calls of the solver.
        switch: The variable that puts the bound's clauses in force.
        counters: The input of the counter for each neighbourhood that has been met.
    """

    most: int
    switch: int
    counters: dict[str, int] = attrs.field(factory=dict)


class Core(NamedTuple):
    """Those of a call's assumptions that cannot hold together: an unsatisfiable core."""

    parts: list[Part]
    neighbourhoods: list[str]
    slots: list[Slot]


class Formula:
    """Slots and places, and the solver that fills them in. Use it in a `with` block.

    Args:
        table: Gives the states, the symmetry and the tiling.
        known: The next state of each minimal neighbourhood that is decided for good.
        chance: Decides the order of the variables, and so where the solver looks first.
        effort: Counts the work.
        may_add_rules: If false, a neighbourhood that is not known has no rule. It then keeps its
            state or may not occur, as the table's `on_missing` says.

    Attributes:
        states: After `SOLVED`, the state of each slot of the parts that were asked for.
        rules: After `SOLVED`, the rules that are used and were not known.
        core: After `REFUTED`, the assumptions that are to blame.
    """

    def __init__(
        self,
        table: RuleTable,
        known: Mapping[str, str],
        chance: random.Random,
        effort: Effort,
        *,
        may_add_rules: bool = True,
    ) -> None:
        self.states: list[str] = []
        self.rules: dict[str, str] = {}
        self.core = Core([], [], [])
        self._table = table
        self._known = known
        self._fixed = None if may_add_rules else FixedTable(table, known)
        self._chance = chance
        self._effort = effort
        self._solver = Solver("glucose4")
        self._solver.add_clause([TRUE])
        self._last_variable = TRUE
        self._preferred: dict[int, int] = {}
        self._slots: list[dict[str, int]] = []
        self._constants: dict[str, Slot] = {}
        self._results: dict[str, dict[str, int]] = {}
        self._always = self._part = Part(TRUE, Places(self._slots))
        self._parts: list[Part] = []
        self._ration: Ration | None = None
        self._minimal = cache(lambda seen: table.minimal(f"{seen[0]}-{seen[1:]}"))
        self._images = cache(lambda around: table.symmetry.images(around, table.tiling))

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._solver.delete()

    @contextmanager
    def part(self) -> Iterator[Part]:
        """Put all that is added in this block into a new part. Anything else always holds."""
        self._part = Part(self.variable(), Places(self._slots))
        self._parts.append(self._part)
        try:
            yield self._part
        finally:
            self._part = self._always

    def discard(self, part: Part) -> None:
        """Switch a part off for good, so that the solver can forget its clauses."""
        self._parts.remove(part)
        self._solver.add_clause([-part.switch])

    @contextmanager
    def rationed(self, most: int) -> Iterator[Ration]:
        """Bound the number of new rules in each solution that is found in this block."""
        self._ration = Ration(most, self.variable())
        try:
            yield self._ration
        finally:
            self._solver.add_clause([-self._ration.switch])
            self._ration = None

    @cached_property
    def _counter(self) -> tuple[list[int], list[int]]:
        """The inputs of a totalizer, and its outputs: output k is true if over k inputs are."""
        inputs = [self.variable() for _ in range(_MOST_COUNTED)]
        with ITotalizer(inputs, MAX_RATION, self._last_variable) as totalizer:
            while self._last_variable < totalizer.top_id:
                self.variable()
            self._add_in_bulk(totalizer.cnf.clauses)
            return inputs, totalizer.rhs

    def variable(self) -> int:
        """Make a variable, which the solver first tries as false."""
        self._last_variable += 1
        self._preferred[self._last_variable] = -self._last_variable
        if self._part is not self._always:
            # The solver then has nothing to decide in a part that is switched off.
            self._solver.add_clause([-self._last_variable, self._part.switch])
        return self._last_variable

    def constant(self, state: str) -> Slot:
        """Return the slot that always has one state."""
        if state not in self._constants:
            self._constants[state] = self._new_slot({state: TRUE})
        return self._constants[state]

    def slot(self, states: Sequence[str]) -> Slot:
        """Make a slot that has exactly one of these states. The solver tries the first first."""
        if len(states) == 1:
            return self.constant(states[0])
        # The order of its variables steers the solver, so each seed leads somewhere else.
        literals = {state: self.variable() for state in self._chance.sample(states, len(states))}
        self.require(literals.values())
        self._at_most_one(literals.values())
        self._part.slots.append(self._new_slot(literals))
        self.prefer(self._part.slots[-1], states[0])
        return self._part.slots[-1]

    def prefer(self, slot: Slot, state: str) -> None:
        """Have the solver try a state first for a slot."""
        for other, literal in self._slots[slot].items():
            if literal != TRUE:
                self._preferred[literal] = literal if other == state else -literal

    def _new_slot(self, literals: dict[str, int]) -> Slot:
        self._slots.append(literals)
        self.states.append(next(iter(literals)))
        return len(self._slots) - 1

    def has(self, slot: Slot, state: str) -> int:
        """Return the literal which says that a slot has a state."""
        return self._slots[slot].get(state, FALSE)

    def require(self, literals: Iterable[int]) -> None:
        """Add a clause: at least one of the literals is true."""
        clause = [literal for literal in literals if literal != FALSE]
        if TRUE not in clause:
            self._solver.add_clause([*clause, -self._part.switch])
        self._effort.spend(_COST_OF_CLAUSE)

    def _at_most_one(self, literals: Iterable[int]) -> None:
        for first, second in combinations(literals, 2):
            self._solver.add_clause([-first, -second])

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

    def add_places(self, places: Sequence[Place]) -> None:
        """Add uses of rules. Each is a cell's slot, its neighbours' slots, and its next slot."""
        self._part.places.add(places)
        self._effort.spend(_COST_OF_PLACE * len(places))

    def solve(
        self,
        allowance: int,
        parts: Collection[Part] = (),
        rules: Mapping[str, str] | None = None,
        states: Mapping[Slot, str] | None = None,
    ) -> Verdict:
        """Look for a solution. What is assumed here binds no later call.

        Args:
            allowance: The units of effort after which to give up.
            parts: The parts that must hold.
            rules: Next states to assume for some minimal neighbourhoods.
            states: States to assume for some slots.
        """
        rules = rules or {}
        states = states or {}
        limit = self._effort.spent + allowance
        switches = [part.switch if part in parts else -part.switch for part in self._parts]
        if self._ration:
            switches += [self._ration.switch, -self._counter[1][self._ration.most]]
        of_slots = {self.has(slot, state): slot for slot, state in states.items()}
        while self._effort.spent < limit:
            of_rules = {
                self._results[seen][state]: seen
                for seen, state in rules.items()
                if seen in self._results
            }
            is_satisfiable = self._solve_a_little([*switches, *of_slots, *of_rules])
            if is_satisfiable is None:
                continue
            if not is_satisfiable:
                blamed = set(self._solver.get_core() or ())
                self.core = Core(
                    [part for part in parts if part.switch in blamed],
                    [seen for literal, seen in of_rules.items() if literal in blamed],
                    [slot for literal, slot in of_slots.items() if literal in blamed],
                )
                return Verdict.REFUTED
            if self._refine([self._always, *parts], rules):
                return Verdict.SOLVED
            if self._ration and len(self._ration.counters) == _MOST_COUNTED:
                break
        return Verdict.GAVE_UP

    def _solve_a_little(self, assumptions: list[int]) -> bool | None:
        self._solver.set_phases(list(self._preferred.values()))
        self._preferred.clear()
        before = self._solver.accum_stats()["propagations"]
        self._solver.conf_budget(_CONFLICTS_AT_A_TIME)
        result: bool | None = self._solver.solve_limited(assumptions)
        propagations = self._solver.accum_stats()["propagations"] - before
        self._effort.spend(1 + propagations // _PROPAGATIONS_PER_UNIT)
        return result

    def _refine(self, parts: Sequence[Part], assumed: Mapping[str, str]) -> bool:
        """Read the solver's model. Say that it is a solution, or else add clauses against it."""
        model = self._solver.get_model()
        for part in parts:
            for slot in part.slots:
                for state, literal in self._slots[slot].items():
                    if model[literal - 1] > 0:
                        self.states[slot] = state
        uses = {part: part.places.read(self.states) for part in parts}
        self._effort.spend(_COST_OF_PLACE * sum(len(part.places) for part in parts))
        if self._fixed is not None:
            return self._refine_for_fixed_table(uses, self._fixed)
        self.rules = {}
        disputed = set()
        for words in uses.values():
            for word in words:
                seen = self._minimal(word[:-1])
                result = self._known.get(seen)
                if result is None:
                    result = self.rules.setdefault(seen, assumed.get(seen, word[-1]))
                if result != word[-1]:
                    disputed.add(seen)
        for part, words in uses.items():
            for word in words:
                seen = self._minimal(word[:-1])
                if seen in disputed and (seen in self._known or seen in assumed):
                    if word[-1] != (result := self._known.get(seen) or assumed[seen]):
                        self._impose(part, seen, result)
                elif seen in disputed:
                    self._tie(part, seen)
        is_within_ration = self._ration is None or self._count(uses, assumed, self._ration)
        return is_within_ration and not disputed

    def _count(self, uses: Mapping[Part, list[str]], free: Container[str], ration: Ration) -> bool:
        """Say that a model has few enough new rules, or else have the counter count them."""
        new = {seen for seen in self.rules if seen not in free}
        if len(new) <= ration.most:
            return True
        inputs, _ = self._counter
        for part, words in uses.items():
            for seen in filter(new.__contains__, (self._minimal(word[:-1]) for word in words)):
                if seen not in ration.counters and len(ration.counters) == len(inputs):
                    return False
                if seen not in ration.counters:
                    ration.counters[seen] = inputs[len(ration.counters)]
                if part.places.is_first_mention(f"{seen} in {ration.switch}"):
                    is_used = [-ration.switch, ration.counters[seen]]
                    seeing = self._seeing(part, seen[0], seen[2:])
                    self._add_in_bulk([[*differs, *is_used] for differs, _ in seeing])
        return False

    def _impose(self, part: Part, neighbourhood: str, result: str) -> None:
        """Make every place of a part follow one rule, for good if it is known."""
        if not part.places.is_first_mention(f"{neighbourhood}:{result}"):
            return
        holds = TRUE if neighbourhood in self._known else self._results_of(neighbourhood)[result]
        seeing = self._seeing(part, neighbourhood[0], neighbourhood[2:])
        self._add_in_bulk(
            [
                [*differs, -holds, after.get(result, FALSE)]
                for differs, after in seeing
                if after.get(result) != TRUE
            ]
        )

    def _tie(self, part: Part, neighbourhood: str) -> None:
        """Give one result, whichever it is, to every place of a part that sees a neighbourhood."""
        if not part.places.is_first_mention(neighbourhood):
            return
        gives = self._results_of(neighbourhood)
        seeing = self._seeing(part, neighbourhood[0], neighbourhood[2:])
        self._add_in_bulk(
            [
                [*differs, -after[state], gives[state]]
                for differs, after in seeing
                for state in after
            ]
        )

    def _results_of(self, neighbourhood: str) -> dict[str, int]:
        """Return, for each state, the variable which says that a neighbourhood's rule gives it."""
        if neighbourhood not in self._results:
            gives = {state: self.variable() for state in self._table.states.letters}
            self._at_most_one(gives.values())
            self._results[neighbourhood] = gives
        return self._results[neighbourhood]

    def _refine_for_fixed_table(self, uses: Mapping[Part, list[str]], fixed: FixedTable) -> bool:
        is_solved = True
        for part, words in uses.items():
            for word in words:
                seen = self._minimal(word[:-1])
                result = word[-1]
                if fixed.next_state(seen) == result:
                    continue
                is_solved = False
                pattern = fixed.never_giving(seen, result)
                if part.places.is_first_mention(f"{pattern}:{result}"):
                    seeing = self._seeing(part, pattern[0], pattern[2:])
                    self._add_in_bulk(
                        [[*differs, -after[result]] for differs, after in seeing if result in after]
                    )
        return is_solved

    def _seeing(
        self, part: Part, own: str, around: str
    ) -> Iterator[tuple[list[int], dict[str, int]]]:
        """Yield each way for a place to see some states, in which `ANY` stands for any.

        With it come the literals of which one is true unless it does, and those of its next slot.
        """
        slots = self._slots
        for image in self._images(around):
            seen = own + image
            for place in part.places.able_to_see(seen):
                differs = [
                    -slots[slot][state]
                    for slot, state in zip(place, seen, strict=False)
                    if state != ANY
                ]
                yield [-part.switch, *differs], slots[place[-1]]

    def _add_in_bulk(self, clauses: list[list[int]]) -> None:
        # These are nearly all the clauses, so the solver is left to drop their constants.
        self._solver.append_formula(clauses)
        self._effort.spend(_COST_OF_CLAUSE * len(clauses))
