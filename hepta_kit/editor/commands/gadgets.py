"""The commands that keep a drawing as a gadget, and rename or remove gadgets."""

from collections.abc import Mapping

import attrs

from hepta_kit.authoring.editing.redrawing import looks_like
from hepta_kit.authoring.editing.renaming import renaming_between
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.commands.saving import required_name, take
from hepta_kit.editor.plane.scene import DrawnAs, Scene
from hepta_kit.editor.refusals import WouldOverwriteError, about, refusal
from hepta_kit.editor.requests import editing_command
from hepta_kit.editor.snapshot import Snapshot
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, counted
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument, settle
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards


@editing_command
def save_gadget(
    work: Workspace, name: str, parameter: str = "", value: str = "", overwrite: bool = False
) -> None:
    """Keep the start as a gadget, or as what a gadget looks like for one value of a parameter."""
    name = required_name(name)
    parameter, value = parameter.strip(), value.strip()
    if bool(parameter) != bool(value):
        empty = "value" if parameter else "parameter"
        raise refusal(empty, "give both a parameter and its value, or neither")
    scene = work.as_drawing() if work.scene.circuit else work.scene
    old = work.rules.gadgets.get(name)
    frame = _frame_of(work, scene, old)
    structure, unknown = scene.as_gadget(work.rules.track, frame)
    _refuse_leads(scene, structure)

    arguments = _arguments_replaced(scene, old, parameter, value)
    is_unchanged = arguments is not None and work.jobs.run(
        lambda: looks_like(work.rules, name, arguments, structure, unknown)
    )
    if old and not is_unchanged:
        _ask_before_replacing(work, old, parameter, value, arguments, overwrite)

    def edit(file: RuleSetFile) -> None:
        if is_unchanged:
            return
        keeps_parameters = old and (parameter or _only_grows(old))
        if keeps_parameters and arguments is not None and (scene.drawn_as or scene.ports):
            file.redraw_gadget(name, arguments, structure, parameter=parameter, unknown=unknown)
        elif parameter:
            file.set_choice(name, parameter, value, structure, unknown=unknown)
        else:
            file.set_gadget(name, structure, unknown=unknown)

    file = work.edited(edit)
    parameters = file.rules.gadget(name).parameters
    given = {**(arguments or {}), parameter: value}
    kept = {each.name: given[each.name] for each in parameters if each.name in given}
    drawn_as = DrawnAs(name, settle(parameters, kept, name), parameter, frame)
    saved = Scene(scene.pattern, scene.ports, name, unknown=scene.unknown, paths=scene.paths)
    snapshot = work.snapshot
    if old and not old.netlist:
        renamed = renaming_between(old.ports, structure.ports)
        snapshot = _with_ports_renamed(snapshot, name, renamed)
    take(work, file, attrs.evolve(snapshot, scene=attrs.evolve(saved, drawn_as=drawn_as), step=0))


def _frame_of(work: Workspace, scene: Scene, old: Gadget | None) -> Motion:
    """Find where a drawing has a gadget's cell 0, so that its marks stay on the right cells."""
    if scene.drawn_as and (old is None or old.name == scene.drawn_as.name):
        return scene.drawn_as.frame
    if old is None or old.netlist:
        return work.camera.motion
    # A port may have been moved, so take the one by which most of the cells fall into place.
    structure = old()
    frames = [
        Motion.taking(
            port.end,
            side_towards(port.end, port.inside),
            here.end,
            side_towards(here.end, here.inside),
        )
        for port in structure.ports
        for here in scene.ports
        if here.name == port.name
    ]

    def likeness(frame: Motion) -> int:
        return len(structure.pattern.moved(frame).cells.items() & scene.pattern.cells.items())

    return max(frames, key=likeness, default=work.camera.motion)


def _refuse_leads(scene: Scene, structure: Structure) -> None:
    """Refuse the cells of a scenario, in which the bench has laid a lead outside each port."""
    advice = "to change its gadget, press Edit under Gadgets"
    if scene.bench and scene.ports:
        raise InputError(f"this is a scenario, with leads laid outside its ports; {advice}")
    for name, lead in structure.leads().items():
        if any(cell in structure.pattern.cells for cell in lead):
            raise InputError(
                f"cells are drawn in the way of the port {name}, where a track must join it. "
                f"If this drawing began as a scenario, those are its leads; {advice}"
            )


