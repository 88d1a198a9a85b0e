"""What a census counts, and the settings that its counts depend on."""

from collections import Counter
from collections.abc import Mapping

import attrs

from hepta_kit.exploring.identifying import Identity

OUTCOMES = ("died", "settled", "exploded", "unsettled", "lacked a rule")
"""What may become of a soup, in the order of the kernel's numbers."""

MOST_LINKS = 2**24
"""The cells that a worker may hold, times their neighbours. With `MAX_CELLS`, that is 150 MB."""


@attrs.frozen
class Recipe:
    """How soups are made, and when they are stopped. `census` describes each setting."""

    radius: int
    density: float
    max_steps: int
    max_cells: int
    gliders_only: bool


@attrs.frozen
class Tally:
    """One object of a census.

    Attributes:
        identity: What it is. Its `pattern` is the one that its code spells.
        count: How many copies the soups left.
        soup: The least seed of a soup that left one, as `hk.soup` and `hepta run --soup` take it.

    Examples:
        >>> commonest = hk.census(hk.load_rules("B2/S34"), soups=20).objects[0]
        >>> commonest.identity.code, commonest.count > 1
        ('o2_1_g54', True)
    """

    identity: Identity
    count: int
    soup: int


class Tallies:
    """Running counts of outcomes, and of objects by their codes."""

    def __init__(self, outcomes: Mapping[str, int] | None = None) -> None:
        self.outcomes = Counter(outcomes or {})
        self.objects: dict[str | None, Tally] = {}

    def count(self, tally: Tally) -> None:
        """Add some copies of an object."""
        code = tally.identity.code
        if earlier := self.objects.get(code):
            tally = Tally(
                tally.identity, earlier.count + tally.count, min(earlier.soup, tally.soup)
            )
        self.objects[code] = tally

    def add(self, other: "Tallies") -> None:
        """Add the counts of other soups."""
        self.outcomes.update(other.outcomes)
        for tally in other.objects.values():
            self.count(tally)
