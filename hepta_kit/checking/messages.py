"""Findings as text for people and as data for programs."""

from collections.abc import Iterator, Sequence

from hepta_kit.checking.findings import Findings
from hepta_kit.checking.hints import track_hint
from hepta_kit.checking.outcome import Outcome
from hepta_kit.errors import counted
from hepta_kit.hooks.engine import MissingRule
from hepta_kit.model.drawn_gadget import unknowns_of
from hepta_kit.model.rules.table import ConflictError, Overlap, RuleTable
from hepta_kit.tiling.address import addresses

_MOST_SHOWN = 10
_MOST_UNUSED_SHOWN = 100


def _rests_on_assumption(missing: MissingRule, outcome: Outcome) -> bool:
    """Tell whether the run got this far only because cells with no rule kept their state."""
    return missing.step > outcome.missing[0].step


def _missing_neighbourhoods(findings: Findings) -> set[str]:
    runs = (*findings.outcomes, *findings.idle)
    return {missing.neighbourhood for outcome in runs for missing in outcome.missing}


def verdict(outcome: Outcome) -> str:
    """Say in one line how a scenario went."""
    if outcome.passed:
        return "passes"
    faults = "; ".join(outcome.faults)
    if not outcome.missing:
        return faults
    lacking = f"it lacks {counted(len(outcome.missing), 'rule')}"
    if not outcome.faults:
        return f"{lacking}, but would pass if those cells kept their state"
    subject = outcome.scenario.about or "it"
    return f"{subject} is not covered: {lacking}, and if those cells keep their state, {faults}"


