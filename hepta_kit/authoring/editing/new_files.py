"""Writing a rule set to a new file: one made in Python, an empty one, a copy or an import."""

import os
import zlib
from pathlib import Path

import attrs

from hepta_kit.authoring.editing.splicing import Splicer
from hepta_kit.errors import InputError, Location, Problem
from hepta_kit.formats.guard import guarding, in_place, require_replaceable
from hepta_kit.formats.importing.declarations import parse_states
from hepta_kit.formats.loading import load_with_sources
from hepta_kit.formats.rule_set_reader import read_rule_set
from hepta_kit.formats.rule_set_writer import rule_set_text
from hepta_kit.formats.sources import gather
from hepta_kit.formats.text import PathLike, TextFile, decode, read_text, write_atomically
from hepta_kit.hooks.registry import Plugins
from hepta_kit.limits import MAX_FILE_BYTES
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

_DEFAULT_LETTERS = "WYBGRM"


def write_if_it_loads(file: TextFile, within: Path | None = None) -> TextFile:
    """Write a rule set file, unless the very bytes to be written would not load.

    Returns the file as it will be read.
    """
    data = file.encode(file.text)
    try:
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"it is past the limit of {MAX_FILE_BYTES // 2**20} MiB")
        written = decode(data, file.name)
        read_rule_set(gather(written, within))
    except InputError as error:
        refusal = Problem("is not written, because it would not load:", Location(file.name))
        raise InputError([refusal, *error.problems]) from None
    write_atomically(file.name, data)
    return written


def save_rules(rules: RuleSet, path: PathLike) -> None:
    """Write a rule set that was made in Python as one TOML file, replacing any that is there.

    Its own gadgets are written as they are built by default, and its report plan is not written.
    To change a file and keep its comments, use `RuleSetFile`.

    Args:
        rules: The rule set.
        path: The file to write.

    Raises:
        InputError: If the file cannot be written, or would not load again.

    Examples:
        >>> rules = hk.RuleSet(hk.States.of("WB")).with_rules(["B-WWWWWWW:W"])
        >>> hk.save_rules(rules, "fading.toml")
        >>> print(hk.load_rules("fading.toml")[1])
        B-WWWWWWW:W
    """
    # A rule set may go back to its own file, but not over one that this extends or includes.
    with guarding(rules.files[1:]):
        write_if_it_loads(TextFile(os.fspath(path), rule_set_text(rules)))


def empty_rule_set(
    name: str,
    letters: str | None = None,
    symmetry: str | None = None,
    on_missing: str | None = None,
    tiling: Tiling = HEPTAGRID,
) -> RuleSet:
    """Make a rule set with no rules. Commas and spaces between the letters are ignored."""
    states = parse_states(letters or _DEFAULT_LETTERS)
    return RuleSet(
        states,
        (),
        symmetry or "rotation",
        on_missing or "error",
        name=name,
        family=name,
        tiling=tiling,
    )


def copy_text(
    source: PathLike, name: str, plugins: Plugins | None = None, within: Path | None = None
) -> str:
    """Return the text of a copy of a rule set, under a new name, that needs no other file."""
    rules, sources = load_with_sources(source, plugins, within)
    if sources is None or len(sources.roots) > 1:
        return rule_set_text(attrs.evolve(rules, name=name, title=""), sources)
    # A rule set that is one file already can keep its comments.
    splicer = Splicer(sources)
    splicer.set_value("name", name)
    splicer.set_value("family", rules.family)
    return splicer.file.text


def save_empty(rules: RuleSet, path: Path, force: bool = False) -> None:
    """Write a rule set that has just been started. Only `force` replaces a file."""
    _require_new(path, force)
    save_rules(rules, path)


def save_copy(source: PathLike, path: Path, force: bool = False) -> None:
    """Write a copy of a rule set, named after its file. Only `force` replaces a file."""
    with guarding():
        text = copy_text(source, path.stem)
        _require_new(path, force)
        write_if_it_loads(TextFile(str(path), text))


def _require_new(path: Path, force: bool) -> None:
    require_replaceable(path)
    if path.is_file() and path.stat().st_size and not force:
        raise InputError(f"{path} exists already; --force replaces it")


def save_import(rules: RuleSet, path: Path, force: bool) -> None:
    """Write an imported rule set. It replaces an earlier import, but nothing that was worked on.

    The first line of the file is a checksum of the rest, which tells the two apart.
    """
    require_replaceable(path)
    if path.is_file() and not force:
        with in_place():
            old = read_text(path).text
        _, _, old_body = old.partition("\n")
        if old.strip() and old != _with_checksum(old_body):
            raise InputError(f"{path} exists, and is not an untouched import; --force replaces it")
    write_atomically(path, _with_checksum(rule_set_text(rules)))


def _with_checksum(text: str) -> str:
    checksum = zlib.crc32(text.encode(errors="replace"))
    return f"# Imported by hepta-kit (checksum {checksum:08x}).\n{text}"
