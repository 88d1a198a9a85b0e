"""Answers the page's requests, which come in on several threads at once."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from hepta_kit.authoring.completion.completing import complete
from hepta_kit.checking.checker import check
from hepta_kit.checking.findings import Findings
from hepta_kit.editor import (  # noqa: F401 - the modules of commands register them
    drawing_commands,
    rule_commands,
    saving_commands,
    views,
    wiring_commands,
)
from hepta_kit.editor.commands import COMMANDS, EDITS, show_scenario
from hepta_kit.editor.exports import prepare_export
from hepta_kit.editor.jobs import Jobs
from hepta_kit.editor.queries import QUERIES
from hepta_kit.editor.schematics import LiveSchematic
from hepta_kit.editor.searching import COMPLETION_SECONDS, search
from hepta_kit.editor.views import Data
from hepta_kit.editor.wiring_checks import faults_of
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.parameters import Argument


class OutOfDateError(InputError):
    """A page asked for an edit without having seen what another page did."""


class Service:
    """Lets one request at a time at the workspace.

    Checking, searching, schematics and exports need only what never changes once it is made.
    They run outside the lock, so that the page stays alive meanwhile.
    """

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._work_lock = threading.Lock()
        # How many commands have been carried out. A page that knows this number is up to date.
        self._version = 0
        self._check_lock = threading.Lock()
        self._last_findings: Findings | None = None
        # The check starts by itself, and must not be lost when something else is cancelled.
        self._checks = Jobs()

    def answer(self, name: str, arguments: dict[str, Any], version: int | None = None) -> Data:
        """Answer a request. `version` is the last that the page has seen, if it says."""
        outside_lock: dict[str, Callable[..., Data]] = {
            "geometry": partial(views.geometry, self._work),
            "cancel": self._cancel,
            "check": self._check,
            "complete": self._complete,
            "stop_check": self._stop_check,
            "search": self._search,
            "schematic": self._schematic,
            "wiring_faults": self._wiring_faults,
            "show_use": self._show_use,
            "open_checked": self._open_checked,
        }
        if name in outside_lock:
            return outside_lock[name](**arguments)
        if name in QUERIES:
            with self._work_lock:
                return QUERIES[name](self._work, **arguments)
        if name in COMMANDS:
            return self._carry_out(name, arguments, version)
        raise InputError(unknown("request", name, COMMANDS))

    def _carry_out(self, name: str, arguments: dict[str, Any], version: int | None) -> Data:
        with self._work_lock:
            if name in EDITS and version not in (None, self._version):
                raise OutOfDateError(
                    "Nothing was changed, as this page was behind another tab. "
                    "It is up to date now; look again, and repeat that if you still want it."
                )
            COMMANDS[name](self._work, **arguments)
            if name != "refresh":
                self._version += 1
            return self._state()

    def _state(self) -> Data:
        state = views.state(self._work)
        self._work.notice = ""
        return {**state, "version": self._version}

    def _cancel(self) -> Data:
        self._work.jobs.cancel()
        return {}

    def _stop_check(self) -> Data:
        self._checks.cancel()
        return {}

    def _findings(self) -> Findings:
        """The check of the current rule set, which is made only once."""
        with self._check_lock:
            rules = self._work.rules
            if self._last_findings is None or self._last_findings.rules is not rules:
                self._last_findings = check(rules)
            return self._last_findings

    def _check(self) -> Data:
        return views.findings_data(self._checks.run(self._findings))

    def _complete(self) -> Data:
        rules = self._work.rules
        result = self._work.jobs.run(lambda: complete(rules, COMPLETION_SECONDS))
        return {
            "summary": result.summary,
            "rules": [views.rule_data(rule, rules) for rule in result.added],
        }

    def _search(self) -> Data:
        """Look for what the scenarios need. The command `try_answer` then shows what was found."""
        work = self._work
        work.require_no_proposal()
        file = work.file
        work.found = found = work.jobs.run(lambda: search(file))
        return {"summary": found.summary, "isAnswer": found.is_answer}

    def _schematic(self) -> Data:
        work = self._work
        circuit = work.scene.circuit
        if circuit is None:
            return {"schematic": None}
        drawn = work.schematic
        if drawn is None or drawn.circuit is not circuit:
            work.schematic = drawn = work.jobs.run(lambda: LiveSchematic(circuit))
        return {"schematic": drawn.data()}

    def _wiring_faults(self) -> Data:
        with self._work_lock:
            wiring = self._work.snapshot.wiring
            rules = self._work.rules
        faults = self._work.jobs.run(lambda: faults_of(wiring, rules)) if wiring else []
        return {"faults": [fault._asdict() for fault in faults]}

    def _open_checked(self, name: str) -> Data:
        """Open a scenario of the page's list, which also has the idle structures that fail."""
        known = {scenario.name: scenario for scenario in self._work.rules.scenarios}
        if name not in known:
            idle = self._work.jobs.run(self._findings).idle
            known |= {outcome.scenario.name: outcome.scenario for outcome in idle}
        if name not in known:
            raise InputError(unknown("scenario", name, known))
        with self._work_lock:
            show_scenario(self._work, known[name])
            self._version += 1
            return self._state()

    def _show_use(self, number: int) -> Data:
        """Go to where a rule first fires in the shortest scenario, a passing one if possible."""
        work = self._work
        findings = work.jobs.run(self._findings)
        users = [each for each in (*findings.outcomes, *findings.idle) if number in each.first_use]
        if not users:
            raise InputError(f"rule {number} fires in no scenario")
        outcome = min(users, key=lambda user: (not user.passed, user.steps))
        step, cell = outcome.first_use[number]
        with self._work_lock:
            show_scenario(work, outcome.scenario)
            work.run.seek(step)
            work.camera.centre_on(cell)
            # The page never saw the view that this one follows, so it has nothing to slide from.
            work.camera.via = None
            work.tell(f"Rule {number} fires at the cell in the middle.")
            self._version += 1
            return self._state()

    def export(
        self,
        format: str,
        subject: str,
        options: dict[str, Argument] | None = None,
        drawing: dict[str, Argument] | None = None,
    ) -> tuple[str, bytes, str]:
        """Export the `rules`, this `step`, this `run` or this `schematic`.

        Returns a file name, its content, and a note on what it leaves out.
        """
        with self._work_lock:
            export = prepare_export(self._work, format, subject, options or {}, drawing or {})
        content = self._work.jobs.run(export.make)
        if isinstance(content, str):
            content = content.encode()
        return export.name, content, export.note
