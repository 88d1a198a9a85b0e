"""Whole LaTeX documents, made from the fragments."""

from collections.abc import Iterable, Iterator
from math import fsum
from textwrap import wrap

from hepta_kit import (
    Errata,
    Figure,
    Inset,
    Listings,
    Report,
    ReportItem,
    RuleTable,
    Text,
    TraceTable,
)

from . import tables, tikz
from .escaping import escape, escape_label
from .numbers import caption, numbers
from .pagination import MOST_WORDS, TALLEST_PAGE, paginate, words

_FONTS = r"""\IfFileExists{lmodern.sty}{\usepackage{lmodern}\usepackage[T1]{fontenc}}{%
  \RequirePackage{fix-cm}\DeclareTextCommandDefault{\textquotedbl}{{\ttfamily\char34}}}"""
_A4_PAGE = r"\usepackage[a4paper,margin=1.8cm]{geometry}"
_TEXT_WIDTH = 494.0
_TEXT_HEIGHT = 742.0
_PLACEHOLDER = r"{\centering\fbox{\small\itshape\strut This figure is not drawn.}\par}\smallskip"
_NEW_PAGE_IF_NEARLY_FULL = r"\par\penalty0\ifdim\pagetotal>.6\textheight\clearpage\fi"

# An item is kept on one page with its caption only if the two are sure to fit there.
_LONGEST_KEPT_CAPTION = 500
_SMALLEST_TEXT = 6.0
_FOLD_OUT_MARGIN = 51
_FOLD_OUT_CAPTION_HEIGHT = 110
_MOST_KEPT_TRACE_LINES = 64

# Where, kind and finding, as fractions of the line.
_ERRATA_COLUMNS = (0.21, 0.13, 0.57)
# A row of a longtable cannot break over pages, so a long finding goes on in further rows.
_CHARACTERS_PER_ERRATA_ROW = 1000


def article(title: str, body: str) -> str:
    """Write an A4 document that holds a table, under a title."""
    return _document([_A4_PAGE, r"\usepackage{multicol}"], [_heading(title), body])


def page(figure: Figure, body: str) -> str:
    """Write a document whose paper is cut to the size of a figure, or of its pages."""
    height = max(piece.height for piece in paginate(figure))
    size = f"paperwidth={figure.width + 2:.0f}pt,paperheight={height + 2:.0f}pt"
    packages = [rf"\usepackage[{size},margin=0pt]{{geometry}}", r"\usepackage{tikz}"]
    return _document(packages, [r"\pagestyle{empty}\centering", body])


def report(content: Report) -> str:
    """Write an A4 document with the check, the tables, the figures and the errata of a report."""
    body = [
        *_front_matter(content),
        *_verdict(content),
        *_tables(content),
        *_figures(content),
    ]
    if content.errata.entries:
        body += _errata(content.errata, content.rules.report.errata_introduction)
    body += _choices(content)
    packages = [_A4_PAGE, r"\usepackage{multicol,array,longtable,graphicx,tikz}"]
    if any(item.latex_caption for item in (*content.tables, *content.figures)):
        packages.append(_macros(content))
    return _document(packages, body)


def _macros(content: Report) -> str:
    """Define the macros of `numbers.tex`, which a caption in LaTeX may use."""
    path = content.files.get("report", {}).get("latex-numbers")
    return rf"\input{{{path}}}" if path else numbers(content).rstrip("\n")


def _document(packages: list[str], body: list[str]) -> str:
    lines = [r"\documentclass{article}", _FONTS, *packages, r"\begin{document}"]
    lines += [part.rstrip("\n") for part in body]
    lines.append(r"\end{document}")
    return "\n".join(lines) + "\n"


def _heading(title: str) -> str:
    return rf"\section*{{{escape_label(title)}}}"


def _front_matter(content: Report) -> Iterator[str]:
    rules = content.rules
    yield r"\sloppy\setlength{\parindent}{0pt}\setlength{\parskip}{4pt}\raggedbottom"
    yield rf"{{\centering\LARGE {escape(content.title)}\par}}\bigskip"
    yield escape(rules.report.summary) + r"\par"
    yield escape(rules.report.introduction) + r"\par"
    if rules.source:
        yield rf"Source: {escape(rules.source.removesuffix('.'))}.\par"


