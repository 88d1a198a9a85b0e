"""Schematics and whole layouts, checked on the shapes that are drawn."""

import cmath
import re
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Leaf, flatten
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.drawing import unrolled
from hepta_kit.drawing.report.figures import draw_figure, draw_schematic
from hepta_kit.drawing.report.traces import Runs
from hepta_kit.drawing.schematics import schematic as schematics
from hepta_kit.drawing.schematics.diagram import Drawing, Terminal, arrange_at
from hepta_kit.drawing.schematics.maze import Doorstep, Request, route_all
from hepta_kit.drawing.schematics.symbols import Marker
from hepta_kit.drawing.schematics.tracks import BRIDGE_RADIUS, without_straights
from hepta_kit.drawing.shapes import extent
from hepta_kit.model.report_plan import PanelPlan, Position
from support import hepta, write

# Counter-clockwise, as the sectors of the ports' cells are in the paper. A filter is entered in
# sector 6, has its control in sector 1 and is left in sector 4. A crossing's tracks alternate.
TRUE_ORDERS = {
    "filter": ["in", "control", "out"],
    "register": ["in", "zero", "out"],
    "crossing": ["in-1", "in-2", "out-1", "out-2"],
    "flip-flop": ["in", "right", "left"],
    "active-memory-switch": ["in", "control", "right", "left"],
    "passive-memory-switch": ["left", "right", "signal", "out"],
}
UNPLANNED = ["crossing", "passive-memory-switch", "register-station", "dd-d-unit"]


@pytest.fixture(scope="module")
def drawn(whole):
    """Every schematic of the paper's report and some with no plan, each with its parts."""
    panels = [panel for figure in whole.report.figures for panel in figure.panels if panel.scheme]
    panels += [PanelPlan(scheme=name) for name in UNPLANNED]
    panels.append(PanelPlan(scheme="one-bit-memory", depth=2))
    found = []
    for panel in panels:
        circuit = elaborate(whole.gadget(panel.scheme).circuit(**panel.arguments), Catalogue(whole))
        parts = flatten(circuit).leaves if panel.depth == 2 else dict(circuit.parts)
        found.append((draw_schematic(whole, panel, "own"), parts, panel))
    return found


@pytest.fixture(scope="module")
def multiply(whole):
    return hk.Machine(hk.load_program("multiply"), whole).layout


def strokes(points):
    return list(pairwise(without_straights(points)))


def box(start, end):
    xs = sorted([start.real, end.real])
    ys = sorted([start.imag, end.imag])
    return (xs[0], ys[0]), (xs[1], ys[1])


def overlap(first, second):
    """The rectangle that two rectangles share, or None. Either may be a stroke."""
    low = tuple(map(max, first[0], second[0]))
    high = tuple(map(min, first[1], second[1]))
    return (low, high) if low[0] <= high[0] and low[1] <= high[1] else None


def meetings(wires):
    for first, second in combinations(wires, 2):
        for one in strokes(first):
            for other in strokes(second):
                shared = overlap(box(*one), box(*other))
                if shared:
                    yield shared, (*one, *other)


def counter_clockwise(points, centre):
    return sorted(points, key=lambda name: -cmath.phase(points[name] - centre))


def same_cycle(first, second):
    return any(first[shift:] + first[:shift] == second for shift in range(len(first)))


def shapes_of(figure):
    return figure.shapes[0].figure.shapes


def assert_labels_are_clear(figure, wires):
    labels = [shape for shape in shapes_of(figure) if isinstance(shape, hk.Text)]
    for first, second in combinations(labels, 2):
        assert not overlap(extent(first), extent(second)), (first, second)
    for label in labels:
        assert label.size >= 6
        for wire in wires:
            assert not any(overlap(extent(label), box(*stroke)) for stroke in strokes(wire)), label


@pytest.mark.slow
def test_wires_go_round_each_part_in_its_true_order(drawn):
    checked = set()
    for schematic, parts, _ in drawn:
        for name, part in parts.items():
            kind = part.gadget if isinstance(part, Leaf) else part.name
            touches = {}
            for link, points in zip(schematic.links, schematic.diagram.wires, strict=True):
                for end, point in zip(link.ends, (points[0], points[-1]), strict=True):
                    if end.part == name:
                        touches[end.port] = point
            centre = schematic.diagram.symbols[name].at
            assert all(abs(point - centre) < 45 for point in touches.values())
            if kind in TRUE_ORDERS and len(touches) > 2:
                assert same_cycle(counter_clockwise(touches, centre), TRUE_ORDERS[kind]), name
                checked.add(kind)
    assert checked == TRUE_ORDERS.keys() - {"crossing"}


