"""The wires that a locomotive takes through a netlist, told apart from those of its copies."""

from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import End, Flat, Link
from hepta_kit.circuits.tokens import Railway
from hepta_kit.model.netlist import Netlist


class Journey(NamedTuple):
    """Wires, each named by the port that it starts from.

    Attributes:
        main: Those that lead the locomotive to an output.
        copies: Those of copies that end inside, as a signal does.
    """

    main: frozenset[str] = frozenset()
    copies: frozenset[str] = frozenset()


def journey(netlist: Netlist, flat: Flat, catalogue: Catalogue, entry: str) -> Journey:
    """Send a locomotive in, then work back from the outputs that it reached."""
    railway = Railway(netlist, catalogue.rules)
    railway.send(entry)
    taken = [link for source, link in flat.links.items() if str(source) in railway.travelled]
    leads_out = {link.source for link in taken if not link.target.part}
    waiting = list(leads_out)
    while waiting:
        way_out = waiting.pop()
        for link in taken:
            if link.source not in leads_out and _leads_to(link, way_out, flat, catalogue):
                leads_out.add(link.source)
                waiting.append(link.source)
    main = {str(piece) for piece, source in flat.link_of_piece.items() if source in leads_out}
    return Journey(frozenset(main), frozenset(railway.travelled - main))


def _leads_to(link: Link, way_out: End, flat: Flat, catalogue: Catalogue) -> bool:
    """Tell whether a locomotive that comes by a link can leave its gadget by some port."""
    if not way_out.part or link.target.part != way_out.part:
        return False
    reactions = catalogue.visits(flat.leaves[way_out.part])
    return any(
        visit.port == link.target.port and way_out.port in dict(reaction.exits)
        for visit, reaction in reactions.items()
    )
