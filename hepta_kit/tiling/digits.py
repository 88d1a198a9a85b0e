"""Whole numbers of any length, to and from decimal text.

Python refuses to convert more than a few thousand digits, and may be set to refuse 640. `Decimal`
has no such limit, but it is slower for short numbers.
"""

from decimal import Decimal

_SAFE_DIGITS = 600
_SMALLEST_LONG_NUMBER = 10**_SAFE_DIGITS


def to_digits(number: int) -> str:
    """`str(number)`, however long it is."""
    if abs(number) < _SMALLEST_LONG_NUMBER:
        return str(number)
    return format(Decimal(number), "f")


def from_digits(digits: str) -> int:
    """`int(digits)`, however many there are."""
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    # By halves, which is far faster than Decimal is in this direction.
    low = len(digits) // 2
    shift: int = 10**low
    return from_digits(digits[:-low]) * shift + from_digits(digits[-low:])