def _verdict(content: Report) -> Iterator[str]:
    yield _heading("Check")
    yield r"{\small\ttfamily\raggedright\setlength{\parskip}{0pt}"
    for line in content.verdict.splitlines():
        yield rf"\strut {escape(line)}\par"
    yield r"}\bigskip"


def _caption(item: ReportItem) -> str:
    return rf"{{\small\textbf{{{escape(item.label)}.}} {caption(item)}\par}}"


def _input(item: ReportItem, content: Report, format: str) -> str:
    """Write the command that reads an item's own file, if the report has files."""
    path = content.files.get(item.stem, {}).get(format)
    return rf"\input{{{path}}}" if path else ""


def _on_one_page(*parts: str) -> list[str]:
    return [r"\par\begin{minipage}{\linewidth}", *parts, r"\end{minipage}\par\vspace{18pt}"]


def _over_pages(*parts: str) -> list[str]:
    return [r"\clearpage", *parts, r"\bigskip"]


def _with_headings(items: Iterable[ReportItem], title: str) -> Iterator[tuple[ReportItem, str]]:
    """The first item carries the section's heading, so that a page cannot end between the two."""
    for index, item in enumerate(items):
        yield item, _heading(title) if index == 0 else ""


def _tables(content: Report) -> Iterator[str]:
    for item, heading in _with_headings(content.tables, "Tables"):
        own_file = _input(item, content, "latex")
        if isinstance(item.content, Listings):
            listed = own_file or tables.listings(item.content)
            yield from (heading, _caption(item), r"\nobreak", listed, r"\bigskip")
            continue
        if isinstance(item.content, RuleTable):
            rule_table = own_file or tables.rule_table(item.content, content.credit)
            yield from (_NEW_PAGE_IF_NEARLY_FULL, heading, _caption(item), rule_table, r"\bigskip")
            continue
        assert isinstance(item.content, TraceTable)
        traces = tables.trace_table(item.content, content.credit)
        parts = (heading, _caption(item), r"\medskip", own_file or traces)
        # At worst the traces stand one below another, and each takes a line more for the gap.
        lines = traces.count("\\\\") + traces.count(r"\end{tabular}") + traces.count(r"\textit")
        is_short = lines <= _MOST_KEPT_TRACE_LINES and r"\parbox" not in traces
        if is_short and len(item.caption) <= _LONGEST_KEPT_CAPTION:
            yield from _on_one_page(*parts)
        else:
            yield from _over_pages(*parts)


def _figures(content: Report) -> Iterator[str]:
    in_memory: list[Figure] = []
    for item, heading in _with_headings(content.figures, "Figures"):
        figure = item.content
        if not isinstance(figure, Figure):
            yield from _captioned(item, heading, _PLACEHOLDER)
            continue
        own_file = _input(item, content, "tikz")
        pages = paginate(figure)
        if any(_would_be_illegible(piece) for piece in pages):
            yield from _fold_outs(item, heading, pages)
            in_memory = []
            continue
        if len(pages) > 1:
            centred = rf"{{\centering{own_file or tikz.picture(figure)}}}\nobreak\smallskip"
            yield from _over_pages(heading, centred, _caption(item))
            in_memory = [pages[-1]]
            continue
        # The figures of the page before are still in TeX's memory while this one is set.
        in_memory = [*_last_pageful(in_memory), figure]
        if sum(words(waiting) for waiting in in_memory) > MOST_WORDS:
            yield r"\clearpage"
            in_memory = [figure]
        yield from _captioned(item, heading, _scaled(figure, own_file))


def _would_be_illegible(figure: Figure) -> bool:
    """Tell whether shrinking a figure to the page would make its text too small to print."""
    scale = _scale(figure)
    return scale < 1 and any(text.size * scale < _SMALLEST_TEXT for text in _texts(figure))


def _texts(figure: Figure) -> Iterator[Text]:
    for shape in figure.shapes:
        if isinstance(shape, Text):
            yield shape
        elif isinstance(shape, Inset):
            yield from _texts(shape.figure)


