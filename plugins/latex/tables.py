"""The full rule table, tables of traces and lists of gadgets' cells, as LaTeX fragments."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from hepta_kit import (
    Credit,
    Declarations,
    Listings,
    Rule,
    RuleSet,
    RuleTable,
    TraceColumn,
    TraceRow,
    TraceTable,
)

from .escaping import escape, escape_label
from .tikz import REFUSE_TO_BE_BOXED

T = TypeVar("T")

# By default, multicol lets its last page run over rather than start another.
_NO_OVERFLOW = r"\maxbalancingoverflow=0pt"
# TeX holds a whole multicols environment, or a whole paragraph, in its memory at once.
_RULES_PER_BLOCK = 4000
_LONGEST_NOTES_IN_COLUMNS = 5000
_TABULARS_PER_PARAGRAPH = 60

_MOST_RULE_COLUMNS = 4
# In points: the width of the text on A4, and what a character takes with its share of the gutter.
_PAGE_WIDTH = 494
_CHARACTER_WIDTH = 5.0
# In characters: what a rule takes besides its neighbours.
_WIDTH_BESIDE_NEIGHBOURS = 14
_DIGIT_WIDTH_IN_EM = 0.54

# A tabular cannot break, so a long trace is cut into tabulars, of which two fill a page's height.
_ROWS_PER_TABULAR = 33
# Three or four full tabulars fit in a line, so this many rows are still within one page.
_MOST_ROWS_IN_A_BOX = 200
_LONGEST_ONE_LINE_TITLE = 60

_MARKS = {"": "", "†": r"$^\dagger$", "‡": r"$^\ddagger$"}
# A listing's headings take this share of the line, which suits a port's name.
_HEADING_SHARE = 0.27


def rule_table(rules: RuleTable, credit: Credit, width: int = 0) -> str:
    """Write every rule in minimal form, in columns, under the headings of their groups."""
    lines = ["% Needs the package multicol."]
    lines += [f"% {line}" for line in Declarations.lines(rules)]
    lines += _rule_table_opening(rules)
    for block in _batches(list(_rule_lines(rules, credit)), _RULES_PER_BLOCK):
        lines += _in_columns(block, rules.tiling.neighbour_count, width or _PAGE_WIDTH)
    lines.append(r"\endgroup")
    lines += _notes(rules, credit)
    return "\n".join(lines) + "\n"


def _in_columns(lines: Sequence[str], neighbour_count: int, width: int) -> Sequence[str]:
    """Put some lines of rules in as many columns as fit."""
    column_width = _CHARACTER_WIDTH * (neighbour_count + _WIDTH_BESIDE_NEIGHBOURS)
    columns = min(int(width / column_width), _MOST_RULE_COLUMNS)
    if columns < 2:
        return lines
    return [rf"\begin{{multicols}}{{{columns}}}", *lines, r"\end{multicols}"]


def listings(content: Listings) -> str:
    """Write each gadget's cells and ports under its title. A page may end after any row."""
    lines = [
        r"\begingroup\small\raggedright\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}",
        rf"\def\heptarow#1#2{{\hangindent={_HEADING_SHARE}\linewidth\leavevmode"
        rf"\hbox to{_HEADING_SHARE}\linewidth{{\quad#1\hss}}#2\par}}",
    ]
    for title, rows in content.gadgets:
        lines.append(rf"\addvspace{{4pt}}\textbf{{{escape_label(title)}}}\par\nobreak")
        lines += [rf"\heptarow{{{escape_label(head)}}}{{{escape(cells)}}}" for head, cells in rows]
    return "\n".join([r"\par", *lines, r"\endgroup"]) + "\n"


def trace_table(table: TraceTable, credit: Credit) -> str:
    """Write traces side by side. They wrap like words, and go on over pages if need be."""
    rows = [row for column in table.columns for row in column.rows]
    lines = []
    if len(rows) > _MOST_ROWS_IN_A_BOX:
        lines.append(REFUSE_TO_BE_BOXED)
    lines.append(r"\begingroup\centering\footnotesize")
    for section, columns in groupby(table.columns, lambda column: column.section):
        if section:
            lines.append(rf"\smallskip\textit{{{escape_label(section)}}}\par\nobreak\smallskip")
        tabulars = [tabular for column in columns for tabular in _tabulars(column, credit)]
        for paragraph in _batches(tabulars, _TABULARS_PER_PARAGRAPH):
            # The space between tabulars lets a line break there, whatever the page's width.
            lines += ["\\hspace{1.5em}\n".join(paragraph), r"\par\medskip"]
    lines.append(r"\endgroup")
    for line in credit.legend([rule for row in rows for rule in row.rules]):
        lines.append(rf"\par\noindent{{\footnotesize {escape(line)}}}\par")
    return "\n".join(lines) + "\n"


