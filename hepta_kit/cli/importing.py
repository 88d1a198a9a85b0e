"""`hepta import`."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, example, finish, plugin_options, say

EXAMPLE = example("hepta export text life -o life.txt", "hepta import life.txt -o life.toml")


def import_(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Plain text, CSV, LaTeX or Golly.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The rule set file to write.")],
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
    force: Annotated[
        bool, typer.Option("--force", help="Replace a rule set that has been worked on.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Turn a rule list from elsewhere into a rule set file."""
    from hepta_kit.authoring.editing.rule_set_file import save_import
    from hepta_kit.checking.messages import overlap_data
    from hepta_kit.errors import counted

    options = plugin_options(context.args)
    imported = hk.import_rules(
        file,
        format=format,
        states=states,
        symmetry=symmetry,
        on_missing=on_missing,
        options=options,
    )
    rules = imported.rules
    for note in imported.notes:
        say(f"{file}: {note}")
    save_import(rules, output, force)
    conflicts = counted(len(rules.conflicts), "conflict")
    say(f"wrote {output}: {counted(len(rules), 'rule')}, {conflicts}")
    if rules.conflicts:
        say(str(hk.ConflictError(rules.conflicts)))
    data = {
        "output": str(output),
        "importer": imported.importer,
        "rules": len(rules),
        "merged": imported.merged,
        "states": list(rules.states.letters),
        "quiescent": rules.states.quiescent,
        "conflicts": [overlap_data(conflict, rules) for conflict in rules.conflicts],
        "notes": imported.notes,
    }
    finish(as_json, data, failed=bool(rules.conflicts))
