"""Comparing the rows that a publication prints with those that the simulation gives."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from enum import StrEnum
from itertools import groupby

import attrs

from hepta_kit.checking.findings import Findings
from hepta_kit.drawing.report.traces import Firing, Runs
from hepta_kit.errors import InputError, counted
from hepta_kit.model.report_plan import ColumnPlan, PrintedRow, TablePlan
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.rule import Rule

_NOT_REACHED = "This cannot be checked: the run stops first, for want of a rule."


class ErratumKind(StrEnum):
    """How a publication differs from the simulation."""

    WRONG_NUMBER = "wrong number"
    MISPRINTED_RULE = "misprinted rule"
    MISPLACED_ROW = "misplaced row"
    OMITTED_ROW = "omitted row"
    WRONG_COUNT = "wrong count"
    MISSING_RULE = "missing rule"
    REMARK = "remark"


@attrs.frozen
class Erratum:
    """One difference. `citations` counts the printed rule numbers that it accounts for."""

    kind: ErratumKind
    where: str
    printed: str
    finding: str
    citations: int = 0


@attrs.frozen
class Errata:
    """Every printed rule number is either `reproduced` or among some entry's citations."""

    entries: tuple[Erratum, ...]
    citations: int
    reproduced: int

    @property
    def summary(self) -> str:
        """The counts, as a sentence."""
        if not self.citations:
            return ""
        return (
            f"Of the {counted(self.citations, 'rule number')} cited in the printed traces, "
            f"{self.reproduced} are reproduced by the simulation, and "
            f"{sum(entry.citations for entry in self.entries)} are listed here."
        )


@attrs.frozen
class _Line:
    """A row of one run, with its variables filled in and in minimal form."""

    rule: str
    number: int
    repeats: int
    row: int = 0
    # Which of the row's numbers this is. Two runs share a row that prints one number.
    place: int = 0


@attrs.frozen
class _Difference:
    kind: ErratumKind
    line: _Line | None
    finding: str


def compare(runs: Runs, tables: Sequence[TablePlan], findings: Findings) -> Errata:
    entries: list[Erratum] = []
    citations = reproduced = 0
    for table in tables:
        for column in (column for column in table.columns if column.printed):
            heading = f"Table {table.number}" if table.number else table.name
            where = ", ".join(filter(None, (heading, column.section, column.title)))
            confirmed, found = _compare_column(runs, column, where)
            entries += found
            citations += sum(bool(number) for row in column.printed for number in row.numbers)
            reproduced += confirmed
    entries += [
        Erratum(ErratumKind.MISSING_RULE, "The rule table", "", f"{_cited(rule)}. {rule.reason}.")
        for rule in {rule.number: rule for rule in runs.rules if rule.reason}.values()
    ]
    lacking = {
        outcome.missing[0].neighbourhood: outcome
        for outcome in findings.outcomes
        if outcome.missing
    }
    entries += [
        Erratum(
            ErratumKind.MISSING_RULE,
            "The rule table",
            "",
            f'Scenario "{outcome.scenario.name}" stops at {seen}.',
        )
        for seen, outcome in lacking.items()
    ]
    remarks = runs.rules.report.remarks
    entries += [Erratum(ErratumKind.REMARK, remark.where, "", remark.text) for remark in remarks]
    return Errata(tuple(entries), citations, reproduced)


def _cited(rule: Rule) -> str:
    return f"{rule.scheme or rule} is added as rule {rule.number}"


def _compare_column(runs: Runs, column: ColumnPlan, where: str) -> tuple[int, list[Erratum]]:
    watched, stops = zip(*map(runs.firings, column.watches), strict=True)
    differences: list[_Difference] = []
    matched: set[tuple[int, int]] = set()
    for run in range(len(watched[0])):
        printed = list(_printed(runs.rules, column.printed, run, len(watched[0])))
        simulated = [line for part in watched for line in _simulated(runs.rules, part[run])]
        for line, difference in _align(runs.rules, printed, simulated):
            if difference and any(stops) and difference.kind is ErratumKind.MISPLACED_ROW:
                differences.append(_Difference(ErratumKind.MISSING_RULE, line, _NOT_REACHED))
            elif difference:
                differences.append(difference)
            elif line:
                matched.add((line.row, line.place))
    entries, faulty = [], set[tuple[int, int]]()
    for difference in dict.fromkeys(differences):
        line, text, is_new = difference.line, "", False
        if line:
            row = column.printed[line.row]
            text = f"{row.text} {','.join(map(str, filter(None, row.numbers)))}"
            text += f" ({row.repeats} times)" * (row.repeats > 1)
            is_new = (line.row, line.place) not in faulty
            faulty.add((line.row, line.place))
        entries.append(Erratum(difference.kind, where, text, difference.finding, int(is_new)))
    return len(matched - faulty), entries


