"""A whole report, computed but not yet written."""

import re
from collections.abc import Callable, Iterator, Mapping

import attrs

from hepta_kit.checking.findings import Findings
from hepta_kit.checking.messages import findings_text
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.report.errata import Errata, find_errata
from hepta_kit.drawing.report.inputs import ReportInputs
from hepta_kit.drawing.report.listings import Listings, list_gadgets
from hepta_kit.drawing.report.numbers import Numbers, count
from hepta_kit.drawing.report.traces import Runs, TraceTable
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.errors import InputError
from hepta_kit.model.report_plan import FigurePlan, PanelPlan, ReportPlan, TablePlan
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.credit import Credit
from hepta_kit.model.rules.table import RuleTable

_MOST_DEFAULT_FIGURES = 40
_MOST_DEFAULT_FRAMES = 36
_LONGEST_FILE_NAME = 60
_RULE_TABLE_CAPTION = "The rule table: number, state, neighbours in minimal form, next state."

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how much is done, and how much there is."""


def no_progress(doing: str, done: int, total: int) -> None:
    """Show nothing. This is the default `Progress`."""


@attrs.frozen
class ReportItem:
    """A table or a figure of a `Report`.

    Attributes:
        kind: `table` or `figure`.
        name: The name that its files take.
        number: Its number, as it is printed.
        caption: Its caption.
        content: The rule table, the traces, the gadgets' listings or the picture. None if it only
            holds a place.
        animation: For an animated figure, the whole run of its first scenario.
        recording: For a figure with a film, the whole run of the first one, for a player.
        latex_caption: LaTeX that its author gave, to set in place of the caption.
        stable_name: The name in its `stable_stem`, if that is not `name`.

    Examples:
        >>> item = hk.ReportItem("figure", "fork", "4", "The idle fork.", content=None)
        >>> item.label, item.stem
        ('Figure 4', 'figures/04-fork')
        >>> item.stable_stem
        'figures/fork'
    """

    kind: str
    name: str
    number: str
    caption: str
    content: RuleTable | TraceTable | Listings | Figure | None
    animation: Animation | None = None
    recording: Recording | None = None
    latex_caption: str = attrs.field(default="", kw_only=True)
    stable_name: str = attrs.field(default="", kw_only=True)

    @property
    def label(self) -> str:
        """What the text calls it, such as `Figure 4`."""
        return f"{self.kind.title()} {self.number}"

    @property
    def stem(self) -> str:
        """The path of the item's files within the report, without a suffix."""
        prefix = f"{int(self.number):02}-" if self.number.isdecimal() else ""
        return f"{self.kind}s/{prefix}{self.name}"

    @property
    def stable_stem(self) -> str:
        """A second path of its files, which has no number and so never moves."""
        return f"{self.kind}s/{self.stable_name or self.name}"


@attrs.frozen(repr=False)
class Report:
    """The check, the tables, the figures and the errata of a rule set. `write_report` gives one.

    Attributes:
        rules: The rule set.
        findings: What `check` found.
        tables: The tables, in order.
        figures: The figures, in order.
        errata: Where the printed traces differ from the simulated ones.
        files: For each item's `stem` and `stable_stem`, and for `rules` and `report`, the path that
            was written in each format, relative to the report's folder.
        credit: Which rules are those of the original table.
        numbers: The values that a text may quote.
        width: The most points that its figures and tables were to be wide, or 0 for the default.
        links: The addresses of other pages that its web page leads to, by their titles.
        out_of_date: The files that `write_report` found missing, different or left over.

    Examples:
        >>> report = hk.write_report(hk.load_rules("life"), "report")
        >>> report.findings.passed
        True
        >>> report.files[report.figures[0].stem]["svg"]
        'figures/01-sectors.svg'
    """

    rules: RuleSet
    findings: Findings
    tables: tuple[ReportItem, ...]
    figures: tuple[ReportItem, ...]
    errata: Errata
    files: Mapping[str, Mapping[str, str]] = attrs.field(factory=dict)
    credit: Credit = attrs.field(default=Credit(), kw_only=True)
    numbers: Numbers = attrs.field(factory=Numbers, kw_only=True)
    width: int = attrs.field(default=0, kw_only=True)
    links: Mapping[str, str] = attrs.field(factory=dict, kw_only=True)
    out_of_date: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    @property
    def title(self) -> str:
        """The rule set's title, or else its name."""
        return self.rules.title or self.rules.name

    @property
    def verdict(self) -> str:
        """What the checker says, as `hepta check` prints it."""
        return findings_text(self.findings)


