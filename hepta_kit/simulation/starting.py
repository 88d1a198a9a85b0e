"""Starting a run on an engine."""

from collections.abc import Mapping
from typing import Protocol

import attrs

from hepta_kit.hooks.engine import Simulation, prepare
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument


class Unlisted(Protocol):
    """A configuration, such as a `Layout`, whose cells are listed only when asked for."""

    def pattern(self, max_cells: int = ...) -> Pattern:
        """Every cell, listed."""


def simulate(
    start: Pattern | Unlisted,
    rules: RuleTable,
    *,
    engine: str = "auto",
    on_missing: OnMissing | str | None = None,
    radius: int | None = None,
    max_cells: int = MAX_CELLS,
    first_step: int = 0,
    options: Mapping[str, Argument] | None = None,
    plugins: Plugins | None = None,
) -> Simulation:
    """A run that keeps only its present state. Call `advance(steps)`, then `pattern()`."""
    engines = (plugins or default_plugins()).engines
    chosen, layout = engines[engine], None
    if isinstance(start, Pattern | Structure):
        pattern = start
    else:
        is_symbolic = chosen.symbolic and radius is None
        layout, pattern = (start, Pattern()) if is_symbolic else (None, start.pattern(max_cells))
    setup = prepare(
        pattern,
        rules,
        on_missing=on_missing,
        radius=radius,
        max_cells=max_cells,
        first_step=first_step,
    )
    with engines.running(engine):
        return chosen.begin(attrs.evolve(setup, layout=layout, options=options or {}))
