"""Handing files to importers, and their drafts on to be made into rule sets."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, shorten
from hepta_kit.formats.importing.assembly import Imported, assemble
from hepta_kit.formats.importing.columns import parse_columns
from hepta_kit.formats.importing.declarations import parse_states
from hepta_kit.formats.importing.life_like import settle_life_like
from hepta_kit.formats.importing.other_tilings import suggest_tiling
from hepta_kit.formats.importing.tables import read_tables
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.hooks.draft import Draft
from hepta_kit.hooks.importer import Importer, ImportJob
from hepta_kit.hooks.registry import Plugins, default_plugins, find_tiling
from hepta_kit.limits import MAX_IMPORTED_LINES
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, to_on_missing, to_symmetry
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.interface import WITH_VERTICES, Tiling

# If the tiling is the wrong one, every rule has the same problem.
_PROBLEMS_AFTER_SUGGESTION = 3


def import_rules(
    path: PathLike,
    *,
    format: str | None = None,
    states: States | str | None = None,
    symmetry: Symmetry | str | None = None,
    on_missing: OnMissing | str | None = None,
    options: Mapping[str, Argument] | None = None,
    plugins: Plugins | None = None,
    columns: str | Sequence[str] | None = None,
    tiling: Tiling | str | None = None,
) -> Imported:
    """Read the rules in a plain list, a spreadsheet, LaTeX source or a Golly file.

    Args:
        path: The file.
        format: The importer's name. By default, the first that recognises the file reads it.
        states: The states, or their letters with the quiescent one first. Overrides the file.
        symmetry: Overrides the file's symmetry.
        on_missing: Overrides what the file says becomes of a cell with no rule.
        options: The importer's own options.
        plugins: Where to find importers. By default, among the installed plugins.
        columns: What each column of a table holds, such as `"n1-n7,state,next,skip"`.
            Overrides the file's header.
        tiling: The tiling, or its name. Overrides the file's. By default it is the heptagrid.

    Returns:
        The rule set as `rules`; the counts `read`, `merged` and `skipped`; `skipped_lines`, with
        the place and the reason of each; and `notes` on what was guessed.

    Raises:
        InputError: If the file cannot be read exactly. It lists every problem, by line.

    Examples:
        >>> with open("list.txt", "w") as file:
        ...     print("My rules", "Y WWWBWWY B", "Y BWWYWWW B", sep="\\n", file=file)
        >>> imported = hk.import_rules("list.txt", states="WYB")
        >>> [str(rule) for rule in imported.rules]
        ['Y-WWWBWWY:B']
        >>> imported.read, imported.merged, imported.skipped
        (2, 1, 1)
    """
    overrides = Draft(
        rows=(),
        states=parse_states(states) if isinstance(states, str) else states,
        symmetry=to_symmetry(symmetry) if symmetry else None,
        on_missing=to_on_missing(on_missing) if on_missing else None,
        tiling=tiling.full_name if isinstance(tiling, Tiling) else tiling or "",
    )
    if not format and os.fspath(path).lower().endswith(".toml"):
        raise InputError(
            f"{path} needs no importing; to copy a rule set, use hepta rules new --from"
        )
    return import_text(read_text(path), format, overrides, options, plugins, columns)


def import_text(
    file: TextFile,
    format: str | None = None,
    overrides: Draft = Draft(()),
    options: Mapping[str, Argument] | None = None,
    plugins: Plugins | None = None,
    columns: str | Sequence[str] | None = None,
) -> Imported:
    """Import a file that has been read already. The settings of `overrides` replace its own."""
    plugins = plugins or default_plugins()
    files_read: list[str] = []
    job = _job(file, Path(file.name).parent, files_read)
    importer = plugins.importers[format] if format else _recognise(plugins, job)
    options = dict(options or {})
    if isinstance(columns, str) and any(option.name == "columns" for option in importer.options):
        # An importer's own option of that name comes first.
        options["columns"] = columns
        columns = None
    job = attrs.evolve(
        job, options=settle(importer.options, options, f"importer {importer.name!r}")
    )
    if overrides.tiling:
        job = attrs.evolve(job, tiling=find_tiling(overrides.tiling, plugins=plugins))
    draft = None
    with plugins.importers.running(importer.name):
        try:
            draft = importer.read(job)
            if draft.tiling and not overrides.tiling:
                job = attrs.evolve(job, tiling=_declared_tiling(draft, job, plugins))
                draft = importer.read(job)
            rules = _find_rules(_overridden(draft, overrides), job.tiling, columns)
            return assemble(rules, job.file, importer.name, job.tiling, files_read)
        except InputError as error:
            suggestion = suggest_tiling(job, draft, plugins)
            if suggestion is None:
                raise
            raise InputError([suggestion, *error.problems[:_PROBLEMS_AFTER_SUGGESTION]]) from None


def _declared_tiling(draft: Draft, job: ImportJob, plugins: Plugins) -> Tiling:
    try:
        return find_tiling(draft.tiling, plugins=plugins)
    except InputError as error:
        lines = enumerate(job.text.split("\n"), start=1)
        name = draft.tiling.removesuffix(WITH_VERTICES)
        line = next((number for number, text in lines if name in text), None)
        raise error.at(Location(job.file, line)) from None


def _overridden(draft: Draft, overrides: Draft) -> Draft:
    return attrs.evolve(
        draft,
        states=overrides.states or draft.states,
        symmetry=overrides.symmetry or draft.symmetry,
        on_missing=overrides.on_missing or draft.on_missing,
    )


def _find_rules(draft: Draft, tiling: Tiling, columns: str | Sequence[str] | None) -> Draft:
    given_columns = parse_columns(columns, tiling.neighbour_count) if columns else None
    return settle_life_like(read_tables(draft, given_columns, tiling.neighbour_count), tiling)


def _job(file: TextFile, folder: Path, files_read: list[str]) -> ImportJob:
    """Make the job for a file. It and any file that it includes are added to `files_read`."""
    if os.path.isfile(file.name):
        files_read.append(os.path.realpath(file.name))
    # Every row is held until all are merged, so a long enough file would fill the memory.
    line_count = file.text.rstrip("\n").count("\n") + 1
    if line_count > MAX_IMPORTED_LINES:
        raise InputError(
            f"it has {line_count:,} lines; the limit is {MAX_IMPORTED_LINES:,}", Location(file.name)
        )
    include = partial(_include, folder, files_read)
    return ImportJob(file.name, file.text, workbook=file.workbook, include=include)


def _include(folder: Path, files_read: list[str], name: str) -> ImportJob:
    """Read a file from this folder only, so that a stranger's file cannot quote the user's."""
    path = folder / name
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder)):
        raise InputError(f"{shorten(name)} is outside the folder of the imported file")
    if not os.path.isfile(path):
        raise InputError(f"there is no file {shorten(name)}")
    return _job(read_text(path), folder, files_read)


def _recognise(plugins: Plugins, job: ImportJob) -> Importer:
    fallbacks_last = sorted(plugins.importers, key=lambda importer: importer.fallback)
    for importer in fallbacks_last:
        with plugins.importers.running(importer.name):
            if importer.recognises(job):
                return importer
    names = ", ".join(plugins.importers.items) or "none"
    raise InputError(
        f"no importer finds rules in it; the importers are {names}", Location(job.file)
    )
