"""Findings as text for people and as data for programs."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import indent

from hepta_kit.checking.findings import Findings
from hepta_kit.checking.outcome import Outcome
from hepta_kit.errors import counted
from hepta_kit.hooks.engine import MissingRule
from hepta_kit.model.rules.table import ConflictError, Overlap, RuleTable
from hepta_kit.tiling.address import addresses

_MOST_SHOWN = 10
_ASSUMPTION = "that the earlier cells with no rule keep their state"


def _is_later(missing: MissingRule, outcome: Outcome) -> bool:
    return missing.step > outcome.missing[0].step


def verdict(outcome: Outcome) -> str:
    """One line on how a scenario went."""
    if outcome.passed:
        return "passes"
    lacking = f"it lacks {counted(len(outcome.missing), 'rule')}"
    if not outcome.faults:
        return f"{lacking}, but would pass if those cells kept their state"
    faults = "; ".join(outcome.faults)
    if not outcome.missing:
        return faults
    subject = outcome.scenario.about or "it"
    return f"{subject} is not covered: {lacking}, and if those cells keep their state, {faults}"


def number_ranges(numbers: list[int]) -> str:
    """`1-3, 7` for 1, 2, 3, 7."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def findings_text(findings: Findings, argument: str | None = None) -> str:
    """The findings for a person. `argument` names the rule set in suggested commands."""
    return "\n\n".join([*_details(findings, argument), "\n".join(_summary(findings))]) + "\n"


def _details(findings: Findings, argument: str | None) -> Iterator[str]:
    if findings.conflicts:
        yield str(ConflictError(findings.conflicts))
    for duplicate in findings.duplicates[:_MOST_SHOWN]:
        yield indent(f"duplicate: {duplicate}", "  ").lstrip()
    told: set[str] = set()
    for outcome in (*findings.outcomes, *findings.idle):
        fresh = [missing for missing in outcome.missing if missing.neighbourhood not in told]
        told.update(missing.neighbourhood for missing in fresh)
        for missing in fresh[:_MOST_SHOWN]:
            text = f'scenario "{outcome.scenario.name}", {missing.describe(findings.rules)}'
            yield text + (f"\n  assuming  {_ASSUMPTION}" if _is_later(missing, outcome) else "")
        if len(fresh) > _MOST_SHOWN:
            yield f"... and {len(fresh) - _MOST_SHOWN} more there; --json lists them all"
    failures = [
        f'FAILED "{o.scenario.name}": {verdict(o)}' for o in findings.outcomes if not o.passed
    ]
    failures += [f'UNSTABLE "{o.scenario.name}": {verdict(o)}' for o in findings.unstable]
    if failures:
        yield "\n".join(failures)
    if told and argument:
        yield f"try  hepta rules complete {argument}"


def _summary(findings: Findings) -> Iterator[str]:
    outcomes, idle, unused = findings.outcomes, findings.idle, findings.unused
    lacking = {missing.neighbourhood for o in (*outcomes, *idle) for missing in o.missing}
    yield f"{findings.rules.name}: {'passed' if findings.passed else 'FAILED'}"
    yield (
        f"  {counted(len(findings.rules), 'rule')}, "
        f"{counted(len(findings.conflicts), 'conflict')}, "
        f"{counted(len(findings.duplicates), 'duplicate')}, {len(lacking):,} missing"
    )
    if not outcomes and not idle:
        yield "  no scenarios, so nothing was run"
        return
    yield f"  {sum(o.passed for o in outcomes)} of {counted(len(outcomes), 'scenario')} pass"
    if idle:
        still = len(idle) - len(findings.unstable)
        yield f"  {still} of {counted(len(idle), 'idle structure')} stay still"
    if unused and findings.uses:
        more = " ..." if len(unused) > 100 else ""
        yield f"  {counted(len(unused), 'rule')} unused: {number_ranges(unused[:100])}{more}"


def overlap_data(overlap: Overlap, rules: RuleTable) -> dict[str, object]:
    pair = overlap.first, overlap.second
    return {
        "neighbourhood": rules.minimal(overlap.first.neighbourhood),
        "rules": [str(rules.minimal_rule(rule)) for rule in pair],
        "numbers": [rule.number for rule in pair],
        "locations": [rule.location and str(rule.location) for rule in pair],
        "relation": overlap.relation,
    }


def missing_data(missing: Sequence[MissingRule]) -> list[dict[str, object]]:
    spelled = addresses({entry.cell for entry in missing})
    return [
        {"neighbourhood": m.neighbourhood, "cell": spelled[m.cell], "step": m.step} for m in missing
    ]


def findings_data(findings: Findings) -> dict[str, object]:
    """The findings as plain data, ready for JSON."""
    rules = findings.rules
    outcomes = (*findings.outcomes, *findings.idle)
    nearest = {
        neighbourhood: [str(rules.minimal_rule(rule)) for rule in rules.nearest(neighbourhood)]
        for neighbourhood in {m.neighbourhood for outcome in outcomes for m in outcome.missing}
    }

    def entry(outcome: Outcome) -> dict[str, object]:
        return {
            "name": outcome.scenario.name,
            "passed": outcome.passed,
            "steps": outcome.steps,
            "verdict": verdict(outcome),
        }

    return {
        "name": rules.name,
        "passed": findings.passed,
        "rules": len(rules),
        "conflicts": [overlap_data(overlap, rules) for overlap in findings.conflicts],
        "duplicates": [overlap_data(overlap, rules) for overlap in findings.duplicates],
        "missing": [
            data
            | {
                "scenario": outcome.scenario.name,
                "nearest": nearest[missing.neighbourhood],
                "after_assumption": _is_later(missing, outcome),
            }
            for outcome in outcomes
            for missing, data in zip(outcome.missing, missing_data(outcome.missing), strict=True)
        ],
        "scenarios": [entry(outcome) for outcome in findings.outcomes],
        "unstable": [entry(outcome) for outcome in findings.unstable],
        "unused": findings.unused if findings.uses or not outcomes else [],
    }
