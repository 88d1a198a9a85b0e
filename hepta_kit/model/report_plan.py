"""The plan of a report: the figures, tables and remarks that a rule set declares."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import Location
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import CENTER, Cell

Span = tuple[int, int]
"""A first and a last step."""

NARROWEST_FIGURE = 120
WIDEST_FIGURE = 2000
"""In points. A narrower figure has no room for a legend, and a wider one is more than a poster."""

LABELS = ("none", "address", "state", "number")
HEADINGS = ("down", "right", "up", "left")
"""The ways that a part of a schematic can face, each a quarter turn counter-clockwise."""


@attrs.frozen
class Position:
    """Where a part of a schematic is, in steps of its grid. With no `heading`, one is chosen."""

    x: int
    y: int
    heading: str = ""


@attrs.frozen
class ColouredPath:
    """Some wires of a schematic, each named by the port that it starts from, and their colour."""

    title: str
    colour: str
    wires: tuple[str, ...]


@attrs.frozen
class SchematicPlan:
    """How to draw a netlist. All of it is optional, and none of it changes a wire's ends.

    Attributes:
        positions: A place for every part and every port of the netlist, or for none.
        names: The words to write in place of the names of some parts and ports.
        paths: Wires to draw in colour.
        highlight_colour: The colour of the way that a highlighted locomotive takes.
        highlight_title: What the legend calls that way.
    """

    positions: Mapping[str, Position] = attrs.field(factory=dict)
    names: Mapping[str, str] = attrs.field(factory=dict)
    paths: tuple[ColouredPath, ...] = ()
    highlight_colour: str = "#c8281e"
    highlight_title: str = "the locomotive's way"


@attrs.frozen
class Sketch:
    """A free drawing of railway tracks, for an idea that no netlist holds. Nothing checks it.

    Attributes:
        tracks: The corners of each track.
        bullets: The squares that mark selected tracks.
        labels: Words, with the place of the middle of each.
    """

    tracks: tuple[tuple[Position, ...], ...]
    bullets: tuple[Position, ...] = ()
    labels: tuple[tuple[Position, str], ...] = ()


@attrs.frozen
class PanelPlan:
    """One part of a figure.

    It sets exactly one of `tiling`, `gadget`, `pattern`, `scheme`, `machine`, `scenario`, `layout`
    and `sketch`. The attributes are named after the keys of a panel in TOML.

    Attributes:
        title: The words above it.
        tiling: A picture of the tiling itself: `lines`, `sectors` or `tree`.
        gadget: The name of a gadget to draw idle, cell by cell.
        scheme: The name of a gadget to draw as a schematic.
        arguments: The values of the gadget's parameters.
        scenario: The name of a scenario to film.
        steps: The part of the scenario to film. None is all of it.
        every: The number of steps from one frame to the next.
        center: As for a `View`.
        orientation: As for a `View`.
        labels: As for a `View`.
        depth: Whether a schematic is one closed box (0), as written (1), or opened in full (2).
        highlight: The input of a schematic whose locomotive's way is drawn in red.
        location: Where the panel is declared, for messages.
        layout: The name of a circuit to lay out, and draw whole.
        sketch: A free drawing.
        schematic: The positions, names and colours of a schematic, or the names of a layout.
        near: In place of `steps`: film only while cells change within so many rings of `center`.
        projection: As for a `View`.
        follow: As for a `View`.
        cell_names: Words to write on some cells.
        pattern: The file or the code of a pattern to draw.
        machine: The name of one of the report's machines, to draw as a schematic.
        radius: As for a `View`.
        ports: Whether a gadget's ports are marked.
    """

    title: str = ""
    tiling: str = ""
    gadget: str = ""
    scheme: str = ""
    arguments: Mapping[str, Argument] = attrs.field(factory=dict)
    scenario: str = ""
    steps: Span | None = None
    every: int = 1
    center: Cell = CENTER
    orientation: int = 0
    labels: str = "none"
    depth: int = 1
    highlight: str = ""
    location: Location | None = attrs.field(default=None, eq=False)
    layout: str = ""
    sketch: Sketch | None = None
    schematic: SchematicPlan = SchematicPlan()
    near: int | None = None
    projection: str = "disc"
    follow: bool = False
    cell_names: Mapping[Cell, str] = attrs.field(factory=dict)
    pattern: str = ""
    machine: str = ""
    radius: int | None = None
    ports: bool = True

    @property
    def is_film(self) -> bool:
        """Whether it shows a scenario at more than one step."""
        if not self.scenario:
            return False
        return self.steps is None or self.steps[0] != self.steps[1]


@attrs.frozen
class FigurePlan:
    """One figure of a report.

    Attributes:
        name: The name that its files take.
        number: Its printed number. By default, figures are counted from 1.
        caption: The words below it.
        columns: The number of discs in a row, or 0 to let the panels decide.
        animated: Whether its first scenario is also written as an animation.
        panels: Its parts. With none, the figure only holds a place.
        legend: Other words for the legend, by the letter of a state or the words of a symbol.
        latex_caption: LaTeX to set in place of the caption.
        width: The most points that it may be wide, or 0 for the report's width.
        stable_name: A name for its unnumbered files, if `name` would change as others are added.
    """

    name: str
    number: str = ""
    caption: str = ""
    columns: int = 0
    animated: bool = False
    panels: tuple[PanelPlan, ...] = ()
    legend: Mapping[str, str] = attrs.field(factory=dict)
    latex_caption: str = ""
    width: int = 0
    stable_name: str = ""


@attrs.frozen
class Watch:
    """A cell to trace, in one scenario or in several that differ only by colour.

    With no `steps`, it is traced for as long as its neighbourhood changes. With `apart`,
    each scenario has rows of its own, even where one scheme could spell them all.
    """

    scenarios: tuple[str, ...]
    cell: Cell
    steps: Span | None = None
    apart: bool = False


@attrs.frozen
class PrintedRow:
    """A row of a trace, as a publication prints it.

    Attributes:
        text: The rule or the scheme.
        numbers: One rule number for all the scenarios, or one for each. It is None for a scenario
            that the row is not about.
        repeats: For how many steps in a row it is said to fire.
        location: Where the row is declared, for messages.
    """

    text: str
    numbers: tuple[int | None, ...]
    repeats: int = 1
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class ColumnPlan:
    """One column of a table of traces.

    Attributes:
        title: Its heading.
        watches: What it traces, one after the other.
        section: A heading that it shares with the columns beside it.
        printed: The rows that a publication prints in its place, to be compared with it.
        location: Where the column is declared, for messages.
    """

    title: str
    watches: tuple[Watch, ...]
    section: str = ""
    printed: tuple[PrintedRow, ...] = ()
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class ListingPlan:
    """A gadget whose cells and ports a table lists."""

    gadget: str
    arguments: Mapping[str, Argument] = attrs.field(factory=dict)
    title: str = ""
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class TablePlan:
    """A table of traces, or of gadgets' cells. With neither, it is the full rule table."""

    name: str
    number: str = ""
    caption: str = ""
    columns: tuple[ColumnPlan, ...] = ()
    listings: tuple[ListingPlan, ...] = ()
    latex_caption: str = ""


