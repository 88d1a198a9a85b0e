"""Reading and writing the `[[gadget]]` tables."""

from collections.abc import Mapping

import attrs

from hepta_kit.errors import AutomatonError, InputError, shorten, unknown
from hepta_kit.formats.netlist_file import read_netlist, with_placeholders
from hepta_kit.formats.pattern_file import cell_lines, read_cells, read_marks
from hepta_kit.formats.toml.node import Node, each
from hepta_kit.formats.toml.writing import key, pairs
from hepta_kit.formats.track_file import read_letters
from hepta_kit.limits import MAX_LEVEL
from hepta_kit.model.drawn_gadget import (
    Choice,
    GadgetDrawing,
    Growth,
    Layer,
    Unknown,
    placeholders_of,
)
from hepta_kit.model.gadget import Gadget
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.states import States
from hepta_kit.model.structure import Port, Structure
from hepta_kit.model.track import TrackStyle
from hepta_kit.parameters import Argument, Parameter
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import side_towards, walk

MAX_TAPE_CELLS = 2_000_000
"""A tape's greatest value is the one at which its pieces have this many cells."""

MAX_TAPE_REACH = 200_000
"""Nor may its line be longer than this, so that every cell's address can be written.

That is on the heptagrid. It is less in proportion on a tiling whose last ring is nearer.
"""

_LAYER_KEYS = ("cells", "unknown")
# The row looks the same after a shift, so a few values show how any two places meet.
_VALUES_TRIED = range(4)


def read_gadgets(
    nodes: list[Node], style: TrackStyle | None, states: States | None
) -> list[Gadget]:
    """Read the `[[gadget]]` tables. Each may extend some of those before it."""
    earlier: dict[str, Gadget] = {}

    def read(node: Node) -> Gadget:
        gadget = _read_gadget(node, style, states, earlier)
        earlier[gadget.name] = gadget
        return gadget

    return each(nodes, read)


def _read_gadget(
    node: Node, style: TrackStyle | None, states: States | None, earlier: Mapping[str, Gadget]
) -> Gadget:
    """Read one `[[gadget]]` table: a circuit if it has `parts`, and otherwise a drawing."""
    name = node["name"].text()
    choices = {
        parameter: _read_choices(name, parameter, values)
        for parameter, values in node["parameters"].items()
    }
    gadget = Gadget(name, None, _choice_parameters(choices), node["summary"].text(""))
    if node["parts"].present:
        return _read_circuit(node, gadget, choices, states)
    return _read_drawn_gadget(node, gadget, choices, style, states, earlier)


def _read_circuit(
    node: Node, gadget: Gadget, choices: Mapping[str, Mapping[str, Choice]], states: States | None
) -> Gadget:
    if any(choice.layer for values in choices.values() for choice in values.values()):
        node["parameters"].fail("a circuit is made of parts, so it can have no cells of its own")
    netlist = read_netlist(node, states)

    def make_netlist(**arguments: Argument) -> Netlist:
        return with_placeholders(netlist, placeholders_of(choices, arguments))

    return attrs.evolve(gadget, netlist=make_netlist)


def _read_drawn_gadget(
    node: Node,
    gadget: Gadget,
    choices: Mapping[str, Mapping[str, Choice]],
    style: TrackStyle | None,
    states: States | None,
    earlier: Mapping[str, Gadget],
) -> Gadget:
    keys = ("name", "summary", "extends", "parameters", "ports", "marks", "interchangeable", "tape")
    node.only(*keys, *_LAYER_KEYS)
    marks = read_marks(node["marks"])
    if node["ports"].items() and style is None:
        node["ports"].fail("ports need a [track] table that says what tracks are made of")

    def finish(
        cells: Mapping[Cell, str], placeholders: Mapping[str, str], style: TrackStyle | None
    ) -> Structure:
        with node["cells"].blamed():
            painted = {cell: _state(typed, placeholders, states) for cell, typed in cells.items()}
        pattern = Pattern(painted, marks, tiling=node.tiling)
        if style is None:
            return Structure(pattern)
        ports = [
            _read_port(name, port, placeholders, style, states)
            for name, port in node["ports"].items()
        ]
        return Structure.laid(style, ports, pattern)

    growth = _read_tape(gadget.name, node["tape"], states) if node["tape"].present else None
    base = _read_layer(gadget.name, (), node)
    drawing = GadgetDrawing(
        base, choices, growth, finish, style, states.quiescent if states else None
    )
    for entry in reversed(node["extends"].entries()):
        drawing = _drawn_over(drawing, entry, earlier)
    parameters = _choice_parameters(drawing.choices)
    if drawing.growth:
        length = _length_parameter(drawing.growth)
        if length.name in drawing.choices:
            node.fail(f"{length.name} is the tape's length, so it can have no choices")
        parameters.append(length)
    gadget = attrs.evolve(
        gadget,
        build=drawing,
        parameters=parameters,
        interchangeable=tuple(entry.text() for entry in node["interchangeable"].entries()),
        tape=drawing.tape(),
    )
    # Building it now reports a mistake when the file is read, not when the gadget is first used.
    with node.blamed():
        structure = gadget()
        for port in gadget.interchangeable:
            structure.port(port)
    if not drawing.unknowns:
        _check_tape_reads_back(gadget, node, states)
    return gadget


