"""Layouts whose tracks have milestones, are blank, or have long locomotives."""

from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.layout.effort import LARGE
from hepta_kit.circuits.layout.pipeline import run_pipeline
from support import hepta, write

# A front spreads to any track beside it, and the milestones M and N are inert. So this table serves
# any style of track, and has a fork.
INERT = """
symmetry = "permutation"

[states]
W = "#ffffff"
Y = "#ffff00"
B = "#0000ff"
R = "#ff0000"
M = "#888888"
N = "#444444"

[track]
state = "Y"
colours = ["B"]
rear = ["R"]
TRACK

[rules]
1 = "[WMN]-{B=0-7}:="
2 = "Y-{B=0}:Y"
3 = "Y-{B=1}:B"
4 = "B-{B=0-7}:R"
5 = "R-{B=0-7}:Y"

[[gadget]]
name = "fork"
ports.in = { direction = "in", track = ["24(1)", "9(1)", "3(1)", "1(1)", "0"] }
ports.left = { direction = "out", track = ["0", "1(6)", "3(6)", "9(6)", "24(6)"] }
ports.right = { direction = "out", track = ["0", "1(3)", "3(3)", "9(3)", "24(3)"] }

[[gadget]]
name = "sink"
ports.a = { direction = "in", track = ["168(1)", "64(1)", "24(1)", "9(1)"] }
ports.b = { direction = "in", track = ["168(3)", "64(3)", "24(3)", "9(3)"] }
ports.c = { direction = "in", track = ["168(4)", "64(4)", "24(4)", "9(4)"] }
ports.d = { direction = "in", track = ["168(6)", "64(6)", "24(6)", "9(6)"] }

[[scenario]]
name = "fork"
gadget = "fork"
enter = { in = "B" }
leave = { left = "B", right = "B" }
""" + "".join(
    f'[[scenario]]\nname = "{port}"\ngadget = "sink"\nenter.{port} = "B"\n' for port in "abcd"
)

STYLES = {
    "outside sharp bends": "milestones.2 = { M = [5] }\nmilestones.5 = { M = [3] }",
    "inside, and one way": "milestones.5 = { M = [6] }\nmilestones.3 = { M = [1] }",
    "everywhere, and shared": "milestones.3 = { M = [2, 6] }\nmilestones.4 = { M = [3, 6] }\n"
    "milestones.2 = { M = [1, 3, 6], N = [4] }\nmilestones.5 = { M = [1, 4, 6], N = [2] }",
}


@cache
def load(text):
    with TemporaryDirectory() as folder:
        return hk.load_rules(write(Path(folder) / "rules.toml", text))


def inert(track):
    return load(INERT.replace("TRACK", track))


def fan(delay=""):
    """Two forks and a sink, which make two loops."""
    wires = ["in -> f.in", "f.left -> g.in", f"f.right -> end.c{delay}"]
    wires += ["g.left -> end.a", "g.right -> end.b"]
    parts = {"f": "fork", "g": "fork", "end": "sink"}
    return hk.Netlist(parts, wires, {"in": "B"}, [], open=["end.d"])


def loop():
    wires = ["in -> f.in", "f.left -> end.a", "f.right -> end.b"]
    return hk.Netlist({"f": "fork", "end": "sink"}, wires, {"in": "B"}, [], open=["end.c", "end.d"])


@pytest.fixture(scope="module")
def three():
    return hk.load_rules("three-states")


def paths_of(layout):
    return {
        name: [layout.track_cell(name, index) for index in range(length)]
        for name, length in layout.track_lengths.items()
    }