def _arguments_replaced(
    scene: Scene, old: Gadget | None, parameter: str, value: str
) -> dict[str, Argument] | None:
    """Return the arguments of the gadget that a drawing would replace, if there is such a one."""
    if old is None:
        return None
    drawn_as = scene.drawn_as if scene.drawn_as and scene.drawn_as.name == old.name else None
    if old.netlist and not drawn_as:
        return None
    given = dict(drawn_as.arguments) if drawn_as else {}
    if parameter:
        choices = next((each.choices for each in old.parameters if each.name == parameter), None)
        if not isinstance(choices, tuple) or value not in map(str, choices):
            return None
        given[parameter] = value
    elif old.parameters and not drawn_as:
        return None
    try:
        return settle(old.parameters, given, old.name)
    except InputError:
        # The gadget has had its parameters changed since it was opened.
        return None


def _only_grows(gadget: Gadget) -> bool:
    return gadget.tape is not None and len(gadget.parameters) == 1


def _ask_before_replacing(
    work: Workspace,
    old: Gadget,
    parameter: str,
    value: str,
    arguments: Mapping[str, Argument] | None,
    overwrite: bool,
) -> None:
    if old not in work.rules.own_gadgets and (parameter or old.parameters):
        raise refusal(
            "name",
            f"{old.name} comes from a plugin, so its values cannot be drawn anew; "
            "save the drawing under another name",
        )
    if overwrite:
        return
    if not parameter:
        keeps_parameters = not old.parameters or (arguments is not None and _only_grows(old))
        loss = "" if keeps_parameters else ", whose parameters would go"
        raise WouldOverwriteError(f"there is a gadget called {old.name!r} already{loss}")
    if arguments is not None:
        raise WouldOverwriteError(f"{old.name} has cells for {parameter} = {value} already")


def _with_ports_renamed(snapshot: Snapshot, gadget: str, names: Mapping[str, str]) -> Snapshot:
    if not names:
        return snapshot
    return attrs.evolve(
        snapshot,
        scene=snapshot.scene.with_ports_renamed(gadget, names),
        set_aside=tuple(each.with_ports_renamed(gadget, names) for each in snapshot.set_aside),
        wiring=snapshot.wiring and snapshot.wiring.with_ports_renamed(gadget, names),
    )


@editing_command
def rename_port(work: Workspace, gadget: str, was: str, name: str) -> None:
    """Rename a gadget's port, in its scenarios, in circuits and on the board too."""
    name = required_name(name)
    if name != was:
        with about("name"):
            file = work.edited(lambda file: file.rename_port(gadget, was, name))
        take(work, file, _with_ports_renamed(work.snapshot, gadget, {was: name}))


@editing_command
def rename_gadget(work: Workspace, was: str, name: str) -> None:
    """Rename a gadget, in the rule set, the drawings and the board."""
    name = required_name(name)
    if name == was:
        return
    with about("name"):
        file = work.edited(lambda file: file.rename_gadget(was, name))
    now = work.snapshot
    renamed = attrs.evolve(
        now,
        scene=now.scene.with_gadget_renamed(was, name),
        set_aside=tuple(drawing.with_gadget_renamed(was, name) for drawing in now.set_aside),
        wiring=now.wiring and now.wiring.with_gadget_renamed(was, name),
    )
    take(work, file, renamed)


@editing_command
def remove_gadget(work: Workspace, name: str, overwrite: bool = False) -> None:
    """Remove a gadget. If it has scenarios or is on the board, `overwrite` must say so."""
    file = work.edited(lambda file: file.remove_gadget(name))
    losses = []
    if lost := len(work.rules.scenarios) - len(file.rules.scenarios):
        losses.append(f"{counted(lost, 'scenario')} would go with {name}")
    wiring = work.snapshot.wiring
    if wiring and any(part.gadget == name for part in wiring.netlist.parts.values()):
        losses.append(f"the circuit on the board has {name} as a part")
    if losses and not overwrite:
        raise WouldOverwriteError(", and ".join(losses))
    take(work, file)
