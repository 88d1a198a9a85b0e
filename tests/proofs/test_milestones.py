"""Tracks with milestones: the checker, which samples them, against cells that are all listed."""

import random

import attrs
import pytest

import hepta_kit as hk
from circuits_support import seeds
from hepta_kit.proofs import check
from hepta_kit.tiling.rings import ring_cells_of
from proofs_support import cell_at, configuration, rejected, track

SHARP = hk.TrackStyle("Y", "B", "W", milestones={2: {"Y": [5]}, 5: {"Y": [3]}})


@pytest.fixture(scope="module")
def rules():
    return hk.load_rules("three-states")


def written_track(name, path, style):
    """A track along all of a path but its two ends."""
    runs = []
    for ring, index in path[1:-1]:
        if runs and runs[-1][0][0] == ring:
            start, count = runs[-1]
            if abs(index - start[1]) == abs(count) and (
                abs(count) == 1 or count == index - start[1]
            ):
                runs[-1] = (start, (abs(count) + 1) * (1 if index > start[1] else -1))
                continue
        runs.append(((ring, index), 1))
    milestones = [
        [turn, place, state]
        for turn in style.milestones
        for place, state in style.milestones_at(turn).items()
    ]
    added = {"state": style.state, "trains": ["BW"], "milestones": milestones, "to": path[-1]}
    return track(name, path[0], *runs) | added


def staircase(chance, first_ring, lengths):
    """A path that follows a ring for each length, steps in or out between them, and comes back."""
    path = [(first_ring, chance.randrange(check.ring_size(first_ring)))]

    def follow(length, step):
        ring, index = path[-1]
        size = check.ring_size(ring)
        path.extend((ring, (index + step * each) % size) for each in range(1, length + 1))

    for length in lengths:
        follow(length, 1)
        around = check.view(path[-1])
        has_onward_father = around[1] not in check.view(path[-2])
        path.append(around[1] if has_onward_father and path[-1][0] > first_ring else around[-2])
    # It goes far enough out not to see itself, and turns back at a black cell.
    follow(1, 1)
    path.append(check.view(path[-1])[-2])
    for side in (-3, -4, -4, 3, 4, 4):
        path.append(check.view(path[-1])[side])
    follow(max(lengths), -1)
    return path if chance.random() < 0.5 else path[::-1]


def painted(path, style):
    """The milestones of a path, by the library's cells."""
    found = style.milestones_along([cell_at(place) for place in path])
    return {place: found[cell] for cell, place in ring_cells_of(found).items()}


def every_bend(path, style):
    """Every view of a track, found by listing its cells."""
    entries = painted(path, style) | {place: number for number, place in enumerate(path[1:-1])}
    bends = set()
    for cell in {near for place in entries for near in check.view(place)}:
        seen = [entries.get(each) for each in check.view(cell)]
        least = min((each for each in seen if isinstance(each, int)), default=0)
        bends.add(tuple(each - least if isinstance(each, int) else each for each in seen))
    return bends


def random_style(chance):
    """A style in which each milestone has its own state, so that none can pass for another."""
    letters = iter("abcdefghijklmnopqrstuvwxyz")
    milestones = {}
    for turn in range(2, 6):
        places = [each for each in range(1, 7) if each != turn and chance.random() < 0.25]
        milestones[turn] = {next(letters): [place] for place in places}
    return hk.TrackStyle("Y", "B", "W", milestones=milestones)


