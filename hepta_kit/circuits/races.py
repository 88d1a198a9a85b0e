"""Race analysis: the order in which things must happen in a circuit.

A breadth-first search tries every state that the circuit can reach, with every input. Two visits
to one part, neither of which is certain to come first, are a race if either changes the part's
state. Otherwise, and wherever a delay waits for something, the search notes a *deadline*, which
layout then meets by making tracks long enough.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, cast

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Circuit, End, Flat, Leaf, flatten, full_name
from hepta_kit.circuits.routes import Fold, Hop, Route
from hepta_kit.circuits.traffic import NO_EVENT, Event, Token, Traffic
from hepta_kit.errors import AutomatonError, InputError

# The search keeps every situation in memory, and each may hold the state of every part.
_MOST_SITUATIONS = 200_000
# Each event is compared with all before it. So many with no moment of calm mean an endless loop.
_MOST_UNORDERED_EVENTS = 1500

_Extend = Callable[[Route | None, Hop], Route]


class RaceError(AutomatonError):
    """What a circuit does depends on which of two locomotives comes first.

    Examples:
        One copy of the locomotive tries to pass a filter while the other flips it:

        >>> wires = ["in -> copy.in", "copy.left -> gate.in", "copy.right -> gate.control"]
        >>> parts = {"copy": "fork", "gate": "filter"}
        >>> netlist = hk.Netlist(parts, wires, {"in": "B"}, open=["gate.out"])
        >>> try:
        ...     hk.lay_out(netlist, hk.load_rules("margenstern6-complete"))
        ... except hk.RaceError as error:
        ...     print(error)
        circuit 'circuit': there is a race at gate, between its ports in and control; ...
    """


class Deadline(NamedTuple):
    """Two locomotives part company, and the second must arrive after a visit by the first is over.

    Attributes:
        first: The first locomotive's route from where they part.
        visit: The visit that ends that route.
        part: The part that is visited.
        second: The second locomotive's route from where they part.
        scope: The scope of the delay that ends the second route. It is None if there is no
            delay: then either may come first, so long as they are not in `part` together.
        second_visit: In that case, the second locomotive's own visit to `part`.
    """

    first: Route | None
    visit: Visit
    part: str
    second: Route
    scope: str | None
    second_visit: Visit | None = None


class RaceFinder:
    """Finds the deadlines of circuits, and remembers them, as one subcircuit is often reused."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._extend: _Extend = cache(Route)
        self.deadlines = cache(self._deadlines)

    def _deadlines(self, circuit: Circuit) -> list[Deadline]:
        """List a circuit's deadlines, or raise `RaceError` if no lengths would settle a race."""
        if any(self._can_copy(part) for _, part in circuit.parts):
            return _Search(flatten(circuit), self._catalogue, self._extend).run()
        # There is only ever one locomotive between the parts, so each can be searched alone.
        deadlines: list[Deadline] = []
        for name, inner in circuit.subcircuits.items():
            deadlines += self._named_from_outside(self.deadlines(inner), name)
        return deadlines

    def _can_copy(self, part: Leaf | Circuit) -> bool:
        """Tell whether a part may make two locomotives out of one."""
        if isinstance(part, Circuit):
            return not part.sequential
        return any(len(reaction.exits) > 1 for reaction in self._catalogue.visits(part).values())

    def _named_from_outside(self, deadlines: list[Deadline], scope: str) -> Iterator[Deadline]:
        def extend_renamed(route: Route | None, hop: Hop) -> Route:
            return self._extend(route, Hop(hop.visit, hop.source.under(scope)))

        renamed = Fold[Route | None](None, extend_renamed)
        for deadline in deadlines:
            yield deadline._replace(
                first=renamed(deadline.first),
                second=cast(Route, renamed(deadline.second)),
                part=full_name(scope, deadline.part),
                scope=None if deadline.scope is None else full_name(scope, deadline.scope),
            )


def try_every_situation(flat: Flat, catalogue: Catalogue) -> None:
    """Raise an error if a circuit can reach a race, or a visit for which nothing is declared."""
    _Search(flat, catalogue, cache(Route)).run()


class _Situation(NamedTuple):
    """A moment with one locomotive, on the link from `source`, and nothing else going on."""

    changed: frozenset[tuple[str, Leaf]]
    source: End
    colour: str

    def sort_key(self) -> tuple[list[tuple[str, Leaf]], End, str]:
        return sorted(self.changed), self.source, self.colour


