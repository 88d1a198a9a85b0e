"""The record of a search, and the checkpoint file from which a search resumes."""

import hashlib
import json
from pathlib import Path
from typing import Any

import attrs

from hepta_kit.authoring.synthesis.problem import Answer, Frame, SearchProblem, Task
from hepta_kit.authoring.synthesis.replay import replay_all
from hepta_kit.errors import InputError, Location
from hepta_kit.formats.guard import in_place
from hepta_kit.formats.text import read_text, write_atomically
from hepta_kit.model.drawn_gadget import Unknown
from hepta_kit.tiling.address import addresses
from hepta_kit.tiling.cell import HEPTAGRID

FORMAT = 1

# No search gets this far, so a larger count is damage.
_MOST_ATTEMPTS = 10**12


@attrs.define
class Record:
    """How far a search has got.

    Attributes:
        attempts: How many attempts are over. They are numbered from 0.
        answers: Each answer that was the best so far, by the attempt that found it.
    """

    attempts: int = 0
    answers: dict[int, Answer] = attrs.field(factory=dict)

    def best_of_first(self, attempts: int) -> Answer | None:
        """Return the best answer of the first so many attempts."""
        found = [answer for number, answer in self.answers.items() if number < attempts]
        return found[-1] if found else None

    @property
    def best(self) -> Answer | None:
        return self.best_of_first(self.attempts)


class Checkpoint:
    """A JSON file that holds the record of one search: one problem, and one seed."""

    def __init__(self, path: Path, problem: SearchProblem, seed: int) -> None:
        self._path = path
        self._problem = problem
        self._search = {"problem": _fingerprint(problem), "seed": seed}
        self._unknowns = {_name(u): u for task in problem.tasks for u in task.unknowns}

    def save(self, record: Record) -> None:
        answers = [
            {
                "attempt": number,
                "rules": dict(answer.rules),
                "cells": {_name(unknown): state for unknown, state in answer.cells.items()},
            }
            for number, answer in record.answers.items()
        ]
        data = {"format": FORMAT, **self._search, "attempts": record.attempts, "answers": answers}
        with in_place():
            write_atomically(self._path, json.dumps(data, indent=1) + "\n")

    def load(self) -> Record:
        """Return the saved record, or an empty one if there is no file yet."""
        if not self._path.exists():
            return Record()
        file = read_text(self._path)
        try:
            return self._read(json.loads(file.text))
        except InputError as error:
            raise error.at(Location(file.name)) from None
        except json.JSONDecodeError as error:
            where = Location(file.name, error.lineno)
            raise InputError(f"not a checkpoint: {error.msg}", where) from None
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
            raise InputError("not a checkpoint, or a damaged one", Location(file.name)) from None

    def _read(self, data: Any) -> Record:
        if data["format"] != FORMAT:
            raise InputError(f"this hepta-kit reads checkpoints of format {FORMAT} only")
        if data["problem"] != self._search["problem"]:
            raise InputError("holds a search with other rules, scenarios or bounds")
        if data["seed"] != self._search["seed"]:
            raise InputError(f"holds a search with the seed {data['seed']}")
        record = Record(_attempt_number(data["attempts"]))
        letters = set(self._problem.table.states.letters)
        for saved in data["answers"]:
            cells = {unknown: saved["cells"][name] for name, unknown in self._unknowns.items()}
            answer = Answer(dict(saved["rules"]), cells)
            has_our_states = letters.issuperset([*answer.rules.values(), *cells.values()])
            if not has_our_states or not self._solves(answer):
                raise InputError("holds an answer that does not pass the scenarios")
            record.answers[_attempt_number(saved["attempt"])] = answer
        return record

    def _solves(self, answer: Answer) -> bool:
        runs = replay_all(self._problem, self._problem.tasks, answer)
        if isinstance(runs, Task):
            return False
        return {seen for run in runs for seen in run.rules} == answer.rules.keys()


def _attempt_number(value: object) -> int:
    """Return a saved count. JSON could also give a fraction, `Infinity` or `true`."""
    if type(value) is not int or not 0 <= value <= _MOST_ATTEMPTS:
        raise ValueError(value)
    return value


def _name(unknown: Unknown) -> str:
    return " ".join([unknown.gadget, *unknown.layer, str(unknown.cell)])


def _fingerprint(problem: SearchProblem) -> str:
    """Hash all that a search depends on, and nothing else, such as comments."""
    table = problem.table
    tasks = [
        [_spelled(task.start), _spelled(task.goal), task.bench.exits, task.bench.last_step]
        for task in problem.tasks
    ]
    settings = [table.states.letters, table.symmetry, table.on_missing, problem.max_delay]
    if table.tiling is not HEPTAGRID:
        settings.append(table.tiling.full_name)
    if not problem.may_add_rules:
        settings.append("no new rules")
    text = json.dumps([settings, problem.fixed_rules, tasks], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _spelled(frame: Frame) -> dict[str, str]:
    spelled = {}
    for cell, address in addresses(frame).items():
        entry = frame[cell]
        spelled[address] = entry if isinstance(entry, str) else _name(entry)
    return spelled
