"""A whole report, computed but not yet written."""

from collections.abc import Callable, Iterator, Mapping

import attrs

from hepta_kit.checking.findings import Findings
from hepta_kit.checking.messages import findings_text
from hepta_kit.drawing.report.errata import Errata, compare
from hepta_kit.drawing.report.figures import animate_figure, draw_figure
from hepta_kit.drawing.report.traces import Runs, TraceColumn, TraceTable
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.errors import InputError
from hepta_kit.model.report_plan import ColumnPlan, FigurePlan, PanelPlan, ReportPlan, TablePlan
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable

_MOST_DEFAULT_FIGURES = 40
_MOST_DEFAULT_FRAMES = 36

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how much is done, and how much there is."""


@attrs.frozen
class ReportItem:
    """A table or a figure. `content` is None for a figure that only holds a place."""

    kind: str
    name: str
    number: str
    caption: str
    content: RuleTable | TraceTable | Figure | None
    animation: Animation | None = None

    @property
    def label(self) -> str:
        """`Figure 4`."""
        return f"{self.kind.title()} {self.number}"

    @property
    def stem(self) -> str:
        """The path of the item's files within the report, without a suffix."""
        prefix = f"{int(self.number):02}-" if self.number.isdecimal() else ""
        return f"{self.kind}s/{prefix}{self.name}"


@attrs.frozen(repr=False)
class Report:
    """`files` gives, for an item's stem or for `rules`, the path written by each exporter."""

    rules: RuleSet
    findings: Findings
    tables: tuple[ReportItem, ...]
    figures: tuple[ReportItem, ...]
    errata: Errata
    files: Mapping[str, Mapping[str, str]] = attrs.field(factory=dict)

    @property
    def title(self) -> str:
        """The rule set's title, or else its name."""
        return self.rules.title or self.rules.name

    @property
    def verdict(self) -> str:
        """What the checker says, as `hepta check` prints it."""
        return findings_text(self.findings)


def _default_figures(findings: Findings) -> Iterator[FigurePlan]:
    yield FigurePlan(
        "sectors", caption="The sectors and their cells.", panels=(PanelPlan(tiling="sectors"),)
    )
    for index, gadget in enumerate(findings.rules.own_gadgets[:_MOST_DEFAULT_FIGURES], 1):
        panel = (
            PanelPlan(scheme=gadget.name)
            if gadget.netlist
            else PanelPlan(gadget=gadget.name, labels="address")
        )
        yield FigurePlan(f"gadget-{index}", caption=f"The {gadget.name}.", panels=(panel,))
    filmed = [o for o in findings.outcomes if not findings.rules.is_about_circuit(o.scenario)]
    for index, outcome in enumerate(filmed[:_MOST_DEFAULT_FIGURES], 1):
        name = outcome.scenario.name
        panel = PanelPlan(scenario=name, every=1 + outcome.steps // _MOST_DEFAULT_FRAMES)
        yield FigurePlan(f"scenario-{index}", caption=f"Scenario: {name}.", panels=(panel,))


def _plan(findings: Findings) -> ReportPlan:
    plan = findings.rules.report
    if not plan.figures and not plan.tables:
        plan = attrs.evolve(plan, figures=tuple(_default_figures(findings)))
    if all(table.columns for table in plan.tables):
        plan = attrs.evolve(
            plan, tables=(*plan.tables, TablePlan("rules", caption="The rule table."))
        )
    return plan


def _column(runs: Runs, plan: ColumnPlan) -> TraceColumn:
    try:
        return runs.column(plan)
    except InputError as error:
        raise error.at(plan.location) from None


def compute_report(findings: Findings, palette: str, progress: Progress) -> Report:
    rules, runs = findings.rules, Runs(findings.rules)
    rules.require_consistent()
    plan, tables, figures = _plan(findings), [], []
    for index, table in enumerate(plan.tables):
        progress("tracing", index, len(plan.tables))
        columns = tuple(_column(runs, column) for column in table.columns)
        number, content = table.number or str(index + 1), TraceTable(columns) if columns else rules
        tables.append(ReportItem("table", table.name, number, table.caption, content))
    for index, figure in enumerate(plan.figures):
        progress("drawing", index, len(plan.figures))
        drawn = draw_figure(runs, figure, palette) if figure.panels else None
        animation = animate_figure(runs, figure, palette) if figure.animated else None
        number = figure.number or str(index + 1)
        figures.append(ReportItem("figure", figure.name, number, figure.caption, drawn, animation))
    return Report(
        rules, findings, tuple(tables), tuple(figures), compare(runs, plan.tables, findings)
    )
