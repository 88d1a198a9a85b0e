"""Golly's `.rule` files: for any tiling, and folded into a form that Golly itself runs."""

from hepta_kit import EVERY_TILING, Exporter, Importer, hookimpl

from . import reader, writer


@hookimpl
def hepta_exporters() -> list[Exporter]:
    return [
        Exporter(
            "golly",
            writer.hyperbolic,
            ".rule",
            "Golly's table syntax, with the tiling's own neighbours.",
            tilings=EVERY_TILING,
        ),
        Exporter(
            "golly-moore", writer.moore, ".rule", "The same function, as real Golly loads it."
        ),
    ]


@hookimpl
def hepta_importers() -> list[Importer]:
    return [
        Importer(
            "golly", reader.read, reader.recognises, "Golly-style tables for hyperbolic tilings."
        )
    ]
