"""Lay out a netlist, from start to finish. The package's docstring explains the steps."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, Flat, Leaf, flatten, with_leaves
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.layout.arches.router import route_with_arches
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.contours.router import estimate_track, route_along_contours
from hepta_kit.circuits.layout.effort import Effort, effort_for
from hepta_kit.circuits.layout.errors import LayoutError, TooLargeError
from hepta_kit.circuits.layout.finishing import Router
from hepta_kit.circuits.layout.job import make_job, require_one_way_tracks
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.planarise.annotation import annotated
from hepta_kit.circuits.layout.planarise.planner import Plan, Planner
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.errors import InputError, unknown
from hepta_kit.hooks.tilings import require_heptagrid
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling

# An editor or a report works with a few rule sets at a time, and the scenarios of one circuit come
# one after another. A larger layout would keep too much memory in use.
_RULE_SETS_REMEMBERED = 4
_LAYOUTS_REMEMBERED = 3
_MOST_PARTS_REMEMBERED = 1000

ROUTERS: Mapping[str, Router] = {"arches": route_with_arches, "contours": route_along_contours}


def lay_out(netlist: Netlist, rules: RuleSet, *, router: str | None = None) -> Layout:
    """Turn a netlist into cells: place its gadgets, and route tracks between them.

    Crossings are added where wires must cross, and delays are made long enough. The result is
    the same every time.

    Args:
        netlist: The parts and wires.
        rules: The rule set that has the gadgets, the style of track and the crossing.
        router: `"arches"`, which serves only the heptagrid and is the default there, or
            `"contours"`, which serves every tiling but must list every cell.

    Returns:
        The layout, idle. `Layout.with_locomotive` gives it something to do.

    Raises:
        InputError: The netlist is wrongly connected, the rule set lacks a gadget that it needs,
            or the layout is too large for its router.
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
    return Layout(run_pipeline(netlist, rules, _router_for(rules.tiling, router)))


def lists_every_cell(tiling: Tiling) -> bool:
    """Whether layouts on a tiling are listed, and so take time in proportion to their cells."""
    return _router_for(tiling, None) is route_along_contours


def _router_for(tiling: Tiling, name: str | None) -> Router:
    if name is None:
        name = "arches" if tiling is HEPTAGRID else "contours"
    if name not in ROUTERS:
        raise InputError(unknown("router", name, ROUTERS))
    if name == "arches":
        require_heptagrid(tiling, "the router 'arches'")
    return ROUTERS[name]


def run_pipeline(
    netlist: Netlist,
    rules: RuleSet,
    router: Router | None = None,
    effort: Effort | None = None,
) -> Blueprint:
    """Lay out a netlist. By default the router goes by the tiling, and the effort by the size."""
    tools = _tools_for(rules)
    flat, circuit = _analysed(netlist, tools)
    router = router or _router_for(rules.tiling, None)
    effort = effort or effort_for(flat, is_listed=router is route_along_contours)

    # One circuit is often laid out in state after state, and one geometry can serve them all.
    first_states = {name: tools.measurements.states(leaf)[0] for name, leaf in flat.leaves.items()}
    request = _Request(with_leaves(circuit, first_states), router, effort)
    remembered = tools.recall(request, flat.leaves)
    if remembered is not None:
        return remembered

    failure = None
    refusals = []
    for form in _forms(circuit, tools, effort):
        plans = tools.planner.plans(form, effort)
        solutions: list[_Solution] = []
        for plan in islice(_one_of_each_cost(plans), effort.drawings_tried):
            may_be_smaller = plan.cost <= plans[0].cost + effort.cost_tolerance
            if len(solutions) >= (effort.layouts_compared if may_be_smaller else 1):
                break
            job = make_job(plan.circuit, tools.measurements, tools.races, effort)
            try:
                solutions.append(_Solution(plan.circuit, router(job)))
            except LayoutError as error:
                failure = error
            except TooLargeError as error:
                refusals.append(error)
        if solutions:
            best = min(solutions, key=lambda solution: solution.blueprint.track_cell_count)
            if len(flat.leaves) <= _MOST_PARTS_REMEMBERED:
                tools.remember(request, best)
            return best.blueprint
    if refusals:
        raise min(refusals, key=lambda refusal: refusal.estimate)
    raise LayoutError(f"circuit {circuit.name!r} cannot be laid out: {failure}")


