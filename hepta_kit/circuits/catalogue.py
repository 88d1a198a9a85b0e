"""What each gadget does to a locomotive, as its scenarios or its own `behaviour` declare."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from hepta_kit.circuits.circuit import Leaf
from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import Port
from hepta_kit.parameters import Argument, settle

# A gadget with a tape has endless states. An empty tape and one other stand for them all.
_TAPE_SAMPLES = (0, 2)
# Layout runs each state on cells. A gadget with more is surely counting, and should have a tape.
_MOST_STATES = 256

# A scenario's `leave` and `after`.
_Declaration = tuple[Mapping[str, str], Mapping[str, Argument]]


class Visit(NamedTuple):
    """A locomotive of some colour enters a gadget by a port."""

    leaf: Leaf
    port: str
    colour: str


class Reaction(NamedTuple):
    """What comes of a visit: the port and colour of each exit, and the gadget's new state."""

    exits: tuple[tuple[str, str], ...]
    after: Leaf


class Catalogue:
    """The declared ports and reactions of one rule set's gadgets. It runs no cells."""

    def __init__(self, rules: RuleSet) -> None:
        if rules.track is None:
            raise InputError(f"circuits need a [track], and {rules.name} has none")
        self.rules = rules
        self.style = rules.track
        self._scenarios = list(rules.scenarios)
        for pack in rules.packs:
            self._scenarios += pack.scenarios
        self.ports = cache(self._ports)
        self.react = cache(self._react)
        self.visits = cache(self._visits)

    def gadget(self, leaf: Leaf) -> Gadget:
        return self.rules.gadget(leaf.gadget)

    def samples(self, leaf: Leaf) -> list[Leaf]:
        """List the leaf itself or, if it has a tape, the few states that stand for all."""
        tape = self.gadget(leaf).tape
        if tape is None:
            return [leaf]
        return [leaf.changed({tape.parameter: value}) for value in _TAPE_SAMPLES]

    def scenarios(self, gadget: Gadget) -> Iterator[Scenario]:
        """Yield the scenarios that declare what a gadget does. They paint no cells themselves."""
        for scenario in self._scenarios:
            if scenario.gadget == gadget.name and not scenario.cells and not scenario.expect:
                yield scenario

    def require(self, part: str, visit: Visit) -> Reaction:
        """Return the reaction to a visit that a circuit can bring about, which must be declared."""
        leaf, port, colour = visit
        taken = self.ports(self.samples(leaf)[0])[port].colours
        if colour not in taken:
            raise InputError(
                f"a {colour} locomotive can reach {part}.{port}, "
                f"which takes only {' or '.join(taken)}"
            )
        reaction = self.react(visit)
        if reaction is None:
            raise InputError(
                f"a {colour} locomotive can reach {part}.{port}, but no scenario says what "
                f"{leaf} does with it; add one, or have the gadget's `behaviour` function say"
            )
        return reaction

    def _ports(self, leaf: Leaf) -> dict[str, Port]:
        """Return a gadget's ports, by name."""
        smallest = self.samples(leaf)[0]
        structure = self.gadget(leaf)(**dict(smallest.arguments))
        return {port.name: port for port in structure.ports}

    def _react(self, visit: Visit) -> Reaction | None:
        """Return the reaction to a visit, or None if none is declared."""
        declaration = self._declaration(visit)
        if declaration is None:
            return None
        leave, changes = declaration
        gadget = self.gadget(visit.leaf)
        exits = tuple((port, colour) for port, colours in leave.items() for colour in colours)
        after = settle(gadget.parameters, {**dict(visit.leaf.arguments), **changes}, gadget.name)
        return Reaction(exits, visit.leaf.changed(after))

    def _declaration(self, visit: Visit) -> _Declaration | None:
        gadget = self.gadget(visit.leaf)
        arguments = dict(visit.leaf.arguments)
        if gadget.behaviour:
            return gadget.behaviour(arguments, visit.port, visit.colour)
        candidates = []
        for scenario in self.scenarios(gadget):
            if scenario.enter != {visit.port: visit.colour}:
                continue
            start = settle(gadget.parameters, scenario.arguments, gadget.name)
            if start == arguments:
                return scenario.leave, scenario.after
            candidates.append((start, scenario))
        if gadget.tape:
            return _as_on_a_shorter_tape(gadget.tape.parameter, arguments, candidates)
        return None

    def _visits(self, leaf: Leaf) -> dict[Visit, Reaction]:
        """Find every declared visit, in every state that visits can bring the gadget to."""
        has_tape = self.gadget(leaf).tape is not None
        reactions = {}
        # A breadth-first search: the list grows as it is read.
        states = self.samples(leaf)
        for state in states:
            for visit in self._possible_visits(state):
                reaction = self.react(visit)
                if reaction is None:
                    continue
                reactions[visit] = reaction
                if reaction.after not in states and not has_tape:
                    states.append(reaction.after)
            if len(states) > _MOST_STATES:
                raise InputError(
                    f"gadget {leaf.gadget!r} has over {_MOST_STATES} states, the limit"
                )
        return dict(sorted(reactions.items()))

    def _possible_visits(self, leaf: Leaf) -> Iterator[Visit]:
        for port in self.ports(leaf).values():
            if port.direction == "in":
                for colour in port.colours:
                    yield Visit(leaf, port.name, colour)


def _as_on_a_shorter_tape(
    length: str,
    arguments: Mapping[str, Argument],
    candidates: list[tuple[dict[str, Argument], Scenario]],
) -> _Declaration | None:
    """Declare that a visit does to a tape longer than any scenario's what it does to the longest.

    `length` names the tape's parameter, and each candidate is a scenario with its arguments.
    """
    alike = {
        int(start[length]): scenario
        for start, scenario in candidates
        if {**start, length: arguments[length]} == arguments
    }
    # An empty tape is a special case, and says nothing of longer ones.
    longest = max(alike, default=0)
    extra = int(arguments[length]) - longest
    if longest == 0 or extra < 0:
        return None
    after = dict(alike[longest].after)
    if length in after:
        after[length] = int(after[length]) + extra
    return alike[longest].leave, after
