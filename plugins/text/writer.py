"""Rule lists, traces and errata as plain text, and rule tables as CSV."""

import csv
import io
from collections.abc import Iterable
from itertools import groupby
from textwrap import fill

from hepta_kit import (
    Declarations,
    ExportJob,
    Pattern,
    Report,
    RuleSet,
    RuleTable,
    TraceTable,
    credit,
    pattern_toml,
)

_PAGE_WIDTH = 100


def text(job: ExportJob) -> str:
    """Write a rule table, a table of traces, or the errata of a report."""
    subject = job.subject
    if isinstance(subject, Report):
        return _joined([*_errata(subject), *_design_choices(subject)])
    if isinstance(subject, TraceTable):
        return _joined(_traces(subject))
    assert isinstance(subject, RuleTable)
    return _joined(_rule_list(subject, bool(job.options["header"]), job.rules))


def pattern(job: ExportJob) -> str:
    """Write a pattern file."""
    assert isinstance(job.subject, Pattern)
    return pattern_toml(job.subject)


def csv_table(job: ExportJob) -> str:
    """Write a rule table that means the same after a spreadsheet has opened and saved it."""
    rules = job.subject
    assert isinstance(rules, RuleTable)
    # A spreadsheet would take 0000011 for the number 11.
    has_digits = any(letter.isdigit() for letter in rules.states.letters)
    between_neighbours = " " if has_digits else ""
    header = ["number", "state", "neighbours", "next"]
    rows = [
        [str(rule.number), rule.state, between_neighbours.join(rule.neighbours), rule.next_state]
        for rule in map(rules.minimal_rule, rules)
    ]
    if Declarations.are_needed(rules):
        # Programs that read CSV drop comments, or choke on them, so the settings get a cell.
        rows = rows or [[""] * len(header)]
        header.append("settings")
        for row in rows:
            row.append("")
        rows[0][-1] = "; ".join(Declarations.lines(rules))
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([header, *rows])
    return output.getvalue()


def _joined(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _rule_list(rules: RuleTable, with_header: bool, rule_set: RuleSet) -> list[str]:
    comments = []
    if with_header or Declarations.are_needed(rules):
        comments += Declarations.lines(rules)
    if with_header:
        whose = credit(rule_set)
        reasons = {
            rule.number: rule.reason
            for rule in rules
            if rule.reason and (whose.mark(rule) or whose.original is None)
        }
        for number, reason in reasons.items():
            comments.append(f"rule {number} is an addition: {_on_one_line(reason)}")
    lines = [f"# {comment}" for comment in comments]
    for rule in map(rules.minimal_rule, rules):
        lines.append(f"{rule.number} {rule.state} {rule.neighbours} {rule.next_state}")
    return lines


def _traces(table: TraceTable) -> list[str]:
    lines = []
    for column in table.columns:
        lines.append("# " + _on_one_line(f"{column.section} {column.title}"))
        for row in column.rows:
            numbers = ",".join(str(rule.number) for rule in row.rules) or "none"
            repeats = f" x{row.repeats}" if row.repeats > 1 else ""
            lines.append(f"{row.text} {numbers}{repeats}")
        if column.cut_short:
            lines.append("# the run stops: no rule")
    return lines


def _errata(report: Report) -> list[str]:
    errata = report.errata
    opening = (f"Errata: {report.title}", report.rules.report.errata_introduction, errata.summary)
    lines = ["\n\n".join(fill(paragraph, _PAGE_WIDTH) for paragraph in opening if paragraph)]
    if not errata.entries:
        return [*lines, "", "There is nothing to list."]
    for where, entries in groupby(errata.entries, lambda entry: entry.where):
        lines += ["", _on_one_line(where)]
        for entry in entries:
            printed = f" [{entry.printed}]" if entry.printed else ""
            lines.append(_hanging_indent(f"{entry.kind}{printed}: {entry.finding}"))
    return lines


def _design_choices(report: Report) -> list[str]:
    choices = [remark for remark in report.rules.report.remarks if remark.is_choice]
    if not choices:
        return []
    lines = ["", "", "Design choices", ""]
    lines.append("These are decisions of this implementation. They are not errata.")
    for choice in choices:
        lines += ["", _on_one_line(choice.where), _hanging_indent(choice.text)]
    return lines


def _hanging_indent(text: str) -> str:
    # Rules have hyphens in them, and must stay on one line.
    return fill(
        text, _PAGE_WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
    )
