"""`hepta rules new`, `add`, `remove`, `set`, `fmt` and `prune`."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import (
    Json,
    Neighbours,
    TilingName,
    chosen_tiling,
    example,
    finish,
    say,
    wrote,
)
from hepta_kit.cli.rules.listing import File, report_rules

app = typer.Typer()
_COPY = "hepta rules new mine.toml --from margenstern6"


@app.command(epilog=example(_COPY, "hepta rules new empty.toml --states WYB"))
def new(
    output: Annotated[Path, typer.Argument(metavar="OUT.toml")],
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="RULES", help="Copy its rules, numbers and scenarios."),
    ] = None,
    states: Annotated[
        str | None,
        typer.Option(metavar="LETTERS", help="The quiescent one first.  [default: WYBGRM]"),
    ] = None,
    symmetry: Annotated[
        str | None, typer.Option(metavar="rotation|rotation-reflection|permutation|none")
    ] = None,
    on_missing: Annotated[str | None, typer.Option(metavar="error|keep")] = None,
    tiling: TilingName = None,
    neighbours: Neighbours = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: Json = False,
) -> None:
    """Start a rule set: an empty one, or a copy that needs no other file."""
    from hepta_kit.authoring.editing.new_files import empty_rule_set, save_copy, save_empty

    if source is None:
        plane = chosen_tiling(tiling, neighbours) or hk.HEPTAGRID
        save_empty(empty_rule_set(output.stem, states, symmetry, on_missing, plane), output, force)
    elif states or symmetry or on_missing:
        raise hk.InputError("a copy takes its states and symmetry from --from")
    elif tiling or neighbours:
        raise hk.InputError("a copy takes its tiling from --from")
    else:
        save_copy(source, output, force)
    wrote(output, as_json)


@app.command(epilog=example(_COPY, "hepta rules add mine.toml W-WBYYMYY:W"))
def add(
    path: File,
    texts: Annotated[list[str], typer.Argument(metavar="RULE...", help="Rules or schemes.")],
    group: Annotated[str | None, typer.Option(help="The heading to put them under.")] = None,
    reason: Annotated[str, typer.Option(help="Why they are needed.")] = "",
    as_json: Json = False,
) -> None:
    """Add rules. If one conflicts, none is added."""
    file = hk.RuleSetFile.open(path)
    added = file.add(texts, group=group, reason=reason)
    file.save()
    skipped = len(texts) - len({rule.number for rule in added})
    if skipped:
        say(f"{skipped} of these the table has already")
    report_rules(as_json, "added", file.rules, added)


@app.command(epilog=example(_COPY, "hepta rules remove mine.toml 3 275"))
def remove(
    path: File,
    numbers: Annotated[list[int], typer.Argument(metavar="NUMBER...")],
    as_json: Json = False,
) -> None:
    """Remove rules. The others keep their numbers."""
    file = hk.RuleSetFile.open(path)
    removed = file.remove(numbers)
    file.save()
    report_rules(as_json, "removed", file.rules, removed)


@app.command("set", epilog=example(_COPY, "hepta rules set mine.toml 3 W"))
def set_(
    path: File,
    number: Annotated[int, typer.Argument(metavar="NUMBER")],
    text: Annotated[
        str, typer.Argument(metavar="RULE", help="A whole rule, or only its next state.")
    ],
    reason: Annotated[str | None, typer.Option(help="Why it is needed.")] = None,
    as_json: Json = False,
) -> None:
    """Change a rule in place."""
    file = hk.RuleSetFile.open(path)
    changed = file.set(number, text, reason=reason)
    file.save()
    report_rules(as_json, "set", file.rules, changed)


@app.command(epilog=example(_COPY, "hepta rules fmt mine.toml"))
def fmt(
    path: File,
    only_check: Annotated[
        bool, typer.Option("--check", help="Change nothing; exit 1 if it would.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Spell every rule in minimal form. Comments, order and numbers stay."""
    from hepta_kit.errors import counted

    file = hk.RuleSetFile.open(path)
    numbers = file.format()
    if not only_check:
        file.save()
    verb = "would respell" if only_check else "respelled"
    text = f"{verb} {counted(len(numbers), 'rule')}"
    finish(as_json, {"numbers": numbers}, text, failed=only_check and bool(numbers))


@app.command(
    epilog=example(
        "hepta rules new mine.toml --from margenstern6-complete", "hepta rules prune mine.toml"
    )
)
def prune(
    path: File,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what would go.")] = False,
    as_json: Json = False,
) -> None:
    """Drop the rules that no scenario uses."""
    file = hk.RuleSetFile.open(path)
    removed = file.prune()
    if dry_run:
        say(f"{len(file.rules):,} rules would be left")
        report_rules(as_json, "unused", file.rules, removed)
    else:
        file.save()
        say(f"{len(file.rules):,} rules are left")
        report_rules(as_json, "removed", file.rules, removed)
