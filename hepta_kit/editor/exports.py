"""Exporting what the editor shows: what there is to choose, and making the file."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs

from hepta_kit.drawing.disc import View
from hepta_kit.drawing.palette import PALETTES
from hepta_kit.drawing.pictures import FILM_COLUMNS
from hepta_kit.drawing.projections import PROJECTIONS
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.editor.plane.playback import CellPlayback, CircuitPlayback
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.exporting import export
from hepta_kit.formats.subjects import SUBJECTS, form_of, run_subject
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.report_plan import LABELS
from hepta_kit.parameters import Argument, Parameter, settle
from hepta_kit.simulation.history import History
from hepta_kit.tiling.regions import disc

_MOST_FRAMES = 60
_MOST_CELLS_IN_FRAMES = 5_000_000
# Of a larger layout, a picture shows only so many rings round the middle of the view.
_LARGEST_LAYOUT_LISTED = 50_000
_RINGS_OF_A_WINDOW = 6

_LOOK = (
    Parameter("labels", "none", LABELS, "what is written on each cell"),
    Parameter("palette", "own", PALETTES, "the colours of the states"),
)
_PICTURE = (
    Parameter("projection", "disc", PROJECTIONS, "the model of the plane"),
    Parameter("rings", 0, range(14), "how many rings to draw, or 0 for all that can be seen"),
    Parameter("legend", True, None, "say what the colours mean"),
)
_FILM = (
    Parameter("every", 1, range(1, 10**6), "the steps from one frame to the next"),
    Parameter("follow", False, None, "keep the locomotive in the middle"),
)
_STRIP = (Parameter("columns", FILM_COLUMNS, range(1, 21), "the frames in a row"),)
_FILM_OPTIONS: dict[type | None, tuple[Parameter, ...]] = {
    Figure: (*_LOOK, *_PICTURE, *_FILM, *_STRIP),
    Animation: (*_LOOK, *_PICTURE, *_FILM),
    Recording: (*_LOOK, *_FILM),
}


def drawing_options(exporter: Exporter, subject: str) -> tuple[Parameter, ...]:
    """Return the settings of the picture that is drawn for an exporter, if one is."""
    form = form_of(subject, exporter)
    if subject == "step" and form is Figure:
        return (*_LOOK, *_PICTURE)
    if subject != "run" or form not in _FILM_OPTIONS:
        return ()
    return _FILM_OPTIONS[form]


@attrs.frozen
class Export:
    """A file that is yet to be made. Making it no longer needs the workspace.

    Attributes:
        note: What the file leaves out, if anything.
    """

    name: str
    make: Callable[[], str | bytes]
    note: str = ""


def prepare_export(
    work: Workspace,
    format: str,
    subject: str,
    options: Mapping[str, Argument],
    drawing: Mapping[str, Argument],
) -> Export:
    """Take from the workspace what an export needs. `drawing` sets the `drawing_options`."""
    exporter = default_plugins().exporters[format]
    if subject not in SUBJECTS:
        raise InputError(unknown("subject", subject, SUBJECTS))
    rules = work.running_rules
    is_drawn = bool(drawing_options(exporter, subject))
    settings: dict[str, Any] = settle((*_LOOK, *_PICTURE, *_FILM, *_STRIP), drawing, "the picture")
    view = _view(work, settings)
    notes = []

    circuit = work.scene.circuit
    if is_drawn and circuit and circuit.layout.cell_count > _LARGEST_LAYOUT_LISTED:
        if view.follow:
            raise InputError("a film of so large a layout cannot follow its locomotive")
        view = attrs.evolve(view, radius=min(view.radius or _RINGS_OF_A_WINDOW, _RINGS_OF_A_WINDOW))
        window = disc(_RINGS_OF_A_WINDOW, view.center)
        notes.append(f"The layout is too large to list, so this has {view.radius} rings of it.")

        def frame() -> Pattern:
            return Pattern(work.run.states(window))
    else:
        frame = work.run.pattern

    form = form_of(subject, exporter)
    thing: object = None
    if subject == "schematic":
        thing = _netlist(work)
    elif subject == "step":
        thing = frame()
    elif form is Recording and isinstance(work.run, CellPlayback):
        steps = work.run.step
        every = settings["every"]
        start, title = work.scene.pattern, work.scene.title
        thing = work.jobs.run(
            lambda: run_subject(start, rules, steps, exporter, view, every=every, title=title)
        )
    elif subject == "run":
        thing = history = _history(work, frame)
        if history.first_step:
            notes.append(f"This has only the last {_MOST_FRAMES} steps.")
        if form is Recording:
            view = attrs.evolve(view, radius=None)

    def make() -> str | bytes:
        every = settings["every"]
        columns = settings["columns"]
        return export(
            format, rules, thing, view=view, every=every, columns=columns, options=options
        )

    stem = rules.name if subject == "rules" else f"{work.scene.title or rules.name}-{subject}"
    return Export(stem + exporter.suffix, make, " ".join(notes))


def _view(work: Workspace, settings: Mapping[str, Any]) -> View:
    motion = work.camera.motion
    return View(
        motion.target,
        motion.orientation,
        radius=settings["rings"] or None,
        labels=settings["labels"],
        palette=settings["palette"],
        legend=settings["legend"],
        projection=settings["projection"],
        follow=settings["follow"],
    )


def _netlist(work: Workspace) -> Netlist:
    if work.scene.circuit is None:
        raise InputError("there is no circuit on the plane")
    return work.scene.circuit.netlist


def _history(work: Workspace, frame: Callable[[], Pattern]) -> History:
    """The run up to the step that is showing; of a long run, only the end."""
    run = work.run
    last_step = run.step
    first_step = max(last_step + 1 - _MOST_FRAMES, 0)
    if (last_step + 1 - first_step) * len(frame()) > _MOST_CELLS_IN_FRAMES:
        raise InputError("this run has too many cells to export whole; export one step")
    frames = []
    try:
        for step in range(first_step, last_step + 1):
            _wind(run, step)
            frames.append(frame())
    finally:
        _wind(run, last_step)
    return History(work.running_rules, tuple(frames), first_step=first_step)


def _wind(run: CellPlayback | CircuitPlayback, step: int) -> None:
    while run.step != step:
        run.seek(step)
