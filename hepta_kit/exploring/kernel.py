"""The inner loops of a census: run soups until they settle, and find the clusters in their ash.

With the `dense` extra, numba compiles these functions, and without it they run as they are. So they
use nothing but integers and arrays, which `soup_runner` makes. They are all in one file because
numba's cache does not notice a change to any other.

Cells are numbered as they are first needed, and states are numbered with the quiescent one as 0.
A *hash* here is a sum of random numbers, so that the order of the cells does not matter. The hashes
only say what is worth a look: each new cluster is then run on the reference stepper.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

from hepta_kit.exploring.compiling import compiled, helper

# What becomes of a soup.
DIED, SETTLED, EXPLODED, UNSETTLED, LACKED_A_RULE = range(5)

# The places in `Work.counts`.
SOUP, CLUSTERS, CLOCK, POPULATION, RULES_HASH, CELLS_HASH = range(6)

STATE_BITS = 6
"""The low bits of a neighbourhood's key, which hold the cell's own state, and of a result."""

CENTER = 0
NOT_YET = -1

_STATE_MASK = 2**STATE_BITS - 1
# An index under this mask is the same, but numba then need not allow for its being negative.
_INDEX = 2**31 - 1
# Under this mask, Python's integers and the machine's give the same sums and products.
_HASH_MASK = 2**61 - 1
# Any large odd number would do. This one is 2**61 over the golden ratio.
_MULTIPLIER = 0x13C6EF372FE94F83


class PlaneFull(Exception):
    """The plane has no room for another cell."""


class Plane(NamedTuple):
    """The part of a tiling that has been needed so far.

    Attributes:
        sides: How many sides a cell has.
        cells_at_vertex: How many cells meet at a vertex.
        degree: How many neighbours a cell has.
        son_kinds: By kind and side, the kind of the son there, or `NOT_YET` if it is no son.
        first_sons: By kind, the side of the first son.
        size: One number, which is how many cells there are.
        kinds: Each cell's kind.
        tags: A random number for each cell, which depends only on its place in the tiling.
        neighbours: By cell and index, the neighbour, or `NOT_YET`.
        facing: By cell and index, the index of the cell among that neighbour's neighbours.
        is_surrounded: Whether all the neighbours of each cell are known.
        keys: The key of each cell's neighbourhood during a step, and 0 between steps.
        wanted: A stack of sides that `_cross` is working on.
    """

    sides: int
    cells_at_vertex: int
    degree: int
    son_kinds: array[int]
    first_sons: array[int]
    size: array[int]
    kinds: array[int]
    tags: array[int]
    neighbours: array[int]
    facing: array[int]
    is_surrounded: array[int]
    keys: array[int]
    wanted: array[int]


class Table(NamedTuple):
    """A rule table as a hash table, with linear probing.

    Attributes:
        weights: By state and index, what a neighbour adds to the *key* of a neighbourhood. After
            the neighbours' indices comes one for the cell itself.
        keys: The key in each slot, or 0. The number of slots is a power of 2.
        results: For each slot, the next state in the low bits. The others are random, and the same
            for all orders of the neighbours.
        keeps: Whether a cell with no rule keeps its state.
        allows_motions: Whether moved copies of a pattern behave alike.
        allows_mirrors: Whether mirror images do too.
    """

    weights: array[int]
    keys: array[int]
    results: array[int]
    keeps: bool
    allows_motions: bool
    allows_mirrors: bool


class Limits(NamedTuple):
    """When to stop a soup.

    Attributes:
        max_steps: The step at which it counts as unsettled.
        max_cells: The most cells that it may have without counting as exploded.
        patience: For how many steps, beyond two periods, a soup in which something moves must
            fire the same rules again and again to count as settled.
        gliders_only: Whether to pass over the ash of a soup in which nothing moves.
    """

    max_steps: int
    max_cells: int
    patience: int
    gliders_only: bool


class Work(NamedTuple):
    """Room for one soup's run.

    Attributes:
        counts: Single numbers, at the places `SOUP` to `CELLS_HASH`.
        cells: The cells that are not quiescent.
        states: Their states.
        in_sight: Those cells and their neighbours.
        rules_hashes: By step, the hash of the rules that led to it. Motions do not change it.
        cells_hashes: By step, the hash of the cells and their states.
        streaks: By period, for how many steps `rules_hashes` has had it.
        ash_cells: The cells at the step at which the soup is split.
        ash_states: Their states.
        leaders: A union-find forest of indices into `ash_cells`.
        sources: For each of `cells`, the index of a cell of the ash that it comes from.
        words: A number for each flag of a cluster.
        stamps: By cell, the time on the `CLOCK` at which its note was made. Older notes are void.
        notes: By cell, whatever the function at work needs to remember.
        turns: By cell, the side that a motion lays its side 0 on.
        line: A stack of a cell's ancestors.
    """

    counts: array[int]
    cells: array[int]
    states: array[int]
    in_sight: array[int]
    rules_hashes: array[int]
    cells_hashes: array[int]
    streaks: array[int]
    ash_cells: array[int]
    ash_states: array[int]
    leaders: array[int]
    sources: array[int]
    words: array[int]
    stamps: array[int]
    notes: array[int]
    turns: array[int]
    line: array[int]


class Clusters(NamedTuple):
    """The clusters that were found: groups of cells that never come within sight of the others.

    Attributes:
        soups: The index of each cluster's soup.
        hashes: A number for each, which is the same for the copies that the table treats alike.
        starts: Where each cluster starts in `cells`, and where the last one ends.
        cells: The cells of all the clusters.
        states: Their states.
    """

    soups: array[int]
    hashes: array[int]
    starts: array[int]
    cells: array[int]
    states: array[int]


@compiled
def run_soups(
    plane: Plane,
    table: Table,
    limits: Limits,
    work: Work,
    clusters: Clusters,
    disc: array[int],
    soups: array[int],
    outcomes: array[int],
) -> None:
    """Run soups from the one at `counts[SOUP]`, until all are done or `clusters` may be full.

    `soups` lists the state of each cell of `disc`, for one soup after another.
    """
    counts = work.counts
    counts[CLUSTERS] = 0
    while counts[SOUP] < len(outcomes):
        if clusters.starts[counts[CLUSTERS]] + limits.max_cells > len(clusters.cells):
            return
        population = 0
        for index in range(len(disc)):
            work.cells[population] = disc[index]
            work.states[population] = soups[counts[SOUP] * len(disc) + index]
            population += work.states[population] != 0
        counts[POPULATION] = population
        outcomes[counts[SOUP]] = _run_soup(plane, table, limits, work, clusters)
        counts[SOUP] += 1


@helper
def _run_soup(plane: Plane, table: Table, limits: Limits, work: Work, clusters: Clusters) -> int:
    """Run the soup in `work.cells`, add its clusters if it settles, and return its outcome."""
    for step in range(limits.max_steps):
        outcome = _step(plane, table, limits, work)
        if outcome != UNSETTLED:
            return outcome
        rules_hash = work.rules_hashes[step] = work.counts[RULES_HASH]
        cells_hash = work.cells_hashes[step] = work.counts[CELLS_HASH]
        work.streaks[step] = 0
        for period in range(1, step + 1):
            if work.cells_hashes[step - period] == cells_hash:
                if limits.gliders_only:
                    return SETTLED
                return _sift(plane, table, limits, work, clusters, step, period, period)
            if work.rules_hashes[step - period] != rules_hash:
                work.streaks[period] = 0
                continue
            work.streaks[period] += 1
            streak = work.streaks[period]
            if table.allows_motions and streak >= 2 * period + limits.patience:
                return _sift(plane, table, limits, work, clusters, step, period, streak)
    return UNSETTLED


@helper
def _step(plane: Plane, table: Table, limits: Limits, work: Work) -> int:
    """Take one step. Return `UNSETTLED`, unless that has ended the soup."""
    degree = plane.degree
    keys = plane.keys
    seen = 0
    for index in range(work.counts[POPULATION]):
        cell = work.cells[index]
        if not plane.is_surrounded[cell]:
            _surround(plane, cell)
        row = work.states[index] * (degree + 1)
        # A cell is listed only if its key is still 0. Adding is quicker here than branching.
        work.in_sight[seen] = cell
        seen += keys[cell] == 0
        keys[cell] += table.weights[row + degree]
        for link in range(cell * degree, (cell + 1) * degree):
            neighbour = plane.neighbours[link & _INDEX] & _INDEX
            work.in_sight[seen & _INDEX] = neighbour
            key = keys[neighbour]
            seen += key == 0
            keys[neighbour] = key + table.weights[(row + plane.facing[link & _INDEX]) & _INDEX]

    last_slot = (len(table.keys) - 1) & _INDEX
    population = rules_hash = cells_hash = 0
    lacks_a_rule = False
    for index in range(seen):
        cell = work.in_sight[index]
        key = keys[cell]
        keys[cell] = 0
        slot = (key >> STATE_BITS) & last_slot
        result = table.results[slot]
        while table.keys[slot] != key:
            if table.keys[slot] == 0:
                result = key & _STATE_MASK
                lacks_a_rule = not table.keeps
                break
            slot = (slot + 1) & last_slot
            result = table.results[slot]
        state = result & _STATE_MASK
        work.cells[population & _INDEX] = cell
        work.states[population & _INDEX] = state
        population += state != 0
        rules_hash += result
    for index in range(population):
        cells_hash = (cells_hash + plane.tags[work.cells[index]] * work.states[index]) & _HASH_MASK
    work.counts[POPULATION] = population
    work.counts[RULES_HASH] = rules_hash
    work.counts[CELLS_HASH] = cells_hash
    if lacks_a_rule:
        return LACKED_A_RULE
    if population > limits.max_cells:
        return EXPLODED
    return UNSETTLED if population else DIED


# Finding the clusters


@helper
def _sift(
    plane: Plane,
    table: Table,
    limits: Limits,
    work: Work,
    clusters: Clusters,
    step: int,
    period: int,
    steps_to_watch: int,
) -> int:
    """Add the clusters of a soup that seems to have settled at `step`, and return its outcome."""
    # Going on to a phase that is chosen by its hash, most copies of an object look the same.
    chosen = step
    for earlier in range(step - period + 1, step):
        if work.rules_hashes[earlier] < work.rules_hashes[chosen]:
            chosen = earlier
    for _ in range((chosen - step) % period):
        outcome = _step(plane, table, limits, work)
        if outcome != UNSETTLED:
            return outcome

    size = work.counts[POPULATION]
    for index in range(size):
        work.ash_cells[index] = work.cells[index]
        work.ash_states[index] = work.states[index]
        work.leaders[index] = work.sources[index] = index
    cluster_count = size
    for _ in range(steps_to_watch):
        cluster_count -= _join_within_sight(plane, work)
        if cluster_count == 1:
            break
        outcome = _step(plane, table, limits, work)
        if outcome != UNSETTLED:
            return outcome
        for index in range(work.counts[POPULATION]):
            work.sources[index] = work.notes[work.cells[index]]

    # The count is stored last, so that a soup which fills the plane leaves nothing behind.
    count = work.counts[CLUSTERS]
    for leader in range(size):
        if work.leaders[leader] != leader:
            continue
        start = end = clusters.starts[count]
        for index in range(size):
            if _leader(work, index) == leader:
                clusters.cells[end] = work.ash_cells[index]
                clusters.states[end] = work.ash_states[index]
                end += 1
        clusters.soups[count] = work.counts[SOUP]
        clusters.hashes[count] = _cluster_hash(plane, table, work, clusters, start, end)
        count += 1
        clusters.starts[count] = end
    work.counts[CLUSTERS] = count
    return SETTLED


@helper
def _join_within_sight(plane: Plane, work: Work) -> int:
    """Join the sources of any two cells that one cell sees, and return the number of joins.

    Each cell in sight is left with a note of its source.
    """
    now = _tick(work)
    joins = 0
    for index in range(work.counts[POPULATION]):
        cell = work.cells[index]
        if not plane.is_surrounded[cell]:
            _surround(plane, cell)
        source = _leader(work, work.sources[index])
        for rank in range(plane.degree + 1):
            near = plane.neighbours[cell * plane.degree + rank] if rank < plane.degree else cell
            if work.stamps[near] != now:
                work.stamps[near] = now
                work.notes[near] = source
                continue
            other = _leader(work, work.notes[near])
            if other != source:
                work.leaders[other] = source
                joins += 1
    return joins


@helper
def _leader(work: Work, index: int) -> int:
    while work.leaders[index] != index:
        work.leaders[index] = work.leaders[work.leaders[index]]
        index = work.leaders[index]
    return index


@helper
def _tick(work: Work) -> int:
    """Make all the notes void, and return the stamp for new ones."""
    work.counts[CLOCK] += 1
    return work.counts[CLOCK]


@helper
def _cluster_hash(
    plane: Plane, table: Table, work: Work, clusters: Clusters, start: int, end: int
) -> int:
    """Hash a cluster as it is seen from its flags, much as `canonical` spells a pattern."""
    if not table.allows_motions:
        total = 0
        for index in range(start, end):
            total += plane.tags[clusters.cells[index]] * clusters.states[index]
            total &= _HASH_MASK
        return total

    now = _tick(work)
    for index in range(start, end):
        work.stamps[clusters.cells[index]] = now
        work.notes[clusters.cells[index]] = clusters.states[index]
    # The flags are numbered by cell, then by side, then by sense: 1 as it is, and -1 mirrored.
    sides = plane.sides
    senses = 2 if table.allows_mirrors else 1
    flags = best_word = 0
    for index in range(start, end):
        links = clusters.cells[index] * plane.degree
        for side in range(sides):
            for mirror in range(senses):
                word = clusters.states[index]
                turned = side
                for _ in range(sides):
                    near = plane.neighbours[links + turned]
                    state = work.notes[near] if work.stamps[near] == now else 0
                    word = (word * (_STATE_MASK + 2) + state) & _HASH_MASK
                    turned = _wrapped(turned + 1 - 2 * mirror, sides)
                work.words[flags] = word
                best_word = max(best_word, word)
                flags += 1

    best = 0
    for flag in range(flags):
        if work.words[flag] != best_word:
            continue
        anchor = clusters.cells[start + flag // senses // sides]
        sense = 1 - 2 * (flag % senses)
        _lay_on_center(plane, work, anchor, flag // senses % sides, sense)
        total = 0
        for index in range(start, end):
            image = _image(plane, work, clusters.cells[index], sense)
            total = (total + plane.tags[image] * clusters.states[index]) & _HASH_MASK
        best = max(best, total)
    return best


# Motions. A cell's note is its image, and its side i lands on side turn + sense * i of that.


@helper
def _lay_on_center(plane: Plane, work: Work, cell: int, side: int, sense: int) -> None:
    """Start the motion that lays a flag on side 0 of cell 0, and move the cell's ancestors."""
    work.stamps[cell] = _tick(work)
    work.notes[cell] = CENTER
    work.turns[cell] = _wrapped(-sense * side, plane.sides)
    while cell != CENTER:
        cell = _move_neighbour(plane, work, cell, 0, sense)


