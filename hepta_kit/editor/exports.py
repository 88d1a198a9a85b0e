"""Exporting what the editor shows: what there is to choose, and making the file."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.checking.open_ends import NO_OPEN_ENDS
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.palette import PALETTES
from hepta_kit.drawing.pictures import FILM_COLUMNS
from hepta_kit.drawing.projections import PROJECTIONS
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.editor.plane.playback import Playback, playback_of
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.refusals import settled
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.exporting import export
from hepta_kit.formats.subjects import SUBJECTS, form_of, run_subject, subjects_of
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.report_plan import LABELS
from hepta_kit.parameters import Argument, Parameter
from hepta_kit.simulation.history import History
from hepta_kit.tiling.regions import disc

# A film has the last frames of a long run. More make a file that is slow to draw and to open.
_MOST_FRAMES = 60
# The steps between frames are kept too, to follow a locomotive and to tell what is at rest.
_MOST_STEPS_IN_FILM = 20_000
_MOST_CELLS_IN_FRAMES = 5_000_000
# Of a larger layout, a picture shows only so many rings round the middle of the view.
_LARGEST_LAYOUT_LISTED = 50_000
_RINGS_OF_A_WINDOW = 6

_LABELS = Parameter("labels", "none", LABELS, "what is written on each cell")
# A player's view moves, so it has no fixed sectors to number.
_PLAYER_LABELS = attrs.evolve(_LABELS, choices=tuple(each for each in LABELS if each != "number"))
_PALETTE = Parameter("palette", "own", PALETTES, "the colours of the states")
_LOOK = (_LABELS, _PALETTE)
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
    Recording: (_PLAYER_LABELS, _PALETTE, *_FILM),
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
    scene = work.scene
    last_step = work.run.step
    settings: dict[str, Any] = settled(_FILM_OPTIONS[Figure], drawing, "the picture", "drawing")
    every = settings["every"]
    view = _view(work, settings)
    form = form_of(subject, exporter)
    notes = []

    window = None
    is_too_large = scene.circuit and scene.circuit.layout.cell_count > _LARGEST_LAYOUT_LISTED
    if is_too_large and drawing_options(exporter, subject):
        if view.follow:
            raise InputError("a film of so large a layout cannot follow its locomotive")
        radius = min(view.radius or _RINGS_OF_A_WINDOW, _RINGS_OF_A_WINDOW)
        view = attrs.evolve(view, radius=None if form is Recording else radius)
        window = disc(_RINGS_OF_A_WINDOW, view.center)
        notes.append(f"The layout is too large to list, so this has {radius} rings of it.")

    def frame(run: Playback) -> Pattern:
        if window is None:
            return run.pattern()
        return Pattern(run.states(window), tiling=work.rules.tiling)

    thing: object = None
    if subject == "schematic":
        thing = _netlist(work)
    elif subject == "step":
        thing = frame(work.run)
    elif form is Recording and _runs_by_rules_alone(scene):
        thing = work.jobs.run(
            lambda: run_subject(
                scene.pattern, rules, last_step, exporter, view, every=every, title=scene.title
            )
        )
    elif subject == "run":
        steps = _steps_filmed(last_step, every, len(frame(work.run)))
        thing = work.jobs.run(lambda: _history(work, steps, frame))
        if steps.start:
            notes.append(f"This has only the last {len(steps)} frames.")

    stem = f"{scene.title or rules.name}-{subject}"
    if subject == "rules":
        # Some formats hold the rule set's name, which must then be that of their file.
        stem = rules.name + _distinction(exporter)
        rules = attrs.evolve(rules, name=stem) if stem != rules.name else rules

    def make() -> str | bytes:
        columns = settings["columns"]
        return export(
            format, rules, thing, view=view, every=every, columns=columns, options=options
        )

    return Export(stem + exporter.suffix, make, " ".join(notes))


def _runs_by_rules_alone(scene: Scene) -> bool:
    """Tell whether a scene is just listed cells. A bench may hold the ends of its leads open."""
    return scene.circuit is None and (scene.bench is None or scene.bench.ends == NO_OPEN_ENDS)


def _distinction(exporter: Exporter) -> str:
    """Return what tells a format's files from those of an earlier one with the same suffix."""
    alike = (
        each.name
        for each in default_plugins().exporters
        if each.suffix == exporter.suffix and "rules" in subjects_of(each)
    )
    return "" if next(alike, exporter.name) == exporter.name else f"-{exporter.name}"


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


def _steps_filmed(last_step: int, every: int, cell_count: int) -> range:
    """Choose the steps of a film that ends at or just before the step that is showing."""
    affordable = min(_MOST_CELLS_IN_FRAMES // (cell_count + 1), _MOST_STEPS_IN_FILM)
    frame_count = min(_MOST_FRAMES, affordable // every + 1)
    first_frame = max(last_step // every + 1 - frame_count, 0)
    return range(first_frame * every, last_step + 1, every)


def _history(work: Workspace, steps: range, frame: Callable[[Playback], Pattern]) -> History:
    """Run the scene again, and keep every step from the first of some to the last."""
    run = playback_of(work.scene, work.running_rules, work.jobs)
    frames = []
    for step in range(steps[0], steps[-1] + 1):
        while run.step < step and not run.halt:
            stop_if_cancelled()
            run.seek(step)
        frames.append(frame(run))
    return History(work.running_rules, tuple(frames), first_step=steps.start)
