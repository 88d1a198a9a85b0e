"""Which arrangements of seven neighbours count as the same."""

from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from math import factorial, prod
from operator import itemgetter

from hepta_kit.tiling.cell import SIDES

_ROTATIONS = itemgetter(*(slice(start, start + SIDES) for start in range(SIDES)))


def _rotations(word: str) -> tuple[str, ...]:
    rotations: tuple[str, ...] = _ROTATIONS(word + word)
    return rotations


def _permutations(word: str) -> Iterator[str]:
    if len(set(word)) == 1:
        yield word
        return
    for first in dict.fromkeys(word):
        for rest in _permutations(word.replace(first, "", 1)):
            yield first + rest


class Symmetry(StrEnum):
    """The symmetry of a rule set. Under `NONE`, side 1 faces the father."""

    ROTATION = "rotation"
    REFLECTION = "rotation-reflection"
    PERMUTATION = "permutation"
    NONE = "none"

    def images(self, neighbours: str) -> list[str]:
        """Every distinct arrangement that counts as `neighbours`, itself first."""
        if self is Symmetry.NONE:
            return [neighbours]
        if self is Symmetry.PERMUTATION:
            return list(dict.fromkeys([neighbours, *_permutations(neighbours)]))
        mirrored = _rotations(neighbours[::-1]) if self is Symmetry.REFLECTION else ()
        return list(dict.fromkeys(_rotations(neighbours) + mirrored))

    def arrangements(self) -> list[tuple[int, ...]]:
        """The orders in which the symmetry lets the seven sides be read."""
        return [tuple(map(int, word)) for word in self.images("0123456")]

    def image_count(self, neighbours: str) -> int:
        """`len(images(neighbours))`, without listing up to 5,040 permutations."""
        if self is Symmetry.PERMUTATION:
            return factorial(SIDES) // prod(map(factorial, Counter(neighbours).values()))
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
        for prefix, word in (("", neighbours), ("reflected and ", neighbours[::-1])):
            if self is not Symmetry.PERMUTATION and image in _rotations(word):
                return f"{prefix}rotated by {_rotations(word).index(image)}"
        return "reordered"

    def difference(self, first: str, second: str) -> int:
        """In how few places two arrangements can be made to differ."""
        if self is Symmetry.PERMUTATION:
            return (Counter(first) - Counter(second)).total()
        return min(sum(map(str.__ne__, first, image)) for image in self.images(second))