def _batches(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _mark(rule: Rule, credit: Credit) -> str:
    return _MARKS[credit.mark(rule)]


def _rule_table_opening(rules: RuleTable) -> list[str]:
    """Open a TeX group, and define the macros that `_rule_lines` uses."""
    highest = max((rule.number for rule in rules), default=0)
    number_width = len(str(highest)) * _DIGIT_WIDTH_IN_EM
    return [
        r"\begingroup\footnotesize\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}\raggedcolumns",
        r"\def\heptarule#1#2#3#4#5{\par\hbox to\linewidth{\hss\ttfamily"
        rf"\makebox[{number_width:.2f}em][r]{{#1}}\rlap{{#5}}\quad#2\enspace#3\enspace#4\hss}}}}",
        _NO_OVERFLOW,
        r"\def\heptagroup#1{\par\addvspace{5pt}{\centering\bfseries#1\par}\nobreak}",
        r"\def\heptasubgroup#1{\par\nobreak{\centering\itshape#1\par}\nobreak}",
    ]


def _rule_lines(rules: RuleTable, credit: Credit) -> Iterator[str]:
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
            mark = _mark(rule, credit)
            arguments = (rule.number, rule.state, rule.neighbours, rule.next_state, mark)
            yield r"\heptarule" + "".join(f"{{{argument}}}" for argument in arguments)


def _notes(rules: RuleTable, credit: Credit) -> Iterator[str]:
    """Explain the marks, compare with the original table, and say why rules are there."""
    comparison = [rf"{escape(line)}\par" for line in (*credit.legend(rules), *credit.notes(rules))]
    numbers_by_reason: dict[str, list[int]] = {}
    for number, reason in {rule.number: rule.reason for rule in rules if rule.reason}.items():
        numbers_by_reason.setdefault(reason, []).append(number)
    reasons = []
    for reason, numbers in numbers_by_reason.items():
        noun = "Rules" if len(numbers) > 1 else "Rule"
        reasons.append(
            rf"\textbf{{{noun} {_ranges(numbers)}:}} {escape(_in_full(reason, rules))}.\par"
        )
    if len(reasons) > 1 and sum(map(len, reasons)) <= _LONGEST_NOTES_IN_COLUMNS:
        in_columns = [r"\begin{multicols}{2}", *reasons, r"\end{multicols}"]
        reasons = [r"\raggedcolumns", _NO_OVERFLOW, *in_columns]
    if comparison or reasons:
        yield r"\par{\footnotesize\raggedright\setlength{\parskip}{0pt}"
        yield from (*comparison, *reasons, "}")


def _in_full(reason: str, rules: RuleTable) -> str:
    """Spell out a reason that synthesis gives, which is "for" and a scenario's name."""
    for scenario in rules.scenarios if isinstance(rules, RuleSet) else ():
        if reason == f"for {scenario.name}":
            return f"found for the scenario “{scenario.name}”"
    return reason


def _ranges(numbers: Sequence[int]) -> str:
    """Write numbers as a list in which each run of consecutive ones is a range."""
    ranges = []
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        first, *others = (number for _, number in run)
        ranges.append(f"{first}--{others[-1]}" if others else str(first))
    return ",\n".join(ranges)


def _tabulars(column: TraceColumn, credit: Credit) -> Iterator[str]:
    """Write one trace as one tabular or, if it is long, as several."""
    rows = [_trace_row(row, credit) for row in column.rows]
    if column.cut_short:
        rows.append(r"\multicolumn{3}{@{}c@{}}{\textit{the run stops: no rule}}\\")
    first, *others = _batches(rows, _ROWS_PER_TABULAR) or [[]]
    yield _tabular(column.title, first)
    for batch in others:
        yield _tabular(f"{column.title}, continued", batch)


def _tabular(title: str, rows: Sequence[str]) -> str:
    heading = escape_label(title)
    if len(title) > _LONGEST_ONE_LINE_TITLE:
        heading = rf"\parbox[b]{{.9\linewidth}}{{\centering {heading}}}"
    lines = [
        r"\begin{tabular}[t]{@{}r@{\enspace}l@{\enspace}l@{}}",
        rf"\multicolumn{{3}}{{@{{}}c@{{}}}}{{{heading}}}\\\hline\noalign{{\vskip2pt}}",
        r"\scriptsize\itshape step & \scriptsize\itshape rule & \scriptsize\itshape no.\\",
        *rows,
        r"\end{tabular}%",
    ]
    return "\n".join(lines) + "\n"


def _trace_row(row: TraceRow, credit: Credit) -> str:
    numbers = ",".join(f"{rule.number}{_mark(rule, credit)}" for rule in row.rules) or "none"
    subscript = f"$_{{{row.repeats}}}$" if row.repeats > 1 else ""
    step = "" if row.step is None else row.step
    return rf"{step} & \texttt{{{row.text}}} & \texttt{{{numbers}}}{subscript}\\"
