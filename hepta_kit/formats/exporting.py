"""Exporting: turning a subject into something that a format accepts, and writing it out."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.checking.checker import check
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.pictures import FILM_COLUMNS, animate, draw, film_strip
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.report.content import Report, compute_report
from hepta_kit.drawing.report.listings import Listings
from hepta_kit.drawing.report.traces import TraceTable
from hepta_kit.drawing.schematics.schematic import draw_scheme
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.errors import InputError, require_between, shorten
from hepta_kit.formats.guard import guarding
from hepta_kit.formats.report_inputs import read_inputs
from hepta_kit.formats.text import PathLike, require_writable, write_atomically
from hepta_kit.hooks.exporter import Exporter, ExportJob
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.hooks.tilings import require_served
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.parameters import Argument, settle
from hepta_kit.simulation.history import History

_IN_WORDS: dict[type, str] = {
    RuleTable: "a rule table",
    Pattern: "a pattern",
    History: "a run",
    Layout: "a layout",
    Netlist: "a circuit's netlist",
    Figure: "a picture",
    Animation: "an animation of a run",
    Recording: "a recording of a run",
    TraceTable: "traces",
    Listings: "a list of gadgets' cells",
    Report: "a report",
}
_PICTURE_FORMATS = {".svg": "svg", ".png": "png", ".tex": "tikz"}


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
    """Write a rule table, a pattern, a run, a netlist, a picture or traces in some format.

    For a format that takes pictures, a pattern, a run, a netlist or a layout is drawn first.

    Args:
        format: The name of an exporter, such as `svg` or `latex`.
        rules: The rule set that the subject belongs to.
        subject: What to write. By default it is the rule table. A `Gadget` stands for its
            netlist, if it has one and the format takes netlists, and otherwise for its idle cells.
        path: Where to save the result, if anywhere.
        view: How a pattern or a run is drawn.
        every: The number of steps from one frame of a run to the next.
        columns: The number of frames in a row of a film strip.
        options: The exporter's own options, which `hepta plugins` lists.
        plugins: Where to find exporters and engines. By default, among the installed plugins.

    Returns:
        The content of the file: bytes for a binary format, and otherwise text.

    Raises:
        InputError: The format is unknown, does not serve the tiling, or cannot write this
            subject whole; or `path` is a file that the rules or the subject were read from.
            Nothing is saved.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> "1 W WWWWWWW W" in hk.export("text", rules)
        True
        >>> film = hk.export("svg", rules, hk.replay(rules, "fork, B"), "fork.svg", columns=4)
        >>> "t = 3" in film
        True
    """
    # A report or an animation comes through here for each of its pictures.
    stop_if_cancelled()
    plugins = plugins or default_plugins()
    exporter = plugins.exporters[format]
    require_served(rules.tiling, exporter.tilings, f"the format {format!r}")
    settings = settle(exporter.options, options or {}, f"format {format!r}")
    require_drawable(view, every, columns)
    with guarding(_files_behind(rules, subject)):
        require_writable(path or None)
    if subject is None:
        subject = rules
    if isinstance(subject, Gadget) and Gadget not in exporter.accepts:
        subject = gadget_subject(subject, {}, exporter)
    if isinstance(subject, Pattern):
        subject = subject.on(rules.tiling)
    _require_same_tiling(subject, rules)
    if not isinstance(subject, exporter.accepts):
        subject = _convert(subject, exporter, rules, view, every, columns, plugins)

    name = Path(path).stem if path else rules.name
    with plugins.exporters.running(format):
        content = exporter.write(ExportJob(rules, subject, name, settings))
        if not isinstance(content, str | bytes):
            raise TypeError(f"write must return str or bytes, not {type(content).__name__}")
    if path:
        write_atomically(path, content)
    return content


def require_drawable(view: View, every: int, columns: int) -> None:
    """Refuse the settings of a picture that are out of range."""
    require_between("the steps from one frame to the next", every, 1)
    require_between("the frames in a row", columns, 1)
    if view.radius is not None:
        require_between("the radius of a picture", view.radius, 0)


def _files_behind(*things: object) -> Iterator[str]:
    """Yield the files that some rule sets, patterns and runs were read from."""
    for thing in things:
        if isinstance(thing, RuleSet):
            yield from thing.files
        elif isinstance(thing, Pattern) and thing.file:
            yield thing.file
        elif isinstance(thing, History):
            yield from _files_behind(thing.rules, *thing.frames[:1])


def _require_same_tiling(subject: object, rules: RuleSet) -> None:
    table = subject.rules if isinstance(subject, History) else subject
    if isinstance(table, RuleTable) and table.tiling is not rules.tiling:
        what = f"{_describe(subject)} on {table.tiling}"
        raise InputError(f"{what} cannot be written with rules for {rules.tiling}")


def gadget_subject(
    gadget: Gadget, arguments: Mapping[str, Argument], exporter: Exporter
) -> Netlist | Pattern:
    """Return a gadget's netlist if the exporter wants one, or else its idle cells."""
    takes_cells = Pattern in exporter.accepts or Figure in exporter.accepts
    if Netlist in exporter.accepts and (gadget.netlist or not takes_cells):
        return gadget.circuit(**arguments)
    return gadget(**arguments).pattern


def picture_format(path: Path) -> str:
    """Return the format that a picture's file name asks for."""
    suffix = path.suffix.lower()
    if suffix not in _PICTURE_FORMATS:
        raise InputError(f"a picture's name ends in {' or '.join(_PICTURE_FORMATS)}, unlike {path}")
    return _PICTURE_FORMATS[suffix]


def _convert(
    subject: object,
    exporter: Exporter,
    rules: RuleSet,
    view: View,
    every: int,
    columns: int,
    plugins: Plugins,
) -> Figure | Animation | Recording | Report:
    """Make something that the exporter accepts from something that it does not."""
    if Figure in exporter.accepts:
        if isinstance(subject, History):
            return film_strip(subject, view, every=every, columns=columns)
        if isinstance(subject, Pattern | Layout):
            return draw(subject, rules, view)
        if isinstance(subject, Netlist):
            return draw_scheme(subject, rules)
        if isinstance(subject, RuleTable):
            return draw(Pattern(), rules, view)
    if Animation in exporter.accepts and isinstance(subject, History):
        return animate(subject, view, every=every)
    if Recording in exporter.accepts:
        if isinstance(subject, History):
            return Recording.of_history(subject, view, every=every)
        if isinstance(subject, Pattern):
            return Recording.of_run(subject, rules, 0, view)
    if Report in exporter.accepts and isinstance(subject, RuleTable):
        inputs = read_inputs(rules, plugins)
        return compute_report(check(rules, plugins=plugins), inputs, view.palette)
    wanted = " or ".join(_IN_WORDS.get(kind, kind.__name__) for kind in exporter.accepts)
    raise InputError(f"format {exporter.name!r} writes {wanted}, not {_describe(subject)}")


def _describe(subject: object) -> str:
    for kind, words in _IN_WORDS.items():
        if isinstance(subject, kind):
            return words
    return shorten(repr(subject))
