"""Changing and removing what a rule set file holds: states, its track, gadgets and scenarios."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.authoring.editing.tracks import clear_path
from support import write

PULSE = hk.bundled_path("pulse.toml").read_text("utf-8")
RAILWAY = 'extends = "margenstern6-complete"\n'
FIGURE = (
    '\n[[figure]]\nname = "f"\ncaption = "c"\n[[figure.panel]]\nscenario = "a spark runs along"\n'
)


def opened(text):
    return hk.RuleSetFile.open(write("r.toml", text))


def refused(file, edit, message):
    before = file.text
    with pytest.raises(hk.InputError, match=message):
        edit()
    assert file.text == before


@pytest.mark.parametrize("letter", "WTSAV")
def test_a_relettered_automaton_still_passes_its_scenarios(letter):
    file = opened(PULSE)
    # 5 is also a count in the schemes, where it must stay.
    file.reletter_state(letter, "5")
    assert file.rules.states.letters == "WTSAV".replace(letter, "5")
    assert hk.check(file.rules).passed
    file.reletter_state("5", letter)
    assert file.text == PULSE


def test_a_new_letter_must_mean_nothing_else():
    file = opened(PULSE)
    refused(file, lambda: file.reletter_state("T", "S"), "there is a state S already")
    file = opened('[states]\nW = "#fff"\nA = "#000"\nB = "#00f"\n[rules]\n1 = "W-bWWWWWW:W"\n')
    refused(file, lambda: file.reletter_state("A", "b"), "would change its meaning")


def test_states_that_others_rely_on_stay():
    file = opened(RAILWAY)
    refused(file, lambda: file.reletter_state("M", "X"), "is declared here")
    file = opened('family = "margenstern6"\n[states]\nW = "#fff"\nM = "#000"\n')
    refused(file, lambda: file.remove_state("M"), "plugins draw")


def test_a_state_goes_with_its_rules_and_the_others_keep_their_colours():
    text = '[states]\nW = {}\nA = {}\nC = {}\n[rules]\n1 = "A-WWWWWWW:C"\n2 = "C-*WWWWWW:C"\n'
    file = opened(text)
    colour = file.rules.states["C"].colour
    assert file.remove_state("A") == [1]
    assert [str(rule) for rule in file.rules] == ["C-WWWWWWW:C", "C-WWWWWWC:C"]
    assert file.rules.states["C"].colour == colour
    refused(file, lambda: file.remove_state("W"), "quiescent")
    file = opened(PULSE)
    refused(file, lambda: file.remove_state("V"), "still in use")


def test_a_removed_state_is_not_read_as_its_other_case():
    states = '[states]\nW = "#fff"\nB = "#00f"\nb = "#0ff"\n'
    file = opened(states + '[[scenario]]\nname = "s"\ncells = { b = ["0"] }\n')
    refused(file, lambda: file.remove_state("b"), "change its meaning")


def test_the_track_can_be_changed():
    style = hk.TrackStyle("Y", "BGM", "RR")
    for text in (
        RAILWAY,
        '[states]\nW={}\nY={}\nB={}\nG={}\nM={}\nR={}\n[track]\nstate="M"\ncolours="B"',
    ):
        file = opened(text)
        file.set_track(style)
        assert file.rules.track == style


def test_a_setting_that_brings_a_conflict_is_refused():
    file = opened(PULSE)
    # The valve tells left from right.
    with pytest.raises(hk.ConflictError):
        file.set_setting("symmetry", "permutation")
    file.set_setting("on_missing", "keep")
    assert file.rules.on_missing == "keep"


def test_a_new_name_is_taken_up_wherever_the_old_one_stood():
    circuit = '\n[[gadget]]\nname = "long"\ninputs = { a = "S" }\nparts = { x = "wire" }\n'
    file = opened(PULSE + circuit + FIGURE)
    file.rename_gadget("wire", "lead")
    file.rename_scenario("a spark runs along", "runs")
    assert file.rules.scenario("runs").gadget == "lead"
    assert file.rules.gadget("long").circuit().parts["x"].gadget == "lead"
    assert file.rules.report.figures[0].panels[0].scenario == "runs"
    refused(file, lambda: file.remove_gadget("lead"), "'lead' is still needed here")
    refused(file, lambda: file.remove_scenario("runs"), "'runs' is still needed here")
    file.remove_gadget("long")
    refused(file, lambda: file.remove_gadget("lead"), "'runs' is still needed here")
    file.remove_gadget("valve")
    assert [scenario.name for scenario in file.rules.scenarios] == ["runs"]


def test_a_renamed_crossing_keeps_its_role():
    file = opened(PULSE.replace('"valve"\n', '"crossing"\n'))
    file.rename_gadget("crossing", "bridge")
    assert file.rules.gadget_for("crossing").name == "bridge"


def test_what_is_not_the_files_own_is_left_alone():
    file = opened(RAILWAY)
    refused(file, lambda: file.remove_gadget("fork"), "comes from a plugin")
    refused(file, lambda: file.remove_scenario("fork, B"), "is defined here")
    ranged = '[[scenario]]\nname = "up {n}"\nfor = "n from 0 to 1"\ngadget = "register"\n'
    file = opened(RAILWAY + ranged + 'with = { value = "n" }\n')
    refused(file, lambda: file.remove_scenario("up 1"), "one of a range")


def test_each_value_of_a_parameter_builds_what_was_drawn_for_it():
    file = opened(PULSE)
    wire = file.rules.gadget("wire")()

    def wire_with(cells):
        return hk.Structure(wire.pattern.painted(cells), wire.ports, wire.style)

    drawn = {"up": wire_with({"1(1)": "V"}), "down": wire_with({"1(5)": "A"})}
    for name, parameter in (("new", "way"), ("wire", "way"), ("valve", "side")):
        for value, structure in drawn.items():
            file.set_choice(name, parameter, value, structure)
        for value, structure in drawn.items():
            built = file.rules.gadget(name)(**{parameter: value}).pattern
            assert built.in_states(file.rules.states) == structure.pattern
    no_ports = hk.Structure(wire.pattern)
    refused(file, lambda: file.set_choice("new", "way", "up", no_ports), "the same ports")
    file.set_choice("new", "cap", "on", wire_with({"1(1)": "A"}))
    refused(file, lambda: file.set_choice("new", "way", "up", drawn["up"]), "paints over")


def test_a_circuit_is_written_with_its_parameters():
    parts = {"copy": "fork", "gate": hk.Part("filter", {"colour": "C"})}
    wires = ["in -> copy.in", "copy.left -> gate.in", "copy.right -> gate.control, delay 2"]
    netlist = hk.Netlist(parts, [*wires, "gate.out -> out"], {"in": "B"}, ["out"], name="toggle")
    file = opened(RAILWAY)
    for _ in range(2):
        file.set_circuit(netlist, {"state": {"open": {"C": "B"}, "shut": {"C": "G"}}})
    shut = file.rules.gadget("toggle").circuit(state="shut")
    assert shut.wires == netlist.wires
    railway = hk.Railway(shut, file.rules)
    assert [railway.send("in"), railway.send("in")] == [{}, {"out": "B"}]


@pytest.mark.slow
@given(st.sampled_from(hk.ring(4)), st.sampled_from(hk.ring(4)), st.sampled_from(hk.disc(1)))
def test_a_new_track_touches_nothing_on_its_way(start, end, obstacle):
    path = clear_path(start, end, [obstacle])
    assert (path[0], path[-1]) == (start, end)
    assert all(there in here.neighbours for here, there in pairwise(path))
    assert all(hk.distance(cell, obstacle) >= 2 for cell in path)
    assert all(2 <= turn <= 5 for turn in hk.turns_of(path))
    assert clear_path(start, end, []) == hk.shortest_path(start, end)


@pytest.mark.parametrize("name", ["5,4", "4,5", "8,3"])
def test_a_track_goes_round_on_any_tiling(name):
    centre = hk.find_tiling(name).center
    ring = hk.ring(3, centre)
    path = clear_path(ring[0], ring[len(ring) // 2], [centre])
    assert all(there in here.neighbours for here, there in pairwise(path))
    assert min(cell.level for cell in path) >= 2


def test_rules_are_added_on_another_tiling():
    file = opened('tiling = "5,4"\n[states]\nW = {}\nB = {}\n')
    assert [str(rule) for rule in file.add(["W-BWWWW:B"])] == ["W-WWWWB:B"]
    with pytest.raises(hk.ConflictError):
        file.add(["W-WWBWW:W"])


def test_a_track_out_of_a_closed_ring_is_refused():
    with pytest.raises(hk.InputError, match="keeps clear"):
        clear_path(hk.CENTER, hk.ring(5)[0], hk.ring(2))
