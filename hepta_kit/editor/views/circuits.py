"""Circuits and machines as the JSON data that the page draws."""

from collections.abc import Mapping

from hepta_kit.editor.board.checks import Pins, loose_ends, pins_of
from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.circuits.schematics import LiveSchematic
from hepta_kit.editor.plane.playback import CircuitPlayback
from hepta_kit.editor.requests import Data
from hepta_kit.errors import InputError, counted
from hepta_kit.model.netlist import Part
from hepta_kit.model.program import Program
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument, Parameter

_MOST_CHANGES_TOLD = 6


def parameter_data(parameter: Parameter) -> Data:
    choices = parameter.choices if isinstance(parameter.choices, tuple) else None
    return {
        "name": parameter.name,
        "default": parameter.default,
        "choices": choices,
        "summary": parameter.summary,
    }


def circuit_data(run: CircuitPlayback, schematic: LiveSchematic | None) -> Data:
    """Describe what moves on the schematic of the running circuit, if that has been drawn."""
    circuit = run.circuit
    layout = circuit.layout
    data: Data = {
        "number": circuit.number,
        "partCount": len(circuit.netlist.parts),
        "size": f"{counted(len(layout.parts), 'gadget')}, {counted(layout.cell_count, 'cell')}",
        "locomotives": [],
        "busy": [],
        "symbols": {},
    }
    if schematic and schematic.circuit is circuit:
        on_wires, data["busy"] = circuit.on_schematic(run.now.locomotives)
        data["locomotives"] = [each._asdict() for each in on_wires]
        data["symbols"] = schematic.changed_symbols(run.now.parts)
    return data


def changes_told(run: CircuitPlayback) -> str:
    """Say what a run has changed in a circuit, in a sentence."""
    if run.now.whole:
        return f"Now {_settings(run.now.whole)}."
    changes = [f"{part} has {_settings(change)}" for part, change in run.now.parts.items()]
    if not changes:
        return "Every part is as it was."
    if len(changes) > _MOST_CHANGES_TOLD:
        rest = counted(len(changes) - _MOST_CHANGES_TOLD, "other part")
        changes = [*changes[:_MOST_CHANGES_TOLD], f"{rest} changed too"]
    return f"Now {'; '.join(changes)}."


def _settings(arguments: Mapping[str, Argument]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in arguments.items())


def machine_data(run: CircuitPlayback) -> Data | None:
    """Say what a machine was started with, and where it is now."""
    machine = run.circuit.machine
    order = run.circuit.order
    if machine is None or order is None:
        return None
    index = run.now.instruction
    return {
        "program": order.program,
        "values": order.values,
        "ruleSet": order.rule_set,
        "style": order.style,
        "line": None if index is None else machine.program.instructions[index].line,
        "registers": run.now.registers,
    }


def program_data(text: str) -> Data:
    """Describe the program as it was typed, with its registers or else with what is wrong."""
    try:
        return {"text": text, "registers": Program.parse(text).registers, "problem": ""}
    except InputError as error:
        problems = [
            f"line {each.location.line}: {each.message}"
            if each.location and each.location.line
            else f"the program {each.message}"
            for each in error.problems
        ]
        return {"text": text, "registers": [], "problem": "\n".join(problems) if text else ""}


def wiring_data(wiring: Wiring, rules: RuleSet) -> Data:
    """Describe the board."""
    netlist = wiring.netlist
    return {
        "name": netlist.name,
        "isSaved": wiring.is_held_by(rules),
        "sequential": netlist.sequential,
        "boxes": [
            _box_data(wiring, box, pins, rules) for box, pins in pins_of(wiring, rules).items()
        ],
        "wires": [
            {"source": wire.source, "target": wire.target, "delay": wire.delay}
            for wire in netlist.wires
        ],
        "parameters": {name: list(choices) for name, choices in wiring.parameters.items()},
        "looseEnds": loose_ends(wiring, rules),
    }


def _box_data(wiring: Wiring, box: str, pins: Pins, rules: RuleSet) -> Data:
    x, y = wiring.positions[box]
    name = box.removeprefix(".")
    data = {"id": box, "name": name, "x": x, "y": y, **pins._asdict()}
    if box.startswith("."):
        return {**data, "gadget": None, "colours": wiring.netlist.inputs.get(name), "settings": []}
    part = wiring.netlist.parts[box]
    gadget = rules.gadgets.get(str(part.gadget))
    settings = [_setting_data(wiring, part, each) for each in (gadget.parameters if gadget else ())]
    return {**data, "gadget": part.gadget, "colours": None, "settings": settings}


def _setting_data(wiring: Wiring, part: Part, parameter: Parameter) -> Data:
    """Describe a part's argument, which may have a value for each of a parameter's."""
    value = part.arguments.get(parameter.name, parameter.default)
    follows = wiring.parameter_behind(value)
    values = None
    if follows:
        choices = wiring.parameters[follows]
        values = {choice: meanings.get(str(value), "") for choice, meanings in choices.items()}
        value = next(iter(values.values()))
    return {**parameter_data(parameter), "value": value, "follows": follows, "values": values}
