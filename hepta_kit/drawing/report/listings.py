"""Listings of gadgets: their cells and ports, by address, for a reader who would rebuild them."""

from collections.abc import Mapping, Sequence

import attrs

from hepta_kit.errors import InputError
from hepta_kit.model.report_plan import ListingPlan
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Structure
from hepta_kit.tiling.cell import Cell


@attrs.frozen
class Listings:
    """The cells and ports of some gadgets, in words. A table of a `Report` may hold one.

    Attributes:
        gadgets: For each gadget, its title and its rows. A row has a heading, such as `Y` or
            `way in: left`, and the addresses under that.

    Examples:
        >>> listings = hk.Listings((("dot", (("Y", "0"),)),))
        >>> "dot" in hk.export("latex", hk.load_rules("life"), listings)
        True
    """

    gadgets: tuple[tuple[str, tuple[tuple[str, str], ...]], ...]


def list_gadgets(rules: RuleSet, plans: Sequence[ListingPlan]) -> Listings:
    """List some gadgets. Of one that follows itself with other arguments, list what differs."""
    gadgets = []
    built: dict[str, Structure] = {}
    for plan in plans:
        try:
            structure = rules.gadget(plan.gadget)(**plan.arguments)
        except InputError as error:
            raise error.at(plan.location) from None
        settings = [f"{name} = {value}" for name, value in plan.arguments.items()]
        title = plan.title or ", ".join([plan.gadget, *settings])
        before = built.get(plan.gadget)
        if before is not None and before.ports == structure.ports:
            title += ": as the one before, but for these cells"
            rows = _cell_rows(rules, _changes(rules, before, structure))
        else:
            rows = _cell_rows(rules, structure.pattern.under(rules).cells) + _port_rows(structure)
        gadgets.append((title, tuple(rows)))
        built = {plan.gadget: structure}
    return Listings(tuple(gadgets))


def _changes(rules: RuleSet, before: Structure, after: Structure) -> dict[Cell, str]:
    old = before.pattern.under(rules).cells
    new = dict.fromkeys(old, rules.states.quiescent) | dict(after.pattern.under(rules).cells)
    return {place: state for place, state in new.items() if old.get(place) != state}


def _cell_rows(rules: RuleSet, cells: Mapping[Cell, str]) -> list[tuple[str, str]]:
    in_order = sorted(cells, key=lambda place: (place.sector, place.level, place.route))
    rows = [
        (letter, ", ".join(str(place) for place in in_order if cells[place] == letter))
        for letter in rules.states.letters
    ]
    return [(letter, addresses) for letter, addresses in rows if addresses]


def _port_rows(structure: Structure) -> list[tuple[str, str]]:
    return [
        (f"way {port.direction}: {port.name}", " → ".join(map(str, port.track)))
        for port in structure.ports
    ]
