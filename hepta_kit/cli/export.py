"""`hepta export`: writing a rule table, a picture, a run, traces or a netlist in some format."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import (
    Json,
    MaxCells,
    Rules,
    Settings,
    With,
    example,
    finish,
    plugin_options,
    say,
    settings,
    wrote,
)
from hepta_kit.limits import MAX_CELLS

# Each is also the name of a format.
_IMAGE_SUFFIXES = (".svg", ".png", ".gif")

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
    gadget: Annotated[
        str | None,
        typer.Option(help="Show this gadget, idle; or its netlist, in a format for those."),
    ] = None,
    schematic: Annotated[
        str | None,
        typer.Option(
            "--schematic", "--scheme", metavar="GADGET", help="Draw this circuit's netlist."
        ),
    ] = None,
    expand: Annotated[
        bool, typer.Option("--expand", help="Open a schematic's nested circuits.")
    ] = False,
    layout: Annotated[
        str | None, typer.Option(metavar="GADGET", help="Lay this circuit out, and draw it whole.")
    ] = None,
    program: Annotated[
        str | None,
        typer.Option("--program", help="Lay out this register program, and draw it whole."),
    ] = None,
    style: Annotated[str | None, typer.Option(help="The machine style of --program.")] = None,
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
    center: Annotated[
        str,
        typer.Option("--center", "--centre", metavar="CELL", help="Put this cell in the middle."),
    ] = "0",
    orientation: Annotated[int, typer.Option(help="Turn the picture by so many sides.")] = 0,
    radius: Annotated[int | None, typer.Option(help="Draw only so many rings.")] = None,
    labels: Annotated[
        bool, typer.Option("--labels", help="Write each cell's address on it.")
    ] = False,
    letters: Annotated[
        bool, typer.Option("--letters", help="Write each cell's state on it.")
    ] = False,
    legend: Annotated[bool, typer.Option(help="Say what the colours mean.")] = True,
    palette: Annotated[
        str,
        typer.Option(
            metavar="own|print|grey", help="print survives greyscale and colour blindness."
        ),
    ] = "own",
    projection: Annotated[
        str, typer.Option(metavar="disc|half-plane|band", help="How the plane is drawn.")
    ] = "disc",
    follow: Annotated[
        bool, typer.Option("--follow", help="Centre each frame on the locomotive.")
    ] = False,
    every: Annotated[int, typer.Option(help="Steps from one frame to the next.")] = 1,
    columns: Annotated[int, typer.Option(help="Frames in a row of a film strip.")] = 6,
    gadgets: With = None,
    max_cells: MaxCells = MAX_CELLS,
    as_json: Json = False,
) -> None:
    """Write a rule table, a picture, a film, traces or a netlist in some format."""
    from hepta_kit.errors import require_between
    from hepta_kit.formats.exporting import require_drawable
    from hepta_kit.formats.subjects import NamedSubject, is_cut_short
    from hepta_kit.tiling.regions import disc_size

    exporter = hk.default_plugins().exporters[format]
    options = plugin_options(context.args)
    kind = _label_kind(labels, letters)
    named = NamedSubject(
        pattern=pattern,
        gadget=gadget,
        schematic=schematic,
        layout=layout,
        program=program,
        style=style,
        expand=expand,
        arguments=settings(arguments),
        scenarios=scenarios or [],
        steps=steps,
        traced=traced or [],
        max_cells=max_cells,
    )
    rules = named.complete_rules(hk.load_rules(source).using(*gadgets or ()))
    middle = hk.cell(center, rules.tiling)
    view = hk.View(
        middle, orientation, radius, kind, palette, legend, projection=projection, follow=follow
    )
    require_drawable(view, every, columns)
    # A `View` may turn right round, or have more rings than exist. In a flag, that is a slip.
    require_between("the orientation", orientation, 0, rules.tiling.sides - 1)
    disc_size(radius or 0, tiling=rules.tiling)

    subject = named.make(rules, exporter, view, every)
    content = hk.export(
        format, rules, subject, output, view=view, every=every, columns=columns, options=options
    )
    # A run that is cut short ends in an error, which is then the one JSON object.
    cut_short = is_cut_short(subject)
    if output:
        _warn_of_misleading_name(output, exporter)
        wrote(output, as_json and not cut_short)
    elif isinstance(content, bytes) and (as_json or sys.stdout.isatty()):
        raise hk.InputError(f"{format} is not text; name a file with -o")
    elif as_json:
        finish(not cut_short, {"content": content})
    else:
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    if cut_short:
        raise hk.AutomatonError(
            "the run is shown only up to a missing rule; `hepta check` names it"
        )


def _warn_of_misleading_name(output: Path, exporter: "hk.Exporter") -> None:
    """Say so if a file's name is that of another kind of picture, as a viewer would refuse it."""
    suffix = output.suffix.lower()
    if suffix in _IMAGE_SUFFIXES and suffix != exporter.suffix:
        say(
            f"warning: despite its name, {output} is in the format {exporter.name!r}; "
            f"for {suffix}, use `hepta export {suffix[1:]}`"
        )


def _label_kind(addresses: bool, letters: bool) -> str:
    if addresses:
        return "address"
    return "state" if letters else "none"
