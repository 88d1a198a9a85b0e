from pathlib import Path

import pytest

import hepta_kit as hk
from hepta_kit.authoring.synthesis import attempt, synthesizing
from hepta_kit.testing import check_gadget
from support import hepta, write
from synthesis_support import BARE, CROSSING, TOGGLE, WIRE, load, naive_run


def ports_passed(rules, structure, port, colour):
    """The ways out that a front reaches, and whether the gadget is left as it was."""
    start = structure.with_locomotive(port, colour).in_states(rules.states)
    frames = naive_run(rules, start.cells, 30)
    passed = [
        way.name
        for way in structure.ports
        if way.direction == "out" and any(f.get(way.lead(1)[0]) == colour for f in frames)
    ]
    return passed, frames[-1] == dict(structure.on_test_bench().cells)


def test_a_crossing_is_found_and_written():
    before = load(CROSSING)
    result = hepta("rules", "synthesize", "spec.toml", "--attempts", 1, "--write", "--json")
    assert result.status == 0
    after = hk.load_rules("spec.toml")
    assert after.rules[: len(before)] == before.rules
    assert [str(rule) for rule in after.rules[len(before) :]] == result.json["added"]
    chosen = result.json["cells"]["cross"]
    assert sorted(chosen) == sorted(["1(2)", "1(4)", "1(5)", "1(7)", "3(1)", "2(2)"])
    cross = after.gadget("cross")()
    assert {cell: cross.pattern.get(cell, "W") for cell in chosen} == chosen
    assert "unknown" not in Path("spec.toml").read_text()
    assert ports_passed(after, cross, "west", "B") == (["east"], True)
    assert ports_passed(after, cross, "south", "B") == (["north"], True)
    assert not set(result.json["numbers"]) & set(hk.check(after).unused)


def test_gadgets_with_states_from_an_empty_table():
    load(BARE + WIRE + TOGGLE)
    result = hepta("rules", "synthesize", "spec.toml", "--attempts", 1, "--write", "--json")
    assert sorted(result.json["cells"]) == ["toggle state=open", "toggle state=shut"]
    rules = hk.load_rules("spec.toml")
    toggle = rules.gadget("toggle")
    assert toggle.parameters[0].default == "open"
    for state, other, exits in (("open", "shut", ["out"]), ("shut", "open", [])):
        structure = toggle(state=state)
        assert ports_passed(rules, structure, "in", "F")[0] == exits
        start = structure.with_locomotive("in", "F").in_states(rules.states)
        end = toggle(state=other).on_test_bench().in_states(rules.states)
        assert naive_run(rules, start.cells, 30)[-1] == dict(end.cells)


@pytest.mark.parametrize("symmetry", ["none", "rotation-reflection", "permutation"])
def test_the_other_symmetries(symmetry):
    result = hk.synthesize(load(f'symmetry = "{symmetry}"' + BARE + WIRE), attempts=1)
    assert hk.check(result.rules).passed
    assert result.added


def test_a_scenario_with_no_gadget_and_a_fixed_length():
    scenario = '[[scenario]]\nname = "hop"\ncells.F = ["0"]\ncells.T = ["1(1)"]\nsteps = 2\n'
    result = hk.synthesize(load(BARE + scenario + 'expect.R = ["1(1)"]'), attempts=1)
    start = {hk.CENTER: "F", hk.cell("1(1)"): "T"}
    assert naive_run(result.rules, start, 2)[-1] == {hk.cell("1(1)"): "R"}


def test_where_cells_keep_their_state_only_changes_are_added_and_nothing_breaks():
    still = '[[scenario]]\nname = "still"\ncells.F = ["0"]\ncells.T = ["1(1)"]\n'
    moving = still.replace('"still"', '"moving"') + 'expect.R = ["0"]\n'
    head = 'on_missing = "keep"' + BARE
    assert all(rule.changes_state for rule in hk.synthesize(load(head + WIRE), attempts=1).added)
    assert hk.synthesize(load(head + still + moving), attempts=1).status == "impossible"


