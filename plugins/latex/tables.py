"""The full rule table, and tables of traces."""

from collections.abc import Iterator
from itertools import groupby

from hepta_kit import Declarations, Rule, RuleTable, TraceColumn, TraceRow, TraceTable

from .escaping import escape

# multicol sets a whole environment in memory at once.
_RULES_PER_BLOCK = 4000
_COLUMNS = 4
_ADDED = r"$^\dagger$"
_ADDED_NOTE = r"\par\noindent{\footnotesize $\dagger$ An addition, not in the original table.}\par"


def rule_table(rules: RuleTable) -> str:
    digits = len(str(max((rule.number for rule in rules), default=0)))
    lines = [
        "% Needs the package multicol.",
        *(f"% {line}" for line in Declarations.lines(rules)),
        r"\begingroup\footnotesize\setlength{\parindent}{0pt}\setlength{\parskip}{0pt}\raggedcolumns",
        r"\def\heptarule#1#2#3#4#5{\par\hbox to\linewidth{\hss\ttfamily"
        rf"\makebox[{digits * 0.54:.2f}em][r]{{#1}}\rlap{{#5}}\quad#2\enspace#3\enspace#4\hss}}}}",
        # By default, multicol lets its last page run over rather than start another.
        r"\maxbalancingoverflow=0pt",
        r"\def\heptagroup#1{\par\addvspace{5pt}{\centering\bfseries#1\par}\nobreak}",
        r"\def\heptasubgroup#1{\par\nobreak{\centering\itshape#1\par}\nobreak}",
    ]
    listed = list(_rule_lines(rules))
    for start in range(0, len(listed), _RULES_PER_BLOCK):
        block = listed[start : start + _RULES_PER_BLOCK]
        lines += [rf"\begin{{multicols}}{{{_COLUMNS}}}", *block, r"\end{multicols}"]
    lines.append(r"\endgroup")
    reasons = {rule.number: rule.reason for rule in rules if rule.reason}
    if reasons:
        notes = (rf"\texttt{{{number}}}~{escape(why)}.\quad" for number, why in reasons.items())
        lines += [_ADDED_NOTE, r"{\footnotesize\raggedright\noindent", *notes, r"\par}"]
    return "\n".join(lines) + "\n"


def _rule_lines(rules: RuleTable) -> Iterator[str]:
    title = ""
    for group, members in groupby(rules, lambda rule: rule.group):
        if group.title != title:
            yield rf"\heptagroup{{{escape(group.title)}}}"
        elif group.subtitle:
            yield r"\par\penalty-50"
        if group.subtitle:
            yield rf"\heptasubgroup{{{escape(group.subtitle)}}}"
        title = group.title
        for rule in map(rules.minimal_rule, members):
            fields = rule.number, rule.state, rule.neighbours, rule.next_state, _mark(rule)
            yield r"\heptarule" + "".join(f"{{{field}}}" for field in fields)


def _mark(rule: Rule) -> str:
    return _ADDED if rule.reason else ""


def trace_table(table: TraceTable) -> str:
    lines = [r"\begingroup\centering\footnotesize"]
    for section, columns in groupby(table.columns, lambda column: column.section):
        if section:
            lines.append(rf"\smallskip\textit{{{escape(section)}}}\par\nobreak\smallskip")
        # The space between columns lets a line break there, whatever the page's width.
        lines += ["\\hspace{1.5em}\n".join(map(_column, columns)), r"\par\medskip"]
    lines.append(r"\endgroup")
    if any(rule.reason for column in table.columns for row in column.rows for rule in row.rules):
        lines.append(_ADDED_NOTE)
    return "\n".join(lines) + "\n"


def _column(column: TraceColumn) -> str:
    rows = [
        rf"\multicolumn{{2}}{{@{{}}c@{{}}}}{{{escape(column.title)}}}\\\hline\noalign{{\vskip2pt}}"
    ]
    rows += map(_row, column.rows)
    if column.cut_short:
        rows.append(r"\multicolumn{2}{@{}c@{}}{\textit{the run stops: no rule}}\\")
    return "\n".join([r"\begin{tabular}[t]{@{}l@{\quad}l@{}}", *rows, r"\end{tabular}%", ""])


def _row(row: TraceRow) -> str:
    numbers = ",".join(f"{rule.number}{_mark(rule)}" for rule in row.rules) or "none"
    subscript = f"$_{{{row.repeats}}}$" if row.repeats > 1 else ""
    return rf"\texttt{{{row.text}}} & \texttt{{{numbers}}}{subscript}\\"
