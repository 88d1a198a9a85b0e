"""A rule table with its gadgets and scenarios."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Self

import attrs

from hepta_kit.errors import InputError, unknown
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.report_plan import ReportPlan
from hepta_kit.model.rules.notation import Notation, Variable
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import TrackStyle


def _gadgets(gadgets: Iterable[Gadget]) -> tuple[Gadget, ...]:
    return tuple(gadgets)


def _scenarios(scenarios: Iterable[Scenario]) -> tuple[Scenario, ...]:
    return tuple(scenarios)


def _texts(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(texts)


@attrs.frozen
class GadgetPack:
    """What a plugin offers to the rule sets of one `family`.

    Its gadgets are always at hand. Its `scenarios` and extra `rules` join a rule set only
    through `RuleSet.using`, so installing a plugin never changes a table.
    """

    family: str
    gadgets: tuple[Gadget, ...] = attrs.field(converter=_gadgets)
    scenarios: tuple[Scenario, ...] = attrs.field(default=(), converter=_scenarios)
    rules: tuple[str, ...] = attrs.field(default=(), converter=_texts)


@attrs.frozen(repr=False, kw_only=True)
class RuleSet(RuleTable):
    """Everything about one automaton. `load_rules` gives one."""

    name: str = "rules"
    title: str = ""
    source: str = ""
    family: str = ""
    variables: tuple[Variable, ...] = ()
    track: TrackStyle | None = None
    own_gadgets: tuple[Gadget, ...] = attrs.field(default=(), converter=_gadgets)
    scenarios: tuple[Scenario, ...] = attrs.field(default=(), converter=_scenarios)
    report: ReportPlan = attrs.field(default=ReportPlan(), hash=False)
    packs: tuple[GadgetPack, ...] = attrs.field(default=(), eq=False)
    roles: Mapping[str, str] = attrs.field(factory=dict, hash=False)

    @cached_property
    def gadgets(self) -> Mapping[str, Gadget]:
        """The plugins' gadgets and the rule set's own, which win when a name is shared."""
        offered = [gadget for pack in self.packs for gadget in pack.gadgets]
        return {gadget.name: gadget for gadget in (*offered, *self.own_gadgets)}

    def gadget(self, name: str) -> Gadget:
        """The gadget of this name."""
        if name not in self.gadgets:
            raise InputError(unknown("gadget", name, self.gadgets))
        return self.gadgets[name]

    def gadget_for(self, role: str) -> Gadget:
        """The gadget that `roles` names for a role, or else the one that has the role's name."""
        return self.gadget(self.roles.get(role, role))

    def scenario(self, name: str) -> Scenario:
        """The scenario of this name, be it the rule set's or a plugin's."""
        offered = [scenario for pack in self.packs for scenario in pack.scenarios]
        known = {scenario.name: scenario for scenario in (*offered, *self.scenarios)}
        if name not in known:
            raise InputError(unknown("scenario", name, known))
        return known[name]

    def notation(self) -> Notation:
        """A reader of rules and schemes in this rule set's letters."""
        return Notation(self.states, self.symmetry, self.variables)

    @property
    def next_number(self) -> int:
        """The number that a new rule gets."""
        return max((rule.number for rule in self.rules), default=0) + 1

    def with_rules(self, rules: Iterable[Rule | str]) -> Self:
        """This rule set with more rules or schemes, numbered after its last."""
        notation = self.notation()
        # A `Rule` stands for itself alone, whatever scheme it came from.
        return self._with_lines(
            notation.expand(rule) if isinstance(rule, str) else [attrs.evolve(rule, scheme="")]
            for rule in rules
        )

    def _with_lines(self, lines: Iterable[list[Rule]]) -> Self:
        numbered = enumerate(lines, self.next_number)
        added = [attrs.evolve(rule, number=number) for number, line in numbered for rule in line]
        return attrs.evolve(self, rules=(*self.rules, *added))

    def without_rules(self, numbers: Iterable[int]) -> Self:
        """This rule set less the rules with these numbers."""
        dropped = {rule.number for rule in self.numbered(numbers)}
        return attrs.evolve(self, rules=[r for r in self.rules if r.number not in dropped])

    def find(self, query: str) -> list[Rule]:
        """The rules that fit a neighbourhood, a rule or a scheme, such as `M-*******:B`."""
        shapes = self.notation().query(query)
        return [rule for rule in self.rules if any(s.admits(rule, self.symmetry) for s in shapes)]

    def with_rules_of(self, *gadgets: str) -> Self:
        """This rule set with the extra rules, if there are any, that plugins' gadgets bring."""
        result = self
        for name in gadgets:
            for pack in (pack for pack in self.packs if self.gadget(name) in pack.gadgets):
                group, reason = Group(f"gadget {name}"), f"brought by the gadget {name}"
                lines = (self.notation().expand(text, 0, group, reason) for text in pack.rules)
                if extra := [line for line in lines if not all(map(result.says, line))]:
                    result = result._with_lines(extra)
        return result

    def using(self, *gadgets: str) -> Self:
        """This rule set with the extra rules and the scenarios of some plugins' gadgets."""
        offered = [
            scenario
            for gadget in map(self.gadget, dict.fromkeys(gadgets))
            for pack in self.packs
            for scenario in pack.scenarios
            if scenario.gadget == gadget.name
            and gadget in pack.gadgets
            and scenario not in self.scenarios
        ]
        result = self.with_rules_of(*gadgets)
        return attrs.evolve(result, scenarios=(*self.scenarios, *offered)) if offered else result

    def for_scenario(self, name: str) -> Self:
        """This rule set with the extra rules that a scenario's gadget brings."""
        return self.with_rules_of(*filter(None, [self.scenario(name).gadget]))

    def is_about_circuit(self, scenario: Scenario) -> bool:
        """Whether a scenario's gadget is a circuit, which may be too large to list."""
        gadget = self.gadgets.get(scenario.gadget)
        return gadget is not None and gadget.netlist is not None and not gadget.rigid
