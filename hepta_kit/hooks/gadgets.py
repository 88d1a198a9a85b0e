"""Choosing which of the plugins' gadgets a rule set gets: its family's, and those it borrows."""

from collections.abc import Collection

import attrs

from hepta_kit.errors import InputError, unknown
from hepta_kit.hooks.registry import Plugins
from hepta_kit.model.rule_set import Borrowing, GadgetPack, RuleSet


def packs_for(rules: RuleSet, plugins: Plugins) -> list[GadgetPack]:
    """List the packs of a rule set's family, followed by a pack for each gadget that it borrows."""
    replaced = {gadget.name for gadget in rules.own_gadgets}
    replaced |= {borrowing.name for borrowing in rules.borrowed}
    family = [pack for pack in plugins.packs if pack.family == rules.family]
    return [
        *(_without_scenarios(pack, replaced) for pack in family),
        *(_borrow(borrowing, plugins) for borrowing in rules.borrowed),
    ]


def _without_scenarios(pack: GadgetPack, gadgets: Collection[str]) -> GadgetPack:
    """Circuits trust a gadget's scenarios, so its replacement must not inherit them."""
    kept = [scenario for scenario in pack.scenarios if scenario.gadget not in gadgets]
    return attrs.evolve(pack, scenarios=kept)


def _borrow(borrowing: Borrowing, plugins: Plugins) -> GadgetPack:
    """Make a pack that holds one gadget, under its new name, with its scenarios and extra rules."""
    packs = _lending_packs(borrowing, plugins)
    offers = [(pack, gadget) for pack in packs for gadget in pack.gadgets]
    matches = [(pack, gadget) for pack, gadget in offers if gadget.name == borrowing.gadget]
    if not matches:
        names = [gadget.name for _, gadget in offers]
        raise _refusal(borrowing, unknown("gadget", borrowing.gadget, names), plugins)
    families = sorted({pack.family for pack, _ in matches})
    if len(families) > 1:
        cause = f"say which family is meant, {' or '.join(families)}"
        raise _refusal(borrowing, cause, plugins)
    pack, gadget = matches[0]
    scenarios = [
        attrs.evolve(scenario, gadget=borrowing.name)
        for scenario in pack.scenarios
        if scenario.gadget == gadget.name
    ]
    renamed = attrs.evolve(gadget, name=borrowing.name)
    return attrs.evolve(pack, gadgets=[renamed], scenarios=scenarios)


def _lending_packs(borrowing: Borrowing, plugins: Plugins) -> list[GadgetPack]:
    """Find the packs that are of the plugin and of the family that a borrowing names."""
    packs = plugins.packs
    if borrowing.plugin:
        if borrowing.plugin not in plugins.packs_by_plugin:
            cause = unknown("plugin of gadgets", borrowing.plugin, plugins.packs_by_plugin)
            raise _refusal(borrowing, cause, plugins)
        packs = plugins.packs_by_plugin[borrowing.plugin]
    if borrowing.family:
        families = sorted({pack.family for pack in packs})
        if borrowing.family not in families:
            raise _refusal(borrowing, unknown("family", borrowing.family, families), plugins)
        packs = [pack for pack in packs if pack.family == borrowing.family]
    return packs


def _refusal(borrowing: Borrowing, cause: str, plugins: Plugins) -> InputError:
    message = f"cannot borrow {borrowing.name!r}: {cause}{plugins.absence_note()}"
    return InputError(message, borrowing.location)
