"""PNG and GIF, rendered from the SVG by resvg. They need the `raster` extra."""

from collections.abc import Sequence
from importlib.util import find_spec
from io import BytesIO

from hepta_kit import (
    EVERY_TILING,
    Animation,
    Exporter,
    ExportJob,
    Figure,
    InputError,
    Inset,
    Parameter,
    export,
    hookimpl,
)

_POINTS_PER_INCH = 72
_MAX_PIXELS = 400_000_000
# A GIF stores its width and height in 16 bits. libpng, which most viewers use, reads no more.
_LONGEST_GIF_SIDE = 65_535
_LONGEST_PNG_SIDE = 1_000_000
# resvg's own limit is a million elements, and it counts the groups round the shapes too.
_MAX_SHAPES = 950_000


def _png(job: ExportJob) -> bytes:
    assert isinstance(job.subject, Figure)
    _require_renderable([job.subject], job, _LONGEST_PNG_SIDE)
    return _render(job.subject, job)


def _gif(job: ExportJob) -> bytes:
    animation = job.subject
    assert isinstance(animation, Animation)
    _require_renderable(animation.frames, job, _LONGEST_GIF_SIDE)
    from PIL import Image

    # One at a time, since a frame in full colour is three times the size that Pillow keeps.
    images = (Image.open(BytesIO(_render(frame, job))).convert("RGB") for frame in animation.frames)
    milliseconds = round(1000 * animation.seconds_per_frame)
    file = BytesIO()
    first = next(images)
    first.save(file, "GIF", save_all=True, append_images=images, duration=milliseconds, loop=0)
    return file.getvalue()


def _render(figure: Figure, job: ExportJob) -> bytes:
    import resvg_py

    svg = str(export("svg", job.rules, figure))
    return bytes(resvg_py.svg_to_bytes(svg_string=svg, dpi=int(job.options["dpi"])))


def _require_renderable(figures: Sequence[Figure], job: ExportJob, longest_side: int) -> None:
    """Refuse, before anything is rendered, what would fail or could not be opened."""
    if not (find_spec("resvg_py") and find_spec("PIL")):
        raise InputError("PNG and GIF need an extra: install hepta-kit[raster]")
    pixels_per_point = int(job.options["dpi"]) / _POINTS_PER_INCH
    area = sum(figure.width * figure.height for figure in figures)
    if area * pixels_per_point**2 > _MAX_PIXELS:
        raise InputError(f"that is over {_MAX_PIXELS:,} pixels, the limit; lower --dpi")
    counted: dict[Figure, int] = {}
    for figure in figures:
        if max(figure.width, figure.height) * pixels_per_point > longest_side:
            raise InputError(f"a side is over {longest_side:,} pixels, the limit; lower --dpi")
        if _count_shapes(figure, counted) > _MAX_SHAPES:
            raise InputError(
                f"the picture has over {_MAX_SHAPES:,} shapes, the limit; "
                "show fewer frames, or fewer rings"
            )


def _count_shapes(figure: Figure, counted: dict[Figure, int]) -> int:
    """Count the shapes in a figure. Those of a repeated part count each time."""
    if figure not in counted:
        insets = [shape.figure for shape in figure.shapes if isinstance(shape, Inset)]
        inside = sum(_count_shapes(inset, counted) for inset in insets)
        counted[figure] = len(figure.shapes) + inside
    return counted[figure]


def _dpi(default: int) -> list[Parameter]:
    return [Parameter("dpi", default, range(20, 1201), "dots per inch")]


@hookimpl
def hepta_exporters() -> list[Exporter]:
    """Offer PNG and GIF."""
    return [
        Exporter(
            "png",
            _png,
            ".png",
            "A pattern or a film strip, as pixels.",
            (Figure,),
            _dpi(200),
            tilings=EVERY_TILING,
        ),
        Exporter(
            "gif",
            _gif,
            ".gif",
            "A run as an animated GIF.",
            (Animation,),
            _dpi(96),
            tilings=EVERY_TILING,
        ),
    ]
