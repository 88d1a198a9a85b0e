"""The picture of an object when nobody has said how to draw it, as in a notebook."""

from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.machines.machine import Machine
from hepta_kit.drawing.composition import with_legend
from hepta_kit.drawing.pictures import draw, film_strip
from hepta_kit.drawing.schematics.blocks import block_diagram
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.drawing.unrolled import unrolled
from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.structure import Structure
from hepta_kit.simulation.history import History

# This fills six rows of a film strip, which is about a screen.
_MOST_FRAMES = 36
# Merely naming a machine must not start a layout that takes minutes.
_MOST_INSTRUCTIONS = 12
# Letters to try for the quiescent state, which a pattern does not name.
_SPARE_LETTERS = "W0zyxwv"


def preview(subject: object) -> Figure | Animation:
    """Draw an object in the way that suits its type.

    Raises:
        InputError: If the object is too large to draw.
    """
    match subject:
        case Gadget():
            return _draw_pattern(subject().pattern)
        case Structure():
            return _draw_pattern(subject.pattern)
        case Pattern():
            return _draw_pattern(subject)
        case History():
            return film_strip(subject, every=1 + (len(subject) - 1) // _MOST_FRAMES)
        case Netlist():
            return block_diagram(subject)
        case Layout():
            return with_legend(*unrolled(subject, "own"), "")
        case Machine():
            if len(subject.program.instructions) > _MOST_INSTRUCTIONS:
                raise InputError("the machine is too large to lay out unasked")
            return preview(subject.layout)
    assert isinstance(subject, Figure | Animation)
    return subject


def _draw_pattern(pattern: Pattern) -> Figure:
    """Draw a pattern in its rule set's colours, or else in the default colours of its letters."""
    letters = "".join(sorted(set(pattern.cells.values())))
    states = pattern.states
    if states is None or not all(letter in states for letter in letters):
        quiescent = next(letter for letter in _SPARE_LETTERS if letter not in letters)
        states = States.of(quiescent + letters)
    return draw(pattern, RuleTable(states, tiling=pattern.tiling))
