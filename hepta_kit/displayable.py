"""Lets objects draw themselves in a notebook, though the model knows nothing of drawing."""

from collections.abc import Callable

Renderer = Callable[[object], str | None]
"""Gives the SVG of an object, or None if it cannot be drawn."""

_renderer: Renderer | None = None


def register_renderer(renderer: Renderer) -> None:
    """Say how to draw every `Displayable`. The drawing side calls this when it is imported."""
    global _renderer
    _renderer = renderer


class Displayable:
    """A base class for objects that Jupyter shows as a picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str | None:
        if _renderer is None:
            return None
        return _renderer(self)
