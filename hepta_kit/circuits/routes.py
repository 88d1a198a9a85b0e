"""The routes that locomotives take through a circuit, kept as a tree of shared prefixes.

Each gadget on a long route has a deadline, so listing the route to each would take quadratic room.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

import attrs

from hepta_kit.circuits.catalogue import Visit
from hepta_kit.circuits.circuit import End

T = TypeVar("T")


class Hop(NamedTuple):
    """A visit to a part, and the source of the link by which a locomotive leaves it."""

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
    """Reduces a route's hops to one value, and works out only once what routes share."""

    def __init__(self, start: T, step: Callable[[T, Hop], T]) -> None:
        self._known: dict[Route | None, T] = {None: start}
        self._step = step

    def __call__(self, route: Route | None) -> T:
        new_prefixes = []
        prefix = route
        while prefix is not None and prefix not in self._known:
            new_prefixes.append(prefix)
            prefix = prefix.before
        for prefix in reversed(new_prefixes):
            self._known[prefix] = self._step(self._known[prefix.before], prefix.hop)
        return self._known[route]


def sources_on(routes: Iterable[Route | None]) -> set[End]:
    """Return the sources of the links that any of these routes takes."""
    seen: set[Route] = set()
    for route in routes:
        while route is not None and route not in seen:
            seen.add(route)
            route = route.before
    return {route.hop.source for route in seen}
