"""The pictures that a notebook shows."""

from hepta_kit.drawing.pictures import draw, film_strip
from hepta_kit.drawing.shapes import Animation, Figure
from hepta_kit.errors import HeptaError
from hepta_kit.formats.exporting import export
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.states import States
from hepta_kit.model.structure import Structure
from hepta_kit.simulation.history import History

_MOST_FRAMES = 36


def to_svg(subject: object) -> str | None:
    """None makes the notebook fall back on text, as for a circuit too large to list."""
    try:
        picture = _picture(subject)
        format = "animated-svg" if isinstance(picture, Animation) else "svg"
        return str(export(format, RuleSet(States.of("0")), picture))
    except HeptaError:
        return None


def _picture(subject: object) -> Figure | Animation:
    if isinstance(subject, Gadget):
        subject = subject()
    if isinstance(subject, Structure):
        subject = subject.pattern
    if isinstance(subject, History):
        return film_strip(subject, every=1 + (len(subject) - 1) // _MOST_FRAMES)
    if isinstance(subject, Pattern):
        # A pattern belongs to no rule set, so it is drawn in the default colours of its letters.
        letters = "".join(sorted(set(subject.cells.values())))
        blank = next(letter for letter in "W0zyxwv" if letter not in letters)
        return draw(subject, RuleSet(States.of(blank + letters)))
    assert isinstance(subject, Figure | Animation)
    return subject
