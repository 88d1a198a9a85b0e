"""How a layout can fail."""

from decimal import Decimal

from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.tiling.interface import Tiling


class LayoutError(AutomatonError):
    """A netlist is rightly connected, but `lay_out` found no way to turn it into cells.

    Examples:
        It is a kind of `AutomatonError`, so the command line exits with status 1.

        >>> issubclass(hk.LayoutError, hk.AutomatonError)
        True
    """


class CrowdedError(LayoutError):
    """Things came too close. Longer tracks between the gadgets may help."""


class TooLargeError(InputError):
    """A layout would have more cells than may be listed.

    Attributes:
        estimate: About how many it would have.
    """

    def __init__(self, estimate: float, limit: int, tiling: Tiling) -> None:
        self.estimate = estimate
        rounded = int(Decimal(f"{estimate:.2g}"))
        super().__init__(
            f"the layout would have about {rounded:,} cells, and on {tiling} every one must be "
            f"listed; the limit is {limit:,}"
        )
