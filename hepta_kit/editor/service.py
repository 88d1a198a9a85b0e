"""Answers the page's requests. Slow work is done outside the lock, so that the page stays alive."""

import threading
from collections.abc import Callable
from typing import Any

from hepta_kit.authoring.completion.completing import complete
from hepta_kit.checking.checker import check
from hepta_kit.checking.findings import Findings
from hepta_kit.drawing.disc import View
from hepta_kit.editor import views
from hepta_kit.editor.commands import COMMANDS, show_scenario
from hepta_kit.editor.views import Data
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, unknown
from hepta_kit.formats.exporting import export
from hepta_kit.hooks.registry import default_plugins
from hepta_kit.model.pattern import Pattern

_COMPLETION_SECONDS = 20.0


class Service:
    def __init__(self, work: Workspace) -> None:
        self._work, self._lock, self._checking = work, threading.Lock(), threading.Lock()
        self._checked: Findings | None = None

    def answer(self, name: str, arguments: dict[str, Any]) -> Data:
        own: dict[str, Callable[..., Data]] = {
            "geometry": views.geometry,
            "check": self._check,
            "complete": self._complete,
            "show_use": self._show_use,
            "open_checked": self._open_checked,
        }
        if name in own:
            return own[name](**arguments)
        with self._lock:
            if name in views.QUERIES:
                return views.QUERIES[name](self._work, **arguments)
            if name not in COMMANDS:
                raise InputError(unknown("request", name, COMMANDS))
            COMMANDS[name](self._work, **arguments)
            return views.state(self._work)

    def _findings(self) -> Findings:
        with self._checking:
            rules = self._work.rules
            if self._checked is None or self._checked.rules is not rules:
                self._checked = check(rules)
            return self._checked

    def _check(self) -> Data:
        return views.findings_data(self._findings())

    def _complete(self) -> Data:
        rules = self._work.rules
        result = complete(rules, _COMPLETION_SECONDS)
        return {
            "summary": result.summary,
            "rules": [views.rule_data(rule, rules) for rule in result.added],
        }

    def _open_checked(self, name: str) -> Data:
        """Open a scenario of the list, which also has the idle structures that fail."""
        findings = self._findings()
        known = {
            outcome.scenario.name: outcome.scenario
            for outcome in (*findings.idle, *findings.outcomes)
        }
        if name not in known:
            raise InputError(unknown("scenario", name, known))
        with self._lock:
            show_scenario(self._work, known[name])
            return views.state(self._work)

    def _show_use(self, number: int) -> Data:
        findings = self._findings()
        users = [x for x in (*findings.outcomes, *findings.idle) if number in x.first_use]
        if not users:
            raise InputError(f"rule {number} fires in no scenario")
        outcome = min(users, key=lambda outcome: (not outcome.passed, outcome.steps))
        step, cell = outcome.first_use[number]
        with self._lock:
            show_scenario(self._work, outcome.scenario)
            self._work.seek(step)
            self._work.camera.centre_on(cell)
            self._work.camera.via = None
            self._work.notice = f"Rule {number} fires at the cell in the middle."
            return views.state(self._work)

    def export(self, format: str, subject: str) -> tuple[str, bytes]:
        """A file name, and the file's content."""
        work, suffix = self._work, default_plugins().exporters[format].suffix
        with self._lock:
            rules, motion = work.running, work.camera.motion
            chosen = (
                work.history()
                if subject == "run"
                else Pattern(work.timeline.cells)
                if subject == "step"
                else None
            )
            name = rules.name if chosen is None else f"{work.scene.title or rules.name}-{subject}"
        content = export(format, rules, chosen, view=View(motion.target, motion.orientation))
        return name + suffix, content.encode() if isinstance(content, str) else content
