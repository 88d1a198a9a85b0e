"""Python callers and the command line are refused alike, and a refusal's advice works."""

import re

import pytest

import hepta_kit as hk
from hepta_kit.formats import sources
from hepta_kit.formats.importing import reading
from support import hepta, write

WHOLE = "margenstern6-complete"
LIFE = "run p.toml --rules life"
DOT = hk.Pattern({"0": "1"})


def never(*_, **__):
    pytest.fail("the work was begun")


def machine(**values):
    return hk.Machine(hk.load_program("move"), hk.load_rules(WHOLE), values)


def picture(**settings):
    return hk.export("svg", hk.load_rules("life"), **settings)


def life(**settings):
    return hk.simulate(DOT, hk.load_rules("life"), **settings)


@pytest.mark.parametrize(
    ("command", "call"),
    [
        (f"{LIFE} --steps {10**400}", lambda: life(first_step=10**400)),
        (f"{LIFE} --steps {10**400}", lambda: life().advance(10**400)),
        (f"{LIFE} --steps -1", lambda: life().advance(-1)),
        (f"{LIFE} --steps -1", lambda: life(engine="reference").advance(-1)),
        (f"{LIFE} --steps -1", lambda: hk.run(DOT, hk.load_rules("life"), -1)),
        (f"{LIFE} --steps 1 --radius -1", lambda: life(radius=-1)),
        (f"{LIFE} --steps 1 --max-cells 0", lambda: life(max_cells=0)),
        ("machine run move --max-steps -1", lambda: hk.run_machine(machine(), max_steps=-1)),
        ("machine run move --set c=1", lambda: machine(c=1)),
        ("machine run move --set a=-1", lambda: machine(a="-1")),
        ("machine window move --at -1", lambda: machine().window(-1, 0, 5)),
        ("export svg life --radius -1", lambda: picture(view=hk.View(radius=-1))),
        ("export svg life --every 0", lambda: picture(every=0)),
        ("export svg life --columns 0", lambda: picture(columns=0)),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)
def test_python_gets_the_command_lines_refusal(command, call):
    hk.save_pattern(DOT, "p.toml")
    with pytest.raises(hk.InputError) as refusal:
        call()
    result = hepta(*command.split())
    assert (result.status, result.err) == (2, f"error: {refusal.value}\n")


def test_a_number_too_long_to_print_is_refused_in_words():
    with pytest.raises(hk.InputError, match=r"register a must be .* 200,000, got .* 5,001 digits"):
        machine(a=10**5000)
    with pytest.raises(hk.InputError, match="cannot be negative"):
        life().advance(-(10**5000))


def test_a_count_too_long_to_print_is_given_as_a_power():
    write("p.toml", f'format = 2\n[runs]\nY = ["12000 0 {"9" * 5000}"]\n')
    result = hepta("run", "p.toml", "--rules", WHOLE, "--steps", 0, "--radius", 1)
    assert (result.status, "about 10^5000 of the pattern's cells" in result.err) == (0, True)


def test_the_limits_of_files_hold_for_what_python_makes():
    with pytest.raises(hk.InputError, match="1,000,000"):
        hk.Scenario("long", steps=10**7)
    with pytest.raises(hk.InputError, match="200 instructions"):
        hk.Program(hk.Program.parse("inc a").instructions * 201)


def test_advice_on_too_many_cells_works():
    write("p.toml", 'format = 2\n[runs]\nY = ["9 0 999"]\n')
    command = ["export", "pattern", "margenstern6", "--pattern", "p.toml", "--max-cells"]
    refusal = hepta(*command, 100).err
    assert "--max-cells raises the limit" in refusal
    assert hepta(*command, 100_000).status == 0
    values = {"PATTERN": "p.toml", "RULES": "margenstern6", "R": 2, "FILE": "part.toml"}
    advised = re.search("`hepta (.*)`", refusal)[1].split()
    assert hepta(*(values.get(word, word) for word in advised)).status == 0


def test_an_option_of_another_command_is_said_to_be_so():
    write("r.csv", "state,neighbours,next,next\nW,WWWWWWW,W,B\n")
    checked = hepta("check", "r.csv").err
    assert "--columns is not an option of this command, but of" in checked
    assert "`hepta import`" in checked
    assert "not an option" not in hepta("import", "r.csv", "-o", "r.toml").err


def test_a_style_that_does_not_suit_names_those_that_do():
    result = hepta("machine", "run", "move", "--style", "single")
    assert result.status == 2
    assert f"the style 'single' does not suit {WHOLE}" in result.err
    assert result.err.endswith("choose 'compact' or 'paper'\n")
    result = hepta("machine", "run", "move", "--rules", "four-states", "--style", "paper")
    assert result.err.endswith("choose 'single'\n")


def test_a_circuit_of_too_many_gadgets_to_draw_is_not_laid_out():
    lines = [f'extends = "{WHOLE}"']
    for level, inner in enumerate(["track", *(f"c{level}" for level in range(10))]):
        lines += [
            f'[[gadget]]\nname = "c{level}"\ninputs = {{ in = "B" }}\noutputs = ["out"]',
            f'parts = {{ a = "{inner}", b = "{inner}" }}',
            'wires = ["in -> a.in", "a.out -> b.in", "b.out -> out"]',
        ]
    result = hepta("export", "svg", write("r.toml", "\n".join(lines)), "--layout", "c10")
    assert (result.status, "2,000" in result.err) == (2, True)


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


def test_a_view_may_turn_right_round_or_have_any_radius_though_a_flag_may_not():
    def drawn(**settings):
        pattern = hk.Pattern({"1(1)": "1"})
        return hk.export("svg", hk.load_rules("life"), pattern, view=hk.View(**settings))

    assert drawn(orientation=-1) == drawn(orientation=6) != drawn()
    assert drawn(radius=50) == drawn(radius=20)
    assert "from 0 to 6" in hepta("export", "svg", "life", "--orientation", 7).err
    assert "2,000,000" in hepta("export", "svg", "life", "--radius", 14).err


@pytest.mark.parametrize(("name", "warned"), [("a.PNG", True), ("a.svg", False), ("a.xml", False)])
def test_a_picture_under_the_name_of_another_format_is_pointed_out(name, warned):
    result = hepta("export", "svg", "life", "--radius", 1, "-o", name)
    assert result.status == 0
    assert ("use `hepta export png`" in result.err) == warned
