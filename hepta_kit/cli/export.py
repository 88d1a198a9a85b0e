"""`hepta export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import (
    Json,
    Rules,
    Settings,
    With,
    example,
    finish,
    plugin_options,
    settings,
    wrote,
)

EXAMPLE = "`hepta plugins` lists the formats, and the options that each adds.\n\n" + example(
    'hepta export svg margenstern6-complete --scenario "increment 1" -o film.svg',
    "hepta export latex margenstern6 --fragment -o rules.tex",
)


def export(
    context: typer.Context,
    format: Annotated[
        str, typer.Argument(metavar="FORMAT", help="svg, latex, golly, golly-moore, text, ...")
    ],
    source: Rules,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default, standard output.")
    ] = None,
    pattern: Annotated[Path | None, typer.Option(help="Show this pattern.")] = None,
    gadget: Annotated[str | None, typer.Option(help="Show this gadget, idle.")] = None,
    scheme: Annotated[
        str | None, typer.Option(metavar="GADGET", help="Draw this circuit's netlist.")
    ] = None,
    expand: Annotated[
        bool, typer.Option("--expand", help="Open a scheme's nested circuits.")
    ] = False,
    arguments: Settings = None,
    scenarios: Annotated[
        list[str] | None,
        typer.Option("--scenario", help="Show this run. Traces can merge several."),
    ] = None,
    steps: Annotated[int | None, typer.Option(min=0, help="Run for so many steps.")] = None,
    traced: Annotated[
        list[str] | None,
        typer.Option("--trace", metavar="CELL", help="List the rules that fire here."),
    ] = None,
    center: Annotated[str, typer.Option("--center", "--centre", metavar="CELL")] = "0",
    orientation: Annotated[
        int, typer.Option(min=0, max=6, help="Turn the picture by so many sides.")
    ] = 0,
    radius: Annotated[int | None, typer.Option(min=0, help="Draw only so many rings.")] = None,
    labels: Annotated[
        bool, typer.Option("--labels", help="Write each cell's address on it.")
    ] = False,
    letters: Annotated[
        bool, typer.Option("--letters", help="Write each cell's state on it.")
    ] = False,
    legend: Annotated[bool, typer.Option(help="Say what the colours mean.")] = True,
    palette: Annotated[str, typer.Option(metavar="own|print|grey")] = "own",
    every: Annotated[int, typer.Option(min=1, help="Show only every so-many-th frame.")] = 1,
    columns: Annotated[
        int, typer.Option(min=1, max=12, help="Frames in a row of a film strip.")
    ] = 6,
    gadgets: With = None,
    as_json: Json = False,
) -> None:
    """Write a rule table, a picture, a film or traces in some format."""
    from hepta_kit.tiling.regions import disc_size

    # An unknown format is refused before any work is done.
    hk.default_plugins().exporters[format]
    rules = hk.load_rules(source).using(*gadgets or ())
    disc_size(radius or 0)
    label_kind = "address" if labels else "state" if letters else "none"
    view = hk.View(center, orientation, radius, label_kind, palette, legend)
    if sum(map(bool, (pattern, gadget, scheme, scenarios))) > 1:
        raise hk.InputError("give only one of --pattern, --gadget, --scheme and --scenario")
    if arguments and not (gadget or scheme):
        raise hk.InputError("--set sets a parameter of --gadget or --scheme")
    subject: object = None
    if scenarios:
        rules = rules.for_scenario(scenarios[0])
        if len(scenarios) > 1 and not traced:
            raise hk.InputError("only --trace takes several scenarios")
        subject = (
            hk.trace(rules, scenarios, traced) if traced else hk.replay(rules, scenarios[0], steps)
        )
    elif traced:
        raise hk.InputError("--trace needs a --scenario")
    elif scheme:
        netlist = rules.gadget(scheme).circuit(**settings(arguments))
        subject = hk.draw_scheme(netlist, rules, expand=expand)
    elif pattern or gadget:
        rules = rules.with_rules_of(gadget) if gadget else rules
        subject = start = (
            rules.gadget(gadget)(**settings(arguments)).pattern
            if gadget
            else hk.load_pattern(pattern or "", rules.states)
        )
        subject = start if steps is None else hk.run(start, rules, steps)
    elif steps is not None:
        raise hk.InputError("--steps needs a --pattern, --gadget or --scenario to run")
    missing = subject.missing if isinstance(subject, hk.History) else ()
    options = plugin_options(context.args)
    content = hk.export(
        format, rules, subject, output, view=view, every=every, columns=columns, options=options
    )
    is_cut = isinstance(subject, hk.TraceTable) and any(c.cut_short for c in subject.columns)
    if output:
        wrote(output, as_json and not (missing or is_cut))
    elif as_json and isinstance(content, str):
        finish(not (missing or is_cut), {"content": content})
    elif isinstance(content, bytes) and (as_json or sys.stdout.isatty()):
        raise hk.InputError(f"{format} is not text; name a file with -o")
    else:
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    if missing or is_cut:
        raise hk.AutomatonError(
            "the run is shown only up to a missing rule; `hepta check` names it"
        )
