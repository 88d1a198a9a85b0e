"""Starting a run on an engine."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import InputError
from hepta_kit.hooks.engine import Simulation, Unlisted, prepare
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.limits import MAX_CELLS
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument
from hepta_kit.tiling.cell import HEPTAGRID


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
    """Start a run that keeps only its present state. Call `advance(steps)`, then `pattern()`.

    Args:
        start: A `Pattern` or a `Layout`.
        rules: The table to apply.
        engine: The name of an engine.
        on_missing: "error" or "keep", to override the table's own choice.
        radius: Hold every cell beyond this ring quiescent.
        max_cells: The most cells that may be held at once.
        first_step: The number of the starting step, for a run that is resumed.
        options: The engine's own options.
        plugins: Where to find the engine. By default, the installed plugins.

    Raises:
        InputError: If the engine is unknown, or cannot take this run.
        ConflictError: If two of the rules disagree.

    Examples:
        >>> line = hk.Pattern.from_states({"1": ["1(7)", "0", "1(2)"]})
        >>> simulation = hk.simulate(line, hk.load_rules("life"))
        >>> simulation.advance(1)
        >>> simulation.pattern().by_address()
        {'0': '1', '1(1)': '1'}
    """
    engines = (plugins or default_plugins()).engines
    chosen = engines[engine]
    layout = None
    if isinstance(start, Pattern | Structure):  # `prepare` refuses a structure, and says why.
        pattern = start
    elif (tiling := getattr(start, "tiling", HEPTAGRID)) is not rules.tiling:
        raise InputError(f"the layout is on {tiling}, and cannot be used on {rules.tiling}")
    elif chosen.symbolic and radius is None:
        pattern = Pattern()
        layout = start
    else:
        pattern = start.pattern(max_cells)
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
