"""Pictures of patterns and of runs."""

from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.drawing.composition import Panel, compose, picture_width, with_legend
from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.drawing.films import Film, film_steps, shoot
from hepta_kit.drawing.legends import state_legend
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.drawing.unrolled import unrolled
from hepta_kit.errors import InputError
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.history import History

MAX_COLUMNS = 48
"""With more frames in a row, each disc would be about a millimetre across."""

FILM_COLUMNS = 6
_ANIMATION_DIAMETER = 300.0


def draw(
    pattern: Pattern | Layout, rules: RuleTable, view: View = View(), title: str = ""
) -> Figure:
    """Draw a pattern in the Poincaré disc, or a whole laid-out circuit with its rings unrolled.

    Cells that are too small to see are left out of a pattern. A layout is drawn from its gadgets
    and the lengths of its tracks, so it need not be small enough to list.

    Args:
        pattern: The cells to draw, or the layout.
        rules: The rule table, for its states' colours and names.
        view: The centre, the palette and the labels. A layout takes only the palette and legend.
        title: The figure's title.

    Returns:
        A figure, which a notebook shows and `export` writes.

    Examples:
        >>> life = hk.load_rules("life")
        >>> hk.draw(hk.Pattern({"0": "1", "1(1)": "1"}), life, hk.View(radius=2))
        <Figure: 412 by 424 points>
    """
    if isinstance(pattern, Layout):
        whole, legend = unrolled(pattern, view.palette)
        return with_legend(whole, legend if view.legend else (), title)
    pattern = pattern.under(rules)
    view = view.on(rules.tiling)
    painter = DiscPainter(rules.states, view, picture_width(1, view.projection))
    # One pattern does not tell what moves, so every state keeps its own name.
    still = Film([], passing=frozenset(painter.in_sight(pattern.cells).values()))
    return with_legend(painter.paint(pattern.cells), state_legend([still], rules, view), title)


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
    film = shoot(history, steps, view, picture_width(abreast, view.projection))
    return compose([Panel(film.frames)], state_legend([film], history.rules, view), title)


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
    film = shoot(history, steps, view, _ANIMATION_DIAMETER)
    legend = state_legend([film], history.rules, view)
    frames = tuple(compose([Panel([picture])], legend) for picture in film.frames)
    return Animation(frames, title=title)
