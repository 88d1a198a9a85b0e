"""A rule table as arrays. A neighbourhood is eight digits: the cell, then sides 1 to 7."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hepta_kit import OnMissing, Setup, Symmetry

NO_RULE = 128
MOST_FLAT_STATES = 8
_SYMMETRIES = (Symmetry.NONE, Symmetry.ROTATION, Symmetry.REFLECTION, Symmetry.PERMUTATION)


class Tables(NamedTuple):
    """With few states, `flat` gives the next state of every neighbourhood, and `outer` that of
    those with no sons. With more they are empty, and the least spelling is sought in `keys`."""

    base: int
    flat: NDArray[np.uint8]
    outer: NDArray[np.uint8]
    keys: NDArray[np.int64]
    results: NDArray[np.uint8]
    symmetry: int
    keeps: bool


def build_tables(setup: Setup, letters: str) -> Tables:
    rules, base, keeps = setup.rules, len(letters), setup.on_missing is OnMissing.KEEP
    to_digits = {ord(letter): chr(digit) for digit, letter in enumerate(letters)}
    words = [letters[0] * 9] + [
        rule.state + rule.neighbours + rule.next_state for rule in rules.by_neighbourhood.values()
    ]
    words = [word.translate(to_digits) for word in words]
    if base > MOST_FLAT_STATES:
        words = sorted(word[0] + rules.symmetry.least(word[1:8]) + word[8] for word in words)
    digits = np.frombuffer("".join(words).encode(), np.uint8).reshape(-1, 9)
    results, weights = digits[:, 8].copy(), base ** np.arange(7, -1, -1, dtype=np.int64)
    flat = outer = np.zeros(0, np.uint8)
    if base <= MOST_FLAT_STATES:
        fallback = np.arange(base, dtype=np.uint8) if keeps else np.full(base, NO_RULE, np.uint8)
        flat, columns = np.repeat(fallback, base**7), digits[:, :8].astype(np.int64)
        for order in rules.symmetry.arrangements():
            flat[columns @ weights[[0, *(side + 1 for side in order)]]] = results
        outer = _outer(flat.reshape((base,) * 8))
    return Tables(
        base,
        flat,
        outer,
        digits[:, :8] @ weights,
        results,
        _SYMMETRIES.index(rules.symmetry),
        keeps,
    )


def _outer(cube: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Indexed by colour, then three bits each: father, its previous, previous, cell, next."""
    base, outer = len(cube), np.zeros((2, 8, 8, 8, 8, 8), np.uint8)
    used = outer[:, :base, :base, :base, :base, :base]
    used[0] = cube[:, :, :, 0, 0, 0, 0, :].transpose(1, 2, 0, 3)[:, None]
    used[1] = cube[:, :, :, :, 0, 0, 0, :].transpose(1, 2, 3, 0, 4)
    return outer.ravel()
