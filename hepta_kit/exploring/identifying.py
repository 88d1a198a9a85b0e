"""Saying what a pattern is, by running it on the reference stepper until it repeats."""

from collections.abc import Sequence
from functools import cached_property

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.errors import counted, require_between
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.canonical import Form, canonical_form, moved_form
from hepta_kit.exploring.motions import is_rotation, slide_length
from hepta_kit.hooks.command import Progress
from hepta_kit.hooks.engine import Setup
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.codes import spell_code, with_ancestors
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.reference import ReferenceStepper
from hepta_kit.tiling.motion import Motion

STILL = "still"
OSCILLATOR = "oscillator"
GLIDER = "glider"
DIES = "dies"
UNKNOWN = "unknown"

DEFAULT_MAX_STEPS = 10_000
# A pattern that explodes has this many cells within a second.
DEFAULT_MAX_CELLS = 5_000
# A pattern whose parts fly apart never repeats, and each step costs more than the last. It is
# given up when it takes this many more blank cells to join them than twice those at first.
_MOST_CELLS_BETWEEN = 200


@attrs.frozen
class Identity:
    """What a pattern is, or what it settles into.

    Attributes:
        kind: "still", "oscillator", "glider", "dies" or "unknown".
        period: The fewest steps after which it is itself again: in the same cells, or for a
            glider moved without reflection. It is None if the pattern dies or is unknown.
        code: A word that is the same for all its phases and moved copies, and for its mirror
            images if the table treats those alike. `load_pattern` reads it. It may be None too.
        pattern: One phase of it, or else the pattern as it was when the run ended.
        populations: How many cells each phase has, starting with `pattern`.
        speed: How far a glider goes in one step, in a plane of curvature -1.
        settles_at: The step at which it first shows a phase that returns, or is dead.
        reason: Why it is unknown, if it is.

    Examples:
        >>> triangle = hk.Pattern.from_states({"1": ["0", "1(1)", "1(2)"]})
        >>> identity = hk.identify(triangle, hk.load_rules("life"))
        >>> identity.kind, identity.period, identity.populations
        ('still', 1, (3,))
        >>> print(identity)
        still life of 3 cells
    """

    kind: str
    period: int | None
    code: str | None
    pattern: Pattern = attrs.field(repr=False)
    populations: tuple[int, ...] = ()
    speed: float = 0.0
    settles_at: int | None = 0
    reason: str = ""

    def __str__(self) -> str:
        if self.kind == UNKNOWN:
            return f"unknown: {self.reason}"
        if self.kind == DIES:
            return f"dies at step {self.settles_at:,}"
        fewest = min(self.populations)
        most = max(self.populations)
        cells = counted(most, "cell") if fewest == most else f"{fewest:,} to {most:,} cells"
        if self.kind == STILL:
            return f"still life of {cells}"
        speed = f", speed {self.speed:.4g}" if self.kind == GLIDER else ""
        return f"{self.kind} of period {self.period:,} with {cells}{speed}"


def identify(
    pattern: Pattern,
    rules: RuleTable,
    *,
    max_steps: int = DEFAULT_MAX_STEPS,
    max_cells: int = DEFAULT_MAX_CELLS,
    progress: Progress | None = None,
) -> Identity:
    """Say whether a pattern is still, oscillates, glides or dies.

    A pattern that needs some steps to settle is identified as what it settles into. One that only
    turns on the spot is an oscillator.

    Args:
        pattern: The cells. They are taken as one object, however far apart they lie.
        rules: The table to apply.
        max_steps: How many steps to wait for a repeat.
        max_cells: By how many cells the pattern may grow.
        progress: Is called with "steps", the number taken, and `max_steps`.

    Raises:
        MissingRuleError: If the run needs a rule that the table lacks.

    Examples:
        >>> rules = hk.load_rules("B2/S34")
        >>> hk.identify(hk.Pattern({"0": "1"}), rules).kind
        'dies'
        >>> pair = hk.identify(hk.Pattern({"0": "1", "1(1)": "1"}), rules)
        >>> pair.kind, pair.period, pair.code
        ('oscillator', 2, 'o2_1_g54')
    """
    require_between("the limit on steps", max_steps, 0)
    require_between("the limit on cells", max_cells, 0)
    life = follow(pattern.under(rules), Automaton(rules), max_steps, max_cells, progress)
    return life if isinstance(life, Identity) else life.identity()


class Phase:
    """A pattern at one step. Its canonical form is worked out only if it is needed."""

    def __init__(self, pattern: Pattern, automaton: Automaton) -> None:
        self.pattern = pattern
        self._automaton = automaton

    @cached_property
    def form(self) -> Form:
        """The copy that stands for all those that the table treats alike, mirror images aside."""
        if self._automaton.allows_motions:
            return canonical_form(self.pattern)
        return moved_form(self.pattern, Motion(self.pattern.tiling.center))

    def cells_between(self) -> int:
        """Count the blank cells that it takes to join the others up."""
        return len(with_ancestors(self.form.pattern.cells)) - len(self.pattern)


