"""`numbers.tex`: a macro for each number and caption that an article may quote."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from hepta_kit import Report, ReportItem, RuleTable

from .escaping import escape

# TeX keeps a name for each, and has room for about 600,000 names.
_MOST_NEIGHBOURHOODS = 50_000
# These cannot stand for themselves in a macro's argument, so a key leaves them out.
_UNTYPABLE = re.compile(r"[\\{}%#^\x00-\x1f\x7f]")

_LOOK_UP = r"""\providecommand{\heptaLookUp}[2]{%
  \ifcsname #1:\detokenize{#2}\endcsname\csname #1:\detokenize{#2}\expandafter\endcsname
  \else\PackageError{hepta-kit}{#1 has nothing for `\detokenize{#2}'}{}\fi}
\providecommand{\heptaDefine}[2]{\expandafter\def\csname #1:\detokenize{#2}\endcsname}"""


def numbers(report: Report) -> str:
    """Define the macros. One that is given an unknown key stops LaTeX with an error."""
    prefix = report.rules.report.prefix
    lines = ["% Written by `hepta report`. Input it in the preamble.", _LOOK_UP]
    for name, value in report.numbers.single.items():
        lines.append(rf"\newcommand{{\{prefix}{name}}}{{{_printed(value)}}}")
    for name, values in report.numbers.keyed.items():
        lines += _keyed(prefix + name, {key: _printed(value) for key, value in values.items()})
    for kind, items in (("Figure", report.figures), ("Table", report.tables)):
        captions = {_name(item): caption(item) for item in items if item.content is not None}
        lines.append(rf"\newcommand{{\{prefix}{kind}Names}}{{{','.join(captions)}}}")
        lines += _keyed(f"{prefix}{kind}Caption", captions)
    lines += _keyed(f"{prefix}RuleNumber", dict(_rule_numbers(report.rules)))
    return "\n".join(lines) + "\n"


def caption(item: ReportItem) -> str:
    """Return an item's caption as LaTeX: the author's own, or else the text escaped."""
    if not item.latex_caption:
        return escape(item.caption)
    # The author's last line may end in a comment, which must not hide the closing brace.
    return item.latex_caption + "%\n"


def _name(item: ReportItem) -> str:
    return item.stable_stem.partition("/")[2]


def _printed(value: int | str) -> str:
    if isinstance(value, str):
        return escape(value)
    return f"{value:,}".replace(",", "{,}") if value >= 10_000 else str(value)


def _keyed(macro: str, values: Mapping[str, str]) -> Iterator[str]:
    """Define a macro with one argument. Keys that cannot be told apart when typed are left out."""
    yield rf"\newcommand{{\{macro}}}{{\heptaLookUp{{{macro}}}}}"
    typed = {key: " ".join(_UNTYPABLE.sub("", key).split()) for key in values}
    uses = Counter(typed.values())
    for key, value in values.items():
        if uses[typed[key]] == 1:
            yield rf"\heptaDefine{{{macro}}}{{{typed[key]}}}{{{value}}}"


def _rule_numbers(rules: RuleTable) -> Iterable[tuple[str, str]]:
    """Pair neighbourhoods with their rules' numbers: in every rotation, if there is room."""
    table = rules.by_neighbourhood
    has_room = len(table) * 2 * rules.tiling.sides <= _MOST_NEIGHBOURHOODS
    may_turn = has_room and rules.symmetry.value != "permutation"
    for minimal, rule in list(table.items())[:_MOST_NEIGHBOURHOODS]:
        yield minimal, str(rule.number)
        for image in rules.symmetry.images(rule.neighbours, rules.tiling) if may_turn else ():
            yield f"{rule.state}-{image}", str(rule.number)