def test_the_tracks_of_a_crossing_cross(drawn):
    crossings = [schematic for schematic, _, panel in drawn if panel.scheme == "crossing"]
    assert len(crossings) == 3
    for schematic in crossings:
        gates = {port: schematic.diagram.symbols[port].at for port in TRUE_ORDERS["crossing"]}
        order = counter_clockwise(gates, sum(gates.values()) / 4)
        assert same_cycle(order, TRUE_ORDERS["crossing"])


def test_wires_meet_only_to_cross_and_each_crossing_has_a_bridge(drawn):
    total = 0
    for schematic, _, _ in drawn:
        points = []
        for (low, high), corners in meetings(schematic.diagram.wires):
            assert low == high
            assert complex(*low) not in corners
            points.append(low)
        bridges = [
            ((before.x + edge.x) / 2, edge.y)
            for shape in shapes_of(schematic.figure)
            if isinstance(shape, hk.Outline)
            for before, edge in pairwise(shape.edges)
            if abs(edge.radius) == BRIDGE_RADIUS and before.y == edge.y
        ]
        assert sorted(points) == sorted((round(x, 6), y) for x, y in bridges)
        assert ("tracks cross" in [entry.text for entry in schematic.legend]) == bool(points)
        total += len(points)
    assert total


def test_no_label_overlaps_another_or_a_wire(drawn):
    for schematic, _, _ in drawn:
        assert_labels_are_clear(schematic.figure, schematic.diagram.wires)


PORTS = {
    "fork": (["in"], ["left", "right"]),
    "fixed-switch": (["left", "right"], ["out"]),
    "filter": (["in", "control"], ["out"]),
    "flip-flop": (["in"], ["left", "right"]),
    "one-bit-memory": (["R", "W"], ["0", "1", "E"]),
}


@st.composite
def netlists(draw):
    """Some gadgets wired at random, with loops and with wires from a part to itself."""
    gadgets = draw(st.lists(st.sampled_from(sorted(PORTS)), min_size=1, max_size=5))
    parts = {f"p{index}": gadget for index, gadget in enumerate(gadgets)}
    ways_in = [f"{name}.{port}" for name in parts for port in PORTS[parts[name]][0]]
    ways_out = [f"{name}.{port}" for name in parts for port in PORTS[parts[name]][1]]
    first, *ways_in = draw(st.permutations(ways_in))
    wires = [f"{source} -> {target}" for source, target in zip(ways_out, ways_in, strict=False)]
    unused = ways_out[len(wires) :] + ways_in[len(wires) :]
    return hk.Netlist(parts, [f"start -> {first}", *wires], {"start": "B"}, open=unused)


@pytest.mark.slow
@settings(max_examples=6, deadline=None, derandomize=True)
@given(netlists())
def test_any_netlist_is_drawn_clearly(whole, netlist):
    schematic = schematics.schematic(netlist, whole)
    assert_labels_are_clear(schematic.figure, schematic.diagram.wires)
    for (low, high), corners in meetings(schematic.diagram.wires):
        assert low == high
        assert complex(*low) not in corners


def test_a_signal_is_not_coloured_as_the_locomotive(whole):
    def sources_by_colour(kind):
        schematic = schematics.schematic(
            whole.gadget("dd-t").circuit(kind=kind),
            whole,
            highlight="inc",
            plan=whole.report.figures[13].panels[0].schematic,
        )
        lines = [
            shape
            for shape in shapes_of(schematic.figure)
            if isinstance(shape, hk.Outline) and not shape.fill
        ]
        return {
            str(link.source): line.stroke
            for link, line in zip(schematic.links, lines, strict=False)
        }

    same = sources_by_colour("inc")
    assert same["inc"] == same["memory.1"] == same["C.left"] != same["memory.E"]
    assert same["arrival.signal"] == same["back"]
    differs = sources_by_colour("dec")
    assert differs["inc"] == differs["memory.E"] == differs["C.left"]
    assert len({differs["inc"], differs["arrival.signal"], differs["back"]}) == 3


