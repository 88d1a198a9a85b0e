"""However a file is spelled, an edit does what it does to the model, and touches nothing else."""

import codecs
import copy
import random
import re
from pathlib import Path

import attrs
import pytest
import tomli
from hypothesis import given, settings
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.formats.toml.editing import TomlEditor
from support import AWKWARD, hepta, write
from toml_spellings import Speller, with_capitals

STYLE = hk.TrackStyle("Y", "B", "R")
STATES = {
    "W": {"name": "blank", "colour": "#ffffff"},
    "Y": "#ffff00",
    "B": {"color": "#0000ff"},
    "R": {"colour": "#ff0000", "name": "rear"},
}
GADGET = {
    "name": "post",
    "cells": {"Y": ["0", "1(1)"], "R": "1(2)"},
    "parameters": {"side": {"left": {"X": "Y"}, "right": {"X": "B"}}},
    "marks": {"top": "0"},
}
LONE_Y = {"name": "a lone Y stays", "cells": {"Y": ["0"]}, "steps": 1}
BASE = """[states]
W = "#ffffff"
Y = "#ffff00"
B = "#0000ff"
R = "#ff0000"
[rules]
20 = "R-BBWWWWW:R"
21 = "R-BBBWWWW:R"
22 = "R-BBBBWWW:R"
"""
ENCODINGS = [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le")]


def some_rule_set(chance):
    """The data of a rule set whose check passes. It may extend a file and include another."""
    data = {
        "on_missing": "keep",
        "states": STATES,
        "rules": {"1": "Y-WWWWWWW:Y", "02": {"rule": "B-RWWWWWW:R", "reason": "old"}},
        "group": [
            {"title": "first", "rules": {"3": {"rule": "b rrwwwww y"}, "4": "B-RRR*WWW:="}},
            {"title": "bare"},
            {"title": "added", "rules": {"7": {"rule": "B-RRRRRWW:W"}}},
        ][: chance.randrange(4)],
        "gadget": [{"name": "dot", "cells": {"Y": ["0"]}}, GADGET],
        "scenario": [LONE_Y],
    }
    if chance.random() < 0.3:
        del data["rules"]
    if chance.random() < 0.5:
        write("base.toml", BASE)
        data["extends"] = "base.toml"
        if chance.random() < 0.5:
            data["without"] = [22]
        if chance.random() < 0.5:
            del data["states"]
    if chance.random() < 0.3:
        write("more.toml", Speller(chance).text({"scenario": data.pop("scenario")}))
        data["include"] = ["more.toml"]
    return data


def meaning(rules):
    """All that a rule set says. Its rules are taken group by group, each in its own order."""
    minimal = map(rules.minimal_rule, rules)
    return {
        "rules": sorted(minimal, key=lambda rule: rule.group.title),
        "states": rules.states,
        "settings": (rules.name, rules.family, rules.symmetry, rules.on_missing, rules.track),
        "scenarios": {scenario.name: scenario for scenario in rules.scenarios},
        "gadgets": [(gadget.name, gadget.parameters, gadget()) for gadget in rules.own_gadgets],
    }


# Each edit is made to the file, and returns what the same edit makes of the model.


def add(file, rules, chance):
    title = chance.choice(["", "first", "bare", "added", AWKWARD])
    reason = chance.choice(["", AWKWARD])
    texts = [f"R-{''.join(chance.choices('WYBR', k=5))}YY:B" for _ in range(2)]
    new = {rules.minimal(text[:-2]): text for text in texts if not rules.match(text[:-2])}
    file.add(new.values(), group=title, reason=reason)
    return rules.with_rules(
        attrs.evolve(hk.Rule.parse(text), group=hk.Group(title), reason=reason)
        for text in new.values()
    )


def remove(file, rules, chance):
    numbers = sorted({rule.number for rule in rules})
    chosen = chance.sample(numbers, chance.randint(0, len(numbers)))
    file.remove(chosen)
    return rules.without_rules(chosen)


def set_next_state(file, rules, chance):
    if not len(rules):
        return rules
    old = chance.choice(rules.rules)
    reason = chance.choice([None, AWKWARD])
    file.set(old.number, "W", reason=reason)
    if old.location.file.endswith("base.toml"):
        why = reason or f"replaces {old}"
        new = attrs.evolve(old, next_state="W", group=hk.Group("added"), reason=why)
        return attrs.evolve(rules, rules=[*rules.without_rules([old.number]), new])
    changes = {"next_state": "W", "reason": reason or old.reason}
    changed = [attrs.evolve(r, **changes) if r.number == old.number else r for r in rules]
    return attrs.evolve(rules, rules=changed)


def respell(file, rules, chance):
    file.format()
    own = [rule for rule in file.rules if not rule.location.file.endswith("base.toml")]
    assert own == [rules.minimal_rule(rule) for rule in own]
    return rules


def prune(file, rules, chance):
    findings = hk.check(rules)
    if not findings.passed or not rules.scenarios:
        return rules
    file.prune()
    return rules.without_rules(findings.unused)


def set_state(file, rules, chance):
    has_wildcard = any(rule.scheme for rule in rules)
    letter = chance.choice("WYBR" if has_wildcard else "WYBRMM7")
    state = hk.State(letter, "#123456", chance.choice(["", AWKWARD]))
    file.set_state(state.letter, state.colour, state.name)
    states = {old.letter: old for old in rules.states} | {letter: state}
    return attrs.evolve(rules, states=hk.States(states.values(), rules.states.quiescent))


def set_track(file, rules, chance):
    file.set_track(STYLE)
    return attrs.evolve(rules, track=STYLE)


def add_scenario(file, rules, chance):
    dot = hk.Pattern({"0": "B"})
    scenario = hk.Scenario(f"{AWKWARD} {len(rules.scenarios)}", cells=dot, expect=dot, steps=1)
    file.add_scenario(scenario)
    return attrs.evolve(rules, scenarios=[*rules.scenarios, scenario])


def add_gadget(file, rules, chance):
    port = hk.Port("way in", "in", ["3(7)", "1(7)", "0"], "B")
    structure = hk.Structure.laid(STYLE, [port], hk.Pattern({"1(3)": "R"}, {"a.b": "0"}))
    gadget = hk.Gadget(f"stub {len(rules.own_gadgets)}", lambda: structure)
    file.add_gadget(gadget.name, structure)
    return attrs.evolve(rules, track=STYLE, own_gadgets=[*rules.own_gadgets, gadget])


def is_own(name, rules):
    return rules.scenario(name).location.file == "rules.toml"


def rename_scenario(file, rules, chance):
    own = [each for each in rules.scenarios if is_own(each.name, rules)]
    if not own:
        return rules
    old = chance.choice(own)
    new = attrs.evolve(old, name=old.name + AWKWARD)
    file.rename_scenario(old.name, new.name)
    return attrs.evolve(rules, scenarios=[new if s is old else s for s in rules.scenarios])


def replace_scenario(file, rules, chance):
    own = [each for each in rules.scenarios if is_own(each.name, rules)]
    if not own:
        return rules
    old = chance.choice(own)
    new = hk.Scenario(old.name, cells=hk.Pattern({"1(1)": "Y", "5(5)": "R"}), max_steps=9)
    file.set_scenario(new)
    return attrs.evolve(rules, scenarios=[new if s is old else s for s in rules.scenarios])


def remove_scenario(file, rules, chance):
    doomed = [each for each in rules.scenarios if is_own(each.name, rules)][-1:]
    for scenario in doomed:
        file.remove_scenario(scenario.name)
    return attrs.evolve(rules, scenarios=[s for s in rules.scenarios if s not in doomed])


def others_than_post(rules):
    return [gadget for gadget in rules.own_gadgets if gadget.name != "post"]


def rename_gadget(file, rules, chance):
    for old in others_than_post(rules)[:1]:
        new = attrs.evolve(old, name=old.name + AWKWARD)
        file.rename_gadget(old.name, new.name)
        return attrs.evolve(rules, own_gadgets=[new if g is old else g for g in rules.own_gadgets])
    return rules


def replace_gadget(file, rules, chance):
    for old in others_than_post(rules)[:1]:
        structure = hk.Structure(hk.Pattern({"2(2)": "B", "0": "R"}, old().pattern.marks))
        new = attrs.evolve(old, build=lambda structure=structure: structure)
        file.set_gadget(old.name, structure)
        return attrs.evolve(rules, own_gadgets=[new if g is old else g for g in rules.own_gadgets])
    return rules


def remove_gadget(file, rules, chance):
    doomed = others_than_post(rules)[:1]
    for gadget in doomed:
        file.remove_gadget(gadget.name)
    return attrs.evolve(rules, own_gadgets=[g for g in rules.own_gadgets if g not in doomed])


def repaint_gadget(file, rules, chance):
    state, address = chance.choice([("Y", "2(4)"), ("R", "2(5)"), ("B", "2(6)")])
    with file._editing() as edited, edited.splicing() as document:
        document.extend_in_gadget("post", ["cells", state], [address])
        document.delete_in_gadget("post", ["marks", "top"])
        document.set_in_gadget("post", ["marks", "foot"], "1(1)")
    old = rules.gadget("post")
    pattern = hk.Pattern(old().pattern.painted({address: state}).cells, {"foot": "1(1)"})
    new = attrs.evolve(old, build=lambda side: hk.Structure(pattern))
    return attrs.evolve(rules, own_gadgets=[new if g is old else g for g in rules.own_gadgets])


ADDITIONS = [add, set_track, add_scenario, add_gadget]
REMOVALS = [remove, prune, repaint_gadget]
REMOVALS += [replace_scenario, remove_scenario, replace_gadget, remove_gadget]
EDITS = [*ADDITIONS, *REMOVALS, set_next_state, respell, set_state, rename_scenario, rename_gadget]


def comments(text):
    return re.findall(r"# note\d+.*", text)


def comment_lines(text):
    return re.findall(r"^# note\d+.*", text, re.MULTILINE)


def is_subsequence(part, whole):
    remaining = iter(whole)
    return all(item in remaining for item in part)


def unstyled(described):
    """A gadget with no ports takes the track style, if the rule set has one, to no effect."""
    gadgets = [(name, *rest, s.pattern, s.ports) for name, *rest, s in described["gadgets"]]
    return described | {"gadgets": gadgets}


@pytest.mark.slow
@settings(max_examples=200)
@given(st.integers(), st.lists(st.sampled_from(EDITS), min_size=1, max_size=3))
def test_an_edit_of_any_spelling_is_the_same_edit_of_the_model(seed, edits):
    chance = random.Random(seed)
    text = Speller(chance).text(with_capitals(some_rule_set(chance), chance))
    mark, encoding = chance.choice(ENCODINGS)
    newline = chance.choice(["\n", "\r\n"])
    path = Path("rules.toml")
    path.write_bytes(mark + text.replace("\n", newline).encode(encoding))

    file = hk.RuleSetFile.open(path)
    for edit in edits:
        before = file.text
        expected = edit(file, file.rules, chance)
        assert unstyled(meaning(file.rules)) == unstyled(meaning(expected))
        assert is_subsequence(comment_lines(before), comment_lines(file.text))
        if edit in ADDITIONS:
            assert is_subsequence(before, file.text)
        if edit not in REMOVALS:
            assert comments(file.text) == comments(before)

    file.save()
    assert path.read_bytes() == mark + file.text.replace("\n", newline).encode(encoding)
    assert meaning(hk.load_rules(path)) == meaning(file.rules)


@given(st.integers(), st.sampled_from("WYBR"))
def test_a_state_is_relettered_in_any_spelling(seed, letter):
    chance = random.Random(seed)
    data = some_rule_set(chance)
    for key in ("extends", "without", "include"):
        data.pop(key, None)
    data |= {"states": STATES, "scenario": [LONE_Y]}
    text = Speller(chance).text(with_capitals(data, chance))
    file = hk.RuleSetFile.open(write("rules.toml", text))
    before = file.rules

    file.reletter_state(letter, "7")
    assert file.rules.states.letters == before.states.letters.replace(letter, "7")
    assert [str(rule) for rule in file.rules] == [str(rule).replace(letter, "7") for rule in before]
    assert file.rules.gadget("post")().pattern.get("1(2)") == "R".replace(letter, "7")
    assert comments(file.text) == comments(text)

    file.reletter_state("7", letter)
    assert list(map(str, file.rules)) == list(map(str, before))
    assert meaning(file.rules) | {"rules": None} == meaning(before) | {"rules": None}


keys = st.sampled_from(["a", "b", "c", "1", "x-y"])
plain_values = st.sampled_from([1, 2.5, True, "# [no] comment", 'q"', [], [1, [2], "three"]])
tables = st.recursive(
    st.dictionaries(keys, plain_values, max_size=3),
    lambda inner: st.dictionaries(
        keys, plain_values | inner | st.lists(inner, min_size=1, max_size=2), max_size=4
    ),
    max_leaves=8,
)


def tables_in(value, path=()):
    if isinstance(value, dict):
        yield path, value
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from tables_in(inner, (*path, key))


@settings(max_examples=200)
@given(tables, st.integers())
def test_any_toml_is_changed_as_its_data_is(data, seed):
    chance = random.Random(seed)
    editor = TomlEditor(Speller(chance).text(data))
    expected = tomli.loads(editor.text)
    assert expected == data
    for _ in range(4):
        path, table = chance.choice(list(tables_in(expected)))
        doomed = chance.sample(list(table), chance.randint(0, len(table)))
        if doomed and chance.random() < 0.6:
            editor.delete((*path, key) for key in doomed)
            for key in doomed:
                del table[key]
        else:
            key = chance.choice(["a", "new key"])
            value = chance.choice([7, {"k": {}}, {}])
            editor.set((*path, key), value)
            table[key] = copy.deepcopy(value)
        assert tomli.loads(editor.text) == expected


HEAD = 'states = { W = "#fff", Y = "#ff0" }\n'
A = '"Y-WWWWWWW:Y"'
B = '"W-WWWWWWY:W"'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            f"[rules]\n# one\n1 = {A} # gone\n# two\n2 = {B} # kept\n",
            f"[rules]\n# one\n# two\n2 = {B} # kept\n",
        ),
        (f"rules = {{ 2 = {B}, 1 = {A} }} # kept\n", f"rules = {{ 2 = {B} }} # kept\n"),
        (f"rules = {{ 1 = {A}, 2 = {B} }}", f"rules = {{ 2 = {B} }}"),
        (
            f"rules.1.rule = {A}\n# kept\nrules.2 = {B}\nrules.1.reason = 'x'\n",
            f"# kept\nrules.2 = {B}\n",
        ),
        (
            f"[rules.1]\n# kept\nrule = {A}\n[rules.2]\nrule = {B}\n",
            f"# kept\n[rules.2]\nrule = {B}\n",
        ),
        (f"[[group]]\nrules.1 = {A}\n", "[[group]]\nrules = {}\n"),
    ],
)
def test_a_removal_takes_only_the_rule_and_the_comment_on_its_line(before, after):
    write("r.toml", HEAD + before)
    assert hepta("rules", "remove", "r.toml", 1).status == 0
    assert Path("r.toml").read_text() == HEAD + after


