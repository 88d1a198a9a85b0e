"""The HTML tables in which a notebook shows rules and traces."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest

from hepta_kit.drawing.palette import ink_on
from hepta_kit.drawing.report.traces import TraceRow, TraceTable
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import RuleTable

# A table may have a million rules, and this many fill a screen.
_MOST_RULES = 20


def table_of(subject: object) -> str:
    """Return the HTML of a rule table or of a trace."""
    if isinstance(subject, RuleTable):
        return _rule_table(subject)
    assert isinstance(subject, TraceTable)
    return _trace_table(subject)


def _rule_table(table: RuleTable) -> str:
    name = (table.title or table.name) if isinstance(table, RuleSet) else "Rule table"
    facts = f"{len(table):,} rules on {table.tiling}, with the symmetry {table.symmetry.value}."
    legend = [
        f"{_swatches(state.letter, table.states)} {escape(state.name)}" for state in table.states
    ]
    rows = [_rule_row(rule, table.states) for rule in table.rules[:_MOST_RULES]]
    parts = [
        f"<p><b>{escape(name)}</b>: {escape(facts)}</p>",
        f"<p>{' &nbsp; '.join(legend)}</p>",
        _table(["Rule", "State", "Neighbours", "Next state"], rows),
    ]
    if len(table) > _MOST_RULES:
        parts.append(f"<p>{len(table) - _MOST_RULES:,} more rules are not shown.</p>")
    return "\n".join(parts)


def _rule_row(rule: Rule, states: States) -> list[str]:
    words = (rule.state, rule.neighbours, rule.next_state)
    return [str(rule.number), *(_swatches(word, states) for word in words)]


def _swatches(letters: str, states: States) -> str:
    """Write each letter on its state's colour."""
    swatches = []
    for letter in letters:
        colour = states[letter].colour
        style = f"background:{colour};color:{ink_on(colour)};padding:0 .3em;font-family:monospace"
        swatches.append(f'<span style="{style}">{letter}</span>')
    return "".join(swatches)


def _trace_table(trace: TraceTable) -> str:
    columns = [list(map(_trace_entry, column.rows)) for column in trace.columns]
    titles = [column.title for column in trace.columns]
    return _table(titles, zip_longest(*columns, fillvalue=""))


def _trace_entry(row: TraceRow) -> str:
    numbers = ", ".join(str(rule.number) for rule in row.rules)
    repeats = f" × {row.repeats}" if row.repeats > 1 else ""
    return f"{numbers} <code>{escape(row.text)}</code>{repeats}"


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Put plain titles over rows whose entries are HTML already."""
    head = "".join(f"<th>{escape(title)}</th>" for title in titles)
    lines = [f"<tr>{head}</tr>"]
    for row in rows:
        entries = "".join(f"<td>{entry}</td>" for entry in row)
        lines.append(f"<tr>{entries}</tr>")
    return "\n".join(["<table>", *lines, "</table>"])
