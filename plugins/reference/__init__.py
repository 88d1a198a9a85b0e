"""The reference stepper, offered as an engine."""

from hepta_kit import EVERY_TILING, Engine, ReferenceStepper, hookimpl


@hookimpl
def hepta_engines() -> list[Engine]:
    summary = "The definition: every cell, at every step."
    return [Engine("reference", ReferenceStepper, summary, tilings=EVERY_TILING)]