@pytest.mark.parametrize(
    ("before", "added"),
    [
        (f"[[GROUP]]\nTitle = 'g'\nRules.1 = {A}\n", f"Rules.2 = {B}\n"),
        (f"[[Group]]\ntitle = 'g'\n[Group.rules.1]\nrule = {A}\n", "\n[Group.rules.2]\n"),
        (f"[[Group]]\ntitle = 'other'\nrules.1 = {A}\n", '\n[[Group]]\ntitle = "g"\n'),
    ],
)
def test_a_new_rule_is_spelled_as_the_last_one_is(before, added):
    write("r.toml", HEAD + before)
    assert hepta("rules", "add", "r.toml", "W-YWWWWWW:W", "--group", "g").status == 0
    assert Path("r.toml").read_text().startswith(HEAD + before + added)


def test_a_new_state_comes_last_among_sub_tables():
    file = hk.RuleSetFile.open(write("r.toml", "[states.W]\n[states.Y]\n[rules]\n"))
    file.set_state("M", "#123456")
    assert (file.rules.states.letters, file.rules.states.quiescent) == ("WYM", "W")


@pytest.mark.parametrize(
    "use",
    [
        'rules.1 = "y-wwwwwww:w"',
        'quiescent = "y"',
        'gadget = [{ name = "g", cells.y = ["0"] }]',
        'scenario = [{ name = "s", cells.y = ["0"] }]',
    ],
)
def test_a_new_state_cannot_take_a_letter_that_stands_for_its_capital(use):
    file = hk.RuleSetFile.open(write("r.toml", HEAD + use))
    with pytest.raises(hk.InputError, match="writes y for Y"):
        file.set_state("y", "#123456")
    assert file.text == HEAD + use

    file = hk.RuleSetFile.open(write("r.toml", HEAD + use.replace("y", "Y")))
    file.set_state("y", "#123456")
    assert file.rules.states.letters == "WYy"


