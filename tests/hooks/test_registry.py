"""Plugins found through real entry points, in a child process."""

import json
import os
import subprocess
from pathlib import Path

import pytest

import hepta_kit as hk
from support import HEPTA

GOOD = """
from hepta_kit import Exporter, Parameter, hookimpl

@hookimpl
def hepta_exporters():
    def count(job):
        return job.options["unit"] * len(job.subject)
    yield Exporter("tally", count, ".txt", options=[Parameter("unit", "|")])
    yield Exporter("svg", count, ".svg")
    yield Exporter("crash", lambda job: 1 / 0, ".txt")
"""
BROKEN = {
    "unimportable": "import no_such_module",
    "exits": "raise SystemExit(3)",
    "misspelt": "from hepta_kit import hookimpl\n@hookimpl\ndef hepta_exporter(): return []",
    "mistyped": "from hepta_kit import hookimpl\n@hookimpl\ndef hepta_engines(): return [3]",
}


@pytest.fixture
def with_plugins():
    Path("third-1.2.dist-info").mkdir()
    Path("third-1.2.dist-info/METADATA").write_text(
        "Metadata-Version: 2.1\nName: third\nVersion: 1.2\n"
    )
    points = "[hepta_kit]\n"
    for name, source in {"good": GOOD, **BROKEN}.items():
        Path(f"{name}.py").write_text(source)
        points += f"{name} = {name}\n"
    Path("third-1.2.dist-info/entry_points.txt").write_text(points)
    environment = os.environ | {"PYTHONPATH": os.getcwd()}
    return lambda *words: subprocess.run(
        [HEPTA, *words], env=environment, capture_output=True, text=True
    )


@pytest.mark.slow
def test_failures_and_clashes_are_named_and_the_rest_works(with_plugins):
    result = with_plugins("plugins", "--json")
    listing = json.loads(result.stdout)
    assert all(f"plugin '{name}': failed to load" in result.stderr for name in BROKEN)
    assert "plugin 'good': its exporter 'svg' is left out, as plugin 'svg'" in result.stderr
    owners = {entry["name"]: entry["plugin"] for entry in listing["exporters"]}
    assert (owners["svg"], owners["tally"]) == ("svg", "good")
    assert {(p["package"], p["version"]) for p in listing["plugins"] if p["name"] == "good"} == {
        ("third", "1.2")
    }
    assert with_plugins("check", "margenstern6-complete").returncode == 0


@pytest.mark.slow
def test_a_plugins_options_are_on_the_command_line(with_plugins):
    assert with_plugins("export", "tally", "life", "--unit", "*").stdout == "*" * 16
    assert "--unit" in with_plugins("plugins").stdout


def test_a_crash_inside_a_plugin_names_it(with_plugins):
    result = with_plugins("export", "crash", "life")
    assert (result.returncode, "Traceback" in result.stderr) == (2, False)
    assert "of plugin 'good' failed: ZeroDivisionError" in result.stderr


def test_a_plugin_can_be_switched_off(with_plugins):
    result = with_plugins(
        "--disable-plugin", "exits", "--disable-plugin", "railway", "plugins", "--json"
    )
    assert "exits" not in result.stderr
    assert "fork" not in [gadget["name"] for gadget in json.loads(result.stdout)["gadgets"]]


def test_a_gadgets_extra_rules_join_only_when_asked_for(whole):
    class Plugin:
        @hk.hookimpl
        def hepta_gadgets(self):
            gadget = hk.Gadget("dot", lambda: hk.Structure(hk.Pattern({"0": "M"})))
            return [hk.GadgetPack("margenstern6", [gadget], rules=["M-WWWWWWW:M", "Y-WWWBWWY:G"])]

    plugins = hk.Plugins()
    plugins.register(Plugin(), "dots")
    rules = hk.load_rules("margenstern6", plugins=plugins)
    assert (len(rules), len(rules.using("dot"))) == (510, 512)
    assert [conflict.first.number for conflict in rules.using("dot").conflicts] == [152]
    assert "dot" not in hk.load_rules("life", plugins=plugins).gadgets