def test_nothing_to_do(whole):
    result = hk.synthesize(whole)
    assert (result.status, result.added, result.cells) == ("found", (), {})


def test_none_exists_is_told_from_out_of_time():
    # With this rule no front can enter a straight track.
    load(BARE + '[rules]\n1 = "T-FWWTWWW:T"\n2 = "T-FWWWTWW:T"\n' + WIRE)
    text = Path("spec.toml").read_text()
    result = hepta("rules", "synthesize", "spec.toml", "--max-delay", 3, "--write", "--json")
    assert (result.status, result.json["status"], result.json["added"]) == (1, "impossible", [])
    assert 'none exists for "wire" within these bounds' in result.err
    assert "at most 3 steps" in result.err
    assert Path("spec.toml").read_text() == text
    load(CROSSING)
    result = hepta("rules", "synthesize", "spec.toml", "--budget", 0.001, "--json")
    assert (result.status, result.json["status"]) == (1, "out of time")
    assert "may still exist" in result.err


def test_an_early_answer_that_blocks_a_later_gadget_is_undone():
    # Alone, the first gadget is simplest with a blank cell. But by rule 1, a lone front stays.
    rules = load(
        BARE
        + """
        [rules]
        1 = "F-WWWWWWW:F"
        [[gadget]]
        name = "first"
        unknown = ["1(1)"]
        [[gadget]]
        name = "second"
        extends = ["first"]
        [[scenario]]
        name = "the front dies"
        gadget = "second"
        cells.F = ["0"]
        expect = {}
        steps = 1
        """
    )
    result = hk.synthesize(rules, attempts=1)
    assert result.cells["first"]["1(1)"] != "W"
    assert hk.check(result.rules).passed
    alone = load(Path("spec.toml").read_text().partition("[[scenario]]")[0])
    assert hk.synthesize(alone, attempts=1).cells == {"first": {"1(1)": "W"}}


@pytest.mark.slow
def test_the_same_seed_gives_the_same_answer_and_more_attempts_fewer_rules():
    rules = load(CROSSING)
    first, again = (hk.synthesize(rules, attempts=1, seed=5) for _ in range(2))
    assert (first.added, first.cells) == (again.added, again.cells)
    assert len(hk.synthesize(rules, attempts=6, seed=5).added) < len(first.added)
    assert hk.synthesize(rules, attempts=1, seed=6).added != first.added


def test_an_answer_that_the_checker_fails_is_not_offered(monkeypatch):
    real = synthesizing._new_rules
    monkeypatch.setattr(synthesizing, "_new_rules", lambda *given: real(*given)[1:])
    result = hk.synthesize(load(BARE + WIRE), attempts=1)
    assert (result.status, result.added) == ("rejected", ())
    assert "through" in result.blocked_by


def test_luby():
    assert [attempt.luby(i) for i in range(15)] == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--budget", "0"], "positive number"),
        (["--budget", "nan"], "positive number"),
        (["--attempts", "0"], "at least 1"),
        (["--max-delay", "65"], "from 0 to 64"),
        (["--jobs", "-1"], "from 0 to 256"),
    ],
)
def test_bad_settings(flags, message):
    load(BARE + WIRE)
    result = hepta("rules", "synthesize", "spec.toml", *flags)
    assert (result.status, message in result.err) == (2, True)


def test_specifications_that_cannot_be_used_are_refused_before_the_search():
    with pytest.raises(hk.InputError, match=r"spec\.toml:\d+: .*past the limit of 50,000"):
        hk.synthesize(load(BARE + WIRE + "steps = 100000"))
    unreached = TOGGLE.replace(
        "[[scenario]]", 'parameters.state.odd.unknown = ["1(6)"]\n[[scenario]]', 1
    )
    with pytest.raises(hk.InputError, match=r"1\(6\) of parameters.state.odd is unknown, but no"):
        hk.synthesize(load(BARE + unreached))
    load(BARE + TOGGLE, "base.toml")
    write("spec.toml", 'extends = "base.toml"')
    result = hepta("rules", "synthesize", "spec.toml", "--write", "--checkpoint", "c.json")
    assert "base.toml" in result.err
    assert (result.status, Path("c.json").exists()) == (2, False)


