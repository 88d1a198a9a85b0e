"""The bundled plugins keep the contracts, and the contracts catch plugins that do not."""

import importlib
import itertools
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import hepta_kit as hk
from hepta_kit import testing
from hepta_kit.hooks import specs
from support import ROOT, hepta

PLUGINS = hk.default_plugins()
HOOKS = [name for name in vars(specs) if name.startswith("hepta_")]


def plugin(hook, *items):
    plugins = hk.Plugins()
    plugins.register(SimpleNamespace(**{hook: hk.hookimpl(lambda: items)}), "tested")
    return plugins


@pytest.mark.parametrize("hook", HOOKS)
def test_every_hook_has_its_docs_and_its_contract(hook):
    contract = "check_" + hook.removeprefix("hepta_").removesuffix("s")
    page = (ROOT / "docs/plugins.md").read_text("utf-8")
    assert getattr(specs, hook).__doc__
    assert contract in testing.__all__
    assert (f"`{hook}`" in page, f"`{contract}(" in page) == (True, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", [gadget for _, gadget in PLUGINS.gadget_owners])
def test_bundled_gadgets(whole, name):
    testing.check_gadget(name, whole)


@pytest.mark.slow
@pytest.mark.parametrize("name", PLUGINS.exporters.items)
def test_bundled_exporters(name):
    testing.check_exporter(name)


@pytest.mark.slow
@pytest.mark.parametrize("name", PLUGINS.engines.items)
def test_bundled_engines(name):
    testing.check_engine(name)


@pytest.mark.parametrize("name", PLUGINS.importers.items)
def test_bundled_importers(whole, name):
    good = hk.export(name, hk.RuleSet(whole.states, whole.rules[151:153]))
    row = {"golly": "1,0,0,0,2,0,0,1,2"}.get(name, "WWWBWWY")
    line = good[: good.index(row)].count("\n") + 1
    testing.check_importer(name, good, good.replace(row, row[2:]), line)


@pytest.mark.parametrize("kind", ["gadget", "exporter", "importer", "engine"])
def test_a_scaffolded_plugin_passes_its_own_test(kind, monkeypatch):
    assert hepta("plugins", "new", f"my-{kind}", "--kind", kind, "-o", "new").status == 0
    assert hepta("plugins", "new", f"my-{kind}", "--kind", kind, "-o", "new").status == 2
    monkeypatch.syspath_prepend("new")
    plugins = hk.Plugins.installed()
    plugins.register(importlib.import_module(f"hepta_my_{kind}"), "mine")
    monkeypatch.setattr("hepta_kit.hooks.registry._installed", lambda _: plugins)
    tests = {}
    exec(Path(f"new/tests/test_hepta_my_{kind}.py").read_text(), tests)
    tests["test_it_keeps_the_contract"]()


@pytest.mark.parametrize(
    ("write", "suffix", "cause"),
    [
        (lambda job, calls=itertools.count(): str(next(calls)), ".txt", "not the same twice"),
        (lambda job: f"<svg>{job.rules.title}</svg>", ".svg", "unescaped"),
        (lambda job: job.rules.title, ".tex", "unescaped"),
        (lambda job: f"# {job.rules.title}", ".rule", "unescaped"),
    ],
)
def test_a_careless_exporter_is_caught(write, suffix, cause):
    with pytest.raises(AssertionError, match=cause):
        testing.check_exporter(
            "x", plugins=plugin("hepta_exporters", hk.Exporter("x", write, suffix))
        )


def test_an_engine_that_fills_in_rules_is_caught():
    lenient = hk.Engine(
        "x", lambda setup: hk.ReferenceStepper(attrs.evolve(setup, on_missing=hk.OnMissing.KEEP))
    )
    with pytest.raises(AssertionError, match="gives the failure None"):
        testing.check_engine("x", plugins=plugin("hepta_engines", lenient))


def test_an_importer_that_names_no_line_is_caught():
    def read(job):
        return hk.Draft([hk.Row(line, hk.Location(job.file)) for line in job.text.split()])

    plugins = plugin("hepta_importers", hk.Importer("x", read, lambda job: True))
    with pytest.raises(AssertionError, match="does not name line 2"):
        testing.check_importer("x", "Y-WWWBWWY:B", "Y-WWWBWWY:B\nY-W:B", 2, plugins=plugins)


@pytest.mark.parametrize(
    ("extra", "cause"), [([], "no rule for cell"), (["Y-WWWBWWY:G"], "conflict")]
)
def test_a_gadget_that_lacks_or_breaks_a_rule_is_caught(whole, extra, cause):
    fork = whole.gadgets["fork"]()
    marked = hk.Gadget("x", lambda: attrs.evolve(fork, pattern=fork.pattern.painted({"8(3)": "M"})))
    scenario = attrs.evolve(whole.scenario("fork, B"), name="x", gadget="x")
    plugins = plugin("hepta_gadgets", hk.GadgetPack("margenstern6", [marked], [scenario], extra))
    with pytest.raises(AssertionError, match=cause):
        testing.check_gadget("x", "margenstern6", plugins=plugins)
