"""Two machine styles, built from the gadgets of Margenstern's automaton."""

from hepta_kit import MachineStyle, hookimpl

from .compact import COMPACT
from .paper import PAPER


@hookimpl
def hepta_machine_styles() -> list[MachineStyle]:
    # The first is the style of any rule set that names none.
    return [COMPACT, PAPER]
