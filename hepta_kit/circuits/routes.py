"""The ways that locomotives take, kept as a tree.

Each gadget on a long way has a deadline, so listing the way to each would take quadratic room.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

import attrs

from hepta_kit.circuits.catalogue import Visit
from hepta_kit.circuits.circuit import End

T = TypeVar("T")


class Hop(NamedTuple):
    """A visit to a part, and the link by which a locomotive leaves it."""

    visit: Visit
    source: End


@attrs.frozen(eq=False, repr=False)
class Route:
    """A last hop and the route before it. None is the route of no hops.

    Equality is identity, so routes that are to be compared must come from one `cache(Route)`.
    """

    before: "Route | None"
    hop: Hop


class Fold(Generic[T]):
    """A value carried along routes, hop by hop. What two routes share is worked out once."""

    def __init__(self, start: T, step: Callable[[T, Hop], T]) -> None:
        self._known: dict[Route | None, T] = {None: start}
        self._step = step

    def __call__(self, route: Route | None) -> T:
        line, top = [], route
        while top and top not in self._known:
            line.append(top)
            top = top.before
        for longer in reversed(line):
            self._known[longer] = self._step(self._known[longer.before], longer.hop)
        return self._known[route]


def sources_on(routes: Iterable[Route | None]) -> set[End]:
    """The links that any of these routes takes."""
    seen: set[Route] = set()
    for route in routes:
        while route and route not in seen:
            seen.add(route)
            route = route.before
    return {route.hop.source for route in seen}
