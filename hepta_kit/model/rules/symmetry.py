"""Which arrangements of a cell's neighbours count as the same. Any number of neighbours will do."""

from collections import Counter
from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import cache
from math import factorial, prod
from operator import itemgetter, ne

from hepta_kit.tiling.cell import SIDES


class Symmetry(StrEnum):
    """Which orders of a cell's neighbours count as the same, so that one rule covers them all.

    The methods take the neighbours' states as one word, counter-clockwise. An *image* of a word is
    one that counts as the same.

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

    def images(self, neighbours: str) -> list[str]:
        """Every distinct arrangement that counts as `neighbours`, itself first."""
        images = [neighbours]
        if self is Symmetry.PERMUTATION:
            images += _permutations(neighbours)
        elif self is not Symmetry.NONE:
            images += _rotations(neighbours)
        if self is Symmetry.REFLECTION:
            images += _rotations(neighbours[::-1])
        return list(dict.fromkeys(images))

    def arrangements(self, sides: int = SIDES) -> list[tuple[int, ...]]:
        """The orders in which the symmetry lets the sides of a cell be read."""
        all_different = "".join(map(chr, range(sides)))
        return [tuple(map(ord, image)) for image in self.images(all_different)]

    def image_count(self, neighbours: str) -> int:
        """`len(images(neighbours))`, without listing thousands of permutations."""
        if self is Symmetry.PERMUTATION:
            repeats = Counter(neighbours).values()
            return factorial(len(neighbours)) // prod(map(factorial, repeats))
        return len(self.images(neighbours))

    def least(self, neighbours: str) -> str:
        """The image that comes first in character order."""
        if self is Symmetry.ROTATION:
            return min(_rotations(neighbours))
        if self is Symmetry.PERMUTATION:
            return "".join(sorted(neighbours))
        return min(self.images(neighbours))

    def relation(self, neighbours: str, image: str) -> str:
        """In words, what takes `neighbours` to one of its images."""
        if neighbours == image:
            return "as written"
        if self is not Symmetry.PERMUTATION:
            rotations = _rotations(neighbours)
            if image in rotations:
                return f"rotated by {rotations.index(image)}"
            reflections = _rotations(neighbours[::-1])
            if image in reflections:
                return f"reflected and rotated by {reflections.index(image)}"
        return "reordered"

    def difference(self, first: str, second: str) -> int:
        """In how few places two arrangements can be made to differ."""
        if self is Symmetry.PERMUTATION:
            return (Counter(first) - Counter(second)).total()
        return min(sum(map(ne, first, image)) for image in self.images(second))


def _rotations(word: str) -> tuple[str, ...]:
    """Every rotation of a word, itself first."""
    return _windows(len(word))(word + word)


@cache
def _windows(length: int) -> Callable[[str], tuple[str, ...]]:
    """A function that cuts the rotations out of a doubled word. It is much faster than a loop."""
    return itemgetter(*(slice(start, start + length) for start in range(length)))


def _permutations(word: str) -> Iterator[str]:
    """Every distinct order of a word's letters."""
    if len(set(word)) == 1:
        yield word
        return
    for first in dict.fromkeys(word):
        for rest in _permutations(word.replace(first, "", 1)):
            yield first + rest
