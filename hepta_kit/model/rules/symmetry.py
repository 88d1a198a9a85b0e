"""Which arrangements of a cell's neighbours count as the same. Any number of neighbours will do."""

from collections import Counter
from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import cache
from math import factorial, prod
from operator import add, itemgetter, ne

from hepta_kit.errors import InputError
from hepta_kit.limits import MAX_SCHEME_NEIGHBOURHOODS
from hepta_kit.tiling.cell import SIDES
from hepta_kit.tiling.interface import Tiling


class Symmetry(StrEnum):
    """Which orders of a cell's neighbours count as the same, so that one rule covers them all.

    The methods take the neighbours' states as one word, counter-clockwise. An *image* of a word is
    one that counts as the same. On a tiling with vertex neighbours they need that `tiling` too,
    since the side neighbours and the others then turn together, each among themselves.

    Attributes:
        ROTATION: The word may start at any side.
        REFLECTION: It may also be read clockwise.
        PERMUTATION: The order does not matter at all.
        NONE: Each order is on its own. Side 1 faces the father.

    Examples:
        >>> hk.Symmetry("rotation").least("WWBAWWW")
        'AWWWWWB'
        >>> [symmetry.image_count("WWBAWWW") for symmetry in hk.Symmetry]
        [7, 14, 42, 1]
    """

    ROTATION = "rotation"
    REFLECTION = "rotation-reflection"
    PERMUTATION = "permutation"
    NONE = "none"

    def images(self, neighbours: str, tiling: Tiling | None = None) -> list[str]:
        """Return every distinct arrangement that counts as `neighbours`, itself first."""
        images = [neighbours]
        if self is Symmetry.PERMUTATION:
            _require_few_orders(self.image_count(neighbours), len(neighbours))
            images += _permutations(neighbours)
        elif self is not Symmetry.NONE:
            images += _rotations(neighbours, tiling)
        if self is Symmetry.REFLECTION:
            images += _rotations(_reflected(neighbours, tiling), tiling)
        return list(dict.fromkeys(images))

    def arrangements(self, sides: Tiling | int = SIDES) -> list[tuple[int, ...]]:
        """Return the orders in which the symmetry lets the neighbours of a cell be read.

        Args:
            sides: The tiling, or the number of sides. By default it is the heptagrid's.
        """
        tiling = None if isinstance(sides, int) else sides
        count = sides if isinstance(sides, int) else sides.neighbour_count
        all_different = "".join(map(chr, range(count)))
        return [tuple(map(ord, image)) for image in self.images(all_different, tiling)]

    def image_count(self, neighbours: str, tiling: Tiling | None = None) -> int:
        """`len(images(neighbours))`, without listing thousands of permutations."""
        if self is Symmetry.PERMUTATION:
            repeats = Counter(neighbours).values()
            return factorial(len(neighbours)) // prod(map(factorial, repeats))
        return len(self.images(neighbours, tiling))

    def least(self, neighbours: str, tiling: Tiling | None = None) -> str:
        """Return the image that comes first in character order."""
        if self is Symmetry.ROTATION:
            return min(_rotations(neighbours, tiling))
        if self is Symmetry.PERMUTATION:
            return "".join(sorted(neighbours))
        return min(self.images(neighbours, tiling))

    def relation(self, neighbours: str, image: str, tiling: Tiling | None = None) -> str:
        """Describe the rotation or reflection that takes `neighbours` to one of its images."""
        if neighbours == image:
            return "as written"
        if self is not Symmetry.PERMUTATION:
            rotations = _rotations(neighbours, tiling)
            if image in rotations:
                return f"rotated by {rotations.index(image)}"
            reflections = _rotations(_reflected(neighbours, tiling), tiling)
            if image in reflections:
                return f"reflected and rotated by {reflections.index(image)}"
        return "reordered"

    def difference(self, first: str, second: str, tiling: Tiling | None = None) -> int:
        """Count the places in which two arrangements differ, when they are best aligned."""
        if self is Symmetry.PERMUTATION:
            return (Counter(first) - Counter(second)).total()
        return min(sum(map(ne, first, image)) for image in self.images(second, tiling))


def _require_few_orders(orders: int, neighbour_count: int) -> None:
    if orders > MAX_SCHEME_NEIGHBOURHOODS:
        raise InputError(
            f"this needs every order of {neighbour_count} neighbours to be written out, and there "
            f"are more than the limit of {MAX_SCHEME_NEIGHBOURHOODS:,}"
        )


def _rotations(word: str, tiling: Tiling | None) -> tuple[str, ...]:
    """Return every rotation of a word, itself first."""
    if tiling is None or len(word) == tiling.sides:
        return _windows(len(word))(word + word)
    sides = word[: tiling.sides]
    corners = word[tiling.sides :]
    # A turn by one side is a turn by all the cells at one corner.
    turned_corners = _rotations(corners, None)[:: len(corners) // len(sides)]
    return tuple(map(add, _rotations(sides, None), turned_corners))


def _reflected(word: str, tiling: Tiling | None) -> str:
    """Return a word read clockwise, from its last side."""
    if tiling is None or len(word) == tiling.sides:
        return word[::-1]
    sides = word[: tiling.sides][::-1]
    corners = word[tiling.sides :][::-1]
    # The corner between the last side and the first must stay last.
    per_corner = len(corners) // len(sides)
    return sides + corners[per_corner:] + corners[:per_corner]


@cache
def _windows(length: int) -> Callable[[str], tuple[str, ...]]:
    """Return a function that cuts the rotations out of a doubled word.

    It is much faster than a loop.
    """
    return itemgetter(*(slice(start, start + length) for start in range(length)))


def _permutations(word: str) -> Iterator[str]:
    """Yield every distinct order of a word's letters."""
    if len(set(word)) == 1:
        yield word
        return
    for first in dict.fromkeys(word):
        for rest in _permutations(word.replace(first, "", 1)):
            yield first + rest
