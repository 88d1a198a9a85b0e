"""The plan of a report: the figures, tables and remarks that a rule set declares."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import Location
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import CENTER, Cell

Span = tuple[int, int]
"""A first and a last step."""


@attrs.frozen
class PanelPlan:
    """One part of a figure. It sets exactly one of `tiling`, `gadget`, `scheme` and `scenario`.

    The attributes are named after the keys of a panel in TOML.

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
    """

    name: str
    number: str = ""
    caption: str = ""
    columns: int = 0
    animated: bool = False
    panels: tuple[PanelPlan, ...] = ()


@attrs.frozen
class Watch:
    """A cell to trace, in one scenario or in several that differ only by colour.

    With no `steps`, it is traced for as long as its neighbourhood changes.
    """

    scenarios: tuple[str, ...]
    cell: Cell
    steps: Span | None = None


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
class TablePlan:
    """A table of traces or, with no columns, the full rule table."""

    name: str
    number: str = ""
    caption: str = ""
    columns: tuple[ColumnPlan, ...] = ()


@attrs.frozen
class Remark:
    """An erratum that no comparison of tables can find."""

    where: str
    text: str


@attrs.frozen
class ReportPlan:
    """All that a rule set declares for its report. With no figure and no table, defaults apply."""

    introduction: str = ""
    errata_introduction: str = ""
    figures: tuple[FigurePlan, ...] = ()
    tables: tuple[TablePlan, ...] = ()
    remarks: tuple[Remark, ...] = ()
