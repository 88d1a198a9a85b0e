"""Setting up a register machine for the editor's plane."""

from collections.abc import Mapping
from functools import cache

from hepta_kit.circuits.machines.machine import Machine, default_style
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.loading import load_rules
from hepta_kit.formats.sources import bundled_names, bundled_path
from hepta_kit.hooks.machine_style import register_parameter, register_tape
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.hooks.tilings import require_heptagrid
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Parameter


@cache
def example_programs() -> dict[str, str]:
    """The text of each bundled program, shortest first."""
    texts = {path.stem: path.read_text("utf-8") for path in bundled_path("programs").glob("*.txt")}
    return dict(sorted(texts.items(), key=lambda item: len(item[1])))


@cache
def bundled_rule_sets() -> dict[str, RuleSet]:
    """The bundled rule sets that have a register."""
    loaded = {name: load_rules(name) for name in bundled_names()}
    return {name: rules for name, rules in loaded.items() if has_register(rules)}


def has_register(rules: RuleSet) -> bool:
    try:
        register_tape(rules)
    except InputError:
        return False
    return True


def machine_scene(
    edited: RuleSet, text: str, values: Mapping[str, object], rule_set: str, style: str
) -> Scene:
    """A program laid out on a bundled rule set, or else on the one that is being edited."""
    require_heptagrid(edited.tiling, "a register machine")
    if rule_set and rule_set not in bundled_rule_sets():
        raise InputError(unknown("rule set", rule_set, bundled_rule_sets()))
    rules = bundled_rule_sets()[rule_set] if rule_set else edited
    length = register_parameter(rules)
    numbers = {
        name: int(Parameter(name, 0, length.choices).accept(value))
        for name, value in values.items()
    }
    style = style or default_style(rules, default_plugins())
    machine = Machine(Program.parse(text), rules, numbers, style)
    circuit = LaidCircuit(
        machine.netlist,
        machine.layout,
        rules,
        machine=machine,
        program=text,
        is_foreign=bool(rule_set),
    )
    return Scene(title=f"{style} machine on {rules.name}", circuit=circuit)
