"""Web pages that need no server and no network: a report's gallery, and a player of a run."""

from hepta_kit import EVERY_TILING, Exporter, Recording, Report, hookimpl

from . import gallery, player


@hookimpl
def hepta_exporters() -> list[Exporter]:
    """Offer the HTML formats."""
    return [
        Exporter(
            "html",
            gallery.write,
            ".html",
            "The whole report as a gallery page.",
            (Report,),
            tilings=EVERY_TILING,
        ),
        Exporter(
            "player",
            player.write,
            ".html",
            "A run to pan, zoom and scrub.",
            (Recording,),
            tilings=EVERY_TILING,
        ),
    ]
