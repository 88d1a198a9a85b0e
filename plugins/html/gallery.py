"""A report as one web page."""

from collections.abc import Iterator, Mapping
from html import escape
from importlib import resources
from itertools import groupby

from hepta_kit import (
    ExportJob,
    Figure,
    Report,
    ReportItem,
    Rule,
    RuleTable,
    TraceColumn,
    TraceRow,
    TraceTable,
    export,
)

_MOST_RULES_LISTED = 5000
_PIXELS_PER_POINT = 2
_ADDED_MARK = "†"


def write(job: ExportJob) -> str:
    """The page. It links to the report's other files, if there are any."""
    report = job.subject
    assert isinstance(report, Report)
    lines = ["<!doctype html>", '<html lang="en">', *_head(report), *_body(report), "</html>"]
    return "\n".join(lines) + "\n"


def _head(report: Report) -> Iterator[str]:
    style = resources.files(__package__).joinpath("gallery.css").read_text("utf-8")
    yield "<head>"
    yield '<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escape(report.title)}</title>"
    yield f"<style>\n{style}</style>"
    yield "</head>"


def _body(report: Report) -> Iterator[str]:
    yield "<body>"
    yield f"<h1>{escape(report.title)}</h1>"
    yield f"<p>{escape(report.rules.report.introduction)}</p>"
    if report.rules.source:
        yield f"<p>Source: {escape(report.rules.source.removesuffix('.'))}.</p>"
    yield from _navigation(report)

    status = "passed" if report.findings.passed else "failed"
    yield '<h2 id="check">Check</h2>'
    yield f'<pre class="{status}">{escape(report.verdict)}</pre>'
    yield '<h2 id="figures">Figures</h2>'
    for item in report.figures:
        yield from _item(item, report)
    yield '<h2 id="tables">Tables</h2>'
    for item in report.tables:
        yield from _item(item, report)
    if report.errata.entries:
        yield from _errata(report)
    yield from _choices(report)
    yield "</body>"


def _navigation(report: Report) -> Iterator[str]:
    sections = {"Check": "#check", "Figures": "#figures", "Tables": "#tables"}
    if report.errata.entries:
        sections["Errata"] = "#errata"
    if any(remark.is_choice for remark in report.rules.report.remarks):
        sections["Design choices"] = "#choices"
    yield f"<nav>{_links(sections)}</nav>"

    downloads = {}
    document = report.files.get("report", {}).get("latex")
    if document:
        downloads["LaTeX document"] = document
    downloads.update(report.files.get("rules", {}))
    yield f'<p class="files">{_links(downloads)}</p>'


def _links(targets: Mapping[str, str]) -> str:
    links = [f'<a href="{escape(target)}">{escape(text)}</a>' for text, target in targets.items()]
    return " ".join(links)


def _item(item: ReportItem, report: Report) -> Iterator[str]:
    """A table has its caption above it, and a figure has its caption below."""
    files = report.files.get(item.stem, {})
    caption = (
        f"<figcaption><b>{escape(item.label)}.</b> {escape(item.caption)} "
        f'<span class="files">{_links(files)}</span></figcaption>'
    )
    yield f'<figure id="{item.kind}-{item.name}">'
    if isinstance(item.content, TraceTable):
        yield caption
        yield from _traces(item.content)
    elif isinstance(item.content, RuleTable):
        yield caption
        yield from _rules(item.content)
    elif isinstance(item.content, Figure):
        width = item.content.width * _PIXELS_PER_POINT
        yield f'<div style="max-width: {width:.0f}px; margin: auto">'
        if "svg" in files:
            yield f'<img src="{files["svg"]}" alt="{escape(item.caption or item.label)}">'
        else:
            yield _inline_svg(item.content, report)
        yield "</div>"
        yield caption
        if item.recording and "player" in files:
            yield from _player(item.recording.title, files["player"])
    else:
        yield '<div class="placeholder">This figure is not drawn.</div>'
        yield caption
    yield "</figure>"


