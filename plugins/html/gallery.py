"""The gallery page."""

from collections.abc import Iterator, Mapping
from html import escape
from importlib import resources
from itertools import groupby

from hepta_kit import (
    ExportJob,
    Figure,
    Report,
    ReportItem,
    RuleTable,
    TraceRow,
    TraceTable,
    export,
)

_MOST_RULES_LISTED = 5000


def write(job: ExportJob) -> str:
    report = job.subject
    assert isinstance(report, Report)
    style = resources.files(__package__).joinpath("gallery.css").read_text("utf-8")
    sections = {"check": "Check", "figures": "Figures", "tables": "Tables"}
    sections |= {"errata": "Errata"} if report.errata.entries else {}
    document = report.files.get("report", {}).get("latex")
    whole = {"LaTeX document": document} if document else {}
    status = "passed" if report.findings.passed else "failed"
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(report.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f"<h1>{escape(report.title)}</h1>",
        f"<p>{escape(report.rules.report.introduction)}</p>",
        f"<p>Source: {escape(report.rules.source)}.</p>" if report.rules.source else "",
        f"<nav>{_links({title: f'#{name}' for name, title in sections.items()})}</nav>",
        f'<p class="files">{_links({**whole, **report.files.get("rules", {})})}</p>',
        '<h2 id="check">Check</h2>',
        f'<pre class="{status}">{escape(report.verdict)}</pre>',
        '<h2 id="figures">Figures</h2>',
        *(line for item in report.figures for line in _item(item, report)),
        '<h2 id="tables">Tables</h2>',
        *(line for item in report.tables for line in _item(item, report)),
        *(_errata(report) if report.errata.entries else ()),
        "</body>\n</html>\n",
    ]
    return "\n".join(filter(None, lines))


def _links(targets: Mapping[str, str]) -> str:
    return " ".join(f'<a href="{escape(to)}">{escape(text)}</a>' for text, to in targets.items())


def _item(item: ReportItem, report: Report) -> Iterator[str]:
    files, content = report.files.get(item.stem, {}), item.content
    caption = (
        f"<figcaption><b>{escape(item.label)}.</b> {escape(item.caption)} "
        f'<span class="files">{_links(files)}</span></figcaption>'
    )
    yield f'<figure id="{item.kind}-{item.name}">'
    if isinstance(content, TraceTable | RuleTable):
        yield caption
        yield from _traces(content) if isinstance(content, TraceTable) else _rules(content)
    elif isinstance(content, Figure):
        yield f'<div style="max-width: {content.width * 2:.0f}px; margin: auto">'
        if "svg" in files:
            yield f'<img src="{files["svg"]}" alt="{escape(item.caption or item.label)}">'
        else:
            yield str(export("svg", report.rules, content)).partition("\n")[2]
        yield f"</div>\n{caption}"
    else:
        yield f'<div class="placeholder">This figure is not drawn.</div>\n{caption}'
    yield "</figure>"


def _traces(table: TraceTable) -> Iterator[str]:
    for section, columns in groupby(table.columns, lambda column: column.section):
        yield f"<h4>{escape(section)}</h4>" * bool(section) + '<div class="traces">'
        for column in columns:
            yield f"<table><caption>{escape(column.title)}</caption>"
            yield from map(_row, column.rows)
            yield (
                '<tr><td colspan="2">the run stops: no rule</td></tr>' * column.cut_short
                + "</table>"
            )
        yield "</div>"


def _row(row: TraceRow) -> str:
    numbers = ",".join(f"{rule.number}{'†' * bool(rule.reason)}" for rule in row.rules) or "none"
    repeats = f"<sub>{row.repeats}</sub>" * (row.repeats > 1)
    return f"<tr><td>{row.text}</td><td>{numbers}{repeats}</td></tr>"


def _rules(rules: RuleTable) -> Iterator[str]:
    yield '<div class="rules">'
    title = ""
    for group, members in groupby(rules.rules[:_MOST_RULES_LISTED], lambda rule: rule.group):
        yield f"<h3>{escape(group.title)}</h3>" * (group.title != title)
        yield f"<h4>{escape(group.subtitle)}</h4>" * bool(group.subtitle)
        title = group.title
        for rule in map(rules.minimal_rule, members):
            added = f' class="added" title="{escape(rule.reason)}"' * bool(rule.reason)
            yield f"<p{added}>{rule.number:4}{'†' if added else ' '}{rule}</p>"
    yield "</div>"
    if len(rules) > _MOST_RULES_LISTED:
        yield f"<p>The rule files hold the other {len(rules) - _MOST_RULES_LISTED:,} rules.</p>"
    if any(rule.reason for rule in rules):
        yield "<p>† An addition, not in the original table.</p>"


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