def compute_report(
    findings: Findings,
    inputs: ReportInputs = ReportInputs(),
    palette: str = "own",
    progress: Progress = no_progress,
    width: int = 0,
) -> Report:
    """Trace every table and draw every figure of a rule set that has been checked."""
    rules = findings.rules
    rules.require_consistent()
    runs = Runs(rules)
    plan = _with_defaults(rules.report, findings)
    width = width or plan.width
    tables = []
    for index, table in enumerate(plan.tables):
        progress("tracing", index, len(plan.tables))
        tables.append(_table_item(runs, table, table.number or str(index + 1)))
    figures = []
    for index, figure in enumerate(plan.figures):
        progress("drawing", index, len(plan.figures))
        number = figure.number or str(index + 1)
        settled = attrs.evolve(figure, number=number, width=figure.width or width)
        figures.append(_figure_item(runs, settled, palette, inputs))
    return Report(
        rules,
        findings,
        tuple(tables),
        tuple(figures),
        find_errata(runs, plan.tables, findings, inputs.credit),
        credit=inputs.credit,
        numbers=count(findings, inputs),
        width=width,
    )


def _table_item(runs: Runs, plan: TablePlan, number: str) -> ReportItem:
    columns = []
    for column in plan.columns:
        try:
            columns.append(runs.column(column))
        except InputError as error:
            raise error.at(column.location) from None
    content: RuleTable | TraceTable | Listings = runs.rules
    if columns:
        content = TraceTable(tuple(columns))
    elif plan.listings:
        content = list_gadgets(runs.rules, plan.listings)
    caption = plan.caption or plan.latex_caption
    return ReportItem(
        "table", plan.name, number, caption, content, latex_caption=plan.latex_caption
    )


def _figure_item(runs: Runs, plan: FigurePlan, palette: str, inputs: ReportInputs) -> ReportItem:
    # Every command loads this module for the exporters' sake, and few of them draw.
    from hepta_kit.drawing.report.figures import animate_figure, draw_figure, record_figure

    figure = draw_figure(runs, plan, palette, inputs) if plan.panels else None
    animation = animate_figure(runs, plan, palette) if plan.animated else None
    recording = record_figure(runs, plan, palette)
    return ReportItem(
        "figure",
        plan.name,
        plan.number,
        plan.caption or plan.latex_caption,
        figure,
        animation,
        recording,
        latex_caption=plan.latex_caption,
        stable_name=plan.stable_name,
    )


def _with_defaults(plan: ReportPlan, findings: Findings) -> ReportPlan:
    """Give an empty plan the default figures, and every plan the whole rule table."""
    if not plan.figures and not plan.tables:
        plan = attrs.evolve(plan, figures=tuple(_default_figures(findings)))
    has_rule_table = any(not table.columns and not table.listings for table in plan.tables)
    if not has_rule_table:
        rule_table = TablePlan("rules", caption=_RULE_TABLE_CAPTION)
        plan = attrs.evolve(plan, tables=(*plan.tables, rule_table))
    return plan


def _default_figures(findings: Findings) -> Iterator[FigurePlan]:
    """Plan the sectors, a picture of each gadget, and a film of each scenario."""
    rules = findings.rules
    taken: set[str] = set()
    panel = PanelPlan(tiling="sectors")
    yield FigurePlan("sectors", caption="The sectors and their cells.", panels=(panel,))

    for index, gadget in enumerate(rules.own_gadgets[:_MOST_DEFAULT_FIGURES], 1):
        if gadget.netlist:
            panel = PanelPlan(scheme=gadget.name)
        else:
            panel = PanelPlan(gadget=gadget.name, labels="address")
        plan = FigurePlan(f"gadget-{index}", caption=f"The {gadget.name}.", panels=(panel,))
        yield attrs.evolve(plan, stable_name=_file_name(f"gadget {gadget.name}", taken))

    filmed = [
        outcome for outcome in findings.outcomes if not rules.is_about_circuit(outcome.scenario)
    ]
    for index, outcome in enumerate(filmed[:_MOST_DEFAULT_FIGURES], 1):
        name = outcome.scenario.name
        panel = PanelPlan(scenario=name, every=1 + outcome.steps // _MOST_DEFAULT_FRAMES)
        plan = FigurePlan(f"scenario-{index}", caption=f"Scenario: {name}.", panels=(panel,))
        yield attrs.evolve(plan, stable_name=_file_name(f"scenario {name}", taken))


def _file_name(words: str, taken: set[str]) -> str:
    """Make a file name of some words, and add it to those that are taken."""
    name = "-".join(re.findall("[a-z0-9]+", words[:_LONGEST_FILE_NAME].lower()))
    while name in taken:
        name += "-again"
    taken.add(name)
    return name