@attrs.frozen
class Cycle:
    """The phases of a pattern, up to the first that is a moved copy of an earlier one.

    Attributes:
        automaton: What it runs on.
        phases: The phases, from that earlier one on. The copy is not among them.
        copy: The copy.
        start: The step of the first phase.
    """

    automaton: Automaton
    phases: Sequence[Phase]
    copy: Phase
    start: int

    def identity(self) -> Identity:
        """Describe the object, starting from its first phase where that lies."""
        _, form = self._first_in_order()
        return attrs.evolve(self._described(form, 0), settles_at=self.start)

    def standard_identity(self) -> Identity:
        """Describe the object, starting from the pattern that its code spells."""
        index, form = self._first_in_order()
        return attrs.evolve(self._described(form, index), pattern=form.pattern)

    def _described(self, form: Form, first: int) -> Identity:
        """Describe the object by the code of `form`, with populations from the phase `first` on."""
        # Seen from the canonical form, the motion is short, however far out the pattern lies.
        start = self.phases[0].form
        motion = self.copy.form.motion.inverse().then(start.motion)
        populations = [len(phase.pattern) for phase in self.phases]
        populations = populations[first:] + populations[:first]
        speed = 0.0
        if is_rotation(motion):
            populations *= _repeats_to_return(start.pattern, motion)
            kind = STILL if len(populations) == 1 else OSCILLATOR
        else:
            kind = GLIDER
            speed = slide_length(motion) / len(populations)
        period = len(populations)
        prefix = f"{kind[0]}{populations[0] if kind == STILL else period}"
        code = spell_code(prefix, form.pattern)
        return Identity(kind, period, code, self.phases[0].pattern, tuple(populations), speed)

    def _first_in_order(self) -> tuple[int, Form]:
        """Choose the form that the code spells, and say of which phase it is."""
        fewest = min(len(phase.pattern) for phase in self.phases)
        choices = []
        for index, phase in enumerate(self.phases):
            if len(phase.pattern) == fewest:
                choices.append((index, phase.form))
                if self.automaton.allows_mirrors:
                    choices.append((index, canonical_form(phase.form.pattern.mirrored())))
        return min(choices, key=lambda choice: choice[1].rank())


def follow(
    pattern: Pattern,
    automaton: Automaton,
    max_steps: int = DEFAULT_MAX_STEPS,
    max_cells: int = DEFAULT_MAX_CELLS,
    progress: Progress | None = None,
) -> Cycle | Identity:
    """Run a pattern until it repeats. If it dies or is given up, say so by an `Identity`."""
    table = automaton.table
    start = attrs.evolve(pattern, marks={})
    stepper = ReferenceStepper(Setup(start, table, table.on_missing))
    phases: list[Phase] = []
    first_by_population: dict[int, int] = {}
    steps_by_form: dict[str, int] = {}
    most_between = None
    cells_kept = 0
    while True:
        stop_if_cancelled()
        now = stepper.pattern()
        if not now:
            return Identity(DIES, None, None, now, settles_at=stepper.step)
        if len(now) > len(start) + max_cells:
            return _unknown(now, f"it has grown to {len(now):,} cells by step {stepper.step:,}")
        phase = Phase(now, automaton)
        # A form takes much longer than a step, so only phases of one population are compared.
        first = first_by_population.setdefault(len(now), stepper.step)
        if first < stepper.step:
            if phases[first].pattern == now:
                return Cycle(automaton, phases[first:], phases[first], first)
            steps_by_form[phases[first].form.spelling] = first
            earlier = steps_by_form.setdefault(phase.form.spelling, stepper.step)
            if earlier < stepper.step:
                return Cycle(automaton, phases[earlier:], phase, earlier)
            most_between = most_between or 2 * phase.cells_between() + _MOST_CELLS_BETWEEN
            if phase.cells_between() > most_between:
                return _unknown(now, f"its parts are far apart by step {stepper.step:,}")
        cells_kept += len(now)
        if stepper.step == max_steps or cells_kept > MAX_CELLS:
            return _unknown(now, f"it has not repeated by step {stepper.step:,}")
        phases.append(phase)
        stepper.advance()
        if progress:
            progress("steps", stepper.step, max_steps)


def _unknown(pattern: Pattern, reason: str) -> Identity:
    return Identity(UNKNOWN, None, None, pattern, settles_at=None, reason=reason)


def _repeats_to_return(pattern: Pattern, rotation: Motion) -> int:
    """Count how often a rotation must be made until a pattern is back in its own cells."""
    turned = pattern.moved(rotation)
    count = 1
    while turned != pattern:
        turned = turned.moved(rotation)
        count += 1
    return count