@pytest.mark.parametrize("seed", range(12))
def test_the_survey_finds_every_bend_that_listing_does(seed):
    chance = random.Random(seed)
    fault = True
    while fault:
        style = random_style(chance)
        ring = chance.randint(3, 8)
        lengths = [chance.choice([2, 11, 12, 13, 14, 20, 45, 100]) for _ in range(3)]
        path = staircase(chance, ring, [min(each, check.ring_size(ring) // 4) for each in lengths])
        fault = style.fault_along([cell_at(place) for place in path])
    line = check.Track(written_track("line", path, style), None)
    check.Plane(line.runs + line.milestone_runs(set())).survey()
    all_blank = (None,) * 8
    assert line.bends - {all_blank} == every_bend(path, style)


def there_and_back():
    """A track with milestones on both sides, and its two long runs, which go opposite ways."""
    milestones = {2: {"a": [4]}, 3: {"b": [1], "c": [5]}, 4: {"d": [2], "e": [6]}, 5: {"f": [3]}}
    path = staircase(random.Random(1), 8, [200])
    line = check.Track(
        written_track("line", path, attrs.evolve(SHARP, milestones=milestones)), None
    )
    return line, [run for run in line.runs if run.last - run.first > 100]


def test_the_sample_of_a_gap_shows_every_bend_of_the_gaps_of_its_kind():
    line, long_runs = there_and_back()
    assert sorted(run.step for run in long_runs) == [-1, 1]
    gaps = []
    for run in long_runs:
        start = (run.ring, run.first + 50)
        for _ in range(2):
            start = check.view(start)[1]
        # On the two inner rings, the stretch is too short for a whole sample.
        for length in (12, 30, 80, 150, 300):
            gaps.append((start[0], range(start[1], start[1] + length)))
            start = (start[0] + 1, check.first_son(*start))
    plane = check.Plane(line.runs + line.milestone_runs(set()))
    for ring, indices in gaps:
        plane.survey_gap(ring, indices.start, special={indices.stop})
    sampled = set(line.bends)
    for ring, indices in gaps:
        for index in indices:
            plane.assign((ring, index))
    assert line.bends == sampled


def test_two_milestones_may_not_clash_in_a_verge():
    line, _ = there_and_back()
    line.milestones = [(turn, place, "ab"[place % 2]) for turn in (2, 5) for place in (1, 3, 4, 6)]
    with pytest.raises(check.RejectedError, match="two milestones clash"):
        for verge in line.verges:
            for index in range(verge.first, verge.first + 20):
                line.entry(verge, (verge.ring, index))


@pytest.mark.parametrize("ring", range(1, 8))
def test_eight_cells_in_a_row_show_every_three_colours_of_their_ring(ring):
    colours = [check.is_black(ring, index) for index in range(check.ring_size(ring))] * 3
    triples = list(zip(colours, colours[1:], colours[2:], strict=False))
    shown = {frozenset(triples[start : start + 8]) for start in range(check.ring_size(ring))}
    assert shown == {frozenset(triples)}
    # A Sturmian word has four factors of three letters.
    assert (len(set(triples)) == 4) == (ring + 2 >= check.FIRST_ORDINARY_RING)


def railway(rules, path, style=SHARP):
    """A train that runs along a path to a dead end, which proves the program `halt`."""
    cells = painted(path, style) | dict.fromkeys(path, "Y") | {path[1]: "W", path[2]: "B"}

    def part(name, stretch, known):
        room = [*stretch, *painted(known, style)]
        return {"name": name, "room": room, "word": "".join(cells[each] for each in room)}

    return {
        "format": 2,
        "rules": [str(rule) for rule in rules],
        "blank": "W",
        "program": [["halt"]],
        "registers": [],
        "parts": [part("start", path[:4], path[:5]), part("end", path[-4:], path[-5:])],
        "tracks": [written_track("line", path[3:-3], style)],
    }


def arc(ring=7, first=30, length=60):
    """A path that comes straight out to a ring, follows it, and goes straight on outwards."""
    on_ring = [cell_at((ring, index)) for index in range(first, first + length)]
    head = hk.walk(on_ring[1], on_ring[0], [3, 4, 3, 4, 3, 4])
    tail = hk.walk(on_ring[-2], on_ring[-1], [4, 3, 4, 3, 4, 3])
    cells = [*head[::-1], *on_ring, *tail]
    return list(map(ring_cells_of(cells).__getitem__, cells))


def test_a_track_of_any_length_is_proved_without_listing_it(rules):
    ring, shift = 90, check.sector_width(90)
    written = railway(rules, arc(ring))
    # A sector further on, the cells look just the same.
    far = railway(rules, arc(ring, first=30 + shift))
    longest = max(written["tracks"][0]["runs"], key=lambda run: run[1])
    longest[1] += shift
    written["tracks"][0]["to"] = far["tracks"][0]["to"]
    written["parts"][1] = far["parts"][1]
    assert f"all but {shift + 71:,} cells are W, the tracks' milestones aside" in check.check(
        written
    )


@pytest.mark.parametrize(
    ("milestones", "complaint"),
    [
        ([], "track line: "),
        ([[2, 5, "Y"]], "track line: "),
        ([[2, 5, "Y"], [5, 1, "Y"]], "track line: "),
        ([[2, 5, "Y"], [5, 3, "B"]], "track line: "),
        ([[5, 3, "Y"], [5, 3, "B"]], "two milestones clash"),
        ([[5, 5, "Y"]], "not a state beside its track"),
        ([[5, 0, "Y"]], "not a state beside its track"),
        ([[5, 3, ""]], "not a state beside its track"),
    ],
)
def test_a_track_needs_its_own_milestones(rules, milestones, complaint):
    written = railway(rules, arc())
    check.check(written)
    written["tracks"][0]["milestones"] = milestones
    rejected(written, complaint)


@pytest.mark.parametrize("first", range(30, 33))
def test_a_part_sees_its_tracks_milestones_and_may_take_them_into_its_room(rules, first):
    path = [(7, index) for index in range(first, 70)]
    written = railway(rules, path)
    check.check(written)
    nearest = min(painted(path[3:], SHARP))
    written["parts"][0]["room"].append(nearest)
    written["parts"][0]["word"] += "Y"
    check.check(written)


def test_a_track_must_end_where_it_says(rules):
    written = railway(rules, arc())
    written["tracks"][0]["to"] = (0, 0)
    rejected(written, "does not end beside")


def test_nothing_may_come_within_sight_of_a_milestone(rules):
    written = railway(rules, arc())
    # These are listed, at the edge of the verge, and in the middle of it.
    for milestone in sorted(painted(arc(), SHARP))[::4]:
        near = check.view(check.view(milestone)[5])[5]
        far = check.view(near)[5]
        for cell, is_clear in ((near, False), (far, True)):
            spare = written_track("spare", [check.view(cell)[1], cell, check.view(cell)[5]], SHARP)
            changed = written | {"tracks": [*written["tracks"], spare | {"milestones": []}]}
            if is_clear:
                check.check(changed)
            else:
                rejected(changed, "line and spare are too close")


def test_no_single_milestone_can_be_rubbed_out(rules):
    written = railway(rules, arc())
    for milestone in painted(arc(), SHARP):
        rubber = {"name": "rubber", "room": [milestone], "word": "W"}
        rejected(written | {"parts": [*written["parts"], rubber]}, "overlaps|runs into")


def arrives_unharmed(written, rules, path):
    """Whether, on the reference stepper, a train runs along a path and changes nothing else."""
    cells = configuration(written)
    on_path = [cell_at(place) for place in path]
    idle = cells | dict.fromkeys(on_path, "Y")
    run = hk.simulate(hk.Pattern(cells), rules, engine="reference")
    try:
        for front in range(3, len(path) - 1):
            run.advance(1)
            expected = idle | {on_path[front]: "B"}
            del expected[on_path[front - 1]]
            if run.pattern().cells != expected:
                return False
        run.advance(5)
    except hk.MissingRuleError:
        return False
    return run.pattern().cells == idle


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(300, in_every_run=12))
def test_the_checker_and_the_stepper_agree_on_a_railway(rules, seed):
    chance = random.Random(seed)
    path = arc(chance.randint(5, 8), chance.randrange(100), chance.randint(8, 40))
    path = chance.choice([path, path[::-1]])
    written = railway(rules, path)
    milestones = written["tracks"][0]["milestones"]
    if seed % 3 == 1:
        turn, place = chance.sample(range(2, 6), 2)
        milestones.append([turn, place, "Y"])
        del milestones[chance.randrange(3)]
    if seed % 3 == 2:
        # The rules of bends are among those that see few cells.
        rules = rules.without_rules([chance.choice([r.number for r in rules if "WWW" in str(r)])])
        written["rules"] = [str(rule) for rule in rules]
    try:
        is_proved = bool(check.check(written))
    except check.RejectedError:
        is_proved = False
    assert is_proved == arrives_unharmed(written, rules, path)
