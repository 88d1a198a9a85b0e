"""Find which colours of locomotive can reach each link, by a data-flow analysis."""

from collections import defaultdict
from collections.abc import Iterator

from hepta_kit.circuits.catalogue import Catalogue, Reaction, Visit
from hepta_kit.circuits.circuit import End, Flat, Leaf
from hepta_kit.circuits.races import try_every_situation


def colours_on_links(flat: Flat, catalogue: Catalogue) -> dict[End, str]:
    """Return the colours that can reach each link, by source.

    Raises:
        InputError: A colour can reach a port that does not take it, or in a state for which the
            gadget declares nothing.
    """
    colours = dict.fromkeys(flat.links, "")
    states = {name: catalogue.samples(leaf) for name, leaf in flat.leaves.items()}
    arrivals: dict[str, list[tuple[str, str]]] = defaultdict(list)
    waiting = [(End("", port), colour) for port, taken in flat.top.inputs for colour in taken]
    has_doubts = False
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
            if reaction is None:
                has_doubts = True
                continue
            for way_out, leaving in reaction.exits:
                waiting.append((End(part, way_out), leaving))
    # This analysis pairs every arrival with every state, though some pairs may never come about.
    if has_doubts:
        try_every_situation(flat, catalogue)
    return {source: "".join(sorted(found)) for source, found in colours.items()}


def _reactions(
    part: str, states: list[Leaf], arrivals: list[tuple[str, str]], catalogue: Catalogue
) -> Iterator[Reaction | None]:
    """Yield a part's reaction to each arrival in each state. The states reached join `states`.

    None stands for an arrival that the gadget takes only in other states.
    """
    has_tape = catalogue.gadget(states[0]).tape is not None
    for state in states:
        for port, colour in arrivals:
            visit = Visit(state, port, colour)
            if catalogue.react(visit) is None and _is_ever_taken(states[0], visit, catalogue):
                yield None
                continue
            reaction = catalogue.require(part, visit)
            if reaction.after not in states and not has_tape:
                states.append(reaction.after)
            yield reaction


def _is_ever_taken(start: Leaf, visit: Visit, catalogue: Catalogue) -> bool:
    """Tell whether a gadget declares a visit's port and colour in any state that it can reach."""
    declared = catalogue.visits(start)
    return any((each.port, each.colour) == (visit.port, visit.colour) for each in declared)
