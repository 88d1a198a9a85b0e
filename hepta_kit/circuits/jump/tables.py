"""Choose the simulators for a run, whose table need not be the one that made the layout."""

from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.measure.gadget_simulator import Simulators
from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Setup
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import RuleTable

USE_THE_CELLS = "the jump engine cannot vouch for what follows, so use one that runs every cell"


def simulators_for(setup: Setup, blueprint: Blueprint) -> Simulators:
    """Return simulators that follow `setup.rules` and `setup.on_missing`, and nothing else.

    Raises:
        AutomatonError: The run is of a kind that cannot be told gadget by gadget.
    """
    obstacle = _obstacle(setup, blueprint)
    if obstacle:
        raise AutomatonError(f"{obstacle}; {USE_THE_CELLS}")
    table = setup.rules
    if setup.on_missing != table.on_missing:
        table = RuleTable(table.states, table.rules, table.symmetry, setup.on_missing)
    laid_with = blueprint.measurements.simulators
    if table is laid_with.table:
        return laid_with
    return Simulators(table, blueprint.catalogue.style)


def _obstacle(setup: Setup, blueprint: Blueprint) -> str:
    if setup.radius is not None:
        return "the run is confined to a disc"
    if setup.rules.symmetry is Symmetry.NONE:
        return "with no symmetry, what a gadget does depends on how it is turned"
    states = setup.rules.states
    laid_with = blueprint.catalogue.rules.states
    if states == laid_with:
        return ""
    if states.quiescent != laid_with.quiescent:
        return f"the layout's quiescent state is {laid_with.quiescent}, not {states.quiescent}"
    used = {state for body in blueprint.bodies.values() for _, state in body}
    lacking = sorted(used - set(states.letters))
    if lacking:
        return f"the layout has cells in state {lacking[0]}, which the table lacks"
    return ""
