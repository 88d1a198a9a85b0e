"""The commands that wire a circuit on the board, try it and keep it."""

from collections.abc import Mapping
from contextlib import suppress

import attrs

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.board.checks import closed, faults_of, loose_ends
from hepta_kit.editor.board.opening import wiring_of
from hepta_kit.editor.board.wiring import Wiring, require_name
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.editor.commands.drawing import add_rules_of, letters
from hepta_kit.editor.commands.saving import require_usable, required_name
from hepta_kit.editor.commands.scenes import show_scene
from hepta_kit.editor.plane.capture import origin_of
from hepta_kit.editor.plane.drawing import style_of
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.refusals import WouldOverwriteError, about, refusal
from hepta_kit.editor.requests import command, editing_command
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.netlist_file import MAX_POSITION
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario
from hepta_kit.parameters import Argument, Parameter

_DELAY = Parameter("the delay", 0, range(10))
_COORDINATE = Parameter("a position on the board", 0, range(MAX_POSITION + 1))


def _wiring(work: Workspace) -> Wiring:
    wiring = work.snapshot.wiring
    if wiring is None:
        raise InputError("there is no circuit on the board")
    return wiring


def _set(work: Workspace, wiring: Wiring | None) -> None:
    work.change(attrs.evolve(work.snapshot, wiring=wiring))


def _ask_before_dropping(work: Workspace, overwrite: bool) -> None:
    wiring = work.snapshot.wiring
    if wiring and wiring.is_unsaved_work(work.rules) and not overwrite:
        raise WouldOverwriteError("the circuit on the board is not saved as a gadget")


@editing_command
def new_wiring(work: Workspace, overwrite: bool = False) -> None:
    """Start a circuit with one way in and one way out."""
    _ask_before_dropping(work, overwrite)
    _set(work, Wiring.new(style_of(work.rules).colours[0]))


@editing_command
def open_wiring(
    work: Workspace, gadget: str, arguments: dict[str, Argument], overwrite: bool = False
) -> None:
    _ask_before_dropping(work, overwrite)
    wiring = _opened(work, gadget, arguments)
    _set(work, wiring)
    for name in wiring.fixed:
        work.tell(f"On the board, {name} is fixed at the value that you chose.")


def _opened(work: Workspace, gadget: str, arguments: Mapping[str, Argument]) -> Wiring:
    rules = work.rules
    text = work.text
    return work.jobs.run(lambda: wiring_of(rules, work.files.sources(text), gadget, arguments))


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
    _set(
        work,
        wiring.with_input(style_of(work.rules).colours[0]) if is_input else wiring.with_output(),
    )


@editing_command
def move_box(work: Workspace, box: str, x: int, y: int) -> None:
    wiring = _wiring(work)
    if box not in wiring.positions:
        raise InputError(unknown("part", box, wiring.positions))
    position = int(_COORDINATE.accept(x)), int(_COORDINATE.accept(y))
    _set(
        work, attrs.evolve(wiring, positions={**wiring.positions, box: position}, is_arranged=True)
    )


@editing_command
def tidy_wiring(work: Workspace) -> None:
    _set(work, _wiring(work).tidied())


@editing_command
def rename_box(work: Workspace, box: str, name: str) -> None:
    wiring = _wiring(work)
    with about("name"):
        _set(work, wiring.renamed(box, name.strip()))


@editing_command
def remove_box(work: Workspace, box: str) -> None:
    _set(work, _wiring(work).without_box(box))


@editing_command
def set_input_colours(work: Workspace, port: str, colours: str) -> None:
    wiring = _wiring(work)
    taken = letters(work, colours, "colours")
    if port not in wiring.netlist.inputs:
        raise InputError(unknown("input", port, wiring.netlist.inputs))
    if not taken or not set(taken) <= set(style_of(work.rules).colours):
        raise refusal("colours", f"a way in takes {' or '.join(style_of(work.rules).colours)}")
    _set(work, wiring.changed(inputs={**wiring.netlist.inputs, port: taken}))


@editing_command
def join_ports(work: Workspace, source: str, target: str, delay: Argument = 0) -> None:
    wiring = _wiring(work)
    if "." not in source and "." not in target:
        raise InputError("a wire from a way in to a way out must pass through some part")
    with about("delay"):
        rank = int(_DELAY.accept(delay))
    _set(work, wiring.joined(source, target, rank))


@editing_command
def cut_wire(work: Workspace, source: str) -> None:
    _set(work, _wiring(work).cut(source))


@editing_command
def set_sequential(work: Workspace, is_claimed: bool) -> None:
    """Claim, or no longer claim, that only one locomotive at a time is in the circuit."""
    _set(work, _wiring(work).changed(sequential=bool(is_claimed)))


def _parameter_of(work: Workspace, part: str, name: str) -> Parameter:
    parts = _wiring(work).netlist.parts
    if part not in parts:
        raise InputError(unknown("part", part, parts))
    gadget = work.rules.gadget(str(parts[part].gadget))
    known = {parameter.name: parameter for parameter in gadget.parameters}
    if name not in known:
        raise InputError(unknown("setting", name, known))
    return known[name]


