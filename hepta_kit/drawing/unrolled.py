"""A whole layout in one picture, with the rings round cell 0 unrolled into rows.

Down the page is outwards, and to the right is counter-clockwise. Each gadget is on the row of its
ring. Nearly all the cells of a layout are plain track, so each track is cut down to a line and a
number. A loop turns back just beyond what it goes round. The left and right edges are one line of
the plane.
"""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Literal

from hepta_kit.circuits.circuit import Leaf, Link
from hepta_kit.circuits.layout.layout import Layout
from hepta_kit.drawing.composition import LegendEntry
from hepta_kit.drawing.disc import DiscPainter, View
from hepta_kit.drawing.layout_tree import Branch, catalogue_of, layout_tree, walk
from hepta_kit.drawing.palette import colours
from hepta_kit.drawing.schematics.symbol_choice import GADGET_FILL, SymbolChooser
from hepta_kit.drawing.schematics.symbols import LEFT, NAME_SIZE, RIGHT, Marker
from hepta_kit.drawing.schematics.tracks import Line, draw_lines, line_entry
from hepta_kit.drawing.shapes import (
    SMALLEST_TEXT,
    Figure,
    Inset,
    Shape,
    Text,
    cropped,
    extent,
    polyline,
    rectangle,
    text_width,
)
from hepta_kit.errors import InputError, unknown

MAX_GADGETS_DRAWN = 2000

_LANE = 9.0
_HALF_BAR_HEIGHT = 5.5
# A box has three lines: the port above, the name, and the ports below.
_HALF_BOX_HEIGHT = 12.0
_BOX_PADDING = 3.0
_MARKER_CLEARANCE = 2.0
_GAP_TO_NEXT_GADGET = 19.0
_ROW_HEIGHT = 2.0
_TALLEST_EMPTY_STRETCH = 8.0
_GAP_BETWEEN_LOOPS = 12.0
_TAPE_LENGTH = 14.0
_TAPE_WIDTH = 3.5
_INSET_DIAMETER = 50.0
# A marker has a way down and one to either side. The first branch of a root can also go up.
_WAYS_ON = 3

_LONG_TRACK = 30
_LONGEST_EXACT_LENGTH = 999_999
_LENGTH_COLOUR = "#1f55b5"
_CONTROL_COLOUR = "#1f8fd0"
_PORT_COLOUR = "#555555"
_RING_COLOUR = "#ececec"
_RING_LABEL_COLOUR = "#666666"


def require_few_gadgets(count: int) -> None:
    """Refuse a layout that has too many gadgets for one picture."""
    if count > MAX_GADGETS_DRAWN:
        raise InputError(
            f"a picture of a layout shows {MAX_GADGETS_DRAWN:,} gadgets at most, "
            f"and this has at least {count:,}"
        )


def unrolled(
    layout: Layout, palette: str = "own", names: Mapping[str, str] | None = None
) -> tuple[Figure, list[LegendEntry]]:
    """Draw a layout, and make a legend with an inset of each gadget's cells.

    `names` gives words to write in place of the names of some parts and ports.
    """
    require_few_gadgets(len(layout.parts))
    picture = Unrolling(layout, palette, names)
    return cropped(list(picture.shapes())), list(picture.legend())


def length_text(cells: int) -> str:
    """Write a number of cells.

    A very large one is rounded down to two digits and a power of ten.
    """
    if cells <= _LONGEST_EXACT_LENGTH:
        return f"{cells:,}"
    exponent = int(math.log10(cells))
    leading = cells // 10 ** (exponent - 1)
    return f"{leading / 10}e{exponent}"


