"""Answers the page's requests, which come in on several threads at once."""

import threading
from typing import Any

from hepta_kit.editor import commands, views  # noqa: F401 - they register the requests
from hepta_kit.editor.exports import prepare_export
from hepta_kit.editor.requests import COMMANDS, EDITS, QUERIES, UNLOCKED, Data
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

    def answer(self, name: str, arguments: dict[str, Any], version: int | None = None) -> Data:
        """Answer a request. `version` is the last that the page has seen, if it says."""
        if name in UNLOCKED:
            return QUERIES[name](self._work, **arguments)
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
        data = views.state.state(self._work)
        self._work.notice = ""
        return {**data, "version": self._version}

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
