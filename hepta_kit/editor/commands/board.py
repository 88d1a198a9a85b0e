"""The commands that wire a circuit on the board, try it and keep it."""

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.board.checks import closed, faults_of, loose_ends
from hepta_kit.editor.board.opening import wiring_of
from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.commands.drawing import add_rules_of, letters
from hepta_kit.editor.commands.saving import require_usable, required_name
from hepta_kit.editor.commands.scenes import show_scene
from hepta_kit.editor.plane.scene import Scene, laid_out
from hepta_kit.editor.requests import command, editing_command
from hepta_kit.editor.storage.files import WouldOverwriteError
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.structure import TrackStyle
from hepta_kit.parameters import Argument, Parameter

_DELAY = Parameter("the delay", 0, range(10))
_COORDINATE = Parameter("a place on the board", 0, range(100_000))


def _wiring(work: Workspace) -> Wiring:
    wiring = work.snapshot.wiring
    if wiring is None:
        raise InputError("there is no circuit on the board")
    return wiring


def _track(work: Workspace) -> TrackStyle:
    if work.rules.track is None:
        raise InputError("first say, under States, what tracks are made of")
    return work.rules.track


def _set(work: Workspace, wiring: Wiring | None) -> None:
    work.change(attrs.evolve(work.snapshot, wiring=wiring))


def _ask_before_dropping(work: Workspace, overwrite: bool) -> None:
    wiring = work.snapshot.wiring
    if wiring and wiring.is_unsaved_work and not overwrite:
        raise WouldOverwriteError("the circuit on the board is not saved as a gadget")


@editing_command
def new_wiring(work: Workspace, overwrite: bool = False) -> None:
    """Start a circuit with one way in and one way out."""
    _ask_before_dropping(work, overwrite)
    _set(work, Wiring.new(_track(work).colours[0]))


@editing_command
def open_wiring(
    work: Workspace, gadget: str, arguments: dict[str, Argument], overwrite: bool = False
) -> None:
    _ask_before_dropping(work, overwrite)
    wiring = work.jobs.run(lambda: wiring_of(work.rules, gadget, arguments))
    _set(work, wiring)
    for parameter in work.rules.gadget(gadget).parameters:
        if parameter.name not in wiring.parameters:
            work.tell(f"On the board, {parameter.name} is fixed at the value that you chose.")


@editing_command
def close_wiring(work: Workspace, overwrite: bool = False) -> None:
    _ask_before_dropping(work, overwrite)
    _set(work, None)


@editing_command
def add_part(work: Workspace, gadget: str) -> None:
    _set(work, _wiring(work).with_part(work.rules.gadget(gadget).name))


@editing_command
def add_circuit_port(work: Workspace, direction: str) -> None:
    wiring = _wiring(work)
    is_input = direction == "in"
    _set(work, wiring.with_input(_track(work).colours[0]) if is_input else wiring.with_output())


@editing_command
def move_box(work: Workspace, box: str, x: int, y: int) -> None:
    wiring = _wiring(work)
    if box not in wiring.places:
        raise InputError(unknown("part", box, wiring.places))
    place = int(_COORDINATE.accept(x)), int(_COORDINATE.accept(y))
    _set(work, attrs.evolve(wiring, places={**wiring.places, box: place}))


@editing_command
def tidy_wiring(work: Workspace) -> None:
    _set(work, _wiring(work).tidied())


@editing_command
def rename_box(work: Workspace, box: str, name: str) -> None:
    _set(work, _wiring(work).renamed(box, name.strip()))


@editing_command
def remove_box(work: Workspace, box: str) -> None:
    _set(work, _wiring(work).without_box(box))


@editing_command
def set_input_colours(work: Workspace, port: str, colours: str) -> None:
    wiring = _wiring(work)
    taken = letters(work, colours)
    if port not in wiring.netlist.inputs:
        raise InputError(unknown("input", port, wiring.netlist.inputs))
    if not taken or not set(taken) <= set(_track(work).colours):
        raise InputError(f"a way in takes {' or '.join(_track(work).colours)}")
    _set(work, wiring.changed(inputs={**wiring.netlist.inputs, port: taken}))


