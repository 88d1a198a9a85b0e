"""The slow queries, which check or search the rule set, and those that stop them."""

from hepta_kit.authoring.completion import completing
from hepta_kit.checking.hints import track_hint
from hepta_kit.editor import searching
from hepta_kit.editor.board.checks import faults_of
from hepta_kit.editor.circuits.schematics import LiveSchematic
from hepta_kit.editor.requests import Data, unlocked_query
from hepta_kit.editor.views.state import findings_data, rule_data
from hepta_kit.editor.workspace import Workspace


@unlocked_query
def cancel(work: Workspace) -> Data:
    work.jobs.cancel()
    return {}


@unlocked_query
def check(work: Workspace) -> Data:
    findings = work.checks.run(work.findings)
    hint = None if findings.passed else work.checks.run(lambda: track_hint(findings))
    return {**findings_data(findings), "hint": hint or ""}


@unlocked_query
def stop_check(work: Workspace) -> Data:
    work.checks.cancel()
    return {}


@unlocked_query
def complete(work: Workspace) -> Data:
    rules = work.rules
    result = work.jobs.run(lambda: completing.complete(rules, searching.COMPLETION_SECONDS))
    return {"summary": result.summary, "rules": [rule_data(rule, rules) for rule in result.added]}


@unlocked_query
def search(work: Workspace) -> Data:
    """Look for what the scenarios need. The command `try_answer` then shows what was found."""
    work.require_no_proposal()
    file = work.file
    work.found = found = work.jobs.run(lambda: searching.search(file))
    return {"summary": found.summary, "isAnswer": found.is_answer}


@unlocked_query
def schematic(work: Workspace) -> Data:
    circuit = work.scene.circuit
    if circuit is None:
        return {"schematic": None}
    drawn = work.schematic
    if drawn is None or drawn.circuit is not circuit:
        work.schematic = drawn = work.jobs.run(lambda: LiveSchematic(circuit))
    return {"schematic": drawn.data()}


@unlocked_query
def wiring_faults(work: Workspace) -> Data:
    wiring = work.snapshot.wiring
    rules = work.rules
    faults = work.jobs.run(lambda: faults_of(wiring, rules)) if wiring else []
    return {"faults": [fault._asdict() for fault in faults]}