PLACES = "in = [0, 0], copy = [0, 5], blue = [9, 5], green = [0, 12], B = [15, 5], G = [0, 18]"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("at = { copy = [0, 0] }", "give a position to in, B, G, blue, green"),
        ("names = { cpy = 'C' }", "unknown part or port 'cpy'"),
        (f"at = {{ {PLACES.replace('[9, 5]', '[0, 5]')} }}", "copy and blue overlap"),
        (f"at = {{ {PLACES.replace('[9, 5]', '[2, 5]')} }}", "no room for the wire"),
        (f"""at = {{ {PLACES.replace("[0, 0]", '[0, 0, "up"]')} }}""", "cannot face up"),
        ("at = { copy = [1] }", "a position is [x, y]"),
        ("paths = [{ title = 'p', colour = '#ff0000', wires = ['x'] }]", "start of a wire 'x'"),
        ("paths = [{ title = 'p', colour = 'red', wires = ['in'] }]", "#rrggbb"),
        ("near = 1, steps = 2", "only one of near and steps"),
        ("near = 7", "0 to 6"),
        ("at = { copy = [301, 0] }", "0 to 300"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused_by_its_line(keys, cause):
    text = f"""extends = "five-states"
    [[figure]]
    name = "idle-railway"
    panel = [{{ scheme = "colour-split", {keys} }}]
    """
    with pytest.raises(hk.InputError) as caught:
        rules = hk.load_rules(write("r.toml", text))
        [figure] = [each for each in rules.report.figures if each.name == "idle-railway"]
        draw_figure(Runs(rules), figure, "own")
    assert cause in str(caught.value)
    assert "r.toml:4" in str(caught.value)


@pytest.mark.parametrize(
    ("sketch", "cause"),
    [
        ("tracks = [[[0, 0], [0, 0]]]", "two or more different points"),
        ("tracks = [[[0, 0], [0, 1]]], labels = [[1, 1]]", "a label is"),
    ],
)
def test_a_sketch_that_cannot_be_drawn_is_refused(sketch, cause):
    text = f'extends = "life"\n[[figure]]\nname = "f"\npanel = [{{ sketch = {{ {sketch} }} }}]'
    with pytest.raises(hk.InputError, match=f"r.toml:4.*{cause}"):
        hk.load_rules(write("r.toml", text))


def test_a_schematic_of_too_many_parts_is_refused(whole, monkeypatch):
    monkeypatch.setattr(schematics, "MAX_PARTS_DRAWN", 4)
    with pytest.raises(hk.InputError, match="4 parts at most, and this has 5"):
        hk.draw_scheme(whole.gadget("flip-flop").circuit(), whole)


def test_wires_make_way_for_a_label():
    places = {"nw": (0, 2), "ne": (16, 2), "dot": (8, 3), "sw": (0, 4), "se": (16, 4)}
    places |= {"west": (5, 3), "east": (11, 3)}
    symbols = dict.fromkeys(places, Marker("dot", "dot", "#000000"))
    wires = [
        (Terminal(start, "out"), Terminal(end, "in")) for start, end in [("nw", "ne"), ("sw", "se")]
    ]
    positions = {name: Position(*at) for name, at in places.items()}
    diagram = arrange_at(Drawing(symbols, {"dot": "a name"}, wires), positions)
    middle, corner = diagram.labels["dot"]
    label = box(middle - corner, middle + corner)
    assert not any(
        overlap(label, box(*stroke)) for wire in diagram.wires for stroke in strokes(wire)
    )


def test_a_label_with_no_room_is_refused():
    positions = {f"{x},{y}": Position(x, y) for x in range(3) for y in range(3)}
    symbols = dict.fromkeys(positions, Marker("dot", "dot", "#000000"))
    with pytest.raises(hk.InputError, match="no room for the name of 1,1"):
        arrange_at(Drawing(symbols, {"1,1": "a name"}, []), positions)


def test_the_router_pays_for_a_crossing_and_goes_straight_through_it():
    ends = [(2j, 4 + 2j, 1), (2 + 0j, 2 + 4j, 1j)]
    requests = [
        Request([Doorstep(start, heading)], [Doorstep(end, -heading)], [])
        for start, end, heading in ends
    ]
    blocked = {node for start, end, heading in ends for node in (start - heading, end + heading)}
    first, second = route_all(requests, blocked)
    assert set(first.nodes) & set(second.nodes) == {2 + 2j}
    assert all(route.cost > len(route.nodes) for route in (first, second))


@pytest.mark.slow
def test_a_whole_layout_has_every_track_and_none_meets_another(multiply):
    picture = unrolled.Unrolling(multiply, "own")
    tracks = list(picture.tracks())
    assert {str(link.source) for _, link, _ in tracks} == multiply.track_lengths.keys()
    written = {str(link.source): label.text for _, link, labels in tracks for label in labels}
    long = {source: f"{n:,}" for source, n in multiply.track_lengths.items() if n > 30}
    assert written == long
    wires = [line.points for line, _, _ in tracks]
    assert not list(meetings(wires))
    assert_labels_are_clear(unrolled.unrolled(multiply)[0], wires)


def test_no_loop_of_a_layout_shuts_in_a_tape(multiply):
    """A tape grows outwards without end, so no track can pass beyond it."""
    picture = unrolled.Unrolling(multiply, "own")
    outlines = [shape for shape in picture.shapes() if isinstance(shape, hk.Outline)]
    tapes = [shape for shape in outlines if shape.width > 3]
    assert len(tapes) == 4
    for tape in tapes:
        onwards = box(complex(tape.x, tape.y), complex(tape.x, 10_000))
        for line, _, _ in picture.tracks():
            assert not any(overlap(onwards, box(*stroke)) for stroke in strokes(line.points))


@pytest.mark.slow
def test_a_layout_with_deeply_nested_loops_is_drawn_clearly(whole):
    layout = hk.lay_out(whole.gadget("dd-d-unit").circuit(), whole)
    wires = [line.points for line, _, _ in unrolled.Unrolling(layout, "own").tracks()]
    assert not list(meetings(wires))
    assert_labels_are_clear(unrolled.unrolled(layout)[0], wires)


def test_a_box_names_the_port_at_each_of_its_tracks(multiply):
    picture = unrolled.Unrolling(multiply, "own")
    texts = [shape for shape in picture.shapes() if isinstance(shape, hk.Text)]
    named = []
    for line, link, _ in picture.tracks():
        for end, point in zip(link.ends, (line.points[0], line.points[-1]), strict=True):
            near = [text.text for text in texts if abs(complex(text.x, text.y) - point) < 7]
            if end.part == "b" and end.port in near:
                named.append(end.port)
    assert sorted(named) == ["in", "out", "zero"]


def test_a_plan_renames_the_parts_of_a_layout(whole):
    layout = hk.lay_out(whole.gadget("colour-split").circuit(), whole)
    figure, _ = unrolled.unrolled(layout, names={"blue": "L"})
    words = {shape.text for shape in shapes_of(figure) if isinstance(shape, hk.Text)}
    assert words & {"L", "blue", "green"} == {"L", "green"}
    with pytest.raises(hk.InputError, match="unknown part or port 'bleu'"):
        unrolled.unrolled(layout, names={"bleu": "L"})


def test_a_huge_length_is_rounded_down():
    assert unrolled.length_text(1_299 * 10**40) == "1.2e43"


def test_a_layout_of_too_many_gadgets_is_refused(whole, multiply, monkeypatch):
    monkeypatch.setattr(unrolled, "MAX_GADGETS_DRAWN", len(multiply.parts) - 1)
    with pytest.raises(hk.InputError, match="gadgets at most"):
        hk.draw(multiply, whole)


def test_the_command_line_draws_a_program_and_a_circuit():
    program = hepta("export", "svg", "five-states", "--program", "move", "--style", "compact")
    assert {"a", "b", "start", "register", "tape"} <= set(re.findall(">([^<]+)<", program.out))
    circuit = hepta("export", "svg", "margenstern6-complete", "--layout", "colour-split")
    assert {"in", "B filter", "G filter", "fork"} <= set(re.findall(">([^<]+)<", circuit.out))
    assert "--style needs a --program" in hepta("export", "svg", "life", "--style", "paper").err
