"""A machine's certificate is rejected once it is changed so that it is no longer a proof."""

import random

import pytest

import hepta_kit as hk
from hepta_kit.proofs import check
from proofs_support import COUNT_DOWN, along_ring, certificate, complete_rules, rejected, track

TWO_REGISTERS = "inc a\ninc b"
SEEDS = range(5)


@pytest.fixture(scope="module")
def needed_rules():
    """The rules that fire in one run of the machine."""
    rules = complete_rules()
    machine = hk.Machine(hk.Program.parse(COUNT_DOWN), rules, {"a": 3})
    numbers = hk.run_machine(machine, engine="jump").rules_used
    return [str(rule) for rule in rules.numbered(numbers)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_needed_rule_cannot_be_removed_or_changed(needed_rules, seed):
    chance = random.Random(seed)
    removed, changed = chance.sample(needed_rules, 2)
    written = certificate()
    written["rules"].remove(removed)
    rejected(written, f"there is no rule for {removed[0]}-")

    written = certificate()
    written["rules"].remove(changed)
    written["rules"].append(changed[:-1] + chance.choice("WYBGRM".replace(changed[-1], "")))
    rejected(written, None)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cell_of_a_part_cannot_be_moved(seed):
    chance = random.Random(seed)
    written = certificate()
    # The other parts have dead ends, whose last cells do not matter.
    kinds = ("fixed-switch", "changer")
    part = chance.choice([each for each in written["parts"] if each["name"].startswith(kinds)])
    index = chance.choice([index for index, state in enumerate(part["word"]) if state != "W"])
    two_away = check.view(check.view(tuple(part["room"][index]))[4])[4]
    part["room"][index] = two_away
    rejected(written, None)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_track_cannot_be_moved(seed):
    chance = random.Random(seed)
    written = certificate()
    first_run = chance.choice(written["tracks"])["runs"][0]
    first_run[0] = (first_run[0] + 2) % 7 + 1
    rejected(written, None)


@pytest.mark.parametrize("seed", SEEDS)
def test_another_track_cannot_come_close(seed):
    chance = random.Random(seed)
    written = certificate()
    line = check.Track(max(written["tracks"], key=lambda each: len(each["runs"])), None)
    run = chance.choice(line.runs)
    between = check.view((run.ring, run.first))[5]
    written["tracks"].append(track("spare", between, (check.view(between)[4], 1)))
    rejected(written, "too close|overlaps|runs into|side by side")


@pytest.mark.parametrize(
    ("index", "instruction", "complaint"),
    [
        (0, ["dec", "a", 1], "0 → 0: the value is wrong"),
        (0, ["halt"], "disagree"),
        (0, ["goto", 1], "the value is wrong"),
        (1, ["inc", "a"], "0 → 1: the value is wrong"),
        (1, ["dec", "a", 0], "disagree"),
        (1, ["dec", "a", 5], "not an instruction"),
        (2, ["goto", 0], "the value is wrong"),
        (2, ["goto", 2], "disagree"),
        (3, ["inc", "a"], "disagree"),
    ],
)
def test_an_instruction_cannot_be_altered(index, instruction, complaint):
    written = certificate()
    written["program"][index] = instruction
    rejected(written, complaint)


def test_an_instruction_cannot_name_another_register():
    written = certificate(TWO_REGISTERS)
    written["program"].reverse()
    rejected(written, "does not go to register b")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["parts", "tracks"])
def test_a_piece_cannot_be_left_out(kind, seed):
    written = certificate()
    # Without the track that leads to the halt, the machine halts sooner, and is still right.
    needed = [piece for piece in written[kind] if piece["name"] != "a.zero"]
    written[kind].remove(random.Random(seed).choice(needed))
    rejected(written, None)


@pytest.mark.parametrize("hint", ["cone", "image", "width", "slice", "head", "values", "cuts"])
def test_no_hint_of_the_induction_can_be_left_out(hint):
    written = certificate()
    del written["registers"][0][hint]
    rejected(written, f"it lacks, or should not have, '{hint}'")


def with_values(register, change):
    return {"values": change(register["values"])}


def first_descendant(cell, rings):
    ring, index = cell
    for each in range(ring, ring + rings):
        index = check.first_son(each, index)
    return [ring + rings, index]


