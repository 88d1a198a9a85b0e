"""How a layout can fail."""

from hepta_kit.errors import AutomatonError


class LayoutError(AutomatonError):
    """A netlist is rightly connected, but `lay_out` found no way to turn it into cells.

    Examples:
        It is a kind of `AutomatonError`, so the command line exits with status 1.

        >>> issubclass(hk.LayoutError, hk.AutomatonError)
        True
    """


class CrowdedError(LayoutError):
    """Things came too close. Longer tracks between the gadgets may help."""
