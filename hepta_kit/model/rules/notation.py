"""Rules and schemes as they are typed, expanded into the plain rules that they stand for.

A text is split into terms (`spelling`), which are checked and made into shapes (`shape`). The
shapes are counted against the limits (`counting`), and only then listed as rules.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from math import prod

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten
from hepta_kit.model.rules.counting import SchemeBudget, require_few_enough
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.shape import SAME_STATE, Count, Shape
from hepta_kit.model.rules.spelling import (
    LIFE_LIKE,
    TERMS_OF_A_COUNTING_RULE,
    Term,
    is_counts,
    joined,
    life_like_counts,
    long_state_name,
    neighbourhood_terms,
    shape_problem,
    shifted,
    split_terms,
    terms_of_a_rule,
)
from hepta_kit.model.rules.states import LETTER, States, name_too_long
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

_WILDCARDS = ("*", "?")
_NUMBER = "[0-9]{1,3}"
_COUNT = re.compile(rf"\s*({LETTER}+)\s*=\s*({_NUMBER}(?:\s*[-|]\s*{_NUMBER})*)\s*")
# A text that is far too long gets a few messages, not one for each of its characters.
_MOST_EXTRA_TERMS_CHECKED = 11

Transition = tuple[str, str, str]
"""A cell's state, its neighbours' states, and its next state."""


@attrs.frozen
class Variable:
    """A letter that stands for one of `states`, the same one throughout a scheme.

    If it is the `opposite` of another variable, it takes its n-th state when that one does.
    """

    letter: str
    states: str
    opposite: str = ""


class Notation:
    """Reads rules in one rule set's letters. It refuses once its schemes cover too much.

    Examples:
        >>> notation = hk.RuleSet(hk.States.of("WB")).notation()
        >>> len(notation.expand("W-{B=2}:B"))
        3
    """

    def __init__(
        self,
        states: States,
        symmetry: Symmetry,
        variables: Iterable[Variable] = (),
        tiling: Tiling = HEPTAGRID,
    ) -> None:
        self._states = states
        self._table = RuleTable(states, symmetry=symmetry, tiling=tiling)
        self._neighbour_count = tiling.neighbour_count
        self._rule_length = terms_of_a_rule(tiling.neighbour_count)
        self._budget = SchemeBudget(self._table.symmetry, self._table.tiling)
        self._variables = {variable.letter: variable for variable in variables}
        # For each variable, the one whose choice settles it: itself, unless it is an opposite.
        self._leaders = {
            letter: variable.opposite or letter for letter, variable in self._variables.items()
        }
        letter = f"[{states.letters}]"
        neighbours = f"{letter}{{{tiling.neighbour_count}}}"
        self._plain = re.compile(rf"[ ,]*({letter})[- ,]({neighbours})[: ,]({letter}) *")

    def expand(
        self,
        text: str,
        number: int = 0,
        group: Group = Group(),
        reason: str = "",
        location: Location | None = None,
    ) -> list[Rule]:
        """Return the rules that a text stands for. `location` is where the text starts."""
        # Nearly every line of a large table takes this short cut.
        if plain := self._plain.fullmatch(text):
            return [Rule(plain[1], plain[2], plain[3], number, group, reason, "", location)]
        shapes = self._read(text, location)
        if single := _single_transition(shapes):
            return [Rule(*single, number, group, reason, "", location)]
        try:
            transitions = dict.fromkeys(self.transitions(shapes))
        except InputError as error:
            raise error.at(location) from None
        if not transitions:
            raise InputError(f"no neighbourhood fits {shorten(text)}", location)
        scheme = text.strip()
        return [
            Rule(*transition, number, group, reason, scheme, location) for transition in transitions
        ]

    def require_within_limits(self, lines: Iterable[tuple[str, Location | None]]) -> None:
        """Refuse a file whose schemes pass a limit together, before any of them is expanded.

        Each line is a text with its location. Other faults are left for `expand` to report.
        """
        budget = SchemeBudget(self._table.symmetry, self._table.tiling)
        for text, location in lines:
            if self._plain.fullmatch(text):
                continue
            shapes = []
            with suppress(InputError):
                shapes = self._read(text, location)
            if not shapes or _single_transition(shapes):
                continue
            try:
                budget.spend(shapes)
            except InputError as error:
                raise error.at(location) from None

    def query(self, text: str) -> list[Shape]:
        """Return the shapes of a search such as `Y-F******`, whose next state may be left out."""
        terms = neighbourhood_terms(text, self._neighbour_count)
        if len(terms) not in (self._rule_length, TERMS_OF_A_COUNTING_RULE):
            terms.append(Term("*", len(text)))
        checked = self._checked(terms, None, [])
        require_few_enough(self._rules_at_least(checked))
        return list(self._shapes(checked))

    def transitions(self, shapes: Iterable[Shape]) -> Iterator[Transition]:
        """Yield the plain rules of some shapes, in minimal form."""
        shapes = list(shapes)
        self._budget.spend(shapes)
        for shape in shapes:
            spellings = shape.words(self._table.symmetry)
            words = dict.fromkeys(self._table.minimal(f"*-{word}")[2:] for word in spellings)
            for state, word in product(shape.cell, words):
                yield state, word, shape.outcome(state)

    def _read(self, text: str, location: Location | None) -> list[Shape]:
        if life := LIFE_LIKE.fullmatch(text):
            return self._life_like(life[1], life[2], location)
        runs = split_terms(text)
        problems = []
        if problem := shape_problem(text, runs, location, self._neighbour_count):
            if name := long_state_name(runs, self._neighbour_count):
                raise InputError(name_too_long(name.text), shifted(location, name.offset))
            if not TERMS_OF_A_COUNTING_RULE <= len(runs) <= self._rule_length + 1:
                # It is so unlike a rule that remarks on its letters would only be noise.
                raise InputError([problem])
            problems.append(problem)
        terms = joined(runs)[: self._rule_length + _MOST_EXTRA_TERMS_CHECKED]
        checked = self._checked(terms, location, problems)
        self._check_next_state(checked, shifted(location, terms[-1].offset))
        try:
            require_few_enough(self._rules_at_least(checked))
            return list(self._shapes(checked))
        except InputError as error:
            raise error.at(location) from None

    def _checked(
        self, terms: Sequence[Term], location: Location | None, problems: list[Problem]
    ) -> list[str]:
        """Return the terms in the rule set's own letter case.

        Raises with these and all new problems.
        """
        checked = []
        for index, term in enumerate(terms):
            try:
                checked.append(self._checked_term(term.text, index, len(terms)))
            except InputError as error:
                problems.append(Problem(str(error), shifted(location, term.offset)))
        if problems:
            raise InputError(problems)
        return checked

    def _checked_term(self, term: str, index: int, term_count: int) -> str:
        if term in _WILDCARDS:
            return term
        if term == SAME_STATE and index == term_count - 1:
            return term
        if term.startswith("[") and len(term) > len("[]"):
            members = joined(split_terms(term[1:-1]))
            letters = dict.fromkeys(self._states.resolve(member.text) for member in members)
            return f"[{''.join(letters)}]"
        if is_counts(term) and term_count == TERMS_OF_A_COUNTING_RULE and index == 1:
            self._counts(term, {})
            return term
        return self._letter(term)

    def _check_next_state(self, terms: list[str], location: Location | None) -> None:
        *neighbourhood, next_state = terms
        if next_state == SAME_STATE or next_state in self._states:
            return
        if self._leaders.get(next_state) not in self._free_variables(neighbourhood):
            raise InputError(
                f"the next state must be a state, {SAME_STATE} or a variable of the "
                f"neighbourhood, not {shorten(next_state)}",
                location,
            )

    def _letter(self, typed: str) -> str:
        """Return the state or the variable that was meant, forgiving the other letter case."""
        for letter in (typed, typed.swapcase()):
            if letter in self._states or letter in self._variables:
                return letter
        return self._states.resolve(typed)

    def _free_variables(self, terms: list[str]) -> list[str]:
        """List the variables for which a state must be chosen, which are the terms' leaders."""
        letters = ""
        for term in terms:
            letters += term
            if is_counts(term):
                # Counts are kept as they were typed, in either letter case.
                letters += term.swapcase()
        leaders = [self._leaders[letter] for letter in letters if letter in self._leaders]
        return list(dict.fromkeys(leaders))

    def _bindings(self, terms: list[str]) -> Iterator[dict[str, str]]:
        """Yield every way to give a state to each variable that the terms use."""
        free = self._free_variables(terms)
        choices = [range(len(self._variables[leader].states)) for leader in free]
        for choice in product(*choices):
            chosen = dict(zip(free, choice, strict=True))
            yield {
                letter: self._variables[letter].states[chosen[leader]]
                for letter, leader in self._leaders.items()
                if leader in chosen
            }

    def _rules_at_least(self, terms: list[str]) -> int:
        """Return a quick lower bound on the rules, even if the shapes are too many to be made."""
        free = self._free_variables(terms)
        shape_count = prod(len(self._variables[leader].states) for leader in free)
        cell, *neighbours, _ = terms
        if is_counts(neighbours[0]):
            return shape_count
        # Whatever the symmetry, neighbourhoods that differ at one side alone are distinct.
        widest_side = max(len(self._allowed(term, {})) for term in neighbours)
        return shape_count * len(self._allowed(cell, {})) * widest_side

    def _shapes(self, terms: list[str]) -> Iterator[Shape]:
        cell_term, *neighbour_terms, next_term = terms
        for binding in self._bindings(terms):
            cell = self._allowed(cell_term, binding)
            next_state = self._allowed(next_term, binding)
            if len(neighbour_terms) == self._neighbour_count:
                neighbours = tuple(self._allowed(term, binding) for term in neighbour_terms)
                yield Shape(cell, neighbours, next_state)
            else:
                counts = self._counts(neighbour_terms[0], binding)
                yield self._counting_shape(cell, counts, next_state)

    def _allowed(self, term: str, binding: Mapping[str, str]) -> str:
        """Return the states that a term allows."""
        if term in _WILDCARDS:
            return self._states.letters
        return binding.get(term, term.strip("[]"))

    def _counting_shape(self, cell: str, counts: Iterable[Count], next_state: str) -> Shape:
        return Shape(
            cell, (self._states.letters,) * self._neighbour_count, next_state, tuple(counts)
        )

    def _counts(self, term: str, binding: Mapping[str, str]) -> list[Count]:
        """Return the conditions of a term such as `{B=2,YR=1-3|5}`."""
        counts = []
        for part in term[1:-1].split(","):
            if not part.strip():
                continue
            match = _COUNT.fullmatch(part)
            if (
                match is None
                or max(map(int, re.findall(_NUMBER, match[2]))) > self._neighbour_count
            ):
                raise InputError(f"{shorten(part.strip())!r} is not a count such as B=2 or B=1-3|5")
            letters = map(self._letter, match[1])
            states = dict.fromkeys(binding.get(letter, letter) for letter in letters)
            counts.append(Count("".join(states), _numbers(match[2])))
        return counts

    def _life_like(self, births: str, survivals: str, location: Location | None) -> list[Shape]:
        if len(self._states) != 2:
            raise InputError(
                f"B/S notation is for two states, and there are {len(self._states)}; "
                "count the states by name instead, as in W-{B=2|3}:B",
                location,
            )
        try:
            born = life_like_counts(births, self._neighbour_count)
            surviving = life_like_counts(survivals, self._neighbour_count)
        except InputError as error:
            raise error.at(location) from None
        dead = self._states.quiescent
        live = self._states.active
        shapes = []
        for state, living_counts in ((dead, born), (live, surviving)):
            for count in range(self._neighbour_count + 1):
                next_state = live if count in living_counts else dead
                condition = Count(live, frozenset({count}))
                shapes.append(self._counting_shape(state, [condition], next_state))
        return shapes


def _numbers(text: str) -> frozenset[int]:
    """Return the numbers of a text such as `1-3|5`."""
    numbers: set[int] = set()
    for span in text.split("|"):
        ends = [int(end) for end in span.split("-")]
        numbers.update(range(ends[0], ends[-1] + 1))
    return frozenset(numbers)


def _single_transition(shapes: Sequence[Shape]) -> Transition | None:
    """Return the one rule, as it was spelled, if the shapes leave no choice anywhere."""
    shape = shapes[0]
    if len(shapes) > 1 or shape.counts:
        return None
    if any(len(allowed) != 1 for allowed in (shape.cell, *shape.neighbours)):
        return None
    return shape.cell, "".join(shape.neighbours), shape.outcome(shape.cell)
