"""Turning a tiling and a table into the arrays that the kernel takes, and its cells back."""

import random
from array import array
from collections import defaultdict
from functools import partial

from hepta_kit.exploring import kernel
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.tallies import MOST_LINKS, Recipe
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.interface import Cell, Tiling
from hepta_kit.tiling.regions import disc_size

# The sum of 129 weights, shifted past the state's bits, still fits in 63 bits.
_WEIGHT_BITS = 49
# The results of all the cells in sight must add up within 63 bits.
_TAG_BITS = 32
# With this many slots for each key, few look-ups need a second try. Small tables get more.
_SLOTS_PER_KEY = 2
_FEWEST_SLOTS = 1024
# The cells in sight of a soup may be all new at this many steps before it fills the plane.
_STEPS_OF_ROOM = 24
# Whatever the limit on cells, this leaves room for the trails of some gliders.
_LEAST_ROOM = 2**15
# Each call of the kernel costs as much as some dozens of soups, so it should take thousands.
_ROOM_FOR_CLUSTERS = 2**15


def hashed_table(automaton: Automaton) -> kernel.Table:
    """Put every spelling of every rule into a hash table."""
    table = automaton.table
    degree = table.tiling.neighbour_count
    letters = table.states.quiescent + table.states.active
    ignores_order = table.symmetry is Symmetry.PERMUTATION
    chance = random.Random(0)

    def weight() -> int:
        return (chance.getrandbits(_WEIGHT_BITS) or 1) << kernel.STATE_BITS

    weights = {letters[0]: [0] * (degree + 1)}
    for number, letter in enumerate(letters[1:], start=1):
        around = [weight()] * degree if ignores_order else [weight() for _ in range(degree)]
        weights[letter] = [*around, weight() + number]

    entries = {}
    tags: dict[str, int] = defaultdict(partial(chance.getrandbits, _TAG_BITS))
    for rule in table.by_neighbourhood.values():
        if table.on_missing == "keep" and not rule.changes_state:
            # It might be written for some turns of a neighbourhood only, which would then differ.
            continue
        tag = tags[rule.state + "".join(sorted(rule.neighbours))]
        result = tag << kernel.STATE_BITS | letters.index(rule.next_state)
        symmetry = Symmetry.NONE if ignores_order else table.symmetry
        for image in symmetry.images(rule.neighbours, table.tiling):
            key = sum(weights[letter][index] for index, letter in enumerate(image + rule.state))
            entries[key] = result
    entries.pop(0, None)  # The kernel never looks at a cell that sees nothing.

    slots = max(_FEWEST_SLOTS, 2 ** (_SLOTS_PER_KEY * len(entries)).bit_length())
    hashed = kernel.Table(
        weights=array("q", [weight for letter in letters for weight in weights[letter]]),
        keys=_zeros("q", slots),
        results=_zeros("q", slots),
        keeps=table.on_missing == "keep",
        allows_motions=automaton.allows_motions,
        allows_mirrors=automaton.allows_mirrors,
    )
    for key, result in entries.items():
        slot = (key >> kernel.STATE_BITS) % slots
        while hashed.keys[slot]:
            slot = (slot + 1) % slots
        hashed.keys[slot] = key
        hashed.results[slot] = result
    return hashed