@helper
def _image(plane: Plane, work: Work, cell: int, sense: int) -> int:
    """Return where the motion takes a cell, working down from an ancestor that has been moved."""
    depth = 0
    while work.stamps[cell] != work.counts[CLOCK]:
        work.line[depth] = plane.facing[cell * plane.degree]
        depth += 1
        cell = plane.neighbours[cell * plane.degree]
    for index in range(depth - 1, -1, -1):
        cell = _move_neighbour(plane, work, cell, work.line[index], sense)
    return work.notes[cell]


@helper
def _move_neighbour(plane: Plane, work: Work, cell: int, side: int, sense: int) -> int:
    """Given the image of a cell, note that of its neighbour behind a side. Return the neighbour."""
    link = cell * plane.degree + side
    image = work.notes[cell]
    image_link = _cross(plane, image, _wrapped(work.turns[cell] + sense * side, plane.sides))
    neighbour = plane.neighbours[link]
    work.stamps[neighbour] = work.counts[CLOCK]
    work.notes[neighbour] = plane.neighbours[image_link]
    turn = plane.facing[image_link] - sense * plane.facing[link]
    work.turns[neighbour] = _wrapped(turn, plane.sides)
    return neighbour


# Growing the plane. A *link* is a place in `Plane.neighbours` and `Plane.facing`.


