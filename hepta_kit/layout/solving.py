"""Laying out a netlist: plan, place, route, lengthen until the timing holds, and check it all."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache

import attrs

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.level import End, Flat, Leaf, Level, Link, flatten, nested
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.circuits.resolving import colours_on_links, resolve
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.layout.core import LayoutError
from hepta_kit.layout.fitting import Fitting
from hepta_kit.layout.layout import Layout
from hepta_kit.layout.outlines import Outlines
from hepta_kit.layout.planning import Planner
from hepta_kit.patterns.netlist import Netlist
from hepta_kit.rules.symmetry import Symmetry
from hepta_kit.scenarios.rule_set import RuleSet

# Up to so many gadgets, a layout may be small enough to list, and is worth making small.
_MOST_SNUG_PARTS = 60
_PLANS_TRIED = 4


@attrs.frozen(eq=False)
class _Identity:
    """A cache key that spares hashing a whole rule set."""

    rules: RuleSet

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.rules is self.rules

    def __hash__(self) -> int:
        return id(self.rules)


@lru_cache(maxsize=4)
def _tools(key: _Identity) -> tuple[Outlines, RaceFinder, Planner]:
    outlines = Outlines(Catalogue(key.rules))
    return outlines, RaceFinder(outlines.catalogue), Planner(outlines)


def outlines_for(rules: RuleSet) -> Outlines:
    return _tools(_Identity(rules))[0]


def lay_out(netlist: Netlist, rules: RuleSet) -> Layout:
    """Turn a netlist into cells. The result is the same every time.

    Raises `InputError` for a netlist that is wrongly connected, `RaceError` for one whose result
    depends on timing, and `LayoutError` or `MissingRuleError` if the rules allow no layout.
    """
    if rules.symmetry is Symmetry.NONE:
        raise InputError("a rule set with no symmetry cannot have its gadgets moved")
    rules.require_consistent()
    outlines, finder, planner = _tools(_Identity(rules))
    level = resolve(netlist, outlines.catalogue)
    flat = flatten(level)
    colours = colours_on_links(flat, outlines.catalogue)
    awaited: dict[str | None, set[End]] = defaultdict(set)
    for deadline in (d for d in finder.deadlines(level) if d.scope is not None):
        awaited[deadline.scope].update(hop.source for hop in deadline.first)
    level = _annotated(level, "", flat, colours, awaited)
    is_small = len(flat.leaves) <= _MOST_SNUG_PARTS
    failure: AutomatonError = LayoutError("there is no way to make it planar")
    # Dissolving the nesting often gives a smaller layout; keeping it always gives room for delays.
    for whole, thorough in ((flatten(level).level(), True), (level, True))[: 2 * is_small] or (
        (level, False),
    ):
        plans = planner.plans(whole, thorough)
        found: list[Layout] = []
        for plan in list({round(p.cost, 6): p for p in reversed(plans)}.values())[::-1][
            :_PLANS_TRIED
        ]:
            try:
                found.append(Layout(Fitting(plan.level, outlines, finder, is_small).solve()))
            except LayoutError as error:
                failure = error
            if found and (not is_small or plan.cost > plans[0].cost + 0.5):
                break
        if found:
            return min(found, key=lambda layout: sum(layout.track_lengths.values()))
    raise LayoutError(f"circuit {netlist.name!r} cannot be laid out: {failure}")


def _annotated(
    level: Level,
    scope: str,
    flat: Flat,
    colours: Mapping[End, str],
    awaited: Mapping[str | None, set[End]],
) -> Level:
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
