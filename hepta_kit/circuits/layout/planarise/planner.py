"""Making a circuit planar, inner circuits first: swap ports, add crossings, and mark arches."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

import attrs

from hepta_kit.circuits.circuit import Circuit, End, Leaf, Link
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.shape import CONE, Perimeter
from hepta_kit.circuits.layout.planarise.arch_chooser import choose_arches
from hepta_kit.circuits.layout.planarise.crossing_gadget import (
    CROSSING_ROLE,
    CrossingFinder,
    NoCrossingError,
)
from hepta_kit.circuits.layout.planarise.crossing_minimiser import (
    OUTSIDE,
    Drawing,
    Graph,
    best_drawings,
)
from hepta_kit.circuits.layout.planarise.crossing_order import ARMS, Entry, crossings_along_edges
from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_PARTS


class Plan(NamedTuple):
    """A planar form of a circuit, with the cost and the perimeter that `Choice` describes."""

    cost: float
    circuit: Circuit
    perimeter: Perimeter


class _Effort(NamedTuple):
    """How long to anneal, and about how many of the drawings found to make into plans."""

    restarts: int
    moves: int
    drawings: int

    @classmethod
    def for_size(cls, links: int, minimise_size: bool) -> "_Effort":
        if minimise_size:
            return cls(restarts=8, moves=min(40 * links, 2500), drawings=250)
        # A move takes time in proportion to the links, so a large circuit gets fewer moves.
        return cls(restarts=1, moves=min(25 * links, 150_000 // links), drawings=3)


class _Problem(NamedTuple):
    """A circuit that is ready to be drawn.

    Attributes:
        circuit: The circuit, with its subcircuits already planar.
        links: Its links, and then one to the outside from each cone. Link i is the graph's edge i.
        perimeters: The connected ports round each of the graph's vertices, by part. The outside
            comes first, as the part with no name.
    """

    circuit: Circuit
    links: list[Link]
    perimeters: dict[str, Perimeter]

    @property
    def ends(self) -> list[End]:
        """The port at each of the graph's darts."""
        return [end for link in self.links for end in link.ends]


