"""Cut a register into a head and a row of slices, so that its cells can be read as a word.

A tape repeats itself: some motion, the *shift*, takes the tape at one value onto the tape at the
next. A *slice* is the cells of one repeat, and the *head* is all that comes before the first slice:

       head    | 1 | 2 | 3 | ... | 18 | 19 |
     G G Y Y Y   Y   Y   Y   ...   Y    cap

A *word* has the states of the head, and then those of each slice.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import NamedTuple

from hepta_kit.circuits.layout.measure.gadget_simulator import Body
from hepta_kit.circuits.layout.measure.track_verifier import surroundings
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion

Word = tuple[str, ...]

# A tape that has not left its head behind by this value is taken not to grow outwards.
_MOST_VALUES = 500
# By so many slices from the head, a cell's view is that of any cell further along.
_SLICES_CHECKED = 6


class Slices:
    """The cells of a register's head and of its slices, in its own coordinates."""

    def __init__(self, head: list[Cell], first: list[Cell], shift: Motion, blank: str) -> None:
        self._rows = [head, first]
        self._shift = shift.mover()
        self._blank = blank

    def rows(self, count: int) -> list[list[Cell]]:
        """List the cells of the head, and of slices after it, up to `count` rows in all."""
        while len(self._rows) < count:
            self._rows.append(list(map(self._shift, self._rows[-1])))
        return self._rows[:count]

    def word(self, cells: Mapping[Cell, str], length: int) -> Word:
        """Read some cells as a word of some length. Cells that are not in its rows are ignored."""
        blank = self._blank
        return tuple("".join([cells.get(cell, blank) for cell in row]) for row in self.rows(length))

    def body(self, word: Word) -> Body:
        """Return the cells that a word stands for."""
        return frozenset(
            (cell, state)
            for row, states in zip(self.rows(len(word)), word, strict=True)
            for cell, state in zip(row, states, strict=True)
            if state != self._blank
        )

    def is_local(self) -> bool:
        """Tell whether rows share no cell, and each cell sees at most three rows in line.

        The rows that a cell of some row sees must be its own and the two beside it.
        """
        rows = self.rows(_SLICES_CHECKED)
        row_of = {cell: number for number, row in enumerate(rows) for cell in row}
        if len(row_of) < sum(map(len, rows)):
            return False
        for viewer in surroundings(cell for row in rows[1:] for cell in row):
            seen = [row_of[cell] for cell in viewer.neighbours if cell in row_of]
            if viewer in row_of:
                seen += [row_of[viewer] - 1, row_of[viewer] + 1]
            if max(seen) - min(seen) > 2:
                return False
        return True


class SlicedRegister(NamedTuple):
    """A register's slices, and its word at one value. The word ends in some blank slices."""

    slices: Slices
    word: Word


def slice_register(
    body_at: Callable[[int], Body],
    cells_at_work: Callable[[Body], Iterable[Cell]],
    first_ring: int,
    slice_count: int,
    blank: str,
) -> SlicedRegister | None:
    """Find a register's slices, or return None if its tape does not repeat with each value.

    Args:
        body_at: Builds the register at any value.
        cells_at_work: Lists the cells that change when locomotives visit some body.
        first_ring: The ring at which the slices start.
        slice_count: How many slices the tape of the word must have, at least.
        blank: The quiescent state.
    """
    for value in range(_MOST_VALUES):
        if max(cell.level for cell, _ in body_at(value)) >= first_ring:
            break
    body = body_at(value + slice_count)
    shift = _find_shift(dict(body), dict(body_at(value + slice_count + 1)), first_ring)
    if shift is None:
        return None
    used = {cell for cell, _ in body}.union(cells_at_work(body))
    # The first slice needs a cell for each that is used anywhere along the tape, the cap's too.
    back = shift.inverse().mover()
    first = set()
    last_row = 1
    for cell in [cell for cell in used if cell.level >= first_ring]:
        row = 1
        while first_ring <= back(cell).level < cell.level:
            cell = back(cell)
            row += 1
        first.add(cell)
        last_row = max(last_row, row)
    head = [cell for cell in used if cell.level < first_ring]
    slices = Slices(_in_order(head), _in_order(first), shift, blank)
    # The blank slices at the end leave the tape room to grow.
    word = slices.word(dict(body), last_row + 3)
    return SlicedRegister(slices, word) if slices.is_local() and slices.body(word) == body else None


def _find_shift(
    shorter: Mapping[Cell, str], longer: Mapping[Cell, str], first_ring: int
) -> Motion | None:
    """Find a motion that takes a tape, from some ring on, onto the end of a longer one."""
    tape = [cell for cell in shorter if cell.level >= first_ring]
    if not tape:
        return None
    tip = _in_order(tape)[-1]
    last_ring = max(cell.level for cell in longer)
    tips = _in_order(cell for cell in longer if cell.level == last_ring > tip.level)
    for image, side in product(tips, range(tip.tiling.sides)):
        shift = Motion.taking(tip, 0, image, side)
        if all(longer.get(moved) == shorter[cell] for cell, moved in shift.map(tape).items()):
            return shift
    return None


def _in_order(cells: Iterable[Cell]) -> list[Cell]:
    return sorted(cells, key=lambda cell: (cell.level, cell.route))
