"""Make a circuit planar, inner circuits first: swap ports, add crossings, and mark arches."""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import attrs

from hepta_kit.circuits.circuit import Bulge, Circuit, End, Leaf, Link
from hepta_kit.circuits.layout.effort import Effort
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.shape import CONE, Perimeter
from hepta_kit.circuits.layout.planarise.arch_chooser import ArchChoice, ArchChooser, delayed_piece
from hepta_kit.circuits.layout.planarise.crossing_gadget import (
    CROSSING_ROLE,
    Crossing,
    CrossingFinder,
    NoCrossingError,
)
from hepta_kit.circuits.layout.planarise.crossing_minimiser import Annealer, Candidate, Scored
from hepta_kit.circuits.layout.planarise.embedding import ARMS, Embedding, Graph
from hepta_kit.circuits.layout.planarise.swaps import merges, swappable_ports
from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_PARTS

# The first search counts crossings, and the second the logarithm of the number of cells. At the
# start, about one time in seven, they keep a move that adds a crossing, or half again the cells.
_CROSSING_TEMPERATURE = 0.5
_SIZE_TEMPERATURE = 0.2

# The gaps of a crossing for which there is no gadget. They make any other drawing cheaper.
_FORBIDDING_GAPS = (1e100,) * ARMS


class Plan(NamedTuple):
    """A planar form of a circuit.

    Attributes:
        cost: The logarithm of a guess at the number of cells.
        circuit: The circuit, with its crossings as parts and its arches marked.
        perimeter: That of the whole circuit, for its use as a part of another.
    """

    cost: float
    circuit: Circuit
    perimeter: Perimeter


@attrs.frozen
class _Task:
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

    @cached_property
    def ports(self) -> list[End]:
        """The graph's ports, in the order of their numbers."""
        return [End(name, port) for name, around in self.perimeters.items() for port, _ in around]

    @cached_property
    def gaps(self) -> list[float]:
        return [gap for around in self.perimeters.values() for _, gap in around]

    @cached_property
    def awaited(self) -> dict[int, list[int]]:
        """For each edge that has a delay, the edges that it waits for."""
        edge_from = {link.source: edge for edge, link in enumerate(self.links)}
        return {
            edge: [edge_from[source] for source in link.awaits]
            for edge, link in enumerate(self.links)
            if link.delays
        }

    @cached_property
    def urgent(self) -> frozenset[int]:
        return frozenset(edge for edges in self.awaited.values() for edge in edges)


