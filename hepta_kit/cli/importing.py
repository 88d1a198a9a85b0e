"""`hepta import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import (
    Json,
    Neighbours,
    TilingName,
    chosen_tiling,
    example,
    finish,
    plugin_options,
    say,
    wrote,
)

if TYPE_CHECKING:
    from hepta_kit.formats.importing.assembly import Imported

EXAMPLE = example("hepta export text life -o life.txt", "hepta import life.txt -o life.toml")


def import_(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="Text, CSV, .xlsx, LaTeX, Golly, or a pattern string."),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")],
    format: Annotated[
        str | None, typer.Option(help="The importer, if not the one guessed.")
    ] = None,
    states: Annotated[
        str | None,
        typer.Option(metavar="LETTERS", help="The states in order, the quiescent one first."),
    ] = None,
    symmetry: Annotated[
        str | None, typer.Option(metavar="rotation|rotation-reflection|permutation|none")
    ] = None,
    on_missing: Annotated[str | None, typer.Option(metavar="error|keep")] = None,
    columns: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="What each column holds, with commas between: "
            "number, state, neighbours or n1 to n7, next, rule, skip.",
        ),
    ] = None,
    tiling: TilingName = None,
    neighbours: Neighbours = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a rule set that has been worked on.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Turn a rule list or a pattern string into a file of ours."""
    from hepta_kit.authoring.editing.new_files import save_import
    from hepta_kit.errors import counted
    from hepta_kit.formats.pattern_words import holds_pattern_word

    if holds_pattern_word(file):
        wanted = chosen_tiling(tiling, neighbours)
        pattern = hk.load_pattern(file, hk.States.of(states) if states else None, tiling=wanted)
        _save_pattern(pattern, output, force, as_json)
        return
    imported = hk.import_rules(
        file,
        format=format,
        states=states,
        symmetry=symmetry,
        on_missing=on_missing,
        options=plugin_options(context.args),
        columns=columns,
        tiling=chosen_tiling(tiling, neighbours),
    )
    for note in imported.notes:
        say(f"{file}: {note}")
    rules = imported.rules
    conflicts = rules.conflicts
    save_import(rules, output, force)
    say(f"wrote {output}: {counted(len(rules), 'rule')}, {counted(len(conflicts), 'conflict')}")
    if conflicts:
        say(str(hk.ConflictError(conflicts)))
    say(imported.summary)
    finish(as_json, _as_data(imported, output), failed=bool(conflicts))


def _save_pattern(pattern: "hk.Pattern", output: Path, force: bool, as_json: bool) -> None:
    if output.is_file() and not force:
        raise hk.InputError(f"{output} exists; --force replaces it")
    hk.save_pattern(pattern, output)
    wrote(output, as_json, cells=len(pattern), tiling=pattern.tiling.full_name)


def _as_data(imported: "Imported", output: Path) -> dict[str, object]:
    from hepta_kit.checking.messages import overlap_data

    rules = imported.rules
    skipped_lines = [
        {"file": skipped.location.file, "line": skipped.location.line, "reason": skipped.message}
        for skipped in imported.skipped_lines
        if skipped.location
    ]
    return {
        "output": str(output),
        "importer": imported.importer,
        "rules": len(rules),
        "read": imported.read,
        "merged": imported.merged,
        "skipped": imported.skipped,
        "skipped_lines": skipped_lines,
        "states": list(rules.states.letters),
        "tiling": rules.tiling.full_name,
        "quiescent": rules.states.quiescent,
        "conflicts": [overlap_data(conflict, rules) for conflict in rules.conflicts],
        "notes": imported.notes,
    }
