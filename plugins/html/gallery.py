"""A report as one web page."""

from collections.abc import Iterator, Mapping
from html import escape
from importlib import resources
from itertools import groupby

from hepta_kit import (
    Credit,
    ExportJob,
    Figure,
    Listings,
    Report,
    ReportItem,
    Rule,
    RuleTable,
    TraceColumn,
    TraceRow,
    TraceTable,
    export,
)

from .wording import byline, opening

_MOST_RULES_LISTED = 5000
_PIXELS_PER_POINT = 2
_FILE_TITLES = {
    "text": "plain text",
    "golly": "Golly",
    "golly-moore": "Golly, Moore neighbourhood",
    "svg": "picture",
    "png": "PNG",
    "latex": "LaTeX",
    "player": "player",
    "animated-svg": "animation",
    "gif": "GIF",
}


def write(job: ExportJob) -> str:
    """Write the page. It links to the report's other files, if there are any."""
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
    yield f'<p class="lead">{escape(opening(report.rules))}</p>'
    yield f"<p>{escape(byline(report.rules))}</p>"
    if report.links:
        yield f'<nav aria-label="Other pages"><b>See also:</b> {_links(report.links)}</nav>'
    yield from _navigation(report)
    if report.rules.report.introduction:
        yield '<h2 id="reading">How to read this report</h2>'
        yield f"<p>{escape(report.rules.report.introduction)}</p>"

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
    yield f"<nav><b>On this page:</b> {_links(sections)}</nav>"
    if report.files:
        yield f"<nav><b>The rules as files:</b> {_file_links(report.files.get('rules', {}))}</nav>"
        yield (
            '<p class="files">This page takes its pictures and players from the folder that it is'
            " in. To send it to someone, send the whole folder.</p>"
        )


def _file_links(files: Mapping[str, str]) -> str:
    """Link to those of some files that a visitor may want, each by what it is."""
    return _links({title: files[key] for key, title in _FILE_TITLES.items() if key in files})


def _links(targets: Mapping[str, str]) -> str:
    links = [f'<a href="{escape(target)}">{escape(text)}</a>' for text, target in targets.items()]
    return " ".join(links)


def _item(item: ReportItem, report: Report) -> Iterator[str]:
    """Write a table with its caption above it, or a figure with its caption below."""
    files = report.files.get(item.stem, {})
    caption = (
        f"<figcaption><b>{escape(item.label)}.</b> {escape(item.caption)} "
        f'<span class="files">{_file_links(files)}</span></figcaption>'
    )
    yield f'<figure id="{item.kind}-{item.name}">'
    if isinstance(item.content, TraceTable):
        yield caption
        yield from _traces(item.content, report.credit)
    elif isinstance(item.content, Listings):
        yield caption
        yield from _listings(item.content)
    elif isinstance(item.content, RuleTable):
        yield caption
        yield from _rules(item.content, report.credit)
    elif isinstance(item.content, Figure):
        width = item.content.width * _PIXELS_PER_POINT
        yield f'<div style="max-width: {width:.0f}px; margin: auto">'
        if "svg" in files:
            image = f'<img src="{files["svg"]}" alt="{escape(item.caption or item.label)}">'
            yield f'<a href="{files["svg"]}">{image}</a>'
        else:
            yield _inline_svg(item.content, report)
        yield "</div>"
        yield caption
        if item.recording and "player" in files:
            yield from _player(item.recording.title, item.label, files["player"])
    else:
        yield '<div class="placeholder">This figure is not drawn.</div>'
        yield caption
    yield "</figure>"


def _player(title: str, label: str, path: str) -> Iterator[str]:
    """Write a player that is folded away until the reader asks for it."""
    yield f"<details><summary>Play the run “{escape(title)}” of {escape(label)}</summary>"
    yield f'<iframe src="{escape(path)}" title="{escape(title)}" loading="lazy"></iframe>'
    yield "</details>"


def _inline_svg(figure: Figure, report: Report) -> str:
    _xml_declaration, _, svg = str(export("svg", report.rules, figure)).partition("\n")
    return svg


def _listings(listings: Listings) -> Iterator[str]:
    for title, rows in listings.gadgets:
        yield f'<table class="listing"><caption>{escape(title)}</caption>'
        for heading, cells in rows:
            yield f"<tr><th>{escape(heading)}</th><td>{escape(cells)}</td></tr>"
        yield "</table>"


def _traces(table: TraceTable, credit: Credit) -> Iterator[str]:
    for section, columns in groupby(table.columns, lambda column: column.section):
        heading = f"<h4>{escape(section)}</h4>" if section else ""
        yield f'{heading}<div class="traces">'
        for column in columns:
            yield from _trace_column(column, credit)
        yield "</div>"
    fired = [rule for column in table.columns for row in column.rows for rule in row.rules]
    yield from _notes(credit.legend(fired))


def _notes(lines: list[str]) -> Iterator[str]:
    for line in lines:
        yield f'<p class="files">{escape(line)}</p>'


def _trace_column(column: TraceColumn, credit: Credit) -> Iterator[str]:
    yield f"<table><caption>{escape(column.title)}</caption>"
    yield "<tr><th>step</th><th>rule</th><th>no.</th></tr>"
    for row in column.rows:
        yield _trace_row(row, credit)
    if column.cut_short:
        yield '<tr><td colspan="3">the run stops: no rule</td></tr>'
    yield "</table>"


def _trace_row(row: TraceRow, credit: Credit) -> str:
    numbers = [f"{rule.number}{credit.mark(rule)}" for rule in row.rules]
    repeats = f"<sub>{row.repeats}</sub>" if row.repeats > 1 else ""
    cells = [
        "" if row.step is None else row.step,
        row.text,
        (",".join(numbers) or "none") + repeats,
    ]
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def _rules(rules: RuleTable, credit: Credit) -> Iterator[str]:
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
            yield _rule(rules.minimal_rule(rule), credit.mark(rule))
    yield "</div>"
    if len(rules) > _MOST_RULES_LISTED:
        yield f"<p>The rule files hold the other {len(rules) - _MOST_RULES_LISTED:,} rules.</p>"
    yield from _notes([*credit.legend(rules), *credit.notes(rules)])


def _rule(rule: Rule, mark: str) -> str:
    attributes = ' class="added"' if mark else ""
    if rule.reason:
        attributes += f' title="{escape(rule.reason)}"'
    return f"<p{attributes}>{rule.number:4}{mark or ' '}{rule}</p>"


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
    yield "<tr><th>Where</th><th>Kind</th><th>Our finding</th></tr>"
    for entry in report.errata.entries:
        printed = "".join(
            f"Printed: <code>{escape(row)}</code><br>" for row in entry.printed.splitlines()
        )
        yield (
            f"<tr><td>{escape(entry.where)}</td><td>{entry.kind}</td>"
            f"<td>{printed}{escape(entry.finding)}</td></tr>"
        )
    yield "</table>"
