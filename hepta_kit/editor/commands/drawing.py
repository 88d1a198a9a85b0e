"""The commands that draw on the plane."""

from bisect import bisect_left
from itertools import accumulate, takewhile

from hepta_kit.authoring.editing.rule_set_file import RuleSetFile
from hepta_kit.authoring.editing.tracks import clear_path
from hepta_kit.editor.plane.camera import Reference
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.requests import command, editing_command
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, counted
from hepta_kit.model.drawn_gadget import unknown_cells
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.soup import soup
from hepta_kit.model.structure import Structure
from hepta_kit.parameters import Argument, Parameter
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import disc

_LARGEST_RANDOM_FILL = 30_000


@editing_command
def paint(work: Workspace, cells: list[Reference], state: str) -> None:
    work.paint({work.camera.cell(reference): state for reference in cells})


@editing_command
def draw_track(work: Workspace, start: Reference, end: Reference, state: str) -> None:
    """Lay a track between two cells. `state` is used only if the rule set has no track."""
    if work.rules.track:
        state = work.rules.track.state
    ends = work.camera.cell(start), work.camera.cell(end)
    drawing = work.as_drawing()
    occupied = [*drawing.pattern.cells, *drawing.unknown]
    if work.rules.track:
        # A port that is not being joined must stay in reach, so its lead is kept free too.
        others = [port for port in drawing.ports if port.end not in ends]
        for lead in Structure(drawing.pattern, others, work.rules.track).leads().values():
            if set(ends).isdisjoint(lead):
                occupied += lead
    path = work.jobs.run(lambda: clear_path(*ends, occupied))
    work.paint(dict.fromkeys(path, state), joined=ends)


@editing_command
def mark_unknown(work: Workspace, cells: list[Reference], is_unknown: bool = True) -> None:
    """Leave some cells for synthesis to choose, or else make those that were left to it blank."""
    marked = [work.camera.cell(reference) for reference in cells]
    blank = work.rules.states.quiescent
    if is_unknown:
        work.paint(dict.fromkeys(marked, blank), unknown=marked)
    else:
        work.paint({cell: blank for cell in marked if cell in work.scene.unknown})


def placed_gadget(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> Structure:
    build = work.rules.gadget(gadget)
    place = work.camera.cell(at)
    return work.jobs.run(lambda: build(**arguments).placed(place, turn))


def add_rules_of(file: RuleSetFile, gadget: str) -> None:
    """Add the rules that a plugin's gadget needs and the rule set lacks."""
    with_extra = file.rules.with_rules_of(gadget)
    file.add(with_extra.rules[len(file.rules) :])


@editing_command
def stamp(
    work: Workspace, gadget: str, arguments: dict[str, Argument], at: Reference, turn: int
) -> None:
    structure = placed_gadget(work, gadget, arguments, at, turn)
    file = None
    if work.rules.with_rules_of(gadget) is not work.rules:
        file = work.edited(lambda file: add_rules_of(file, gadget))
    place = Motion(work.camera.cell(at), turn)
    left_open = place.map(unknown_cells(work.rules.gadget(gadget), arguments)).values()
    work.paint(structure.pattern.cells, file, ports=structure.ports, unknown=left_open)


@editing_command
def set_port(work: Workspace, at: Reference, name: str, direction: str, colours: str = "") -> None:
    """Mark the end of a track as a port. With no direction, take the port there away."""
    if work.rules.track is None:
        raise InputError("first say, under States, what tracks are made of")
    end = work.camera.cell(at)
    name = name.strip()
    scene = work.as_drawing() if work.scene.circuit else work.scene
    if not direction:
        work.alter_scene(scene.without_port(name, end))
    elif name:
        taken = letters(work, colours) or work.rules.track.colours
        work.alter_scene(scene.with_port(name, direction, end, work.rules.track, taken))
    else:
        raise InputError("a port needs a name")


@editing_command
def clear(work: Workspace) -> None:
    work.alter_scene(Scene())
    work.selection = ()


def letters(work: Workspace, typed: str) -> str:
    """The states that some typed letters mean."""
    return "".join(map(work.rules.states.resolve, typed.replace(",", "").replace(" ", "")))


# The selection.


@command
def select(work: Workspace, cells: list[Reference], mode: str = "replace") -> None:
    """Select some cells: in the place of the selection, as well as it (`add`), or `toggle` them."""
    chosen = dict.fromkeys(work.camera.cell(reference) for reference in cells)
    old = dict.fromkeys(() if mode == "replace" else work.selection)
    dropped = old.keys() & chosen.keys() if mode == "toggle" else set()
    work.selection = tuple(cell for cell in old | chosen if cell not in dropped)


@command
def select_all(work: Workspace) -> None:
    work.selection = tuple(work.run.pattern().cells)


def _selected(work: Workspace) -> Pattern:
    """The selected cells that are not quiescent."""
    if not work.selection:
        raise InputError("first select some cells")
    states = work.run.states(work.selection)
    return Pattern({cell: states[cell] for cell in work.selection if cell in states})


def _middle_of_selection(work: Workspace) -> Motion:
    middle = work.camera.middle_of(work.selection)
    index = work.camera.indices.get(middle)
    return Motion(middle) if index is None else work.camera.placement((work.camera.number, index))


@command
def copy(work: Workspace) -> None:
    selected = _selected(work)
    if not selected:
        raise InputError("all the selected cells are blank")
    work.clipboard = selected.moved(_middle_of_selection(work).inverse())
    work.tell(f"Copied {counted(len(selected), 'cell')}.")


@editing_command
def erase(work: Workspace) -> None:
    _selected(work)
    work.paint(dict.fromkeys(work.selection, work.rules.states.quiescent))


@editing_command
def paste(work: Workspace, at: Reference, turn: int) -> None:
    if not work.clipboard:
        raise InputError("first copy some cells")
    cells = work.clipboard.moved(work.camera.placement(at, turn)).cells
    work.paint(cells)
    work.selection = tuple(cells)


@editing_command
def turn_selection(work: Workspace) -> None:
    """Turn the selection counter-clockwise by one side, round the cell in its middle."""
    selected = _selected(work)
    place = _middle_of_selection(work)
    turn = place.inverse().then(Motion(place.target, place.orientation + 1))
    blanks = dict.fromkeys(work.selection, work.rules.states.quiescent)
    work.paint(blanks | dict(selected.moved(turn).cells))
    work.selection = tuple(turn.map(work.selection).values())


@editing_command
def fill_at_random(work: Workspace, radius: Argument, percent: Argument, seed: Argument) -> None:
    """Fill the selection, or else a disc round the middle of the view."""
    rings = int(Parameter("the radius", 0).accept(radius))
    density = int(Parameter("the percentage", 0, range(101)).accept(percent)) / 100
    number = int(Parameter("the seed", 0).accept(seed))
    states = work.rules.states
    if not states.active:
        raise InputError("first add a state, under States")
    tiling = work.rules.tiling
    sizes = list(takewhile(_LARGEST_RANDOM_FILL.__ge__, accumulate(tiling.ring_sizes())))
    if work.selection:
        rings = bisect_left(sizes, len(work.selection))
    if not 0 <= rings < len(sizes):
        raise InputError(f"a random fill has a radius from 0 to {len(sizes) - 1}, or as many cells")
    sources = disc(rings, tiling.center)
    targets = work.selection or work.camera.motion.map(sources).values()
    drawn = work.jobs.run(lambda: soup(states, rings, number, density, tiling=tiling)).cells
    pairs = zip(targets, sources, strict=False)
    work.paint({target: drawn.get(source, states.quiescent) for target, source in pairs})