def _drawn_over(
    drawing: GadgetDrawing, entry: Node, earlier: Mapping[str, Gadget]
) -> GadgetDrawing:
    """Put an earlier gadget under a drawing: its tracks, cells, parameters and tape."""
    name = entry.text()
    if name not in earlier:
        entry.fail(unknown("earlier gadget", name, earlier))
    under = earlier[name].build
    if not isinstance(under, GadgetDrawing):
        entry.fail(f"{name!r} is a circuit, which has no cells to extend")
    if under.growth and drawing.growth:
        entry.fail(f"a gadget can have only one tape, and {name!r} brings a second")
    shared = sorted(under.choices.keys() & drawing.choices.keys())
    if shared:
        entry.fail(f"{name!r} has a parameter {shared[0]!r} too")
    structure = earlier[name]()
    tracks = {}
    if structure.style:
        tracks = {cell: structure.style.state for port in structure.ports for cell in port.track}
    drawn = {**tracks, **under.base}
    for cell, state in drawing.base.items():
        if isinstance(state, Unknown) and drawn.get(cell, state) != state:
            entry.fail(f"cell {shorten(str(cell))} is drawn by {name!r}, so it cannot be unknown")
    return attrs.evolve(
        drawing,
        base={**drawn, **drawing.base},
        choices={**under.choices, **drawing.choices},
        growth=drawing.growth or under.growth,
        extended=(*drawing.extended, structure.ports, *under.extended),
    )


def _choice_parameters(choices: Mapping[str, Mapping[str, Choice]]) -> list[Parameter]:
    """Make a parameter for each set of choices. The first choice is the default."""
    return [Parameter(name, next(iter(values)), tuple(values)) for name, values in choices.items()]


