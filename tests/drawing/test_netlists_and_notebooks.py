import json
import subprocess
import sys

import pytest

import hepta_kit as hk
from hepta_kit.testing import check_exporter
from support import hepta


def part_names(job):
    return json.dumps({"circuit": job.subject.name, "parts": list(job.subject.parts)})


def plugins_with(write):
    class Plugin:
        @hk.hookimpl
        def hepta_exporters(self):
            return [hk.Exporter("parts", write, ".json", accepts=(hk.Netlist,))]

    plugins = hk.Plugins.installed()
    plugins.register(Plugin(), "parts")
    return plugins


@pytest.fixture
def plugins(monkeypatch):
    """The installed plugins and one that lists a netlist's parts, for the command line too."""
    plugins = plugins_with(part_names)
    monkeypatch.setitem(hk.default_plugins().exporters.items, "parts", plugins.exporters["parts"])
    monkeypatch.setitem(hk.default_plugins().exporters.owners, "parts", "parts")
    return plugins


@pytest.mark.parametrize("flag", ["--gadget", "--schematic", "--scheme"])
def test_the_command_line_hands_over_a_netlist_with_its_parameters(plugins, published, flag):
    result = hepta("export", "parts", "margenstern6", flag, "dd-i", "--set", "units=3")
    assert result.json["parts"] == list(published.gadget("dd-i").circuit(units=3).parts)
    assert result.json["parts"] != list(published.gadget("dd-i").circuit().parts)


def test_a_gadget_that_is_no_circuit_has_no_netlist(plugins):
    result = hepta("export", "parts", "margenstern6", "--gadget", "fork")
    assert result.status == 2
    assert "'fork' is not a circuit" in result.err


def test_export_takes_a_gadget_or_a_netlist(plugins, published):
    gadget = published.gadget("flip-flop")
    netlist = gadget.circuit()
    listed = hk.export("parts", published, gadget, plugins=plugins)
    assert json.loads(listed)["parts"] == list(netlist.parts)
    assert ">fork<" in hk.export("svg", published, netlist)


def test_the_contract_gives_an_exporter_a_netlist(plugins):
    check_exporter("parts", plugins=plugins)
    with pytest.raises(AssertionError, match="does not keep text as text"):
        check_exporter("parts", plugins=plugins_with(lambda job: job.subject.name))


def test_the_contracts_netlist_is_sound_enough_to_draw():
    def write(job):
        return json.dumps(hk.draw_scheme(job.subject, job.rules, expand=True).height)

    check_exporter("parts", plugins=plugins_with(write))


def test_a_bare_pattern_draws_itself_though_no_drawing_code_was_loaded():
    program = """if True:
        import sys
        import hepta_kit as hk
        pattern = hk.Pattern({"0": "Y"})
        assert "hepta_kit.drawing" not in sys.modules
        print(pattern._repr_svg_())
    """
    assert "<svg" in subprocess.check_output([sys.executable, "-c", program], text=True)


def test_loading_the_plugins_loads_nothing_heavy():
    program = """if True:
        import sys
        import hepta_kit as hk
        hk.default_plugins()
        heavy = ["networkx", "numpy", "pysat", "svgwrite", "hepta_kit.drawing.report.figures"]
        print([name for name in heavy if name in sys.modules])
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
