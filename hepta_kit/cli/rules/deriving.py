"""`hepta rules complete` and `infer`: the commands that work out rules."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import FAILED, Json, Rules, example, progress_bar, say
from hepta_kit.cli.rules.listing import report_rules

app = typer.Typer()
Write = Annotated[bool, typer.Option("--write", help="Add the rules to the file.")]


def open_rules(source: str, write: bool) -> "tuple[hk.RuleSet, hk.RuleSetFile | None]":
    """Load a rule set, and open its file too if that is to be written."""
    if not write:
        return hk.load_rules(source), None
    file = hk.RuleSetFile.open(source)
    return file.rules, file


def _propose(
    rules: "hk.RuleSet",
    file: "hk.RuleSetFile | None",
    found: "list[hk.Rule]",
    as_json: bool,
    **more: object,
) -> None:
    """Print the rules that were found, having added them to the file if there is one."""
    if file is not None:
        found = file.add(found)
        file.save()
    elif found:
        say("these are proposals; --write adds them to the file")
    is_written = file is not None
    # The key in JSON is the same whether or not they are written.
    verb = "added" if is_written or as_json else "proposed"
    report_rules(as_json, verb, rules, found, written=is_written, **more)


@app.command(epilog=example("hepta rules complete margenstern6"))
def complete(
    source: Rules,
    write: Write = False,
    budget: Annotated[
        float,
        typer.Option("--budget", "--timeout", metavar="SECONDS", help="How long to search for."),
    ] = 60,
    as_json: Json = False,
) -> None:
    """Search for the rules that make every scenario pass, with few state-changing ones."""
    rules, file = open_rules(source, write)
    with progress_bar() as progress:
        result = hk.complete(rules, budget, progress)
    say(result.summary)
    is_complete = result.status == "complete"
    _propose(
        rules,
        file if is_complete else None,
        list(result.added),
        as_json,
        status=result.status,
        is_fewest=result.is_fewest,
        blocked_by=result.blocked_by,
    )
    if not is_complete:
        raise typer.Exit(FAILED)


@app.command(
    epilog=example(
        "hepta rules new mine.toml --states WB",
        """echo 'cells = { B = ["0"] }' > before.toml""",
        """echo 'cells = {}' > after.toml""",
        "hepta rules infer mine.toml before.toml after.toml",
    )
)
def infer(
    source: Rules,
    frames: Annotated[
        list[Path], typer.Argument(metavar="FRAME...", help="Pattern files, in order.")
    ],
    write: Write = False,
    as_json: Json = False,
) -> None:
    """Find the rules that take a pattern through some frames, or the clash that forbids it."""
    rules, file = open_rules(source, write)
    patterns = [hk.load_pattern(frame, rules.states, tiling=rules.tiling) for frame in frames]
    found = hk.rules_from_frames(rules, patterns)
    if not found:
        say("the table has all the rules that these frames need")
    _propose(rules, file, found, as_json)