class _PlacedCrossing(NamedTuple):
    """A crossing as a part of a circuit, with the port at each of its arms."""

    name: str
    leaf: Leaf
    ports: tuple[str, ...]

    def ends(self, arm: int) -> list[End]:
        """The way in at an arm, and the way out opposite it."""
        opposite = (arm + ARMS // 2) % ARMS
        return [End(self.name, self.ports[arm]), End(self.name, self.ports[opposite])]


class Planner:
    """Finds planar forms of circuits, and remembers them, as one subcircuit is often reused."""

    def __init__(self, measurements: Measurements) -> None:
        self._measurements = measurements
        self._catalogue = measurements.catalogue
        self._crossings = CrossingFinder(measurements)
        self._best_drawings = cache(best_drawings)
        self.plans = cache(self._plans)

    def _plans(self, circuit: Circuit, minimise_size: bool) -> list[Plan]:
        """Planar forms of a circuit, the likeliest to be small first."""
        problem = self._problem(circuit, minimise_size)
        _require_connected(circuit)
        effort = _Effort.for_size(len(problem.links), minimise_size)
        drawings = self._best_drawings(self._graph(problem), effort.restarts, effort.moves)
        stride = 1 + len(drawings) // effort.drawings
        plans = []
        refusals = []
        for drawing in drawings[::stride]:
            try:
                plans.append(self._plan(problem, drawing))
            except NoCrossingError as error:
                # Another drawing may cross tracks of other colours.
                refusals.append(error)
        if not plans:
            raise InputError(f"circuit {circuit.name!r}: {refusals[0]}")
        return sorted(plans, key=lambda plan: plan.cost)

    def _problem(self, circuit: Circuit, minimise_size: bool) -> _Problem:
        parts = dict(circuit.parts)
        perimeters: dict[str, Perimeter] = {}
        for name, part in circuit.parts:
            if isinstance(part, Leaf):
                perimeters[name] = self._measurements.shape(part).perimeter
            else:
                best = self.plans(part, minimise_size)[0]
                parts[name] = best.circuit
                perimeters[name] = best.perimeter
        # A cone is drawn as a wire to the outside that nothing may cross.
        cones = [
            Link(End(name, port), End("", f"{CONE}{name}{port}"))
            for name, perimeter in perimeters.items()
            for port, _ in perimeter
            if CONE in port
        ]
        links = [*circuit.links, *cones]
        connected = {end for link in links for end in link.ends}
        for name, perimeter in perimeters.items():
            perimeters[name] = _without_open_ports(name, perimeter, connected)
        own_ports = [*circuit.ports, *(cone.target.port for cone in cones)]
        outside = [(port, 0.0) for port in reversed(own_ports)]
        planar_inside = attrs.evolve(circuit, parts=tuple(parts.items()))
        return _Problem(planar_inside, links, {"": outside, **perimeters})

    def _graph(self, problem: _Problem) -> Graph:
        dart_at = {end: dart for dart, end in enumerate(problem.ends)}
        rotations = tuple(
            tuple(dart_at[End(name, port)] for port, _ in perimeter)
            for name, perimeter in problem.perimeters.items()
        )
        swaps: list[tuple[int, int]] = []
        if not problem.circuit.ordered:
            # With many ports outside, all their pairs would crowd out the other moves.
            pairs = list(combinations(rotations[OUTSIDE], 2))
            stride = 1 + len(pairs) // (2 * len(rotations))
            swaps += pairs[::stride]
        for name, part in problem.circuit.parts:
            if isinstance(part, Leaf):
                ends = [End(name, port) for port in self._catalogue.gadget(part).interchangeable]
                swaps += combinations([dart_at[end] for end in ends if end in dart_at], 2)
        uncrossable = frozenset(
            edge
            for edge, link in enumerate(problem.links)
            if len(link.colours) > 1 or _is_cone(link)
        )
        return Graph(rotations, tuple(swaps), uncrossable)

    def _plan(self, problem: _Problem, drawing: Drawing) -> Plan:
        ends, perimeters = _after_swaps(problem, drawing)
        entries = crossings_along_edges(drawing.loose_darts)
        crossings = self._place_crossings(problem, entries)
        parts = list(problem.circuit.parts)
        for crossing in crossings:
            parts.append((crossing.name, crossing.leaf))
            perimeters[crossing.name] = self._measurements.shape(crossing.leaf).perimeter
        pieces: list[Link] = []
        for edge, link in enumerate(problem.links):
            stops = [ends[2 * edge]]
            for entry in entries.get(edge, ()):
                stops += crossings[entry.crossing].ends(entry.arm)
            stops.append(ends[2 * edge + 1])
            pieces += _pieces(link, stops)
        choice = choose_arches(perimeters, pieces)
        links = tuple(link for link in choice.links if not _is_cone(link))
        planar = attrs.evolve(problem.circuit, parts=tuple(parts), links=links)
        return Plan(choice.cost, planar, choice.perimeter)

    def _place_crossings(
        self, problem: _Problem, entries: dict[int, list[Entry]]
    ) -> list[_PlacedCrossing]:
        """A part for each crossing of a drawing, in the order of their numbers."""
        colours_by_arm: dict[int, dict[int, str]] = defaultdict(dict)
        for edge, along in entries.items():
            # A wire that nothing reaches can be crossed as if it had any colour.
            colour = problem.links[edge].colours or self._catalogue.style.colours[0]
            for number, arm in along:
                colours_by_arm[number][arm] = colour
        if len(colours_by_arm) > MAX_PARTS:
            raise InputError(
                f"circuit {problem.circuit.name!r} needs over {MAX_PARTS:,} crossings, the limit"
            )
        placed = []
        for number, colours in sorted(colours_by_arm.items()):
            [first_arm] = [arm for arm in colours if (arm + 1) % ARMS in colours]
            second_arm = (first_arm + 1) % ARMS
            crossing = self._crossings.find(colours[first_arm], colours[second_arm])
            ports = tuple(crossing.ports[(arm - first_arm) % ARMS] for arm in range(ARMS))
            # No name in a netlist can have brackets.
            placed.append(_PlacedCrossing(f"{CROSSING_ROLE}({number + 1})", crossing.leaf, ports))
        return placed


def _is_cone(link: Link) -> bool:
    return CONE in link.source.port


def _after_swaps(problem: _Problem, drawing: Drawing) -> tuple[list[End], dict[str, Perimeter]]:
    """The port at each dart, and the perimeters, as a drawing has them.

    A part's ports stay where they are and exchange wires. The circuit's own keep their wires and
    exchange places.
    """
    ends = problem.ends
    perimeters = dict(problem.perimeters)
    for name, darts in zip(problem.perimeters, drawing.rotations, strict=True):
        if name:
            for (port, _), dart in zip(perimeters[name], darts, strict=True):
                ends[dart] = End(name, port)
        else:
            perimeters[name] = [(ends[dart].port, 0.0) for dart in darts]
    return ends, perimeters


def _pieces(link: Link, stops: list[End]) -> Iterator[Link]:
    """A wire cut at its crossings. `stops` has the two ends of each piece in turn."""
    pieces = list(zip(stops[::2], stops[1::2], strict=True))
    # A delay goes on the first piece; but on a way out of the circuit, the last has more room.
    delayed = 0 if link.target.part else len(pieces) - 1
    for index, (source, target) in enumerate(pieces):
        delays = link.delays if index == delayed else ()
        yield link._replace(source=source, target=target, delays=delays)


def _without_open_ports(part: str, perimeter: Perimeter, connected: set[End]) -> Perimeter:
    """A perimeter in which the gap after each open port is added to the gap before it."""
    places = [index for index, (port, _) in enumerate(perimeter) if End(part, port) in connected]
    if not places:
        return []
    gaps: dict[str, float] = {}
    for port, gap in (*perimeter[places[0] :], *perimeter[: places[0]]):
        if End(part, port) in connected:
            last_connected = port
        gaps[last_connected] = gaps.get(last_connected, 0.0) + gap
    return list(gaps.items())


def _require_connected(circuit: Circuit) -> None:
    """Require that wires join all the parts, without going by the circuit's own ports."""
    unreached: dict[str, list[str]] = {name: [] for name, _ in circuit.parts}
    for link in circuit.links:
        if link.joins_parts:
            unreached[link.source.part].append(link.target.part)
            unreached[link.target.part].append(link.source.part)
    first = next(iter(unreached))
    waiting = [first]
    while waiting:
        waiting += unreached.pop(waiting.pop(), ())
    if unreached:
        apart = next(iter(unreached))
        raise InputError(f"circuit {circuit.name!r}: no wires join {apart} to {first}")
