"""Whatever the user does, in whatever order, nothing is lost and "saved" is true.

The commands are taken from the editor's own registry, and their arguments are chosen by name. So a
new command is tried as soon as it is written, or else the first test here says what it lacks.
"""

import inspect
import json
import os
import random
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)
from service_support import PULSE, Editor

import hepta_kit as hk
from hepta_kit.editor.requests import COMMANDS, EDITS
from hepta_kit.editor.storage.files import Files
from hepta_kit.editor.storage.journal import Journal

CELLS = ["0", "1(1)", "1(3)", "1(5)", "1(7)", "3(3)", "3(7)", "8(4)", "8(7)"]
# Most choices of arguments are refused, so a command gets a few tries.
TRIES = 16


def choices_for(editor):
    """Values for each name of an argument: mostly things that exist now, and a few new ones."""
    rules = editor.work.rules
    camera = editor.work.camera
    wiring = editor.work.snapshot.wiring
    tiles = [[camera.number, index] for index in range(30)]
    with suppress(KeyError):
        tiles = list(map(editor.tile, CELLS))
    gadgets = list(rules.gadgets) or ["wire"]
    scenarios = [each.name for each in rules.scenarios]
    parts = list(wiring.netlist.parts) if wiring else []
    letters = list(rules.states.letters)
    return {
        **dict.fromkeys(["at", "start", "end"], tiles),
        **dict.fromkeys(["index", "turn", "delay", "radius", "seed", "count"], (0, 1, 2)),
        **dict.fromkeys(["x", "y", "percent", "step", "number"], (4, 20, 47, 48)),
        **dict.fromkeys(["overwrite", "is_unknown", "is_claimed"], (True, True, False)),
        **dict.fromkeys(["state", "letter"], (*letters, "Q")),
        **dict.fromkeys(["arguments", "after"], ({}, {}, {"side": "left"})),
        "cells": [[tile] for tile in tiles] + [tiles[:3]],
        "name": ["new", "side", "p.toml", "mine.txt", "heptagrid", *gadgets, *scenarios[:1]],
        "was": [*gadgets, *scenarios[:1], "in"],
        "gadget": gadgets,
        "box": [".in", *parts],
        "part": [*parts, "all", "rules", "drawing", "board", "program"],
        "source": ["in", *(f"{part}.out" for part in parts)],
        "target": ["out", *(f"{part}.in" for part in parts)],
        "id": [each["id"] for each in editor.history()["entries"]],
        "rules": [[f"{letter}-WWWWWWW:{letter}"] for letter in letters] + [["nonsense"]],
        "text": letters,
        "new_letter": ["X", "Z"],
        "colour": ["#123456", "S"],
        "colours": ["S", "SV"],
        "rear": ["A", "AA"],
        "direction": ["in", "out", ""],
        "port": ["in"],
        "enter": [{"in": "S"}],
        "leave": [{"out": "S"}, {}],
        "parameter": ["side", ""],
        "value": ["left", "right", ""],
        "values": ["left right", "up down", {"left": "left", "right": "right"}],
        "program": ["inc a", "inc b\nhalt", "not a program", ""],
        "symmetry": ["rotation", "none"],
        "on_missing": ["error", "keep"],
        "neighbours": ["sides"],
        "address": CELLS,
        "neighbourhood": ["V-WWWWWWW"],
    }


def parameters_of(name):
    return list(inspect.signature(COMMANDS[name]).parameters.values())[1:]


def test_every_editing_command_can_be_given_its_arguments():
    known = choices_for(Editor(PULSE))
    needed = {
        each.name for name in EDITS for each in parameters_of(name) if each.default is each.empty
    }
    assert needed - known.keys() == set()


def work_in(snapshot):
    """Each piece of the user's work, as a value that can be compared."""
    pieces = {("rules", snapshot.text), ("program", snapshot.program)} - {("program", "")}
    for drawing in snapshot.drawings:
        cells = frozenset(drawing.pattern.cells.items())
        pieces.add(("drawing", cells, drawing.ports, frozenset(drawing.unknown)))
    if snapshot.wiring:
        pieces.add(("board", json.dumps(snapshot.wiring.record())))
    if snapshot.proposal:
        pieces.add(("answer", snapshot.proposal.file.text))
    return pieces


def files_here():
    return {("file", path.name, path.read_bytes()) for path in Path().glob("[!.]*")}


