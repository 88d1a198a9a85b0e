"""PNG and GIF, rendered from the SVG. They need the `raster` extra."""

from importlib.util import find_spec
from io import BytesIO

from hepta_kit import (
    Animation,
    Exporter,
    ExportJob,
    Figure,
    InputError,
    Parameter,
    export,
    hookimpl,
)

_MAX_PIXELS = 400_000_000


def _render(job: ExportJob, figures: tuple[Figure, ...]) -> list[bytes]:
    if not (find_spec("resvg_py") and find_spec("PIL")):
        raise InputError("PNG and GIF need an extra: install hepta-kit[raster]")
    import resvg_py

    dpi = int(job.options["dpi"])
    if sum(figure.width * figure.height for figure in figures) * (dpi / 72) ** 2 > _MAX_PIXELS:
        raise InputError(f"that is over {_MAX_PIXELS:,} pixels, the limit; lower --dpi")
    svgs = (str(export("svg", job.rules, figure)) for figure in figures)
    return [bytes(resvg_py.svg_to_bytes(svg_string=svg, dpi=dpi)) for svg in svgs]


def _png(job: ExportJob) -> bytes:
    assert isinstance(job.subject, Figure)
    return _render(job, (job.subject,))[0]


def _gif(job: ExportJob) -> bytes:
    assert isinstance(job.subject, Animation)
    rendered = _render(job, job.subject.frames)
    from PIL import Image

    frames = (Image.open(BytesIO(png)).convert("RGB") for png in rendered)
    output, milliseconds = BytesIO(), round(1000 * job.subject.seconds_per_frame)
    next(frames).save(
        output, "GIF", save_all=True, append_images=frames, duration=milliseconds, loop=0
    )
    return output.getvalue()


def _dpi(default: int) -> list[Parameter]:
    return [Parameter("dpi", default, range(20, 1201), "dots per inch")]


@hookimpl
def hepta_exporters() -> list[Exporter]:
    return [
        Exporter(
            "png", _png, ".png", "A pattern or a film strip, as pixels.", (Figure,), _dpi(200)
        ),
        Exporter("gif", _gif, ".gif", "A run as an animated GIF.", (Animation,), _dpi(96)),
    ]
