"""`hepta census`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk

from .common import OnMissing, Progress, Rules, load_table, object_data

EXAMPLE = "hepta census --rules life --soups 10 -o census.toml --page census.html"

_OBJECTS_SHOWN_PER_KIND = 10
# Exit statuses, as for the built-in commands.
_UNUSABLE = 2
_INTERRUPTED = 130


def census(
    source: Rules,
    soups: Annotated[
        int | None, typer.Option(min=0, help="How many soups, counting those of a resumed census.")
    ] = None,
    radius: Annotated[int | None, typer.Option(min=0, help="Of a soup. By default, 2.")] = None,
    density: Annotated[
        float | None,
        typer.Option(help="A soup's share of non-quiescent cells. By default, all states alike."),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="Chooses the soups.")] = None,
    max_steps: Annotated[
        int | None, typer.Option(min=1, help="After this many, a soup is unsettled.")
    ] = None,
    max_cells: Annotated[
        int | None, typer.Option(min=1, help="With more than this, a soup has exploded.")
    ] = None,
    gliders_only: Annotated[
        bool, typer.Option("--gliders-only", help="Pass over all other objects.")
    ] = False,
    on_missing: OnMissing = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save the census, also once a minute.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    resume: Annotated[
        Path | None, typer.Option(help="Carry on a saved census, and save it there again.")
    ] = None,
    merge: Annotated[
        list[Path] | None,
        typer.Option(metavar="<path>", help="Add a saved census that has another seed."),
    ] = None,
    page: Annotated[Path | None, typer.Option(help="Write a web page with pictures.")] = None,
    jobs: Annotated[int, typer.Option(min=0, help="Processes to use; 0 is one a core.")] = 1,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use a Dask scheduler's workers.")
    ] = None,
    *,
    progress: Progress,
) -> hk.Reply:
    """Run random soups, and count the objects that they leave. Ctrl-C keeps what is done."""
    rules = load_table(source, on_missing)
    saved = [path for path in (resume, *(merge or ())) if path]
    if soups is None and not saved:
        raise hk.InputError("say how many soups to run, as in --soups 1000")
    resumed = hk.load_census(resume, rules) if resume else None
    earlier = _merged(resumed, merge or [], rules)
    output = output or resume
    replaces_a_census = output is not None and output.resolve() in map(Path.resolve, saved)
    hk.require_writable(None if replaces_a_census else output, page)
    if output and not (replaces_a_census or force):
        _require_new(output)

    resumed_seeds = resumed.seeds if resumed else {}
    if seed is None:
        seed = next(iter(resumed_seeds), 0)
    of_other_seeds = sum(count for other, count in resumed_seeds.items() if other != seed)
    result = hk.census(
        rules,
        max((soups or 0) - of_other_seeds, 0),
        radius=radius,
        density=density,
        seed=seed,
        max_steps=max_steps,
        max_cells=max_cells,
        gliders_only=gliders_only or None,
        resume=earlier,
        jobs=jobs,
        cluster=cluster,
        progress=progress,
        checkpoint=partial(hk.save_census, path=output) if output else None,
    )
    if output:
        hk.save_census(result, output)
    if page:
        hk.write_atomically(page, hk.census_page(result))

    notes = [f"wrote {path}" for path in (output, page) if path]
    if result.outcomes["lacked a rule"]:
        notes.append("some soups needed a rule that the table lacks; try --on-missing keep")
    status = 0
    if result.stopped_by:
        notes.append(f"stopped after {result.soups:,} soups: {result.stopped_by}")
        status = _INTERRUPTED if result.stopped_by == "Ctrl-C" else _UNUSABLE
    return hk.Reply(_data(result), "\n".join(_lines(result)), notes, status)


def _require_new(path: Path) -> None:
    """Refuse to write over a file, which may hold the census of many hours."""
    if path.is_file() and path.stat().st_size:
        raise hk.InputError(
            f"{path} exists already; --resume carries a census on, and --force replaces the file"
        )


def _merged(
    total: "hk.Census | None", paths: list[Path], rules: "hk.RuleSet"
) -> "hk.Census | None":
    for path in paths:
        loaded = hk.load_census(path, rules)
        try:
            total = total + loaded if total else loaded
        except hk.InputError as error:
            raise error.at(hk.Location(str(path))) from None
    return total


def _data(result: "hk.Census") -> dict[str, object]:
    objects = [
        object_data(tally.identity) | {"count": tally.count, "soup": tally.soup}
        for tally in result.objects
    ]
    outcomes = {name.replace(" ", "_"): count for name, count in result.outcomes.items()}
    return {"soups": result.soups, **result.settings, **outcomes, "objects": objects}


def _lines(result: "hk.Census") -> Iterator[str]:
    yield result.summary
    for kind in ("glider", "oscillator", "still"):
        tallies = [tally for tally in result.objects if tally.identity.kind == kind]
        shown = tallies[:_OBJECTS_SHOWN_PER_KIND]
        width = max((len(str(tally.identity.code)) for tally in shown), default=0)
        for tally in shown:
            yield f"{tally.count:>11,}  {tally.identity.code:{width}}  {tally.identity}"
        if len(tallies) > len(shown):
            yield f"{'':11}  ... and {len(tallies) - len(shown):,} rarer; --page or --json has all"