class Workspace:
    """All the memory that the kernel works in. Its size does not depend on the number of soups.

    Attributes:
        plane: The cells that are known.
        disc: The cells that a soup starts on.
        work: Room for one soup's run.
        clusters: Room for what the soups leave.
    """

    def __init__(self, tiling: Tiling, recipe: Recipe) -> None:
        self._tiling = tiling
        degree = tiling.neighbour_count
        self.disc = _zeros("i", disc_size(recipe.radius, tiling=tiling))
        most_live = max(recipe.max_cells, len(self.disc))
        # The kernel writes one entry past those that count.
        most_in_sight = most_live * (degree + 1) + 1
        # Finding a neighbour may make all the cells round a vertex.
        wanted = _STEPS_OF_ROOM * most_in_sight * tiling.cells_at_vertex
        room = min(max(wanted, _LEAST_ROOM), MAX_CELLS, MOST_LINKS // degree)
        self.plane = _empty_plane(tiling, room)
        self.work = kernel.Work(
            counts=_zeros("q", kernel.CELLS_HASH + 1),
            cells=_zeros("I", most_in_sight),
            states=_zeros("B", most_in_sight),
            in_sight=_zeros("I", most_in_sight),
            rules_hashes=_zeros("q", recipe.max_steps),
            cells_hashes=_zeros("q", recipe.max_steps),
            streaks=_zeros("i", recipe.max_steps),
            ash_cells=_zeros("i", most_live),
            ash_states=_zeros("b", most_live),
            leaders=_zeros("i", most_live),
            sources=_zeros("i", most_live),
            words=_zeros("q", 2 * tiling.sides * most_live),
            stamps=_zeros("q", room),
            notes=_zeros("i", room),
            turns=_zeros("b", room),
            line=_zeros("b", room),
        )
        listed = _ROOM_FOR_CLUSTERS + most_live
        self.clusters = kernel.Clusters(
            soups=_zeros("i", listed),
            hashes=_zeros("q", listed),
            starts=_zeros("i", listed + 1),
            cells=_zeros("i", listed),
            states=_zeros("b", listed),
        )
        self.clear()

    def clear(self) -> None:
        """Forget all the cells but those of the disc."""
        kernel.clear_plane(self.plane, self.disc)

    def cluster(self, index: int, letters: str) -> Pattern:
        """Return one of the clusters. `letters` lists the states by their numbers."""
        clusters = self.clusters
        places = range(clusters.starts[index], clusters.starts[index + 1])
        known = {kernel.CENTER: self._tiling.center}
        cells = {
            self._cell(clusters.cells[place], known): letters[clusters.states[place]]
            for place in places
        }
        return Pattern(cells, tiling=self._tiling)

    def _cell(self, number: int, known: dict[int, Cell]) -> Cell:
        """Find the cell that the kernel gave a number, from its nearest ancestor in `known`."""
        plane = self.plane
        line = []
        while number not in known:
            line.append(number)
            number = plane.neighbours[number * plane.degree]
        cell = known[number]
        for son in reversed(line):
            cell = known[son] = cell.neighbour(plane.facing[son * plane.degree])
        return cell


def _empty_plane(tiling: Tiling, room: int) -> kernel.Plane:
    sides = tiling.sides
    # Cell 0 is of one more kind, which has the head of a sector behind each side.
    son_sides = [*tiling.tree.son_sides, tuple(range(sides))]
    son_kinds = [*tiling.tree.son_kinds, (0,) * sides]
    kinds_by_side = array("i", [kernel.NOT_YET]) * (len(son_sides) * sides)
    for kind, (own_sides, own_kinds) in enumerate(zip(son_sides, son_kinds, strict=True)):
        for side, son_kind in zip(own_sides, own_kinds, strict=True):
            kinds_by_side[kind * sides + side] = son_kind
    return kernel.Plane(
        sides=sides,
        cells_at_vertex=tiling.cells_at_vertex,
        degree=tiling.neighbour_count,
        son_kinds=kinds_by_side,
        first_sons=array("i", [own_sides[0] for own_sides in son_sides]),
        size=_zeros("q", 1),
        kinds=_zeros("i", room),
        tags=_zeros("q", room),
        neighbours=_zeros("i", room * tiling.neighbour_count),
        facing=_zeros("B", room * tiling.neighbour_count),
        is_surrounded=_zeros("b", room),
        keys=_zeros("q", room),
        wanted=_zeros("i", room),
    )


def _zeros(type_code: str, length: int) -> "array[int]":
    return array(type_code, [0]) * length