def test_a_new_state_cannot_make_two_schemes_conflict():
    # With two states, no cell sees neither W nor Y. With three, one can.
    schemes = 'rules = { 1 = "Y-{W=0}:W", 2 = "Y-{Y=0}:Y" }'
    file = hk.RuleSetFile.open(write("r.toml", HEAD + schemes))
    with pytest.raises(hk.ConflictError):
        file.set_state("B", "#00f")
    assert file.rules.states.letters == "WY"


def test_a_lone_letter_is_never_taken_for_a_count():
    text = 'states = { 0 = "#fff", 1 = "#000" }\nrules.1 = "B3/S23"'
    with pytest.raises(hk.InputError, match="does not end in a next state"):
        hk.RuleSetFile.open(write("r.toml", text)).set(1, "0")


def test_a_gadget_that_is_refused_leaves_no_track_behind():
    file = hk.RuleSetFile.open(write("r.toml", HEAD))
    with pytest.raises(hk.InputError, match="not a state"):
        style = hk.TrackStyle("Y", "Y", "")
        file.add_gadget("g", hk.Structure.laid(style, [], hk.Pattern({"0": "Q"})))
    assert file.text == HEAD


def test_a_scenario_that_does_not_fit_its_gadget_is_refused():
    file = hk.RuleSetFile.open(write("r.toml", 'extends = "margenstern6"'))
    with pytest.raises(hk.InputError, match="cannot leave by 'in'"):
        file.add_scenario(hk.Scenario("backwards", "fork", leave={"in": "B"}))


