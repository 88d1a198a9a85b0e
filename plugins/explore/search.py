"""`hepta search`."""

from typing import Annotated

import typer

import hepta_kit as hk

from .common import OnMissing, Progress, Rules, load_table, object_data

EXAMPLE = "hepta search --rules life --kind still --radius 1 --all"


def search(
    source: Rules,
    kind: Annotated[str, typer.Option(metavar="still|oscillator|glider")],
    radius: Annotated[int, typer.Option(min=0, help="The last ring that the object may touch.")],
    period: Annotated[
        int | None, typer.Option(min=1, help="Its least period. By default, each in turn.")
    ] = None,
    wants_all: Annotated[bool, typer.Option("--all", help="List every object once.")] = False,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="When to give up.")] = 300,
    on_missing: OnMissing = None,
    *,
    progress: Progress,
) -> hk.Reply:
    """Find an object within a radius by SAT, or rule it out."""
    result = hk.search(
        load_table(source, on_missing),
        kind.strip().lower(),
        radius=radius,
        period=period,
        all=wants_all,
        budget=budget,
        progress=progress,
    )
    width = max((len(str(found.code)) for found in result.objects), default=0)
    lines = [f"{found.code:{width}}  {found}" for found in result.objects]
    sought = "still life" if kind == "still" else kind
    sought += f" of period {period}" if period else ""
    verdicts = {
        "found": f"found {len(lines):,}" + (", and there is no other" if wants_all else ""),
        "impossible": f"impossible: no {sought} stays within ring {radius}",
        "out of time": f"out of time, with {len(lines):,} found; --budget allows more",
    }
    data = {"status": result.status, "objects": list(map(object_data, result.objects))}
    return hk.Reply(data, "\n".join([*lines, verdicts[result.status]]))
