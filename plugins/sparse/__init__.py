"""An engine for circuits: it looks only where something has changed."""

from hepta_kit import Engine, hookimpl

from .engine import SparseSimulation


@hookimpl
def hepta_engines() -> list[Engine]:
    return [Engine("sparse", SparseSimulation, "Event-driven; a step costs what it changes.")]
