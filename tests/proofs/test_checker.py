"""The checker, on railways that are small enough to make by hand."""

import ast
import json
import sys
from pathlib import Path

import pytest
from hypothesis import given

from hepta_kit.proofs import check
from hepta_kit.tiling.rings import ring_cells_of
from proofs_support import RING, along_ring, cell_at, rejected, short_line, track
from support import cells, write


def test_the_checker_imports_only_the_standard_library():
    imported = set()
    for node in ast.walk(ast.parse(Path(check.__file__).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module)
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names


@given(cells)
def test_the_checkers_heptagrid_is_the_librarys(cell):
    around = [cell, *cell.neighbours]
    places = ring_cells_of(around)
    assert check.view(places[cell]) == [places[each] for each in around]
    assert cell_at(places[cell]) is cell


def test_the_checkers_heptagrid_has_three_heptagons_at_every_corner():
    assert [check.ring_size(ring) for ring in range(5)] == [1, 7, 21, 56, 147]
    for ring in range(7):
        for index in range(check.ring_size(ring)):
            cell, *around = check.view((ring, index))
            assert len(set(around)) == 7
            for side, neighbour in enumerate(around):
                # Seen from a neighbour, the one that follows it comes just before the cell.
                seen_back = check.view(neighbour)[1:]
                assert seen_back[seen_back.index(cell) - 1] == around[(side + 1) % 7]


def test_a_train_that_stops_proves_a_halt_and_nothing_else():
    written = short_line()
    assert "all but 38 cells are W" in check.check(written)
    rejected(written | {"program": [["goto", 0]]}, "disagree")


def test_a_train_on_a_loop_proves_an_endless_goto_and_nothing_else():
    written = along_ring("YRBY", 381)
    assert "0: go to 0" in check.check(written)
    rejected(written | {"program": [["halt"]]}, "disagree")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"format": 3}, "reads formats 1 to 2"),
        ({"format": True}, "format is not of the right form"),
        ({"format": 1}, "lacks, or should not have, 'milestones', 'to'"),
        ({"Rules": []}, "should not have, 'Rules'"),
        ({"program": [["goto", False]]}, "program is not of the right form"),
        ({"rules": ["W-WWWWWWY:W", "W-WWYWWWW:W"]}, "are one rule"),
        ({"rules": ["W-WWWWWW:W"]}, "is not a rule"),
        ({"rules": ["W-WWWWWWW:Y"]}, "does not stay blank"),
        ({"rules": ["W-WWWWWWY:W", "W-WWYWWWW:Y"]}, "conflict"),
        ({"rules": ["W-WWWWWWW:W"]}, "there is no rule for"),
        ({"program": [["goto", 2]]}, "not an instruction"),
        ({"program": [["goto", -1]]}, "not an instruction"),
        ({"program": [["halt"], ["inc", "a"]]}, "not an instruction"),
    ],
)
def test_a_bad_statement_is_rejected(change, complaint):
    rejected(short_line() | change, complaint)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"trains": ["YR"]}, "looks like track"),
        ({"runs": [[7, 0]]}, "no cells"),
        ({"runs": [[0, 30]]}, "no such side"),
        ({"runs": [[7, 30, 1]]}, "runs is not of the right form"),
        ({"trains": "BR"}, "trains is not of the right form"),
        ({"delay": 1}, "should not have, 'delay'"),
        ({"runs": [[7, 400]]}, "no such cell"),
        ({"runs": [[7, 31]], "to": [RING, 35]}, "overlaps"),
        ({"trains": ["BRR"]}, "part part-0: "),
        ({"trains": ["GR"]}, "disturbs a cell outside its room"),
    ],
)
def test_a_bad_track_is_rejected(change, complaint):
    written = short_line()
    written["tracks"][0] |= change
    rejected(written, complaint)


@pytest.mark.parametrize("count", [1, 2, 5, 40, -40])
def test_the_ends_of_a_run_show_every_bend_that_its_cells_do(count):
    for start in range(50, 58):
        before = (RING - 1, check.father(RING, start))
        line = check.Track(track("line", before, ((RING, start), count)), None)
        plane = check.Plane(line.runs)
        plane.survey()
        surveyed = set(line.bends)
        for ring in (RING - 1, RING, RING + 1):
            for index in range(check.ring_size(ring)):
                plane.assign((ring, index))
        assert line.bends == surveyed


def test_a_track_that_no_train_takes_must_keep_still():
    written = short_line()
    written["tracks"].append(track("spare", (RING, 99), ((RING, 100), 1)))
    check.check(written)
    written["rules"] = [rule.replace("Y-WWWWWWW:Y", "Y-WWWWWWW:W") for rule in written["rules"]]
    rejected(written, "track spare: a cell that sees YWWWWWWW is wrong")


def beside_the_line(index, rings_out):
    """A track of three cells, some rings outside one of the short line's cells."""
    for ring in range(RING, RING + rings_out):
        index = check.first_son(ring, index)
    ring = RING + rings_out
    return track("spare", (ring, index - 1), ((ring, index), 3))


