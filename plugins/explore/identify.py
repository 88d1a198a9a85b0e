"""`hepta identify`."""

from typing import Annotated

import typer

import hepta_kit as hk

from .common import OnMissing, Progress, Rules, load_table, object_data

EXAMPLE = "hepta identify g4_1_uak8n1290 --rules B2/S34"
_MOST_POPULATIONS_SHOWN = 40


def identify(
    pattern: Annotated[
        str, typer.Argument(metavar="PATTERN", help="A pattern file, or an object's code.")
    ],
    source: Rules,
    on_missing: OnMissing = None,
    max_steps: Annotated[int, typer.Option(min=0, help="How long to wait for a repeat.")] = 10_000,
    max_cells: Annotated[int, typer.Option(min=0, help="By how many cells it may grow.")] = 5000,
    *,
    progress: Progress,
) -> hk.Reply:
    """Say whether a pattern is still, oscillates, glides or dies."""
    rules = load_table(source, on_missing)
    start = hk.load_pattern(pattern, rules.states, tiling=rules.tiling)
    identity = hk.identify(
        start, rules, max_steps=max_steps, max_cells=max_cells, progress=progress
    )
    lines = [str(identity)]
    if identity.code:
        if identity.settles_at:
            lines[0] += f", from step {identity.settles_at:,} on"
        lines.append(f"code: {identity.code}")
    if len(identity.populations) > 1:
        shown = " ".join(map(str, identity.populations[:_MOST_POPULATIONS_SHOWN]))
        is_cut = len(identity.populations) > _MOST_POPULATIONS_SHOWN
        lines.append(f"populations: {shown}{' ...' if is_cut else ''}")
    data = object_data(identity) | {"settles_at": identity.settles_at, "reason": identity.reason}
    return hk.Reply(data, "\n".join(lines))
