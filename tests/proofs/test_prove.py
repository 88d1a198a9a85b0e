"""`hepta prove`, on the bundled rule sets and on registers that are wrong."""

import json
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import attrs
import pytest

import hepta_kit as hk
from hepta_kit.circuits.machines.proving import write_certificate
from hepta_kit.proofs import check
from proofs_support import COUNT_DOWN, certificate, configuration, rejected, sample
from support import hepta, write

OUR_RULE_SETS = sorted(path.stem for path in hk.bundled_path("").glob("*-states.toml"))


def run_checker():
    command = [sys.executable, "-I", "-S", "proof/check.py", "proof/certificate.json"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["margenstern6-complete", *OUR_RULE_SETS])
def test_a_bundled_rule_set_is_proved_and_checked_apart(name):
    result = hepta("prove", name, "--program", "move", "-o", "proof", "--json")
    assert (result.status, result.json["proved"]) == (0, True)
    checked = run_checker()
    assert (checked.returncode, checked.stdout) == (0, result.json["theorem"] + "\n")
    assert "0: if a is 0, go to 3; otherwise take 1 from it" in checked.stdout

    written = json.loads(Path("proof/certificate.json").read_text())
    assert written["rules"] == [str(rule) for rule in hk.load_rules(name)]
    written["program"][1] = ["inc", "a"]
    write("proof/certificate.json", json.dumps(written))
    checked = run_checker()
    assert (checked.returncode, checked.stdout) == (1, "")
    assert checked.stderr.startswith("Not proved: ")


def test_a_program_whose_registers_have_several_callers_is_proved(whole):
    program = hk.Program.parse("inc a\ninc a\ndec a else stuck\nhalt\nstuck: goto stuck")
    assert hk.prove(hk.Machine(program, whole)).proved


@pytest.mark.parametrize("value", [0, 1, 90])
def test_the_certificates_configuration_is_the_machines(whole, value):
    machine = hk.Machine(hk.Program.parse(COUNT_DOWN), whole, {"a": value})
    assert configuration(certificate(), {"a": value}) == machine.pattern().cells


@pytest.mark.slow
@pytest.mark.parametrize("value", [0, 90])
def test_the_certificate_states_the_machines_milestones_too(value):
    machine = hk.Machine(hk.load_program("move"), hk.load_rules("three-states"), {"a": value})
    written = json.loads(json.dumps(write_certificate(machine)))
    assert configuration(written, {"a": value}) == machine.pattern().cells


def test_the_published_table_is_refused_at_one_to_two():
    result = hepta("prove", "margenstern6", "-o", "proof", "--json")
    assert (result.status, result.json["proved"]) == (1, False)
    assert "1 → 2" in result.json["reason"]
    assert not Path("proof").exists()


def test_the_hole_at_one_to_two_is_found_with_no_scenario(whole):
    """Layout tries the values 0 and 2, so it does not notice that these rules are gone."""
    rules = attrs.evolve(whole.without_rules([511, 512, 513]), scenarios=())
    proof = hk.prove(hk.Machine(hk.Program.parse("inc a"), rules))
    assert proof.reason == "register, 1 → 2: there is no rule for Y-WYMWBYM"
    assert not proof.files

    # The checker finds it too, though `prove` does not let it come to that.
    written = certificate("inc a")
    gone = {str(rule) for rule in whole.numbered([511, 512, 513])}
    written["rules"] = [rule for rule in written["rules"] if rule not in gone]
    rejected(written, "register a, 1 → 2: there is no rule for Y-BYMWYMW")  # The same, turned.


def test_a_register_that_is_wrong_only_for_a_large_value_is_refused(whole):
    """A stray cell of track lies on the line of the tape, 45 cells along."""
    register = whole.gadget("register")
    stray = hk.walk("1(3)", "0", [4] * 45)[-1]

    def build(value):
        structure = register(value=value)
        cells = {stray: "Y", **structure.pattern.cells}
        return attrs.evolve(structure, pattern=hk.Pattern(cells, structure.pattern.marks))

    rules = attrs.evolve(whole, own_gadgets=[attrs.evolve(register, build=build)])
    program = hk.Program.parse("inc a")
    assert hk.run_machine(hk.Machine(program, rules, {"a": 30})).registers == {"a": 31}
    assert hk.run_machine(hk.Machine(program, rules, {"a": 42})).error
    proof = hk.prove(hk.Machine(program, rules))
    assert not proof.proved
    assert proof.reason.startswith("register a")


def test_rules_with_no_symmetry_are_unusable():
    write("r.toml", 'states = { W = "#fff", Y = "#ff0" }\nsymmetry = "none"')
    result = hepta("prove", "r.toml", "-o", "proof")
    assert result.status == 2
    assert "no symmetry" in result.err


def test_an_output_that_cannot_be_written_is_refused_before_the_work():
    result = hepta("prove", "margenstern6-complete", "-o", write("taken", ""))
    assert result.status == 2
    assert "cannot be written" in result.err


def test_prove_names_its_stages_and_gives_the_digest_of_the_rule_set():
    result = hepta(
        "prove", "four-states", "--program", write("p.txt", "inc a"), "-o", "p", "--json"
    )
    assert "stage 1: laying the machine out" in result.err
    assert "following the program" in result.err
    digests = result.json["digests"]
    assert digests["table"] == hepta("rules", "digest", "four-states", "--json").json["digest"]
    assert all(digest in result.json["theorem"] for digest in digests.values())


def test_a_tables_digest_is_that_of_its_sorted_rules_in_their_first_rotations():
    states = 'states = { W = "#fff", Y = "#ff0" }\n[rules]\n'
    rules = hk.load_rules(write("r.toml", states + '1 = "Y-WYWWWWW:W"\n2 = "W-WWWWWWW:W"'))
    assert hk.table_digest(rules) == sha256(b'["W-WWWWWWW:W","Y-WWWWWWY:W"]').hexdigest()


@pytest.mark.parametrize("version", [1, 2])
def test_a_certificate_of_each_format_is_accepted(version):
    written = sample(version)
    assert written["format"] == version
    assert "1: if a is 0, go to 3" in check.check(written)


def test_the_theorem_shows_which_letters_a_name_has():
    cyrillic = json.loads(json.dumps(sample(1)).replace('"a"', '"\\u0430"'))
    theorem = check.check(cyrillic)
    assert theorem.isascii()
    assert "0: add 1 to \\u0430" in theorem


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name == "four-states" else pytest.mark.long)
        for name in ("margenstern6-complete", *OUR_RULE_SETS)
    ],
)
def test_korecs_universal_machine_is_proved(name):
    result = hepta("prove", name, "-o", "proof", "--json")
    assert (result.status, result.json["proved"]) == (0, True)
    checked = run_checker()
    assert (checked.returncode, checked.stdout) == (0, result.json["theorem"] + "\n")
    assert "r0, r1, r2, r3, r4, r5, r6, r7" in checked.stdout