class Planner:
    """Finds planar forms of circuits, and remembers them, as one subcircuit is often reused."""

    def __init__(self, measurements: Measurements) -> None:
        self._measurements = measurements
        self._catalogue = measurements.catalogue
        self._crossings = CrossingFinder(measurements)
        self.plans = cache(self._plans)

    def _plans(self, circuit: Circuit, effort: Effort) -> list[Plan]:
        """List planar forms of a circuit, the likeliest to be small first."""
        task = self._task(circuit, effort)
        _require_connected(circuit)
        chooser = self._chooser(task)
        plans = []
        refusals = []
        for _, drawing in self._drawings(task, chooser, effort):
            try:
                plans.append(self._plan(task, drawing.embedding, chooser.choose(drawing)))
            except NoCrossingError as error:
                # Another drawing may cross tracks of other colours.
                refusals.append(error)
        if not plans:
            raise InputError(f"circuit {circuit.name!r}: {refusals[0]}")
        return sorted(plans, key=lambda plan: plan.cost)

    def _drawings(self, task: _Task, chooser: ArchChooser, effort: Effort) -> list[Scored]:
        """Return the best drawing of each run of the annealer."""
        links = len(task.links)
        annealer = Annealer(self._graph(task), task.urgent, seed=0)
        untangled = [
            annealer.improve(
                annealer.first_drawing(),
                lambda drawing: len(drawing.embedding.crossings),
                effort.crossing_moves.for_wires(links),
                _CROSSING_TEMPERATURE,
            )
            for _ in range(effort.restarts)
        ]
        # A circuit that needs no crossing gets none, so its rule set need not have the gadget.
        without_crossings = [each for each in untangled if each.cost == 0]

        def size(drawing: Candidate) -> float:
            if without_crossings and drawing.embedding.crossings:
                return float("inf")
            return chooser.choose(drawing).cost

        # Successive halving: after each round, only the better half of the drawings go on.
        field = without_crossings or untangled
        runners_up: list[Scored] = []
        # Crossings make every move slower.
        moves = effort.size_moves.for_wires(links) * links // max(links, int(field[0].cost))
        while field:
            field = [
                annealer.improve(each.drawing, size, moves, _SIZE_TEMPERATURE) for each in field
            ]
            field.sort(key=lambda each: each.cost)
            half = len(field) // 2
            runners_up += field[half:]
            field = field[:half]
            moves *= 2
        return runners_up

    def _task(self, circuit: Circuit, effort: Effort) -> _Task:
        parts = dict(circuit.parts)
        perimeters: dict[str, Perimeter] = {}
        for name, part in circuit.parts:
            if isinstance(part, Leaf):
                perimeters[name] = self._measurements.shape(part).perimeter
            else:
                best = self.plans(part, effort)[0]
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
        return _Task(planar_inside, links, {"": outside, **perimeters})

    def _graph(self, task: _Task) -> Graph:
        number_of = {end: number for number, end in enumerate(task.ports)}
        rotations = tuple(
            tuple(number_of[End(name, port)] for port, _ in perimeter)
            for name, perimeter in task.perimeters.items()
        )
        ends = tuple((number_of[link.source], number_of[link.target]) for link in task.links)
        swaps = [
            (number_of[first], number_of[second])
            for first, second in swappable_ports(task.circuit, self._catalogue)
        ]
        uncrossable = frozenset(
            edge for edge, link in enumerate(task.links) if len(link.colours) > 1 or _is_cone(link)
        )
        merged = merges(task.circuit, self._catalogue)
        return Graph(rotations, ends, tuple(swaps), merged, uncrossable, task.circuit.ordered)

    def _chooser(self, task: _Task) -> ArchChooser:
        @cache
        def gaps_by_colour(first: str, second: str) -> Sequence[float]:
            try:
                crossing = self._crossing(first, second)
            except NoCrossingError:
                return _FORBIDDING_GAPS
            gap_after = dict(self._measurements.shape(crossing.leaf).perimeter)
            return [gap_after[port] for port in crossing.ports]

        def crossing_gaps(first: int, second: int) -> Sequence[float]:
            return gaps_by_colour(task.links[first].colours, task.links[second].colours)

        return ArchChooser(task.gaps, crossing_gaps, task.awaited, task.urgent)

    def _crossing(self, first: str, second: str) -> Crossing:
        # A wire that nothing reaches can be crossed as if it had any colour.
        any_colour = self._catalogue.style.colours[0]
        return self._crossings.find(first or any_colour, second or any_colour)

    def _plan(self, task: _Task, embedding: Embedding, choice: ArchChoice) -> Plan:
        if len(embedding.crossings) > MAX_PARTS:
            raise InputError(
                f"circuit {task.circuit.name!r} needs over {MAX_PARTS:,} crossings, the limit"
            )
        parts = list(task.circuit.parts)
        end_at = dict(enumerate(task.ports))
        for number, first in enumerate(sorted(embedding.crossings), 1):
            crossed = [task.links[edge] for edge in embedding.edge_at[first : first + 2]]
            crossing = self._crossing(crossed[0].colours, crossed[1].colours)
            # No name in a netlist can have brackets.
            name = f"{CROSSING_ROLE}({number})"
            parts.append((name, crossing.leaf))
            end_at |= {first + arm: End(name, port) for arm, port in enumerate(crossing.ports)}
        pieces = []
        for edge, link in enumerate(task.circuit.links):
            delayed = delayed_piece(embedding, edge)
            for dart in embedding.pieces(edge):
                twin = embedding.twin[dart]
                piece = Link(
                    end_at[dart],
                    end_at[twin],
                    link.delays if dart == delayed else (),
                    link.colours,
                    arch=dart in choice.arches,
                    bulge=_bulge(choice.growth_cost(twin), choice.growth_cost(dart)),
                )
                pieces.append(piece)
        planar = attrs.evolve(task.circuit, parts=tuple(parts), links=tuple(pieces))
        # Seen from outside, the ports go round the other way.
        ports = reversed(embedding.outside_ports())
        perimeter = [(end_at[port].port, choice.outer_gaps[port]) for port in ports]
        return Plan(choice.cost, planar, perimeter)


def _is_cone(link: Link) -> bool:
    return CONE in link.source.port


def _bulge(left_cost: tuple[bool, int], right_cost: tuple[bool, int]) -> Bulge:
    if left_cost == right_cost:
        return Bulge.EITHER
    return Bulge.LEFT if left_cost < right_cost else Bulge.RIGHT


def _without_open_ports(part: str, perimeter: Perimeter, connected: set[End]) -> Perimeter:
    """Drop the open ports from a perimeter, and add the gap after each to the gap before it."""
    indices = [index for index, (port, _) in enumerate(perimeter) if End(part, port) in connected]
    if not indices:
        return []
    gaps: dict[str, float] = {}
    for port, gap in (*perimeter[indices[0] :], *perimeter[: indices[0]]):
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
