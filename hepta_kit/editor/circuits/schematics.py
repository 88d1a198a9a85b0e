"""A circuit's schematic as JSON data, with its symbols in whatever state their parts are."""

from collections.abc import Iterable, Mapping

import attrs

from hepta_kit.circuits.circuit import Leaf
from hepta_kit.drawing.schematics.schematic import schematic
from hepta_kit.drawing.schematics.symbols import NAME_SIZE, Box, Gate, Marker, Switch, Symbol
from hepta_kit.drawing.schematics.tracks import Line, draw_lines
from hepta_kit.drawing.shapes import Circle, Inset, Outline, Shape, Text, extent
from hepta_kit.editor.circuits.laid_circuit import LaidCircuit
from hepta_kit.editor.requests import Data
from hepta_kit.errors import shorten
from hepta_kit.parameters import Argument

_MARGIN = 8
_LONGEST_LINE_IN_BOX = 20


class LiveSchematic:
    """The schematic of a circuit. Arranging it can take seconds, so that is done only once."""

    def __init__(self, circuit: LaidCircuit) -> None:
        self.circuit = circuit
        drawn = schematic(circuit.netlist, circuit.rules)
        self._diagram = drawn.diagram
        self._lines = [
            Line(points, dashed=bool(link.delays))
            for link, points in zip(drawn.links, drawn.diagram.wires, strict=True)
        ]

    def data(self) -> Data:
        """Return all that stays as it is during a run, and the symbols as at its start."""
        diagram = self._diagram
        tracks: list[Outline | Text] = list(draw_lines(self._lines))
        tracks += [
            Text.centred(area.middle.real, area.middle.imag, self._caption(name), NAME_SIZE)
            for name, area in diagram.labels.items()
        ]
        areas = [placed.area for placed in diagram.symbols.values()]
        corners = [corner for shape in tracks for corner in extent(shape)]
        corners += [_xy(area.middle + way * area.corner) for area in areas for way in (1, -1)]
        return {
            "number": self.circuit.number,
            "box": _box_round(corners, _MARGIN),
            "tracks": _shapes_data(tracks),
            "wires": [list(map(_xy, points)) for points in diagram.wires],
            "symbols": [self._symbol_data(name) for name in diagram.symbols],
        }

    def _symbol_data(self, name: str) -> Data:
        placed = self._diagram.symbols[name]
        middle, corner = placed.area
        is_port = isinstance(placed.symbol, Gate)
        part = self.circuit.netlist.parts.get(name)
        return {
            "name": name.removeprefix("."),
            "isPort": is_port,
            "kind": "port" if part is None else getattr(part.gadget, "name", part.gadget),
            "box": _box_round([_xy(middle - corner), _xy(middle + corner)], _MARGIN / 4),
            "shapes": _shapes_data(self._shapes(name, {})),
        }

    def changed_symbols(self, changes: Mapping[str, Mapping[str, Argument]]) -> Data:
        """Return the shapes of the parts whose arguments have changed."""
        return {name: _shapes_data(self._shapes(name, change)) for name, change in changes.items()}

    def _caption(self, name: str) -> str:
        """Return a part's name if the user chose it. A machine's style makes up all but a few."""
        machine = self.circuit.machine
        if machine is None:
            return name
        registers = {part: register for register, part in machine.register_parts.items()}
        gadget = self.circuit.netlist.parts[name].gadget
        return registers.get(name, gadget if isinstance(gadget, str) else gadget.name)

    def _shapes(self, name: str, change: Mapping[str, Argument]) -> list[Shape]:
        """Draw a part with some of its arguments changed."""
        symbol, at, turn = self._diagram.symbols[name]
        if not isinstance(symbol, Box):
            return list((self._changed(symbol, change) if change else symbol).shapes(at, turn))
        # Only the words are replaced, since a box of another size would leave its wires behind.
        words = dict(zip(symbol.lines, self._lines_in_box(name, change), strict=False))
        frame, *texts = symbol.shapes(at, turn)
        lines = texts[: len(symbol.lines)]
        ports = texts[len(symbol.lines) :]
        reworded = [
            attrs.evolve(line, text=words.get(line.text, line.text))
            for line in lines
            if isinstance(line, Text)
        ]
        return [frame, *reworded, *ports]

    def _lines_in_box(self, name: str, change: Mapping[str, Argument]) -> list[str]:
        part = dict(self.circuit.top.parts)[name]
        if isinstance(part, Leaf):
            arguments = dict(part.changed(change).arguments)
            if tape := self.circuit.catalogue.gadget(part).tape:
                state = f"holds {arguments[tape.parameter]}"
            else:
                state = " ".join([part.gadget, *map(str, arguments.values())])
        elif change:
            state = " ".join(f"{key.split()[-1]} {value}" for key, value in change.items())
        else:
            return [self._caption(name)]
        return [self._caption(name), shorten(state, _LONGEST_LINE_IN_BOX)]

    def _changed(self, symbol: Symbol, change: Mapping[str, Argument]) -> Symbol:
        values = [str(value) for value in change.values()]
        states = self.circuit.rules.states
        if isinstance(symbol, Marker) and symbol.letter and values[0] in states:
            return attrs.evolve(symbol, letter=values[0], fill=states[values[0]].colour)
        if isinstance(symbol, Switch):
            branches = [value for value in values if value in symbol.tracks]
            return attrs.evolve(symbol, selected=next(iter(branches), symbol.selected))
        return symbol


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _box_round(points: Iterable[tuple[float, float]], margin: float) -> list[float]:
    """Return the left, top, width and height of a rectangle."""
    xs, ys = zip(*points, strict=True)
    left = min(xs) - margin
    top = min(ys) - margin
    return [left, top, max(xs) + margin - left, max(ys) + margin - top]


def _shapes_data(shapes: Iterable[Shape]) -> list[Data]:
    return [_shape_data(shape) for shape in shapes]


def _shape_data(shape: Shape) -> Data:
    """Describe a shape by the name and the attributes of an SVG element."""
    assert not isinstance(shape, Inset)
    if isinstance(shape, Text):
        font = {"font-size": shape.size, "text-anchor": shape.anchor, "fill": shape.colour}
        return {"tag": "text", "text": shape.text, "x": shape.x, "y": shape.y, **font}
    paint = {"fill": shape.fill or "none", "stroke": shape.stroke, "stroke-width": shape.width}
    if isinstance(shape, Circle):
        return {"tag": "circle", "cx": shape.x, "cy": shape.y, "r": shape.radius, **paint}
    strokes = [f"M{shape.x} {shape.y}"]
    for x, y, radius in shape.edges:
        size = abs(radius)
        strokes.append(f"A{size} {size} 0 0 {int(radius > 0)} {x} {y}" if radius else f"L{x} {y}")
    if shape.fill:
        strokes.append("Z")
    dashes = "3 2" if shape.dashed else None
    return {"tag": "path", "d": "".join(strokes), "stroke-dasharray": dashes, **paint}
