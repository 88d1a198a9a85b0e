"""What each gadget does to a locomotive, as its scenarios or its own `behaviour` declare."""

from functools import cache
from typing import NamedTuple

from hepta_kit.circuits.circuit import Leaf
from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Port
from hepta_kit.parameters import settle

# Registers holding these behave as all the others do.
TAPE_SAMPLES = (0, 2)
_MOST_STATES = 256


class Visit(NamedTuple):
    """A locomotive of some colour enters a gadget by a port."""

    leaf: Leaf
    port: str
    colour: str


class Reaction(NamedTuple):
    exits: tuple[tuple[str, str], ...]
    after: Leaf


class Catalogue:
    def __init__(self, rules: RuleSet) -> None:
        if rules.track is None:
            raise InputError(f"circuits need a [track], and {rules.name} has none")
        self.rules, self.style = rules, rules.track
        self.ports = cache(self._ports)
        self.react = cache(self._react)
        self.visits = cache(self._visits)
        self._scenarios = [*rules.scenarios, *(s for pack in rules.packs for s in pack.scenarios)]

    def gadget(self, leaf: Leaf) -> Gadget:
        return self.rules.gadget(leaf.gadget)

    def samples(self, leaf: Leaf) -> list[Leaf]:
        """The leaf itself, or for a register the few values that stand for all."""
        tape = self.gadget(leaf).tape
        return [leaf.changed({tape.parameter: value}) for value in TAPE_SAMPLES] if tape else [leaf]

    def _ports(self, leaf: Leaf) -> dict[str, Port]:
        structure = self.gadget(leaf)(**dict(self.samples(leaf)[0].arguments))
        return {port.name: port for port in structure.ports}

    def _react(self, visit: Visit) -> Reaction | None:
        leaf, port, colour = visit
        gadget, arguments = self.gadget(leaf), dict(leaf.arguments)
        if gadget.behaviour:
            result = gadget.behaviour(arguments, port, colour)
        else:
            results = (
                (scenario.leave, scenario.after)
                for scenario in self._scenarios
                if (scenario.gadget, scenario.enter) == (leaf.gadget, {port: colour})
                and not (scenario.cells or scenario.expect)
                and settle(gadget.parameters, scenario.arguments, gadget.name) == arguments
            )
            result = next(results, None)
        if result is None:
            return None
        exits = tuple((name, x) for name, colours in result[0].items() for x in colours)
        after = settle(gadget.parameters, {**arguments, **result[1]}, gadget.name)
        return Reaction(exits, leaf.changed(after))

    def _visits(self, leaf: Leaf) -> dict[Visit, Reaction]:
        """Every declared visit, in every state that visits can bring the gadget to."""
        states, found = self.samples(leaf), {}
        for state in states:
            entries = (port for port in self.ports(state).values() if port.direction == "in")
            for visit in (Visit(state, p.name, colour) for p in entries for colour in p.colours):
                if reaction := self.react(visit):
                    found[visit] = reaction
                    if reaction.after not in states and not self.gadget(leaf).tape:
                        states.append(reaction.after)
            if len(states) > _MOST_STATES:
                raise InputError(
                    f"gadget {leaf.gadget!r} has over {_MOST_STATES} states, the limit"
                )
        return dict(sorted(found.items()))

    def require(self, part: str, visit: Visit) -> Reaction:
        """The reaction to a visit that a circuit can bring about, which must be declared."""
        leaf, port, colour = visit
        taken = self.ports(self.samples(leaf)[0])[port].colours
        if colour not in taken:
            raise InputError(
                f"a {colour} locomotive can reach {part}.{port}, "
                f"which takes only {' or '.join(taken)}"
            )
        if (reaction := self.react(visit)) is None:
            settings = "".join(f" {name}={value}" for name, value in leaf.arguments)
            raise InputError(
                f"a {colour} locomotive can reach {part}.{port}, but no scenario says what "
                f"{leaf.gadget}{settings} does with it"
            )
        return reaction
