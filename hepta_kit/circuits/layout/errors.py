"""How a layout can fail."""

from hepta_kit.errors import AutomatonError


class LayoutError(AutomatonError):
    """A circuit could not be laid out."""