class Unrolling:
    """The place of each branch of a layout's tree, and the shapes that show it."""

    def __init__(
        self, layout: Layout, palette: str, names: Mapping[str, str] | None = None
    ) -> None:
        self._catalogue = catalogue_of(layout)
        self._palette = palette
        self._roots = layout_tree(layout)
        self._branches = list(walk(self._roots))
        self._tips = [branch for branch in self._branches if not branch.branches]
        self._parents = {child: parent for parent in self._branches for child in parent.branches}
        chooser = SymbolChooser(self._catalogue, palette)
        self._markers: dict[Branch, Marker] = {}
        for branch in self._branches:
            marker = chooser.marker(branch.gadget) if branch.gadget else None
            if marker:
                self._markers[branch] = marker
        self._squares = {
            branch.name: marker
            for branch, marker in self._markers.items()
            if marker.form == "square"
        }
        self._names = names or {}
        written = sorted({self._name(branch) for branch in self._branches} - {""})
        for name in self._names:
            if name not in written:
                raise InputError(unknown("part or port", name, written))
        loops = self._find_loops()
        self._wrapped_loops = [loop for loop in reversed(loops) if self._shuts_in_a_way_out(*loop)]
        self._loops = [loop for loop in loops if loop not in self._wrapped_loops]
        self._rows = self._find_rows()
        self._row_ys = self._space_rows()
        self._xs = self._space_columns()
        # A loop that leaves by an edge has its label between its column and that edge.
        labels = [_length_width(self._tips[first]) for first, _ in self._wrapped_loops]
        margin = max([_LANE, *labels]) + _LANE / 2
        self._left_edge = min(self._xs.values()) - margin
        self._right_edge = max(self._xs.values()) + margin

    def shapes(self) -> Iterator[Shape]:
        yield from self._rings()
        for line, link, labels in self.tracks():
            colour = _CONTROL_COLOUR if self._is_control(link) else line.colour
            yield from draw_lines([line._replace(colour=colour)])
            yield from labels
        for branch in self._branches:
            if branch.is_tape:
                yield from draw_lines([self._tape_line(self._way_to(branch, self._bottom(branch)))])
            elif branch.name:
                yield from self._gadget(branch)

    def legend(self) -> Iterator[LegendEntry]:
        kinds: dict[str, tuple[Leaf, Marker | None]] = {}
        for branch in self._branches:
            if branch.gadget:
                marker = self._markers.get(branch)
                kinds[marker.kind if marker else branch.gadget.gadget] = branch.gadget, marker
        for kind, (leaf, marker) in sorted(kinds.items()):
            words = kind.replace("-", " ")
            if self._catalogue.gadget(leaf).netlist:
                words += ", itself a circuit"
            yield LegendEntry(words, symbol=self._inset(leaf, marker))
        if any(branch.is_tape for branch in self._tips):
            yield line_entry("tape", self._tape_line([]))
        if any(branch.link and self._is_control(branch.link) for branch in self._branches):
            yield line_entry("track to a control", Line([], _CONTROL_COLOUR))
        if self._wrapped_loops:
            words = "a track that ends at one edge goes on at the other"
            yield line_entry(words, Line([]))
        number = Text.centred(9, 5, "99", SMALLEST_TEXT, _LENGTH_COLOUR)
        words = f"cells in a track of over {_LONG_TRACK}"
        yield LegendEntry(words, symbol=Figure(18, 10, (number,)))

    def tracks(self) -> Iterator[tuple[Line, Link, list[Text]]]:
        """Draw each track, with the label of its length if it is long."""
        for branch in self._branches:
            if branch.link and branch.name:
                points = self._way_to(branch, self._y(branch) - self._half_height(branch))
                x = self._xs[branch] + 3
                y = self._y(branch) - _GAP_TO_NEXT_GADGET - self._extra_height(branch)
                yield _line(points, branch), branch.link, _length_label(branch, x, y, "start")
        depths = {tip: self._bottom(tip) for tip in self._tips}
        for first, last in self._loops:
            left = self._tips[first]
            right = self._tips[last]
            depth = max(depths[tip] for tip in self._tips[first : last + 1]) + _GAP_BETWEEN_LOOPS
            depths[left] = depth
            points = [*self._way_to(left, depth), *reversed(self._way_to(right, depth))]
            middle = (self._xs[left] + self._xs[right]) / 2
            assert left.link is not None
            yield _line(points, left), left.link, _length_label(left, middle, depth + 8, "middle")
        for first, last in self._wrapped_loops:
            left = self._tips[first]
            right = self._tips[last]
            outside = [*self._tips[: first + 1], *self._tips[last:]]
            depth = max(depths[tip] for tip in outside) + _GAP_BETWEEN_LOOPS
            depths[left] = depth
            for tip, edge in ((left, self._left_edge), (right, self._right_edge)):
                points = [*self._way_to(tip, depth), complex(edge, depth)]
                label = _length_label(tip, (self._xs[tip] + edge) / 2, depth + 8, "middle")
                assert tip.link is not None
                yield _line(points, tip), tip.link, label

    def _is_control(self, link: Link) -> bool:
        """Tell whether a track ends at the second input of a square marker, such as a filter."""
        marker = self._squares.get(link.target.part)
        return marker is not None and marker.sides.get(link.target.port) in (LEFT, RIGHT)

    def _shuts_in_a_way_out(self, first: int, last: int) -> bool:
        """Tell whether a loop would enclose a tape or a port.

        Such a loop really goes the other way round.
        """
        between = self._tips[first:last]
        return any(tip.is_tape or (tip.name and not tip.gadget) for tip in between)

    def _find_loops(self) -> list[tuple[int, int]]:
        """Find the two ends of each loop, as indices among the tips. Inner loops come first."""
        opened: dict[Link | None, int] = {}
        loops = []
        for index, tip in enumerate(self._tips):
            if tip.is_loop and tip.link in opened:
                loops.append((opened[tip.link], index))
            elif tip.is_loop:
                opened[tip.link] = index
        return loops

    def _find_rows(self) -> dict[Branch, int]:
        """Give each gadget the row of its ring, unless its branch has curled back to cell 0."""
        rows = {root: root.ring for root in self._roots}
        for branch in self._branches:
            if branch.name and branch not in rows:
                rows[branch] = max(branch.ring, rows[self._parents[branch]] + 1)
        return rows

    def _space_rows(self) -> dict[int, float]:
        ys: dict[int, float] = {}
        y = 0.0
        by_row = sorted(self._rows, key=self._rows.__getitem__)
        previous = self._rows[by_row[0]]
        for row, branches in groupby(by_row, self._rows.__getitem__):
            y += min(_ROW_HEIGHT * (row - previous), _TALLEST_EMPTY_STRETCH)
            for branch in branches:
                if branch in self._parents:
                    room = _GAP_TO_NEXT_GADGET + (_GAP_BETWEEN_LOOPS if _is_long(branch) else 0)
                    parent = self._parents[branch]
                    room += self._extra_height(parent) + self._extra_height(branch)
                    y = max(y, ys[self._rows[parent]] + room)
            ys[row] = y
            previous = row
        return ys

    def _space_columns(self) -> dict[Branch, float]:
        """Give each subtree a strip of its own, with room for its labels."""
        for_loop_label = {
            self._tips[first]: _length_width(self._tips[first]) - _LANE * (last - first - 1)
            for first, last in self._loops
        }
        # How far each subtree reaches to the left and to the right of its top.
        reaches: dict[Branch, tuple[float, float]] = {}
        offsets: dict[Branch, float] = {}
        for branch in reversed(self._branches):
            xs, width = _side_by_side([reaches[child] for child in branch.branches])
            middle = _median(xs[-_WAYS_ON:] if branch in self._markers else xs)
            offsets |= {child: x - middle for child, x in zip(branch.branches, xs, strict=True)}
            left, right = self._own_reach(branch)
            right = max(right, right + for_loop_label.get(branch, 0))
            least = self._reach_at_parent(branch)
            reaches[branch] = max(left, middle, least), max(right, width - middle, least)
        root_xs, _ = _side_by_side([reaches[root] for root in self._roots])
        places = dict(zip(self._roots, root_xs, strict=True))
        for branch in self._branches:
            if branch not in places:
                places[branch] = places[self._parents[branch]] + offsets[branch]
        return places

    def _reach_at_parent(self, branch: Branch) -> float:
        """Measure the room that a track needs to name its port or clear its parent's marker."""
        parent = self._parents.get(branch)
        if parent is None:
            return 0.0
        if parent in self._markers:
            return self._markers[parent].corner.real + _MARKER_CLEARANCE
        return _port_reach(branch.left_by) if parent.gadget else 0.0

    def _own_reach(self, branch: Branch) -> tuple[float, float]:
        if not branch.name:
            return _LANE / 2, _LANE / 2
        caption = self._caption(branch)
        for_length = _length_width(branch) + _LANE / 2
        if branch in self._markers:
            return _LANE, max(_LANE, text_width(caption, SMALLEST_TEXT) + _LANE, for_length)
        half_width = text_width(caption, NAME_SIZE) / 2 + _LANE / 2
        if self._is_box(branch):
            half_width = max(half_width, _port_reach(branch.entered_by))
        return half_width, max(half_width, for_length)

    def _name(self, branch: Branch) -> str:
        """Choose a part's label.

        A marker takes the name of its circuit, and a name that tells nothing is left out.
        """
        if branch not in self._markers or not branch.gadget:
            return branch.name
        scope, _, own = branch.name.rpartition("/")
        if self._markers[branch].form in ("dot", "cross") or branch.gadget.gadget in own:
            return ""
        return scope or own

    def _caption(self, branch: Branch) -> str:
        name = self._name(branch)
        if name in self._names:
            name = self._names[name]
        elif branch in self._markers:
            name = name.replace("-", " ")
        if self._rows[branch] != branch.ring:
            return f"{name} (ring {branch.ring})".strip()
        return name

    def _y(self, branch: Branch) -> float:
        return self._row_ys[self._rows[branch]]

    def _half_height(self, branch: Branch) -> float:
        if branch in self._markers:
            return self._markers[branch].corner.imag
        return _HALF_BAR_HEIGHT + self._extra_height(branch)

    def _is_box(self, branch: Branch) -> bool:
        return branch.gadget is not None and branch not in self._markers

    def _extra_height(self, branch: Branch) -> float:
        """Measure how much further a box reaches, up and down, than anything else does."""
        return _HALF_BOX_HEIGHT - _HALF_BAR_HEIGHT if self._is_box(branch) else 0.0

    def _bottom(self, tip: Branch) -> float:
        """Measure how far down a tip reaches.

        For a loop, that is before it has gone round anything.
        """
        if tip.name:
            return self._y(tip) + self._half_height(tip)
        below_parent = _TAPE_LENGTH if tip.is_tape else 0
        parent = self._parents[tip]
        return self._y(parent) + _HALF_BAR_HEIGHT + self._extra_height(parent) + below_parent

    def _way_to(self, branch: Branch, depth: float) -> list[complex]:
        """List the corners of a track from a branch's parent, down its column to a depth."""
        parent = self._parents[branch]
        x = self._xs[branch]
        y = self._y(parent)
        sideways = x - self._xs[parent]
        if parent in self._markers and branch in parent.branches[:-_WAYS_ON]:
            top = complex(self._xs[parent], y - self._half_height(parent))
            above = top.imag - _LANE / 2
            return [top, complex(top.real, above), complex(x, above), complex(x, depth)]
        if parent in self._markers and sideways:
            rim = self._xs[parent] + math.copysign(self._half_height(parent), sideways)
            return [complex(rim, y), complex(x, y), complex(x, depth)]
        return [complex(x, y + self._half_height(parent)), complex(x, depth)]

    def _tape_line(self, points: Sequence[complex]) -> Line:
        fills = colours(self._catalogue.rules.states, self._palette)
        return Line(points, fills[self._catalogue.style.state], _TAPE_WIDTH, has_arrow=False)

    def _gadget(self, branch: Branch) -> Iterator[Shape]:
        x = self._xs[branch]
        y = self._y(branch)
        caption = self._caption(branch)
        if branch in self._markers:
            yield from self._markers[branch].shapes(complex(x, y))
            if caption:
                yield Text(x + 5, y - 5.5, caption, SMALLEST_TEXT, "start")
            return
        if branch.gadget:
            yield from self._box(branch, Text.centred(x, y, caption, NAME_SIZE))
        else:
            yield Text.centred(x, y, caption, NAME_SIZE)

    def _box(self, branch: Branch, name: Text) -> Iterator[Shape]:
        """Draw a box that is wide enough for its name and for each port's name at its track."""
        y = self._y(branch)
        to_ports = _HALF_BOX_HEIGHT - 4
        places = [(self._xs[branch], y - to_ports, branch.entered_by)]
        places += [(self._xs[child], y + to_ports, child.left_by) for child in branch.branches]
        ports = [Text.centred(*place, SMALLEST_TEXT, _PORT_COLOUR) for place in places]
        xs = [x for text in (name, *ports) for x, _ in extent(text)]
        left = min(xs) - _BOX_PADDING
        width = max(xs) + _BOX_PADDING - left
        yield rectangle(left, y - _HALF_BOX_HEIGHT, width, 2 * _HALF_BOX_HEIGHT, GADGET_FILL)
        yield name
        yield from (port for port in ports if port.text)

    def _rings(self) -> Iterator[Shape]:
        """Draw a faint line for each row that has room for its number."""
        yield Text(
            self._left_edge - 2, -NAME_SIZE, "ring", SMALLEST_TEXT, "end", _RING_LABEL_COLOUR
        )
        numbered = -math.inf
        for row, y in self._row_ys.items():
            if y >= numbered + NAME_SIZE:
                yield polyline(
                    [(self._left_edge, y), (self._right_edge, y)], stroke=_RING_COLOUR, width=0.4
                )
                yield Text(
                    self._left_edge - 2, y + 2, str(row), SMALLEST_TEXT, "end", _RING_LABEL_COLOUR
                )
                numbered = y

    def _inset(self, leaf: Leaf, marker: Marker | None) -> Figure:
        """Draw a gadget's idle cells, then its symbol.

        A circuit's cells are too far apart to show.
        """
        gadget = self._catalogue.gadget(leaf)
        shapes: list[Shape] = []
        size = 0.0
        if not gadget.netlist:
            size = _INSET_DIAMETER
            smallest = self._catalogue.samples(leaf)[0]
            cells = gadget(**dict(smallest.arguments)).on_test_bench().cells
            rules = self._catalogue.rules
            painter = DiscPainter(rules.states, View(palette=self._palette).on(rules.tiling), size)
            shapes.append(Inset(_LANE, 0, painter.paint(cells)))
        height = max(size, 2 * _LANE)
        left = _LANE + size
        if marker:
            shapes += marker.shapes(complex(left + _LANE, height / 2))
        else:
            shapes.append(rectangle(left + 3, height / 2 - 4, 12, 8, GADGET_FILL))
        return Figure(left + 1.7 * _LANE, height, tuple(shapes))


def _side_by_side(reaches: Sequence[tuple[float, float]]) -> tuple[list[float], float]:
    """Set things in a row, given how far each reaches left and right.

    The result is the x of each, and the width of the row.
    """
    xs = []
    width = 0.0
    for left, right in reaches:
        xs.append(width + left)
        width += left + right
    return xs, width


def _port_reach(port: str) -> float:
    return text_width(port, SMALLEST_TEXT) / 2 + _BOX_PADDING + 1


def _median(xs: Sequence[float]) -> float:
    return statistics.median(xs) if xs else 0.0


def _line(points: Sequence[complex], branch: Branch) -> Line:
    return Line(points if branch.is_outgoing else points[::-1])


def _is_long(branch: Branch) -> bool:
    return branch.length > _LONG_TRACK


def _length_width(branch: Branch) -> float:
    return text_width(length_text(branch.length), SMALLEST_TEXT) if _is_long(branch) else 0.0


def _length_label(
    branch: Branch, x: float, y: float, anchor: Literal["start", "middle"]
) -> list[Text]:
    if not _is_long(branch):
        return []
    return [Text(x, y, length_text(branch.length), SMALLEST_TEXT, anchor, _LENGTH_COLOUR)]
