"""A rule set chooses its gadgets and its machine style from TOML alone."""

from types import SimpleNamespace

import attrs
import pytest

import hepta_kit as hk
from support import hepta, write

BASE = 'extends = "margenstern6-complete"\n'
BARE = """family = "margenstern6"
states = { W = "#fff", Y = "#ff0", B = "#00f", G = "#0f0", R = "#f00" }
track = { state = "Y", colours = ["B", "G"], rear = ["R"] }
"""
OWN_FORK = """
[[gadget]]
name = "fork"
ports.in = { direction = "in", track = ["3(5)", "1(5)", "0"] }
ports.left = { direction = "out", track = ["0", "1(2)", "4(2)"] }
ports.right = { direction = "out", track = ["0", "1(7)", "3(7)"] }
"""
ONE_FORK = hk.Netlist({"f": "fork"}, ["a -> f.in", "f.left -> b"], {"a": "B"}, ["b"], ["f.right"])


def offering(*packs):
    plugins = hk.Plugins.installed()
    plugins.register(SimpleNamespace(hepta_gadgets=hk.hookimpl(lambda: packs)), "shop")
    return plugins


def renamed_register(whole):
    """The bundled register, under another name and with another name for its parameter."""
    register = whole.gadget("register")

    def behaviour(arguments, port, colour):
        leave, after = register.behaviour({"value": arguments["n"]}, port, colour)
        return leave, {"n": after["value"]}

    return hk.Gadget(
        "abacus",
        lambda n: register(value=n),
        [hk.Parameter("n", 0, range(50))],
        behaviour=behaviour,
        tape=hk.Tape("n", register.tape.read),
    )


@pytest.mark.slow
@pytest.mark.parametrize("style", ["compact", "paper"])
def test_a_machine_runs_on_a_register_from_another_family(whole, style):
    plugins = offering(hk.GadgetPack("elsewhere", [renamed_register(whole)]))
    text = f'{BASE}machine_style = "{style}"\nroles.register = "beads"\n'
    text += 'borrow.beads = { family = "elsewhere", gadget = "abacus" }'
    rules = hk.load_rules(write("r.toml", text), plugins=plugins)
    machine = hk.Machine(hk.Program.parse("dec a else z\nz:"), rules, {"a": 3})
    assert machine.style == style
    assert hk.run_machine(machine).registers == {"a": 2}
    assert {"beads", "register"} & set(machine.layout.parts.values()) == {"beads"}


def test_a_plugins_gadget_can_replace_its_namesake_in_the_family(whole):
    mine = attrs.evolve(whole.gadget("fork"), summary="mine")
    scenario = attrs.evolve(whole.scenario("fork, G"), name="only G")
    plugins = offering(hk.GadgetPack("margenstern6", [mine], [scenario]))
    path = write("r.toml", BARE + 'borrow.fork = { plugin = "shop" }')
    rules = hk.load_rules(path, plugins=plugins)
    assert rules.gadget("fork").summary == "mine"
    assert [scenario.name for scenario in rules.using("fork").scenarios] == ["only G"]
    with pytest.raises(hk.InputError, match="fork"):
        hk.Railway(ONE_FORK, rules)


def test_an_own_gadget_does_not_inherit_the_familys_scenarios():
    assert hk.Railway(ONE_FORK, hk.load_rules(write("a.toml", BARE))).send("a") == {"b": "B"}
    with pytest.raises(hk.InputError, match="fork"):
        hk.Railway(ONE_FORK, hk.load_rules(write("b.toml", BARE + OWN_FORK)))


def test_the_later_file_decides_between_borrowing_and_defining():
    write("a.toml", BARE + OWN_FORK)
    write("b.toml", 'extends = "a.toml"\nborrow.fork = { plugin = "railway" }')
    write("c.toml", 'extends = "b.toml"' + OWN_FORK)
    for name, track_length in (("a", 3), ("b", 4), ("c", 3)):
        assert hepta("rules", "new", f"{name}2.toml", "--from", f"{name}.toml").status == 0
        for path in (f"{name}.toml", f"{name}2.toml"):
            assert len(hk.load_rules(path).gadget("fork").ports[0].track) == track_length


@pytest.mark.parametrize("start", [BASE, BARE])
def test_a_copy_keeps_the_choices(start):
    text = start + 'Machine_Style = "paper"\nROLES.Register = "tape"\n'
    text += 'borrow.tape = { plugin = "railway", gadget = "register" }'
    assert hepta("rules", "new", "copy.toml", "--from", write("r.toml", text)).status == 0
    copy = hk.load_rules("copy.toml")
    assert (copy.machine_style, copy.gadget_for("register").name) == ("paper", "tape")


def test_a_rule_set_that_chooses_nothing_gets_the_first_style_and_the_plain_names():
    rules = hk.load_rules(write("r.toml", BARE))
    machine = hk.Machine(hk.load_program("move"), rules)
    assert (machine.style, machine.netlist.parts["a"].gadget) == ("compact", "register")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('roles.registr = "x"', "r.toml:2: unknown key 'registr'; did you mean 'register'"),
        ("borrow.x = {}", "r.toml:2: say which family or plugin"),
        ('borrow.x = { family = "no" }', "r.toml:2: cannot borrow 'x': unknown family 'no'"),
        ('borrow.x = { plugin = "no" }', "r.toml:2: cannot borrow 'x': unknown plugin"),
        ('borrow.x = { plugin = "railway" }', "r.toml:2: cannot borrow 'x': unknown gadget 'x'"),
        ('borrow.fork = { plugin = "railway" }' + OWN_FORK, "r.toml:2: this file both borrows"),
        ('roles.register = "fork"', "gadget 'fork' has no tape"),
        ('roles.register = "x"', "has no register, which its [roles] table can name"),
        ('machine_style = "papr"', "unknown machine style 'papr'; did you mean 'paper'"),
    ],
)
def test_a_wrong_choice_is_named(line, cause):
    result = hepta("machine", "run", "move", "--rules", write("r.toml", BASE + line))
    assert (result.status, cause in result.err) == (2, True), result.err


def test_a_name_that_a_plugin_has_in_two_families_needs_the_family(whole):
    plugins = offering(*(hk.GadgetPack(family, [whole.gadget("fork")]) for family in "pq"))
    with pytest.raises(hk.InputError, match="say which family is meant, p or q"):
        hk.load_rules(write("r.toml", BARE + 'borrow.fork.plugin = "shop"'), plugins=plugins)
