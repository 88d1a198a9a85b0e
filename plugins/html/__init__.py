"""A report as one gallery page that needs no network and no script."""

from hepta_kit import Exporter, Report, hookimpl

from .gallery import write


@hookimpl
def hepta_exporters() -> list[Exporter]:
    return [Exporter("html", write, ".html", "The whole report as a gallery page.", (Report,))]
