"""Whole documents around the fragments."""

from collections.abc import Iterator

from hepta_kit import Errata, Figure, Report, ReportItem, TraceTable

from . import tables, tikz
from .escaping import escape

_TALLEST_FIGURE, _WIDEST_FIGURE = 640.0, 480.0
_FONTS = r"""\IfFileExists{lmodern.sty}{\usepackage{lmodern}\usepackage[T1]{fontenc}}{%
  \RequirePackage{fix-cm}\DeclareTextCommandDefault{\textquotedbl}{{\ttfamily\char34}}}"""
_PAGE = r"\usepackage[a4paper,margin=2cm]{geometry}"


def _document(packages: list[str], body: list[str]) -> str:
    start = [r"\documentclass{article}", _FONTS, *packages, r"\begin{document}"]
    return "\n".join([*start, *(part.rstrip("\n") for part in body), r"\end{document}"]) + "\n"


def article(title: str, body: str) -> str:
    return _document([_PAGE, r"\usepackage{multicol}"], [_heading(title), body])


def page(figure: Figure, body: str) -> str:
    """A document of one page that the figure fills."""
    size = f"paperwidth={figure.width + 2:.0f}pt,paperheight={figure.height + 2:.0f}pt"
    packages = [rf"\usepackage[{size},margin=0pt]{{geometry}}", r"\usepackage{tikz}"]
    return _document(packages, [r"\pagestyle{empty}\centering", body])


def _heading(title: str) -> str:
    return rf"\section*{{{escape(title)}}}"


def report(content: Report) -> str:
    rules = content.rules
    body = [r"\sloppy\setlength{\parindent}{0pt}\setlength{\parskip}{4pt}\raggedbottom"]
    body.append(rf"{{\centering\LARGE {escape(content.title)}\par}}\bigskip")
    body += [escape(rules.report.introduction) + r"\par"]
    if rules.source:
        body.append(rf"Source: {escape(rules.source)}.\par")
    body += [_heading("Check"), r"{\small\ttfamily\raggedright\setlength{\parskip}{0pt}"]
    body += [rf"\strut {escape(line)}\par" for line in content.verdict.splitlines()] + [
        r"}\bigskip"
    ]
    for title, items in (("Tables", content.tables), ("Figures", content.figures)):
        for index, item in enumerate(items):
            body += _item(item, content, "" if index else _heading(title))
    if content.errata.entries:
        body += [
            r"\clearpage",
            _heading("Errata"),
            escape(rules.report.errata_introduction) + r"\par",
        ]
        body += _errata(content.errata)
    packages = [_PAGE, r"\usepackage{multicol,array,longtable,graphicx,tikz}"]
    return _document(packages, body)


def _item(item: ReportItem, content: Report, heading: str) -> Iterator[str]:
    caption = rf"{{\small\textbf{{{escape(item.label)}.}} {escape(item.caption)}\par}}"
    paths, subject = content.files.get(item.stem, {}), item.content
    path = paths.get("tikz") or paths.get("latex")
    included = rf"\input{{{path}}}" if path else ""
    if subject is None:
        parts = [
            r"{\centering\fbox{\small\itshape\strut This figure is not drawn.}\par}\smallskip",
            caption,
        ]
    elif isinstance(subject, Figure):
        scale = min(1.0, _TALLEST_FIGURE / subject.height, _WIDEST_FIGURE / subject.width)
        picture = included or tikz.picture(subject)
        parts = [
            rf"{{\centering\scalebox{{{scale:.3f}}}{{{picture}\unskip}}\par}}\smallskip",
            caption,
        ]
    elif isinstance(subject, TraceTable):
        parts = [caption, r"\medskip", included or tables.trace_table(subject)]
    else:
        yield from (
            r"\clearpage",
            heading,
            caption,
            included or tables.rule_table(subject),
            r"\bigskip",
        )
        return
    yield from (
        r"\par\begin{minipage}{\linewidth}",
        heading,
        *parts,
        r"\end{minipage}\par\vspace{18pt}",
    )


def _ragged(width: float) -> str:
    return rf">{{\raggedright\arraybackslash}}p{{{width:.2f}\linewidth}}"


def _errata(errata: Errata) -> Iterator[str]:
    widths = (0.21, 0.13, 0.22, 0.33)
    columns = "".join(map(_ragged, widths))
    yield escape(errata.summary) + r"\par"
    yield rf"{{\footnotesize\renewcommand{{\arraystretch}}{{1.25}}\begin{{longtable}}{{{columns}}}"
    yield r"\textbf{Where} & \textbf{Kind} & \textbf{Printed} & \textbf{Finding}\\\hline\endhead"
    for entry in errata.entries:
        cells = [
            escape(entry.where),
            entry.kind,
            rf"\texttt{{{escape(entry.printed)}}}",
            escape(entry.finding),
        ]
        if not entry.printed:
            cells[2:] = [rf"\multicolumn{{2}}{{{_ragged(sum(widths[2:]) + 0.02)}}}{{{cells[3]}}}"]
        yield " & ".join(cells) + r"\\"
    yield r"\end{longtable}}"
