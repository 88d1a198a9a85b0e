"""What layout needs to know of an elementary gadget, measured by running it."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import attrs

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.bay import LEAD, Bay, Body, Passage
from hepta_kit.circuits.layout.grammar import Grammar
from hepta_kit.circuits.layout.hull import Hull
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port, Structure
from hepta_kit.tiling.address import addresses, cell
from hepta_kit.tiling.cell import CENTER, Cell
from hepta_kit.tiling.regions import shortest_path, walk

CONE = "(cone)"
TERMINAL = Leaf("(end)")
"""The dead end that each of a whole circuit's own ports leads to. Its one port has its name."""

# A tape, or the track beyond a terminal, is kept free this far out. That is past any arch that
# is later taken into the core, so its tip always sticks out.
_RESERVED = 12


class Mouth(NamedTuple):
    """A port cut back to its `end`, the last cell that matters. A track starts at `first`."""

    end: Cell
    first: Cell
    trimmed: tuple[Cell, ...]


@attrs.frozen(eq=False)
class Outline:
    """`footprint` has every cell that the gadget ever uses. `ring` has its ports, and its cone,
    counter-clockwise, each with the length of outline from there to the next."""

    footprint: tuple[Cell, ...]
    mouths: Mapping[str, Mouth]
    ring: tuple[tuple[str, float], ...]
    tip: Cell | None


class Timing(NamedTuple):
    exits: Mapping[str, int]
    end: int


