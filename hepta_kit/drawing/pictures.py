"""Pictures of patterns and runs."""

from collections.abc import Iterable, Sequence

from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.drawing.palette import colours
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.drawing.sheet import Panel, column_width, sheet, state_legend
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.history import History

MAX_FRAMES = 600
FILM_COLUMNS = 6
_ANIMATION_DIAMETER = 300.0


def painter(states: States, view: View, diameter: float) -> DiscPainter:
    return DiscPainter(view, diameter, colours(states, view.palette), states.quiescent)


def legend(states: States, view: View, patterns: Iterable[Pattern]) -> list[tuple[str, str]]:
    shown = {state for pattern in patterns for state in pattern.cells.values()}
    return state_legend(states, colours(states, view.palette), shown) if view.legend else []


def film_frames(
    history: History, steps: Sequence[int], view: View, diameter: float
) -> list[tuple[Figure, str]]:
    """A captioned disc for each step. Cells that lack a rule are crossed."""
    if not 1 <= len(steps) <= MAX_FRAMES:
        raise InputError(
            f"a film has 1 to {MAX_FRAMES} frames, not {len(steps):,}; "
            "choose other steps, or show only every few"
        )
    discs, frames = painter(history.rules.states, view, diameter), []
    for step in steps:
        crossed = {missing.cell for missing in history.missing if missing.step == step}
        caption = f"t = {history.first_step + step}" + ", no rule" * bool(crossed)
        frames.append((discs.paint(history[step].cells, crossed), caption))
    return frames


def draw(pattern: Pattern, rules: RuleTable, view: View = View(), title: str = "") -> Figure:
    """A pattern in the Poincaré disc."""
    pattern = pattern.in_states(rules.states)
    disc = painter(rules.states, view, column_width(1)).paint(pattern.cells)
    return sheet([Panel("", [(disc, "")])], legend(rules.states, view, [pattern]), title)


def film_strip(
    history: History,
    view: View = View(),
    title: str = "",
    *,
    every: int = 1,
    columns: int = FILM_COLUMNS,
) -> Figure:
    """The frames of a run, side by side."""
    steps = range(0, len(history), every)
    frames = film_frames(history, steps, view, column_width(min(columns, len(steps))))
    return sheet([Panel("", frames)], legend(history.rules.states, view, history), title)


def animate(history: History, view: View = View(), title: str = "", *, every: int = 1) -> Animation:
    """The frames of a run, one after the other."""
    return animate_steps(history, range(0, len(history), every), view, title)


def animate_steps(history: History, steps: Sequence[int], view: View, title: str) -> Animation:
    keys = legend(history.rules.states, view, history)
    frames = film_frames(history, steps, view, _ANIMATION_DIAMETER)
    return Animation(tuple(sheet([Panel("", [frame])], keys) for frame in frames), title=title)
