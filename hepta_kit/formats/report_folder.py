"""Writing a report into a folder."""

import logging
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

import attrs

from hepta_kit.checking.checker import check
from hepta_kit.drawing.report.content import (
    Progress,
    Report,
    ReportItem,
    compute_report,
    no_progress,
)
from hepta_kit.drawing.shapes import Figure
from hepta_kit.errors import InputError, require_between
from hepta_kit.formats.exporting import export
from hepta_kit.formats.generated_folder import GeneratedFolder
from hepta_kit.formats.guard import guarding
from hepta_kit.formats.report_inputs import read_inputs
from hepta_kit.formats.text import PathLike
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.report_plan import NARROWEST_FIGURE, WIDEST_FIGURE
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument

logger = logging.getLogger(__name__)

_LONGEST_FILE_NAME = 80
_RULE_FILES = "rules"


def write_report(
    rules: RuleSet,
    folder: PathLike,
    *,
    palette: str = "own",
    rasters: bool = False,
    progress: Progress = no_progress,
    plugins: Plugins | None = None,
    width: int = 0,
    links: Mapping[str, str] | None = None,
    check_only: bool = False,
) -> Report:
    """Check a rule set, and write its tables, figures, rule files and errata into a folder.

    The folder also gets `index.html` and `report.tex`, each of which shows the whole report, and
    `numbers.tex`. Nothing is written until everything has been computed. Files that an earlier
    report wrote there, and this one does not, are removed. No other file is touched.

    Args:
        rules: The rule set. Its plan says what to show; with no plan, there is a default one.
        folder: The folder to write into. It is made if need be.
        palette: The colours of the figures: `own`, `print` or `grey`, as for a `View`.
        rasters: Whether to write PNG and GIF files too.
        progress: Called with what is being done, how much is done, and how much there is.
        plugins: Where to find exporters and engines. By default, among the installed plugins.
        width: The most points that a figure may be wide. By default, the plan's `width` or 460.
        links: The addresses of other pages for `index.html` to lead to, by their titles.
        check_only: Whether to write nothing, and only fill in the report's `out_of_date`.

    Returns:
        The report, with the paths of its files. A rule set that fails its check still gets one.

    Raises:
        InputError: The plan cannot be carried out, or the folder has a file in the way.
        ConflictError: Two rules disagree.

    Examples:
        >>> report = hk.write_report(hk.load_rules("life"), "report", palette="grey")
        >>> report.files["report"]["html"]
        'index.html'
    """
    plugins = plugins or default_plugins()
    if width:
        require_between("the width of a figure", width, NARROWEST_FIGURE, WIDEST_FIGURE)
    with guarding(rules.files):
        inputs = read_inputs(rules, plugins)
        progress("checking", 0, 1)
        report = compute_report(check(rules, plugins=plugins), inputs, palette, progress, width)
        report = attrs.evolve(report, links=dict(links or {}))
        pending = _export_all(report, rasters, progress, plugins)
        generated = GeneratedFolder(folder, pending.contents)
        out_of_date = tuple(generated.out_of_date())
        if not check_only:
            generated.update()
    return attrs.evolve(report, files=pending.paths, out_of_date=out_of_date)


def _export_all(
    report: Report, rasters: bool, progress: Progress, plugins: Plugins
) -> "_PendingFiles":
    rules = report.rules
    outputs = [
        each for each in _rule_files(rules) if plugins.exporters[each.format].serves(rules.tiling)
    ]
    for item in (*report.tables, *report.figures):
        outputs += _item_files(item, rasters, report.width)
    pending = _PendingFiles(rules, plugins)
    for index, output in enumerate(outputs):
        progress("exporting", index, len(outputs))
        pending.add(output)
    for item in (*report.tables, *report.figures):
        pending.add_stable_copies(item)
    pending.add(_Output("report", "numbers", "latex-numbers", report))

    # These come last, since they refer to the other files.
    report = attrs.evolve(report, files=pending.paths)
    pending.add(_Output("report", "errata", "text", report))
    pending.add(_Output("report", "report", "latex", report))
    pending.add(_Output("report", "index", "html", report))
    pending.contents["check.txt"] = report.verdict
    return pending


@attrs.frozen
class _Output:
    """A file to write, at `stem` plus its format's suffix. `Report.files` lists it under `key`."""

    key: str
    stem: str
    format: str
    subject: object
    options: dict[str, Argument] = attrs.field(factory=dict)


@attrs.define
class _PendingFiles:
    """The files of a report, kept in memory until all of them have been made."""

    rules: RuleSet
    plugins: Plugins
    contents: dict[str, str | bytes] = attrs.field(factory=dict)
    paths: dict[str, dict[str, str]] = attrs.field(factory=dict)

    def add(self, output: _Output) -> None:
        if output.key != _RULE_FILES:
            self._export(output, self.rules)
            return
        # Golly wants a rule to have the name of its file.
        renamed = attrs.evolve(self.rules, name=Path(output.stem).name)
        try:
            self._export(output, renamed)
        except InputError as error:
            # Not every automaton can be put in every format, and the report is useful without.
            logger.warning("the report has no %s file: %s", output.format, error)

    def add_stable_copies(self, item: ReportItem) -> None:
        """Add a copy of each of an item's numbered files, under the name that never moves."""
        if item.stable_stem == item.stem:
            return
        if item.stable_stem in self.paths:
            raise InputError(f"two {item.kind}s would be written to {item.stable_stem}; rename one")
        for format, path in self.paths.get(item.stem, {}).items():
            if path.startswith(item.stem):
                copy = item.stable_stem + path.removeprefix(item.stem)
                self.contents[copy] = self.contents[path]
                self.paths.setdefault(item.stable_stem, {})[format] = copy

    def _export(self, output: _Output, rules: RuleSet) -> None:
        path = output.stem + self.plugins.exporters[output.format].suffix
        self.contents[path] = export(
            output.format, rules, output.subject, options=output.options, plugins=self.plugins
        )
        self.paths.setdefault(output.key, {})[output.format] = path


def _rule_files(rules: RuleSet) -> Iterator[_Output]:
    name = re.sub("[^A-Za-z0-9]", "-", rules.name[:_LONGEST_FILE_NAME]).strip("-")
    stem = f"rules/{name or 'rules'}"
    yield _Output(_RULE_FILES, stem, "text", rules, {"header": True})
    yield _Output(_RULE_FILES, stem, "golly", rules)
    yield _Output(_RULE_FILES, f"{stem}-moore", "golly-moore", rules)


def _item_files(item: ReportItem, rasters: bool, width: int) -> Iterator[_Output]:
    stem = item.stem
    if isinstance(item.content, Figure):
        yield _Output(stem, stem, "svg", item.content)
        yield _Output(stem, stem, "tikz", item.content, {"fragment": True})
        if rasters:
            yield _Output(stem, stem, "png", item.content)
    elif item.content is not None:
        yield _Output(stem, stem, "latex", item.content, {"fragment": True, "width": width})
    if item.recording:
        # Two figures may show one scenario, so a player names its figure too.
        titled = attrs.evolve(item.recording, title=f"{item.recording.title} ({item.label})")
        yield _Output(stem, f"players/{item.name}", "player", titled)
    if item.animation:
        yield _Output(stem, f"animations/{item.name}", "animated-svg", item.animation)
        if rasters:
            yield _Output(stem, f"animations/{item.name}", "gif", item.animation)