class _Search:
    """The search over the situations of one flat circuit."""

    def __init__(self, flat: Flat, catalogue: Catalogue, extend: _Extend) -> None:
        self._flat = flat
        self._catalogue = catalogue
        self._extend = extend
        self._title = f"circuit {flat.top.name!r}"
        # A set that keeps its order, so that messages are the same every time.
        self._deadlines: dict[Deadline, None] = {}

    def run(self) -> list[Deadline]:
        situations = self._entries({})
        seen = set(situations)
        for situation in situations:
            assumptions: Sequence[Leaf | None] = self._tape_states(situation.source)
            for assumed in assumptions or [None]:
                fresh = set(self._successors(situation, assumed)) - seen
                seen |= fresh
                situations += sorted(fresh, key=_Situation.sort_key)
            if len(seen) > _MOST_SITUATIONS:
                raise InputError(
                    f"{self._title} has too many states to check for races; "
                    "build it from circuits that are declared sequential"
                )
        return list(self._deadlines)

    def _entries(self, changed: dict[str, Leaf]) -> list[_Situation]:
        """List the situations in which a new locomotive is sent in."""
        states = frozenset(changed.items())
        return [
            _Situation(states, End("", port), colour)
            for port, colours in self._flat.top.inputs
            for colour in colours
        ]

    def _tape_states(self, source: End) -> list[Leaf]:
        """List the states to assume for the gadget that a link leads to, if it has a tape.

        A tape's value is not followed: whenever it is entered, it may or may not be 0.
        """
        link = self._flat.links.get(source)
        if link is None or not link.target.part:
            return []
        leaf = self._flat.leaves[link.target.part]
        return self._catalogue.samples(leaf) if self._catalogue.gadget(leaf).tape else []

    def _successors(self, situation: _Situation, assumed: Leaf | None) -> list[_Situation]:
        """Run until one locomotive is alone again, or none is left, noting deadlines on the way."""
        traffic = Traffic(self._flat, self._catalogue, dict(situation.changed), traced=True)
        if situation.source in self._flat.links:
            traffic.arrive(Token(situation.source, situation.colour, delays=()), assumed)
        while traffic.moving or traffic.held:
            if not traffic.moving:
                self._release(traffic)
                continue
            token = traffic.moving.popleft()
            is_alone = not (traffic.moving or traffic.held or traffic.exits)
            if is_alone and traffic.comes_last(token):
                return [_Situation(frozenset(traffic.changed.items()), token.source, token.colour)]
            self._move_among_others(traffic, token)
        if self._flat.top.sequential:
            self._require_sequential(traffic)
        return [] if self._flat.top.once else self._entries(traffic.changed)

    def _release(self, traffic: Traffic) -> None:
        for token, delay, awaited in traffic.release():
            for deadline in self._deadlines_of(token, awaited, delay.scope, traffic.events):
                self._deadlines[deadline] = None

    def _move_among_others(self, traffic: Traffic, token: Token) -> None:
        if self._tape_states(token.source):
            raise RaceError(
                f"{self._title}: a locomotive can enter {self._flat.links[token.source].target}, "
                "which takes no fixed time, while others are moving; give its wire a delay"
            )
        event = traffic.arrive(token)
        if event is not None:
            self._compare_with_earlier(event, traffic.events)
        if len(traffic.events) > _MOST_UNORDERED_EVENTS:
            raise RaceError(
                f"{self._title}: a loop needs a delay, as its copies are never waited for"
            )

    def _require_sequential(self, traffic: Traffic) -> None:
        if not traffic.exits:
            return
        first_out = traffic.exits[0]
        if len(traffic.exits) > 1 or not traffic.comes_last(first_out):
            raise RaceError(
                f"{self._title} is not sequential: a locomotive can leave by "
                f"{self._flat.links[first_out.source].target} while others are moving"
            )

    def _compare_with_earlier(self, event: Event, events: list[Event]) -> None:
        """Deal with each visit to the same part that is not certain to be over before this one."""
        for number, other in enumerate(events[:-1]):
            if other.part != event.part or event.token.comes_after(number):
                continue
            if other.changes_state or event.changes_state:
                raise RaceError(
                    f"{self._title}: there is a race at {event.part}, between its ports "
                    f"{other.visit.port} and {event.visit.port}; give the later one's wire a delay"
                )
            [deadline] = self._deadlines_of(event.token, [number], None, events)
            self._deadlines[deadline._replace(second_visit=event.visit)] = None

    def _deadlines_of(
        self, token: Token, awaited: Iterable[int], scope: str | None, events: list[Event]
    ) -> Iterator[Deadline]:
        """Yield a token's deadline for each awaited event.

        Events form a tree, each under the one that sent its token. Both routes of a deadline
        start at the lowest common ancestor of the token and the awaited event.
        """

        def hop(sent: Token) -> Hop:
            return Hop(events[sent.parent].visit, sent.source)

        ancestry = _ancestry(token, events)

        @cache
        def own_route(parting: int) -> Route:
            route = self._extend(None, hop(ancestry[parting]))
            for sent in ancestry[parting + 1 :]:
                route = self._extend(route, hop(sent))
            return route

        # For an event: where in `ancestry` its locomotive parted company, and its route since.
        branches: dict[int, tuple[int, Route | None]] = {
            sent.parent: (index, None) for index, sent in enumerate(ancestry)
        }
        for number in awaited:
            climbed = []
            ancestor = number
            while ancestor not in branches:
                climbed.append(ancestor)
                ancestor = events[ancestor].token.parent
            parting, route = branches[ancestor]
            for passed in reversed(climbed):
                route = self._extend(route, hop(events[passed].token))
                branches[passed] = parting, route
            event = events[number]
            yield Deadline(route, event.visit, event.part, own_route(parting), scope)


def _ancestry(token: Token, events: list[Event]) -> list[Token]:
    """List the tokens that led to this one since the first event, and then the token itself."""
    tokens = []
    while token.parent != NO_EVENT:
        tokens.append(token)
        token = events[token.parent].token
    return tokens[::-1]
