"""`hepta export`: writing a rule table, a picture, a run, traces or a netlist in some format."""

import sys
from pathlib import Path
from typing import Annotated, NamedTuple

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
    say,
    settings,
    wrote,
)
from hepta_kit.cli.foresight import require_small_circuit, require_small_gadget

EXAMPLE = "`hepta plugins` lists the formats, and the options that each adds.\n\n" + example(
    'hepta export svg margenstern6-complete --scenario "increment 1" -o film.svg',
    "hepta export latex margenstern6 --fragment -o rules.tex",
)
# On the heptagrid, no projection shows a cell that is further than this from the middle.
_RINGS_IN_SIGHT = 11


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
    orientation: Annotated[int, typer.Option(min=0, help="Turn the picture by so many sides.")] = 0,
    radius: Annotated[int | None, typer.Option(min=0, help="Draw only so many rings.")] = None,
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
    every: Annotated[int, typer.Option(min=1, help="Steps from one frame to the next.")] = 1,
    columns: Annotated[
        int, typer.Option(min=1, max=12, help="Frames in a row of a film strip.")
    ] = 6,
    gadgets: With = None,
    as_json: Json = False,
) -> None:
    """Write a rule table, a picture, a film, traces or a netlist in some format."""
    # What can be refused is refused before any work is done.
    exporter = hk.default_plugins().exporters[format]
    options = plugin_options(context.args)
    kind = _label_kind(labels, letters)
    choice = _Choice(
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
    )
    choice.require_consistent()
    rules = choice.complete_rules(hk.load_rules(source).using(*gadgets or ()))
    _require_in_range(orientation, radius, rules.tiling)
    middle = hk.cell(center, rules.tiling)
    view = hk.View(
        middle, orientation, radius, kind, palette, legend, projection=projection, follow=follow
    )
    choice.require_short_film(rules, exporter, every)

    subject = choice.subject(rules, exporter, view, every)
    content = hk.export(
        format, rules, subject, output, view=view, every=every, columns=columns, options=options
    )
    # A run that is cut short ends in an error, which is then the one JSON object.
    cut_short = _is_cut_short(subject)
    if output:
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


