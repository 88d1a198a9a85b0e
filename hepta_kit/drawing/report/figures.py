"""A declared figure, drawn."""

from collections.abc import Sequence

from hepta_kit.drawing import pictures
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.report.traces import Runs
from hepta_kit.drawing.schematic import NOTE, scheme
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.drawing.sheet import WIDTH, Panel, column_width, sheet
from hepta_kit.drawing.tiling_views import TREE_LEGEND, tiling_view
from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist, Part
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.report_plan import FigurePlan, PanelPlan
from hepta_kit.simulation.history import History

_MOST_STILLS_ABREAST = 3


def _view(plan: PanelPlan, palette: str) -> View:
    return View(plan.center, plan.orientation, labels=plan.labels, palette=palette)


def _steps(plan: PanelPlan, history: History) -> Sequence[int]:
    end = len(history) - 1
    first, last = plan.steps or (0, end)
    steps = list(range(min(first, end), min(last, end) + 1, plan.every))
    # A film that is cut short must end on the frame that shows why.
    return [*steps, end] if history.missing and last >= end > steps[-1] else steps


def draw_figure(runs: Runs, plan: FigurePlan, palette: str) -> Figure:
    is_film = any(p.scenario and not (p.steps and p.steps[0] == p.steps[1]) for p in plan.panels)
    stills = min(len(plan.panels), _MOST_STILLS_ABREAST)
    diameter = column_width(plan.columns or (pictures.FILM_COLUMNS if is_film else stills))
    panels, shown = [], list[Pattern]()
    for panel in plan.panels:
        try:
            drawn, patterns = _draw_panel(runs, panel, palette, diameter)
        except InputError as error:
            raise error.at(panel.location) from None
        panels.append(Panel(panel.title, drawn))
        shown += patterns
    legend = pictures.legend(runs.rules.states, View(palette=palette), shown) if shown else []
    legend += TREE_LEGEND if any(panel.tiling == "tree" for panel in plan.panels) else ()
    if any(panel.scheme for panel in plan.panels):
        # Two schemes are easier to compare side by side, even if the page must then shrink them.
        return sheet(panels, [*legend, ("", NOTE)], plan.caption, 1.4 * WIDTH)
    return sheet(panels, legend, plan.caption)


def _draw_panel(
    runs: Runs, plan: PanelPlan, palette: str, diameter: float
) -> tuple[list[tuple[Figure, str]], list[Pattern]]:
    view, rules = _view(plan, palette), runs.rules
    if plan.tiling:
        return [(tiling_view(plan.tiling, diameter), "")], []
    if plan.scheme:
        gadget = rules.gadget(plan.scheme)
        netlist = gadget.circuit(**plan.arguments) if plan.depth else _alone(gadget, plan)
        return [(scheme(netlist, rules, plan.depth > 1, plan.highlight), "")], []
    if plan.gadget:
        pattern = (
            rules.gadget(plan.gadget)(**plan.arguments).on_test_bench().in_states(rules.states)
        )
        disc = pictures.painter(rules.states, view, diameter).paint(pattern.cells)
        return [(disc, "")], [pattern]
    history = runs.history(plan.scenario, plan.steps)
    steps = _steps(plan, history)
    return pictures.film_frames(history, steps, view, diameter), [history[t] for t in steps]


def _alone(gadget: Gadget, plan: PanelPlan) -> Netlist:
    """A netlist of one part, to show a gadget from outside."""
    if gadget.netlist:
        inner = gadget.circuit(**plan.arguments)
        inputs, outputs = inner.inputs, inner.outputs
    else:
        ports = gadget(**plan.arguments).ports
        inputs = {port.name: port.colours for port in ports if port.direction == "in"}
        outputs = tuple(port.name for port in ports if port.direction == "out")
    wires = [f"{port} -> {gadget.name}.{port}" for port in inputs]
    wires += [f"{gadget.name}.{port} -> {port}" for port in outputs]
    return Netlist({gadget.name: Part(gadget.name, plan.arguments)}, wires, inputs, outputs)


def animate_figure(runs: Runs, plan: FigurePlan, palette: str) -> Animation:
    """The whole run of the figure's first scenario."""
    panel = next(panel for panel in plan.panels if panel.scenario)
    history = runs.history(panel.scenario)
    every = 1 + len(history) // pictures.MAX_FRAMES
    return pictures.animate(history, _view(panel, palette), panel.scenario, every=every)
