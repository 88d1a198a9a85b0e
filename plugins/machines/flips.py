"""Working out where a program should flip the filters that lead a locomotive back to its caller.

*Rivals* are instructions of one kind on one register. A *flag* parts some rivals in two: it is up
while one side calls, and down while the other does. At other times it may be either. So its state
can be made to depend only on where the program is, and the fewest places at which to flip it are
a minimum cut of the flow of control.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from .flow import Flow

CALL = "call"

# A flip far from its filters needs a long wire, which the locomotive must wait for.
_COST_OF_NEAR_FLIP = 3
_COST_OF_FAR_FLIP = 4


class Leg(NamedTuple):
    """The way of an instruction's locomotive to its register (`CALL`), or on from an outcome."""

    instruction: int
    name: str


class Flag(NamedTuple):
    """The rivals on its two sides, whether it starts up, and the legs that flip it."""

    up: tuple[int, ...]
    down: tuple[int, ...]
    starts_up: bool
    flips: frozenset[Leg]


def best_flag(flow: Flow, rivals: Sequence[int]) -> Flag:
    """Find a flag with few flips. It parts one rival from the rest, or earlier ones from later."""
    sides: list[tuple[int, ...]] = [(rival,) for rival in rivals]
    sides += [tuple(rivals[:count]) for count in range(2, len(rivals) - 1)]
    flags = [_flag(flow, up, tuple(rival for rival in rivals if rival not in up)) for up in sides]
    return min(flags, key=lambda flag: len(flag.flips))


def leading_to(flow: Flow, goals: Collection[int]) -> set[int]:
    """Return some instructions, and all from which control can reach one of them."""
    found = set(goals)
    while True:
        more = {index for index, targets in flow.onward.items() if found & {*targets.values()}}
        if more <= found:
            return found
        found |= more


def _flag(flow: Flow, up: tuple[int, ...], down: tuple[int, ...]) -> Flag:
    import networkx  # It is slow to load, and most commands never come here.

    rivals = up + down
    legs = list(_legs(flow, leading_to(flow, rivals)))
    graph = networkx.Graph()
    for leg, start, end in legs:
        # A node of its own keeps a leg apart from another that has the same two ends.
        cost = _COST_OF_NEAR_FLIP if leg.instruction in rivals else _COST_OF_FAR_FLIP
        graph.add_edge(start, leg, capacity=cost)
        graph.add_edge(leg, end, capacity=cost)
    # An edge with no capacity is never cut.
    graph.add_edges_from(("up", ("at", rival)) for rival in up)
    graph.add_edges_from(("down", ("at", rival)) for rival in down)
    _, (while_up, _) = networkx.minimum_cut(graph, "up", "down")
    flips = [leg for leg, start, end in legs if (start in while_up) != (end in while_up)]
    return Flag(up, down, ("before", flow.first) in while_up, frozenset(flips))


def _legs(flow: Flow, instructions: set[int]) -> Iterator[tuple[Leg, object, object]]:
    """List the legs among some instructions, each with the places at which it starts and ends."""
    for index in sorted(instructions):
        yield Leg(index, CALL), ("before", index), ("at", index)
        for outcome, target in flow.onward[index].items():
            if target in instructions:
                yield Leg(index, outcome), ("at", index), ("before", target)
