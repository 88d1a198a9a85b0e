"""Writing a report into a folder."""

import logging
from collections.abc import Iterator
from pathlib import Path

import attrs

from hepta_kit.checking.checker import check
from hepta_kit.drawing.report.content import Progress, Report, compute_report
from hepta_kit.drawing.shapes import Figure
from hepta_kit.errors import InputError
from hepta_kit.formats.exporting import export
from hepta_kit.formats.text import PathLike, write_atomically
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument

logger = logging.getLogger(__name__)

_RULE_FILES = (("text", ""), ("golly", ""), ("golly-moore", "-moore"))


@attrs.frozen
class _Output:
    """A file to write. An `optional` one is skipped, with a message, if its format refuses."""

    key: str
    stem: str
    format: str
    subject: object
    options: dict[str, Argument] = attrs.field(factory=dict)
    optional: bool = False


def _outputs(report: Report, rasters: bool) -> Iterator[_Output]:
    name = "".join(c if c.isascii() and c.isalnum() else "-" for c in report.rules.name[:80])
    for format, ending in _RULE_FILES:
        stem = f"rules/{name.strip('-') or 'rules'}{ending}"
        yield _Output(
            "rules",
            stem,
            format,
            report.rules,
            {"header": True} if format == "text" else {},
            optional=True,
        )
    for item in (*report.tables, *report.figures):
        if isinstance(item.content, Figure):
            yield _Output(item.stem, item.stem, "svg", item.content)
            yield _Output(item.stem, item.stem, "tikz", item.content, {"fragment": True})
            if rasters:
                yield _Output(item.stem, item.stem, "png", item.content)
        elif item.content is not None:
            yield _Output(item.stem, item.stem, "latex", item.content, {"fragment": True})
        for format in ("animated-svg", "gif")[: 1 + rasters] if item.animation else ():
            yield _Output(item.stem, f"animations/{item.name}", format, item.animation)


def write_report(
    rules: RuleSet,
    folder: PathLike,
    *,
    palette: str = "own",
    rasters: bool = False,
    progress: Progress = lambda *_: None,
    plugins: Plugins | None = None,
) -> Report:
    """Check a rule set, and write its tables, figures, rule files and errata.

    `rasters` adds PNG and GIF files. Nothing is written until everything has been computed.
    """
    plugins = plugins or default_plugins()
    progress("checking", 0, 1)
    report = compute_report(check(rules), palette, progress)
    contents: dict[str, str | bytes] = {"check.txt": report.verdict}
    files: dict[str, dict[str, str]] = {}

    def render(output: _Output) -> None:
        path = output.stem + plugins.exporters[output.format].suffix
        named = attrs.evolve(rules, name=Path(output.stem).name) if output.key == "rules" else rules
        contents[path] = export(
            output.format, named, output.subject, options=output.options, plugins=plugins
        )
        files.setdefault(output.key, {})[output.format] = path

    outputs = list(_outputs(report, rasters))
    for index, output in enumerate(outputs):
        progress("exporting", index, len(outputs))
        try:
            render(output)
        except InputError as error:
            if not output.optional:
                raise
            logger.warning("the report has no %s file: %s", output.format, error)
    report = attrs.evolve(report, files=files)
    for stem, format in (("errata", "text"), ("report", "latex"), ("index", "html")):
        render(_Output("report", stem, format, report))
    for path, content in contents.items():
        write_atomically(Path(folder) / path, content)
    return report