@editing_command
def join_ports(work: Workspace, source: str, target: str, delay: Argument = 0) -> None:
    wiring = _wiring(work)
    if "." not in source and "." not in target:
        raise InputError("a wire from a way in to a way out must pass through some part")
    _set(work, wiring.joined(source, target, int(_DELAY.accept(delay))))


@editing_command
def cut_wire(work: Workspace, source: str) -> None:
    _set(work, _wiring(work).cut(source))


def _parameter_of(work: Workspace, part: str, name: str) -> Parameter:
    gadget = work.rules.gadget(str(_wiring(work).netlist.parts[part].gadget))
    known = {parameter.name: parameter for parameter in gadget.parameters}
    if name not in known:
        raise InputError(unknown("setting", name, known))
    return known[name]


@editing_command
def set_part_argument(work: Workspace, part: str, name: str, value: Argument) -> None:
    accepted = _parameter_of(work, part, name).accept(value)
    _set(work, _wiring(work).with_argument(part, name, accepted))


@editing_command
def let_argument_follow(
    work: Workspace, part: str, name: str, parameter: str, values: dict[str, Argument]
) -> None:
    """Give a part's argument a value for each value of one of the circuit's parameters."""
    accept = _parameter_of(work, part, name).accept
    accepted = {choice: accept(value) for choice, value in values.items()}
    _set(work, _wiring(work).with_following_argument(part, name, parameter, accepted))


@editing_command
def set_circuit_parameter(work: Workspace, name: str, values: str) -> None:
    """Give the circuit a parameter, whose values are separated by spaces or commas."""
    wiring = _wiring(work)
    listed = list(dict.fromkeys(values.replace(",", " ").split()))
    if not listed:
        raise InputError("a parameter needs at least one value")
    _set(work, wiring.with_parameter(required_name(name), listed))


@editing_command
def remove_circuit_parameter(work: Workspace, name: str) -> None:
    _set(work, _wiring(work).with_parameter(name, []))


def _require_no_fault(work: Workspace, wiring: Wiring, rules: RuleSet) -> None:
    faults = work.jobs.run(lambda: faults_of(wiring, rules))
    if faults:
        raise InputError(faults[0].message)


def _finished(work: Workspace) -> Wiring:
    """The wiring with its dead ends listed, unless something is wrong with it."""
    wiring = _wiring(work)
    _require_no_fault(work, wiring, work.rules)
    for end in loose_ends(wiring, work.rules):
        if "." not in end:
            raise InputError(f"the circuit's port {end} has no wire; join it, or remove it")
    if not wiring.netlist.inputs:
        raise InputError("a circuit needs a way in")
    return closed(wiring, work.rules)


def _gadgets_in(wiring: Wiring) -> list[str]:
    return [str(part.gadget) for part in wiring.netlist.parts.values()]


@command
def try_wiring(work: Workspace, port: str, colour: str, arguments: dict[str, str]) -> None:
    """Lay the circuit out, with a locomotive about to enter it."""
    wiring = _finished(work)
    netlist = attrs.evolve(wiring.at(arguments), name=wiring.netlist.name or "circuit")
    rules = work.rules.with_rules_of(*_gadgets_in(wiring))
    circuit = work.jobs.run(lambda: laid_out(netlist, rules, {port: colour}))
    show_scene(work, Scene(title=f"{netlist.name}, {colour} at {port}", circuit=circuit))


@editing_command
def save_wiring(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Add the circuit on the board to the rule set, as a gadget."""
    name = required_name(name)
    if name in work.rules.gadgets and not overwrite:
        raise WouldOverwriteError(f"there is a gadget called {name!r} already")
    wiring = _finished(work).changed(name=name)

    def edit(file: RuleSetFile) -> None:
        for gadget in _gadgets_in(wiring):
            add_rules_of(file, gadget)
        file.set_circuit(wiring.netlist, wiring.parameters)

    file = work.edited(edit)
    # Under its new name it may be one of its own parts.
    _require_no_fault(work, wiring, file.rules)
    require_usable(work, file.rules)
    saved = attrs.evolve(wiring, is_saved=True)
    work.change(attrs.evolve(work.snapshot, text=file.text, wiring=saved), file)
    work.tell(f"The rule set now has the gadget {name}.")
