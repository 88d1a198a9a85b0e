"""The commands that find what a fixed table can do: `identify`, `census` and `search`.

`hepta --help` imports this package, so it names nothing heavy until a command runs.
"""

import hepta_kit as hk

from . import census, identify, search


@hk.hookimpl
def hepta_commands() -> list[hk.Command]:
    """Offer the three commands."""
    return [
        hk.Command("identify", identify.identify, identify.EXAMPLE),
        hk.Command("census", census.census, census.EXAMPLE),
        hk.Command("search", search.search, search.EXAMPLE),
    ]
