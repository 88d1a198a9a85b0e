"""`hepta machine`."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import (
    INTERRUPTED,
    Json,
    MaxCells,
    example,
    finish,
    progress_bar,
    say,
    settings,
    wrote,
)
from hepta_kit.limits import MAX_CELLS

app = typer.Typer(
    help="Build and run register programs as cells.",
    epilog=example("hepta machine run move --set a=3"),
    no_args_is_help=True,
    rich_markup_mode=None,
)

Source = Annotated[
    str,
    typer.Argument(
        metavar="PROGRAM", help="A file, or an example: move, add, double, parity, multiply."
    ),
]
Values = Annotated[list[str] | None, typer.Option("--set", metavar="a=3", help="Set a register.")]
Style = Annotated[str, typer.Option(metavar="compact|paper")]
Rules = Annotated[str, typer.Option("--rules", metavar="RULES")]
DEFAULT_RULES = "margenstern6-complete"


def _machine(source: str, values: list[str] | None, style: str, rules: str) -> "hk.Machine":
    program, rule_set = hk.load_program(source), hk.load_rules(rules)
    [value] = rule_set.gadget("register").parameters
    numbers = {
        name: int(hk.Parameter(f"register {name}", 0, value.choices).accept(text))
        for name, text in settings(values).items()
    }
    return hk.Machine(program, rule_set, numbers, style)


@app.command(epilog=example("hepta machine run add --set a=2 --set b=3 --style paper"))
def run(
    source: Source,
    values: Values = None,
    style: Style = "compact",
    engine: Annotated[str, typer.Option(help="sparse lists every cell; jump lists none.")] = "auto",
    max_steps: Annotated[
        int | None, typer.Option(min=0, help="Give up after so many steps.")
    ] = None,
    events: Annotated[bool, typer.Option("--events", help="List each visit to a gadget.")] = False,
    rules: Rules = DEFAULT_RULES,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Lay a program out, run it until it halts, and read its registers from the cells."""
    machine = _machine(source, values, style, rules)
    try:
        layout = machine.layout
    except hk.AutomatonError as error:
        say(str(error))
        unbuilt = {"halted": False, "registers": None, "steps": 0, "cells": 0, "error": str(error)}
        finish(as_json, unbuilt, failed=True)
    with progress_bar() as progress:
        result = hk.run_machine(
            machine,
            engine=engine,
            max_steps=max_steps,
            events=events,
            max_cells=max_cells,
            progress=progress,
        )
    kinds = layout.parts
    data: dict[str, object] = {
        "halted": result.halted,
        "registers": result.registers,
        "steps": result.steps,
        "cells": layout.cell_count,
        "gadgets": len(kinds),
        "engine": result.engine,
        "visits": result.visits,
        "rules_used": result.rules_used,
        "error": result.error and str(result.error),
    }
    listed = [
        {"step": step, "gadget": part, "kind": kinds[part], "port": port}
        for step, part, port in result.events or ()
    ]
    lines = ["{step} {gadget}.{port}".format_map(event) for event in listed]
    lines += [f"{name} = {value}" for name, value in (result.registers or {}).items()]
    if result.error:
        say(str(result.error))
    say(
        f"{'halted' if result.halted else 'not halted'} after {result.steps:,} steps; "
        f"{layout.cell_count:,} cells, {len(kinds):,} gadgets, engine {result.engine}"
    )
    data |= {"events": listed} if events else {}
    finish(as_json, data, "\n".join(lines), failed=not result.halted and not result.interrupted)
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)


@app.command(epilog=example("hepta machine build move --set a=3 -o move.toml"))
def build(
    source: Source,
    output: Annotated[Path, typer.Option("--output", "-o", help="The pattern file to write.")],
    values: Values = None,
    style: Style = "compact",
    rules: Rules = DEFAULT_RULES,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Write a program's whole configuration as a pattern, for `hepta run` or any other stepper."""
    pattern = _machine(source, values, style, rules).pattern(max_cells)
    hk.save_pattern(pattern, output)
    say(f"{len(pattern):,} cells")
    wrote(output, as_json, cells=len(pattern))


@app.command(
    epilog=example("hepta machine window move --set a=3 --at 20 --span 5 --radius 4 -o window.svg")
)
def window(
    source: Source,
    step: Annotated[int, typer.Option("--at", min=0, metavar="STEP")],
    span: Annotated[int, typer.Option(min=0, help="How many steps follow the first frame.")] = 0,
    radius: Annotated[int, typer.Option(min=0, help="How many rings round the locomotive.")] = 5,
    values: Values = None,
    style: Style = "compact",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="Draw a film strip (.svg, .png, .tex), or save the first frame (.toml).",
        ),
    ] = None,
    rules: Rules = DEFAULT_RULES,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Cut out the real cells round a locomotive at any step, to check or to draw."""
    from hepta_kit.formats.exporting import picture_format

    format = picture_format(output) if output and output.suffix != ".toml" else None
    machine = _machine(source, values, style, rules)
    frames = machine.window(step, span, radius, max_cells)
    if output and format:
        history = hk.History(machine.rules, tuple(frames), first_step=step)
        hk.export(format, machine.rules, history, output, view=hk.View(radius=radius))
    elif output:
        hk.save_pattern(frames[0], output)
    texts = (
        f"# step {step + later}\n{hk.pattern_toml(frame)}" for later, frame in enumerate(frames)
    )
    data = {"step": step, "radius": radius, "frames": [frame.by_address() for frame in frames]}
    finish(as_json, data, "" if output else "\n".join(texts))
