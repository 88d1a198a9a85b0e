"""What is too large is refused before the work that would show it."""

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.layout import pipeline
from hepta_kit.cli.foresight import require_small_circuit
from hepta_kit.drawing import unrolled
from hepta_kit.formats import sources
from hepta_kit.formats.importing import reading
from hepta_kit.model.tape_size import least_size
from support import hepta, write

WHOLE = "margenstern6-complete"
LONG_TAPE = [WHOLE, "--gadget", "register", "--set", "value=200000", "-o", "out"]


def never(*_, **__):
    pytest.fail("the work was begun")


@pytest.mark.parametrize("name", [WHOLE, "five-states", "four-states"])
def test_the_size_of_a_long_tape_is_told_from_short_ones(name):
    register = hk.load_rules(name).gadget_for("register")
    cells = register(value=5040).pattern.cells
    size = len(cells), sum(cell.level for cell in cells)
    assert least_size(register, {"value": 5040}) == size
    assert least_size(register, {"value": "5099"}) == size


def test_nothing_is_told_of_a_tape_that_grows_unevenly(whole):
    register = whole.gadget("register")
    binary = attrs.evolve(register, build=lambda value: register(value=value.bit_length()))
    assert least_size(binary, {"value": 200_000}) == (0, 0)


def test_nothing_is_told_of_a_tape_that_has_no_short_values(whole):
    only_long = hk.Parameter("value", 6000, range(6000, 7000))
    register = attrs.evolve(whole.gadget("register"), parameters=[only_long])
    assert least_size(register, {}) == (0, 0)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["export", "pattern", *LONG_TAPE], "digits in all"),
        (["export", "player", *LONG_TAPE], "250,000 cells at most"),
        (["machine", "build", "move", "--set", "a=100000", "-o", "out"], "digits in all"),
    ],
)
def test_too_long_a_tape_is_not_built(command, cause, monkeypatch):
    build = hk.Gadget.__call__

    def build_if_short(gadget, **arguments):
        assert int(arguments.get("value", 0)) < 1000
        return build(gadget, **arguments)

    monkeypatch.setattr(hk.Gadget, "__call__", build_if_short)
    result = hepta(*command)
    assert (result.status, cause in result.err) == (2, True)


@pytest.mark.parametrize("subject", [["--layout", "flip-flop"], ["--program", "multiply"]])
def test_a_circuit_of_too_many_gadgets_to_draw_is_not_planned(subject, monkeypatch):
    monkeypatch.setattr(unrolled, "MAX_GADGETS_DRAWN", 2)
    monkeypatch.setattr(pipeline.Planner, "_plans", never)
    result = hepta("export", "svg", WHOLE, *subject)
    assert (result.status, "2 gadgets at most" in result.err) == (2, True)


@pytest.mark.parametrize("accepts", [(hk.Layout, hk.Figure), (hk.Pattern,)])
def test_a_format_that_is_given_no_picture_has_no_limit_on_gadgets(whole, accepts, monkeypatch):
    monkeypatch.setattr(unrolled, "MAX_GADGETS_DRAWN", 2)
    netlist = whole.gadget("flip-flop").circuit()
    svg = hk.default_plugins().exporters["svg"]
    require_small_circuit(netlist, whole, attrs.evolve(svg, accepts=accepts))
    with pytest.raises(hk.InputError, match="2 gadgets at most"):
        require_small_circuit(netlist, whole, svg)


def test_a_circuit_of_too_many_crossings_to_draw_is_not_placed(monkeypatch):
    monkeypatch.setattr(pipeline, "_MOST_PARTS_MINIMISED", 0)
    rules = hk.load_rules(WHOLE)
    netlist = rules.gadget("one-bit-memory").circuit()
    gadgets = list(hk.lay_out(netlist, rules).parts.values())
    assert "crossing" in gadgets
    monkeypatch.setattr(pipeline, "place_and_route", never)
    counts = list(pipeline.least_gadget_counts(netlist, rules))
    assert counts == [len(gadgets) - gadgets.count("crossing"), len(gadgets)]


def test_too_many_rules_are_refused_before_the_file_is_parsed(monkeypatch):
    monkeypatch.setattr(sources, "MAX_RULES", 2)
    header = '[states]\n0 = "#ffffff"\n1 = "#000000"\n[rules]\n'
    two = header + '1 = "0-0000000:0"\n2 = { rule = "1-0000000:0", reason = "ours" }\n'
    assert len(hk.load_rules(write("r.toml", two))) == 2
    monkeypatch.setattr(sources, "parse_toml", never)
    with pytest.raises(hk.InputError, match=r"r\.toml:7: this rule is past the limit of 2 rules"):
        hk.load_rules(write("r.toml", two + "3 = '1-1000000:0'\n"))


def test_too_long_a_file_is_not_imported(monkeypatch):
    monkeypatch.setattr(reading, "MAX_IMPORTED_LINES", 2)
    assert hk.import_rules(write("r.txt", "W-WWWWWWW:W\n" * 2)).read == 2
    with pytest.raises(hk.InputError, match=r"r\.txt: it has 3 lines; the limit is 2"):
        hk.import_rules(write("r.txt", "W-WWWWWWW:W\n" * 3))


def test_the_limit_on_the_number_of_a_rule_is_named():
    text = '[states]\nW = "#ffffff"\n[rules]\n1000000000 = "W-WWWWWWW:W"\n'
    with pytest.raises(hk.InputError, match="up to 9 digits"):
        hk.load_rules(write("r.toml", text))
