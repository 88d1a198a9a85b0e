"""Rules and schemes as typed, expanded into the concrete rules that they stand for."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations_with_replacement, product
from math import comb, prod

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten
from hepta_kit.limits import MAX_RULES, MAX_SCHEME_NEIGHBOURHOODS
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.spelling import (
    LIFE_LIKE,
    Term,
    neighbourhood_terms,
    shape_problem,
    shifted,
    split_terms,
)
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.cell import SIDES

_WILDCARDS = ("*", "?")
_SAME = "="
_COUNT = re.compile(r"\s*([A-Za-z0-9]+)\s*=\s*([0-7](?:\s*[-|]\s*[0-7])*)\s*")

# A cell's state, its neighbours, and its next state.
Transition = tuple[str, str, str]


@attrs.frozen
class Variable:
    """A letter that stands for one of `states`, the same one throughout a scheme.

    If it is the `opposite` of another variable, it takes its n-th state when that one does.
    """

    letter: str
    states: str
    opposite: str = ""


@attrs.frozen
class Shape:
    """A scheme with its variables fixed: the states allowed at each place, and in which numbers."""

    cell: str
    neighbours: tuple[str, ...]
    next_state: str
    counts: tuple[tuple[str, frozenset[int]], ...] = ()

    def admits_counts(self, neighbours: str) -> bool:
        return all(sum(map(neighbours.count, of)) in allowed for of, allowed in self.counts)

    def admits(self, rule: Rule, symmetry: Symmetry) -> bool:
        """Whether the rule, in one of its spellings, has this shape."""
        next_states = rule.state if self.next_state == _SAME else self.next_state
        return (
            rule.state in self.cell
            and rule.next_state in next_states
            and self.admits_counts(rule.neighbours)
            and any(
                all(map(str.__contains__, self.neighbours, image))
                for image in symmetry.images(rule.neighbours)
            )
        )


class Notation:
    """Reads rules in one rule set's letters. It refuses once its schemes cover too much."""

    def __init__(
        self, states: States, symmetry: Symmetry, variables: Iterable[Variable] = ()
    ) -> None:
        self._table = RuleTable(states, symmetry=symmetry)
        self._variables = {variable.letter: variable for variable in variables}
        letter = f"[{states.letters}]"
        self._plain = re.compile(rf"[ ,]*({letter})[- ,]({letter}{{{SIDES}}})[: ,]({letter}) *")
        self._covered = self._expanded = 0

    def expand(
        self,
        text: str,
        number: int = 0,
        group: Group = Group(),
        reason: str = "",
        location: Location | None = None,
    ) -> list[Rule]:
        """The rules that a text stands for. `location` is where the text starts."""
        if plain := self._plain.fullmatch(text):
            return [Rule(plain[1], plain[2], plain[3], number, group, reason, "", location)]
        shapes = self._read(text, location)
        first = shapes[0]
        places = first.cell + "".join(first.neighbours)
        if len(shapes) == 1 and len(places) == SIDES + 1 and not first.counts:
            next_state = first.cell if first.next_state == _SAME else first.next_state
            return [Rule(first.cell, places[1:], next_state, number, group, reason, "", location)]
        try:
            transitions = dict.fromkeys(self.transitions(shapes))
        except InputError as error:
            raise error.at(location) from None
        if not transitions:
            raise InputError(f"no neighbourhood fits {shorten(text)}", location)
        return [Rule(*t, number, group, reason, text.strip(), location) for t in transitions]

    def query(self, text: str) -> list[Shape]:
        """The shapes of a search such as `Y-F******`, whose next state may be left out."""
        terms = neighbourhood_terms(text)
        if len(terms) in (2, SIDES + 1):
            terms.append(Term("*", len(text)))
        return self._shapes(self._checked(terms, None, []))

    def _read(self, text: str, location: Location | None) -> list[Shape]:
        if life := LIFE_LIKE.fullmatch(text):
            return self._life_like(life[1], life[2], location)
        runs = split_terms(text)
        problem = shape_problem(text, runs, location)
        if problem and not 3 <= len(runs) <= SIDES + 3:
            raise InputError([problem])
        terms = [term for run in runs for term in run][:20]
        checked = self._checked(terms, location, [problem] if problem else [])
        leaders = self._leaders(checked[:-1])
        last = checked[-1]
        if last != _SAME and last not in self._table.states and self._leader(last) not in leaders:
            raise InputError(
                f"the next state must be a state, {_SAME} or a variable of the neighbourhood, "
                f"not {shorten(last)}",
                shifted(location, terms[-1].offset),
            )
        return self._shapes(checked)

    def _checked(
        self, terms: Sequence[Term], location: Location | None, problems: list[Problem]
    ) -> list[str]:
        """The terms in the rule set's own letter case. Raises with all the problems there are."""
        checked = []
        for index, term in enumerate(terms):
            text = term.text
            try:
                if text[0] == "[" and len(text) > 2:
                    inside = (t.text for run in split_terms(text[1:-1]) for t in run)
                    text = f"[{''.join(dict.fromkeys(map(self._table.states.resolve, inside)))}]"
                elif text[0] == "{" and (len(terms), index) == (3, 1):
                    self._counts(text, {v.letter: v.states[0] for v in self._variables.values()})
                elif text not in _WILDCARDS and (text, index) != (_SAME, len(terms) - 1):
                    text = self._letter(text)
            except InputError as error:
                problems.append(Problem(str(error), shifted(location, term.offset)))
            checked.append(text)
        if problems:
            raise InputError(problems)
        return checked

    def _letter(self, typed: str) -> str:
        for letter in (typed, typed.swapcase()):
            if letter in self._table.states or letter in self._variables:
                return letter
        return self._table.states.resolve(typed)

    def _leader(self, term: str) -> str:
        variable = self._variables.get(term)
        return (variable.opposite or variable.letter) if variable else ""

    def _leaders(self, terms: list[str]) -> list[str]:
        """The variables that some terms leave to be chosen. Counts keep the case as typed."""
        letters = "".join(term + term.swapcase() * (term[0] == "{") for term in terms)
        return list(dict.fromkeys(filter(None, map(self._leader, letters))))

    def _counts(self, term: str, bound: Mapping[str, str]) -> list[tuple[str, frozenset[int]]]:
        counts = []
        for part in filter(str.strip, term[1:-1].split(",")):
            match = _COUNT.fullmatch(part)
            if match is None:
                raise InputError(f"{shorten(part.strip())!r} is not a count such as B=2 or B=1-3|5")
            spans = [re.findall(r"\d", span) for span in match[2].split("|")]
            allowed = frozenset(n for s in spans for n in range(int(s[0]), int(s[-1]) + 1))
            letters = {bound.get(letter, letter) for letter in map(self._letter, match[1])}
            counts.append(("".join(letters), allowed))
        return counts

    def _shapes(self, terms: list[str]) -> list[Shape]:
        everything = self._table.states.letters
        leaders = self._leaders(terms)
        choices = [range(len(self._variables[leader].states)) for leader in leaders]
        self._cover(prod(map(len, choices)))
        shapes = []
        for choice in product(*choices):
            bound = {
                letter: variable.states[choice[leaders.index(self._leader(letter))]]
                for letter, variable in self._variables.items()
                if self._leader(letter) in leaders
            }
            cell, *around, last = (
                everything if term in _WILDCARDS else bound.get(term, term.strip("[]"))
                for term in terms
            )
            if len(around) == SIDES:
                shapes.append(Shape(cell, tuple(around), last))
            else:
                counts = tuple(self._counts(around[0], bound))
                shapes.append(Shape(cell, (everything,) * SIDES, last, counts))
        return shapes

    def _life_like(self, births: str, survivals: str, location: Location | None) -> list[Shape]:
        states = self._table.states
        if len(states) != 2:
            raise InputError(
                f"B/S notation is for two states, and there are {len(states)}; "
                "count the states by name instead, as in W-{B=2|3}:B",
                location,
            )
        if (births + survivals).strip("01234567"):
            raise InputError("a cell has seven neighbours, so counts run from 0 to 7", location)
        dead, live = states.quiescent, states.active
        return [
            Shape(state, (states.letters,) * SIDES, result, ((live, frozenset({count})),))
            for state, digits in ((dead, births), (live, survivals))
            for count in range(SIDES + 1)
            for result in [live if str(count) in digits else dead]
        ]

    def _cover(self, neighbourhoods: int) -> None:
        self._covered += neighbourhoods
        if self._covered > MAX_SCHEME_NEIGHBOURHOODS:
            raise InputError(
                f"the schemes up to here cover more than {MAX_SCHEME_NEIGHBOURHOODS:,} "
                'neighbourhoods, which is the limit; on_missing = "keep" can replace a catch-all'
            )

    def transitions(self, shapes: Iterable[Shape]) -> Iterator[Transition]:
        """The concrete rules of some shapes, in minimal form."""
        for shape in shapes:
            minimal = (self._table.minimal(f"--{word}")[2:] for word in self._words(shape))
            words = list(dict.fromkeys(minimal))
            self._expanded += len(words) * len(shape.cell)
            if self._expanded > MAX_RULES:
                raise InputError(f"the schemes stand for more than {MAX_RULES:,} rules, the limit")
            for state, word in product(shape.cell, words):
                yield state, word, state if shape.next_state == _SAME else shape.next_state

    def _words(self, shape: Shape) -> Iterable[str]:
        symmetry = self._table.symmetry
        if shape.counts:
            letters = shape.neighbours[0]
            self._cover(comb(len(letters) + SIDES - 1, SIDES))
            bags = map("".join, combinations_with_replacement(letters, SIDES))
            admitted = list(filter(shape.admits_counts, bags))
            if symmetry is Symmetry.PERMUTATION:
                return admitted
            self._cover(sum(map(Symmetry.PERMUTATION.image_count, admitted)))
            return (word for bag in admitted for word in Symmetry.PERMUTATION.images(bag))
        if symmetry is Symmetry.PERMUTATION:
            partial = {""}
            for allowed in shape.neighbours:
                self._cover(len(partial) * len(allowed))
                partial = {"".join(sorted(bag + letter)) for bag in partial for letter in allowed}
            return sorted(partial)
        self._cover(prod(map(len, shape.neighbours)))
        return map("".join, product(*shape.neighbours))