def number_ranges(numbers: list[int]) -> str:
    """Write 1, 2, 3, 7 as `1-3, 7`."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def findings_text(findings: Findings, argument: str | None = None) -> str:
    """Write the findings for a person. `argument` names the rule set in suggested commands."""
    paragraphs = [*_overlap_paragraphs(findings), *_missing_paragraphs(findings)]
    failures = list(_failure_lines(findings))
    if failures:
        paragraphs.append("\n".join(failures))
    hint = track_hint(findings)
    if hint:
        paragraphs.append(hint)
    elif argument and (unfinished := _failed_with_unknown_cells(findings)):
        paragraphs.append(
            f"some cells of {', '.join(unfinished)} are still unknown\n"
            f"try  hepta rules synthesize {argument}"
        )
    elif argument and _missing_neighbourhoods(findings):
        paragraphs.append(f"try  hepta rules complete {argument}")
    paragraphs.append("\n".join(_summary_lines(findings)))
    return "\n\n".join(paragraphs) + "\n"


def _failed_with_unknown_cells(findings: Findings) -> list[str]:
    """Return the names of the gadgets that fail a scenario, and that leave cells to synthesis."""
    failed = {outcome.scenario.gadget for outcome in findings.outcomes if not outcome.passed}
    gadgets = findings.rules.own_gadgets
    return [gadget.name for gadget in gadgets if gadget.name in failed and unknowns_of(gadget)]


def _overlap_paragraphs(findings: Findings) -> Iterator[str]:
    if findings.conflicts:
        yield str(ConflictError(findings.conflicts))
    for duplicate in findings.duplicates[:_MOST_SHOWN]:
        yield f"duplicate: {duplicate}".replace("\n", "\n  ")


def _missing_paragraphs(findings: Findings) -> Iterator[str]:
    """Describe each missing rule once, under the first scenario that lacks it."""
    reported: set[str] = set()
    for outcome in (*findings.outcomes, *findings.idle):
        new = [missing for missing in outcome.missing if missing.neighbourhood not in reported]
        reported.update(missing.neighbourhood for missing in new)
        for missing in new[:_MOST_SHOWN]:
            paragraph = f'scenario "{outcome.scenario.name}", {missing.describe(findings.rules)}'
            if _rests_on_assumption(missing, outcome):
                paragraph += "\n  assuming  that the earlier cells with no rule keep their state"
            yield paragraph
        if len(new) > _MOST_SHOWN:
            yield f"... and {len(new) - _MOST_SHOWN} more there; --json lists them all"


def _failure_lines(findings: Findings) -> Iterator[str]:
    for outcome in findings.outcomes:
        if not outcome.passed:
            yield f'FAILED "{outcome.scenario.name}": {verdict(outcome)}'
    for outcome in findings.unstable:
        yield f'UNSTABLE "{outcome.scenario.name}": {verdict(outcome)}'


def _summary_lines(findings: Findings) -> Iterator[str]:
    yield f"{findings.rules.name}: {'passed' if findings.passed else 'FAILED'}"
    counts = (
        counted(len(findings.rules), "rule"),
        counted(len(findings.conflicts), "conflict"),
        counted(len(findings.duplicates), "duplicate"),
        f"{len(_missing_neighbourhoods(findings)):,} missing",
    )
    yield "  " + ", ".join(counts)
    if not findings.outcomes and not findings.idle:
        yield "  no scenarios, so nothing was run"
        return
    passing = sum(outcome.passed for outcome in findings.outcomes)
    verb = "passes" if len(findings.outcomes) == 1 else "pass"
    yield f"  {passing} of {counted(len(findings.outcomes), 'scenario')} {verb}"
    if findings.idle:
        still = len(findings.idle) - len(findings.unstable)
        verb = "stays" if len(findings.idle) == 1 else "stay"
        yield f"  {still} of {counted(len(findings.idle), 'idle structure')} {verb} still"
    unused = findings.unused
    if unused and findings.uses:
        shown = number_ranges(unused[:_MOST_UNUSED_SHOWN])
        if len(unused) > _MOST_UNUSED_SHOWN:
            shown += " ..."
        yield f"  {counted(len(unused), 'rule')} unused: {shown}"


def overlap_data(overlap: Overlap, rules: RuleTable) -> dict[str, object]:
    """Turn a conflict or a duplicate into data for JSON."""
    pair = (overlap.first, overlap.second)
    return {
        "neighbourhood": rules.minimal(overlap.first.neighbourhood),
        "rules": [str(rules.minimal_rule(rule)) for rule in pair],
        "numbers": [rule.number for rule in pair],
        "locations": [str(rule.location) if rule.location else None for rule in pair],
        "relation": overlap.relation,
    }


def missing_data(missing: Sequence[MissingRule]) -> list[dict[str, object]]:
    """Turn missing rules into data for JSON."""
    address_of = addresses({each.cell for each in missing})
    return [
        {"neighbourhood": each.neighbourhood, "cell": address_of[each.cell], "step": each.step}
        for each in missing
    ]


def findings_data(findings: Findings) -> dict[str, object]:
    """Turn the findings into data for JSON."""
    rules = findings.rules
    # Only the reference stepper counts uses. Without counts, every rule would seem unused.
    nothing_was_run = not findings.outcomes and not findings.idle
    knows_unused = nothing_was_run or bool(findings.uses)
    return {
        "name": rules.name,
        "passed": findings.passed,
        "rules": len(rules),
        "conflicts": [overlap_data(overlap, rules) for overlap in findings.conflicts],
        "duplicates": [overlap_data(overlap, rules) for overlap in findings.duplicates],
        "missing": list(_all_missing_data(findings)),
        "scenarios": [_outcome_data(outcome) for outcome in findings.outcomes],
        "unstable": [_outcome_data(outcome) for outcome in findings.unstable],
        "unused": findings.unused if knows_unused else [],
        "hint": track_hint(findings),
    }


def _all_missing_data(findings: Findings) -> Iterator[dict[str, object]]:
    rules = findings.rules
    nearest = {
        neighbourhood: [str(rules.minimal_rule(rule)) for rule in rules.nearest(neighbourhood)]
        for neighbourhood in _missing_neighbourhoods(findings)
    }
    for outcome in (*findings.outcomes, *findings.idle):
        for missing, data in zip(outcome.missing, missing_data(outcome.missing), strict=True):
            yield {
                **data,
                "scenario": outcome.scenario.name,
                "nearest": nearest[missing.neighbourhood],
                "after_assumption": _rests_on_assumption(missing, outcome),
            }


def _outcome_data(outcome: Outcome) -> dict[str, object]:
    return {
        "name": outcome.scenario.name,
        "passed": outcome.passed,
        "steps": outcome.steps,
        "verdict": verdict(outcome),
    }
