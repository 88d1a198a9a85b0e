"""Using the editor through its requests, with no browser and no socket."""

import json
from pathlib import Path

import pytest

import hepta_kit as hk
from hepta_kit.editor.refusals import field_of
from hepta_kit.editor.service import Service
from hepta_kit.editor.storage.files import Files
from hepta_kit.editor.workspace import Workspace

RAILWAY = 'extends = "margenstern6-complete"\n'
PULSE = hk.bundled_path("pulse.toml").read_text("utf-8")


class Editor:
    """One launch. Each method is a request, whose answer has been through JSON as a page's has."""

    def __init__(self, text=None, source="r.toml"):
        if text is not None:
            Path(source).write_text(text, "utf-8")
        self.source = source
        self.work = Workspace(Files.open(source))
        self.service = Service(self.work)

    def __getattr__(self, request):
        return lambda **arguments: json.loads(json.dumps(self.service.answer(request, arguments)))

    def relaunch(self):
        self.work.close()
        return Editor(source=self.source)

    def tile(self, address):
        camera = self.work.camera
        return [camera.number, camera.indices[hk.cell(address, camera.tiling)]]

    def dab(self, state, *addresses):
        return self.paint(cells=list(map(self.tile, addresses)), state=state)

    def lay(self, start, end):
        return self.draw_track(start=self.tile(start), end=self.tile(end), state="")

    def mark(self, address, name, direction, **more):
        return self.set_port(at=self.tile(address), name=name, direction=direction, **more)

    def machine(self, program, values, **choices):
        self.set_program(program=program)
        return self.open_machine(values=values, **choices)

    def drawn(self):
        """The cells on the plane, by address."""
        return self.work.run.pattern().by_address()

    def text(self):
        return self.rule_set_text()["text"]

    def refuses(self, request, message, /, **arguments):
        """Make a request that must be refused and change nothing. Return the field it blames."""
        before = self.work.snapshot
        with pytest.raises(hk.HeptaError, match=message) as caught:
            self.service.answer(request, arguments)
        assert self.work.snapshot == before
        return field_of(caught.value)