def estimate_listed_track(netlist: Netlist, rules: RuleSet) -> float:
    """Guess how many cells of track the router along contours would lay, without laying any."""
    tools = _tools_for(rules)
    flat, circuit = _analysed(netlist, tools)
    effort = effort_for(flat, is_listed=True)
    plan = tools.planner.plans(next(_forms(circuit, tools, effort)), effort)[0]
    return estimate_track(make_job(plan.circuit, tools.measurements, tools.races, effort))


def _analysed(netlist: Netlist, tools: "_Tools") -> tuple[Flat, Circuit]:
    """Check a netlist. Return it flat, and nested with its colours and delays marked."""
    flat = flatten(elaborate(netlist, tools.catalogue))
    circuit = annotated(flat, tools.catalogue, tools.races)
    require_one_way_tracks(flat, tools.measurements)
    return flat, circuit


def least_gadget_count(netlist: Netlist, rules: RuleSet) -> int:
    """Count the gadgets that a layout would have, but for its crossings, without placing any."""
    return len(flatten(elaborate(netlist, _tools_for(rules).catalogue)).leaves)


def _forms(circuit: Circuit, tools: "_Tools", effort: Effort) -> Iterator[Circuit]:
    """Yield the forms of a circuit to try.

    Without its nesting, a circuit often has a smaller layout. But it takes longer to draw, and may
    have no room for its delays.
    """
    if effort.is_small and circuit.subcircuits:
        yield annotated(flatten(flatten(circuit).as_circuit()), tools.catalogue, tools.races)
    yield circuit


def _one_of_each_cost(plans: list[Plan]) -> Iterator[Plan]:
    """Skip plans of equal cost, which are nearly always one drawing under other names."""
    for _, equals in groupby(plans, key=lambda plan: round(plan.cost, 6)):
        yield next(equals)


class _Request(NamedTuple):
    """A circuit with each part in its first state, and how it is to be laid out."""

    circuit: Circuit
    router: Router
    effort: Effort


class _Solution(NamedTuple):
    planar: Circuit
    blueprint: Blueprint


class _Tools:
    """All that has been worked out for one rule set, which the next layout may need again."""

    def __init__(self, rules: RuleSet) -> None:
        self.catalogue = Catalogue(rules)
        self.measurements = Measurements(self.catalogue)
        self.races = RaceFinder(self.catalogue)
        self.planner = Planner(self.measurements)
        self._recent: dict[_Request, _Solution] = {}

    def remember(self, request: _Request, solution: _Solution) -> None:
        entries = [*self._recent.items(), (request, solution)]
        self._recent = dict(entries[-_LAYOUTS_REMEMBERED:])

    def recall(self, request: _Request, leaves: Mapping[str, Leaf]) -> Blueprint | None:
        """Return a recent layout with its parts in other states, if its deadlines are the same."""
        if request not in self._recent:
            return None
        planar, blueprint = self._recent[request]
        job = blueprint.job
        if set(self.races.deadlines(with_leaves(planar, leaves))) != set(job.deadlines):
            return None
        return Blueprint(attrs.evolve(job, leaves={**job.leaves, **leaves}), blueprint.geometry)


def _tools_for(rules: RuleSet) -> _Tools:
    if rules.symmetry is Symmetry.NONE:
        raise InputError("a rule set with no symmetry cannot have its gadgets moved")
    rules.require_consistent()
    return _remembered_tools(_ByIdentity(rules))


@attrs.frozen(eq=False)
class _ByIdentity:
    """A cache key that spares hashing a whole rule set."""

    rules: RuleSet

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.rules is self.rules

    def __hash__(self) -> int:
        return id(self.rules)


@lru_cache(maxsize=_RULE_SETS_REMEMBERED)
def _remembered_tools(key: _ByIdentity) -> _Tools:
    return _Tools(key.rules)
