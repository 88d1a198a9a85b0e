"""Drawing the figures that a report's plan declares."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from hepta_kit.circuits.layout.pipeline import lay_out
from hepta_kit.drawing.composition import (
    NARROWEST_LEGIBLE_PICTURE,
    PAGE_WIDTH,
    LegendEntry,
    Panel,
    Picture,
    compose,
    disc_diameter,
    picture_width,
)
from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.drawing.films import MAX_FRAMES, Film, film_steps, shoot
from hepta_kit.drawing.legends import state_legend
from hepta_kit.drawing.pictures import FILM_COLUMNS, animate
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.report.inputs import ReportInputs
from hepta_kit.drawing.report.ports import mark_ports
from hepta_kit.drawing.report.traces import Runs, eventful_span
from hepta_kit.drawing.schematics.schematic import Schematic, schematic
from hepta_kit.drawing.schematics.sketch import draw_sketch
from hepta_kit.drawing.shapes import Animation, Figure, shrunk, widened
from hepta_kit.drawing.tiling_views import tiling_view, tree_legend
from hepta_kit.drawing.unrolled import unrolled
from hepta_kit.errors import AutomatonError, InputError, shorten, unknown
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist, Part
from hepta_kit.model.report_plan import FigurePlan, PanelPlan, Span
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.simulation.history import History
from hepta_kit.tiling.regions import disc

logger = logging.getLogger(__name__)

_MOST_STILLS_IN_A_ROW = 3
_LONGEST_MESSAGE = 300
# A diagram has no frame, so it needs more than the usual gap to stand apart from the next.
_DIAGRAM_MARGIN = 8.0
# Labels stop shrinking at 6 points. Below this scale they fill the room that diagrams leave them.
_LEAST_UNCROWDED_SCALE = 0.7


class _Drawn(NamedTuple):
    """The pictures of a panel, and the legend of whatever they show other than states."""

    film: Film
    legend: Sequence[LegendEntry] = ()


def draw_figure(
    runs: Runs, plan: FigurePlan, palette: str, inputs: ReportInputs = ReportInputs()
) -> Figure:
    """Draw all the panels of a figure, above one legend."""
    page_width = plan.width or PAGE_WIDTH
    panels = []
    films = []
    symbols: dict[str, LegendEntry] = {}
    for panel in plan.panels:
        # A still rectangle is too flat to share a row.
        spans_page = panel.projection == "band" and not panel.is_film
        width = picture_width(1 if spans_page else _columns(plan), panel.projection, page_width)
        try:
            drawn = _draw_panel(runs, panel, palette, width, inputs)
        except InputError as error:
            raise error.at(panel.location) from None
        frames = [_narrowed(frame, plan) for frame in drawn.film.frames]
        panels.append(Panel(frames, panel.title))
        if panel.gadget or panel.scenario or panel.pattern:
            films.append(drawn.film)
        symbols |= {entry.text: entry for entry in drawn.legend}
    view = View(palette=palette, legend=bool(films))
    legend = state_legend(films, runs.rules, view, plan.legend)
    legend += [entry._replace(text=plan.legend.get(text, text)) for text, entry in symbols.items()]
    return compose(panels, legend, plan.caption, legend_lines=1, page_width=page_width)


def _narrowed(picture: Picture, plan: FigurePlan) -> Picture:
    """Shrink a diagram to fit the page. If that crowds it, a width must have been asked for."""
    scale = picture_width(1, "band", plan.width or PAGE_WIDTH) / picture.figure.width
    if scale >= 1 or (scale < _LEAST_UNCROWDED_SCALE and not plan.width):
        return picture
    if scale < _LEAST_UNCROWDED_SCALE:
        logger.warning(
            "figure %s is shrunk to %.0f%%, so its labels may overlap; give it a width of its own",
            plan.name,
            100 * scale,
        )
    return picture._replace(figure=shrunk(picture.figure, scale))


def animate_figure(runs: Runs, plan: FigurePlan, palette: str) -> Animation:
    """Animate the whole run of the figure's first scenario, from a view that stands still."""
    panel = next(panel for panel in plan.panels if panel.scenario)
    history = runs.history(panel.scenario)
    every = 1 + len(history) // MAX_FRAMES
    view = attrs.evolve(_view(panel, palette), follow=False)
    return animate(history, view, panel.scenario, every=every)


def record_figure(runs: Runs, plan: FigurePlan, palette: str) -> Recording | None:
    """Record the whole run of the figure's first film, if it has one that a player can hold."""
    panel = next((panel for panel in plan.panels if panel.is_film), None)
    if panel is None:
        return None
    history = runs.history(panel.scenario, panel.steps)
    view = attrs.evolve(_view(panel, palette), labels="none", projection="disc", radius=None)
    try:
        return Recording.of_history(history, view, panel.scenario)
    except InputError as error:
        logger.warning("figure %s has no player: %s", plan.name, error)
        return None


def _columns(plan: FigurePlan) -> int:
    """Choose how many discs go in a row: those asked for, unless they would be illegible."""
    has_film = any(panel.is_film for panel in plan.panels)
    by_default = FILM_COLUMNS if has_film else min(len(plan.panels), _MOST_STILLS_IN_A_ROW)
    columns = plan.columns or by_default
    while disc_diameter(columns, plan.width or PAGE_WIDTH) < NARROWEST_LEGIBLE_PICTURE:
        columns -= 1
    return columns