class _Choice(NamedTuple):
    """The options that say what to export. With none of them, it is the rule table."""

    pattern: Path | None
    gadget: str | None
    schematic: str | None
    layout: str | None
    program: str | None
    style: str | None
    expand: bool
    arguments: dict[str, str]
    scenarios: list[str]
    steps: int | None
    traced: list[str]

    def require_consistent(self) -> None:
        """Refuse options that contradict each other, or that would have no effect."""
        runnable = (self.pattern, self.gadget, self.schematic, self.scenarios)
        subjects = (*runnable, self.layout, self.program)
        if len([subject for subject in subjects if subject]) > 1:
            raise hk.InputError(
                "give only one of --pattern, --gadget, --schematic and --scenario, "
                "or --layout or --program"
            )
        if self.style and not self.program:
            raise hk.InputError("--style needs a --program")
        if self.arguments and not (self.gadget or self.schematic or self.layout):
            raise hk.InputError("--set sets a parameter of --gadget or --schematic, or of --layout")
        if len(self.scenarios) > 1 and not self.traced:
            raise hk.InputError("only --trace takes several scenarios")
        if self.traced and not self.scenarios:
            raise hk.InputError("--trace needs a --scenario")
        if self.steps is not None and not any(runnable):
            raise hk.InputError("--steps needs a --pattern, --gadget or --scenario to run")

    def complete_rules(self, rules: "hk.RuleSet") -> "hk.RuleSet":
        """The rule set with any rules that the chosen gadget brings."""
        if self.scenarios:
            return rules.for_scenario(self.scenarios[0])
        if self.gadget:
            return rules.with_rules_of(self.gadget)
        return rules

    def require_short_film(self, rules: "hk.RuleSet", exporter: "hk.Exporter", every: int) -> None:
        """Refuse a film of too many frames now, and not after its long run."""
        from hepta_kit.drawing.films import film_steps

        takes_pictures = hk.Figure in exporter.accepts or hk.Animation in exporter.accepts
        if not takes_pictures or hk.History in exporter.accepts or self.traced or self.schematic:
            return
        steps = self.steps
        if steps is None and self.scenarios:
            steps = rules.scenario(self.scenarios[0]).steps
        if steps is not None:
            film_steps(steps, every)

    def subject(
        self, rules: "hk.RuleSet", exporter: "hk.Exporter", view: "hk.View", every: int
    ) -> object:
        """The thing to export, run or drawn as far as the options ask."""
        import attrs

        from hepta_kit.formats.exporting import gadget_subject

        if self.traced:
            return hk.trace(rules, self.scenarios, self.traced)
        if self.scenarios:
            return hk.replay(rules, self.scenarios[0], self.steps)
        if self.layout:
            netlist = rules.gadget(self.layout).circuit(**self.arguments)
            require_small_circuit(netlist, rules, exporter)
            return hk.lay_out(netlist, rules)
        if self.program:
            machine = hk.Machine(hk.load_program(self.program), rules)
            if self.style:
                machine = attrs.evolve(machine, style=self.style)
            if hk.Netlist in exporter.accepts:
                return machine.netlist
            require_small_circuit(machine.netlist, rules, exporter)
            return machine.layout
        if self.schematic:
            netlist = rules.gadget(self.schematic).circuit(**self.arguments)
            if hk.Netlist in exporter.accepts and not self.expand:
                return netlist
            return hk.draw_scheme(netlist, rules, expand=self.expand)
        if self.gadget:
            require_small_gadget(rules.gadget(self.gadget), self.arguments, exporter, rules.tiling)
        if self.gadget and self.steps is None:
            return gadget_subject(rules.gadget(self.gadget), self.arguments, exporter)
        is_still_picture = self.steps is None and hk.Pattern not in exporter.accepts
        if self.pattern and is_still_picture:
            return _load_in_sight(self.pattern, rules, view)
        if self.gadget:
            start = rules.gadget(self.gadget)(**self.arguments).pattern
        elif self.pattern:
            start = hk.load_pattern(self.pattern, rules.states, tiling=rules.tiling)
        else:
            return rules
        if self.steps is None:
            return start
        if hk.Recording in exporter.accepts:
            return hk.Recording.of_run(start, rules, self.steps, view, every=every)
        return hk.run(start, rules, self.steps)


def _load_in_sight(path: Path, rules: "hk.RuleSet", view: "hk.View") -> "hk.Pattern":
    """A pattern. Of a file of runs, which may be too large to list, only what can be seen."""
    from hepta_kit.errors import shorten
    from hepta_kit.formats.pattern_file import load_saved_run
    from hepta_kit.tiling.digits import to_digits

    radius = _RINGS_IN_SIGHT if view.radius is None else min(view.radius, _RINGS_IN_SIGHT)
    saved = load_saved_run(
        path, rules.states, center=view.center, radius=radius, tiling=rules.tiling
    )
    if saved.unlisted:
        say(f"{shorten(to_digits(saved.unlisted))} of the pattern's cells are out of sight")
    return saved.pattern


def _require_in_range(orientation: int, radius: int | None, tiling: "hk.Tiling") -> None:
    from hepta_kit.tiling.regions import disc_size

    if orientation >= tiling.sides:
        raise hk.InputError(f"--orientation is from 0 to {tiling.sides - 1}, not {orientation}")
    if radius is not None:
        # This refuses a disc of too many cells.
        disc_size(radius, tiling=tiling)


def _label_kind(addresses: bool, letters: bool) -> str:
    if addresses:
        return "address"
    return "state" if letters else "none"


def _is_cut_short(subject: object) -> bool:
    """Whether the subject shows a run that stopped for want of a rule."""
    if isinstance(subject, hk.History | hk.Recording):
        return bool(subject.missing)
    if isinstance(subject, hk.TraceTable):
        return any(column.cut_short for column in subject.columns)
    return False
