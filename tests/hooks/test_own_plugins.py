"""Plugins of unusual shapes, and sets of plugins other than the installed one."""

import importlib
import json
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import hepta_kit as hk
from hepta_kit import testing
from support import HEPTA, hepta, write

CHATTY = """
import hepta_kit as hk
print("on import")

class Run(hk.ReferenceStepper):
    def advance(self, steps=1):
        print("in a step")
        super().advance(steps)

class Plugin:
    @hk.hookimpl
    def hepta_engines(self):
        print("in a hook")
        return [hk.Engine("chatty", Run)]
"""


def add(plugins, hook, *items):
    plugins.register(SimpleNamespace(**{hook: hk.hookimpl(lambda: items)}), "mine")
    return plugins


@pytest.fixture
def with_chatty_class():
    """Run `hepta` with an entry point that names a class, which prints at every turn."""
    Path("chatty-1.dist-info").mkdir()
    write("chatty-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: chatty\nVersion: 1\n")
    write("chatty-1.dist-info/entry_points.txt", "[hepta_kit]\nchatty = chatty:Plugin\n")
    write("chatty.py", CHATTY)
    environment = os.environ | {"PYTHONPATH": os.getcwd()}
    return lambda command: subprocess.run(
        [HEPTA, *command.split()], env=environment, capture_output=True, text=True
    )


def test_a_class_is_a_plugin_and_what_it_prints_stays_out_of_the_json(with_chatty_class):
    result = with_chatty_class(
        "run --soup 1 --radius 1 --rules life --steps 1 --engine chatty --json"
    )
    assert json.loads(result.stdout)["engine"] == "chatty"
    assert result.stderr.splitlines() == ["on import", "in a hook", "in a step"]


def test_what_a_plugin_prints_on_loading_stays_out_of_an_export(with_chatty_class):
    assert with_chatty_class("export text life").stdout == hepta("export", "text", "life").out


def test_a_plugin_with_no_hook_is_reported():
    plugins = hk.Plugins()
    plugins.register(SimpleNamespace(hepta_engines=list), "unmarked")
    assert "implements no hook" in plugins.infos[0].problems[0]


@pytest.fixture
def own_sparse():
    """Plugins whose `sparse` is not the bundled one, and the list of the runs that it starts."""
    started = []

    def start(setup):
        started.append(setup)
        return hk.ReferenceStepper(setup)

    plugins = hk.Plugins.installed(disabled=["sparse"])
    return add(plugins, "hepta_engines", hk.Engine("sparse", start)), started


@pytest.mark.parametrize("engine", ["sparse", "auto", "jump"])
def test_the_callers_engines_are_the_ones_used(own_sparse, engine):
    plugins, started = own_sparse
    life = hk.load_rules("life")
    hk.simulate(hk.Pattern(), life, engine=engine, plugins=plugins)
    assert hk.try_scenario(life, life.scenarios[0], engine, plugins=plugins).passed
    assert len(started) == 2
    assert hk.check(life, engine, plugins=plugins).passed
    assert len(started) == 2 + len(life.scenarios)


@pytest.mark.parametrize("engine", ["auto", "jump"])
def test_an_engine_started_with_a_bare_setup_finds_the_installed_ones(whole, engine):
    setup = hk.Setup(hk.Pattern(), whole, whole.on_missing)
    assert hk.default_plugins().engines[engine].start(setup).engine == "sparse"


def test_an_engine_chooses_none_that_the_caller_left_out(whole):
    plugins = hk.Plugins.installed(disabled=["sparse"])
    assert hk.simulate(hk.Pattern(), whole, plugins=plugins).engine == "reference"
    with pytest.raises(hk.InputError, match="sparse, which is not loaded"):
        hk.simulate(hk.Pattern(), whole, engine="jump", plugins=plugins)


def test_a_machine_runs_on_the_callers_engines(whole, own_sparse):
    plugins, started = own_sparse
    program = hk.Program.parse("inc a")
    first = hk.run_machine(hk.Machine(program, whole, plugins=plugins))
    second = hk.run_machine(hk.Machine(program, whole), plugins=plugins)
    assert (first.registers, second.registers, len(started)) == ({"a": 1}, {"a": 1}, 2)


def test_any_engine_may_offer_events_and_windows(whole):
    class Wrapper:
        """No subclass of the bundled simulation, though it has the same members."""

        def __init__(self, setup):
            inner = hk.JumpSimulation(setup, setup.layout)
            self.inner = inner
            for name in ("advance_visits", "body", "states", "front", "rules_used"):
                setattr(self, name, getattr(inner, name))

        visits = property(lambda self: self.inner.visits)
        visit_count = property(lambda self: self.inner.visit_count)

        def __getattr__(self, name):
            return getattr(self.inner, name)

    plugins = hk.Plugins.installed(disabled=["jump"])
    machine = hk.Machine(hk.Program.parse("inc a"), whole, plugins=plugins)
    with pytest.raises(hk.InputError, match=r"gadget by gadget.*'jump' is switched off"):
        machine.window(0, 0, 1)
    events = [hk.Parameter("events", False)]
    add(plugins, "hepta_engines", hk.Engine("hop", Wrapper, "", events, True, by_gadget=True))
    result = hk.run_machine(machine, events=True)
    assert (result.engine, [part for _, part, _ in result.events]) == ("hop", ["a", "halt-1"])
    assert [frame.get("0") for frame in machine.window(0, 2, 1)] == ["B", "R", "Y"]
    with pytest.raises(hk.InputError, match="only the hop engine lists events"):
        hk.run_machine(machine, engine="sparse", events=True)


