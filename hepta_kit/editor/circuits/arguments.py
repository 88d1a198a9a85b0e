"""Looking for the arguments that describe a gadget after a run has changed it."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations, islice, product

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Leaf, flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.errors import InputError
from hepta_kit.parameters import Argument, Parameter, settle

# Each try may lay a circuit out, and a run changes a register by 1 or 2.
_MOST_CHANGES_TRIED = 200
_FURTHEST_CHANGE_OF_A_NUMBER = 8
# These are tried as a run plays, so there is time for fewer.
_MOST_CIRCUITS_COMPARED = 24


def changes_of(
    parameters: tuple[Parameter, ...], given: Mapping[str, Argument]
) -> Iterator[dict[str, Argument]]:
    """Return some ways to change the arguments: one at a time first, then two, and so on."""
    arguments = settle(parameters, given, "the gadget")
    others = {each.name: _other_values(each, arguments[each.name]) for each in parameters}
    changes = (
        dict(zip(names, values, strict=True))
        for how_many in range(1, len(others) + 1)
        for names in combinations(others, how_many)
        for values in product(*(others[name] for name in names))
    )
    return islice(changes, _MOST_CHANGES_TRIED)


def _other_values(parameter: Parameter, value: Argument) -> list[Argument]:
    if isinstance(parameter.choices, tuple):
        return [choice for choice in parameter.choices if choice != value]
    if isinstance(value, str):
        return []
    if isinstance(value, bool):
        return [not value]
    nearby: list[Argument] = []
    for distance in range(1, _FURTHEST_CHANGE_OF_A_NUMBER + 1):
        nearby += [value + distance, value - distance]
    return [number for number in nearby if parameter.choices is None or number in parameter.choices]


class CircuitStates:
    """Names the state of a circuit, given those of its elementary parts."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._known = cache(self._changes_by_leaves)

    def change(self, use: Leaf, changed: Mapping[str, Leaf]) -> dict[str, Argument] | None:
        """Find the change of a circuit's arguments that changes its parts in this way."""
        return self._known(use).get(frozenset(changed.items()))

    def _changes_by_leaves(
        self, use: Leaf
    ) -> dict[frozenset[tuple[str, Leaf]], dict[str, Argument]]:
        gadget = self._catalogue.gadget(use)

        def leaves(state: Leaf) -> Mapping[str, Leaf]:
            netlist = gadget.circuit(**dict(state.arguments))
            return flatten(elaborate(netlist, self._catalogue)).leaves

        first = leaves(use)
        known: dict[frozenset[tuple[str, Leaf]], dict[str, Argument]] = {frozenset(): {}}
        changes = changes_of(gadget.parameters, dict(use.arguments))
        for change in islice(changes, _MOST_CIRCUITS_COMPARED):
            try:
                other = leaves(use.changed(change))
            except InputError:
                # Not every combination of arguments makes a circuit.
                continue
            if other.keys() == first.keys():
                known.setdefault(frozenset(other.items() - first.items()), change)
        return known
