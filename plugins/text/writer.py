"""Rule lists, traces and errata as plain text."""

from itertools import groupby
from textwrap import fill

from hepta_kit import Declarations, ExportJob, Pattern, Report, RuleTable, TraceTable, pattern_toml


def text(job: ExportJob) -> str:
    subject = job.subject
    if isinstance(subject, Report):
        lines = _errata(subject)
    elif isinstance(subject, TraceTable):
        lines = _traces(subject)
    else:
        assert isinstance(subject, RuleTable)
        lines = _declarations(subject, bool(job.options["header"])) + _rows(subject, " ")
    return "".join(f"{line}\n" for line in lines)


def pattern(job: ExportJob) -> str:
    assert isinstance(job.subject, Pattern)
    return pattern_toml(job.subject)


def csv_table(job: ExportJob) -> str:
    assert isinstance(job.subject, RuleTable)
    header = [*_declarations(job.subject, False), "number,state,neighbours,next"]
    return "".join(f"{line}\n" for line in header + _rows(job.subject, ","))


def _declarations(rules: RuleTable, always: bool) -> list[str]:
    lines = Declarations.lines(rules) if always or Declarations.are_needed(rules) else []
    reasons = {rule.number: rule.reason for rule in rules if rule.reason and always}
    lines += [
        f"rule {number} is an addition: {' '.join(why.split())}" for number, why in reasons.items()
    ]
    return [f"# {line}" for line in lines]


def _rows(rules: RuleTable, separator: str) -> list[str]:
    return [
        separator.join((str(rule.number), rule.state, rule.neighbours, rule.next_state))
        for rule in map(rules.minimal_rule, rules)
    ]


def _traces(table: TraceTable) -> list[str]:
    lines = []
    for column in table.columns:
        lines.append("# " + " ".join(f"{column.section} {column.title}".split()))
        for row in column.rows:
            numbers = ",".join(str(rule.number) for rule in row.rules) or "none"
            lines.append(f"{row.text} {numbers}" + f" x{row.repeats}" * (row.repeats > 1))
        lines += ["# the run stops: no rule"] * column.cut_short
    return lines


def _errata(report: Report) -> list[str]:
    errata = report.errata
    opening = (f"Errata: {report.title}", report.rules.report.errata_introduction, errata.summary)
    lines = ["\n\n".join(fill(paragraph, 100) for paragraph in opening if paragraph)]
    for where, entries in groupby(errata.entries, lambda entry: entry.where):
        lines += ["", " ".join(where.split())]
        for entry in entries:
            printed = f" [{entry.printed}]" if entry.printed else ""
            text = f"{entry.kind}{printed}: {entry.finding}"
            lines.append(
                fill(
                    text, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
                )
            )
    return lines if errata.entries else [*lines, "", "There is nothing to list."]
