"""A rule table as arrays.

States are digits, the quiescent one 0, and the *base* is how many there are. A neighbourhood is
the number whose digits are the cell's state, then those at each side in turn.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hepta_kit import OnMissing, Setup, Symmetry

from .rings import SIDES, Bytes

NO_RULE = 128
"""In place of a next state. No state has this bit."""

STATE_BITS = 3
"""The width of a state in an index of `Tables.outer`."""
MOST_FLAT_STATES = 2**STATE_BITS

# Compiled code takes a symmetry as a number.
NO_SYMMETRY, ROTATION, REFLECTION, PERMUTATION = range(4)
_SYMMETRY_NUMBERS = {
    Symmetry.NONE: NO_SYMMETRY,
    Symmetry.ROTATION: ROTATION,
    Symmetry.REFLECTION: REFLECTION,
    Symmetry.PERMUTATION: PERMUTATION,
}
_DIGITS_OF_A_RULE = 1 + SIDES + 1


class Tables(NamedTuple):
    """The transition function, in the form that the compiled loops take.

    Attributes:
        base: The number of states.
        flat: The next state for every neighbourhood. It is empty if there are too many states.
        outer: The part of `flat` that the outer ring needs; see `_outer_table`.
        keys: If `flat` is empty, the least spelling of each rule's neighbourhood, in order.
        results: The next state for each of `keys`.
        symmetry: The number of the symmetry.
        keeps: Whether a cell with no rule keeps its state.
    """

    base: int
    flat: Bytes
    outer: Bytes
    keys: NDArray[np.int64]
    results: Bytes
    symmetry: int
    keeps: bool


def build_tables(setup: Setup, letters: str) -> Tables:
    """Build the tables for a run. `letters` lists the states by their digits."""
    base = len(letters)
    symmetry = setup.rules.symmetry
    keeps = setup.on_missing is OnMissing.KEEP
    is_flat = base <= MOST_FLAT_STATES
    digits = _rules_as_digits(setup, letters, for_search=not is_flat)
    neighbourhoods = digits[:, :-1].astype(np.int64)
    results = digits[:, -1].copy()
    weights = base ** np.arange(SIDES, -1, -1, dtype=np.int64)

    flat = outer = np.zeros(0, np.uint8)
    if is_flat:
        with_no_rule = np.arange(base) if keeps else np.full(base, NO_RULE)
        flat = np.repeat(with_no_rule.astype(np.uint8), base**SIDES)
        for order in symmetry.arrangements(SIDES):
            columns = [0, *(1 + side for side in order)]
            flat[neighbourhoods @ weights[columns]] = results
        outer = _outer_table(flat, base)
    keys = neighbourhoods @ weights
    return Tables(base, flat, outer, keys, results, _SYMMETRY_NUMBERS[symmetry], keeps)


def _rules_as_digits(setup: Setup, letters: str, for_search: bool) -> Bytes:
    """Make a row of each rule. For a search, the rows are in least spelling, and sorted."""
    rules = setup.rules
    words = [letters[0] * _DIGITS_OF_A_RULE]  # The quiescent state stays so by definition.
    for rule in rules.by_neighbourhood.values():
        words.append(rule.state + rule.neighbours + rule.next_state)
    to_digits = {ord(letter): chr(digit) for digit, letter in enumerate(letters)}
    words = [word.translate(to_digits) for word in words]
    if for_search:
        words = sorted(word[0] + rules.symmetry.least(word[1:-1]) + word[-1] for word in words)
    return np.frombuffer("".join(words).encode(), np.uint8).reshape(-1, _DIGITS_OF_A_RULE)


def _outer_table(flat: Bytes, base: int) -> Bytes:
    """Tabulate the next state of a cell whose sons and nephew are quiescent.

    The index is 1 for a black cell, followed by the states of its father, its father's previous
    cell, its previous cell, itself and its next cell.
    """
    by_side = flat.reshape((base,) * (1 + SIDES))
    # The axes are the cell (c), its father (f), the father's previous (u), previous (p), next (n).
    white = np.einsum("cfpn->fpcn", by_side[:, :, :, 0, 0, 0, 0, :])
    black = np.einsum("cfupn->fupcn", by_side[:, :, :, :, 0, 0, 0, :])
    outer = np.zeros((2, *[MOST_FLAT_STATES] * black.ndim), np.uint8)
    used = outer[:, :base, :base, :base, :base, :base]
    used[0] = white[:, np.newaxis]  # A white cell does not touch its father's previous cell.
    used[1] = black
    return outer.ravel()
