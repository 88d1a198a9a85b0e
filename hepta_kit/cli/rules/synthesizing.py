"""`hepta rules synthesize`."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import FAILED, INTERRUPTED, Json, Rules, example, progress_bar, say
from hepta_kit.cli.rules.deriving import open_rules
from hepta_kit.cli.rules.listing import report_rules

app = typer.Typer()

EXAMPLE = example(
    "hepta rules new mine.toml --from margenstern6-complete",
    "hepta rules remove mine.toml 99",
    "hepta rules synthesize mine.toml --attempts 1 --write",
)


@app.command(epilog=EXAMPLE)
def synthesize(
    source: Rules,
    write: Annotated[
        bool, typer.Option("--write", help="Add the rules to the file, and fill in its cells.")
    ] = False,
    budget: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="How long to take. By default, up to 60 to find an answer and 5 to reduce it.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="Chooses among the ways the search can go.")] = 0,
    attempts: Annotated[
        int | None, typer.Option(help="Make exactly this many attempts, however long they take.")
    ] = None,
    max_delay: Annotated[
        int, typer.Option(metavar="STEPS", help="How long a gadget may hold a locomotive up.")
    ] = 8,
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", help="How many processes to use; 0 is one for each core.")
    ] = 1,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
    ] = None,
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the search here, and resume from it.")
    ] = None,
    no_new_rules: Annotated[
        bool, typer.Option("--no-new-rules", help="Keep the table as it is, and choose only cells.")
    ] = False,
    milestones: Annotated[
        bool, typer.Option("--milestones", help="Choose milestones for the turns that have none.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Find the unknown cells and the rules that make every scenario pass."""
    from hepta_kit.formats.track_file import track_lines

    rules, file = open_rules(source, write)
    if file is not None:
        file.require_own_unknowns()
    with progress_bar() as progress:
        result = hk.synthesize(
            rules,
            budget,
            seed=seed,
            attempts=attempts,
            max_delay=max_delay,
            jobs=jobs,
            cluster=cluster,
            checkpoint=checkpoint,
            progress=progress,
            new_rules=not no_new_rules,
            milestones=milestones,
        )
    is_found = result.status == "found"
    if is_found and not result.repeatable:
        say("the search was cut short; this is the best answer so far")
    say(result.summary)
    track = result.rules.track
    if not as_json:
        if track and track != rules.track:
            print(*track_lines(track), sep="\n")
        for gadget, cells in result.cells.items():
            print(f"{gadget}: " + ", ".join(f"{cell} = {state}" for cell, state in cells.items()))
    added = list(result.added)
    is_written = is_found and file is not None
    if file is not None and is_found:
        added = file.add_synthesis(result)
        file.save()
    elif added or result.cells or track != rules.track:
        say("these are proposals; --write adds them to the file")
    report_rules(
        as_json,
        "added" if is_written or as_json else "proposed",
        rules,
        added,
        cells=result.cells,
        written=is_written,
        status=result.status,
        blocked_by=result.blocked_by,
        conflicting=result.conflicting,
        advice=result.advice,
        milestones={str(turn): row for turn, row in track.milestones.items()} if track else {},
        bounds=result.bounds,
        attempts=result.attempts,
        repeatable=result.repeatable,
        interrupted=result.interrupted,
    )
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)
    if not is_found:
        raise typer.Exit(FAILED)
