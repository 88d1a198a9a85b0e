"""Which colours of locomotive can reach each link: a data-flow analysis, run to a fixed point."""

from collections import defaultdict
from collections.abc import Iterator

from hepta_kit.circuits.catalogue import Catalogue, Reaction, Visit
from hepta_kit.circuits.circuit import End, Flat, Leaf


def colours_on_links(flat: Flat, catalogue: Catalogue) -> dict[End, str]:
    """The colours that can reach each link, by source.

    Raises:
        InputError: A colour can reach a port that does not take it, or in a state for which the
            gadget declares nothing.
    """
    colours = dict.fromkeys(flat.links, "")
    states = {name: catalogue.samples(leaf) for name, leaf in flat.leaves.items()}
    arrivals: dict[str, list[tuple[str, str]]] = defaultdict(list)
    waiting = [(End("", port), colour) for port, taken in flat.top.inputs for colour in taken]
    while waiting:
        source, colour = waiting.pop()
        is_dead_end = source not in flat.links
        if is_dead_end or colour in colours[source]:
            continue
        colours[source] += colour
        part, port = flat.links[source].target
        if not part:
            continue
        arrivals[part].append((port, colour))
        for reaction in _reactions(part, states[part], arrivals[part], catalogue):
            for way_out, leaving in reaction.exits:
                waiting.append((End(part, way_out), leaving))
    return {source: "".join(sorted(found)) for source, found in colours.items()}


def _reactions(
    part: str, states: list[Leaf], arrivals: list[tuple[str, str]], catalogue: Catalogue
) -> Iterator[Reaction]:
    """A part's reaction to each arrival in each state. The states reached join `states`."""
    has_tape = catalogue.gadget(states[0]).tape is not None
    for state in states:
        for port, colour in arrivals:
            reaction = catalogue.require(part, Visit(state, port, colour))
            if reaction.after not in states and not has_tape:
                states.append(reaction.after)
            yield reaction
