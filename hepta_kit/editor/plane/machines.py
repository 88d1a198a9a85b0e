"""Setting up a register machine for the editor's plane."""

from collections.abc import Mapping
from functools import cache

from hepta_kit.circuits.machines.machine import Machine, default_style
from hepta_kit.circuits.machines.wirings import suitable_styles
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit, MachineOrder
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.refusals import about, refusal, settled
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.loading import load_rules
from hepta_kit.formats.sources import bundled_names, bundled_path
from hepta_kit.hooks.machine_style import (
    register_parameter,
    register_tape,
)
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Parameter
from hepta_kit.tiling.interface import Tiling


@cache
def example_programs() -> dict[str, str]:
    """Return the text of each bundled program, shortest first."""
    texts = {path.stem: path.read_text("utf-8") for path in bundled_path("programs").glob("*.txt")}
    return dict(sorted(texts.items(), key=lambda item: len(item[1])))


@cache
def bundled_rule_sets(tiling: Tiling) -> dict[str, RuleSet]:
    """Load the bundled rule sets that have a register, and whose cells fit a plane's tiling."""
    loaded = {name: load_rules(name) for name in bundled_names()}
    return {
        name: rules
        for name, rules in loaded.items()
        if rules.tiling is tiling and has_register(rules)
    }


def has_register(rules: RuleSet) -> bool:
    try:
        register_tape(rules)
    except InputError:
        return False
    return True


def machine_scene(
    edited: RuleSet, text: str, values: Mapping[str, object], rule_set: str, style: str
) -> Scene:
    """Lay a program out on a bundled rule set, or else on the one that is being edited."""
    offered = bundled_rule_sets(edited.tiling) if rule_set else {}
    if rule_set and rule_set not in offered:
        raise refusal("rule_set", unknown(f"rule set on {edited.tiling}", rule_set, offered))
    rules = offered[rule_set] if rule_set else edited
    with about("rule_set"):
        length = register_parameter(rules)
    parameters = [Parameter(name, 0, length.choices) for name in values]
    given = settled(parameters, values, "the registers", "values")
    order = MachineOrder(text, {name: int(each) for name, each in given.items()}, rule_set, style)
    style = style or default_style(rules, default_plugins())
    machine = Machine(Program.parse(text), rules, order.values, style)
    try:
        circuit = LaidCircuit(machine.netlist, machine.layout, rules, machine=machine, order=order)
    except InputError as error:
        if style in (suitable_styles(rules, default_plugins()) or [style]):
            raise
        raise refusal("style", str(error)) from None
    return Scene(title=f"{style} machine on {rules.name}", circuit=circuit)
