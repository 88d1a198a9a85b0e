"""A rule set: a rule table with its gadgets and scenarios."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Self, SupportsIndex, overload

import attrs

from hepta_kit.errors import InputError, Location, unknown
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.report_plan import ReportPlan
from hepta_kit.model.rules.notation import Notation, Variable
from hepta_kit.model.rules.rule import Group, Rule
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.model.scenario import Scenario
from hepta_kit.model.structure import TrackStyle

ROLES = ("crossing", "register")
"""The jobs for which layout and machines ask a rule set to name a gadget."""


# `tuple` itself would do as a converter, but mypy could not then check the arguments.
def _gadgets(gadgets: Iterable[Gadget]) -> tuple[Gadget, ...]:
    return tuple(gadgets)


class _Scenarios(tuple[Scenario, ...]):
    """A tuple of scenarios that also takes a scenario's name as an index."""

    __slots__ = ()

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Scenario: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Scenario, ...]: ...
    def __getitem__(self, key: SupportsIndex | str | slice) -> Scenario | tuple[Scenario, ...]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        by_name = {scenario.name: scenario for scenario in self}
        if key not in by_name:
            raise KeyError(unknown("scenario", key, by_name))
        return by_name[key]

    def __contains__(self, key: object) -> bool:
        return any(key in (scenario.name, scenario) for scenario in self)


def _scenarios(scenarios: Iterable[Scenario]) -> _Scenarios:
    return _Scenarios(scenarios)