class Outlines:
    """The outlines, bays and timings of one rule set's gadgets."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.grammar = Grammar(catalogue.rules, catalogue.style)
        self.body, self.timing = cache(self._body), cache(self._timing)
        self.bay, self._measured = cache(self._bay), cache(self._measure)
        self.states = cache(self._states)

    def structure(self, leaf: Leaf) -> Structure:
        if leaf != TERMINAL:
            return self.catalogue.gadget(leaf)(**dict(leaf.arguments))
        style = self.catalogue.style
        track = [CENTER, cell("1(1)"), *walk(CENTER, "1(1)", [3, 4] * 4)][: len(style.rear) + 3]
        return Structure.laid(
            style, [Port(TERMINAL.gadget, "out", track, style.colours)], Pattern()
        )

    def _states(self, leaf: Leaf) -> tuple[Leaf, ...]:
        if leaf == TERMINAL:
            return (leaf,)
        visits = self.catalogue.visits(self.catalogue.samples(leaf)[0])
        states = {state for visit, (_, after) in visits.items() for state in (visit.leaf, after)}
        return tuple(sorted(states or self.catalogue.samples(leaf)))

    def of(self, leaf: Leaf) -> Outline:
        """One outline serves all the states that a gadget can be brought to."""
        return self._measured(self.states(leaf))

    def _measure(self, states: tuple[Leaf, ...]) -> Outline:
        structures = [self.structure(state) for state in states]
        used = {at for structure in structures for at in structure.pattern.cells}
        reserved = self._reserved(states[0], structures[0])
        mouths = {
            port.name: _trim(port, used | set(reserved), states[0] == TERMINAL)
            for port in structures[0].ports
        }
        body = (used | set(reserved)) - {at for mouth in mouths.values() for at in mouth.trimmed}
        draft = Outline(tuple(body), mouths, (), None)
        for state in states if states[0] != TERMINAL else ():
            for visit in (v for v in self.catalogue.visits(state) if v.leaf == state):
                body.update(at for changed in self._try(draft, visit).changes for at in changed)
        # Cells that touch nothing are joined to the rest, as a hull needs a connected region.
        spine = (
            {at for place in body for at in shortest_path(CENTER, place)}
            if not _is_connected(body | {CENTER})
            else {CENTER}
        )
        footprint, tip = tuple(addresses(body | spine)), reserved[-1] if reserved else None
        return Outline(footprint, mouths, _ring(footprint, mouths, tip), tip)

    def _reserved(self, leaf: Leaf, structure: Structure) -> list[Cell]:
        """The cells to keep free for what lies beyond, the furthest last."""
        if leaf == TERMINAL:
            return walk("1(1)", CENTER, [3, 4] * (_RESERVED // 2))
        if tape := self.catalogue.gadget(leaf).tape:
            grown = (self.structure(leaf.changed({tape.parameter: n})) for n in range(_RESERVED))
            return list(addresses({at for longer in grown for at in longer.pattern.cells}))
        return []

    def _body(self, leaf: Leaf, connected: frozenset[str]) -> Body:
        return self._cut(self.of(leaf), leaf, connected)

    def _cut(self, outline: Outline, leaf: Leaf, connected: Iterable[str]) -> Body:
        trimmed = {at for port in connected for at in outline.mouths[port].trimmed}
        cells = self.structure(leaf).pattern.in_states(self.catalogue.rules.states).cells
        return frozenset((at, state) for at, state in cells.items() if at not in trimmed)

    def _bay(self, outline: Outline, turns: tuple[tuple[str, str], ...]) -> Bay:
        """The bay whose tracks take these turns, going outwards from each connected port."""
        leads = {}
        for port, word in turns:
            end, first, _ = outline.mouths[port]
            leads[port] = (first, *walk(end, first, map(int, word)))
        stubs = (
            at
            for port, mouth in outline.mouths.items()
            if port not in leads
            for at in mouth.trimmed
        )
        footprint = {*outline.footprint, *stubs}
        return Bay(self.catalogue.rules, self.grammar, self.catalogue.style, footprint, leads)

    def _try(self, outline: Outline, visit: Visit) -> Passage:
        bay = self.bay(outline, tuple((port, "3434"[: LEAD - 1]) for port in outline.mouths))
        return self.confirm(bay, outline, visit, frozenset(outline.mouths))

    def confirm(
        self, bay: Bay, outline: Outline, visit: Visit, connected: frozenset[str]
    ) -> Passage:
        """Run a visit on cells, and hold it to what the gadget is declared to do."""
        leaf, port, colour = visit
        passage = bay.passage(self._cut(outline, leaf, connected), port, colour)
        about = f"gadget {leaf.gadget!r}, entered by {port!r} in {colour}"
        if passage.missing:
            error = MissingRuleError(self.catalogue.rules, len(passage.changes), passage.missing)
            error.context = about
            raise error
        exits, after = self.catalogue.require(leaf.gadget, visit)
        declared = (
            sorted(x for x in exits if x[0] in connected),
            self._cut(outline, after, connected),
        )
        if passage.problem or ([x[:2] for x in passage.exits], passage.after) != declared:
            raise AutomatonError(f"{about}: {passage.problem or 'it does not do what is declared'}")
        return passage

    def _timing(self, visit: Visit) -> Timing:
        passage = self._try(self.of(visit.leaf), visit)
        return Timing({port: time for port, _, time in passage.exits}, passage.end)


def _trim(port: Port, used: set[Cell], only_one: bool) -> Mouth:
    """Give up the outer cells of a port, so long as all round them is plain track."""
    outwards = list(port.track[::-1] if port.direction == "in" else port.track)
    foreign, trimmed = used - set(outwards), list[Cell]()
    while len(outwards) > 1 and not (only_one and trimmed):
        if not only_one and any(
            far in foreign for near in outwards[-1].neighbours for far in (near, *near.neighbours)
        ):
            break
        trimmed.insert(0, outwards.pop())
    return Mouth(outwards[-1], trimmed[0] if trimmed else port.lead(1)[0], tuple(trimmed))


def _is_connected(cells: set[Cell]) -> bool:
    reached, seen = [CENTER], {CENTER}
    for at in reached:
        fresh = cells.intersection(at.neighbours) - seen
        seen |= fresh
        reached += fresh
    return len(seen) == len(cells)


def _ring(
    footprint: tuple[Cell, ...], mouths: Mapping[str, Mouth], tip: Cell | None
) -> tuple[tuple[str, float], ...]:
    stems = {port: [m.first, *walk(m.end, m.first, [3, 4, 3])] for port, m in mouths.items()}
    tips = {port: stem[-1] for port, stem in stems.items()} | ({CONE: tip} if tip else {})
    if not tips:
        return ()
    hull = Hull(
        [*footprint, *(at for stem in stems.values() for at in stem)], next(iter(tips.values()))
    )
    for port in (port for port, at in tips.items() if not hull.white_sons(at)):
        raise AutomatonError(f"port {port!r} is shut in by its own gadget")
    places = sorted((min(hull.white_sons(at)), port) for port, at in tips.items())
    following = [place for place, _ in places[1:]] + [places[0][0] + len(hull.first_ring)]
    # The stems used here are longer than a real join, by about this much outline.
    return tuple(
        (port, max(end - place - 12.0, 4.0))
        for (place, port), end in zip(places, following, strict=True)
    )
