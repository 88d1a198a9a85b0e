"""Objects show themselves in a notebook, and behave as its user expects."""

import pickle
import re
from xml.etree import ElementTree

import attrs
import pytest

import hepta_kit as hk
from support import AWKWARD


def texts_in(svg):
    return {element.text for element in ElementTree.fromstring(svg).iter() if element.text}


def test_gadgets_and_runs_draw_themselves(whole):
    fork = whole.gadgets["fork"]
    history = hk.run(fork.with_locomotive("in", "B"), whole, steps=6)
    for thing in (fork, fork(), history[0], history, hk.animate(history)):
        assert whole.states["Y"].colour in thing._repr_svg_()
    assert "t = 6" in history._repr_svg_()


@pytest.mark.slow
def test_what_is_too_large_to_draw_falls_back_on_text(whole):
    chain = whole.gadgets["dd-d"]
    too_large = attrs.evolve(chain, parameters=[attrs.evolve(chain.parameters[0], default=4)])
    assert too_large._repr_svg_() is None
    machine = hk.Machine(hk.load_program("korec-u22"), whole)
    assert machine._repr_svg_() is None
    assert "margenstern6-complete" in repr(machine)


def test_a_frame_has_its_historys_colours():
    states = hk.States([hk.State("W", "#ffffff"), hk.State("B", "#123456")], "W")
    rules = hk.RuleSet(states, on_missing="keep").with_rules(["W-BWWWWWW:B"])
    start = hk.Pattern({"0": "B"})
    history = hk.run(start, rules, steps=1)
    assert "#123456" not in start._repr_svg_()
    derived = [history[1].mirrored(), start | history[1], pickle.loads(pickle.dumps(history[1]))]
    for frame in (*history, *derived):
        assert "#123456" in frame._repr_svg_()
    assert history[1].painted({"0": "Q"})._repr_svg_()


def test_a_netlist_shows_its_parts_and_ports(whole):
    netlist = whole.gadget("flip-flop").circuit()
    assert texts_in(netlist._repr_svg_()) >= {*netlist.parts, *netlist.inputs, *netlist.outputs}


def test_a_netlist_with_a_wire_to_nowhere_falls_back_on_text():
    assert hk.Netlist({"a": "fork"}, ["a.left -> b.in"])._repr_svg_() is None


def test_a_machine_shows_its_layout(whole):
    machine = hk.Machine(hk.Program.parse("inc a"), whole)
    assert machine._repr_svg_() == hk.export("svg", whole, hk.draw(machine.layout, whole))


def test_a_rule_set_shows_its_first_rules_and_counts_the_rest(published):
    html = attrs.evolve(published, title=AWKWARD)._repr_html_()
    text = re.sub("<[^>]*>", "", html)
    assert "510 rules on the heptagrid" in text
    assert "\n1WWWWWWWWW\n" in text
    assert html.count("<tr>") - 1 + int(re.search(r"(\d+) more rules", text)[1]) == 510
    assert "&lt;b&gt;" in html


def test_a_trace_shows_the_rules_that_fire(published):
    html = hk.trace(published, "fork, B", ["0", "1(1)"])._repr_html_()
    assert "<th>cell 1(1)</th>" in html
    assert "99 <code>Y-WWBWYWY:B</code>" in html


def test_scenarios_are_looked_up_by_name_or_by_position(published):
    for index, scenario in enumerate(published.scenarios):
        assert published.scenarios[scenario.name] is published.scenarios[index] is scenario
        assert scenario.name in published.scenarios
    assert "fork, Q" not in published.scenarios
    with pytest.raises(KeyError, match="did you mean 'fork, "):
        published.scenarios["fork, Q"]


@pytest.mark.parametrize("name", ["7,3", "5,4"])
def test_a_pattern_moves_to_a_cell_or_an_address(name):
    tiling = hk.find_tiling(name)
    dot = hk.Pattern({"0": "B"}, tiling=tiling)
    for place in ("3(1)", hk.cell("3(1)", tiling)):
        assert dot.moved(place) == hk.Pattern({"3(1)": "B"}, tiling=tiling)


def test_a_pattern_gives_its_states_as_a_dictionary_does():
    assert sorted(hk.Pattern({"0": "Y", "1(1)": "B", "1(2)": "Y"}).values()) == ["B", "Y", "Y"]


def test_a_history_says_which_steps_it_has():
    history = hk.run(hk.Pattern(), hk.RuleSet(hk.States.of("WB")), 2, on_missing="keep")
    with pytest.raises(IndexError, match="steps 0 to 2, not 9"):
        history[9]
