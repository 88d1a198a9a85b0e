"""The order in which things must happen in a circuit, found by trying every state and input."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.level import End, Flat, Leaf, Level, flatten, nested
from hepta_kit.circuits.tokens import Event, Token, Traffic
from hepta_kit.errors import AutomatonError, InputError

_MOST_SITUATIONS = 200_000
_MOST_UNORDERED_EVENTS = 1500


class RaceError(AutomatonError):
    """What a circuit does depends on which of two locomotives comes first."""


class Hop(NamedTuple):
    """A visit to a part, and the link by which a locomotive leaves it."""

    visit: Visit
    source: End


class Deadline(NamedTuple):
    """Two locomotives part company; the second must arrive after the first's `last` visit is over.

    `scope` is that of the delay which ends the second route. It is None if there is no delay,
    and the two only must not be in `part` at once; `other_last` is then the second's visit.
    """

    first: tuple[Hop, ...]
    last: Visit
    part: str
    second: tuple[Hop, ...]
    scope: str | None
    other_last: Visit | None = None

    def under(self, scope: str) -> "Deadline":
        first, second = (
            tuple(Hop(hop.visit, hop.source.under(scope)) for hop in route)
            for route in (self.first, self.second)
        )
        inner = None if self.scope is None else nested(scope, self.scope)
        return self._replace(first=first, second=second, part=nested(scope, self.part), scope=inner)


class RaceFinder:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self.deadlines = cache(self._deadlines)

    def _is_single(self, part: Leaf | Level) -> bool:
        if isinstance(part, Level):
            return part.sequential
        return all(len(reaction.exits) <= 1 for reaction in self._catalogue.visits(part).values())

    def _deadlines(self, level: Level) -> list[Deadline]:
        """If no part can make two locomotives out of one, only the parts need looking into."""
        if not all(self._is_single(part) for _, part in level.parts):
            return _Exploration(flatten(level), self._catalogue).run()
        inner = ((name, part) for name, part in level.parts if isinstance(part, Level))
        return [deadline.under(name) for name, part in inner for deadline in self.deadlines(part)]


# The parts that are not as they started, and one locomotive, with nothing else going on.
_Situation = tuple[frozenset[tuple[str, Leaf]], End, str]


class _Exploration:
    def __init__(self, flat: Flat, catalogue: Catalogue) -> None:
        self.flat, self.catalogue = flat, catalogue
        self.found: set[Deadline] = set()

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
        return sorted(self.found, key=repr)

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
                    self.found.update(
                        self.deadline(traffic, index, token, delay.scope) for index in awaited
                    )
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
            self.found.add(
                self.deadline(traffic, index, event.token, None)._replace(other_last=event.visit)
            )

    def deadline(self, traffic: Traffic, index: int, token: Token, scope: str | None) -> Deadline:
        event = traffic.events[index]
        first, second = (list(_route(traffic, x))[::-1] for x in (event.token, token))
        while first and second and first[0] is second[0]:
            del first[0], second[0]
        routes = (
            tuple(Hop(traffic.events[t.parent].visit, t.source) for t in r) for r in (first, second)
        )
        return Deadline(next(routes), event.visit, event.part, next(routes), scope)


def _is_last(token: Token, traffic: Traffic) -> bool:
    return token.after == (1 << len(traffic.events)) - 1


def _route(traffic: Traffic, token: Token) -> Iterator[Token]:
    while token.parent >= 0:
        yield token
        token = traffic.events[token.parent].token
