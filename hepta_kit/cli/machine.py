"""`hepta machine`: build and run register programs as cells."""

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
        metavar="PROGRAM",
        help="A file, or an example: move, add, double, parity, multiply, korec-u22, wolfram-urm.",
    ),
]
Values = Annotated[list[str] | None, typer.Option("--set", metavar="a=3", help="Set a register.")]
Style = Annotated[
    str | None,
    typer.Option(help="A machine style from `hepta plugins`. By default, the rule set's."),
]
Rules = Annotated[str, typer.Option("--rules", metavar="RULES", help="The rule set.")]
DEFAULT_RULES = "margenstern6-complete"


def _machine(
    source: str, values: list[str] | None, style: str | None, rules: str, gadgets: list[str] | None
) -> "hk.Machine":
    from hepta_kit.circuits.machines.machine import register_values

    program = hk.load_program(source)
    rule_set = hk.load_rules(rules).using(*gadgets or ())
    return hk.Machine(program, rule_set, register_values(rule_set, settings(values)), style)


@app.command(epilog=example("hepta machine run add --set a=2 --set b=3"))
def run(
    source: Source,
    values: Values = None,
    style: Style = None,
    engine: Annotated[str, typer.Option(help="See `hepta plugins` for the choices.")] = "auto",
    max_steps: Annotated[int | None, typer.Option(help="Give up after so many steps.")] = None,
    events: Annotated[bool, typer.Option("--events", help="List each visit to a gadget.")] = False,
    rules: Rules = DEFAULT_RULES,
    gadgets: With = None,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Lay a program out, run it until it halts, and read its registers from the cells."""
    machine = _machine(source, values, style, rules, gadgets)
    try:
        layout = machine.layout
    except hk.AutomatonError as error:
        say(str(error))
        unbuilt = {"halted": False, "registers": None, "steps": 0, "cells": 0, "error": str(error)}
        finish(as_json, unbuilt, failed=True)
    with progress_bar() as progress, machine.plugins.engines.running(engine):
        result = hk.run_machine(
            machine,
            engine=engine,
            max_steps=max_steps,
            events=events,
            max_cells=max_cells,
            progress=progress,
        )
    if result.error:
        say(str(result.error))
    ending = "halted" if result.halted else "not halted"
    say(
        f"{ending} after {result.steps:,} steps; "
        f"{layout.cell_count:,} cells, {len(layout.parts):,} gadgets, engine {result.engine}"
    )
    failed = not result.halted and not result.interrupted
    finish(as_json, _run_data(result, layout), _run_text(result), failed=failed)
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)


def _run_data(result: "hk.MachineRun", layout: "hk.Layout") -> dict[str, object]:
    gadget_of = layout.parts
    data: dict[str, object] = {
        "halted": result.halted,
        "registers": result.registers,
        "steps": result.steps,
        "cells": layout.cell_count,
        "gadgets": len(gadget_of),
        "engine": result.engine,
        "visits": result.visits,
        "rules_used": result.rules_used,
        "error": str(result.error) if result.error else None,
    }
    if result.events is not None:
        data["events"] = [
            {"step": step, "gadget": part, "kind": gadget_of[part], "port": port}
            for step, part, port in result.events
        ]
    return data


def _run_text(result: "hk.MachineRun") -> str:
    lines = [f"{step} {part}.{port}" for step, part, port in result.events or ()]
    if result.registers:
        lines += [f"{name} = {value}" for name, value in result.registers.items()]
    return "\n".join(lines)


@app.command(epilog=example("hepta machine build move --set a=3 -o move.toml"))
def build(
    source: Source,
    output: Annotated[Path, typer.Option("--output", "-o", help="The pattern file to write.")],
    values: Values = None,
    style: Style = None,
    as_runs: Annotated[
        bool, typer.Option("--runs", help="Write runs along rings, even for a small machine.")
    ] = False,
    rules: Rules = DEFAULT_RULES,
    gadgets: With = None,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Write a program's whole configuration as a pattern, for `hepta run` or any other stepper.

    A machine that is too large to list is written as runs along rings.
    """
    from hepta_kit.formats.text import require_writable
    from hepta_kit.model.ring_runs import most_listed

    machine = _machine(source, values, style, rules, gadgets)
    require_writable(output)
    cell_count = machine.layout.cell_count
    has_rings = machine.rules.tiling is hk.HEPTAGRID
    if as_runs or (has_rings and cell_count > most_listed(max_cells)):
        run_count = hk.save_layout(machine.layout, output, machine.marks)
        say(f"{cell_count:,} cells, in {run_count:,} runs along rings")
    else:
        hk.save_pattern(machine.pattern(max_cells), output)
        say(f"{cell_count:,} cells")
    wrote(output, as_json, cells=cell_count)


@app.command(
    epilog=example("hepta machine window move --set a=3 --at 20 --span 5 --radius 4 -o window.svg")
)
def window(
    source: Source,
    step: Annotated[int, typer.Option("--at", metavar="STEP", help="The step of the first frame.")],
    span: Annotated[int, typer.Option(help="How many steps follow the first frame.")] = 0,
    radius: Annotated[int, typer.Option(help="How many rings round the locomotive.")] = 5,
    values: Values = None,
    style: Style = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="Draw a film strip (.svg, .png, .tex), or save the first frame (.toml).",
        ),
    ] = None,
    rules: Rules = DEFAULT_RULES,
    gadgets: With = None,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Cut out the real cells round a locomotive at any step, to check or to draw."""
    from hepta_kit.formats.exporting import picture_format
    from hepta_kit.formats.text import require_writable

    # A name that fits no format is refused before the machine is laid out.
    picture = None
    if output and output.suffix != ".toml":
        picture = picture_format(output)
    machine = _machine(source, values, style, rules, gadgets)
    require_writable(output)
    frames = machine.window(step, span, radius, max_cells)
    texts = []
    if output is None:
        for number, frame in enumerate(frames, step):
            texts.append(f"# step {number}\n{hk.pattern_toml(frame)}")
    elif picture:
        history = hk.History(machine.rules, tuple(frames), first_step=step)
        hk.export(picture, machine.rules, history, output, view=hk.View(radius=radius))
    else:
        hk.save_pattern(frames[0], output)
    data = {"step": step, "radius": radius, "frames": [frame.by_address() for frame in frames]}
    finish(as_json, data, "\n".join(texts))
