"""The engine for layouts, which moves locomotives along plain track in one go."""

import attrs

import hepta_kit
from hepta_kit import (
    EVERY_TILING,
    Engine,
    InputError,
    Parameter,
    Setup,
    Simulation,
    default_plugins,
    hookimpl,
)


def _start(setup: Setup) -> Simulation:
    # None is ruled out first, as naming `Layout` imports all of the layout code.
    if setup.layout is not None and isinstance(setup.layout, hepta_kit.Layout):
        return hepta_kit.JumpSimulation(setup, setup.layout)
    # A plain pattern does not say where its tracks are, so there is nothing to jump along.
    engines = setup.engines or default_plugins().engines.items
    if "sparse" not in engines:
        raise InputError("the jump engine hands a plain pattern to sparse, which is not loaded")
    return engines["sparse"].begin(attrs.evolve(setup, options={}))


@hookimpl
def hepta_engines() -> list[Engine]:
    events = Parameter("events", False, summary="keep a list of the visits to gadgets")
    summary = "For layouts: gadgets cell by cell, tracks in one go. Patterns go to sparse."
    return [
        Engine(
            "jump", _start, summary, [events], symbolic=True, by_gadget=True, tilings=EVERY_TILING
        )
    ]
