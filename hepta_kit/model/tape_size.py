"""How large a gadget with a long tape will be, told from short tapes before it is built."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import comb
from typing import NamedTuple

from hepta_kit.model.gadget import Gadget, tape_parameter
from hepta_kit.parameters import Argument, settle

# A tape that repeats itself every two, three, four, five or six values does so after this many.
_STRIDE = 60
_SAMPLED_VALUES = range(_STRIDE, 5 * _STRIDE, _STRIDE)
_LONGEST_QUICKLY_BUILT = 5000


class Size(NamedTuple):
    """How many cells a pattern has, and the sum of their rings."""

    cells: int = 0
    ring_total: int = 0


def least_size(gadget: Gadget, arguments: Mapping[str, Argument]) -> Size:
    """A little under the size of a gadget whose tape is long and regular. For any other it is 0."""
    if gadget.tape is None:
        return Size()
    settled = settle(gadget.parameters, arguments, f"gadget {gadget.name!r}")
    parameter = tape_parameter(gadget)
    value = int(settled[parameter.name])
    choices = parameter.choices
    can_sample = choices is None or all(sample in choices for sample in _SAMPLED_VALUES)
    if value <= _LONGEST_QUICKLY_BUILT or not can_sample:
        return Size()
    counts = []
    ring_totals = []
    for sample in _SAMPLED_VALUES:
        cells = gadget(**{**settled, parameter.name: sample}).pattern.cells
        counts.append(len(cells))
        ring_totals.append(sum(cell.level for cell in cells))
    index = value // _STRIDE - 1
    return Size(_extrapolated(counts, 1, index), _extrapolated(ring_totals, 2, index))


def _extrapolated(terms: Sequence[int], degree: int, index: int) -> int:
    """A later term by Newton's forward differences, or 0 if no polynomial of that degree fits."""
    term = 0
    for order in range(degree + 1):
        term += comb(index, order) * terms[0]
        terms = [later - earlier for earlier, later in pairwise(terms)]
    return 0 if any(terms) else term