def _view(plan: PanelPlan, palette: str) -> View:
    return View(
        plan.center,
        plan.orientation,
        plan.radius,
        labels=plan.labels,
        palette=palette,
        projection=plan.projection,
        follow=plan.follow,
    )


def _still(figure: Figure, legend: Sequence[LegendEntry] = ()) -> _Drawn:
    return _Drawn(Film([Picture(figure)]), legend)


def _diagram(figure: Figure, legend: Sequence[LegendEntry]) -> _Drawn:
    return _still(widened(figure, _DIAGRAM_MARGIN), legend)


def _draw_panel(
    runs: Runs, plan: PanelPlan, palette: str, width: float, inputs: ReportInputs
) -> _Drawn:
    rules = runs.rules
    view = _view(plan, palette)
    if plan.tiling:
        legend = tree_legend(rules.tiling) if plan.tiling == "tree" else []
        return _still(tiling_view(plan.tiling, width, rules.tiling), legend)
    if plan.scheme:
        drawn = draw_schematic(rules, plan, palette)
        return _diagram(drawn.figure, drawn.legend)
    if plan.machine or plan.layout:
        return _draw_laid_out(rules, plan, palette, inputs)
    if plan.sketch:
        return _diagram(*draw_sketch(plan.sketch))
    if plan.gadget or plan.pattern:
        painter = DiscPainter(rules.states, view.on(rules.tiling), width, plan.cell_names)
        if plan.gadget:
            return _draw_gadget(rules, plan, painter)
        cells = inputs.patterns[plan.pattern].under(rules).cells
        # One pattern does not tell what moves, so every state keeps its own name.
        seen = frozenset(painter.in_sight(cells).values())
        return _Drawn(Film([Picture(painter.paint(cells))], passing=seen))
    if plan.steps:
        # Too many frames are refused now, and not after their long run.
        first, last = plan.steps
        film_steps(last, plan.every, first)
    history = runs.history(plan.scenario, plan.steps)
    return _Drawn(shoot(history, _steps_shown(plan, history), view, width, plan.cell_names))


def _draw_gadget(rules: RuleSet, plan: PanelPlan, painter: DiscPainter) -> _Drawn:
    structure = rules.gadget(plan.gadget)(**plan.arguments)
    cells = structure.on_test_bench().under(rules).cells
    picture = Picture(painter.paint(cells))
    if plan.ports and structure.ports:
        picture = Picture(*mark_ports(picture.figure, painter, structure))
    return _Drawn(Film([picture], resting=frozenset(painter.in_sight(cells).values())))


def _draw_laid_out(rules: RuleSet, plan: PanelPlan, palette: str, inputs: ReportInputs) -> _Drawn:
    """Draw a circuit's layout, or a machine's schematic, whose wiring is chosen by layout."""
    if plan.machine and plan.machine not in inputs.machines:
        raise InputError(unknown("machine", plan.machine, inputs.machines))
    try:
        if plan.layout:
            layout = lay_out(rules.gadget(plan.layout).circuit(**plan.arguments), rules)
            return _still(*unrolled(layout, palette, plan.schematic.names))
        netlist = inputs.machines[plan.machine].netlist
    except AutomatonError as error:
        # Rules that fail their check still get a report, which shows where they fail.
        why = shorten(f"These rules cannot lay it out: {error}", _LONGEST_MESSAGE)
        return _Drawn(Film([Picture(Figure(PAGE_WIDTH / 2, 1, ()), why)]))
    drawn = schematic(netlist, rules, plan.depth > 1, plan.highlight, plan.schematic, palette)
    return _diagram(drawn.figure, drawn.legend)


def _span(plan: PanelPlan, history: History) -> Span:
    if plan.near is None:
        return plan.steps or (0, len(history) - 1)
    near = list(disc(plan.near, plan.center))
    return eventful_span([[frame.cells.get(place) for place in near] for frame in history])


def _steps_shown(plan: PanelPlan, history: History) -> list[int]:
    end = len(history) - 1
    first, last = _span(plan, history)
    steps = list(film_steps(min(last, end), plan.every, first=min(first, end)))
    # A film that is cut short must end on the frame that shows why.
    if history.missing and last >= end and end not in steps:
        steps.append(end)
    return steps


def draw_schematic(rules: RuleSet, plan: PanelPlan, palette: str) -> Schematic:
    """Draw the schematic that a panel asks for."""
    gadget = rules.gadget(plan.scheme)
    is_closed = plan.depth == 0
    netlist = _as_one_part(gadget, plan) if is_closed else gadget.circuit(**plan.arguments)
    return schematic(netlist, rules, plan.depth > 1, plan.highlight, plan.schematic, palette)


def _as_one_part(gadget: Gadget, plan: PanelPlan) -> Netlist:
    """Make a netlist of one part, to show a gadget from outside."""
    if gadget.netlist:
        inner = gadget.circuit(**plan.arguments)
        inputs = inner.inputs
        outputs = inner.outputs
    else:
        ports = gadget(**plan.arguments).ports
        inputs = {port.name: port.colours for port in ports if port.direction == "in"}
        outputs = tuple(port.name for port in ports if port.direction == "out")
    wires = [f"{port} -> {gadget.name}.{port}" for port in inputs]
    wires += [f"{gadget.name}.{port} -> {port}" for port in outputs]
    return Netlist({gadget.name: Part(gadget.name, plan.arguments)}, wires, inputs, outputs)