@compiled
def clear_plane(plane: Plane, disc: array[int]) -> None:
    """Forget every cell. Then fill `disc` with the first cells, ring by ring."""
    plane.size[0] = 0
    disc[0] = _new_cell(plane, len(plane.first_sons) - 1, _MULTIPLIER)
    count = 1
    for index in range(len(disc)):
        father = disc[index]
        for side in range(plane.sides):
            is_son = plane.son_kinds[plane.kinds[father] * plane.sides + side] != NOT_YET
            if is_son and count < len(disc):
                disc[count] = plane.neighbours[_cross(plane, father, side)]
                count += 1


@helper
def _new_cell(plane: Plane, kind: int, seed: int) -> int:
    cell = plane.size[0]
    if cell == len(plane.kinds):
        raise PlaneFull
    plane.size[0] += 1
    plane.kinds[cell] = kind
    for _ in range(2):
        seed = (seed * _MULTIPLIER) & _HASH_MASK
        seed ^= seed >> 29
    plane.tags[cell] = seed
    plane.is_surrounded[cell] = False
    plane.keys[cell] = 0
    for link in range(cell * plane.degree, (cell + 1) * plane.degree):
        plane.neighbours[link] = NOT_YET
    return cell


@helper
def _surround(plane: Plane, cell: int) -> None:
    """Find all the neighbours of a cell, in the order of `Cell.neighbours`."""
    sides = plane.sides
    per_corner = (plane.degree - sides) // sides
    for side in range(sides):
        link = _cross(plane, cell, side)
        # Go on round the corner at which this side ends.
        for rank in range(per_corner):
            link = _cross(plane, plane.neighbours[link], _wrapped(plane.facing[link] - 1, sides))
            corner_there = _wrapped(plane.facing[link] - 1, sides)
            here = cell * plane.degree + sides + side * per_corner + rank
            plane.neighbours[here] = plane.neighbours[link]
            plane.facing[here] = sides + corner_there * per_corner + per_corner - 1 - rank
    plane.is_surrounded[cell] = True


