"""What a router is asked to lay out: a planar circuit, flat, with a terminal at each own port."""

from collections.abc import Mapping
from functools import cached_property

import attrs

from hepta_kit.circuits.circuit import Circuit, End, Flat, Leaf, Link, flatten
from hepta_kit.circuits.layout.effort import Effort
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.shape import Shape, Socket
from hepta_kit.circuits.layout.measure.terminal import terminal, terminal_name, terminated
from hepta_kit.circuits.races import Deadline, RaceFinder
from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_PARTS


@attrs.frozen(eq=False, repr=False)
class Job:
    """A circuit that is ready to be placed and routed.

    Attributes:
        leaves: The gadget and the starting state of each part, terminals and crossings included.
        links: The wires, by the port that each starts from. They do not cross if each part's ports
            go round it as its shape says. Those that are not marked `arch` make a spanning tree.
        inputs: The colours that each way in takes.
        outputs: The colours that can leave by each way out.
        deadlines: What the tracks must be long enough for.
        measurements: The shapes and timings of the rule set's gadgets.
        effort: How hard to search.
    """

    leaves: Mapping[str, Leaf]
    links: Mapping[End, Link]
    inputs: Mapping[str, str]
    outputs: Mapping[str, str]
    deadlines: tuple[Deadline, ...]
    measurements: Measurements
    effort: Effort

    @cached_property
    def shapes(self) -> Mapping[str, Shape]:
        """The shape of each part."""
        return {part: self.measurements.shape(leaf) for part, leaf in self.leaves.items()}

    def socket(self, end: End) -> Socket:
        """Return the socket at one end of a wire, in its gadget's own coordinates."""
        return self.shapes[end.part].sockets[end.port]

    def locomotives(self, source: End, colours: str) -> list[str]:
        """Return the states of a locomotive of each colour on the track from a port."""
        return [colour + self.socket(source).rear for colour in colours]


def make_job(planar: Circuit, measurements: Measurements, races: RaceFinder, effort: Effort) -> Job:
    """Flatten a circuit that has been made planar, and lead its own ports to terminals."""
    flat = flatten(planar)
    if len(flat.leaves) > MAX_PARTS:
        raise InputError(
            f"with its crossings, circuit {planar.name!r} has {len(flat.leaves):,} gadgets; "
            f"the limit is {MAX_PARTS:,}"
        )
    inputs = dict(planar.inputs)
    links_at_ports = _links_at_own_ports(flat)
    terminals = {}
    for port in planar.ports:
        link = links_at_ports[port]
        far = link.target if port in inputs else link.source
        rear = _rear_at(far, flat, measurements) if far.part else measurements.style.rear
        terminals[terminal_name(port)] = terminal(port in inputs, rear)
    links = {}
    for link in flat.links.values():
        source = terminated(link.source)
        links[source] = link._replace(source=source, target=terminated(link.target))
    any_colour = measurements.style.colours
    outputs = {port: links_at_ports[port].colours or any_colour for port in planar.outputs}
    deadlines = tuple(races.deadlines(planar))
    job = Job({**terminals, **flat.leaves}, links, inputs, outputs, deadlines, measurements, effort)
    _require_matching_rears(job, planar.name)
    return job


def require_one_way_tracks(flat: Flat, measurements: Measurements) -> None:
    """Refuse a circuit that would use some ports' shared cells in two ways."""
    wired: dict[str, list[str]] = {part: [] for part in flat.leaves}
    for link in flat.links.values():
        for part, port in link.ends:
            if part:
                wired[part].append(port)
    for part, ports in wired.items():
        leaf = flat.leaves[part]
        shape = measurements.shape(leaf)
        if not shape.sharing_cells(shape.sockets):
            continue
        visits = [visit for visit in measurements.catalogue.visits(leaf) if visit.port in ports]
        for used in ([], *map(measurements.ports_used, visits)):
            shared = shape.sharing_cells([*ports, *used])
            if shared:
                raise InputError(
                    f"circuit {flat.top.name!r}: it would use both {part}.{shared[0]} and "
                    f"{part}.{shared[1]}, which are the same cells, but a wire is a track of its "
                    "own that runs one way; draw the gadgets that share a track as one gadget"
                )


def _rear_at(end: End, flat: Flat, measurements: Measurements) -> str:
    return measurements.shape(flat.leaves[end.part]).sockets[end.port].rear


def _require_matching_rears(job: Job, name: str) -> None:
    for source, link in job.links.items():
        sent, taken = (job.socket(end).rear for end in link.ends)
        if sent != taken:
            raise InputError(
                f"circuit {name!r}: a locomotive leaves {source} with the rear {sent!r}, "
                f"but {link.target} takes one with the rear {taken!r}"
            )


def _links_at_own_ports(flat: Flat) -> dict[str, Link]:
    """Find the link at each of a circuit's own ports, all of which must have one."""
    links = {end.port: link for link in flat.links.values() for end in link.ends if not end.part}
    unconnected = [port for port in flat.top.ports if port not in links]
    if unconnected:
        raise InputError(
            f"circuit {flat.top.name!r}: its port {unconnected[0]} leads only to an open port"
        )
    return links
