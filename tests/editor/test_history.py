"""Nothing that the user has entered is lost: not by Undo, a relaunch, a kill or a bad file."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import attrs
import pytest
from service_support import PULSE, RAILWAY, Editor

import hepta_kit as hk
from hepta_kit.editor.storage import history
from support import ROOT, write

RULE = "V-WWWWWWW:V"
OTHER_RULE = "S-WWWWWWW:W"
SAMPLES = ROOT / "tests/samples"


def entry(editor, label):
    return next(each["id"] for each in editor.history()["entries"] if each["label"] == label)


def test_looking_around_writes_nothing():
    editor = Editor(PULSE)
    editor.open_scenario(name="a spark runs along")
    editor.save()
    assert os.listdir() == ["r.toml"]


def test_undo_and_redo_go_one_change_at_a_time_across_launches():
    editor = Editor(PULSE)
    editor.add_rules(rules=[RULE])
    editor.open_scenario(name="a spark runs along")
    editor.clear()
    editor.dab("T", "0")
    editor = editor.relaunch()
    state = editor.refresh()
    assert (editor.drawn(), state["undoLabel"]) == ({"0": "T"}, "Paint")
    editor.undo()
    assert (editor.drawn(), RULE in editor.text()) == ({}, True)
    editor = editor.relaunch()
    assert not editor.undo()["canUndo"]
    assert editor.text() == PULSE
    editor.redo()
    editor.redo()
    assert (editor.drawn(), RULE in editor.text()) == ({"0": "T"}, True)


def test_looking_at_a_scenario_leaves_redo_as_it_is():
    editor = Editor(PULSE)
    editor.add_rules(rules=[RULE])
    editor.undo()
    assert editor.open_scenario(name="a spark runs along")["redoLabel"] == "Add rules"
    editor.redo()
    assert RULE in editor.text()


def test_what_a_new_edit_cuts_off_from_redo_is_previewed_and_restored():
    editor = Editor(PULSE)
    editor.add_rules(rules=[RULE])
    editor.dab("T", "0")
    editor.undo()
    editor.undo()
    assert not editor.add_rules(rules=[OTHER_RULE])["canRedo"]
    editor = editor.relaunch()
    assert [each["isCurrent"] for each in editor.history()["entries"]] == [True] + [False] * 5
    preview = editor.history_preview(id=entry(editor, "Paint"))
    assert preview["text"] == f'rules:\n-48 = "{OTHER_RULE}"\n+48 = "{RULE}"'
    assert (preview["cells"][:3], preview["parts"]) == ("TWW", ["rules", "drawing"])

    editor.restore(id=entry(editor, "Paint"), part="drawing")
    assert (editor.drawn(), OTHER_RULE in editor.text()) == ({"0": "T"}, True)
    editor.restore(id=entry(editor, "Paint"))
    assert RULE in editor.text()
    editor.undo()
    assert OTHER_RULE in editor.text()


@pytest.mark.parametrize("spoil", ["a quote left open", "the parent moved"])
def test_work_outlasts_a_rule_file_that_does_not_load(spoil):
    write("base.toml", PULSE)
    editor = Editor('extends = "base.toml"\n')
    editor.dab("T", "0")
    editor.work.close()
    name = "r.toml" if spoil == "a quote left open" else "base.toml"
    sound = Path(name).read_text()
    write(name, 'name = "open') if name == "r.toml" else os.remove(name)
    with pytest.raises(hk.InputError, match="Your work is kept"):
        Editor()
    write(name, sound)
    assert Editor().drawn() == {"0": "T"}


def test_edits_that_no_longer_load_come_back_once_they_do():
    write("base.toml", PULSE)
    editor = Editor('extends = "base.toml"\n')
    editor.add_rules(rules=[RULE])
    os.rename("base.toml", "away.toml")
    write("r.toml", PULSE)
    editor = editor.relaunch()
    assert "are in File ▸ History, but do not load" in editor.refresh()["notice"]
    os.rename("away.toml", "base.toml")
    assert RULE in editor.relaunch().text()


def test_a_typed_program_outlasts_an_example_and_a_launch():
    editor = Editor(RAILWAY)
    editor.set_program(program="inc mine")
    editor.set_program(program=hk.bundled_path("programs/move.txt").read_text("utf-8"))
    assert editor.relaunch().undo()["program"]["text"] == "inc mine"


def test_a_saved_program_opens_and_is_unsaved_again_once_its_file_is_gone():
    editor = Editor(PULSE)
    assert editor.set_program(program="inc mine\n")["unsaved"] == ["the program"]
    assert editor.save_program(name="mine")["unsaved"] == []
    editor.set_program(program="")
    assert editor.open_program(name="mine.txt")["program"]["registers"] == ["mine"]
    os.remove("mine.txt")
    assert editor.refresh()["unsaved"] == ["the program"]


@pytest.mark.parametrize("relaunches", [False, True])
def test_an_outside_change_that_was_loaded_and_undone_is_not_replaced_unasked(relaunches):
    editor = Editor(PULSE)
    editor.add_rules(rules=[RULE])
    write("r.toml", PULSE + "# theirs\n")
    editor.refuses("save", "changed on disk")
    editor.load_from_disk()
    editor.undo()
    editor = editor.relaunch() if relaunches else editor
    editor.refuses("save", "changed on disk")
    editor.save(overwrite=True)

    editor.restore(id=entry(editor, "r.toml, before it was replaced"))
    assert editor.text() == PULSE + "# theirs\n"


def test_undoing_past_a_save_asks_nothing():
    editor = Editor(PULSE)
    editor.add_rules(rules=[RULE])
    editor.save()
    assert not editor.undo()["isSaved"]
    assert editor.relaunch().save()["isSaved"]
    assert Path("r.toml").read_text() == PULSE


@pytest.mark.parametrize("name", ["p.toml", "r.toml"])
def test_a_replaced_file_comes_back_byte_for_byte_even_if_it_never_loaded(name):
    editor = Editor(PULSE)
    editor.dab("T", "0")
    content = 'cells = "half\r\n'.encode("utf-16")
    Path(name).write_bytes(content)
    (editor.save if name == "r.toml" else editor.save_cells)(name=name, overwrite=True)
    editor = editor.relaunch()
    version = entry(editor, f"{name}, before it was replaced")
    assert '+cells = "half' in editor.history_preview(id=version)["text"]
    editor.restore(id=version)
    assert Path(name.replace(".toml", "-restored.toml")).read_bytes() == content


def test_saved_is_said_only_while_the_disk_has_the_rules():
    editor = Editor(PULSE)
    os.remove("r.toml")
    assert not editor.refresh()["isSaved"]
    assert editor.save()["isSaved"]
    write("r.toml", PULSE + "\n")
    assert (editor.refresh()["isSaved"], editor.disk()["changed"]) == (False, True)


def test_a_copy_of_a_bundled_rule_set_is_found_again_by_either_name():
    editor = Editor(source="life")
    editor.dab("1", "0")
    editor.work.close()
    by_its_own_name = Editor(source="life-copy.toml")
    assert (by_its_own_name.drawn(), by_its_own_name.text()) == ({"0": "1"}, editor.text())
    by_its_own_name.set_state(letter="1", name="mine", colour="#123456")
    by_its_own_name.save()
    by_its_own_name.work.close()
    again = Editor(source="life")
    state = again.refresh()
    assert (again.drawn(), state["isSaved"], "mine" in again.text()) == ({"0": "1"}, True, True)
    assert "life-copy.toml" in state["notice"]


def test_a_new_copy_keeps_off_a_file_that_the_editor_did_not_make():
    write("life-copy.toml", PULSE)
    state = Editor(source="life").save()
    assert (state["file"], Path("life-copy.toml").read_text()) == ("life-copy-2.toml", PULSE)


def test_the_work_follows_the_rule_set_to_a_new_name():
    editor = Editor(PULSE)
    editor.dab("T", "0")
    editor.save(name="s")
    editor.work.close()
    assert (Editor().drawn(), Editor(source="s.toml").drawn()) == ({}, {"0": "T"})


def test_two_editors_on_one_file_keep_a_line_each():
    editors = [Editor(PULSE), Editor()]
    for editor, rule in zip(editors, (RULE, OTHER_RULE), strict=True):
        editor.add_rules(rules=[rule])
    for editor in editors:
        editor.work.close()
    first, second = Editor(), Editor()
    assert "More unsaved work" in first.refresh()["notice"]
    assert "Another editor has unsaved work" in second.refresh()["notice"]
    assert (first.text(), second.text()) == (editors[1].text(), editors[0].text())


@pytest.mark.parametrize(("bound", "value"), [("MOST_ENTRIES", 10), ("MOST_BYTES", 60_000)])
def test_the_oldest_states_go_at_the_bound_but_unsaved_work_never(monkeypatch, bound, value):
    monkeypatch.setattr(history, bound, value)
    other = Editor(PULSE, "other.toml")
    other.dab("T", "0")
    editor = Editor(PULSE)
    programs = [
        history.digest(str(number)) * 9 + f"\n# {os.urandom(999).hex()}" for number in range(40)
    ]
    for program in programs:
        editor.set_program(program=program)
    assert os.path.getsize(history.FILE_NAME) < 80_000
    editor = editor.relaunch()
    kept = [editor.refresh()["program"]["text"]]
    while editor.refresh()["canUndo"] and len(kept) < 4:
        kept.append(editor.undo()["program"]["text"])
    assert kept == programs[:-5:-1]
    assert editor.history()["total"] < 30
    assert other.relaunch().drawn() == {"0": "T"}


def test_a_history_that_is_deleted_while_the_editor_runs_starts_again_whole():
    editor = Editor(PULSE)
    editor.add_rules(rules=[RULE])
    os.remove(history.FILE_NAME)
    editor.dab("T", "0")
    editor = editor.relaunch()
    assert (editor.drawn(), RULE in editor.text()) == ({"0": "T"}, True)


def test_a_damaged_history_is_kept_and_a_new_one_begun():
    write(history.FILE_NAME, "not a database, " * 100)
    editor = Editor(PULSE)
    assert ".hepta-history.unreadable" in editor.refresh()["notice"]
    assert Path(".hepta-history.unreadable").read_text().startswith("not a database")
    editor.dab("T", "0")
    assert editor.relaunch().drawn() == {"0": "T"}


@pytest.mark.parametrize("obstacle", ["a later version", "a link"])
def test_a_history_that_must_not_be_written_is_left_alone_and_undo_still_works(obstacle):
    target = "elsewhere" if obstacle == "a link" else history.FILE_NAME
    with closing(sqlite3.connect(target)) as database:
        database.execute(f"PRAGMA user_version = {0 if obstacle == 'a link' else 99}")
    if obstacle == "a link":
        os.symlink(target, history.FILE_NAME)
    before = Path(target).read_bytes()
    editor = Editor(PULSE)
    assert obstacle in editor.dab("T", "0")["warning"]
    assert (editor.undo()["population"], editor.history()["total"]) == (0, 3)
    assert Path(target).read_bytes() == before
    os.remove(history.FILE_NAME)
    assert not editor.redo()["warning"]
    assert editor.relaunch().drawn() == {"0": "T"}


@pytest.mark.parametrize(("version", "population"), [(1, 2), (2, 2), (3, 1)])
def test_a_draft_of_an_earlier_release_moves_into_the_history(version, population):
    shutil.copy(SAMPLES / f"format-{version}/editor.draft", ".r.toml.draft")
    editor = Editor(RAILWAY if version == 3 else 'extends = "pulse"\n')
    first = editor.refresh()
    assert (first["population"], first["canUndo"]) == (population, False)
    assert not Path(".r.toml.draft").exists()
    again = editor.relaunch().refresh()
    assert all(again[key] == first[key] for key in ("cells", "ports", "program", "setAside"))


def test_a_history_of_format_1_opens_whole():
    shutil.copy(SAMPLES / "history-format-1/editor.history", history.FILE_NAME)
    editor = Editor('extends = "pulse"\n# saved\n')
    state = editor.refresh()
    assert (state["isSaved"], RULE in editor.text()) == (False, True)
    assert (state["drawnAs"]["value"], editor.drawn()["1(2)"]) == ("left", "V")
    assert [port["name"] for port in state["ports"]] == ["in", "out"]
    assert (state["program"]["text"], state["setAside"][0]["cells"]) == ("inc a\n", 1)
    assert editor.wiring()["wiring"]["boxes"][-1]["gadget"] == "wire"
    assert editor.undo()["program"]["text"] == ""
    editor.restore(id=entry(editor, "r.toml, before it was replaced"))
    assert editor.text() == 'extends = "pulse"\n'


def test_a_history_is_private_and_another_user_of_the_folder_gets_their_own(monkeypatch):
    Editor(PULSE).dab("T", "0")
    assert os.stat(history.FILE_NAME).st_mode & 0o077 == 0
    theirs = Path(history.FILE_NAME).read_bytes()
    monkeypatch.setattr(os, "access", lambda path, _: Path(path).name != history.FILE_NAME)
    editor = Editor()
    editor.dab("V", "1(1)")
    assert editor.relaunch().drawn() == {"1(1)": "V"}
    assert Path(history.FILE_NAME).read_bytes() == theirs


def test_what_is_typed_while_a_job_runs_is_still_there_when_the_job_has_ended(monkeypatch):
    editor = Editor(PULSE)
    load = editor.work.files.load

    def load_while_typing(text):
        editor.keep_typing(program="inc typed")
        return load(text)

    monkeypatch.setattr(editor.work.files, "load", load_while_typing)
    editor.work.change(attrs.evolve(editor.work.snapshot, text=PULSE + "# slow\n"))
    assert (editor.refresh()["program"]["text"], editor.text()) == ("inc typed", PULSE + "# slow\n")


def with_answer_on_trial():
    editor = Editor(PULSE)
    editor.remove_rule(number=4)
    editor.save()
    editor.search()
    editor.try_answer()
    return editor


def test_an_answer_is_still_on_trial_at_the_next_launch():
    editor = with_answer_on_trial()
    answer = editor.refresh()["proposal"]
    editor = editor.relaunch()
    state = editor.refresh()
    assert (state["proposal"], state["unsaved"]) == (answer, ["the answer on trial"])
    editor.accept_answer()
    assert all(outcome.passed for outcome in hk.check(editor.work.file.rules).outcomes)


def test_an_answer_is_not_tried_on_a_file_that_has_changed_since():
    editor = with_answer_on_trial()
    Path("r.toml").write_text(PULSE, "utf-8")
    state = editor.relaunch().refresh()
    assert state["proposal"] is None
    assert "only in File ▸ History" in state["notice"]


@pytest.mark.parametrize("part", ["all", "rules"])
def test_a_rejected_answer_can_be_brought_back(part):
    editor = with_answer_on_trial()
    answer = editor.refresh()["proposal"]
    editor.reject_answer()
    editor = editor.relaunch()
    trial = entry(editor, "Try answer")
    assert "found by completion" in editor.history_preview(id=trial)["text"]
    assert editor.restore(id=trial, part=part)["proposal"] == answer


def test_a_preview_shows_the_states_that_the_drawing_had_then():
    editor = Editor(PULSE)
    editor.set_state(letter="Q", colour="#123456")
    editor.dab("Q", "0")
    editor.edit_state(letter="Q", new_letter="X", name="", colour="#654321")
    preview = editor.history_preview(id=entry(editor, "Paint"))
    colours = {state["letter"]: state["colour"] for state in preview["plane"]["states"]}
    assert colours[preview["cells"][0]] == "#123456"


def test_starting_with_a_wire_is_one_step_for_undo():
    editor = Editor(source="new.toml")
    empty = editor.text()
    editor.start_wire()
    assert editor.work.rules.track.state == "T"
    editor.refuses("start_wire", "has states already")
    editor.undo()
    assert editor.text() == empty
