"""`hepta explain`."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, Rules, example, finish

EXAMPLE = example('hepta explain margenstern6-complete "1(6)" --step 5 --scenario "increment 1"')


def explain(
    source: Rules,
    address: Annotated[str, typer.Argument(metavar="CELL", help="Such as 7(6).")],
    step: Annotated[int, typer.Option(min=0, help="Step 0 is the start.")],
    scenario: Annotated[str | None, typer.Option(help="The scenario to run.")] = None,
    pattern: Annotated[Path | None, typer.Option(help="Or the pattern to run.")] = None,
    on_missing: Annotated[str | None, typer.Option(metavar="error|keep")] = None,
    as_json: Json = False,
) -> None:
    """Say why a cell has its state at a step."""
    from hepta_kit.checking.bench import set_up

    rules, place = hk.load_rules(source), hk.cell(address)
    if scenario is not None and pattern is None:
        rules = rules.for_scenario(scenario)
        start = set_up(rules, rules.scenario(scenario)).start
    elif pattern is not None and scenario is None:
        start = hk.load_pattern(pattern, rules.states)
    else:
        raise hk.InputError("give --scenario or --pattern, but not both")
    result = hk.explain(hk.run(start, rules, step, on_missing=on_missing), place, step)
    causes = {
        name: cause
        and {
            "step": cause.step,
            "neighbourhood": rules.minimal(cause.neighbourhood),
            "rule": cause.rule and str(rules.minimal_rule(cause.rule)),
            "number": cause.rule and cause.rule.number,
        }
        for name, cause in (("cause", result.cause), ("last_change", result.change))
    }
    finish(
        as_json, {"cell": str(place), "step": step, "state": result.state, **causes}, result.text
    )
