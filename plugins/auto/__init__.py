"""The default engine, which picks one of the caller's other engines."""

from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

import attrs

import hepta_kit
from hepta_kit import (
    EVERY_TILING,
    Engine,
    InputError,
    RuleSet,
    RuleTable,
    Setup,
    Simulation,
    default_plugins,
    hookimpl,
)

# On a smaller disc, loading the compiled code takes longer than most runs.
_SMALLEST_DENSE_RADIUS = 7
# A disc has about 5 * 2.6 ** radius cells, and a soup fills at least a hundredth of them.
_RING_GROWTH = 2.6
_DISC_FACTOR = 5
_LEAST_SOUP_DENSITY = 0.01

# Listing and stepping this much track takes about as long as laying it out did.
_MOST_TRACK_LISTED = 20_000
# One walk along tapes of this many cells takes as long as jump needs to learn to skip them.
_MOST_TAPE_WALKED = 10_000
# To step a track, an engine holds its blank neighbours too.
_CELLS_HELD_PER_CELL = 5


def _is_large_soup(setup: Setup) -> bool:
    if setup.radius is None or setup.radius < _SMALLEST_DENSE_RADIUS:
        return False
    disc_size = _DISC_FACTOR * _RING_GROWTH**setup.radius
    return len(setup.pattern) > _LEAST_SOUP_DENSITY * disc_size


def _is_too_large_to_list(layout: "hepta_kit.Layout", max_cells: int) -> bool:
    has_long_tracks = sum(layout.track_lengths.values()) > _MOST_TRACK_LISTED
    return has_long_tracks or _CELLS_HELD_PER_CELL * layout.cell_count > max_cells


def _has_much_tape_to_walk(layout: "hepta_kit.Layout", rules: RuleTable) -> bool:
    """Tell whether a layout has long registers, or a loop that may visit them again and again."""
    gadgets = rules.gadgets if isinstance(rules, RuleSet) else {}
    if not any(name in gadgets and gadgets[name].tape for name in layout.parts.values()):
        return False
    return layout.cell_count > _MOST_TAPE_WALKED or _has_loop(layout)


def _has_loop(layout: "hepta_kit.Layout") -> bool:
    parts: TopologicalSorter[str] = TopologicalSorter()
    for source, target in layout.track_targets.items():
        parts.add(target.rpartition(".")[0], source.rpartition(".")[0])
    try:
        parts.prepare()
    except CycleError:
        return True
    return False


def _start(setup: Setup) -> Simulation:
    # A setup that did not come through `Engine.begin` names no engines.
    offered = setup.engines or default_plugins().engines.items
    engines = {name: each for name, each in offered.items() if each.serves(setup.rules.tiling)}
    layout = setup.layout
    # None is ruled out first, as naming `Layout` imports all of the layout code.
    if layout is not None and isinstance(layout, hepta_kit.Layout):
        by_gadget = [engine for engine in engines.values() if engine.by_gadget]
        if by_gadget and (
            _is_too_large_to_list(layout, setup.max_cells)
            or _has_much_tape_to_walk(layout, setup.rules)
        ):
            return by_gadget[0].begin(setup)
        setup = attrs.evolve(setup, pattern=layout.pattern(setup.max_cells), layout=None)
    if "dense" in engines and _is_large_soup(setup):
        with suppress(InputError):  # It may lack its extra.
            return engines["dense"].begin(setup)
    for name in ("sparse", "reference"):
        if name in engines:
            return engines[name].begin(setup)
    raise InputError("the auto engine needs the sparse or the reference engine to choose from")


@hookimpl
def hepta_engines() -> list[Engine]:
    summary = "dense for a soup of radius 7 or more, jump for large layouts and loops, else sparse."
    return [Engine("auto", _start, summary, symbolic=True, tilings=EVERY_TILING)]
