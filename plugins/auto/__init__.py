"""The default engine, which picks one of the others."""

from contextlib import suppress

import attrs

import hepta_kit
from hepta_kit import Engine, InputError, Setup, Simulation, default_plugins, hookimpl

# On a smaller disc, loading the compiled code takes longer than most runs.
_SMALLEST_DENSE_RADIUS = 7
_MOST_TRACK_LISTED = 20_000


def _is_soup(setup: Setup) -> bool:
    """Whether a good part of a large disc is in use. A disc has about 5 * 2.6 ** radius cells."""
    radius = setup.radius or 0
    return radius >= _SMALLEST_DENSE_RADIUS and len(setup.pattern) > 2.6**radius / 20


def _start(setup: Setup) -> Simulation:
    engines = default_plugins().engines
    if (layout := setup.layout) and isinstance(layout, hepta_kit.Layout):
        has_long_tracks = sum(layout.track_lengths.values()) > _MOST_TRACK_LISTED
        if (has_long_tracks or 5 * layout.cell_count > setup.max_cells) and "jump" in engines.items:
            return engines["jump"].begin(setup)
        setup = attrs.evolve(setup, pattern=layout.pattern(setup.max_cells), layout=None)
    if _is_soup(setup):
        # It may be switched off, or lack its extra.
        with suppress(InputError):
            return engines["dense"].begin(setup)
    return engines["sparse" if "sparse" in engines.items else "reference"].begin(setup)


@hookimpl
def hepta_engines() -> list[Engine]:
    summary = "dense for a soup of radius 7 or more, jump for a large layout, else sparse."
    return [Engine("auto", _start, summary, symbolic=True)]