def assert_true_to_its_cells(layout, rules):
    """Hold all that a layout says of itself, and its file, to its listed cells."""
    cells = layout.pattern().cells
    assert layout.cell_count == len(cells)
    assert hk.simulate(layout, rules, engine="jump").population() == Counter(cells.values())
    assert sum(run.length for run in layout.runs()) == len(cells)
    hk.save_layout(layout, "layout.toml")
    assert hk.load_pattern("layout.toml").cells == cells
    for center in list(cells)[:: len(cells) // 12]:
        near = {cell: cells[cell] for cell in hk.disc(2, center) if cell in cells}
        assert hk.load_pattern("layout.toml", center=center, radius=2).cells == near
        assert all(layout.state_at(cell) == near.get(cell, "W") for cell in hk.disc(2, center))


def assert_runs_as_on_cells(layout, rules, stops):
    jump, sparse = (hk.simulate(layout, rules, engine=name) for name in ("jump", "sparse"))
    for stop in stops:
        for run in (jump, sparse):
            run.advance(stop - run.step)
        assert jump.population() == sparse.population()
        listed = sparse.pattern().cells
        assert jump.pattern().cells == listed
    assert jump.quiet and jump.quiet_since == sparse.quiet_since
    return jump


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
def test_any_milestones_are_laid_counted_written_and_kept_apart(style):
    rules = inert(STYLES[style])
    layout = hk.lay_out(loop(), rules).with_locomotive("in", "B")
    assert_true_to_its_cells(layout, rules)
    assert_runs_as_on_cells(layout, rules, [5, 40, 10**5])

    cells = layout.pattern().cells
    tracks_seen = defaultdict(set)
    for name, path in paths_of(layout).items():
        for before, here, turn in zip(path, path[1:], hk.turns_of(path), strict=False):
            own = [here]
            for position, state in rules.track.milestones_at(turn).items():
                own.append(here.neighbour(here.neighbours.index(before) + position))
                assert cells[own[-1]] == state
            for viewer in {near for cell in own for near in cell.neighbours}:
                tracks_seen[viewer].add(name)
    gadgets = {cell for part in layout.parts for cell in layout.footprint(part)}
    crowded = [viewer for viewer, seen in tracks_seen.items() if len(seen) > 1]
    assert all(gadgets.intersection(viewer.neighbours) for viewer in crowded)


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
def test_delays_and_nested_arches_have_room_for_any_milestones(style):
    rules = inert(STYLES[style])
    layout = hk.Layout(run_pipeline(fan(", delay"), rules, effort=LARGE))
    run = hk.simulate(layout.with_locomotive("in", "B"), rules, engine="jump")
    run.advance(10**20)
    assert (run.quiet, run.visit_count, layout.races()) == (True, 5, [])
    hk.save_layout(layout, "layout.toml")
    name, length = max(layout.track_lengths.items(), key=lambda item: item[1])
    for index in (*range(0, 30, 3), length // 2, *range(length - 30, length, 3)):
        center = layout.track_cell(name, index)
        states = {cell: layout.state_at(cell) for cell in hk.disc(2, center)}
        near = {cell: state for cell, state in states.items() if state != "W"}
        assert hk.load_pattern("layout.toml", center=center, radius=2).cells == near


@pytest.mark.slow
def test_layout_takes_only_the_turns_that_a_track_allows():
    rules = inert("turns = [3, 4]")
    wires = ["in -> f.in", "f.left -> a", "f.right -> b"]
    tree = hk.lay_out(hk.Netlist({"f": "fork"}, wires, {"in": "B"}, ["a", "b"]), rules)
    assert {turn for path in paths_of(tree).values() for turn in hk.turns_of(path)} <= {3, 4}
    with pytest.raises(hk.LayoutError, match=r"needs turns of [25], but \[track\] does not allow"):
        hk.lay_out(loop(), rules)


@pytest.mark.slow
def test_a_machine_of_three_states_is_true_to_its_cells(three):
    machine = hk.Machine(hk.load_program("move"), three, {"a": 2})
    assert_true_to_its_cells(machine.layout, three)
    assert_runs_as_on_cells(machine.layout, three, [*range(60), *range(60, 3000, 97), 10**5])
    assert hk.run_machine(machine).registers == {"a": 0, "b": 2}


@pytest.mark.slow
def test_a_deleted_rule_of_three_states_fails_just_where_it_fails_on_cells(three):
    layout = hk.Machine(hk.load_program("move"), three, {"a": 1}).layout
    run = hk.simulate(layout, three, engine="jump")
    run.advance(10**5)
    for rule in sorted(run.rules_used(), key=lambda rule: rule.number)[3::9]:
        errors = []
        for engine in ("jump", "sparse"):
            with pytest.raises(hk.MissingRuleError) as error:
                hk.simulate(layout, three.without_rules([rule.number]), engine=engine).advance(
                    10**5
                )
            errors.append(set(error.value.missing))
        assert errors[0] <= errors[1]


@pytest.mark.slow
def test_a_machine_of_three_states_is_built_as_paths_and_runs_the_same():
    outcomes = []
    for name, flags, version in [("cells.toml", [], 1), ("runs.toml", ["--runs"], 3)]:
        rules = "--rules", "three-states"
        assert hepta("machine", "build", "move", "--set", "a=1", "-o", name, *rules, *flags)[0] == 0
        assert Path(name).read_text().startswith(f"format = {version}\n")
        outcomes.append(hepta("run", name, *rules, "--steps", 99, "--json").json["cells"])
    assert outcomes[0] == outcomes[1]


@pytest.mark.slow
def test_a_netlist_of_three_states_with_a_loop_and_an_open_port_passes_on_cells_too():
    text = """
extends = "three-states"

[[gadget]]
name = "ask"
inputs = { set = "B", ask = "B" }
outputs = ["out"]
parts = { flag = "flag", first = "fixed-switch", second = "fixed-switch" }
wires = [
  "set -> flag.set", "flag.set-out -> flag.a", "flag.a-yes -> first.left",
  "ask -> flag.b", "flag.b-no -> first.right", "first.out -> second.left",
  "flag.a-no -> second.right", "second.out -> out",
]
open = ["flag.b-yes"]

[[scenario]]
name = "set and ask"
gadget = "ask"
enter.set = "B"
leave.out = "B"
"""
    rules = load(text)
    assert hk.try_scenario(rules, rules.scenario("set and ask"), "sparse").passed


def through(gadget, way_in, way_out, rules):
    """A netlist of one gadget, with two of its ports wired and the others open."""
    others = [f"g.{port.name}" for port in rules.gadget(gadget).ports]
    others = [port for port in others if port not in (f"g.{way_in}", f"g.{way_out}")]
    wires = [f"in -> g.{way_in}", f"g.{way_out} -> out"]
    return hk.Netlist({"g": gadget}, wires, {"in": "B"}, ["out"], open=others)


@pytest.mark.parametrize(
    ("way_in", "way_out"), [("inc", "away"), ("dec", "double-away"), ("double-back", "dec-done")]
)
def test_a_track_carries_the_locomotive_that_its_ports_do(three, way_in, way_out):
    layout = hk.lay_out(through("sorter", way_in, way_out, three), three)
    run = assert_runs_as_on_cells(layout.with_locomotive("in", "B"), three, range(50))
    assert run.exits == [("out", "B")]


def test_a_wire_between_ports_with_different_locomotives_is_refused(three):
    sorter = through("sorter", "dec", "double-away", three)
    wires = ["in -> first.in", "first.out -> second.in", "second.out -> out"]
    netlist = hk.Netlist(
        {"first": hk.Part(sorter), "second": hk.Part(sorter)}, wires, {"in": "B"}, ["out"]
    )
    with pytest.raises(hk.InputError, match=r"leaves first/g\.double-away with the rear 'WBW'"):
        hk.lay_out(netlist, three)


@pytest.mark.parametrize(
    ("gadget", "way_in", "way_out"), [("tape", "inc", "inc-done"), ("sorter", "dec", "away")]
)
def test_two_uses_of_the_same_cells_are_refused(three, gadget, way_in, way_out):
    with pytest.raises(hk.InputError, match=f"g.{way_out}.* the same cells"):
        hk.lay_out(through(gadget, way_in, way_out, three), three)


BLANK = """
[states]
W = "#ffffff"
B = "#0000ff"
R = "#ff0000"
M = "#888888"

[track]
state = "W"
colours = ["B"]
rear = ["R"]
turns = [3, 4]
milestones.3 = { M = [2, 6] }
milestones.4 = { M = [3, 6] }

[[gadget]]
name = "wire"
ports.in = { direction = "in", track = ["24(1)", "9(1)", "3(1)", "1(1)", "0"] }
ports.out = { direction = "out", track = ["0", "1(4)", "3(4)", "9(4)", "24(4)"] }

[[scenario]]
name = "wire"
gadget = "wire"
enter.in = "B"
leave.out = "B"

[[gadget]]
name = "dead-end"
ports.in = { direction = "in", track = ["24(1)", "9(1)", "3(1)", "1(1)", "0"] }

[[scenario]]
name = "dead end"
gadget = "dead-end"
enter.in = "B"

[[scenario]]
name = "bends"
bends = true
"""


@pytest.mark.slow
def test_a_blank_track_is_laid_and_run():
    rules = load(BLANK).with_rules(hk.complete(load(BLANK)).added)
    rules = attrs.evolve(rules, on_missing="keep")
    wires = ["in -> a.in", "a.out -> b.in", "b.out -> out"]
    netlist = hk.Netlist({"a": "wire", "b": "wire"}, wires, {"in": "B"}, ["out"])
    layout = hk.lay_out(netlist, rules).with_locomotive("in", "B")
    assert_true_to_its_cells(layout, rules)
    assert Counter(layout.pattern().cells.values()).keys() == {"B", "R", "M"}
    assert assert_runs_as_on_cells(layout, rules, range(60)).exits == [("out", "B")]