@helper
def _cross(plane: Plane, cell: int, side: int) -> int:
    """Return the link over one side of a cell, having found the neighbour there if need be."""
    link = cell * plane.degree + side
    if plane.neighbours[link] == NOT_YET:
        _find_neighbour(plane, link)
    return link


@helper
def _find_neighbour(plane: Plane, link: int) -> None:
    """Fill in a link. A son is simply made, and any other cell is reached round a vertex.

    Of the two ends of the side, the walk takes the one towards the father. The other sides at that
    vertex lead to a father or a son, or lie further in, so they can be found first.
    """
    sides = plane.sides
    degree = plane.degree
    plane.wanted[0] = link
    depth = 1
    while depth:
        link = plane.wanted[depth - 1]
        cell = link // degree
        side = link - cell * degree
        kind = plane.kinds[cell]
        son_kind = plane.son_kinds[kind * sides + side]
        if son_kind != NOT_YET:
            _link(plane, cell, side, _new_cell(plane, son_kind, plane.tags[cell] + side + 1), 0)
            depth -= 1
            continue
        turn = -1 if side < plane.first_sons[kind] else 1
        there = cell
        next_side = _wrapped(side + turn, sides)
        sides_left = plane.cells_at_vertex - 1
        while sides_left and plane.neighbours[there * degree + next_side] != NOT_YET:
            crossed = there * degree + next_side
            there = plane.neighbours[crossed]
            next_side = _wrapped(plane.facing[crossed] + turn, sides)
            sides_left -= 1
        if sides_left:
            plane.wanted[depth] = there * degree + next_side
            depth += 1
        else:
            _link(plane, cell, side, there, next_side)
            depth -= 1


@helper
def _link(plane: Plane, cell: int, side: int, other: int, other_side: int) -> None:
    plane.neighbours[cell * plane.degree + side] = other
    plane.facing[cell * plane.degree + side] = other_side
    plane.neighbours[other * plane.degree + other_side] = cell
    plane.facing[other * plane.degree + other_side] = side


@helper
def _wrapped(side: int, sides: int) -> int:
    """Return `side % sides`, for a side that is less than one turn out. Dividing is slow."""
    if side < 0:
        return side + sides
    return side - sides if side >= sides else side