def _fold_outs(item: ReportItem, heading: str, pages: list[Figure]) -> Iterator[str]:
    """Set a figure at its own size, on paper that is as large as it needs."""
    has_room_for_caption = len(item.caption) <= _LONGEST_KEPT_CAPTION
    for piece in pages:
        width = max(piece.width + 2, _TEXT_WIDTH)
        height = max(piece.height + _FOLD_OUT_CAPTION_HEIGHT, _TEXT_HEIGHT)
        yield r"\clearpage\begingroup\hoffset=-1in\voffset=-1in"
        yield rf"\pdfpagewidth={width + 2 * _FOLD_OUT_MARGIN:.0f}pt"
        yield rf"\pdfpageheight={height + 2 * _FOLD_OUT_MARGIN:.0f}pt"
        yield rf"\hsize={width:.0f}pt\linewidth=\hsize\textheight={height:.0f}pt"
        yield rf"\shipout\vbox{{\kern{_FOLD_OUT_MARGIN}pt\moveright{_FOLD_OUT_MARGIN}pt"
        yield r"\vbox to\dimexpr\textheight+\footskip{"
        if piece is pages[0]:
            yield heading
        yield rf"{{\centering{tikz.picture(piece)}\par}}\smallskip"
        if piece is pages[-1] and has_room_for_caption:
            yield _caption(item)
        yield r"\vfill\centerline{\thepage}}}\endgroup\stepcounter{page}"
    if not has_room_for_caption:
        yield _caption(item)


def _last_pageful(figures: list[Figure]) -> list[Figure]:
    """Return the last few figures, as many as can share a page."""
    while fsum(figure.height * _scale(figure) for figure in figures) > _TEXT_HEIGHT:
        figures = figures[1:]
    return figures


def _scale(figure: Figure) -> float:
    return min(1.0, TALLEST_PAGE / figure.height, _TEXT_WIDTH / figure.width)


def _scaled(figure: Figure, own_file: str) -> str:
    """Set a figure of one page, centred, and small enough to leave room for its caption."""
    if tikz.shrinks_itself(figure):
        body = rf"\textheight={TALLEST_PAGE}pt {own_file or tikz.picture(figure)}"
    elif own_file:
        body = rf"\scalebox{{{_scale(figure):.3f}}}{{{own_file}\unskip}}"
    else:
        # As the argument of a macro, the whole source of the picture would be held in memory.
        boxed = rf"\setbox0=\hbox{{{tikz.picture(figure)}\unskip}}"
        body = rf"\leavevmode{boxed}\scalebox{{{_scale(figure):.3f}}}{{\box0}}"
    return rf"{{\centering{body}\par}}\smallskip"


def _captioned(item: ReportItem, heading: str, picture: str) -> list[str]:
    if len(item.caption) <= _LONGEST_KEPT_CAPTION:
        return _on_one_page(heading, picture, _caption(item))
    return [*_on_one_page(heading, picture), _caption(item), r"\bigskip"]


def _errata(errata: Errata, introduction: str) -> Iterator[str]:
    columns = "".join(_ragged_column(width) for width in _ERRATA_COLUMNS)
    yield r"\clearpage"
    yield _heading("Errata")
    yield escape(introduction) + r"\par"
    yield escape(errata.summary) + r"\par"
    yield rf"{{\footnotesize\renewcommand{{\arraystretch}}{{1.25}}\begin{{longtable}}{{{columns}}}"
    yield r"\textbf{Where} & \textbf{Kind} & \textbf{Our finding}\\\hline\endhead"
    for entry in errata.entries:
        first, *others = wrap(entry.finding, _CHARACTERS_PER_ERRATA_ROW) or [""]
        yield _errata_row(entry.where, entry.kind, entry.printed, first)
        for piece in others:
            yield _errata_row("", "", "", piece)
    yield r"\end{longtable}}"


def _choices(content: Report) -> Iterator[str]:
    choices = [remark for remark in content.rules.report.remarks if remark.is_choice]
    if choices:
        yield _heading("Design choices")
        yield r"These are decisions of this implementation. They are not errata.\par"
    for choice in choices:
        yield rf"\textbf{{{escape_label(choice.where)}.}} {escape(choice.text)}\par"


def _errata_row(where: str, kind: str, printed: str, finding: str) -> str:
    lines = [rf"Printed: \texttt{{{escape(row)}}}" for row in printed.splitlines()]
    cell = r"\newline ".join([*lines, escape(finding)])
    return rf"{escape_label(where)} & {kind} & {cell}\\"


def _ragged_column(width: float) -> str:
    return rf">{{\raggedright\arraybackslash}}p{{{width:.2f}\linewidth}}"
