"""Mark each link with what the planner must know: its colours, and what it waits for."""

from collections import defaultdict
from collections.abc import Iterator

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, End, Flat, Leaf, Link, full_name
from hepta_kit.circuits.colours import colours_on_links
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.circuits.routes import sources_on


def annotated(flat: Flat, catalogue: Catalogue, races: RaceFinder) -> Circuit:
    """Return the circuit that `flat` was made from, with each link's `colours` and `awaits`."""
    colours = colours_on_links(flat, catalogue)
    awaited_routes = defaultdict(list)
    for deadline in races.deadlines(flat.top):
        if deadline.scope is not None:
            awaited_routes[deadline.second.hop.source].append(deadline.first)
    awaited = {source: sources_on(routes) for source, routes in awaited_routes.items()}

    def marked_links(circuit: Circuit, scope: str) -> Iterator[Link]:
        # Deadlines and colours go by the whole links that these are pieces of.
        whole = {
            link.source: flat.link_of_piece.get(link.source.under(scope)) for link in circuit.links
        }
        for link in circuit.links:
            source = whole[link.source]
            if source is None:
                yield link
                continue
            awaits: tuple[End, ...] = ()
            if link.delays:
                awaits = tuple(other for other in whole if whole[other] in awaited.get(source, ()))
            yield link._replace(colours=colours[source], awaits=awaits)

    def marked_circuit(circuit: Circuit, scope: str) -> Circuit:
        parts: dict[str, Leaf | Circuit] = dict(circuit.parts)
        for name, inner in circuit.subcircuits.items():
            parts[name] = marked_circuit(inner, full_name(scope, name))
        links = tuple(marked_links(circuit, scope))
        return attrs.evolve(circuit, parts=tuple(parts.items()), links=links)

    return marked_circuit(flat.top, "")
