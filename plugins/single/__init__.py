"""A machine style in which exactly one locomotive runs, so that nothing can race."""

from hepta_kit import MachineStyle, hookimpl

from .style import build, rewire


@hookimpl
def hepta_machine_styles() -> list[MachineStyle]:
    summary = "One locomotive, with flags that remember who called."
    return [MachineStyle("single", build, summary, rewire=rewire)]
