"""The compiled loops. `rings` explains places and chunks, and `tables` the neighbourhoods.

Each loop reads the states in `old`, and writes the next ones to `new`. It returns *flags*, which
are 0 if nothing changed, and have the bit `NO_RULE` if a cell had no rule.

The two hot loops are written out for the sides of the heptagrid. Their indices are unsigned, which
spares numba a test for negative ones at each access.
"""

import numpy as np
from numba import prange

from .rings import END, FATHER, FIRST_SON, SIDES, START, WHITE_SONS, Bytes, Indices
from .runtime import compiled
from .tables import NO_RULE, NO_SYMMETRY, PERMUTATION, REFLECTION, STATE_BITS, Tables

Unsigned = np.uint64

# Below this many chunks, waking the threads costs more than it saves.
_FEWEST_PARALLEL_CHUNKS = 16


@compiled()
def _least(sides: np.int64, base: int, symmetry: int) -> np.int64:
    """Return the least spelling, under the symmetry, of the neighbours' digits."""
    if symmetry == NO_SYMMETRY:
        return sides
    if symmetry == PERMUTATION:
        # A counting sort.
        least = np.int64(0)
        for digit in range(base):
            for side in range(SIDES):
                if sides // base**side % base == digit:
                    least = least * base + digit
        return least
    top_weight = base ** (SIDES - 1)
    least = sides
    directions = 2 if symmetry == REFLECTION else 1
    for _ in range(directions):
        mirrored = np.int64(0)
        for _ in range(SIDES):
            least = min(least, sides)
            last_digit = sides % base
            mirrored = mirrored * base + last_digit
            sides = sides // base + last_digit * top_weight
        sides = mirrored
    return least


@compiled()
def _look_up(tables: Tables, state: np.int64, sides: np.int64) -> int:
    """Return the next state of one cell, or `NO_RULE`."""
    own_part = state * tables.base**SIDES
    if len(tables.flat):
        return int(tables.flat[own_part + sides])
    key = own_part + _least(sides, tables.base, tables.symmetry)
    index = np.searchsorted(tables.keys, key)
    if index < len(tables.keys) and tables.keys[index] == key:
        return int(tables.results[index])
    return int(state) if tables.keeps else NO_RULE


@compiled()
def _step_any_chunk(old: Bytes, new: Bytes, black: Bytes, chunk: Indices, tables: Tables) -> int:
    """Step a chunk the plain way, as ring 1 and tables that are not flat require."""
    base = tables.base
    father = chunk[FATHER]
    son = chunk[FIRST_SON]
    has_sons = chunk[FIRST_SON] != 0
    flags = 0
    for place in range(chunk[START], chunk[END]):
        son_count = WHITE_SONS - black[place]
        sides = np.int64(old[father])
        if black[place]:
            sides = sides * base + old[father - 1]
        sides = sides * base + old[place - 1]
        # The nephew comes straight after the sons.
        for offset in range(son_count + 1):
            sides = sides * base + (old[son + offset] if has_sons else 0)
        sides = sides * base + old[place + 1]
        new[place] = _look_up(tables, np.int64(old[place]), sides)
        flags |= new[place] ^ old[place]
        son += son_count
        # A black cell is the first son of the next father.
        father += black[place + 1]
    return flags


@compiled()
def _flags(old: Bytes, new: Bytes, chunk: Indices) -> int:
    """Find the flags of a stepped chunk. This is a loop of its own, so that it is vectorised."""
    flags = np.uint8(0)
    for place in range(Unsigned(chunk[START]), Unsigned(chunk[END])):
        flags = np.uint8(flags | (old[place] ^ new[place]))
    return int(flags)


@compiled()
def _step_inner_chunk(
    old: Bytes, new: Bytes, black: Bytes, chunk: Indices, flat: Bytes, states: int
) -> int:
    """Step a chunk of a ring that has sons."""
    one = Unsigned(1)
    base = Unsigned(states)
    base_squared = base * base
    base_to_the_fourth = base_squared * base_squared
    start = Unsigned(chunk[START])
    size = Unsigned(chunk[END] - chunk[START])
    father = Unsigned(chunk[FATHER])
    son = Unsigned(chunk[FIRST_SON])
    before = Unsigned(old[start - one])
    state = Unsigned(old[start])
    # The table is larger than the fast caches. With all the indices worked out first, the
    # processor can wait for many entries at once.
    indices = np.empty(size, np.uint32)
    for offset in range(size):
        place = start + offset
        is_black = Unsigned(black[place])
        after = Unsigned(old[place + one])
        # A black cell lacks a white cell's first son. A step back lines up the sons that both have.
        son -= is_black
        side_0 = Unsigned(old[father])
        side_1 = Unsigned(old[father - one]) if is_black else before
        side_2 = before if is_black else Unsigned(old[son])
        side_3 = Unsigned(old[son + one])
        side_4 = Unsigned(old[son + Unsigned(2)])
        side_5 = Unsigned(old[son + Unsigned(WHITE_SONS)])
        # The halves do not depend on each other, so the processor works on both at once.
        high = (state * base + side_0) * base_squared + side_1 * base + side_2
        low = (side_3 * base + side_4) * base_squared + side_5 * base + after
        indices[offset] = high * base_to_the_fourth + low
        son += Unsigned(WHITE_SONS)
        father += Unsigned(black[place + one])
        before, state = state, after
    for offset in range(size):
        new[start + offset] = flat[indices[offset]]
    return _flags(old, new, chunk)


