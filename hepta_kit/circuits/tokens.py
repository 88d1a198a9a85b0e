"""The token-level simulator: what a netlist should do, with no cells and no clock."""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import SEPARATOR, Delay, End, Flat, Leaf, flatten, is_within
from hepta_kit.circuits.elaboration import colours_on_links, elaborate
from hepta_kit.errors import AutomatonError, InputError, unknown
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument


class Token(NamedTuple):
    """A locomotive on the link from `source`, with the delays still ahead of it there.

    `parent` numbers the event that sent it. `after` has a bit for each event that is certain to
    be over before it arrives; both are kept only for the search for races.
    """

    source: End
    colour: str
    delays: tuple[Delay, ...]
    parent: int = -1
    after: int = 0


class Event(NamedTuple):
    token: Token
    part: str
    visit: Visit
    changes_state: bool


def _release_order(delay: Delay) -> tuple[int, int]:
    return -delay.scope.count(SEPARATOR) - bool(delay.scope), delay.rank


class Traffic:
    """The locomotives in a flat circuit, moved one event at a time."""

    def __init__(
        self, flat: Flat, catalogue: Catalogue, changed: dict[str, Leaf], traced: bool
    ) -> None:
        self.flat, self.changed = flat, changed
        self.events: list[Event] = []
        self.exits: list[Token] = []
        self.moving: deque[Token] = deque()
        self.held: list[Token] = []
        self._catalogue, self._traced = catalogue, traced

    def send(self, source: End, colour: str, parent: int = -1, after: int = 0) -> None:
        if link := self.flat.links.get(source):
            token = Token(source, colour, link.delays, parent, after)
            (self.held if link.delays else self.moving).append(token)

    def release(self) -> Iterator[tuple[Token, Delay, list[int]]]:
        """Let the first in line past their delays, and say which events each has waited for."""
        first = min(_release_order(token.delays[0]) for token in self.held)
        held, self.held = self.held, []
        for token in held:
            if _release_order(delay := token.delays[0]) == first:
                awaited = [
                    index
                    for index, event in enumerate(self.events)
                    if is_within(event.part, delay.scope) and not token.after >> index & 1
                ]
                after = token.after
                for index in awaited:
                    after |= 1 << index | self.events[index].token.after
                token = token._replace(delays=token.delays[1:], after=after)
                yield token, delay, awaited
            (self.held if token.delays else self.moving).append(token)

    def arrive(self, token: Token, state: Leaf | None = None) -> Event | None:
        """Take a token through the part that it has reached. `state` overrides the part's."""
        part, port = self.flat.links[token.source].target
        if not part:
            self.exits.append(token)
            return None
        before = state or self.changed.get(part) or self.flat.leaves[part]
        visit = Visit(before, port, token.colour)
        exits, after = self._catalogue.require(part, visit)
        if state is None and after == self.flat.leaves[part]:
            self.changed.pop(part, None)
        elif state is None:
            self.changed[part] = after
        event, index = Event(token, part, visit, after != before), len(self.events)
        if self._traced:
            self.events.append(event)
        for out, colour in exits:
            self.send(End(part, out), colour, index, token.after | 1 << index)
        return event


class Railway:
    """A netlist run as a railway: each gadget does what its scenarios say, at once."""

    def __init__(self, netlist: Netlist, rules: RuleSet) -> None:
        self._catalogue = Catalogue(rules)
        self._flat = flatten(elaborate(netlist, self._catalogue))
        colours_on_links(self._flat, self._catalogue)
        self._changed: dict[str, Leaf] = {}
        self.travelled: set[str] = set()
        """The ports, as `part.port`, that the last locomotive and its copies have left by."""

    def send(self, port: str, colour: str | None = None, max_visits: int = 10**7) -> dict[str, str]:
        """Send a locomotive in, and wait. Returns the colours that left, by port."""
        inputs = dict(self._flat.top.inputs)
        if port not in inputs:
            raise InputError(unknown("input", port, inputs))
        traffic = Traffic(self._flat, self._catalogue, self._changed, traced=False)
        traffic.send(End("", port), colour or inputs[port][0])
        sources = set()
        for _ in range(max_visits):
            while traffic.held and not traffic.moving:
                list(traffic.release())
            if not traffic.moving or len(traffic.moving) > 100_000:
                break
            sources.add(traffic.moving[0].source)
            traffic.arrive(traffic.moving.popleft())
        if traffic.moving or traffic.held:
            raise AutomatonError(f"the locomotives do not stop within {max_visits:,} visits")
        self.travelled = {
            str(piece) for piece, whole in self._flat.whole.items() if whole in sources
        }
        left: dict[str, str] = {}
        for token in traffic.exits:
            name = self._flat.links[token.source].target.port
            left[name] = "".join(sorted(left.get(name, "") + token.colour))
        return left

    @property
    def states(self) -> Mapping[str, Mapping[str, Argument]]:
        """The parameters of every elementary part. Nested ones are called `outer/inner`."""
        return {
            name: dict(leaf.arguments)
            for name, leaf in {**self._flat.leaves, **self._changed}.items()
        }
