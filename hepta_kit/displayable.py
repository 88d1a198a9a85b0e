"""Lets objects show themselves in a notebook, though the model knows nothing of drawing."""

from collections.abc import Callable

Renderer = Callable[[object], str | None]
"""A function that returns the markup of an object, or None if the object cannot be shown."""

renderers: dict[str, Renderer] = {}
"""The renderers of "svg" and of "html". Importing `hepta_kit` registers both."""


class Displayable:
    """A base class for objects that Jupyter shows as a picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str | None:
        return renderers["svg"](self)


class Tabular:
    """A base class for objects that Jupyter shows as a table."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        return renderers["html"](self)
