"""Marking each link with what the planner must know: its colours, and whether it is urgent."""

from collections import defaultdict

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, Flat, Leaf, Link, full_name
from hepta_kit.circuits.colours import colours_on_links
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.circuits.routes import sources_on


def annotated(flat: Flat, catalogue: Catalogue, races: RaceFinder) -> Circuit:
    """The circuit that `flat` was made from, with `colours` and `urgent` set on every link."""
    colours = colours_on_links(flat, catalogue)
    awaited_routes = defaultdict(list)
    for deadline in races.deadlines(flat.top):
        if deadline.scope is not None:
            awaited_routes[deadline.scope].append(deadline.first)
    awaited = {scope: sources_on(routes) for scope, routes in awaited_routes.items()}

    def marked_link(link: Link, scope: str) -> Link:
        source = flat.link_of_piece.get(link.source.under(scope))
        if source is None:
            return link
        return link._replace(colours=colours[source], urgent=source in awaited.get(scope, ()))

    def marked_circuit(circuit: Circuit, scope: str) -> Circuit:
        parts: dict[str, Leaf | Circuit] = dict(circuit.parts)
        for name, inner in circuit.subcircuits.items():
            parts[name] = marked_circuit(inner, full_name(scope, name))
        links = tuple(marked_link(link, scope) for link in circuit.links)
        return attrs.evolve(circuit, parts=tuple(parts.items()), links=links)

    return marked_circuit(flat.top, "")
