"""`hepta run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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

if TYPE_CHECKING:
    from hepta_kit.formats.pattern_file import SavedRun
    from hepta_kit.simulation.long_run import Ending

EXAMPLE = example("hepta run --soup 1 --radius 4 --rules life --steps 20 --plot population.svg")
_MOST_CELLS_PRINTED = 100_000


def run(
    context: typer.Context,
    source: Annotated[str, typer.Option("--rules", metavar="RULES", help="The rule set.")],
    steps: Annotated[int, typer.Option(help="How many steps to take.")],
    start: Annotated[
        str | None, typer.Argument(metavar="[PATTERN]", help="A pattern, or a saved run to resume.")
    ] = None,
    engine: Annotated[str, typer.Option(help="See `hepta plugins` for the choices.")] = "auto",
    on_missing: Annotated[
        str | None, typer.Option(metavar="error|keep", help="Overrides the rule set's choice.")
    ] = None,
    radius: Annotated[
        int | None, typer.Option(help="Hold cells beyond this ring quiescent.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option("--soup", metavar="SEED", help="Start from a random disc.")
    ] = None,
    soup_radius: Annotated[
        int | None, typer.Option(help="The soup's size, if not --radius.")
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
    from hepta_kit.formats.guard import guarding, in_place, is_same_file
    from hepta_kit.formats.pattern_file import SavedRun, load_saved_run, pattern_text
    from hepta_kit.formats.population import PopulationLog
    from hepta_kit.formats.text import require_writable, write_atomically
    from hepta_kit.simulation.long_run import drive
    from hepta_kit.simulation.periods import PeriodWatch

    pattern_path, engine_words = _split_arguments(start, context.args)
    if (pattern_path is None) == (seed is None):
        raise hk.InputError("give a PATTERN or --soup SEED, but not both")
    rules = hk.load_rules(source).using(*(gadgets or ()))
    population_log = PopulationLog(rules, steps, population, plot) if population or plot else None

    if pattern_path is not None:
        saved = load_saved_run(
            pattern_path, rules.states, radius=radius, max_cells=max_cells, tiling=rules.tiling
        )
    else:
        size = radius if soup_radius is None else soup_radius
        if size is None:
            raise hk.InputError("a soup needs --radius or --soup-radius")
        soup = hk.soup(
            rules.states, size, seed or 0, density, max_cells=max_cells, tiling=rules.tiling
        )
        saved = SavedRun(soup)
    require_writable(population, plot)
    # A run may be saved over the pattern that it started from, which is how it is resumed.
    is_resumed = output and pattern_path and is_same_file(output, pattern_path)
    saving = in_place if is_resumed else guarding
    with saving():
        require_writable(output, population, plot)
    # What the command line leaves unsaid is as it was in the saved run.
    if radius is None:
        radius = saved.radius
    on_missing = on_missing or saved.on_missing

    simulation = hk.simulate(
        saved.pattern,
        rules,
        engine=engine,
        on_missing=on_missing,
        radius=radius,
        max_cells=max_cells,
        first_step=saved.step,
        options=plugin_options(engine_words),
    )
    _mention_dropped_cells(saved, simulation.setup)
    if verbose:
        say(f"engine: {simulation.engine}")

    each_step = population_log.take if population_log else None
    watch = PeriodWatch(simulation, may_skip=each_step is None)
    with progress_bar() as progress, hk.default_plugins().engines.running(simulation.engine):
        ending = drive(simulation, steps, progress, each_step, watch=watch)
    if ending.error:
        say(str(ending.error))
    elif ending.interrupted:
        say(f"interrupted at step {simulation.step:,}")
    if watch.period and watch.period > 1:
        say(f"the pattern has settled, with period {watch.period:,}")
    if population_log:
        population_log.write()

    final = None
    if _lists_cells(simulation, ending, is_saved=output is not None, as_json=as_json):
        final = SavedRun(simulation.pattern(), simulation.step, radius, on_missing)
    elif not ending.error:
        say(f"over {_MOST_CELLS_PRINTED:,} cells are left; -o or --json gives them")
    text = ""
    if final and output:
        with saving():
            write_atomically(output, pattern_text(final))
        say(f"wrote {output}, at step {final.step:,}")
    elif final and not as_json and not ending.error:
        text = pattern_text(final)
    data = _result_data(simulation, ending, final, saved.step) if as_json else {}
    finish(as_json, {**data, "period": watch.period}, text, failed=ending.error is not None)
    if ending.interrupted:
        raise typer.Exit(INTERRUPTED)


def _split_arguments(first: str | None, others: list[str]) -> tuple[str | None, list[str]]:
    """Tell the pattern's path, if there is one, from the options of the engine."""
    if not first:
        return None, []
    # Typer takes the first word that it does not know for the pattern, even if it is an option.
    if first.startswith("--"):
        return None, [first, *others]
    return first, others


def _mention_dropped_cells(saved: "SavedRun", setup: "hk.Setup") -> None:
    from hepta_kit.errors import in_figures

    dropped = saved.unlisted + len(saved.pattern) - len(setup.pattern)
    if not dropped:
        return
    count = in_figures(dropped)
    if saved.unlisted_milestones:
        count += " or more"
    say(f"{count} of the pattern's cells lie beyond ring {setup.radius}, and are held quiescent")


def _lists_cells(
    simulation: "hk.Simulation", ending: "Ending", *, is_saved: bool, as_json: bool
) -> bool:
    """Decide whether to list the cells that are left. Very many are listed only on request."""
    if is_saved or sum(simulation.population().values()) <= _MOST_CELLS_PRINTED:
        return True
    ran_away = isinstance(ending.error, hk.CellLimitError)
    return as_json and not ran_away


def _result_data(
    simulation: "hk.Simulation", ending: "Ending", final: "SavedRun | None", first_step: int
) -> dict[str, object]:
    from hepta_kit.checking.messages import missing_data

    error = ending.error
    return {
        "steps": simulation.step - first_step,
        "step": simulation.step,
        "cells": final.pattern.by_address() if final else None,
        "missing": missing_data(error.missing) if isinstance(error, hk.MissingRuleError) else [],
        "population": dict(sorted(simulation.population().items())),
        "quiet": simulation.quiet,
        "engine": simulation.engine,
        "error": str(error) if error else None,
    }
