"""An engine for circuits: it looks only where something has changed."""

from hepta_kit import (
    EVERY_TILING,
    HEPTAGRID,
    MAX_LEVEL,
    Engine,
    ReferenceStepper,
    Setup,
    Simulation,
    hookimpl,
)

from .anywhere import AnyTilingSimulation
from .engine import SparseSimulation


def _start(setup: Setup) -> Simulation:
    if setup.rules.tiling is not HEPTAGRID:
        return AnyTilingSimulation(setup)
    if any(cell.level > MAX_LEVEL for cell in setup.pattern.cells):
        # No step can be taken from here. The reference stepper says so at once, where growing a
        # forest out to that ring would take seconds.
        return ReferenceStepper(setup)
    return SparseSimulation(setup)


@hookimpl
def hepta_engines() -> list[Engine]:
    """Offer the `sparse` engine."""
    summary = "Event-driven; a step costs what it changes."
    return [Engine("sparse", _start, summary, tilings=EVERY_TILING)]
