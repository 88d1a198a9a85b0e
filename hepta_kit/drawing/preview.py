"""The picture of an object when nobody has said how to draw it, as in a notebook."""

from hepta_kit.drawing.pictures import draw, film_strip
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.structure import Structure
from hepta_kit.simulation.history import History

_MOST_FRAMES = 36
# Letters to try for the quiescent state, which a pattern does not name.
_SPARE_LETTERS = "W0zyxwv"


def preview(subject: object) -> Figure | Animation:
    """A gadget, structure or pattern as a disc; a run as a short film strip; a picture as it is."""
    if isinstance(subject, Gadget):
        return _draw_without_rules(subject().pattern)
    if isinstance(subject, Structure):
        return _draw_without_rules(subject.pattern)
    if isinstance(subject, Pattern):
        return _draw_without_rules(subject)
    if isinstance(subject, History):
        every = 1 + (len(subject) - 1) // _MOST_FRAMES
        return film_strip(subject, every=every)
    assert isinstance(subject, Figure | Animation)
    return subject


def _draw_without_rules(pattern: Pattern) -> Figure:
    """A pattern belongs to no rule set, so it gets the default colours of its letters."""
    letters = "".join(sorted(set(pattern.cells.values())))
    quiescent = next(letter for letter in _SPARE_LETTERS if letter not in letters)
    return draw(pattern, RuleTable(States.of(quiescent + letters), tiling=pattern.tiling))
