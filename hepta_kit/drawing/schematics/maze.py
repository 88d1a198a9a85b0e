"""Maze routing: wires found one at a time on a square grid, by A* search.

A wire keeps to the lines of the grid. It shares no stretch with another, and meets one only where
both go straight on. Once all are laid, each is ripped up and rerouted, to shed needless crossings.
Nodes and directions are complex numbers with whole parts.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

DIRECTIONS = (1j, 1 + 0j, -1j, -1 + 0j)

# In steps of the grid.
_BEND_COST = 3
_CROSSING_COST = 16
_MARGIN = 2

_REROUTING_PASSES = 2
_MOST_ATTEMPTS = 6
# With more wires, the search heads for its goal greedily, and nothing is rerouted.
_MOST_WIRES_PERFECTED = 80
_GREED = 3

_BEND = 0j


class Doorstep(NamedTuple):
    """The first free node outside a port, and the direction from the port to it."""

    node: complex
    outwards: complex


class Request(NamedTuple):
    """A wire to be found, from any of some doorsteps to any of some others.

    No other wire may pass over its `reserved` doorsteps.
    """

    starts: Sequence[Doorstep]
    ends: Sequence[Doorstep]
    reserved: Sequence[Doorstep]


class Route(NamedTuple):
    """The doorsteps that a wire uses, its nodes from the one to the other, and what it costs."""

    start: Doorstep
    end: Doorstep
    nodes: Sequence[complex]
    cost: float


class NoRouteError(Exception):
    """There is no way for the wire whose index is `wire`."""

    def __init__(self, wire: int) -> None:
        self.wire = wire


def route_all(requests: Sequence[Request], blocked: Collection[complex]) -> list[Route]:
    """Find a route for each request, which avoids the blocked nodes."""
    order = sorted(range(len(requests)), key=lambda wire: _span(requests[wire]))
    for _ in range(_MOST_ATTEMPTS - 1):
        try:
            return _Maze(requests, blocked).solve(order)
        except NoRouteError as error:
            # The others have walled it in, so it goes before them.
            order.remove(error.wire)
            order.insert(0, error.wire)
    return _Maze(requests, blocked).solve(order)


def steps_between(start: complex, end: complex) -> float:
    """Measure the distance along the lines of the grid."""
    return abs(start.real - end.real) + abs(start.imag - end.imag)


def _span(request: Request) -> float:
    return steps_between(request.starts[0].node, request.ends[0].node)


_State = tuple[complex, complex]
"""A node, and the direction in which a wire comes into it."""


class _Maze:
    def __init__(self, requests: Sequence[Request], blocked: Collection[complex]) -> None:
        self._requests = requests
        self._blocked = blocked
        self._is_large = len(requests) > _MOST_WIRES_PERFECTED
        # For each node in use, the axis along which each wire passes it, or `_BEND`.
        self._passing: dict[complex, dict[int, complex]] = defaultdict(dict)
        self._reserved: dict[complex, set[int]] = defaultdict(set)
        for wire, request in enumerate(requests):
            for doorstep in request.reserved:
                self._reserved[doorstep.node].add(wire)
        xs = [node.real for node in blocked]
        ys = [node.imag for node in blocked]
        margin = _MARGIN + len(requests) // 16
        self._lowest = complex(min(xs) - margin, min(ys) - margin)
        self._highest = complex(max(xs) + margin, max(ys) + margin)

    def solve(self, order: Sequence[int]) -> list[Route]:
        routes = {wire: self._lay(wire) for wire in order}
        for _ in range(0 if self._is_large else _REROUTING_PASSES):
            for wire in order:
                for node in routes[wire].nodes:
                    self._passing[node].pop(wire, None)
                routes[wire] = self._lay(wire)
        return [routes[wire] for wire in range(len(order))]

    def _lay(self, wire: int) -> Route:
        route = self._search(wire)
        first = route.start.node - route.start.outwards
        last = route.end.node - route.end.outwards
        path = [first, *route.nodes, last]
        for before, node, after in zip(path, path[1:], path[2:], strict=False):
            is_straight = node - before == after - node
            self._passing[node][wire] = _axis(after - node) if is_straight else _BEND
        return route

    def _search(self, wire: int) -> Route:
        request = self._requests[wire]
        # A wire has arrived when it steps off a doorstep, inwards.
        goals = {(end.node - end.outwards, -end.outwards): end for end in request.ends}
        greed = _GREED if self._is_large else 1
        tie_breaker = count()
        waiting: list[tuple[float, int, float, _State, _State | None]] = []
        for start in request.starts:
            if self._may_enter(wire, start.node, start.outwards):
                waiting.append((0, next(tie_breaker), 0, (start.node, start.outwards), None))
        came_from: dict[_State, _State | None] = {}
        while waiting:
            _, _, cost, state, before = heapq.heappop(waiting)
            if state in came_from:
                continue
            came_from[state] = before
            if state in goals:
                states = _trace_back(state, came_from)
                nodes = [node for node, _ in states[:-1]]
                return Route(Doorstep(*states[0]), goals[state], nodes, cost)
            for following, step_cost in self._steps(state):
                if following in came_from:
                    continue
                if following in goals or self._may_enter(wire, *following):
                    remaining = min(steps_between(following[0], goal) for goal, _ in goals)
                    total = cost + step_cost
                    entry = (total + greed * remaining, next(tie_breaker), total, following, state)
                    heapq.heappush(waiting, entry)
        raise NoRouteError(wire)

    def _steps(self, state: _State) -> Iterator[tuple[_State, float]]:
        node, heading = state
        if self._passing.get(node):
            yield (node + heading, heading), 1 + _CROSSING_COST
            return
        yield (node + heading, heading), 1
        for turned in (heading * 1j, heading * -1j):
            yield (node + turned, turned), 1 + _BEND_COST

    def _may_enter(self, wire: int, node: complex, heading: complex) -> bool:
        is_inside = (
            self._lowest.real <= node.real <= self._highest.real
            and self._lowest.imag <= node.imag <= self._highest.imag
        )
        if node in self._blocked or not is_inside:
            return False
        others = self._passing.get(node)
        if node in self._reserved:
            return wire in self._reserved[node] and not others
        return not others or list(others.values()) == [_axis(heading * 1j)]


def _axis(direction: complex) -> complex:
    return complex(abs(direction.real), abs(direction.imag))


def _trace_back(last: _State, came_from: dict[_State, _State | None]) -> list[_State]:
    states = []
    state: _State | None = last
    while state is not None:
        states.append(state)
        state = came_from[state]
    return states[::-1]
