"""Deciding what to hand to an exporter. The command line and the editor both ask here.

The *subject* of an export is the thing that is written: a rule table, a pattern, a run, a netlist.
"""

import logging
from collections.abc import Mapping, Sequence

import attrs

from hepta_kit.checking.outcome import replay
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.pipeline import lay_out, least_gadget_count
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.drawing.disc import View
from hepta_kit.drawing.films import film_steps
from hepta_kit.drawing.recording import Recording
from hepta_kit.drawing.report.content import Report
from hepta_kit.drawing.report.traces import TraceTable, trace
from hepta_kit.drawing.schematics.schematic import draw_scheme
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.drawing.unrolled import require_few_gadgets
from hepta_kit.errors import InputError, shorten
from hepta_kit.formats.exporting import gadget_subject
from hepta_kit.formats.pattern_file import load_pattern, load_saved_run
from hepta_kit.formats.program_file import load_program
from hepta_kit.formats.text import PathLike
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.history import History, run
from hepta_kit.tiling.digits import to_digits

logger = logging.getLogger(__name__)

SUBJECTS: dict[str, tuple[type, ...]] = {
    "rules": (RuleTable, Report),
    "step": (Pattern, Figure),
    "run": (History, Figure, Animation, Recording),
    "schematic": (Netlist, Figure),
}
"""Each kind of subject, with the types that `export` can turn it into. The first is its own."""

# On the heptagrid, no projection shows a cell that is further than this from the middle.
_RINGS_IN_SIGHT = 11


def subjects_of(exporter: Exporter) -> list[str]:
    """Return the kinds of subject that an exporter can write."""
    return [kind for kind, types in SUBJECTS.items() if set(types) & set(exporter.accepts)]


def form_of(kind: str, exporter: Exporter) -> type | None:
    """Return the type in which an exporter gets a kind of subject, if it takes that kind."""
    return next((form for form in SUBJECTS[kind] if form in exporter.accepts), None)


def run_subject(
    start: Pattern,
    rules: RuleSet,
    steps: int,
    exporter: Exporter,
    view: View,
    *,
    every: int = 1,
    title: str = "",
    max_cells: int = MAX_CELLS,
) -> History | Recording:
    """Run a pattern, and keep of the run what an exporter needs."""
    form = form_of("run", exporter)
    if form is Recording:
        return Recording.of_run(start, rules, steps, view, title, every=every)
    if form in (Figure, Animation):
        film_steps(steps, every)  # This refuses too long a film before its run.
    return run(start, rules, steps, max_cells=max_cells)


def is_cut_short(subject: object) -> bool:
    """Return whether a subject shows a run that stopped for want of a rule."""
    if isinstance(subject, History | Recording):
        return bool(subject.missing)
    if isinstance(subject, TraceTable):
        return any(column.cut_short for column in subject.columns)
    return False


@attrs.frozen(kw_only=True)
class NamedSubject:
    """A subject that is given by names, as the options of `hepta export` give it.

    Each attribute is the option of that name. With none of them, the subject is the rule table.
    Options that contradict each other, or that would have no effect, are refused.
    """

    pattern: PathLike | None = None
    gadget: str | None = None
    schematic: str | None = None
    layout: str | None = None
    program: str | None = None
    style: str | None = None
    expand: bool = False
    arguments: Mapping[str, str] = attrs.field(factory=dict)
    scenarios: Sequence[str] = ()
    steps: int | None = None
    traced: Sequence[str] = ()
    max_cells: int = MAX_CELLS

    def __attrs_post_init__(self) -> None:
        runnable = (self.pattern, self.gadget, self.schematic, self.scenarios)
        subjects = (*runnable, self.layout, self.program)
        if len([subject for subject in subjects if subject]) > 1:
            raise InputError(
                "give only one of --pattern, --gadget, --schematic and --scenario, "
                "or --layout or --program"
            )
        if self.style and not self.program:
            raise InputError("--style needs a --program")
        if self.arguments and not (self.gadget or self.schematic or self.layout):
            raise InputError("--set sets a parameter of --gadget or --schematic, or of --layout")
        if len(self.scenarios) > 1 and not self.traced:
            raise InputError("only --trace takes several scenarios")
        if self.traced and not self.scenarios:
            raise InputError("--trace needs a --scenario")
        if self.steps is not None and not any(runnable):
            raise InputError("--steps needs a --pattern, --gadget or --scenario to run")

    def complete_rules(self, rules: RuleSet) -> RuleSet:
        """Return the rule set with any rules that the chosen gadget brings."""
        if self.scenarios:
            return rules.for_scenario(self.scenarios[0])
        if self.gadget:
            return rules.with_rules_of(self.gadget)
        return rules

    def make(self, rules: RuleSet, exporter: Exporter, view: View, every: int) -> object:
        """Load, run or lay out the subject, as far as the options ask."""
        if self.traced:
            return trace(rules, self.scenarios, self.traced)
        if self.scenarios:
            return self._replay(rules, exporter, every)
        if self.layout:
            netlist = rules.gadget(self.layout).circuit(**self.arguments)
            if Figure in exporter.accepts and Layout not in exporter.accepts:
                require_few_gadgets(least_gadget_count(netlist, rules))
            return lay_out(netlist, rules)
        if self.program:
            machine = Machine(load_program(self.program), rules, style=self.style)
            return machine.netlist if Netlist in exporter.accepts else machine.layout
        if self.schematic:
            netlist = rules.gadget(self.schematic).circuit(**self.arguments)
            if Netlist in exporter.accepts and not self.expand:
                return netlist
            return draw_scheme(netlist, rules, expand=self.expand)
        if self.steps is None:
            return self._at_rest(rules, exporter, view)
        start = self._start(rules)
        return run_subject(
            start, rules, self.steps, exporter, view, every=every, max_cells=self.max_cells
        )

    def _replay(self, rules: RuleSet, exporter: Exporter, every: int) -> History:
        scenario = rules.scenario(self.scenarios[0])
        steps = scenario.steps if self.steps is None else self.steps
        if steps is not None and form_of("run", exporter) in (Figure, Animation):
            film_steps(steps, every)
        return replay(rules, scenario, self.steps)

    def _at_rest(self, rules: RuleSet, exporter: Exporter, view: View) -> object:
        if self.gadget:
            return gadget_subject(rules.gadget(self.gadget), self.arguments, exporter)
        if not self.pattern:
            return rules
        if form_of("step", exporter) is Pattern:
            return self._start(rules)
        return self._load_in_sight(self.pattern, rules, view)

    def _start(self, rules: RuleSet) -> Pattern:
        if self.pattern:
            return load_pattern(
                self.pattern, rules.states, max_cells=self.max_cells, tiling=rules.tiling
            )
        assert self.gadget
        return rules.gadget(self.gadget)(**self.arguments).pattern

    def _load_in_sight(self, path: PathLike, rules: RuleSet, view: View) -> Pattern:
        """Load a pattern. Of a file of runs, which may be too large to list, load what shows."""
        radius = _RINGS_IN_SIGHT if view.radius is None else min(view.radius, _RINGS_IN_SIGHT)
        saved = load_saved_run(
            path,
            rules.states,
            center=view.center,
            radius=radius,
            max_cells=self.max_cells,
            tiling=rules.tiling,
        )
        if saved.unlisted:
            count = shorten(to_digits(saved.unlisted))
            if saved.unlisted_milestones:
                count += " or more"
            logger.warning("%s of the pattern's cells are out of sight", count)
        return saved.pattern