@compiled()
def _step_outer_chunk(old: Bytes, new: Bytes, black: Bytes, chunk: Indices, outer: Bytes) -> int:
    """Step a chunk of the outer ring, which has most of the cells.

    They have no sons, so their table is small enough for the fastest cache.
    """
    one = Unsigned(1)
    bits = Unsigned(STATE_BITS)
    window_bits = Unsigned(3 * STATE_BITS)
    window_mask = (one << window_bits) - one
    start = chunk[START]
    # The loop moves on to the next father at each black cell, be it the first.
    father = Unsigned(chunk[FATHER]) - Unsigned(black[start])
    # A sliding window on the ring: the states of the previous cell, this one and the next.
    window = (Unsigned(old[start - 1]) << bits) | Unsigned(old[start])
    for place in range(Unsigned(start), Unsigned(chunk[END])):
        is_black = Unsigned(black[place])
        father += is_black
        window = ((window << bits) | Unsigned(old[place + one])) & window_mask
        above = (is_black << bits) | Unsigned(old[father])
        above = (above << bits) | Unsigned(old[father - one])
        new[place] = outer[(above << window_bits) | window]
    return _flags(old, new, chunk)


@compiled()
def _step_chunks(old: Bytes, new: Bytes, black: Bytes, chunks: Indices, tables: Tables) -> int:
    flags = 0
    for chunk in chunks:
        if not len(tables.flat):
            flags |= _step_any_chunk(old, new, black, chunk, tables)
        elif chunk[FIRST_SON]:
            flags |= _step_inner_chunk(old, new, black, chunk, tables.flat, tables.base)
        else:
            flags |= _step_outer_chunk(old, new, black, chunk, tables.outer)
    return flags


@compiled(parallel=True)
def _step_chunks_in_parallel(
    old: Bytes, new: Bytes, black: Bytes, chunks: Indices, tables: Tables, flags_by_thread: Indices
) -> int:
    threads = len(flags_by_thread)
    for thread in prange(threads):
        first = thread * len(chunks) // threads
        end = (thread + 1) * len(chunks) // threads
        flags_by_thread[thread] = _step_chunks(old, new, black, chunks[first:end], tables)
    flags = 0
    for thread in range(threads):
        flags |= flags_by_thread[thread]
    return flags


@compiled()
def _step_middle(old: Bytes, new: Bytes, black: Bytes, starts: Indices, tables: Tables) -> int:
    """Rings 0 and 1, which have no chunks."""
    centre = starts[0]
    sides = np.int64(0)
    flags = 0
    if len(starts) > 1:
        first_head = starts[1]
        for head in range(first_head, first_head + SIDES):
            sides = sides * tables.base + old[head]
        first_son = starts[2] if len(starts) > 2 else 0
        heads = np.array([first_head, first_head + SIDES, centre, first_son])
        flags = _step_any_chunk(old, new, black, heads, tables)
    new[centre] = _look_up(tables, np.int64(old[centre]), sides)
    return int(flags | (new[centre] ^ old[centre]))


@compiled()
def _close_rings(states: Bytes, starts: Indices, sizes: Indices) -> None:
    """Copy each end of every ring to the spare place at its other end."""
    for level in range(len(starts)):
        first = starts[level]
        last = first + sizes[level] - 1
        states[first - 1] = states[last]
        states[last + 1] = states[first]


@compiled()
def advance(
    old: Bytes,
    new: Bytes,
    rings: tuple[Bytes, Indices, Indices, Indices],
    tables: Tables,
    steps: int,
    threads: int,
) -> tuple[int, int]:
    """Take up to `steps` steps, stopping at one that lacks a rule or changes nothing.

    The two arrays change roles at each whole step. With one thread, numba's threads are left
    alone. Returns how many steps were whole, and the flags of the last one tried.
    """
    black, chunks, starts, sizes = rings
    is_parallel = threads > 1 and len(chunks) >= _FEWEST_PARALLEL_CHUNKS
    flags_by_thread = np.zeros(threads, np.int64)
    taken = 0
    flags = 1
    while taken < steps and flags:
        if is_parallel:
            flags = _step_chunks_in_parallel(old, new, black, chunks, tables, flags_by_thread)
        else:
            flags = _step_chunks(old, new, black, chunks, tables)
        flags |= _step_middle(old, new, black, starts, tables)
        if flags & NO_RULE:
            break
        _close_rings(new, starts, sizes)
        old, new = new, old
        taken += 1
    return taken, flags
