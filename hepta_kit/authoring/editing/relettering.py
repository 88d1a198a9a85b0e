"""Giving a state another letter, in the text of a file and in what has been read from one."""

import re
from collections.abc import Iterator, Mapping

import attrs

from hepta_kit.model.gadget import Gadget
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.spelling import LIFE_LIKE
from hepta_kit.model.structure import Port
from hepta_kit.model.track import TrackStyle
from hepta_kit.parameters import Argument

_COUNTS_OR_LETTER = re.compile(r"\{[^{}]*\}|[A-Za-z0-9]")
_LETTERS_COUNTED = re.compile(r"[A-Za-z0-9]+(?=\s*=)")


@attrs.frozen
class Relettering:
    """A change of one state's letter.

    Attributes:
        spellings: The letters that are read as the state now.
        new: The letter that takes their place.
    """

    spellings: str
    new: str

    @classmethod
    def of(cls, rules: RuleSet, old: str, new: str) -> "Relettering":
        """Make the change. A letter's other case changes too, unless it means something else."""
        taken = rules.states.letters + "".join(variable.letter for variable in rules.variables)
        twin = old.swapcase()
        return cls(old if twin in taken else old + twin, new)

    def letters(self, text: str) -> str:
        """Respell a text that is nothing but states."""
        return "".join(self.new if letter in self.spellings else letter for letter in text)

    def rule(self, text: str) -> str:
        """Respell a rule or a scheme. A digit that counts neighbours is no state, and stays."""
        if LIFE_LIKE.fullmatch(text):
            return text

        def respell(term: re.Match[str]) -> str:
            if term[0].startswith("{"):
                return _LETTERS_COUNTED.sub(lambda counted: self.letters(counted[0]), term[0])
            return self.letters(term[0])

        return _COUNTS_OR_LETTER.sub(respell, text)

    def pattern(self, pattern: Pattern) -> Pattern:
        cells = {cell: self.letters(state) for cell, state in pattern.cells.items()}
        return Pattern(cells, pattern.marks, tiling=pattern.tiling)

    def track(self, style: TrackStyle) -> TrackStyle:
        milestones = {
            turn: {self.letters(state): positions for state, positions in by_state.items()}
            for turn, by_state in style.milestones.items()
        }
        letters = map(self.letters, (style.state, style.colours, style.rear))
        return TrackStyle(*letters, turns=style.turns, milestones=milestones)

    def port(self, port: Port) -> Port:
        rear = None if port.rear is None else self.letters(port.rear)
        return attrs.evolve(port, colours=self.letters(port.colours), rear=rear)

    def by_port(self, colours: Mapping[str, str]) -> dict[str, str]:
        """Respell the colour of the locomotive at each port."""
        return {port: self.letters(letters) for port, letters in colours.items()}


def meaning_of(rules: RuleSet, change: Relettering) -> list[object]:
    """Return all that a rule set says in letters, as it would be after a change of one of them."""
    meaning: list[object] = [
        change.letters(rules.states.letters + rules.states.quiescent),
        [change.letters(variable.states) for variable in rules.variables],
        rules.track and change.track(rules.track),
        [(rule.number, change.letters(str(rules.minimal_rule(rule)))) for rule in rules],
    ]
    for scenario in rules.scenarios:
        meaning += [change.by_port(scenario.enter), change.by_port(scenario.leave)]
        meaning += [change.pattern(scenario.cells), change.pattern(scenario.expect or Pattern())]
    for gadget in rules.own_gadgets:
        if gadget.netlist:
            meaning.append(change.by_port(gadget.circuit().inputs))
            continue
        for arguments in sample_arguments(gadget):
            structure = gadget(**arguments)
            meaning += [change.pattern(structure.pattern), *map(change.port, structure.ports)]
    return meaning


def sample_arguments(gadget: Gadget) -> Iterator[dict[str, Argument]]:
    """Yield the default arguments, and then each choice of each parameter by itself."""
    yield {}
    for parameter in gadget.parameters:
        choices = parameter.choices or ()
        if isinstance(choices, range):
            # A tape has all its states once it has one piece.
            choices = choices[:2]
        for choice in choices:
            yield {parameter.name: choice}