class AnyOrder(RuleBasedStateMachine):
    """An editor on `r.toml`, with a list of all that has been entered in it or replaced by it."""

    def __init__(self, accepted):
        super().__init__()
        self.accepted = accepted
        self.home = Path(tempfile.mkdtemp(dir=".")).resolve()
        os.chdir(tempfile.mkdtemp(dir=self.home))
        Path("p.toml").write_text('# mine\ncells.V = ["0"]\n')
        Path("mine.txt").write_text("inc mine\n")
        self.editor = Editor(PULSE)
        self.entered = set()
        self.read = {}
        self.versions = [0, 0]

    def request(self, name, /, tab=0, **arguments):
        """Make a request from one of two tabs, each with the last state that it has seen."""
        before, files = work_in(self.editor.work.snapshot), files_here()
        try:
            state = self.editor.service.answer(name, arguments, self.versions[tab])
        except hk.HeptaError:
            assert (work_in(self.editor.work.snapshot), files_here()) == (before, files)
            self.versions[tab] = self.editor.refresh()["version"]
            return False
        self.versions[tab] = state["version"]
        self.entered |= before ^ work_in(self.editor.work.snapshot)
        self.entered |= files - files_here()
        self.accepted.add(name)
        return True

    @initialize()
    def begin(self):
        """Start with some of each kind of work, so that most commands have something to act on."""
        sides = {"left": "left", "right": "right"}
        for name, arguments in [
            ("set_state", {"letter": "Q"}),
            ("new_wiring", {}),
            ("add_part", {"gadget": "valve"}),
            ("join_ports", {"source": "in", "target": "valve.in"}),
            ("join_ports", {"source": "valve.out", "target": "out"}),
            ("set_circuit_parameter", {"name": "side", "values": "left right"}),
            (
                "let_argument_follow",
                {"part": "valve", "name": "side", "parameter": "side", "values": sides},
            ),
            ("save_wiring", {"name": "circuit"}),
            ("open_gadget", {"gadget": "valve", "arguments": {}}),
            ("select_all", {}),
            ("copy", {}),
            ("turn_selection", {}),
        ]:
            assert self.request(name, **arguments)

    @rule(seed=st.integers())
    def edit(self, seed):
        # Hypothesis likes to repeat a value, so the seed is mixed with how far the run has come.
        chance = random.Random(f"{seed} {len(self.entered)} {self.versions}")
        looks = sorted(COMMANDS.keys() - EDITS)
        names = chance.sample(sorted(EDITS), 12) + chance.sample(looks, 2)
        for name in chance.sample(names, len(names)):
            self.try_command(name, chance, tab=chance.choice([0, 0, 0, 1]))
            self.all_that_was_entered_is_kept()

    def try_command(self, name, chance, tab):
        choices = choices_for(self.editor)
        parameters = parameters_of(name)
        if any(each.name not in choices and each.default is each.empty for each in parameters):
            return
        for _ in range(TRIES):
            arguments = {}
            for each in parameters:
                is_given = each.default is each.empty or chance.random() < 0.6
                # One name may be a text in one command, and a table in another.
                wants_table = "dict" in str(each.annotation)
                fitting = [
                    x for x in choices.get(each.name, ()) if isinstance(x, dict) == wants_table
                ]
                if fitting and is_given:
                    arguments[each.name] = chance.choice(fitting)
            # The rule set keeps its name, which each launch here is given.
            if name == "save":
                arguments.pop("name", None)
            is_accepted = self.request(name, tab, **arguments)
            if is_accepted:
                self.saved_is_true()
                return

    @rule(name=st.sampled_from(["undo", "undo", "redo", "load_from_disk"]))
    def go_back(self, name):
        self.request(name)

    @rule(overwrite=st.booleans())
    def save(self, overwrite):
        self.request("save", overwrite=overwrite)

    @rule(number=st.sampled_from([4, 5]), verdict=st.sampled_from(["accept", "reject"]))
    def search(self, number, verdict):
        if self.request("remove_rule", number=number) and self.editor.work.rules.scenarios:
            with suppress(hk.HeptaError):
                self.editor.search()
            self.request("try_answer")
            self.request(f"{verdict}_answer")

    @rule(change=st.sampled_from(["comment", "slip", "mend", "delete"]))
    def change_on_disk(self, change):
        if change == "delete":
            Path("r.toml").unlink(missing_ok=True)
        else:
            ending = {"comment": f"# {len(self.entered)}\n", "slip": 'x = "', "mend": ""}[change]
            Path("r.toml").write_text(PULSE + ending)

    @rule(is_killed=st.booleans())
    def relaunch(self, is_killed):
        before = {
            piece
            for piece in work_in(self.editor.work.snapshot)
            if piece[0] not in ("rules", "answer")
        }
        if is_killed:
            # The folder as it is at this moment, locks and all, is what a kill leaves.
            os.chdir(shutil.copytree(".", tempfile.mkdtemp(dir=self.home), dirs_exist_ok=True))
        self.editor.work.close()
        try:
            self.editor = Editor()
        except hk.InputError:
            self.editor = Editor(PULSE)
        self.versions = [0, 0]
        assert before <= work_in(self.editor.work.snapshot)

    @invariant()
    def saved_is_true(self):
        path = Path("r.toml")
        is_on_disk = path.exists() and path.read_text() == self.editor.text()
        assert self.editor.refresh()["isSaved"] == is_on_disk

    @invariant()
    def all_that_was_entered_is_kept(self):
        assert self.entered - self.kept() == set()

    def kept(self):
        """All that the disk holds, as another process would read it."""
        files = Files(Path.cwd() / "r.toml", None, "")
        journal = Journal(files)
        entries = journal.entries()
        for entry in entries:
            if entry.id in self.read:
                continue
            if entry.file:
                content = files.history.content(entry.contents["file"])
                self.read[entry.id] = {("file", entry.file, content)}
            else:
                self.read[entry.id] = work_in(journal.snapshot(entry))
        return {piece for entry in entries for piece in self.read[entry.id]}

    def teardown(self):
        try:
            self.bring_all_back()
        finally:
            self.editor.work.close()
            os.chdir(self.home.parent)

    def bring_all_back(self):
        """Restore each state that File ▸ History lists, as the user would."""
        seen = set()
        for entry in self.editor.history(limit=10_000)["entries"]:
            if not entry["file"]:
                self.editor.restore(id=entry["id"])
                seen |= work_in(self.editor.work.snapshot)
        assert {piece for piece in self.entered - seen if piece[0] != "file"} == set()


@pytest.mark.parametrize(
    "count", [pytest.param(10, marks=pytest.mark.slow), pytest.param(60, marks=pytest.mark.long)]
)
def test_nothing_is_lost_and_saved_is_true(count):
    accepted = set()
    run_state_machine_as_test(
        lambda: AnyOrder(accepted), settings=settings(max_examples=count, stateful_step_count=20)
    )
    # The long run must have got past the refusals of every command, and the short one of most.
    # Only an empty rule set can start with a wire, and this one never is.
    untried = EDITS - accepted - {"start_wire"}
    assert len(untried) <= (0 if count > 50 else len(EDITS) // 4), untried
