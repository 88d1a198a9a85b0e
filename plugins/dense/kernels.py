"""The compiled loops. Each returns flags: `NO_RULE` if a cell had none, low bits if one changed.

Indices are unsigned in the hot loops, which spares numba a test for negative ones at each access.
"""

import numpy as np
from numba import njit, prange
from numpy.typing import NDArray

from .tables import NO_RULE, Tables

Bytes = NDArray[np.uint8]
Indices = NDArray[np.int64]
U = np.uint64

# Below this many chunks, waking the threads costs more than it saves.
_FEWEST_PARALLEL_CHUNKS = 16


@njit(cache=True)
def _least(sides: np.int64, base: int, symmetry: int) -> np.int64:
    """The least spelling of seven digits, under the symmetries in `tables._SYMMETRIES`."""
    top, least = base**6, sides
    if symmetry == 3:
        least = np.int64(0)
        for digit in range(base):
            for place in range(7):
                if sides // base**place % base == digit:
                    least = least * base + digit
        return least
    for _ in range(symmetry):
        mirrored = np.int64(0)
        for _ in range(7):
            least = min(least, sides)
            mirrored = mirrored * base + sides % base
            sides = sides // base + sides % base * top
        sides = mirrored
    return least


@njit(cache=True)
def _look_up(tables: Tables, state: np.int64, sides: np.int64) -> int:
    if len(tables.flat):
        return int(tables.flat[state * tables.base**7 + sides])
    key = state * tables.base**7 + _least(sides, tables.base, tables.symmetry)
    index = np.searchsorted(tables.keys, key)
    if index < len(tables.keys) and tables.keys[index] == key:
        return int(tables.results[index])
    return int(state) if tables.keeps else NO_RULE


@njit(cache=True)
def _any_chunk(
    old: Bytes, new: Bytes, black: Bytes, chunk: Indices, tables: Tables, fathers_move: int
) -> int:
    """The plain form of the two loops below, for ring 1 and for tables that are not flat."""
    father, son, base, flags = chunk[2], chunk[3], tables.base, 0
    for place in range(chunk[0], chunk[1]):
        sides = np.int64(old[father])
        if black[place]:
            sides = sides * base + old[father - 1]
        sides = sides * base + old[place - 1]
        for offset in range(4 - black[place]):
            sides = sides * base + (old[son + offset] if chunk[3] else 0)
        new[place] = _look_up(tables, np.int64(old[place]), sides * base + old[place + 1])
        flags |= new[place] ^ old[place]
        son += 3 - black[place]
        father += black[place + 1] * fathers_move
    return flags


@njit(cache=True)
def _flags(old: Bytes, new: Bytes, chunk: Indices) -> int:
    """A loop of its own, so that it is vectorised."""
    flags = np.uint8(0)
    for place in range(U(chunk[0]), U(chunk[1])):
        flags = np.uint8(flags | old[place] ^ new[place])
    return int(flags)


@njit(cache=True)
def _inner_chunk(
    old: Bytes, new: Bytes, black: Bytes, chunk: Indices, flat: Bytes, states: int
) -> int:
    one, base = U(1), U(states)
    base2 = base * base
    base4 = base2 * base2
    start, size = U(chunk[0]), U(chunk[1] - chunk[0])
    father, son = U(chunk[2]), U(chunk[3])
    before, state = U(old[start - one]), U(old[start])
    # The table is larger than the fast caches. With all the indices worked out first, the
    # processor can wait for many entries at once.
    indices = np.empty(size, np.uint32)
    for offset in range(size):
        place = start + offset
        is_black, after = U(black[place]), U(old[place + one])
        son -= is_black
        second = U(old[father - one]) if is_black else before
        third = before if is_black else U(old[son])
        high = (state * base + U(old[father])) * base2 + second * base + third
        low = (U(old[son + one]) * base + U(old[son + U(2)])) * base2
        indices[offset] = high * base4 + low + U(old[son + U(3)]) * base + after
        son += U(3)
        father += U(black[place + one])
        before, state = state, after
    for offset in range(size):
        new[start + offset] = flat[indices[offset]]
    return _flags(old, new, chunk)


@njit(cache=True)
def _outer_chunk(old: Bytes, new: Bytes, black: Bytes, chunk: Indices, outer: Bytes) -> int:
    """Most cells are in the outer ring. With no sons, their table fits the fastest cache."""
    one, three = U(1), U(3)
    father = U(chunk[2]) - U(black[chunk[0]])
    row = U(old[chunk[0] - 1]) << three | U(old[chunk[0]])
    for place in range(U(chunk[0]), U(chunk[1])):
        is_black = U(black[place])
        father += is_black
        row = (row << three | U(old[place + one])) & U(0o777)
        above = (is_black << three | U(old[father])) << three | U(old[father - one])
        new[place] = outer[above << U(9) | row]
    return _flags(old, new, chunk)


@njit(cache=True)
def _chunks(old: Bytes, new: Bytes, black: Bytes, chunks: Indices, tables: Tables) -> int:
    flags = 0
    for chunk in chunks:
        if not len(tables.flat):
            flags |= _any_chunk(old, new, black, chunk, tables, 1)
        elif chunk[3]:
            flags |= _inner_chunk(old, new, black, chunk, tables.flat, tables.base)
        else:
            flags |= _outer_chunk(old, new, black, chunk, tables.outer)
    return flags


@njit(cache=True)
def _finish(
    old: Bytes, new: Bytes, black: Bytes, starts: Indices, sizes: Indices, tables: Tables
) -> int:
    """Rings 0 and 1, and then the copies at the ends of every ring."""
    centre, sides, flags = starts[0], np.int64(0), 0
    if len(starts) > 1:
        for head in range(7):
            sides = sides * tables.base + old[starts[1] + head]
        heads = np.array([starts[1], starts[1] + 7, centre, starts[2] if len(starts) > 2 else 0])
        flags = _any_chunk(old, new, black, heads, tables, 0)
    new[centre] = _look_up(tables, np.int64(old[centre]), sides)
    for level in range(len(starts)):
        new[starts[level] - 1] = new[starts[level] + sizes[level] - 1]
        new[starts[level] + sizes[level]] = new[starts[level]]
    return int(flags | new[centre] ^ old[centre])


@njit(cache=True, parallel=True)
def _step_in_parallel(
    old: Bytes, new: Bytes, black: Bytes, chunks: Indices, tables: Tables, found: Indices
) -> int:
    if len(chunks) < _FEWEST_PARALLEL_CHUNKS:
        return _chunks(old, new, black, chunks, tables)
    for thread in prange(len(found)):
        first, end = thread * len(chunks) // len(found), (thread + 1) * len(chunks) // len(found)
        found[thread] = _chunks(old, new, black, chunks[first:end], tables)
    flags = 0
    for thread in range(len(found)):
        flags |= found[thread]
    return flags


@njit(cache=True)
def advance(
    old: Bytes,
    new: Bytes,
    rings: tuple[Bytes, Indices, Indices, Indices],
    tables: Tables,
    steps: int,
    threads: int,
) -> tuple[int, int]:
    """Step until one fails or changes nothing. Returns how many were whole, and the last flags.

    The two arrays change roles at each whole step.
    """
    black, chunks, starts, sizes = rings
    found = np.zeros(threads, np.int64)
    taken, flags = 0, 1
    while taken < steps and flags:
        flags = _step_in_parallel(old, new, black, chunks, tables, found)
        flags |= _finish(old, new, black, starts, sizes, tables)
        if flags & NO_RULE:
            break
        old, new, taken = new, old, taken + 1
    return taken, flags