def other_colour_in_cone(register):
    """An image that is inside the cone, but whose first cell has the wrong colour."""
    ring, index = first_descendant(register["cone"], 3)
    wanted = not check.is_black(*register["cone"])
    return {"image": [ring, index + (check.is_black(ring, index) != wanted)]}


def same_colours_elsewhere(register):
    ring, index = register["image"]
    return {"image": [ring, (index + 3 * check.sector_width(ring)) % check.ring_size(ring)]}


def slice_with(register, rings_out, sectors_on):
    ring, index = first_descendant(register["slice"][0], rings_out)
    index = (index + sectors_on * check.sector_width(ring)) % check.ring_size(ring)
    return {"slice": [*register["slice"], [ring, index]]}


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda each: {"image": each["cone"]}, "does not go outwards"),
        (lambda each: {"width": 0}, "does not go outwards"),
        (other_colour_in_cone, "does not take the cone into itself"),
        (same_colours_elsewhere, "does not take the cone into itself"),
        (lambda each: slice_with(each, 1, 0), "share a ring"),
        (lambda each: slice_with(each, 0, 2), "not inside its cone"),
        (lambda each: {"cuts": [0, 12]}, "cuts are not inside"),
        (lambda each: {"cuts": [1, 99]}, "cuts are not inside"),
        (lambda each: {"cuts": [1, 17]}, "slices at the cuts differ"),
        (lambda each: {"cuts": [1, 3]}, "inc from .* on: what runs along the tape does not"),
        (lambda each: with_values(each, lambda words: [words[0], *words]), "must take more cells"),
        (lambda each: with_values(each, lambda words: words[:9] + words[10:]), "8 → 9: the value"),
        (lambda each: {"name": "a\nTheorem"}, "not a word"),
    ],
)
def test_a_false_hint_about_a_register_is_rejected(change, complaint):
    written = certificate()
    [register] = written["registers"]
    register |= change(register)
    rejected(written, complaint)


def test_a_register_must_keep_still_even_if_no_train_comes():
    written = certificate("halt\ninc a")
    written["rules"] = [rule for rule in written["rules"] if not rule.startswith("M")]
    rejected(written, "register a, holding 0: there is no rule for M-")


@pytest.mark.parametrize(
    ("doubled", "complaint"),
    [("frames", "holding 0: it does not keep still"), ("departures", "two trains leave")],
)
def test_a_register_may_not_stir_by_itself_or_send_two_trains(doubled, complaint, monkeypatch):
    run = check.Register.run

    def faulty_run(register, *arguments):
        passage = run(register, *arguments)
        return passage._replace(**{doubled: getattr(passage, doubled) * 2})

    monkeypatch.setattr(check.Register, "run", faulty_run)
    rejected(certificate(), complaint)


def test_two_registers_cannot_have_one_name():
    written = certificate(TWO_REGISTERS)
    written["registers"][1]["name"] = "a"
    rejected(written, "two registers have one name")


def test_nothing_may_stand_in_a_tapes_way_however_far_out():
    written = certificate()
    tape = check.Tape(written["registers"][0])
    far_cell = tape.cells(300)[-1]
    written["parts"].append({"name": "rock", "room": [far_cell], "word": "Y"})
    rejected(written, "in the way of register a")


def test_two_tapes_may_not_grow_into_one_cone():
    written = certificate()
    table = check.Table(written["rules"], "W")
    registers = [check.Register(written["registers"][0], table) for _ in range(2)]
    with pytest.raises(check.RejectedError, match="in the way"):
        check.Plane([]).check_cones(registers)


def test_two_trains_may_not_go_to_registers():
    written = certificate(TWO_REGISTERS)
    table = check.Table(written["rules"], "W")
    traffic = check.Traffic({})
    for number, register in enumerate(written["registers"]):
        traffic.arrivals.append((0, number, None, check.Register(register, table), "BR"))
    with pytest.raises(check.RejectedError, match="two trains reach registers"):
        traffic.finish()


@pytest.mark.parametrize("length", [7, 1_000_000_001])
def test_no_other_train_may_outlast_a_register(length):
    written = certificate()
    elsewhere = along_ring("YRBY", length, "YYYY", ring=60)
    written["parts"] += elsewhere["parts"]
    written["tracks"] += elsewhere["tracks"]
    if length == 7:
        check.check(written)
    else:
        rejected(written, "a train may still be moving when a answers")
