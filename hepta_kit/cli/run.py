"""`hepta run`."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import (
    INTERRUPTED,
    Json,
    MaxCells,
    With,
    example,
    finish,
    plugin_options,
    progress_bar,
    say,
)
from hepta_kit.limits import MAX_CELLS

EXAMPLE = example("hepta run --soup 1 --radius 4 --rules life --steps 20 --plot population.svg")
_MOST_CELLS_PRINTED = 100_000


def run(
    context: typer.Context,
    source: Annotated[str, typer.Option("--rules", metavar="RULES", help="The rule set.")],
    steps: Annotated[int, typer.Option(min=0, help="How many steps to take.")],
    start: Annotated[
        str | None, typer.Argument(metavar="[PATTERN]", help="A pattern, or a saved run to resume.")
    ] = None,
    engine: Annotated[str, typer.Option(help="See `hepta plugins` for the choices.")] = "auto",
    on_missing: Annotated[
        str | None, typer.Option(metavar="error|keep", help="Overrides the rule set's choice.")
    ] = None,
    radius: Annotated[
        int | None, typer.Option(min=0, help="Hold cells beyond this ring quiescent.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option("--soup", metavar="SEED", help="Start from a random disc.")
    ] = None,
    soup_radius: Annotated[
        int | None, typer.Option(min=0, help="The soup's size, if not --radius.")
    ] = None,
    density: Annotated[
        float | None, typer.Option(help="The soup's share of non-quiescent cells.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save the run where it ends.")
    ] = None,
    population: Annotated[
        Path | None, typer.Option(help="Write the population per step as CSV.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Plot the population: .svg, .png or .tex.")
    ] = None,
    gadgets: With = None,
    max_cells: MaxCells = MAX_CELLS,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Say which engine runs.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Run a pattern. Ctrl-C stops it after a whole step, and still saves."""
    from hepta_kit.checking.messages import missing_data
    from hepta_kit.formats.pattern_file import SavedRun, load_saved_run, pattern_text
    from hepta_kit.formats.population import Census
    from hepta_kit.formats.text import require_writable, write_atomically
    from hepta_kit.simulation.long_run import drive

    # An option of the engine that comes first is mistaken for the pattern.
    words = [start, *context.args] if start else []
    start = words.pop(0) if words and not words[0].startswith("--") else None
    if (start is None) == (seed is None):
        raise hk.InputError("give a PATTERN or --soup SEED, but not both")
    rules = hk.load_rules(source).using(*gadgets or ())
    for path in filter(None, (output, population, plot)):
        require_writable(path)
    census = Census(rules, steps, population, plot) if population or plot else None
    if start is not None:
        saved = load_saved_run(start, rules.states)
    elif (size := radius if soup_radius is None else soup_radius) is None:
        raise hk.InputError("a soup needs --radius or --soup-radius")
    else:
        saved = SavedRun(hk.soup(rules.states, size, seed or 0, density, max_cells=max_cells))
    radius, on_missing = saved.radius if radius is None else radius, on_missing or saved.on_missing
    simulation = hk.simulate(
        saved.pattern,
        rules,
        engine=engine,
        on_missing=on_missing,
        radius=radius,
        max_cells=max_cells,
        first_step=saved.step,
        options=plugin_options(words),
    )
    if dropped := len(saved.pattern) - len(simulation.setup.pattern):
        say(f"{dropped:,} of the pattern's cells lie beyond ring {radius}, and are held quiescent")
    if verbose:
        say(f"engine: {simulation.engine}")
    with progress_bar() as progress, hk.default_plugins().engines.running(simulation.engine):
        ending = drive(simulation, steps, progress, census.take if census else None)
    if ending.error or ending.interrupted:
        say(str(ending.error or f"interrupted at step {simulation.step:,}"))
    if census:
        census.write()
    is_large = sum(simulation.population().values()) > _MOST_CELLS_PRINTED
    data: dict[str, object] = {
        "steps": simulation.step - saved.step,
        "step": simulation.step,
        "cells": None,
    }
    text = ""
    ran_away = isinstance(ending.error, hk.CellLimitError)
    if output or not is_large or (as_json and not ran_away):
        final = SavedRun(simulation.pattern(), simulation.step, radius, on_missing)
        text = pattern_text(final) if output or not as_json else ""
        data["cells"] = final.pattern.by_address() if as_json else {}
    elif not ending.error:
        say(f"over {_MOST_CELLS_PRINTED:,} cells are left; -o or --json gives them")
    if output:
        write_atomically(output, text)
        say(f"wrote {output}, at step {simulation.step:,}")
    data |= {
        "missing": missing_data(ending.error.missing)
        if isinstance(ending.error, hk.MissingRuleError)
        else [],
        "population": dict(sorted(simulation.population().items())),
        "quiet": simulation.quiet,
        "engine": simulation.engine,
        "error": ending.error and str(ending.error),
    }
    finish(as_json, data, "" if output or ending.error else text, failed=ending.error is not None)
    if ending.interrupted:
        raise typer.Exit(INTERRUPTED)