def _printed(rules: RuleSet, rows: Sequence[PrintedRow], run: int, runs: int) -> Iterator[_Line]:
    bound = {ord(v.letter): v.states[run] for v in rules.variables if len(v.states) == runs}
    for index, row in enumerate(rows):
        if len(row.numbers) not in (1, runs):
            raise InputError(f"give one number, or {runs}: one for each scenario", row.location)
        expanded = rules.notation().expand(row.text.translate(bound), location=row.location)
        if len(expanded) > 1:
            raise InputError(f"{row.text} is not one rule in each scenario", row.location)
        rule, place = rules.minimal_rule(expanded[0]), run % len(row.numbers)
        if number := row.numbers[place]:
            yield _Line(str(rule), number, row.repeats, index, place)


def _simulated(rules: RuleSet, firings: Sequence[Firing]) -> Iterator[_Line]:
    spelled = (
        (
            rules.minimal(firing.neighbourhood) + firing.spelled[-2:],
            firing.rule.number if firing.rule else 0,
        )
        for firing in firings
    )
    return (_Line(rule, number, len(list(same))) for (rule, number), same in groupby(spelled))


def _align(
    rules: RuleSet, printed: list[_Line], simulated: list[_Line]
) -> Iterator[tuple[_Line | None, _Difference | None]]:
    # A printed row is the simulated one if it has the same rule or, failing that, the same number.
    by_number, known = {x.number: x.rule for x in simulated}, {x.rule for x in simulated}
    keys = [
        x.rule if _is_rule(rules, x) or x.rule in known else by_number.get(x.number, x.rule)
        for x in printed
    ]
    matcher = SequenceMatcher(None, keys, [x.rule for x in simulated], autojunk=False)
    for tag, start, end, other_start, other_end in matcher.get_opcodes():
        ours, theirs = simulated[other_start:other_end], printed[start:end]
        if tag == "equal":
            for line, actual in zip(theirs, ours, strict=True):
                yield line, _difference(line, actual)
            continue
        for line in theirs:
            yield line, _Difference(ErratumKind.MISPLACED_ROW, line, _misplaced(rules, line))
        for actual in ours:
            yield None, _omitted(rules, actual)


def _is_rule(rules: RuleSet, line: _Line) -> bool:
    return rules.says(Rule.parse(line.rule))


def _difference(line: _Line, actual: _Line) -> _Difference | None:
    if line.rule != actual.rule:
        return _Difference(
            ErratumKind.MISPRINTED_RULE, line, f"Rule {line.number} is {actual.rule}."
        )
    if line.number != actual.number:
        finding = f"{actual.rule} is rule {actual.number}, not {line.number}."
        return _Difference(ErratumKind.WRONG_NUMBER, line, finding)
    if line.repeats != actual.repeats:
        finding = f"Rule {line.number} fires {counted(actual.repeats, 'time')} in a row."
        return _Difference(ErratumKind.WRONG_COUNT, line, finding)
    return None


def _misplaced(rules: RuleSet, line: _Line) -> str:
    finding = f"{line.rule} does not fire at this point"
    match = rules.match(Rule.parse(line.rule).neighbourhood)
    if match is None or not _is_rule(rules, line):
        return f"{finding}, and is not in the rule table."
    return (
        f"{finding}."
        if match.number == line.number
        else f"{finding}, and is rule {match.number}, not {line.number}."
    )


def _omitted(rules: RuleSet, actual: _Line) -> _Difference:
    if not actual.number:
        return _Difference(ErratumKind.MISSING_RULE, None, f"No rule covers {actual.rule[:-2]}.")
    if rules[actual.number].reason:
        finding = f"{_cited(rules[actual.number])}, and fires here."
        return _Difference(ErratumKind.MISSING_RULE, None, finding)
    finding = f"{actual.rule}, rule {actual.number}, fires here but is not printed."
    return _Difference(ErratumKind.OMITTED_ROW, None, finding)