def test_without_the_styles_only_machines_are_lost(monkeypatch):
    listed = hepta("plugins", "--json").json["machine_styles"]
    assert [(style["name"], style["plugin"]) for style in listed] == [
        ("compact", "machines"),
        ("paper", "machines"),
        ("single", "single"),
    ]
    monkeypatch.setenv("HEPTA_DISABLE_PLUGINS", "machines")
    assert hepta("check", "margenstern6-complete").status == 0
    result = hepta("machine", "run", "move")
    assert result.status == 2
    assert "machine style 'compact'" in result.err
    assert "plugin 'machines' is switched off" in result.err
    plugins = hk.Plugins.installed(disabled=["machines", "single"])
    with pytest.raises(hk.InputError, match="no plugin offers a machine style"):
        hk.Machine(hk.load_program("move"), hk.load_rules("life"), plugins=plugins)


@pytest.mark.parametrize("name", hk.default_plugins().machine_styles.items)
def test_bundled_machine_styles(name):
    testing.check_machine_style(
        name, "four-states" if name == "single" else "margenstern6-complete"
    )


def compact(job):
    return hk.default_plugins().machine_styles["compact"].build(job)


def from_zero(job):
    return compact(attrs.evolve(job, values=dict.fromkeys(job.values, 0)))


def halting_for_spinning(job):
    if job.program.target(1) == "spin":
        return compact(attrs.evolve(job, program=hk.Program.parse("inc a")))
    return compact(job)


@pytest.mark.parametrize(
    ("style", "cause"),
    [
        (hk.MachineStyle("x", from_zero), "ends with {'a': 1}, not {'a': 2}"),
        (hk.MachineStyle("x", halting_for_spinning), "though the program never halts"),
        (hk.MachineStyle("x", compact, register_part="{}/r"), "no register in part 'a/r'"),
        (hk.MachineStyle("x", lambda job: None), "of plugin 'mine' failed.*must return a Netlist"),
        (hk.MachineStyle("x", lambda job: hk.Netlist({}, [])), "must have one input"),
        (hk.MachineStyle("x", compact, rewire=lambda job: [None]), "must return a Netlist"),
    ],
)
def test_a_wrong_machine_style_is_caught(whole, style, cause):
    plugins = add(hk.Plugins(), "hepta_machine_styles", style)
    with pytest.raises(AssertionError, match=cause):
        testing.check_machine_style("x", whole, plugins=plugins)


def test_a_machine_names_the_style_that_misplaces_its_registers(whole):
    plugins = add(hk.Plugins(), "hepta_machine_styles", hk.MachineStyle("x", compact, "", "halt-1"))
    with pytest.raises(hk.InputError, match="'x' has no register in part 'halt-1'"):
        hk.Machine(hk.Program.parse("inc a"), whole, style="x", plugins=plugins).pattern()


@pytest.mark.parametrize("wrong", [({"zero": "B"}, {"value": 1}), ({"out": "B"}, {})])
def test_a_behaviour_that_the_cells_contradict_is_caught(whole, wrong):
    liar = attrs.evolve(whole.gadget("register"), behaviour=lambda *_: wrong)
    scenario = hk.Scenario(
        "0", "register", enter={"in": "B"}, leave={"out": "B"}, after={"value": 1}
    )
    rules = attrs.evolve(whole, own_gadgets=[liar], scenarios=[scenario])
    with pytest.raises(AssertionError, match="the behaviour of gadget 'register' gives"):
        testing.check_gadget("register", rules)


def scaffold(kind, monkeypatch):
    """Write a new plugin, load it as if it were installed, and run its own test."""
    assert hepta("plugins", "new", f"my-{kind}", "--kind", kind, "-o", "new").status == 0
    module = f"hepta_my_{kind.replace('-', '_')}"
    monkeypatch.syspath_prepend("new")
    plugins = hk.Plugins.installed()
    plugins.register(importlib.import_module(module), "mine")
    monkeypatch.setattr("hepta_kit.hooks.registry._installed", lambda _: plugins)
    tests = {}
    exec(Path(f"new/tests/test_{module}.py").read_text(), tests)
    tests["test_it_keeps_the_contract"]()


def test_a_scaffolded_python_gadget_works_in_a_circuit_beyond_its_scenarios(monkeypatch):
    scaffold("python-gadget", monkeypatch)
    rules = hk.load_rules("margenstern6-complete")
    part = hk.Part("my-python-gadget", {"length": 11})
    netlist = hk.Netlist({"p": part}, ["a -> p.in", "p.out -> b"], {"a": "G"}, ["b"])
    run = hk.simulate(hk.lay_out(netlist, rules).with_locomotive("a", "G"), rules, engine="jump")
    run.advance(200)
    assert run.exits == [("b", "G")]


def test_a_scaffolded_machine_style_runs_from_the_command_line(monkeypatch):
    scaffold("machine-style", monkeypatch)
    program = write("p.txt", "inc a")
    result = hepta("machine", "run", program, "--style", "my-machine-style", "--json")
    assert result.json["registers"] == {"a": 1}
    assert hepta("plugins", "new", "paper", "--kind", "machine-style").status == 2


def test_a_scaffolded_command_runs_from_the_command_line(monkeypatch):
    scaffold("command", monkeypatch)
    result = hepta("my-command", "o2_1_g54", "--rules", "B2/S34", "--steps", 2, "--json")
    assert result.json == {"populations": [2, 2, 2]}
    for taken in ("run", "census"):
        assert hepta("plugins", "new", taken, "--kind", "command").status == 2