@pytest.mark.parametrize("index", range(14, 20))
def test_two_tracks_need_two_blank_cells_between_them(index):
    written = short_line()
    check.check(written | {"tracks": [*written["tracks"], beside_the_line(index, 3)]})
    for rings_out in (1, 2):
        tracks = [*written["tracks"], beside_the_line(index, rings_out)]
        rejected(written | {"tracks": tracks}, "too close|side by side")


def test_a_part_may_see_no_other_part_and_only_its_own_tracks():
    rejected(along_ring("YRBY", 1, "YYYY"), "too close")
    written = short_line()
    outside = check.first_son(RING + 1, check.first_son(RING, 20))
    written["parts"].append({"name": "shed", "room": [(RING + 2, outside)], "word": "W"})
    rejected(written, "runs into shed")


def test_a_track_may_not_touch_itself():
    written = along_ring(program=[["halt"]])
    written["tracks"] = [track("loop", (RING, 384), ((RING, 0), 385))]
    rejected(written, "comes back on itself")


def test_runs_that_lie_side_by_side_are_not_taken_for_one():
    """Only a sample of a gap is surveyed, so a cell in it may see just one run."""
    line = check.Track(track("line", (RING, 9), ((RING, 10), 60)), None)
    first = check.first_son(RING, 10)
    beside = check.Run(RING + 1, first, first + 150, line, zero=-first, step=1)
    plane = check.Plane([*line.runs, beside])
    with pytest.raises(check.RejectedError, match="side by side"):
        plane.survey_gap(RING, 11, special={12})


def test_a_train_may_not_run_off_the_end_of_a_track():
    rejected(along_ring("YRBY", 30, program=[["halt"]]), "is wrong|leads nowhere")
    written = short_line()
    line = check.Track(written["tracks"][0], check.Table(written["rules"], "W"))
    with pytest.raises(check.RejectedError, match="leads nowhere"):
        check.Traffic({}).depart(line, "BR", 0)


def test_two_trains_may_not_share_a_track():
    rejected(along_ring("YRBY", 20, "YRBY", 357), "two trains meet in track-28")


def test_two_trains_may_not_share_a_part():
    written = along_ring("YRBY", 8, "YYYYRB" + "Y" * 30, 337)
    rejected(written, "two trains meet in part-12")


def test_the_checker_gives_up_on_what_never_ends(monkeypatch):
    monkeypatch.setattr(check, "MOST_STEPS", 100)
    monkeypatch.setattr(check, "MOST_ARRIVALS", 100)
    rejected(along_ring("RB" + "Y" * 383), "does not come to rest")
    two_trains = ["YRBY", 73, "YYYY", 73, "YRBY", 73, "YYYY", 73, "YYYY", 73]
    rejected(along_ring(*two_trains), "neither stop nor reach a register")


def signal_frames(letters, alone=True):
    """A signal that goes along a tape of dots and back, showing each letter in turn."""
    positions = [*range(12), *range(10, -1, -1)]
    words = []
    for position, letter in zip(positions, letters, strict=True):
        words.append("." * position + letter + "." * (11 - position))
    return [check.Frame(word, alone) for word in words]


def test_the_induction_needs_a_signal_that_repeats():
    near = check.Cut(2, 3)
    far = check.Cut(9, 10)
    check.check_induction(signal_frames("o" * 23), near, far)
    ageing = signal_frames("abcdefghijklmnopqrstuvw")
    ageing_on_return = signal_frames("o" * 12 + "abcdefghijk")
    alternating = signal_frames("ox" * 11 + "o")
    beside_another_train = signal_frames("o" * 23, alone=False)
    for frames in (ageing, ageing_on_return, alternating, beside_another_train):
        with pytest.raises(check.RejectedError, match="does not repeat"):
            check.check_induction(frames, near, far)


def test_the_induction_needs_a_calm_cut_at_every_step():
    words = ["............", ".o........o.", "............"]
    with pytest.raises(check.RejectedError, match="does not repeat"):
        frames = [check.Frame(word, True) for word in words]
        check.check_induction(frames, check.Cut(2, 3), check.Cut(9, 10))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "cannot be read"),
        ("[]", "cannot be read"),
        ('{"format": 2}', "cannot be read"),
        (json.dumps(short_line()).replace("30]", "30.0]"), "runs is not of the right form"),
        ('{"rules": [], ' + json.dumps(short_line())[1:], "one key twice"),
    ],
)
def test_an_unreadable_certificate_gets_a_message(text, complaint, capsys, monkeypatch):
    # The checker lifts Python's limit on digits, which the other tests want kept.
    monkeypatch.setattr(sys, "set_int_max_str_digits", lambda digits: None)
    assert check.main([write("certificate.json", text)]) == 1
    output = capsys.readouterr()
    assert complaint in output.err
    assert not output.out
    assert check.main([]) == 1
    assert "usage" in capsys.readouterr().err