def _player(title: str, path: str) -> Iterator[str]:
    """A player that is folded away until the reader asks for it."""
    yield f"<details><summary>Play the run “{escape(title)}”</summary>"
    yield f'<iframe src="{escape(path)}" title="{escape(title)}" loading="lazy"></iframe>'
    yield "</details>"


def _inline_svg(figure: Figure, report: Report) -> str:
    _xml_declaration, _, svg = str(export("svg", report.rules, figure)).partition("\n")
    return svg


def _traces(table: TraceTable) -> Iterator[str]:
    for section, columns in groupby(table.columns, lambda column: column.section):
        heading = f"<h4>{escape(section)}</h4>" if section else ""
        yield f'{heading}<div class="traces">'
        for column in columns:
            yield from _trace_column(column)
        yield "</div>"


def _trace_column(column: TraceColumn) -> Iterator[str]:
    yield f"<table><caption>{escape(column.title)}</caption>"
    for row in column.rows:
        yield _trace_row(row)
    if column.cut_short:
        yield '<tr><td colspan="2">the run stops: no rule</td></tr>'
    yield "</table>"


def _trace_row(row: TraceRow) -> str:
    numbers = [f"{rule.number}{_ADDED_MARK if rule.reason else ''}" for rule in row.rules]
    repeats = f"<sub>{row.repeats}</sub>" if row.repeats > 1 else ""
    return f"<tr><td>{row.text}</td><td>{','.join(numbers) or 'none'}{repeats}</td></tr>"


def _rules(rules: RuleTable) -> Iterator[str]:
    # A column holds a number, two states and the neighbours, which some tilings have many of.
    yield f'<div class="rules" style="column-width: {rules.tiling.neighbour_count + 11}ch">'
    title = ""
    for group, members in groupby(rules.rules[:_MOST_RULES_LISTED], lambda rule: rule.group):
        if group.title != title:
            title = group.title
            yield f"<h3>{escape(title)}</h3>"
        if group.subtitle:
            yield f"<h4>{escape(group.subtitle)}</h4>"
        for rule in members:
            yield _rule(rules.minimal_rule(rule))
    yield "</div>"
    if len(rules) > _MOST_RULES_LISTED:
        yield f"<p>The rule files hold the other {len(rules) - _MOST_RULES_LISTED:,} rules.</p>"
    if any(rule.reason for rule in rules):
        yield f"<p>{_ADDED_MARK} An addition, not in the original table.</p>"


def _rule(rule: Rule) -> str:
    if not rule.reason:
        return f"<p>{rule.number:4} {rule}</p>"
    return f'<p class="added" title="{escape(rule.reason)}">{rule.number:4}{_ADDED_MARK}{rule}</p>'


def _choices(report: Report) -> Iterator[str]:
    choices = [remark for remark in report.rules.report.remarks if remark.is_choice]
    if choices:
        yield '<h2 id="choices">Design choices</h2>'
        yield "<p>These are decisions of this implementation. They are not errata.</p>"
    for choice in choices:
        yield f"<p><b>{escape(choice.where)}.</b> {escape(choice.text)}</p>"


def _errata(report: Report) -> Iterator[str]:
    yield '<h2 id="errata">Errata</h2>'
    yield f"<p>{escape(report.rules.report.errata_introduction)}</p>"
    yield f"<p>{escape(report.errata.summary)}</p>"
    yield '<table class="errata">'
    yield "<tr><th>Where</th><th>Kind</th><th>Printed</th><th>Finding</th></tr>"
    for entry in report.errata.entries:
        yield (
            f"<tr><td>{escape(entry.where)}</td><td>{entry.kind}</td>"
            f'<td class="printed">{escape(entry.printed)}</td><td>{escape(entry.finding)}</td></tr>'
        )
    yield "</table>"
