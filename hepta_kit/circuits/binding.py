"""Bind gadgets to the rule set that they are used with.

A gadget is declared with no rule set, as a plugin may offer it to many. But some cannot be built
or read without one. A circuit's cells are found by laying it out on the rule table, and a tape
cannot be read until the quiescent state is known.
"""

from functools import cache

import attrs

from hepta_kit.model.drawn_gadget import with_quiescent
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument


def with_gadgets_bound(rules: RuleSet) -> RuleSet:
    """Return a rule set in which every gadget, its own or a plugin's, can be built by a call."""
    return _Binder(rules).bound


class _Binder:
    """Holds the bound rule set, which its circuits need in order to find one another."""

    def __init__(self, rules: RuleSet) -> None:
        self._quiescent = rules.states.quiescent
        packs = [attrs.evolve(pack, gadgets=map(self._bind, pack.gadgets)) for pack in rules.packs]
        own_gadgets = map(self._bind, rules.own_gadgets)
        self.bound = attrs.evolve(rules, own_gadgets=own_gadgets, packs=tuple(packs))

    def _bind(self, gadget: Gadget) -> Gadget:
        if gadget.netlist is None:
            return with_quiescent(gadget, self._quiescent)

        def build(**arguments: Argument) -> Structure:
            # Layout is slow to import, and most rule sets are loaded without laying anything out.
            from hepta_kit.circuits.layout.pipeline import lay_out

            rules = self.bound.with_rules_of(gadget.name)
            return lay_out(gadget.circuit(**arguments), rules).structure()

        # A rigid circuit is small, and is asked for again and again.
        return attrs.evolve(gadget, build=cache(build) if gadget.rigid else build)
