"""The requests that find what lives in the table: identifying cells, and a census of soups."""

from hepta_kit.editor.commands.drawing import selected_cells
from hepta_kit.editor.plane.camera import local_tiles
from hepta_kit.editor.refusals import about
from hepta_kit.editor.requests import Data, command, query
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import InputError, counted, shorten
from hepta_kit.exploring.census import census, recipe_for
from hepta_kit.exploring.identifying import GLIDER, OSCILLATOR, STILL, Identity, identify
from hepta_kit.exploring.portraits import centred
from hepta_kit.exploring.tallies import Tally
from hepta_kit.formats.pattern_words import is_pattern_word, read_pattern_word
from hepta_kit.hooks.engine import MissingRuleError
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.parameters import Argument, Parameter

# The page draws each of these, so it is sent only the commonest of each kind.
_OBJECTS_PER_KIND = 8
# A thumbnail is too small to show more tiles than this.
_TILES_PER_THUMBNAIL = 250
# More would keep the page waiting for minutes. The command line has no such limit.
_MOST_SOUPS = 1_000_000


@query
def identify_cells(work: Workspace) -> Data:
    """Identify the selection as if it were alone, or else all that is on the plane."""
    pattern = selected_cells(work) if work.selection.cells else work.run.pattern()
    if not pattern:
        raise InputError("there is nothing to identify; first draw or select some cells")
    rules = work.running_rules
    try:
        identity = work.jobs.run(lambda: identify(pattern, rules))
    except MissingRuleError as error:
        # Its own message lists cell after cell, for a terminal.
        first = error.missing[0]
        raise InputError(
            f"these cells cannot be identified yet: at step {first.step} of their run, "
            f"one sees {first.neighbourhood}, which has no rule"
        ) from None
    subject = "The selection" if work.selection.cells else "The plane"
    later = f", after {counted(identity.settles_at, 'step')}" if identity.settles_at else ""
    return {
        "summary": f"{subject}: {identity}{later if identity.code else ''}.",
        "objects": [_object_data(identity, rules)] if identity.code else [],
    }


@query
def take_census(work: Workspace, soups: Argument, radius: Argument, percent: Argument) -> Data:
    """Run soups under the rule set, and list the commonest objects of each kind."""
    rules = work.rules
    if not rules.states.active:
        raise InputError("first add a state, under States")
    with about("soups"):
        count = int(Parameter("the number of soups", 1, range(1, _MOST_SOUPS + 1)).accept(soups))
    with about("radius"):
        rings = int(Parameter("the radius", 0).accept(radius))
        recipe_for(rules, radius=rings)
    with about("percent"):
        density = int(Parameter("the percentage", 0, range(101)).accept(percent)) / 100

    def run() -> Data:
        result = census(rules, count, radius=rings, density=density)
        shown: list[Tally] = []
        for kind in (GLIDER, OSCILLATOR, STILL):
            tallies = [tally for tally in result.objects if tally.identity.kind == kind]
            shown += tallies[:_OBJECTS_PER_KIND]
        note = " The commonest of each kind are shown." if len(shown) < len(result.objects) else ""
        objects = [_object_data(each.identity, rules) | {"count": each.count} for each in shown]
        return {"summary": result.summary + note, "objects": objects}

    return work.jobs.run(run)


def _object_data(identity: Identity, rules: RuleSet) -> Data:
    cells = centred(read_pattern_word(str(identity.code), wanted=rules.tiling)).cells
    tiles = local_tiles(rules.tiling)[:_TILES_PER_THUMBNAIL]
    return {
        "code": identity.code,
        "summary": str(identity),
        "cells": "".join(cells.get(tile.cell, rules.states.quiescent) for tile in tiles),
    }


@command
def copy_object(work: Workspace, code: str) -> None:
    """Put an object on the clipboard, so that it can be pasted."""
    if not is_pattern_word(code):
        raise InputError(f"{shorten(code)!r} is not the code of an object")
    work.clipboard = centred(read_pattern_word(code, work.rules.states, work.rules.tiling))
