"""The elementary gadgets of Margenstern's automaton."""

import attrs

from hepta_kit import GadgetPack, bundled_path, hookimpl, load_gadgets

from .register import register_gadget
from .track import track_gadget


@hookimpl
def hepta_gadgets() -> list[GadgetPack]:
    pack = load_gadgets(bundled_path("margenstern6/gadgets.toml"))
    # The gadgets built in Python take their kind of track from those in the file.
    style = pack.gadgets[0]().style
    assert style is not None
    gadgets = [*pack.gadgets, track_gadget(style), register_gadget(style)]
    return [attrs.evolve(pack, gadgets=gadgets)]
