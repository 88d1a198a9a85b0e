"""`hepta explain`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, MaxCells, Rules, example, finish
from hepta_kit.limits import MAX_CELLS

if TYPE_CHECKING:
    from hepta_kit.authoring.explanation import Cause

EXAMPLE = example('hepta explain margenstern6-complete "1(6)" --step 5 --scenario "increment 1"')


def explain(
    source: Rules,
    address: Annotated[str, typer.Argument(metavar="CELL", help="Such as 7(6).")],
    step: Annotated[int, typer.Option(help="Step 0 is the start.")],
    scenario: Annotated[str | None, typer.Option(help="The scenario to run.")] = None,
    pattern: Annotated[Path | None, typer.Option(help="Or the pattern to run.")] = None,
    on_missing: Annotated[str | None, typer.Option(metavar="error|keep")] = None,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Say why a cell has its state at a step."""
    import attrs

    from hepta_kit.checking.outcome import bench_to_show
    from hepta_kit.model.rules.table import to_on_missing

    rules = hk.load_rules(source)
    cell = hk.cell(address, rules.tiling)
    history = None
    if scenario is not None and pattern is None:
        rules = rules.for_scenario(scenario)
        bench = bench_to_show(rules, rules.scenario(scenario))
        start = bench.start
        if bench.ends.held:
            # The rules alone cannot run the far ends of these leads.
            held = attrs.evolve(rules, on_missing=to_on_missing(on_missing or rules.on_missing))
            history = hk.replay(held, scenario, step)
    elif pattern is not None and scenario is None:
        start = hk.load_pattern(pattern, rules.states, max_cells=max_cells, tiling=rules.tiling)
    else:
        raise hk.InputError("give --scenario or --pattern, but not both")
    history = history or hk.run(start, rules, step, on_missing=on_missing, max_cells=max_cells)
    explanation = hk.explain(history, cell, step)
    data = {
        "cell": str(cell),
        "step": step,
        "state": explanation.state,
        "cause": _cause_data(explanation.cause, rules),
        "last_change": _cause_data(explanation.change, rules),
    }
    finish(as_json, data, explanation.text)


def _cause_data(cause: "Cause | None", rules: "hk.RuleTable") -> dict[str, object] | None:
    if cause is None:
        return None
    return {
        "step": cause.step,
        "neighbourhood": rules.minimal(cause.neighbourhood),
        "rule": str(rules.minimal_rule(cause.rule)) if cause.rule else None,
        "number": cause.rule.number if cause.rule else None,
    }
