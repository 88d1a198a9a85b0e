"""Answers the page's requests, which come in on several threads at once."""

import threading
from collections.abc import Callable
from typing import Any

from hepta_kit.authoring.completion.completing import complete
from hepta_kit.checking.checker import check
from hepta_kit.checking.findings import Findings
from hepta_kit.drawing.disc import View
from hepta_kit.editor import views
from hepta_kit.editor.commands import COMMANDS, EDITS, show_scenario
from hepta_kit.editor.queries import QUERIES
from hepta_kit.editor.recording import history_of
from hepta_kit.editor.views import Data
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.exporting import export
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.pattern import Pattern
from hepta_kit.simulation.history import History

_COMPLETION_SECONDS = 20.0


class OutOfDateError(InputError):
    """A page asked for an edit without having seen what another page did."""


class Service:
    """Lets one request at a time at the workspace.

    Checking, completion and exports need only a rule set, which never changes once it is made.
    They run outside the lock, so that the page stays alive meanwhile.
    """

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._work_lock = threading.Lock()
        # How many commands have been carried out. A page that knows this number is up to date.
        self._version = 0
        self._check_lock = threading.Lock()
        self._last_findings: Findings | None = None

    def answer(self, name: str, arguments: dict[str, Any], version: int | None = None) -> Data:
        """Answer a request. `version` is the last that the page has seen, if it says."""
        outside_lock: dict[str, Callable[..., Data]] = {
            "geometry": views.geometry,
            "cancel": self._cancel,
            "check": self._check,
            "complete": self._complete,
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

    def _findings(self) -> Findings:
        """The check of the current rule set, which is made only once."""
        with self._check_lock:
            rules = self._work.rules
            if self._last_findings is None or self._last_findings.rules is not rules:
                self._last_findings = check(rules)
            return self._last_findings

    def _check(self) -> Data:
        return views.findings_data(self._findings())

    def _complete(self) -> Data:
        rules = self._work.rules
        result = self._work.jobs.run(lambda: complete(rules, _COMPLETION_SECONDS))
        return {
            "summary": result.summary,
            "rules": [views.rule_data(rule, rules) for rule in result.added],
        }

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
            work.seek(step)
            work.camera.centre_on(cell)
            # The page never saw the view that this one follows, so it has nothing to slide from.
            work.camera.via = None
            work.tell(f"Rule {number} fires at the cell in the middle.")
            self._version += 1
            return self._state()

    def export(self, format: str, subject: str) -> tuple[str, bytes]:
        """Export the `rules`, this `step` or this `run`. Returns a file name and its content."""
        work = self._work
        suffix = default_plugins().exporters[format].suffix
        with self._work_lock:
            rules = work.running_rules
            view = View(work.camera.motion.target, work.camera.motion.orientation)
            cells = self._cells_for(subject)
            name = rules.name if cells is None else f"{work.scene.title or rules.name}-{subject}"
        content = work.jobs.run(lambda: export(format, rules, cells, view=view))
        if isinstance(content, str):
            content = content.encode()
        return name + suffix, content

    def _cells_for(self, subject: str) -> History | Pattern | None:
        if subject == "run":
            return history_of(self._work.timeline, self._work.running_rules)
        if subject == "step":
            return Pattern(self._work.timeline.cells)
        return None
