"""The order in which things must happen in a circuit, found by trying every state and input."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, reduce
from typing import NamedTuple, cast

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Circuit, End, Flat, Leaf, flatten, nested
from hepta_kit.circuits.routes import Fold, Hop, Route
from hepta_kit.circuits.tokens import Event, Token, Traffic
from hepta_kit.errors import AutomatonError, InputError

_MOST_SITUATIONS = 200_000
_MOST_UNORDERED_EVENTS = 1500

_Extend = Callable[[Route | None, Hop], Route]


class RaceError(AutomatonError):
    """What a circuit does depends on which of two locomotives comes first."""


class Deadline(NamedTuple):
    """Two locomotives part company; the second must arrive after the first's `last` visit is over.

    `scope` is that of the delay which ends the second route. It is None if there is no delay,
    and the two only must not be in `part` at once; `other_last` is then the second's visit.
    """

    first: Route | None
    last: Visit
    part: str
    second: Route
    scope: str | None
    other_last: Visit | None = None


class RaceFinder:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._extend: _Extend = cache(Route)
        self.deadlines = cache(self._deadlines)

    def _is_single(self, part: Leaf | Circuit) -> bool:
        if isinstance(part, Circuit):
            return part.sequential
        return all(len(reaction.exits) <= 1 for reaction in self._catalogue.visits(part).values())

    def _deadlines(self, level: Circuit) -> list[Deadline]:
        """If no part can make two locomotives out of one, only the parts need looking into."""
        if not all(self._is_single(part) for _, part in level.parts):
            return _Exploration(flatten(level), self._catalogue, self._extend).run()
        inner = ((name, part) for name, part in level.parts if isinstance(part, Circuit))
        return [deadline for name, part in inner for deadline in self._under(name, part)]

    def _under(self, scope: str, part: Circuit) -> Iterator[Deadline]:
        """A part's deadlines, in the names of the circuit that holds it."""
        renamed = Fold[Route | None](
            None, lambda route, hop: self._extend(route, Hop(hop.visit, hop.source.under(scope)))
        )
        for deadline in self.deadlines(part):
            yield deadline._replace(
                first=renamed(deadline.first),
                second=cast(Route, renamed(deadline.second)),
                part=nested(scope, deadline.part),
                scope=None if deadline.scope is None else nested(scope, deadline.scope),
            )


# The parts that are not as they started, and one locomotive, with nothing else going on.
_Situation = tuple[frozenset[tuple[str, Leaf]], End, str]


class _Exploration:
    def __init__(self, flat: Flat, catalogue: Catalogue, extend: _Extend) -> None:
        self.flat, self.catalogue, self.extend = flat, catalogue, extend
        # A set that keeps its order, so that messages are the same every time.
        self.found: dict[Deadline, None] = {}

    def run(self) -> list[Deadline]:
        situations = list(self.entries({}))
        seen = set(situations)
        for changed, source, colour in situations:
            for state in self.choices(source):
                fresh = set(self.play(dict(changed), source, colour, state)) - seen
                seen |= fresh
                situations += sorted(fresh, key=lambda x: (sorted(x[0]), x[1:]))
            if len(seen) > _MOST_SITUATIONS:
                raise InputError(
                    f"circuit {self.flat.top.name!r} has too many states to check for races; "
                    "build it from circuits that are declared sequential"
                )
        return list(self.found)

    def entries(self, changed: dict[str, Leaf]) -> Iterator[_Situation]:
        for name, colours in self.flat.top.inputs:
            yield from ((frozenset(changed.items()), End("", name), x) for x in colours)

    def choices(self, source: End) -> list[Leaf] | list[None]:
        """A register's value is not followed: whenever it is entered, it may or may not be 0."""
        link = self.flat.links.get(source)
        leaf = link and self.flat.leaves.get(link.target.part)
        return self.catalogue.samples(leaf) if leaf and self.catalogue.gadget(leaf).tape else [None]

    def play(
        self, changed: dict[str, Leaf], source: End, colour: str, state: Leaf | None
    ) -> Iterator[_Situation]:
        """Run until one locomotive is alone again, or none is left."""
        traffic, name = Traffic(self.flat, self.catalogue, changed, traced=True), self.flat.top.name
        if source in self.flat.links:
            traffic.arrive(Token(source, colour, ()), state)
        while traffic.moving or traffic.held:
            if not traffic.moving:
                for token, delay, awaited in list(traffic.release()):
                    self.found |= dict.fromkeys(self.waits(traffic, awaited, token, delay.scope))
                continue
            token = traffic.moving.popleft()
            if not (traffic.moving or traffic.held or traffic.exits) and _is_last(token, traffic):
                yield frozenset(changed.items()), token.source, token.colour
                return
            if self.choices(token.source) != [None]:
                raise RaceError(
                    f"circuit {name!r}: a locomotive can enter "
                    f"{self.flat.links[token.source].target}, "
                    "which takes no fixed time, while others are moving; give its wire a delay"
                )
            if event := traffic.arrive(token):
                self.compare(traffic, event)
            if len(traffic.events) > _MOST_UNORDERED_EVENTS:
                raise RaceError(
                    f"circuit {name!r}: a loop needs a delay, as its copies are never waited for"
                )
        if (
            self.flat.top.sequential
            and traffic.exits
            and (len(traffic.exits) > 1 or not _is_last(traffic.exits[0], traffic))
        ):
            raise RaceError(
                f"circuit {name!r} is not sequential: a locomotive can leave by "
                f"{self.flat.links[traffic.exits[0].source].target} while others are moving"
            )
        if not self.flat.top.once:
            yield from self.entries(changed)

    def compare(self, traffic: Traffic, event: Event) -> None:
        for index, other in enumerate(traffic.events[:-1]):
            if other.part != event.part or event.token.after >> index & 1:
                continue
            if other.changes_state or event.changes_state:
                raise RaceError(
                    f"circuit {self.flat.top.name!r}: there is a race at {event.part}, "
                    "between its ports "
                    f"{other.visit.port} and {event.visit.port}; give the later one's wire a delay"
                )
            [deadline] = self.waits(traffic, [index], event.token, None)
            self.found[deadline._replace(other_last=event.visit)] = None

    def waits(
        self, traffic: Traffic, awaited: Iterable[int], token: Token, scope: str | None
    ) -> Iterator[Deadline]:
        """A token's deadline for each event, with both routes from where the two parted."""
        events = traffic.events

        def hop(taken: Token) -> Hop:
            return Hop(events[taken.parent].visit, taken.source)

        line = list(_route(traffic, token))[::-1]
        # For an event: where on the token's line its locomotive branched off, and its way since.
        branches: dict[int, tuple[int, Route | None]] = {
            taken.parent: (place, None) for place, taken in enumerate(line)
        }
        seconds: dict[int, Route] = {}
        for index in awaited:
            climbed, top = [], index
            while top not in branches:
                climbed.append(top)
                top = events[top].token.parent
            fork, first = branches[top]
            for passed in reversed(climbed):
                first = self.extend(first, hop(events[passed].token))
                branches[passed] = fork, first
            if fork not in seconds:
                start = self.extend(None, hop(line[fork]))
                seconds[fork] = reduce(self.extend, map(hop, line[fork + 1 :]), start)
            yield Deadline(first, events[index].visit, events[index].part, seconds[fork], scope)


def _is_last(token: Token, traffic: Traffic) -> bool:
    return token.after == (1 << len(traffic.events)) - 1


def _route(traffic: Traffic, token: Token) -> Iterator[Token]:
    while token.parent >= 0:
        yield token
        token = traffic.events[token.parent].token
