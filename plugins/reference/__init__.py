"""The reference stepper, offered as an engine."""

from hepta_kit import Engine, ReferenceStepper, hookimpl


@hookimpl
def hepta_engines() -> list[Engine]:
    return [Engine("reference", ReferenceStepper, "The definition: every cell, at every step.")]
