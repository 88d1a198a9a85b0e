"""Tables and reports as LaTeX, figures as TikZ, and rule tables read from LaTeX source."""

from hepta_kit import (
    EVERY_TILING,
    Exporter,
    ExportJob,
    Figure,
    Importer,
    Listings,
    Parameter,
    Report,
    RuleTable,
    TraceTable,
    credit,
    hookimpl,
)

from . import documents, numbers, reader, tables, tikz

_FRAGMENT = [Parameter("fragment", False, summary="leave out the preamble, for use with \\input")]
_WIDTH = Parameter("width", 0, summary="the width of the text in points, if not that of A4")


def _latex(job: ExportJob) -> str:
    subject = job.subject
    if isinstance(subject, Report):
        return documents.report(subject)
    if isinstance(subject, TraceTable):
        body = tables.trace_table(subject, credit(job.rules))
    elif isinstance(subject, RuleTable):
        body = tables.rule_table(subject, credit(job.rules), int(job.options["width"]))
    else:
        assert isinstance(subject, Listings)
        body = tables.listings(subject)
    if job.options["fragment"]:
        return body
    return documents.article(job.rules.title or job.rules.name, body)


def _numbers(job: ExportJob) -> str:
    assert isinstance(job.subject, Report)
    return numbers.numbers(job.subject)


def _tikz(job: ExportJob) -> str:
    assert isinstance(job.subject, Figure)
    body = tikz.picture(job.subject)
    return body if job.options["fragment"] else documents.page(job.subject, body)


@hookimpl
def hepta_exporters() -> list[Exporter]:
    """Offer the LaTeX formats."""
    accepts = (RuleTable, TraceTable, Listings, Report)
    return [
        Exporter(
            "latex",
            _latex,
            ".tex",
            "The rule table, or traces.",
            accepts,
            [*_FRAGMENT, _WIDTH],
            tilings=EVERY_TILING,
        ),
        Exporter(
            "latex-numbers",
            _numbers,
            ".tex",
            "Macros for a report's numbers and captions.",
            (Report,),
            tilings=EVERY_TILING,
        ),
        Exporter(
            "tikz",
            _tikz,
            ".tex",
            "A pattern or a film strip, in TikZ.",
            (Figure,),
            _FRAGMENT,
            tilings=EVERY_TILING,
        ),
    ]


@hookimpl
def hepta_importers() -> list[Importer]:
    return [Importer("latex", reader.read, reader.recognises, "Rule tables in LaTeX source.")]
