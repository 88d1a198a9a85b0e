"""A count of the work done, which is the same on every machine, unlike a clock."""

from collections.abc import Callable

_UNITS_BETWEEN_CHECKS = 20_000


class Cancelled(Exception):
    """The search has no more use for this attempt."""


class Effort:
    """Counts work in units of roughly a microsecond, and now and then asks whether to stop."""

    def __init__(self, is_cancelled: Callable[[], bool] = lambda: False) -> None:
        self.spent = 0
        self._is_cancelled = is_cancelled
        self._next_check = 0

    def spend(self, units: int) -> None:
        """Count some work. Raises `Cancelled` if the attempt should stop."""
        self.spent += units
        if self.spent >= self._next_check:
            self._next_check = self.spent + _UNITS_BETWEEN_CHECKS
            if self._is_cancelled():
                raise Cancelled