@editing_command
def set_part_argument(work: Workspace, part: str, name: str, value: Argument) -> None:
    with about("value"):
        accepted = _parameter_of(work, part, name).accept(value)
    _set(work, _wiring(work).with_argument(part, name, accepted))


@editing_command
def let_argument_follow(
    work: Workspace, part: str, name: str, parameter: str, values: dict[str, Argument]
) -> None:
    """Give a part's argument a value for each value of one of the circuit's parameters."""
    accept = _parameter_of(work, part, name).accept
    choices = _wiring(work).parameters.get(parameter)
    if choices is None:
        raise refusal("parameter", unknown("parameter", parameter, _wiring(work).parameters))
    accepted = {}
    for choice in choices:
        with about(f"values.{choice}"):
            accepted[choice] = accept(values.get(choice))
    _set(work, _wiring(work).with_following_argument(part, name, parameter, accepted))


@editing_command
def set_circuit_parameter(work: Workspace, name: str, values: str, was: str = "") -> None:
    """Add a parameter, or change the one that `was` called so. Spaces or commas part the values."""
    wiring = _wiring(work)
    name = required_name(name)
    with about("name"):
        require_name(name)
    if was and name != was and name in wiring.parameters:
        raise refusal("name", f"there is a parameter called {name} already")
    listed = list(dict.fromkeys(values.replace(",", " ").split()))
    if not listed:
        raise refusal("values", "a parameter needs at least one value")
    with about("values"):
        for value in listed:
            require_name(value)
    _set(work, wiring.with_parameter(name, listed, was))


@editing_command
def remove_circuit_parameter(work: Workspace, name: str) -> None:
    _set(work, _wiring(work).without_parameter(name))


def _require_no_fault(work: Workspace, wiring: Wiring, rules: RuleSet) -> None:
    faults = work.jobs.run(lambda: faults_of(wiring, rules))
    if faults:
        raise InputError(faults[0].message)


def _finished(work: Workspace) -> Wiring:
    """Return the wiring with its dead ends listed, unless something is wrong with it."""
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
    circuit = work.jobs.run(lambda: LaidCircuit.of(netlist, rules, {port: colour}))
    show_scene(work, Scene(title=f"{netlist.name}, {colour} at {port}", circuit=circuit))


@editing_command
def save_wiring(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Add the circuit on the board to the rule set, as a gadget."""
    name = required_name(name)
    board = _wiring(work)
    is_same_gadget = name == board.netlist.name and name in work.rules.gadgets
    if is_same_gadget and _is_unchanged(work, board):
        work.tell(f"The rule set has {name} just like this already.")
        return
    if name in work.rules.gadgets:
        _require_replaceable(work, name, board)
        if not overwrite:
            raise WouldOverwriteError(f"there is a gadget called {name!r} already")
    wiring = _finished(work).changed(name=name)

    def edit(file: RuleSetFile) -> None:
        for gadget in _gadgets_in(wiring):
            add_rules_of(file, gadget)
        if is_same_gadget:
            _carry_renamings(file, wiring)
        positions = wiring.positions if wiring.is_arranged else {}
        file.set_circuit(wiring.netlist, wiring.parameters, positions=positions)

    file = work.edited(edit)
    # Under its new name it may be one of its own parts.
    _require_no_fault(work, wiring, file.rules)
    require_usable(work, file.rules)
    saved = attrs.evolve(wiring, fixed={}, renamings=())
    scene = _tied_to(name, work.snapshot.scene, file.rules)
    work.change(attrs.evolve(work.snapshot, wiring=saved, scene=scene), file)
    work.tell(f"The rule set now has the gadget {name}.")


def _tied_to(name: str, scene: Scene, rules: RuleSet) -> Scene:
    """Make a trial of the circuit a run of the gadget that it is saved as, so that it follows."""
    trial = scene.circuit
    if trial is None or scene.origin or trial.machine or trial.netlist.name != name:
        return scene
    origin = origin_of(scene.title, trial, rules) or Scenario(scene.title, name, enter=trial.enter)
    return attrs.evolve(scene, origin=origin)


def _is_unchanged(work: Workspace, wiring: Wiring) -> bool:
    if not wiring.is_held_by(work.rules):
        return False
    name = wiring.netlist.name
    return not wiring.is_arranged or wiring.positions == _opened(work, name, wiring.fixed).positions


def _require_replaceable(work: Workspace, name: str, wiring: Wiring) -> None:
    """Refuse to hide a plugin's gadget behind a circuit that lacks some of its parameters."""
    gadget = work.rules.gadget(name)
    lost = [each.name for each in gadget.parameters if each.name not in wiring.parameters]
    if lost and gadget not in work.rules.own_gadgets:
        raise refusal(
            "name",
            f"{name} comes from a plugin, which builds it for any {' and '.join(lost)}; "
            "the board holds just one case, so save it under another name",
        )


def _carry_renamings(file: RuleSetFile, wiring: Wiring) -> None:
    """Rename in the gadget's scenarios, and in the circuits that use it, as on the board."""
    name = wiring.netlist.name
    for kind, old, new, values in wiring.renamings:
        # What was made on the board is not in the file yet. Other causes show when it is checked.
        with suppress(InputError):
            if kind == "port":
                file.rename_port(name, old, new)
            else:
                file.rename_parameter(name, old, new, values)