def test_an_unknown_cell_of_track_that_is_chosen_blank_is_written_so():
    gadget = WIRE.partition("[[scenario]]")[0].replace("ports.in", 'unknown = ["0"]\nports.in')
    load(BARE + gadget)
    assert hepta("rules", "synthesize", "spec.toml", "--attempts", 1, "--write").status == 0
    rules = hk.load_rules("spec.toml")
    assert rules.gadget("wire")().pattern.get("0") == "W"
    assert hk.check(rules).passed


@pytest.mark.slow
def test_a_found_gadget_becomes_a_plugin_that_keeps_the_contract():
    load(CROSSING)
    assert "unknown cells" in hepta("plugins", "new", "cross", "--from", "spec.toml").err
    hepta("rules", "synthesize", "spec.toml", "--attempts", 1, "--write")
    assert hepta("plugins", "new", "cross", "--from", "spec.toml").status == 0
    assert '"cross", "five-states"' in Path("cross/tests/test_hepta_cross.py").read_text()

    class Plugin:
        @hk.hookimpl
        def hepta_gadgets(self):
            return [hk.load_gadgets("cross/hepta_cross/gadgets.toml")]

    plugins = hk.Plugins.installed()
    plugins.register(Plugin(), "cross")
    check_gadget("cross", "five-states", plugins=plugins)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (BARE + WIRE, [], "must extend a bundled"),
        ('extends = "five-states"', [], "no [[gadget]] called 'wire'"),
        ('extends = "five-states"\nwithout = [2]' + WIRE.replace('"F"', '"B"'), [], "only add"),
        (BARE + WIRE, ["--kind", "engine"], "only a plugin of the kind gadget"),
    ],
)
def test_what_cannot_become_a_plugin(text, flags, message):
    load(text)
    result = hepta("plugins", "new", "wire", "--from", "spec.toml", *flags)
    assert (result.status, message in result.err, Path("wire").exists()) == (2, True, False)


LONG = """
[[gadget]]
name = "stretch"
unknown = ["1(6)", "1(7)"]
ports.in = { direction = "in", track = ["8(4)", "3(4)", "1(4)", "0"] }
ports.out = { direction = "out", track = ["0", "1(1)", "3(1)", "8(1)", "21(1)"], rear = "RR" }
[[scenario]]
name = "it comes out longer"
gadget = "stretch"
enter = { in = "F" }
leave = { out = "F" }
"""


def test_a_port_can_ask_for_a_longer_locomotive():
    rules = hk.synthesize(load(BARE + LONG), attempts=1).rules
    stretch = rules.gadget("stretch")()
    frames = naive_run(rules, stretch.with_locomotive("in", "F").in_states(rules.states).cells, 20)
    way_out = stretch.port("out").track[2:]
    assert "RRF" in ["".join(frame[cell] for cell in way_out) for frame in frames]


def test_a_locomotive_of_the_wrong_length_does_not_count():
    plain = 'extends = "five-states"' + LONG.replace('"F"', '"B"')
    [fault] = hk.try_scenario(load(plain), "it comes out longer").faults
    assert fault == "expected B by 'out' to leave, got BRYY by 'out'"
    with pytest.raises(hk.InputError, match="needs 3 cells of track"):
        hk.check(load(plain.replace('"0", "1(1)", "3(1)", "8(1)", "21(1)"', '"0", "1(1)"')))


def test_a_rear_in_the_fronts_colour_is_not_a_second_locomotive():
    rules = load(BARE.replace('rear = ["R"]', 'rear = ["F", "R"]') + WIRE)
    assert hk.synthesize(rules, attempts=1).status == "found"
