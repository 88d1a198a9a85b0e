"""Guessing the states of a rule list that does not declare them."""

import re
from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from hepta_kit.errors import InputError, Location
from hepta_kit.hooks.draft import Row
from hepta_kit.model.rules.spelling import LIFE_LIKE
from hepta_kit.model.rules.states import States
from hepta_kit.tiling.cell import SIDES

# In a list this long, a letter that only ever occurs once is a slip of the finger.
_ROWS_TO_SPOT_A_SLIP = 10
_ROWS_TO_LEARN_ORDER_FROM = 2000


def infer_states(rows: Sequence[Row]) -> States:
    """The letters that the rows use, in capitals."""
    words = [
        re.sub(r"=[-|0-7 ]+(?=[,}])|[^A-Za-z0-9]", "", row.text)
        for row in rows
        if not LIFE_LIKE.fullmatch(row.text)
    ]
    if not words:
        return States.of("01")
    words = [word.upper() for word in words]
    counts = Counter("".join(words))
    if not counts:
        raise InputError(
            "no state is named, so they must be declared", Location(rows[0].location.file)
        )
    own = {letter for word in words for letter in word[:1] + word[-1:]}
    if len(words) >= _ROWS_TO_SPOT_A_SLIP:
        letters = [x for x, count in counts.items() if count > 1 and (x in own or count > 2)]
    else:
        letters = list(counts)
    plain = [word for word in words if len(word) == SIDES + 2]
    letters = letters or list(counts)
    stable = [word[0] for word in plain if len(set(word)) == 1 and word[0] in letters]
    quiescent = max(stable or letters, key=counts.__getitem__)
    return States.of(_order(letters, plain, quiescent), quiescent)


def _order(letters: list[str], words: list[str], quiescent: str) -> str:
    """The order in which the list's rules are in minimal form, if there is one.

    Otherwise the quiescent state comes first, and the rest as they appear.
    """
    if all(letter.isdigit() for letter in letters):
        return "".join(sorted(letters))
    letters = sorted(letters, key=lambda letter: letter != quiescent)
    earlier: dict[str, dict[str, None]] = {letter: {} for letter in letters}
    for word in (word[1:-1] for word in words[:_ROWS_TO_LEARN_ORDER_FROM]):
        for turn in range(1, SIDES):
            pairs = zip(word, word[turn:] + word[:turn], strict=True)
            first, second = next(((a, b) for a, b in pairs if a != b), ("", ""))
            if first in earlier and second in earlier:
                earlier[second][first] = None
    try:
        return "".join(TopologicalSorter(earlier).static_order())
    except CycleError:
        return "".join(letters)
