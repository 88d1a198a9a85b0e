"""Splitting a figure into pages that TeX can typeset, or refusing it if there are none.

TeX keeps a whole page in a memory of fixed size, and cannot measure beyond 16,383 points. What
hangs over the edge of a page is lost with only a warning. So a page is limited both in its size
and in the words of memory that it takes.
"""

from hepta_kit import Figure, InputError, Inset, Outline, Text

TALLEST_PAGE = 640.0
"""With a heading and a caption, this fills an A4 page."""

TALLEST_UNSPLIT = 660.0
"""A figure that is only a little taller than a page is better shrunk than split."""

# LaTeX miscounts a page that is over 8,192 points tall, and a PDF's is at most 14,400 wide.
_TALLEST_PICTURE = 8_000
_WIDEST_PICTURE = 14_000

MOST_WORDS = 2_500_000
"""How much of TeX's memory, five million words by default, pictures may take at one time."""

# TeX sets the next page before it lets go of the last, so two must fit.
_WORDS_PER_PAGE = MOST_WORDS // 2

# What pdflatex takes for each thing, rounded up.
_WORDS_PER_PATH = 250
_WORDS_PER_EDGE = 65
_WORDS_PER_TEXT = 600
_WORDS_PER_LETTER = 5
_WORDS_PER_COPIED_SHAPE = 80


def paginate(figure: Figure) -> list[Figure]:
    """The figure itself if it fits on a page, and otherwise its rows, gathered into pages."""
    if figure.height <= TALLEST_UNSPLIT and words(figure) <= _WORDS_PER_PAGE:
        pages = [figure]
    else:
        pages = [_stack(rows) for rows in _fill_pages(figure.rows())]
    _require_typesettable(pages)
    return pages


def words(figure: Figure) -> int:
    """An estimate of the words of TeX's memory that a figure takes."""
    return _words(figure, seen=set())


def _words(figure: Figure, seen: set[Figure]) -> int:
    total = 0
    for shape in figure.shapes:
        if isinstance(shape, Inset) and shape.figure in seen:
            # A repeated part is copied from a box, and the copies share its paths.
            total += _WORDS_PER_COPIED_SHAPE * _count_shapes(shape.figure)
        elif isinstance(shape, Inset):
            seen.add(shape.figure)
            total += _words(shape.figure, seen)
        elif isinstance(shape, Text):
            total += _WORDS_PER_TEXT + _WORDS_PER_LETTER * len(shape.text)
        else:
            # A circle is drawn as four curves.
            edges = len(shape.edges) if isinstance(shape, Outline) else 4
            total += _WORDS_PER_PATH + _WORDS_PER_EDGE * edges
    return total


def _count_shapes(figure: Figure) -> int:
    return sum(
        _count_shapes(shape.figure) if isinstance(shape, Inset) else 1 for shape in figure.shapes
    )


def _fill_pages(rows: list[Figure]) -> list[list[Figure]]:
    """Each page takes rows for as long as they fit, and one at least."""
    pages: list[list[Figure]] = []
    seen: set[Figure] = set()
    height = 0.0
    used = 0
    for row in rows:
        needed = _words(row, seen)
        fits = height + row.height <= TALLEST_PAGE and used + needed <= _WORDS_PER_PAGE
        if not pages or not fits:
            pages.append([])
            height = 0.0
            used = 0
        pages[-1].append(row)
        height += row.height
        used += needed
    return pages


def _stack(rows: list[Figure]) -> Figure:
    insets = []
    top = 0.0
    for row in rows:
        insets.append(Inset(0, top, row))
        top += row.height
    return Figure(rows[0].width, top, tuple(insets))


def _require_typesettable(pages: list[Figure]) -> None:
    seen: set[Figure] = set()
    page_before = 0
    for page in pages:
        if page.width > _WIDEST_PICTURE or page.height > _TALLEST_PICTURE:
            raise InputError(
                f"a picture of {page.width:,.0f} by {page.height:,.0f} points cannot be split into "
                f"pages, and TeX's limit is {_WIDEST_PICTURE:,} by {_TALLEST_PICTURE:,}; use svg"
            )
        needed = _words(page, seen)
        if page_before + needed > MOST_WORDS:
            raise InputError(
                "the picture has too many shapes for TeX's memory, and cannot be split further: it "
                f"needs about {page_before + needed:,} words, and the limit is {MOST_WORDS:,}; "
                "use svg or png"
            )
        page_before = needed
