"""The full rule table, and tables of traces, as LaTeX fragments."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from hepta_kit import Declarations, Rule, RuleTable, TraceColumn, TraceRow, TraceTable

from .escaping import escape, escape_label
from .tikz import REFUSE_TO_BE_BOXED

T = TypeVar("T")

# TeX holds a whole multicols environment, or a whole paragraph, in its memory at once.
_RULES_PER_BLOCK = 4000
_LONGEST_NOTES_IN_COLUMNS = 5000
_TABULARS_PER_PARAGRAPH = 60

_MOST_RULE_COLUMNS = 4
# In characters: the width of a page, and what a rule takes besides its neighbours.
_PAGE_WIDTH = 90
_WIDTH_BESIDE_NEIGHBOURS = 14
_DIGIT_WIDTH_IN_EM = 0.54

# A tabular cannot break, so a long trace is cut into tabulars, of which two fill a page's height.
_ROWS_PER_TABULAR = 34
# Three or four full tabulars fit in a line, so this many rows are still within one page.
_MOST_ROWS_IN_A_BOX = 200
_LONGEST_ONE_LINE_TITLE = 60

_ADDED_MARK = r"$^\dagger$"
_ADDED_NOTE = r"\par\noindent{\footnotesize $\dagger$ An addition, not in the original table.}\par"


def rule_table(rules: RuleTable) -> str:
    """Every rule in minimal form, in columns, under the headings of their groups."""
    lines = ["% Needs the package multicol."]
    lines += [f"% {line}" for line in Declarations.lines(rules)]
    lines += _rule_table_opening(rules)
    for block in _batches(list(_rule_lines(rules)), _RULES_PER_BLOCK):
        lines += _in_columns(block, rules.tiling.neighbour_count)
    lines.append(r"\endgroup")
    lines += _reasons_for_additions(rules)
    return "\n".join(lines) + "\n"


def _in_columns(lines: Sequence[str], neighbour_count: int) -> Sequence[str]:
    """Some lines of rules, in as many columns as fit."""
    columns = min(_PAGE_WIDTH // (neighbour_count + _WIDTH_BESIDE_NEIGHBOURS), _MOST_RULE_COLUMNS)
    if columns < 2:
        return lines
    return [rf"\begin{{multicols}}{{{columns}}}", *lines, r"\end{multicols}"]


def trace_table(table: TraceTable) -> str:
    """Traces side by side. They wrap like words, and go on over as many pages as they need."""
    rows = [row for column in table.columns for row in column.rows]
    lines = []
    if len(rows) > _MOST_ROWS_IN_A_BOX:
        lines.append(REFUSE_TO_BE_BOXED)
    lines.append(r"\begingroup\centering\footnotesize")
    for section, columns in groupby(table.columns, lambda column: column.section):
        if section:
            lines.append(rf"\smallskip\textit{{{escape_label(section)}}}\par\nobreak\smallskip")
        tabulars = [tabular for column in columns for tabular in _tabulars(column)]
        for paragraph in _batches(tabulars, _TABULARS_PER_PARAGRAPH):
            # The space between tabulars lets a line break there, whatever the page's width.
            lines += ["\\hspace{1.5em}\n".join(paragraph), r"\par\medskip"]
    lines.append(r"\endgroup")
    if any(rule.reason for row in rows for rule in row.rules):
        lines.append(_ADDED_NOTE)
    return "\n".join(lines) + "\n"


def _batches(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _mark(rule: Rule) -> str:
    return _ADDED_MARK if rule.reason else ""


def _rule_table_opening(rules: RuleTable) -> list[str]:
    """Opens a TeX group, and defines the macros that `_rule_lines` uses."""
    highest = max((rule.number for rule in rules), default=0)
    number_width = len(str(highest)) * _DIGIT_WIDTH_IN_EM
    return [
        r"\begingroup\footnotesize\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}\raggedcolumns",
        r"\def\heptarule#1#2#3#4#5{\par\hbox to\linewidth{\hss\ttfamily"
        rf"\makebox[{number_width:.2f}em][r]{{#1}}\rlap{{#5}}\quad#2\enspace#3\enspace#4\hss}}}}",
        # By default, multicol lets its last page run over rather than start another.
        r"\maxbalancingoverflow=0pt",
        r"\def\heptagroup#1{\par\addvspace{5pt}{\centering\bfseries#1\par}\nobreak}",
        r"\def\heptasubgroup#1{\par\nobreak{\centering\itshape#1\par}\nobreak}",
    ]


def _rule_lines(rules: RuleTable) -> Iterator[str]:
    title = ""
    for group, members in groupby(rules, lambda rule: rule.group):
        if group.title != title:
            title = group.title
            yield rf"\heptagroup{{{escape_label(title)}}}"
        elif group.subtitle:
            # Between two subgroups is a good place to start a new column.
            yield r"\par\penalty-50"
        if group.subtitle:
            yield rf"\heptasubgroup{{{escape_label(group.subtitle)}}}"
        for rule in map(rules.minimal_rule, members):
            arguments = (rule.number, rule.state, rule.neighbours, rule.next_state, _mark(rule))
            yield r"\heptarule" + "".join(f"{{{argument}}}" for argument in arguments)


def _reasons_for_additions(rules: RuleTable) -> Iterator[str]:
    reasons = {rule.number: rule.reason for rule in rules if rule.reason}
    if not reasons:
        return
    numbers_by_reason: dict[str, list[int]] = {}
    for number, reason in reasons.items():
        numbers_by_reason.setdefault(reason, []).append(number)
    notes = []
    for reason, numbers in numbers_by_reason.items():
        noun = "Rules" if len(numbers) > 1 else "Rule"
        notes.append(rf"\textbf{{{noun} {_ranges(numbers)}:}} {escape(reason)}.\par")
    yield r"{\footnotesize\raggedright\setlength{\parskip}{0pt}"
    if len(notes) > 1 and sum(map(len, notes)) <= _LONGEST_NOTES_IN_COLUMNS:
        yield from (r"\begin{multicols}{2}", _ADDED_NOTE, *notes, r"\end{multicols}")
    else:
        yield from (_ADDED_NOTE, *notes)
    yield "}"


def _ranges(numbers: Sequence[int]) -> str:
    """Numbers as a list in which each run of consecutive ones is a range."""
    ranges = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in run)
        ranges.append(f"{first}--{others[-1]}" if others else str(first))
    return ",\n".join(ranges)


def _tabulars(column: TraceColumn) -> Iterator[str]:
    """One trace, as one tabular or, if it is long, as several."""
    rows = [_trace_row(row) for row in column.rows]
    if column.cut_short:
        rows.append(r"\multicolumn{2}{@{}c@{}}{\textit{the run stops: no rule}}\\")
    first, *others = _batches(rows, _ROWS_PER_TABULAR) or [[]]
    yield _tabular(column.title, first)
    for batch in others:
        yield _tabular(f"{column.title}, continued", batch)


def _tabular(title: str, rows: Sequence[str]) -> str:
    heading = escape_label(title)
    if len(title) > _LONGEST_ONE_LINE_TITLE:
        heading = rf"\parbox[b]{{.9\linewidth}}{{\centering {heading}}}"
    lines = [
        r"\begin{tabular}[t]{@{}l@{\quad}l@{}}",
        rf"\multicolumn{{2}}{{@{{}}c@{{}}}}{{{heading}}}\\\hline\noalign{{\vskip2pt}}",
        *rows,
        r"\end{tabular}%",
    ]
    return "\n".join(lines) + "\n"


def _trace_row(row: TraceRow) -> str:
    numbers = ",".join(f"{rule.number}{_mark(rule)}" for rule in row.rules) or "none"
    subscript = f"$_{{{row.repeats}}}$" if row.repeats > 1 else ""
    return rf"\texttt{{{row.text}}} & \texttt{{{numbers}}}{subscript}\\"
