"""Figures and animations as SVG."""

from hepta_kit import EVERY_TILING, Animation, Exporter, ExportJob, Figure, hookimpl


def _write(job: ExportJob) -> str:
    # svgwrite is slow to import, and most commands never need it.
    from .writer import animation_svg, figure_svg

    if isinstance(job.subject, Animation):
        return animation_svg(job.subject)
    assert isinstance(job.subject, Figure)
    return figure_svg(job.subject)


@hookimpl
def hepta_exporters() -> list[Exporter]:
    """Offer the SVG formats."""
    return [
        Exporter(
            "svg",
            _write,
            ".svg",
            "A pattern, or a run as a film strip.",
            (Figure,),
            tilings=EVERY_TILING,
        ),
        Exporter(
            "animated-svg",
            _write,
            ".svg",
            "A run that plays in a browser.",
            (Animation,),
            tilings=EVERY_TILING,
        ),
    ]
