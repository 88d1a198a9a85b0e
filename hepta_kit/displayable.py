"""Lets things draw themselves in a notebook, without the model knowing how to draw."""

from importlib import import_module


class Displayable:
    __slots__ = ()

    def _repr_svg_(self) -> str | None:
        svg: str | None = import_module("hepta_kit.formats.notebook").to_svg(self)
        return svg
