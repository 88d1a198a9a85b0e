"""The router that follows contours, on several tilings."""

import re

import pytest

import hepta_kit as hk
from hepta_kit.circuits.layout.contours import router
from hepta_kit.circuits.layout.walls import follow_wall
from support import write

LOOP = hk.Netlist(
    {"switch": "fixed-switch"},
    ["in -> switch.left", "switch.out -> switch.right"],
    inputs={"in": "B"},
    once=True,
)

SWITCH = """
tiling = "{tiling}"
neighbours = "{neighbours}"
symmetry = "rotation"
quiescent = "W"
states = {{ W = {{}}, Y = {{}}, B = {{}}, R = {{}}, G = {{}} }}
track = {{ state = "Y", colours = ["B"], rear = ["R"], turns = {turns} }}

[[gadget]]
name = "fixed-switch"
unknown = {unknown}
ports.out = {{ direction = "out", start = ["0", "1(1)"], turns = {straight} }}
ports.left = {{ direction = "in", start = ["0", "1({left})"], turns = {straight} }}
ports.right = {{ direction = "in", start = ["0", "1({right})"], turns = {straight} }}

[[scenario]]
name = "bends"
bends = true

[[scenario]]
name = "left"
gadget = "fixed-switch"
enter = {{ left = "B" }}
leave = {{ out = "B" }}

[[scenario]]
name = "right"
gadget = "fixed-switch"
enter = {{ right = "B" }}
leave = {{ out = "B" }}
"""


def synthesised_switch(name, neighbours, turns):
    sides = hk.find_tiling(name).sides
    text = SWITCH.format(
        tiling=name,
        neighbours=neighbours,
        turns=list(turns),
        straight=[sides // 2, (sides + 1) // 2, sides // 2],
        # Where three bare arms look alike, some cell beside them must tell them apart.
        unknown=["2(1)", "2(2)", "2(3)"] if name in ("4,6", "6,4") else [],
        left=min(3, sides - 2),
        right=max(4, sides - 1),
    )
    return hk.synthesize(hk.load_rules(write("switch.toml", text)), attempts=1).rules


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "neighbours", "turns"),
    [
        ("5,4", "sides", range(1, 5)),
        ("4,5", "sides", range(1, 4)),
        ("7,3", "sides", range(2, 6)),
        ("8,3", "sides", range(2, 7)),
        pytest.param("4,6", "sides", range(1, 4), marks=pytest.mark.long),
        pytest.param("6,4", "sides", range(1, 6), marks=pytest.mark.long),
        pytest.param("5,4", "vertices", range(1, 5), marks=pytest.mark.long),
    ],
)
def test_a_locomotive_goes_round_a_synthesised_loop(name, neighbours, turns):
    pytest.importorskip("pysat")
    rules = synthesised_switch(name, neighbours, turns)
    layout = hk.lay_out(LOOP, rules, router="contours")
    length = layout.track_lengths["switch.out"]
    watched = layout.track_cell("switch.out", 5)
    run = hk.simulate(layout.with_locomotive("in", "B").pattern(), rules, engine="reference")

    def pattern_when_it_passes():
        for _ in range(30):
            run.advance(1)
            if run.pattern().cells.get(watched) == "B":
                return run.pattern()
        pytest.fail("the locomotive does not come")

    first_lap = pattern_when_it_passes()
    run.advance(length - 1)
    assert pattern_when_it_passes() == first_lap


@pytest.mark.slow
def test_a_track_that_cannot_close_a_loop_is_told_which_turns_it_needs():
    pytest.importorskip("pysat")
    rules = synthesised_switch("5,4", "sides", [2, 3])
    with pytest.raises(hk.LayoutError, match="a loop needs the turns 1 and 4"):
        hk.lay_out(LOOP, rules)


@pytest.mark.parametrize("name", ["7,3", "5,4", "4,5", "3,7", "6,6"])
@pytest.mark.parametrize("is_on_left", [True, False])
def test_a_walk_round_one_cell_passes_all_that_touch_it(name, is_on_left):
    tiling = hk.find_tiling(name)
    center = tiling.center
    walk = follow_wall(center, center.sons[0], lambda c: c is not center, is_on_left=is_on_left)
    cells = list(dict.fromkeys(walk))
    assert len(cells) == tiling.sides * (tiling.cells_at_vertex - 2)
    sectors = [cell.sector for cell in cells if cell.level == 1][1:]
    assert sectors == sorted(range(2, tiling.sides + 1), reverse=not is_on_left)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["four-states", "three-states"])
def test_a_machine_on_the_heptagrid_runs_along_contours(name):
    rules = hk.load_rules(name)
    machine = hk.Machine(hk.load_program("double"), rules, {"a": 2})
    layout = hk.lay_out(machine.netlist, rules, router="contours").with_locomotive("start", "B")
    cells = hk.simulate(layout.pattern(), rules, engine="sparse")
    jump = hk.simulate(layout, rules, engine="jump")
    for run in (cells, jump):
        run.advance(20 * layout.cell_count)
    assert cells.pattern() == jump.pattern()
    assert jump.arguments("b") == {"value": 4}


@pytest.mark.slow
@pytest.mark.parametrize(("first", "second"), [("left", "right"), ("right", "left")])
@pytest.mark.parametrize(("passing", "flipping"), [("", ", delay"), (", delay", "")])
def test_delays_are_long_enough(whole, first, second, passing, flipping):
    netlist = hk.Netlist(
        {"copy": "fork", "gate": hk.Part("filter", {"colour": "B"})},
        [
            "in -> copy.in",
            f"copy.{first} -> gate.in{passing}",
            f"copy.{second} -> gate.control{flipping}",
            "gate.out -> out",
        ],
        inputs={"in": "B"},
        outputs=["out"],
    )
    layout = hk.lay_out(netlist, whole, router="contours")
    assert layout.races() == []
    run = hk.simulate(layout.with_locomotive("in", "B"), whole, engine="jump")
    run.advance(10 * layout.cell_count)
    assert dict(run.exits) == hk.Railway(netlist, whole).send("in")


@pytest.mark.slow
def test_a_layout_past_the_limit_is_refused_with_a_fair_estimate(monkeypatch):
    rules = hk.load_rules("pentagrid-railway")
    netlist = hk.Machine(hk.load_program("double"), rules).netlist
    cells = sum(hk.lay_out(netlist, rules).track_lengths.values())
    for limit in (cells // 10, cells - 1):
        monkeypatch.setattr(router, "MAX_TRACK_CELLS", limit)
        with pytest.raises(hk.InputError, match=f"the limit is {limit:,}") as refusal:
            hk.lay_out(netlist, hk.load_rules("pentagrid-railway"))
        estimate = re.search(r"about ([\d,]+) cells", str(refusal.value))[1]
        assert cells / 2 < int(estimate.replace(",", "")) < 2 * cells


def test_an_unknown_router_is_refused(whole):
    with pytest.raises(hk.InputError, match="arches"):
        hk.lay_out(LOOP, whole, router="arch")
