"""Answering the page's requests, which come in on several threads at once."""

import threading
from typing import Any

from hepta_kit.editor import commands, views  # noqa: F401 - they register the requests
from hepta_kit.editor.exports import prepare_export
from hepta_kit.editor.refusals import OutOfDateError
from hepta_kit.editor.requests import COMMANDS, EDITS, QUERIES, UNLOCKED, Data
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, shorten, unknown
from hepta_kit.parameters import Argument

# The arguments that say what a command is about, for its label in the history.
_SUBJECTS = ("name", "gadget", "letter", "number", "box")


class Service:
    """Lets one request at a time at the workspace, apart from those that are `UNLOCKED`."""

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._work_lock = threading.Lock()
        # How many commands have been carried out. A page that knows this number is up to date.
        self._version = 0

    def answer(self, name: str, arguments: dict[str, Any], version: int | None = None) -> Data:
        """Answer a request. `version` is the last that the page has seen, if it says."""
        if name in COMMANDS:
            return self._carry_out(name, arguments, version)
        if name not in QUERIES:
            raise InputError(unknown("request", name, COMMANDS))
        if name in UNLOCKED:
            return QUERIES[name](self._work, **arguments)
        with self._work_lock:
            return QUERIES[name](self._work, **arguments)

    def _carry_out(self, name: str, arguments: dict[str, Any], version: int | None) -> Data:
        work = self._work
        if name in UNLOCKED:
            COMMANDS[name](work, **arguments)
        with self._work_lock:
            if name not in UNLOCKED:
                if name in EDITS and version not in (None, self._version):
                    raise OutOfDateError(
                        "Nothing was changed, as this page was behind another tab. "
                        "It is up to date now; look again, and repeat that if you still want it."
                    )
                work.action = _label(name, arguments)
                COMMANDS[name](work, **arguments)
            if name != "refresh":
                self._version += 1
            data = views.state.state(work)
            work.notice = ""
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


def _label(name: str, arguments: dict[str, Any]) -> str:
    """Say what a command does, as in "Remove rule 3"."""
    subject = next((str(arguments[key]) for key in _SUBJECTS if arguments.get(key)), "")
    return f"{name.replace('_', ' ').capitalize()} {shorten(subject)}".strip()
