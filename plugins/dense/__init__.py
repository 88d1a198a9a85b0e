"""An engine for soups: compiled, threaded, on a disc. It needs the `dense` extra."""

from importlib.util import find_spec

from hepta_kit import Engine, InputError, Setup, Simulation, hookimpl


def _start(setup: Setup) -> Simulation:
    if not find_spec("numba"):
        raise InputError("the dense engine needs an extra: install hepta-kit[dense]")
    if setup.radius is None:
        raise InputError("the dense engine works on a disc: give its radius with --radius")
    # Importing numba takes a second, which no other command should pay.
    from .engine import DenseSimulation

    return DenseSimulation(setup, setup.radius)


@hookimpl
def hepta_engines() -> list[Engine]:
    """Offer the `dense` engine."""
    return [Engine("dense", _start, "Compiled and threaded; every cell of a disc, at every step.")]
