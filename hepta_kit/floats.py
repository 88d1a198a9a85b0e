"""Arithmetic on floats that gives the same bits in every version of Python."""

from collections.abc import Iterable
from functools import reduce
from operator import add


def add_up(numbers: Iterable[float]) -> float:
    """Add floats from left to right.

    The built-in `sum` rounds differently from Python 3.12 on. The last bit can break a tie in a
    search, and so change a whole figure or layout.
    """
    return reduce(add, numbers, 0.0)
