"""The commands that draw on the plane."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import accumulate, takewhile
from typing import Literal

import attrs

from hepta_kit.authoring.editing.renaming import require_port_name
from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.editor.plane import drawing
from hepta_kit.editor.plane.camera import Reference
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.plane.selection import Selection
from hepta_kit.editor.refusals import WouldOverwriteError, about, refusal
from hepta_kit.editor.requests import command, editing_command
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, counted, unknown
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.soup import soup
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument, Parameter
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import disc

# More cells than this take seconds for each step, and are mostly too small to see.
_LARGEST_RANDOM_FILL = 30_000


def _paint(work: Workspace, cells: Mapping[Cell, str], unknown: Iterable[Cell] = ()) -> None:
    before = [port.name for port in work.scene.ports]
    work.draw(lambda scene: drawing.painted(scene, work.rules, cells, unknown=unknown))
    _tell_of_lost_ports(work, before, "its track was cut")


def _tell_of_lost_ports(work: Workspace, before: list[str], cause: str) -> None:
    kept = {port.name for port in work.scene.ports}
    for name in before:
        if name not in kept:
            work.tell(f"The port {name} is gone, as {cause}.")


@editing_command
def paint(work: Workspace, cells: list[Reference], state: str) -> None:
    _paint(work, {work.camera.cell(reference): state for reference in cells})


@editing_command
def draw_track(work: Workspace, start: Reference, end: Reference, state: str) -> None:
    """Lay a track between two cells. `state` is used only if the rule set has no track."""
    ends = work.camera.cell(start), work.camera.cell(end)
    before = [port.name for port in work.scene.ports]
    work.draw(lambda scene: drawing.with_track(scene, work.rules, *ends, state))
    _tell_of_lost_ports(work, before, "it is joined up")


@editing_command
def mark_unknown(work: Workspace, cells: list[Reference], is_unknown: bool = True) -> None:
    """Leave some cells for synthesis to choose, or else make those that were left to it blank."""
    marked = [work.camera.cell(reference) for reference in cells]
    blank = work.rules.states.quiescent
    if is_unknown:
        _paint(work, dict.fromkeys(marked, blank), unknown=marked)
    else:
        _paint(work, {cell: blank for cell in marked if cell in work.scene.unknown})


def placed_gadget(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Structure:
    build = work.rules.gadget(gadget)
    target = work.camera.cell(at)
    return work.jobs.run(lambda: build(**arguments).placed(target, turn))


def add_rules_of(file: RuleSetFile, gadget: str) -> None:
    """Add the rules that a plugin's gadget needs and the rule set lacks."""
    with_extra = file.rules.with_rules_of(gadget)
    file.add(with_extra.rules[len(file.rules) :])


