"""Handing things to exporters."""

from collections.abc import Mapping
from pathlib import Path

from hepta_kit.checking.checker import check
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.pictures import FILM_COLUMNS, animate, draw, film_strip
from hepta_kit.drawing.report.content import Report, compute_report
from hepta_kit.drawing.report.traces import TraceTable
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.errors import InputError
from hepta_kit.formats.text import PathLike, write_atomically
from hepta_kit.hooks.exporter import Exporter, ExportJob
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.parameters import Argument, settle
from hepta_kit.simulation.history import History

_KINDS = {
    RuleTable: "a rule table",
    Pattern: "a pattern",
    History: "a run",
    Figure: "a picture",
    Animation: "an animation of a run",
    TraceTable: "traces",
    Report: "a report",
}


def picture_format(path: Path) -> str:
    """The exporter for a picture of this name."""
    formats = {".svg": "svg", ".png": "png", ".tex": "tikz"}
    if path.suffix.lower() not in formats:
        raise InputError(f"a picture's name ends in {' or '.join(formats)}, unlike {path}")
    return formats[path.suffix.lower()]


def export(
    format: str,
    rules: RuleSet,
    subject: object = None,
    path: PathLike | None = None,
    *,
    view: View = View(),
    every: int = 1,
    columns: int = FILM_COLUMNS,
    options: Mapping[str, Argument] | None = None,
    plugins: Plugins | None = None,
) -> str | bytes:
    """Write `subject` in a format, return the result, and save it at `path` if that is given.

    The subject is the rule table unless it is given. A `Pattern` or a `History` is drawn first,
    from `view`, for an exporter that takes pictures; `every` and `columns` are as for
    `film_strip`. `options` are the exporter's own.
    """
    plugins = plugins or default_plugins()
    exporter = plugins.exporters[format]
    settled = settle(exporter.options, options or {}, f"format {format!r}")
    subject = _adapted(rules if subject is None else subject, exporter, rules, view, every, columns)
    job = ExportJob(rules, subject, Path(path).stem if path else rules.name, settled)
    with plugins.exporters.running(format):
        content = exporter.write(job)
        if not isinstance(content, str | bytes):
            raise TypeError(f"write must return str or bytes, not {type(content).__name__}")
    if path:
        write_atomically(path, content)
    return content


def _adapted(
    subject: object, exporter: Exporter, rules: RuleSet, view: View, every: int, columns: int
) -> object:
    accepts = exporter.accepts
    if isinstance(subject, accepts):
        return subject
    if isinstance(subject, History) and Figure in accepts:
        return film_strip(subject, view, every=every, columns=columns)
    if isinstance(subject, History) and Animation in accepts:
        return animate(subject, view, every=every)
    if isinstance(subject, Pattern | RuleTable) and Figure in accepts:
        return draw(subject if isinstance(subject, Pattern) else Pattern(), rules, view)
    if isinstance(subject, RuleTable) and Report in accepts:
        return compute_report(check(rules), view.palette, lambda *_: None)
    given = next(
        (name for kind, name in _KINDS.items() if isinstance(subject, kind)), repr(subject)
    )
    wanted = " or ".join(_KINDS.get(kind, kind.__name__) for kind in accepts)
    raise InputError(f"format {exporter.name!r} writes {wanted}, not {given}")
