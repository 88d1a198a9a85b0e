"""Pictures of patterns and of runs."""

from collections.abc import Iterable, Sequence

from hepta_kit.drawing.composition import (
    LegendEntry,
    Panel,
    Picture,
    compose,
    disc_diameter,
    state_legend,
    with_legend,
)
from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.drawing.palette import colours
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.history import History

MAX_FRAMES = 600
MAX_COLUMNS = 48
"""With more frames in a row, each disc would be about a millimetre across."""

FILM_COLUMNS = 6
_ANIMATION_DIAMETER = 300.0


def draw(pattern: Pattern, rules: RuleTable, view: View = View(), title: str = "") -> Figure:
    """Draw a pattern in the Poincaré disc. Cells that are too small to see are left out.

    Args:
        pattern: The cells to draw.
        rules: The rule table, for its states' colours and names.
        view: The centre, the palette and the labels.
        title: The figure's title.

    Returns:
        A figure, which a notebook shows and `export` writes.

    Examples:
        >>> life = hk.load_rules("life")
        >>> hk.draw(hk.Pattern({"0": "1", "1(1)": "1"}), life, hk.View(radius=2))
        <Figure: 412 by 424 points>
    """
    pattern = pattern.in_states(rules.states)
    disc = DiscPainter(rules.states, view, disc_diameter(1)).paint(pattern.cells)
    return with_legend(disc, legend_for([pattern], rules.states, view), title)


def film_strip(
    history: History,
    view: View = View(),
    title: str = "",
    *,
    every: int = 1,
    columns: int = FILM_COLUMNS,
) -> Figure:
    """Draw the frames of a run in rows, each with its step below it.

    Args:
        history: The run.
        view: The centre, the palette and the labels.
        title: The figure's title.
        every: The number of steps from one frame to the next.
        columns: The number of frames in a row.

    Returns:
        A figure that may be split into pages between its rows.

    Raises:
        InputError: There would be over 600 frames, or over 48 in a row.

    Examples:
        >>> life = hk.load_rules("life")
        >>> history = hk.run(hk.soup(life.states, 2, 1), life, steps=7)
        >>> len(hk.film_strip(history, columns=4).rows())
        2
    """
    steps = film_steps(len(history) - 1, every)
    abreast = min(columns, len(steps))
    if not 1 <= abreast <= MAX_COLUMNS:
        raise InputError(f"a film strip has 1 to {MAX_COLUMNS} columns, not {columns:,}")
    frames = film_frames(history, steps, view, disc_diameter(abreast))
    return compose([Panel(frames)], legend_for(history, history.rules.states, view), title)


def animate(history: History, view: View = View(), title: str = "", *, every: int = 1) -> Animation:
    """Draw the frames of a run, to be shown one after the other.

    Args:
        history: The run.
        view: The centre, the palette and the labels.
        title: The animation's title.
        every: The number of steps from one frame to the next.

    Returns:
        An animation, which a notebook plays and `export` writes as `animated-svg` or `gif`.

    Raises:
        InputError: There would be over 600 frames.

    Examples:
        >>> life = hk.load_rules("life")
        >>> history = hk.run(hk.soup(life.states, 2, 1), life, steps=6)
        >>> len(hk.animate(history, every=2).frames)
        4
    """
    steps = film_steps(len(history) - 1, every)
    pictures = film_frames(history, steps, view, _ANIMATION_DIAMETER)
    legend = legend_for(history, history.rules.states, view)
    frames = tuple(compose([Panel([picture])], legend) for picture in pictures)
    return Animation(frames, title=title)


def film_steps(last: int, every: int, first: int = 0) -> range:
    """The steps that a film shows. Raises `InputError` if they are too many to draw."""
    if every < 1:
        raise InputError(f"every must be at least 1, got {every}")
    count = (last - first) // every + 1
    if not 1 <= count <= MAX_FRAMES:
        raise InputError(
            f"a film has 1 to {MAX_FRAMES} frames, not {count:,}; "
            "choose other steps, or show only every few"
        )
    return range(first, last + 1, every)


def film_frames(
    history: History, steps: Sequence[int], view: View, diameter: float
) -> list[Picture]:
    """A captioned disc for each step. Cells that lack a rule are crossed."""
    painter = DiscPainter(history.rules.states, view, diameter)
    frames = []
    for step in steps:
        crossed = {missing.cell for missing in history.missing if missing.step == step}
        caption = f"t = {history.first_step + step}"
        if crossed:
            caption += ", no rule"
        frames.append(Picture(painter.paint(history[step].cells, crossed), caption))
    return frames


def legend_for(patterns: Iterable[Pattern], states: States, view: View) -> list[LegendEntry]:
    """A legend of the states in some patterns, if the view asks for one."""
    if not view.legend:
        return []
    shown = {state for pattern in patterns for state in pattern.cells.values()}
    return state_legend(states, colours(states, view.palette), shown)
