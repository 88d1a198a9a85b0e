"""The engine for layouts, which moves locomotives along plain track in one go."""

import attrs

import hepta_kit
from hepta_kit import Engine, Parameter, Setup, Simulation, default_plugins, hookimpl


def _start(setup: Setup) -> Simulation:
    if (layout := setup.layout) and isinstance(layout, hepta_kit.Layout):
        return hepta_kit.JumpSimulation(setup, layout)
    # A plain pattern does not say where its tracks are, so there is nothing to jump along.
    return default_plugins().engines["sparse"].begin(attrs.evolve(setup, options={}))


@hookimpl
def hepta_engines() -> list[Engine]:
    events = Parameter("events", False, summary="keep a list of the visits to gadgets")
    summary = "For layouts: gadgets cell by cell, tracks in one go. Patterns go to sparse."
    return [Engine("jump", _start, summary, [events], symbolic=True)]
