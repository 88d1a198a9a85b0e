"""Laying out a netlist, from start to finish. The package's docstring lists the steps."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, Flat, Leaf, flatten, with_leaves
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.place_and_route import place_and_route
from hepta_kit.circuits.layout.planarise.annotation import annotated
from hepta_kit.circuits.layout.planarise.planner import Plan, Planner, Scale
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.errors import InputError
from hepta_kit.hooks.tilings import require_heptagrid
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry

# Up to so many gadgets, a layout may be small enough to list, and is worth making small.
_MOST_PARTS_MINIMISED = 60
# A circuit that is entered only once has few states to analyse, so it may be this much larger.
_ALLOWANCE_IF_ENTERED_ONCE = 2
_FEWEST_PARTS_OF_HUGE = 600

_MOST_PLANS_TRIED = 4
_MOST_LAYOUTS_COMPARED = 2
# Costs are estimates, so a plan that costs up to this much more than the best may yet be smaller.
_COST_TOLERANCE = 0.3

_RULE_SETS_REMEMBERED = 4
_LAYOUTS_REMEMBERED = 3
_MOST_PARTS_REMEMBERED = 1000


def lay_out(netlist: Netlist, rules: RuleSet) -> Layout:
    """Turn a netlist into cells: place its gadgets, and route tracks between them.

    Crossings are added where wires must cross, and delays are made long enough. The result is
    the same every time.

    Args:
        netlist: The parts and wires.
        rules: The rule set that has the gadgets, the style of track and the crossing.

    Returns:
        The layout, idle. `Layout.with_locomotive` gives it something to do.

    Raises:
        InputError: The netlist is wrongly connected, or the rule set lacks a gadget that it needs.
        RaceError: What the netlist does depends on timing.
        LayoutError: No layout was found.
        MissingRuleError: A gadget or a track needs a rule that the table lacks.

    Examples:
        >>> rules = hk.load_rules("margenstern6-complete")
        >>> wires = ["in -> copy.in", "copy.left -> a", "copy.right -> b"]
        >>> netlist = hk.Netlist({"copy": "fork"}, wires, inputs={"in": "B"}, outputs=["a", "b"])
        >>> hk.lay_out(netlist, rules).parts
        {'copy': 'fork'}
    """
    return Layout(_checked_pipeline(rules).run(netlist))


def least_gadget_count(netlist: Netlist, rules: RuleSet) -> int:
    """Count the gadgets that a layout would have, but for its crossings, without placing any."""
    return _checked_pipeline(rules).least_gadget_count(netlist)


def _checked_pipeline(rules: RuleSet) -> "_Pipeline":
    require_heptagrid(rules.tiling, "layout")
    if rules.symmetry is Symmetry.NONE:
        raise InputError("a rule set with no symmetry cannot have its gadgets moved")
    rules.require_consistent()
    return _pipeline_for(_ByIdentity(rules))


class _Solution(NamedTuple):
    planar: Circuit
    blueprint: Blueprint


class _Pipeline:
    """Lays out netlists with one rule set, and keeps what the next layout may need again."""

    def __init__(self, rules: RuleSet) -> None:
        self._catalogue = Catalogue(rules)
        self._measurements = Measurements(self._catalogue)
        self._races = RaceFinder(self._catalogue)
        self._planner = Planner(self._measurements)
        self._recent: dict[Circuit, _Solution] = {}

    def run(self, netlist: Netlist) -> Blueprint:
        flat = flatten(elaborate(netlist, self._catalogue))
        circuit = annotated(flat, self._catalogue, self._races)
        # One circuit is often laid out in state after state, and one geometry can serve them all.
        first_states = {
            name: self._measurements.states(leaf)[0] for name, leaf in flat.leaves.items()
        }
        key = with_leaves(circuit, first_states)
        if key in self._recent:
            reused = self._in_other_states(self._recent[key], flat.leaves)
            if reused is not None:
                return reused
        solution = self._solve(circuit, _scale(flat))
        if len(flat.leaves) <= _MOST_PARTS_REMEMBERED:
            self._remember(key, solution)
        return solution.blueprint

    def least_gadget_count(self, netlist: Netlist) -> int:
        return len(flatten(elaborate(netlist, self._catalogue)).leaves)

    def _remember(self, key: Circuit, solution: _Solution) -> None:
        entries = [*self._recent.items(), (key, solution)]
        self._recent = dict(entries[-_LAYOUTS_REMEMBERED:])

    def _in_other_states(self, old: _Solution, leaves: Mapping[str, Leaf]) -> Blueprint | None:
        """An old layout with its parts in other states, unless that changes its deadlines."""
        deadlines = self._races.deadlines(with_leaves(old.planar, leaves))
        if set(deadlines) != set(old.blueprint.deadlines):
            return None
        geometry = old.blueprint.geometry
        geometry = attrs.evolve(geometry, leaves={**geometry.leaves, **leaves})
        return attrs.evolve(old.blueprint, geometry=geometry)

    def _solve(self, circuit: Circuit, scale: Scale) -> _Solution:
        if scale is Scale.SMALL:
            # Without its nesting a layout is often smaller, but may have no room for its delays.
            with suppress(LayoutError):
                return self._best_of_plans(self._unnested(circuit), scale)
        return self._best_of_plans(circuit, scale)

    def _unnested(self, circuit: Circuit) -> Circuit:
        if not circuit.subcircuits:
            return circuit
        flat = flatten(flatten(circuit).as_circuit())
        return annotated(flat, self._catalogue, self._races)

    def _best_of_plans(self, circuit: Circuit, scale: Scale) -> _Solution:
        """Try the most promising plans, and take the layout with the least track."""
        plans = self._planner.plans(circuit, scale)
        solutions: list[_Solution] = []
        failure = None
        for plan in islice(_one_of_each_cost(plans), _MOST_PLANS_TRIED):
            may_be_smaller = scale is Scale.SMALL and plan.cost <= plans[0].cost + _COST_TOLERANCE
            if len(solutions) >= (_MOST_LAYOUTS_COMPARED if may_be_smaller else 1):
                break
            try:
                blueprint = place_and_route(plan.circuit, self._measurements, self._races, scale)
            except LayoutError as error:
                failure = error
            else:
                solutions.append(_Solution(plan.circuit, blueprint))
        if not solutions:
            raise LayoutError(f"circuit {circuit.name!r} cannot be laid out: {failure}")
        return min(solutions, key=lambda solution: solution.blueprint.track_cell_count)


def _scale(flat: Flat) -> Scale:
    allowance = _ALLOWANCE_IF_ENTERED_ONCE if flat.top.once else 1
    if len(flat.leaves) <= allowance * _MOST_PARTS_MINIMISED:
        return Scale.SMALL
    return Scale.LARGE if len(flat.leaves) < _FEWEST_PARTS_OF_HUGE else Scale.HUGE


def _one_of_each_cost(plans: list[Plan]) -> Iterator[Plan]:
    """Plans of equal cost are nearly always one drawing under other names."""
    for _, equals in groupby(plans, key=lambda plan: round(plan.cost, 6)):
        yield next(equals)


@attrs.frozen(eq=False)
class _ByIdentity:
    """A cache key that spares hashing a whole rule set."""

    rules: RuleSet

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.rules is self.rules

    def __hash__(self) -> int:
        return id(self.rules)


@lru_cache(maxsize=_RULE_SETS_REMEMBERED)
def _pipeline_for(key: _ByIdentity) -> _Pipeline:
    return _Pipeline(key.rules)