@editing_command
def stamp(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> None:
    """Paint a gadget, with its ports, and add any rules that its plugin brings."""
    structure = placed_gadget(work, gadget, arguments, at, turn)
    file = None
    if work.rules.with_rules_of(gadget) is not work.rules:
        file = work.edited(lambda file: add_rules_of(file, gadget))
    frame = Motion(work.camera.cell(at), turn)
    left_open = frame.map(unknown_cells(work.rules.gadget(gadget), arguments)).values()
    cells = structure.pattern.cells
    ports = structure.ports
    work.draw(
        lambda scene: drawing.painted(scene, work.rules, cells, ports=ports, unknown=left_open),
        file,
    )


@editing_command
def set_port(
    work: Workspace,
    at: Reference,
    name: str,
    direction: Literal["in", "out", ""],
    colours: str = "",
    overwrite: bool = False,
) -> None:
    """Mark the end of a track as a port. With no direction, take the port there away."""
    style = drawing.style_of(work.rules)
    end = work.camera.cell(at)
    name = name.strip()
    # A port belongs to the start, whichever step is showing.
    old = work.as_drawing() if work.scene.circuit else work.scene
    if not direction:
        new = drawing.without_port(old, end, name)
    else:
        if direction not in ("in", "out"):
            raise refusal("direction", unknown("direction", direction, ("in", "out")))
        if not name:
            raise refusal("name", "a port needs a name")
        namesakes = [port for port in old.ports if port.name == name]
        if not namesakes:
            with about("name"):
                require_port_name(name)
        taken = letters(work, colours, "colours") or style.colours
        new = drawing.with_port(old, work.rules, end, name, direction, taken)
        if any(port.end is not end for port in namesakes) and not overwrite:
            raise WouldOverwriteError(f"there is a port called {name} already, at another cell")
    if new.ports != old.ports:
        marked = attrs.evolve(new, origin=None, bench=None, is_written=False, is_drawing=True)
        work.alter_scene(marked)


@editing_command
def clear(work: Workspace) -> None:
    work.alter_scene(Scene(Pattern(tiling=work.rules.tiling)))
    work.selection = Selection()


def letters(work: Workspace, typed: str, field: str) -> str:
    """Return the states that the letters typed into a field stand for."""
    with about(field):
        return "".join(map(work.rules.states.resolve, "".join(typed.replace(",", " ").split())))


# The selection.


@command
def select(work: Workspace, cells: list[Reference], mode: str = "replace") -> None:
    """Select some cells: in the place of the selection, as well as it (`add`), or `toggle` them."""
    chosen = dict.fromkeys(work.camera.cell(reference) for reference in cells)
    old = dict.fromkeys(() if mode == "replace" else work.selection.cells)
    dropped = old.keys() & chosen.keys() if mode == "toggle" else set()
    work.selection = Selection(tuple(cell for cell in old | chosen if cell not in dropped))


@command
def select_all(work: Workspace) -> None:
    work.selection = Selection(tuple(work.run.pattern().cells))
    work.bring_into_view()


def selected_cells(work: Workspace) -> Pattern:
    """Return the selected cells that are not quiescent."""
    cells = work.selection.cells
    if not cells:
        raise InputError("first select some cells")
    states = work.run.states(cells)
    active = {cell: states[cell] for cell in cells if cell in states}
    return Pattern(active, tiling=work.rules.tiling)


def _middle_of_selection(work: Workspace) -> Motion:
    middle = work.camera.middle_of(work.selection.cells)
    index = work.camera.indices.get(middle)
    return Motion(middle) if index is None else work.camera.placement((work.camera.number, index))


@command
def copy(work: Workspace) -> None:
    selected = selected_cells(work)
    if not selected:
        raise InputError("all the selected cells are blank")
    work.clipboard = selected.moved(_middle_of_selection(work).inverse())
    work.tell(f"Copied {counted(len(selected), 'cell')}.")


@editing_command
def erase(work: Workspace) -> None:
    selected_cells(work)
    _paint(work, dict.fromkeys(work.selection.cells, work.rules.states.quiescent))


@editing_command
def paste(work: Workspace, at: Reference, turn: int) -> None:
    if not work.clipboard:
        raise InputError("first copy some cells")
    cells = work.clipboard.moved(work.camera.placement(at, turn)).cells
    _paint(work, cells)
    work.selection = Selection(tuple(cells), is_pasted=True)


@editing_command
def turn_selection(work: Workspace) -> None:
    """Turn the selection counter-clockwise by one side, round the cell in its middle."""
    selected = selected_cells(work)
    selection = work.selection
    pivot = selection.pivot or _middle_of_selection(work)
    turn = pivot.inverse().then(Motion(pivot.target, pivot.orientation + 1))
    blank = work.rules.states.quiescent
    left_behind = {cell: selection.covered.get(cell, blank) for cell in selection.cells}
    targets = tuple(turn.map(selection.cells).values())
    now = work.run.states(targets)
    under = {cell: left_behind.get(cell) or now.get(cell, blank) for cell in targets}
    blanks = dict.fromkeys(targets, blank)
    _paint(work, left_behind | blanks | dict(selected.moved(turn).cells))
    work.selection = attrs.evolve(selection, cells=targets, pivot=pivot, covered=under)


@editing_command
def fill_at_random(
    work: Workspace,
    radius: Argument,
    percent: Argument,
    seed: Argument,
    in_selection: bool | None = None,
) -> None:
    """Fill the selection, or else a disc round the middle of the view.

    Unless `in_selection` says, the selection is filled if the user made it, and not a paste.
    """
    with about("radius"):
        rings = int(Parameter("the radius", 0).accept(radius))
    with about("percent"):
        density = int(Parameter("the percentage", 0, range(101)).accept(percent)) / 100
    with about("seed"):
        number = int(Parameter("the seed", 0).accept(seed))
    states = work.rules.states
    if not states.active:
        raise InputError("first add a state, under States")
    if in_selection is None:
        in_selection = not work.selection.is_pasted
    selected = work.selection.cells if in_selection else ()
    tiling = work.rules.tiling
    sizes = list(takewhile(_LARGEST_RANDOM_FILL.__ge__, accumulate(tiling.ring_sizes())))
    if selected:
        rings = bisect_left(sizes, len(selected))
    if not 0 <= rings < len(sizes):
        message = f"a random fill has a radius from 0 to {len(sizes) - 1}, or as many cells"
        raise refusal("radius", message)
    sources = disc(rings, tiling.center)
    targets = selected or work.camera.motion.map(sources).values()
    drawn = work.jobs.run(lambda: soup(states, rings, number, density, tiling=tiling)).cells
    pairs = zip(targets, sources, strict=False)
    _paint(work, {target: drawn.get(source, states.quiescent) for target, source in pairs})
