"""Nothing that a release made public goes or changes."""

import json

import pytest
import typer.main

import hepta_kit as hk
import surface
from hepta_kit.cli.app import app
from hepta_kit.editor import requests
from hepta_kit.hooks import specs

FIRST_RELEASE = surface.RELEASES / "9c86859.json"

# A changed default is listed here only if leaving the argument out still does what it did.
HARMLESS = {
    # A rule set may now name its style. If it does not, the first is taken, which is "compact".
    "hepta_kit.Machine(): style has another default",
    "hepta machine build: --style VALUE has another default",
    "hepta machine run: --style VALUE has another default",
    "hepta machine window: --style VALUE has another default",
}


def snapshot(release, *, of_json):
    released = json.loads(release.read_text("utf-8"))
    return {path: was for path, was in released.items() if surface.is_json_key(path) == of_json}


def breaks_since(release):
    released = snapshot(release, of_json=False)
    return set(surface.breaks(released, surface.current_surface())) - HARMLESS


@pytest.mark.parametrize("release", sorted(surface.RELEASES.iterdir()), ids=lambda path: path.stem)
def test_a_program_written_for_a_release_still_works(release):
    assert breaks_since(release) == set()


@pytest.mark.slow
def test_the_commands_still_print_every_key_that_a_release_printed():
    printed = surface.json_surface()
    released = {}
    for release in surface.RELEASES.iterdir():
        released |= snapshot(release, of_json=True)
    assert "hepta check --json $.missing[].cell is a str" in released
    assert list(surface.breaks(released, printed)) == []


def test_every_command_that_released_json_has_its_keys_recorded():
    released = json.loads((surface.RELEASES / "2cb9e5d.json").read_text("utf-8"))
    for path, parameters in released.items():
        if path.startswith("hepta ") and ["--json", "KEYWORD_ONLY", "False"] in list(parameters):
            assert f"{path} --json $ is a dict" in released


def test_what_is_taken_out_of_the_product_is_noticed(monkeypatch):
    command = typer.main.get_command(app)
    run = command.commands["run"]
    run.params = [each for each in run.params if "--radius" not in each.opts]
    del command.commands["explain"]
    monkeypatch.setattr(typer.main, "get_command", lambda _: command)
    monkeypatch.setattr(hk, "__all__", [name for name in hk.__all__ if name != "ring"])
    monkeypatch.setattr(hk, "distance", lambda end, start: 0)
    monkeypatch.delattr(hk.Pattern, "painted")
    monkeypatch.delattr(hk.Cell, "is_black")
    monkeypatch.delattr(specs, "hepta_importers")
    monkeypatch.delitem(requests.COMMANDS, "redo")
    assert breaks_since(FIRST_RELEASE) >= {
        "hepta run: --radius VALUE is gone",
        "hepta explain: is gone",
        "hepta_kit.ring: is gone",
        "hepta_kit.distance: start has moved",
        "hepta_kit.Pattern.painted: is gone",
        "hepta_kit.Cell.is_black: is gone",
        "hook hepta_importers: is gone",
        "editor /api/redo: is gone",
    }


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda a, b=1, *, c=2: 0, []),
        (lambda a=0, b=1, c=2, d=3: 0, []),
        (lambda a, renamed=1, *, c=2: 0, ["b is gone"]),
        (lambda a, new=0, b=1, *, c=2: 0, ["b has moved"]),
        (lambda a, *, b=1, c=2: 0, ["b is passed in another way"]),
        (lambda a, b, *, c=2: 0, ["b is now required"]),
        (lambda a, b=1, *, c=3: 0, ["c has another default"]),
        (lambda a, b=1, *, c=2, d: 0, ["d is new and required"]),
    ],
)
def test_which_changes_of_a_signature_are_breaks(changed, faults):
    original = surface.signature_of(lambda a, b=1, *, c=2: 0)
    assert list(surface.signature_breaks(original, surface.signature_of(changed))) == faults