@attrs.frozen
class Remark:
    """An erratum that no comparison of tables can find, or else a choice of design.

    One that `is_serious` keeps the automaton from working, and so leads the list.
    """

    where: str
    text: str
    is_choice: bool = False
    is_serious: bool = False


@attrs.frozen
class MachinePlan:
    """A machine that a report builds, to measure or to draw. If it `runs`, it is run to its end."""

    name: str
    program: str
    values: Mapping[str, int] = attrs.field(factory=dict)
    style: str = ""
    runs: bool = False
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class ReportPlan:
    """All that a rule set declares for its report. With no figure and no table, defaults apply.

    Attributes:
        introduction: How to read the report.
        errata_introduction: How to read its errata.
        figures: Its figures.
        tables: Its tables.
        remarks: The errata that no comparison finds, and the choices of design.
        summary: What the automaton is and does, for a reader who has never met it.
        original: The name or the file of the table that this one was made from, if any.
        width: The most points that a figure may be wide, or 0 for the default.
        prefix: What the names of the macros in `numbers.tex` start with.
        machines: The machines whose sizes it gives.
        proof: A file with the JSON that `hepta prove` printed, whose digests it gives.
        locations: Where each key of `[report]` is set, for messages.
    """

    introduction: str = ""
    errata_introduction: str = ""
    figures: tuple[FigurePlan, ...] = ()
    tables: tuple[TablePlan, ...] = ()
    remarks: tuple[Remark, ...] = ()
    summary: str = ""
    original: str = attrs.field(default="", eq=False)
    width: int = 0
    prefix: str = "hepta"
    machines: tuple[MachinePlan, ...] = ()
    proof: str = ""
    locations: Mapping[str, Location] = attrs.field(factory=dict, eq=False)
