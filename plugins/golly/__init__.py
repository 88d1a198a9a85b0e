"""Golly's `.rule` files: for seven neighbours, and folded into a form that Golly itself runs."""

from hepta_kit import Exporter, Importer, hookimpl

from . import reader, writer


@hookimpl
def hepta_exporters() -> list[Exporter]:
    return [
        Exporter(
            "golly", writer.heptagrid, ".rule", "Golly's table syntax, with seven neighbours."
        ),
        Exporter(
            "golly-moore", writer.moore, ".rule", "The same function, as real Golly loads it."
        ),
    ]


@hookimpl
def hepta_importers() -> list[Importer]:
    return [
        Importer("golly", reader.read, reader.recognises, "Golly-style tables for the heptagrid.")
    ]
