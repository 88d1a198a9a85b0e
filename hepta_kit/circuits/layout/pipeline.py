"""Laying out a netlist: plan, place, route, lengthen until the timing holds, and check it all."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby, islice

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, End, Flat, Leaf, Link, flatten, nested, with_leaves
from hepta_kit.circuits.elaboration import colours_on_links, elaborate
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.fitting import Fitting
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.circuits.layout.outlines import Outlines
from hepta_kit.circuits.layout.planning import Planner
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.circuits.routes import Route, sources_on
from hepta_kit.errors import InputError
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.symmetry import Symmetry

# Up to so many gadgets, a layout may be small enough to list, and is worth making small.
_MOST_SNUG_PARTS = 60
_PLANS_TRIED = 4
_LAYOUTS_REMEMBERED, _MOST_PARTS_REMEMBERED = 3, 1000


@attrs.frozen(eq=False)
class _Identity:
    """A cache key that spares hashing a whole rule set."""

    rules: RuleSet

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.rules is self.rules

    def __hash__(self) -> int:
        return id(self.rules)


class _Tools:
    """What is worth remembering between layouts with one rule set."""

    def __init__(self, rules: RuleSet) -> None:
        self.outlines = Outlines(Catalogue(rules))
        self.finder, self.planner = RaceFinder(self.outlines.catalogue), Planner(self.outlines)
        self.recent: dict[Circuit, tuple[Circuit, Blueprint]] = {}


@lru_cache(maxsize=4)
def _tools(key: _Identity) -> _Tools:
    return _Tools(key.rules)


def outlines_for(rules: RuleSet) -> Outlines:
    return _tools(_Identity(rules)).outlines


def lay_out(netlist: Netlist, rules: RuleSet) -> Layout:
    """Turn a netlist into cells. The result is the same every time.

    Raises `InputError` for a netlist that is wrongly connected, `RaceError` for one whose result
    depends on timing, and `LayoutError` or `MissingRuleError` if the rules allow no layout.
    """
    if rules.symmetry is Symmetry.NONE:
        raise InputError("a rule set with no symmetry cannot have its gadgets moved")
    rules.require_consistent()
    tools = _tools(_Identity(rules))
    level = elaborate(netlist, tools.outlines.catalogue)
    flat = flatten(level)
    colours = colours_on_links(flat, tools.outlines.catalogue)
    firsts: dict[str | None, list[Route | None]] = defaultdict(list)
    for deadline in (d for d in tools.finder.deadlines(level) if d.scope is not None):
        firsts[deadline.scope].append(deadline.first)
    awaited = {scope: sources_on(routes) for scope, routes in firsts.items()}
    level = _annotated(level, "", flat, colours, awaited)
    shape = with_leaves(
        level, {name: tools.outlines.states(x)[0] for name, x in flat.leaves.items()}
    )
    if shape in tools.recent and (again := _restated(*tools.recent[shape], flat.leaves, tools)):
        return Layout(again)
    planar, blueprint = _solve(level, len(flat.leaves) <= _MOST_SNUG_PARTS, tools)
    if len(flat.leaves) <= _MOST_PARTS_REMEMBERED:
        tools.recent = dict(
            [*tools.recent.items(), (shape, (planar, blueprint))][-_LAYOUTS_REMEMBERED:]
        )
    return Layout(blueprint)


def _restated(
    planar: Circuit, old: Blueprint, leaves: Mapping[str, Leaf], tools: _Tools
) -> Blueprint | None:
    """The layout of the same circuit in another state, if that has the same deadlines."""
    if set(tools.finder.deadlines(with_leaves(planar, leaves))) != set(old.deadlines):
        return None
    geometry = attrs.evolve(old.geometry, leaves={**old.geometry.leaves, **leaves})
    return attrs.evolve(old, geometry=geometry)


def _solve(level: Circuit, is_small: bool, tools: _Tools) -> tuple[Circuit, Blueprint]:
    failure = None
    # Dissolving the nesting often gives a smaller layout; keeping it always leaves room for delays.
    for form in [flatten(level).level(), level] if is_small else [level]:
        plans = tools.planner.plans(form, is_small)
        distinct = (next(same) for _, same in groupby(plans, lambda plan: round(plan.cost, 6)))
        found: list[tuple[Circuit, Blueprint]] = []
        for plan in islice(distinct, _PLANS_TRIED):
            if found and (not is_small or plan.cost > plans[0].cost + 0.5):
                break
            try:
                found.append(
                    (
                        plan.level,
                        Fitting(plan.level, tools.outlines, tools.finder, is_small).solve(),
                    )
                )
            except LayoutError as error:
                failure = error
        if found:
            return min(found, key=lambda result: sum(result[1].lengths.values()))
    raise LayoutError(f"circuit {level.name!r} cannot be laid out: {failure}")


def _annotated(
    level: Circuit,
    scope: str,
    flat: Flat,
    colours: Mapping[End, str],
    awaited: Mapping[str | None, set[End]],
) -> Circuit:
    def mark(link: Link) -> Link:
        whole = flat.whole.get(link.source.under(scope), End("", ""))
        return link._replace(colours=colours.get(whole, ""), urgent=whole in awaited.get(scope, ()))

    parts = (
        (
            name,
            part
            if isinstance(part, Leaf)
            else _annotated(part, nested(scope, name), flat, colours, awaited),
        )
        for name, part in level.parts
    )
    return attrs.evolve(level, parts=tuple(parts), links=tuple(map(mark, level.links)))