def test_only_the_gadget_that_counts_can_be_edited():
    gadget = '[[gadget]]\nname = "g"\n'
    write("more.toml", gadget)
    file = hk.RuleSetFile.open(write("r.toml", f'{HEAD}include = "more.toml"\n{gadget}'))
    for name, message in (("g", "more.toml:1: gadget 'g' is defined here"), ("h", "has no")):
        with (
            pytest.raises(hk.InputError, match=message),
            file._editing() as edited,
            edited.splicing() as document,
        ):
            document.set_in_gadget(name, ["summary"], "x")


def test_a_deletion_cannot_change_which_choice_is_the_default():
    choices = 'parameters.p.a.X = "Y"\nparameters.p.b.X = "W"\nparameters.p.a.Z = "Y"\n'
    file = hk.RuleSetFile.open(write("r.toml", f'{HEAD}[[gadget]]\nname = "g"\n{choices}'))
    with (
        pytest.raises(hk.InputError, match="default of p would be b"),
        file._editing() as edited,
        edited.splicing() as document,
    ):
        document.delete_in_gadget("g", ["parameters", "p", "a", "X"])


def test_prune_checks_with_the_plugins_that_the_file_was_opened_with(monkeypatch):
    given_plugins = []

    def check(rules, *, plugins):
        given_plugins.append(plugins)
        return hk.check(rules)

    monkeypatch.setattr("hepta_kit.authoring.editing.rule_edits.check", check)
    plugins = hk.default_plugins()
    hk.RuleSetFile.open(write("r.toml", 'extends = "pulse"'), plugins=plugins).prune()
    assert given_plugins == [plugins]


def test_a_save_that_would_not_load_is_refused():
    write("base.toml", BASE)
    file = hk.RuleSetFile.open(write("r.toml", 'extends = "base.toml"\n'))
    file.remove([22])
    write("base.toml", BASE.replace("22 =", "23 ="))
    with pytest.raises(hk.InputError, match=r"would not load:\n.*no inherited rule 22"):
        file.save()
    assert Path("r.toml").read_text() == 'extends = "base.toml"\n'


def test_a_rule_set_that_would_not_load_is_not_saved():
    twins = [hk.Scenario("same", cells=hk.Pattern({"0": "Y"}))] * 2
    with pytest.raises(hk.InputError, match="would not load"):
        hk.save_rules(hk.RuleSet(hk.States.of("WY"), scenarios=twins), "r.toml")
    assert not Path("r.toml").exists()