def _length_parameter(growth: Growth) -> Parameter:
    max_level = growth.shift.target.tiling.max_level
    reach = MAX_TAPE_REACH * max_level // MAX_LEVEL
    most = min(MAX_TAPE_CELLS // len(growth.piece), reach // growth.period)
    return Parameter(growth.parameter, 0, range(most + 1), "the number of pieces")


def _read_layer(
    gadget: str, path: tuple[str, ...], node: Node, states: States | None = None
) -> Layer:
    """Read the `cells` and `unknown` of a table."""
    layer: dict[Cell, str | Unknown] = dict(read_cells(node["cells"], states))
    for entry in node["unknown"].entries():
        cell = entry.cell()
        if isinstance(layer.get(cell), str):
            entry.fail(f"cell {shorten(str(cell))} is listed as both {layer[cell]} and unknown")
        layer[cell] = Unknown(gadget, path, cell)
    return layer


def _read_choices(gadget: str, parameter: str, node: Node) -> dict[str, Choice]:
    choices = {}
    for name, choice in node.items():
        placeholders = {}
        own_cells = {}
        for word, value in choice.items():
            # A placeholder stands for one value, so a list or a table is never one.
            if word.lower() in _LAYER_KEYS and isinstance(value.value, list | dict):
                own_cells[word] = value.value
            else:
                placeholders[word] = str(value.argument())
        path = ("parameters", parameter, name)
        layer = _read_layer(gadget, path, attrs.evolve(choice, value=own_cells))
        choices[name] = Choice(placeholders, layer)
    if not choices:
        node.fail("a parameter needs at least one choice")
    return choices


def _read_tape(gadget: str, node: Node, states: States | None) -> Growth:
    """Read the `[gadget.tape]` table."""
    node.only("parameter", "line", "turns", "piece", "cap")
    line = [entry.cell() for entry in node["line"].entries()]
    if len(line) != 2:
        node["line"].fail("line needs two cells: the one before the tape, and the tape's first")
    turns = _read_turns(node["turns"])
    if not turns:
        node["turns"].fail("turns needs the turn at each cell from one piece to the next")
    with node["line"].blamed():
        shift = _shift_along([*line, *walk(line[0], line[1], turns)])
    if not _leads_away(shift):
        node["turns"].fail("with these turns the line goes round in a circle")
    piece = _read_layer(gadget, ("tape", "piece"), node["piece"].only(*_LAYER_KEYS), states)
    cap = _read_layer(gadget, ("tape", "cap"), node["cap"].only(*_LAYER_KEYS), states)
    if not piece or not cap:
        node.fail("a tape needs a piece and a cap, each with some cells")
    return Growth(node["parameter"].text("value"), shift, piece, cap, len(turns))


def _shift_along(path: list[Cell]) -> Motion:
    """Return the motion that takes the first step of a path to its last."""
    first_side = side_towards(path[1], path[0])
    last_side = side_towards(path[-1], path[-2])
    return Motion.taking(path[1], first_side, path[-1], last_side)


def _leads_away(shift: Motion) -> bool:
    """Tell whether repeating a motion never comes back.

    One that does is a rotation of the tiling.
    """
    tiling = shift.target.tiling
    repeated = shift
    for _ in range(max(tiling.sides, tiling.cells_at_vertex)):
        if repeated == Motion(tiling.center):
            return False
        repeated = repeated.then(shift)
    return True


def _check_tape_reads_back(gadget: Gadget, node: Node, states: States | None) -> None:
    if gadget.tape is None:
        return
    for value in _VALUES_TRIED:
        pattern = gadget(**{gadget.tape.parameter: value}).pattern
        if states:
            pattern = pattern.in_states(states)
        try:
            is_read = gadget.tape.read(pattern.cells.get) == value
        except AutomatonError:
            is_read = False
        if not is_read:
            node.fail(f"the cap cannot be told from the pieces, so the value {value} is misread")


def _state(typed: str, placeholders: Mapping[str, str], states: States | None) -> str:
    state = placeholders.get(typed, typed)
    return states.resolve(state) if states else state


def _read_port(
    name: str,
    node: Node,
    placeholders: Mapping[str, str],
    style: TrackStyle,
    states: States | None,
) -> Port:
    node.only("direction", "track", "start", "turns", "colours", "rear")
    with node.blamed():
        typed = read_letters(node["colours"], None)
        listed = "".join(_state(letter, placeholders, states) for letter in typed)
        colours = listed or style.colours
        if not set(colours) <= set(style.colours):
            raise InputError(f"port {name!r}: a locomotive is {' or '.join(style.colours)}")
        rear = read_letters(node["rear"], states) if node["rear"].present else None
        is_way_in = node["direction"].word(("in", "out")) == "in"
        track = _read_port_track(node, is_way_in)
        return Port(name, "in" if is_way_in else "out", track, colours, rear=rear)


def _read_port_track(node: Node, is_way_in: bool) -> list[Cell]:
    """Read a port's cells, in the direction of travel.

    They are listed in `track`, or else `start` and `turns` lead from the gadget outwards.
    """
    if not node["start"].present:
        if node["turns"].present:
            node["turns"].fail("turns needs start, the port's two cells nearest the gadget")
        return [entry.cell() for entry in node["track"].entries()]
    if node["track"].present:
        node["start"].fail("a port has either a track, or a start and turns, but not both")
    start = [entry.cell() for entry in node["start"].entries()]
    if len(start) != 2:
        node["start"].fail("start needs the port's two cells nearest the gadget, the inner first")
    with node["start"].blamed():
        outwards = [*start, *walk(start[0], start[1], _read_turns(node["turns"]))]
    return outwards[::-1] if is_way_in else outwards


def _read_turns(node: Node) -> list[int]:
    return [entry.whole(least=1, most=node.tiling.sides - 1) for entry in node.entries()]


def gadget_lines(name: str, structure: Structure, summary: str = "") -> list[str]:
    """Write a `[[gadget]]` table for a fixed structure, as lines of TOML."""
    lines = ["[[gadget]]", *pairs({"name": name, "summary": summary or None})]
    for port in structure.ports:
        values = {
            "direction": port.direction,
            "track": list(map(str, port.track)),
            "colours": list(port.colours),
            "rear": None if port.rear is None else list(port.rear),
        }
        lines += [f"[gadget.ports.{key(port.name)}]", *pairs(values)]
    lines += ["[gadget.cells]", *cell_lines(attrs.evolve(structure.pattern, marks={}))]
    if structure.pattern.marks:
        addresses = {mark: str(cell) for mark, cell in structure.pattern.marks.items()}
        lines += ["[gadget.marks]", *pairs(addresses)]
    return lines
