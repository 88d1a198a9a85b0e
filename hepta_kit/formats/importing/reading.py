"""Handing files to importers."""

import os
from collections.abc import Mapping

import attrs

from hepta_kit.errors import InputError, Location
from hepta_kit.formats.importing.assembly import Imported, assemble
from hepta_kit.formats.text import PathLike, TextFile, read_text
from hepta_kit.hooks.draft import Draft
from hepta_kit.hooks.importer import Importer, ImportJob
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, to_on_missing, to_symmetry
from hepta_kit.parameters import Argument, settle


def import_rules(
    path: PathLike,
    *,
    format: str | None = None,
    states: States | str | None = None,
    symmetry: Symmetry | str | None = None,
    on_missing: OnMissing | str | None = None,
    options: Mapping[str, Argument] | None = None,
    plugins: Plugins | None = None,
) -> Imported:
    """Read a file through an importer: the one named by `format`, or the first that knows it.

    `states` (as letters, the quiescent one first), `symmetry` and `on_missing` override the file.
    """
    overrides = Draft(
        (),
        States.of("".join(filter(str.isalnum, states))) if isinstance(states, str) else states,
        to_symmetry(symmetry) if symmetry else None,
        to_on_missing(on_missing) if on_missing else None,
    )
    if not format and os.fspath(path).lower().endswith(".toml"):
        raise InputError(
            f"{path} needs no importing; to copy a rule set, use hepta rules new --from"
        )
    return import_text(read_text(path), format, overrides, options, plugins)


def import_text(
    file: TextFile,
    format: str | None = None,
    overrides: Draft = Draft(()),
    options: Mapping[str, Argument] | None = None,
    plugins: Plugins | None = None,
) -> Imported:
    plugins = plugins or default_plugins()
    job = ImportJob(file.name, file.text)
    importer = plugins.importers[format] if format else _recognise(plugins, job)
    settled = settle(importer.options, options or {}, f"importer {importer.name!r}")
    with plugins.importers.running(importer.name):
        draft = importer.read(attrs.evolve(job, options=settled))
        draft = attrs.evolve(
            draft,
            states=overrides.states or draft.states,
            symmetry=overrides.symmetry or draft.symmetry,
            on_missing=overrides.on_missing or draft.on_missing,
        )
        return assemble(draft, file.name, importer.name)


def _recognise(plugins: Plugins, job: ImportJob) -> Importer:
    for importer in sorted(plugins.importers, key=lambda importer: importer.fallback):
        with plugins.importers.running(importer.name):
            if importer.recognises(job):
                return importer
    names = ", ".join(plugins.importers.items) or "none"
    raise InputError(
        f"no importer finds rules in it; the importers are {names}", Location(job.file)
    )
