"""What a rule set declares for its report."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import Location
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import CENTER, Cell

Span = tuple[int, int]
"""A first and a last step."""


@attrs.frozen
class PanelPlan:
    """Part of a figure: a view of the `tiling`, an idle `gadget`, a `scenario`, or a `scheme`."""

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


@attrs.frozen
class FigurePlan:
    """A figure. One with no panels only holds a place. An `animated` one also gets a film."""

    name: str
    number: str = ""
    caption: str = ""
    columns: int = 0
    animated: bool = False
    panels: tuple[PanelPlan, ...] = ()


@attrs.frozen
class Watch:
    """One cell over some steps, in one scenario or in several that differ only by colour."""

    scenarios: tuple[str, ...]
    cell: Cell
    steps: Span | None = None


@attrs.frozen
class PrintedRow:
    """A row as a publication prints it: a rule or scheme, its numbers, and its subscript.

    A number is None for a run that the row is not about.
    """

    text: str
    numbers: tuple[int | None, ...]
    repeats: int = 1
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen
class ColumnPlan:
    """A column of a trace table, and what was `printed` in its place, if anything."""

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
    """The report of a rule set. If it lists no figure and no table, a default one is made."""

    introduction: str = ""
    errata_introduction: str = ""
    figures: tuple[FigurePlan, ...] = ()
    tables: tuple[TablePlan, ...] = ()
    remarks: tuple[Remark, ...] = ()