def _texts(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(texts)


@attrs.frozen
class GadgetPack:
    """The gadgets that a plugin offers to the rule sets of one family.

    The gadgets are always at hand. The scenarios and the extra rules join a rule set only
    through `RuleSet.using`, so installing a plugin never changes a table.

    Attributes:
        family: The `RuleSet.family` that the gadgets are made for.
        gadgets: The gadgets.
        scenarios: What the gadgets must do.
        rules: Rules or schemes that the gadgets need, and that the family's table may lack.

    Examples:
        >>> dot = hk.Gadget("dot", lambda: hk.Structure(hk.Pattern({"0": "M"})))
        >>> pack = hk.GadgetPack("margenstern6", [dot], rules=["M-WWWWWWW:M"])
        >>> [gadget.name for gadget in pack.gadgets]
        ['dot']
    """

    family: str
    gadgets: tuple[Gadget, ...] = attrs.field(converter=_gadgets)
    scenarios: tuple[Scenario, ...] = attrs.field(default=(), converter=_scenarios)
    rules: tuple[str, ...] = attrs.field(default=(), converter=_texts)


@attrs.frozen
class Borrowing:
    """A gadget that a rule set takes from outside its family.

    Attributes:
        name: What the rule set calls the gadget.
        gadget: What its plugin calls it.
        family: The family that has it, or "" for any.
        plugin: The plugin that offers it, or "" for any.
        location: Where the rule set file asks for it.
    """

    name: str
    gadget: str
    family: str = ""
    plugin: str = ""
    location: Location | None = attrs.field(default=None, eq=False)


@attrs.frozen(repr=False, kw_only=True)
class RuleSet(RuleTable):
    """One automaton: a `RuleTable` with its gadgets, its scenarios and the plan of its report.

    `load_rules` gives one. It never changes; the methods that seem to change it return another.

    Attributes:
        name: A short name, used for exported files.
        title: A longer name, used in headings.
        source: Where the rules were published.
        family: The name under which plugins offer it gadgets.
        variables: The letters that stand for several states in its schemes.
        track: The states that tracks and locomotives are made of, if it has any.
        own_gadgets: The gadgets that its files define.
        scenarios: What it must do. `check` runs these. A name will do as an index.
        report: The figures and tables that `write_report` makes.
        packs: What plugins offer its family, followed by what it borrows.
        borrowed: The gadgets that it takes from outside its family.
        roles: The name of the gadget that serves as its `crossing`, and as its `register`.
        machine_style: The style of its machines unless another is asked for, or "".
        files: The files that it was read from, its own first. No export replaces them.

    Examples:
        >>> rules = hk.load_rules("margenstern6")
        >>> len(rules), rules.family
        (510, 'margenstern6')
        >>> len(rules.without_rules([1, 2]))
        508
        >>> rules.scenarios["fork, B"].gadget
        'fork'
    """

    name: str = "rules"
    title: str = ""
    source: str = ""
    family: str = ""
    variables: tuple[Variable, ...] = ()
    track: TrackStyle | None = None
    own_gadgets: tuple[Gadget, ...] = attrs.field(default=(), converter=_gadgets)
    scenarios: _Scenarios = attrs.field(default=_Scenarios(), converter=_scenarios)
    report: ReportPlan = attrs.field(default=ReportPlan(), hash=False)
    packs: tuple[GadgetPack, ...] = attrs.field(default=(), eq=False)
    borrowed: tuple[Borrowing, ...] = ()
    roles: Mapping[str, str] = attrs.field(factory=dict, hash=False)
    machine_style: str = ""
    files: tuple[str, ...] = attrs.field(default=(), eq=False)

    @cached_property
    def gadgets(self) -> Mapping[str, Gadget]:
        """Every gadget, by name. The rule set's own replace the plugins' of the same name."""
        offered = [gadget for pack in self.packs for gadget in pack.gadgets]
        return {gadget.name: gadget for gadget in (*offered, *self.own_gadgets)}

    def gadget(self, name: str) -> Gadget:
        """Find a gadget by its name. Raises `InputError` if there is none."""
        if name not in self.gadgets:
            raise InputError(unknown("gadget", name, self.gadgets))
        return self.gadgets[name]

    def gadget_for(self, role: str) -> Gadget:
        """Find the gadget that `roles` names for a role, or else the one with the role's name."""
        try:
            return self.gadget(self.roles.get(role, role))
        except InputError as error:
            message = f"{self.name} has no {role}, which its [roles] table can name: {error}"
            raise InputError(message) from None

    def scenario(self, name: str) -> Scenario:
        """Find a scenario by its name, whether it is the rule set's or a plugin's."""
        offered = [scenario for pack in self.packs for scenario in pack.scenarios]
        known = {scenario.name: scenario for scenario in (*offered, *self.scenarios)}
        if name not in known:
            raise InputError(unknown("scenario", name, known))
        return known[name]

    def notation(self) -> Notation:
        """Make a reader of rules and schemes in this rule set's letters."""
        return Notation(self.states, self.symmetry, self.variables, self.tiling)

    @property
    def next_number(self) -> int:
        """The number that a new rule gets."""
        return max((rule.number for rule in self.rules), default=0) + 1

    def with_rules(self, rules: Iterable[Rule | str]) -> Self:
        """Return this rule set with more rules or schemes, numbered after its last."""
        rules = list(rules)
        notation = self.notation()
        notation.require_within_limits((rule, None) for rule in rules if isinstance(rule, str))
        lines = []
        for rule in rules:
            if isinstance(rule, str):
                lines.append(notation.expand(rule))
            else:
                # A `Rule` stands for itself alone, whatever scheme it came from.
                lines.append([attrs.evolve(rule, scheme="")])
        return self._with_lines(lines)

    def _with_lines(self, lines: Iterable[list[Rule]]) -> Self:
        """Add rules. A line is one rule or all the rules of a scheme, and takes one number."""
        rules = list(self.rules)
        for number, line in enumerate(lines, self.next_number):
            rules += [attrs.evolve(rule, number=number) for rule in line]
        return attrs.evolve(self, rules=rules)

    def without_rules(self, numbers: Iterable[int]) -> Self:
        """Return this rule set without the rules that have these numbers."""
        dropped = {rule.number for rule in self.numbered(numbers)}
        kept = [rule for rule in self.rules if rule.number not in dropped]
        return attrs.evolve(self, rules=kept)

    def find(self, query: str) -> list[Rule]:
        """List the rules that fit a neighbourhood, a rule or a scheme, such as `M-*******:B`."""
        shapes = self.notation().query(query)

        def fits(rule: Rule) -> bool:
            return any(shape.admits(rule, self.symmetry, self.tiling) for shape in shapes)

        return list(filter(fits, self.rules))

    def _packs_with(self, name: str) -> list[GadgetPack]:
        """List the packs that offer the gadget which goes by this name here."""
        gadget = self.gadget(name)
        return [pack for pack in self.packs if gadget in pack.gadgets]

    def with_rules_of(self, *gadgets: str) -> Self:
        """Return this rule set with any extra rules that plugins' gadgets bring."""
        result = self
        for name in gadgets:
            for pack in self._packs_with(name):
                result = result._with_extra_rules(pack.rules, name)
        return result

    def _with_extra_rules(self, texts: Iterable[str], gadget: str) -> Self:
        group = Group(f"gadget {gadget}")
        reason = f"brought by the gadget {gadget}"
        lines = [self.notation().expand(text, 0, group, reason) for text in texts]
        new_lines = [line for line in lines if not all(map(self.says, line))]
        return self._with_lines(new_lines) if new_lines else self

    def using(self, *gadgets: str) -> Self:
        """Return this rule set with the extra rules and scenarios of some plugins' gadgets."""
        offered = []
        for name in dict.fromkeys(gadgets):
            for pack in self._packs_with(name):
                offered += [scenario for scenario in pack.scenarios if scenario.gadget == name]
        new = [scenario for scenario in offered if scenario not in self.scenarios]
        result = self.with_rules_of(*gadgets)
        if not new:
            return result
        return attrs.evolve(result, scenarios=(*self.scenarios, *new))

    def for_scenario(self, name: str) -> Self:
        """Return this rule set with the extra rules that a scenario's gadget brings."""
        gadget = self.scenario(name).gadget
        return self.with_rules_of(gadget) if gadget else self

    def is_about_circuit(self, scenario: Scenario) -> bool:
        """Tell whether a scenario's gadget is a circuit, which may be too large to list."""
        gadget = self.gadgets.get(scenario.gadget)
        return gadget is not None and gadget.netlist is not None and not gadget.rigid
