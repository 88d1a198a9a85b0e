"""Plain text and CSV: rule lists out and in, and traces and errata out."""

from hepta_kit import (
    EVERY_TILING,
    Exporter,
    Importer,
    Parameter,
    Pattern,
    Report,
    RuleTable,
    TraceTable,
    hookimpl,
)

from . import reader, writer


@hookimpl
def hepta_exporters() -> list[Exporter]:
    """Offer the formats of plain text."""
    header = Parameter(
        "header", False, summary="declare the states, symmetry and additions in comments"
    )
    accepts = (RuleTable, TraceTable, Report)
    return [
        Exporter(
            "text",
            writer.text,
            ".txt",
            "One rule a line, or traces.",
            accepts,
            [header],
            tilings=EVERY_TILING,
        ),
        Exporter(
            "pattern",
            writer.pattern,
            ".toml",
            "Cells, as a pattern file.",
            (Pattern,),
            tilings=EVERY_TILING,
        ),
        Exporter(
            "csv",
            writer.csv_table,
            ".csv",
            "The rule table, for a spreadsheet.",
            tilings=EVERY_TILING,
        ),
    ]


@hookimpl
def hepta_importers() -> list[Importer]:
    summary = "Rule lists in plain text, CSV or an Excel workbook."
    return [Importer("text", reader.read, lambda job: True, summary, fallback=True)]
