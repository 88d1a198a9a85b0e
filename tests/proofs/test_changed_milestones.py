"""Changing the certificate of a machine with milestones: none that is accepted may be false."""

import random
from contextlib import suppress

import pytest

import hepta_kit as hk
from circuits_support import seeds
from hepta_kit.proofs import check
from proofs_support import configuration, register_cells, rejected, sample, track
from support import write

pytestmark = pytest.mark.slow

# The sample's machine halts well within this many steps, and holds each value for hundreds.
MOST_STEPS = 10_000
STEPS_BETWEEN_LOOKS = 100
STATES = 'states = { W = "#fff", Y = "#ff0", B = "#00f" }'


def milestones_of(written):
    """Each track that has milestones outside the rooms, with their cells."""
    rooms = {tuple(cell) for part in written["parts"] for cell in part["room"]}
    rooms |= {tuple(cell) for register in written["registers"] for cell in register["head"]}
    found = []
    for each in written["tracks"]:
        line = check.Track(each, None)
        cells = [
            (run.ring, index)
            for run in line.milestone_runs(rooms)
            for index in range(run.first, run.last + 1)
            if line.entry(run, (run.ring, index))
        ]
        if cells:
            found.append((each, cells))
    return found


def lone_track(cell):
    return track("spare", check.view(cell)[1], (cell, 1))


def test_the_sample_states_the_cells_of_a_machine_that_works():
    assert does_as_its_program(sample(2))


@pytest.mark.parametrize("seed", seeds(40, in_every_run=4))
def test_a_milestone_cannot_be_missing(seed):
    chance = random.Random(seed)
    written = sample(2)
    line, cells = chance.choice(milestones_of(written))
    if seed % 2:
        line["milestones"] = []
    else:
        # A room's word overrides a milestone, so this rubs out a single one.
        chance.choice(written["parts"])["room"].append(chance.choice(cells))
        for part in written["parts"]:
            part["word"] = part["word"].ljust(len(part["room"]), "W")
    rejected(written, None)


@pytest.mark.parametrize("seed", seeds(40, in_every_run=4))
def test_a_milestone_can_be_moved_only_to_where_it_works_as_well(seed):
    """The table happens to serve a few other places, so a move may leave the theorem true."""
    chance = random.Random(seed)
    written = sample(2)
    line, _ = chance.choice(milestones_of(written))
    for milestone in line["milestones"]:
        turn, place, _ = milestone
        milestone[1] = chance.choice([each for each in range(1, 7) if each not in (turn, place)])
    with suppress(check.RejectedError):
        check.check(written)
        assert does_as_its_program(written)


@pytest.mark.parametrize("seed", seeds(40, in_every_run=4))
def test_a_milestone_cannot_be_near_another_track(seed):
    chance = random.Random(seed)
    written = sample(2)
    _, cells = chance.choice(milestones_of(written))
    near = chance.choice(check.view(chance.choice(check.view(chance.choice(cells)))))
    written["tracks"].append(lone_track(near))
    rejected(written, "too close|overlaps|runs into")


def change_a_little(written, chance):
    """Make one small change of a kind that is often harmless, and so is often accepted."""
    line = chance.choice(written["tracks"])
    part = chance.choice(written["parts"])
    near_room = chance.choice(check.view(tuple(chance.choice(part["room"]))))
    match chance.randrange(7):
        case 0:
            line["milestones"].append([*chance.sample(range(2, 6), 2), chance.choice("YB")])
        case 1:
            chance.choice(line["milestones"])[1] = chance.randint(1, 6)
        case 2:
            line["to"] = chance.choice(check.view(tuple(line["to"])))
        case 3:
            part["room"].append(near_room)
            part["word"] += chance.choice("WYB")
        case 4:
            index = chance.randrange(len(part["word"]))
            part["word"] = part["word"][:index] + chance.choice("WYB") + part["word"][index + 1 :]
        case 5:
            index = chance.randrange(len(written["rules"]))
            written["rules"][index] = written["rules"][index][:-1] + chance.choice("WYB")
        case 6:
            cell = chance.choice(chance.choice(milestones_of(written))[1])
            for _ in range(4):
                cell = chance.choice(check.view(cell)[4:7])
            written["tracks"].append(lone_track(cell) | {"state": chance.choice("YW")})


def does_as_its_program(written, value=1):
    """Whether the stated cells, when all are stepped, count as the program does and halt."""
    table = "\n".join(f'{number} = "{rule}"' for number, rule in enumerate(written["rules"], 1))
    rules = hk.load_rules(write("r.toml", f"{STATES}\n[rules]\n{table}"))
    [register] = written["registers"]
    words = [register_cells(register, each, "W") for each in range(value + 2)]
    run = hk.simulate(hk.Pattern(configuration(written, {"a": value})), rules, engine="sparse")
    held = []
    for _ in range(MOST_STEPS // STEPS_BETWEEN_LOOKS):
        cells = run.pattern().cells
        now = {cell: cells.get(cell, "W") for cell in words[0]}
        if now in words and held[-1:] != [words.index(now)]:
            held.append(words.index(now))
        if run.quiet:
            return held == [value, *range(value + 1, -1, -1)]
        run.advance(STEPS_BETWEEN_LOOKS)
    return False


@pytest.mark.parametrize("seed", seeds(300, in_every_run=7))
def test_a_changed_certificate_is_accepted_only_if_it_is_true(seed):
    written = sample(2)
    change_a_little(written, random.Random(seed))
    with suppress(check.RejectedError):
        check.check(written)
        assert does_as_its_program(written)
