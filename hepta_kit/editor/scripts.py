"""The JavaScript that the editor shares with plugins that write web pages."""

from importlib import resources


def isometry_script() -> str:
    """Return the source of a JavaScript module whose class `Isometry` moves the Poincaré disc.

    An exporter that writes a web page can put it in the page, as the bundled `player` does.

    Examples:
        >>> "export class Isometry" in hk.isometry_script()
        True
    """
    return resources.files(__package__).joinpath("static/plane/isometry.js").read_text("utf-8")
