"""Starting a LaTeX article whose figures, tables and numbers come from a report."""

import os
import shlex
from importlib import resources
from pathlib import Path
from string import Template

from hepta_kit.drawing.composition import PAGE_WIDTH
from hepta_kit.drawing.report.content import Progress, Report, no_progress
from hepta_kit.errors import InputError, Location
from hepta_kit.formats.loading import load_rules
from hepta_kit.formats.report_folder import write_report
from hepta_kit.formats.sources import bundled_names
from hepta_kit.formats.text import PathLike, require_writable, write_folder

_GENERATED = "generated"
_A4_WIDTH = 597
_LEAST_MARGIN = 40
_MAKEFILE = """\
HEPTA ?= hepta
REPORT = $(HEPTA) report {source} --width {width} -o {generated}

.PHONY: article check

# LaTeX runs twice, to get the references right.
article:
\t$(REPORT)
\tpdflatex -halt-on-error -interaction=nonstopmode article
\tpdflatex -halt-on-error -interaction=nonstopmode article

check:
\t$(REPORT) --check
"""


class _LatexTemplate(Template):
    """A template whose blanks start with @, since $ means something to LaTeX."""

    delimiter = "@"


def start_article(
    source: PathLike, folder: PathLike, width: int = 0, progress: Progress = no_progress
) -> Report:
    """Write `article.tex` and a `Makefile` into a folder, and a report into `generated` there."""
    rules = load_rules(source)
    for name in ("article.tex", "Makefile"):
        path = Path(folder, name)
        require_writable(path)
        if os.path.lexists(path):
            message = "exists already; choose another folder, or run `make` to renew its article"
            raise InputError(message, Location(str(path)))

    width = width or rules.report.width or int(PAGE_WIDTH)
    report = write_report(rules, Path(folder, _GENERATED), width=width, progress=progress)
    is_file = source not in bundled_names() and os.path.exists(source)
    from_folder = os.path.relpath(source, folder) if is_file else os.fspath(source)
    quoted = shlex.quote(from_folder).replace("$", "$$").replace("#", r"\#")
    makefile = _MAKEFILE.format(source=quoted, width=width, generated=_GENERATED)
    template = resources.files(__package__).joinpath("article.tex.template").read_text("utf-8")
    article = _LatexTemplate(template).substitute(
        folder=_GENERATED,
        prefix=rules.report.prefix,
        width=width,
        paper_width=max(_A4_WIDTH, width + 2 * _LEAST_MARGIN),
    )
    write_folder(folder, {"article.tex": article, "Makefile": makefile})
    return report
