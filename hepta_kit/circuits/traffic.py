"""Locomotives as tokens that move through a circuit, one visit to a gadget at a time."""

from collections import deque
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Delay, End, Flat, Leaf, is_within

NO_EVENT = -1


class Token(NamedTuple):
    """A locomotive on a link.

    Attributes:
        source: Where the link starts.
        delays: The delays that are still ahead of it on this link.
        parent: The number of the event that sent it.
        follows: The events that are certain to be over before it arrives, as a bit for each.
    """

    source: End
    colour: str
    delays: tuple[Delay, ...]
    parent: int = NO_EVENT
    follows: int = 0

    def comes_after(self, event_number: int) -> bool:
        return bool(self.follows >> event_number & 1)


class Event(NamedTuple):
    """A token's visit to a part."""

    token: Token
    part: str
    visit: Visit
    changes_state: bool


class Release(NamedTuple):
    """A token that has got past a delay, and the numbers of the events that it waited for."""

    token: Token
    delay: Delay
    awaited: list[int]


def _release_order(token: Token) -> tuple[int, int]:
    """Order delays: those of inner circuits end first, and then those of the lowest rank."""
    delay = token.delays[0]
    return -delay.depth, delay.rank


class Traffic:
    """The tokens in a flat circuit.

    Attributes:
        changed: The parts that are not in their first state. It is updated in place.
        moving: The tokens on their way to a port, oldest first.
        held: The tokens that wait at a delay.
        exits: The tokens that have left the circuit.
        events: The visits so far, if they are `traced`. An event's number is its index here.
    """

    def __init__(
        self, flat: Flat, catalogue: Catalogue, changed: dict[str, Leaf], traced: bool
    ) -> None:
        self._flat = flat
        self._catalogue = catalogue
        self._traced = traced
        self.changed = changed
        self.moving: deque[Token] = deque()
        self.held: list[Token] = []
        self.exits: list[Token] = []
        self.events: list[Event] = []

    def send(self, source: End, colour: str, parent: int = NO_EVENT, follows: int = 0) -> None:
        """Put a token on the link from `source`. If the port is open, the token is lost."""
        link = self._flat.links.get(source)
        if link is not None:
            self._queue(Token(source, colour, link.delays, parent, follows))

    def release(self) -> list[Release]:
        """Let the held tokens that are first in line past one delay each."""
        first_in_line = min(map(_release_order, self.held))
        held = self.held
        self.held = []
        releases = []
        for token in held:
            if _release_order(token) == first_in_line:
                releases.append(self._past_delay(token))
                self._queue(releases[-1].token)
            else:
                self._queue(token)
        return releases

    def arrive(self, token: Token, assumed: Leaf | None = None) -> Event | None:
        """Take a token through the part that it has reached, or out of the circuit.

        If a state is `assumed` for the part, its real state is neither read nor changed.
        """
        part, port = self._flat.links[token.source].target
        if not part:
            self.exits.append(token)
            return None
        before = assumed or self.changed.get(part) or self._flat.leaves[part]
        visit = Visit(before, port, token.colour)
        exits, after = self._catalogue.require(part, visit)
        if assumed is None:
            self._set_state(part, after)
        event = Event(token, part, visit, changes_state=after != before)
        number = len(self.events)
        if self._traced:
            self.events.append(event)
        for way_out, colour in exits:
            self.send(End(part, way_out), colour, number, token.follows | 1 << number)
        return event

    def comes_last(self, token: Token) -> bool:
        """Tell whether every event so far is certain to be over before a token arrives."""
        every_event = (1 << len(self.events)) - 1
        return token.follows == every_event

    def _queue(self, token: Token) -> None:
        if token.delays:
            self.held.append(token)
        else:
            self.moving.append(token)

    def _past_delay(self, token: Token) -> Release:
        delay = token.delays[0]
        awaited = [
            number
            for number, event in enumerate(self.events)
            if is_within(event.part, delay.scope) and not token.comes_after(number)
        ]
        follows = token.follows
        for number in awaited:
            follows |= 1 << number | self.events[number].token.follows
        return Release(token._replace(delays=token.delays[1:], follows=follows), delay, awaited)

    def _set_state(self, part: str, state: Leaf) -> None:
        if state == self._flat.leaves[part]:
            self.changed.pop(part, None)
        else:
            self.changed[part] = state
