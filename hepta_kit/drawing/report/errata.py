"""Errata: where the traces that a publication prints differ from the simulated ones."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

import attrs

from hepta_kit.checking.findings import Findings
from hepta_kit.drawing.report.traces import Firing, Runs
from hepta_kit.errors import InputError, counted
from hepta_kit.model.report_plan import ColumnPlan, PrintedRow, TablePlan
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.credit import Credit
from hepta_kit.model.rules.rule import Rule

_NOT_REACHED = "This cannot be checked: the run stops first, for want of a rule."


class ErratumKind(StrEnum):
    """How a publication differs from the simulation."""

    FAULT = "fault"
    WRONG_NUMBER = "wrong number"
    MISPRINTED_RULE = "misprinted rule"
    MISPLACED_ROW = "misplaced row"
    OMITTED_ROW = "omitted row"
    WRONG_COUNT = "wrong count"
    MISSING_RULE = "missing rule"
    REMARK = "remark"


@attrs.frozen
class Erratum:
    """One difference between a publication and the simulation.

    Attributes:
        kind: What sort of difference it is.
        where: The table and column, or the section.
        printed: The rows that it concerns, as they were printed, one on each line.
        finding: What the simulation shows, as a sentence.
        citations: How many printed rule numbers it accounts for.
    """

    kind: ErratumKind
    where: str
    printed: str
    finding: str
    citations: int = 0


@attrs.frozen
class Errata:
    """All the differences between a publication and the simulation, as found for a `Report`.

    Every rule number in the printed traces is either reproduced or accounted for by one entry.

    Attributes:
        entries: The differences. Each has a `kind`, says `where` it is and what was `printed`,
            states its `finding`, and counts the `citations` that it accounts for.
        citations: How many rule numbers the printed traces cite.
        reproduced: How many of those the simulation confirms where they stand.

    Examples:
        >>> errata = hk.write_report(hk.load_rules("life"), "report").errata
        >>> errata.entries, errata.citations
        ((), 0)
    """

    entries: tuple[Erratum, ...]
    citations: int
    reproduced: int

    @property
    def summary(self) -> str:
        """The counts as a sentence, or nothing if no rule number is cited."""
        if not self.citations:
            return ""
        listed = sum(entry.citations for entry in self.entries)
        slips = sum(bool(entry.citations) for entry in self.entries)
        return (
            f"Of the {counted(self.citations, 'rule number')} cited in the printed traces, "
            f"{self.reproduced} are reproduced by the simulation. "
            f"The other {listed} belong to {counted(slips, 'slip')}, listed here."
        )


class _Citation(NamedTuple):
    """One printed rule number: the index of its row, and its index among the row's numbers."""

    row: int
    position: int


@attrs.frozen
class _Line:
    """A row of one run, printed or simulated, in minimal form and with no variables.

    Only a printed line has a `citation`. The `number` is 0 where the simulation found no rule.
    """

    rule: str
    number: int
    repeats: int
    citation: _Citation | None = None
    is_added: bool = False


@attrs.frozen
class _Difference:
    kind: ErratumKind
    finding: str
    citation: _Citation | None = None


@attrs.frozen
class _Replacement:
    """Printed lines in a row that a run does not have, and the lines that it has instead."""

    printed: tuple[_Line, ...]
    simulated: tuple[_Line, ...]

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(line.citation.row for line in self.printed if line.citation)


def find_errata(
    runs: Runs, tables: Sequence[TablePlan], findings: Findings, credit: Credit
) -> Errata:
    """List the serious faults, the missing rules, the slips in printed traces, and the remarks."""
    remarks = [remark for remark in runs.rules.report.remarks if not remark.is_choice]
    entries = [
        Erratum(ErratumKind.FAULT, remark.where, "", remark.text)
        for remark in remarks
        if remark.is_serious
    ]
    for finding in _missing_rules(runs.rules, findings, credit):
        entries.append(Erratum(ErratumKind.MISSING_RULE, "The rule table", "", finding))
    citations = 0
    reproduced = 0
    for table in tables:
        for column in table.columns:
            if not column.printed:
                continue
            in_column = _compare_column(runs, column, _where(table, column), credit)
            entries += in_column.entries
            citations += in_column.citations
            reproduced += in_column.reproduced
    for remark in remarks:
        if not remark.is_serious:
            entries.append(Erratum(ErratumKind.REMARK, remark.where, "", remark.text))
    return Errata(tuple(entries), citations, reproduced)


def _where(table: TablePlan, column: ColumnPlan) -> str:
    heading = f"Table {table.number}" if table.number else table.name
    return ", ".join(part for part in (heading, column.section, column.title) if part)


def _missing_rules(rules: RuleSet, findings: Findings, credit: Credit) -> Iterator[str]:
    """Write a sentence for each rule that was added to the table, and each that it still lacks."""
    # The rules of one scheme share a number, and get one sentence.
    added = {rule.number: rule for rule in rules if credit.origin(rule) == "added"}
    if _amends_publication(rules):
        for rule in added.values():
            reason = f" ({rule.reason})" if rule.reason else ""
            is_witness = not any(each.changes_state for each in rules.numbered([rule.number]))
            yield f"{_addition(rule)}{reason}." + (" It changes no state." if is_witness else "")
    stopped_at = {
        outcome.missing[0].neighbourhood: outcome.scenario.name
        for outcome in findings.outcomes
        if outcome.missing
    }
    for neighbourhood, scenario in stopped_at.items():
        yield f'Scenario "{scenario}" stops at {neighbourhood}.'


def _amends_publication(rules: RuleSet) -> bool:
    """Tell whether added rules are errata. They are not if a plan compares with no publication."""
    plan = rules.report
    if not plan.tables:
        return True
    has_printed_rows = any(column.printed for table in plan.tables for column in table.columns)
    return has_printed_rows or bool(plan.errata_introduction)


def _addition(rule: Rule) -> str:
    return f"{rule.scheme or rule} is added as rule {rule.number}"


def _compare_column(runs: Runs, column: ColumnPlan, where: str, credit: Credit) -> Errata:
    """Find the errata of one printed column, over all the scenarios that it merges."""
    rules = runs.rules
    parts = [runs.watch(watch) for watch in column.watches]
    run_count = len(parts[0].runs)
    cut_short = any(part.cut_short for part in parts)

    compared: set[_Citation | None] = set()
    differences: list[_Difference | _Replacement] = []
    for run in range(run_count):
        printed = list(_printed_lines(rules, column.printed, run, run_count))
        simulated = [
            line for part in parts for line in _simulated_lines(rules, part.runs[run], credit)
        ]
        compared.update(line.citation for line in printed)
        differences += _differences(rules, printed, simulated, cut_short)

    entries = []
    faulty: set[_Citation] = set()
    # Runs that share a printed number may find the same fault in it, or several. It counts once.
    replacements: dict[tuple[int, ...], list[_Replacement]] = {}
    for difference in dict.fromkeys(differences):
        if isinstance(difference, _Replacement):
            replacements.setdefault(difference.rows, []).append(difference)
            continue
        entry = Erratum(difference.kind, where, "", difference.finding)
        citation = difference.citation
        if citation is not None:
            entry = attrs.evolve(
                entry,
                printed=_as_printed(column.printed[citation.row]),
                citations=0 if citation in faulty else 1,
            )
            faulty.add(citation)
        entries.append(entry)
    for rows, in_runs in replacements.items():
        citations = {line.citation for each in in_runs for line in each.printed if line.citation}
        as_printed = "\n".join(_as_printed(column.printed[row]) for row in rows)
        finding = _replaced(rules, in_runs)
        count = len(citations - faulty)
        entries.append(Erratum(ErratumKind.MISPLACED_ROW, where, as_printed, finding, count))
        faulty |= citations
    cited = [number for row in column.printed for number in row.numbers if number]
    return Errata(tuple(entries), len(cited), reproduced=len(compared - faulty))


def _as_printed(row: PrintedRow) -> str:
    numbers = ",".join(str(number) for number in row.numbers if number)
    if row.repeats > 1:
        return f"{row.text} {numbers} ({row.repeats} times)"
    return f"{row.text} {numbers}"


def _printed_lines(
    rules: RuleSet, rows: Sequence[PrintedRow], run: int, run_count: int
) -> Iterator[_Line]:
    """Yield what some printed rows say about one of the runs that they merge."""
    values = {
        variable.letter: variable.states[run]
        for variable in rules.variables
        if len(variable.states) == run_count
    }
    for index, row in enumerate(rows):
        if len(row.numbers) not in (1, run_count):
            message = f"give one number, or {run_count}: one for each scenario"
            raise InputError(message, row.location)
        text = "".join(values.get(letter, letter) for letter in row.text)
        expanded = rules.notation().expand(text, location=row.location)
        if len(expanded) > 1:
            raise InputError(f"{row.text} is not one rule in each scenario", row.location)
        position = 0 if len(row.numbers) == 1 else run
        number = row.numbers[position]
        if number:
            rule = rules.minimal_rule(expanded[0])
            yield _Line(str(rule), number, row.repeats, _Citation(index, position))


def _simulated_lines(rules: RuleSet, firings: Sequence[Firing], credit: Credit) -> Iterator[_Line]:
    def rule_and_number(firing: Firing) -> tuple[str, int]:
        rule = f"{rules.minimal(firing.neighbourhood)}:{firing.next_state}"
        return rule, firing.rule.number if firing.rule else 0

    for (rule, number), equal_firings in groupby(firings, rule_and_number):
        first, *others = equal_firings
        is_added = first.rule is not None and credit.origin(first.rule) == "added"
        yield _Line(rule, number, repeats=1 + len(others), is_added=is_added)


def _differences(
    rules: RuleSet, printed: list[_Line], simulated: list[_Line], cut_short: bool
) -> Iterator[_Difference | _Replacement]:
    """Align the printed lines of a run with the simulated ones, as `diff` would."""
    meant = _rules_meant(rules, printed, simulated)
    matcher = SequenceMatcher(None, meant, [line.rule for line in simulated], autojunk=False)
    for tag, printed_start, printed_end, simulated_start, simulated_end in matcher.get_opcodes():
        printed_block = printed[printed_start:printed_end]
        simulated_block = simulated[simulated_start:simulated_end]
        if tag == "equal":
            for line, actual in zip(printed_block, simulated_block, strict=True):
                difference = _misprint(line, actual)
                if difference:
                    yield difference
            continue
        has_rules = all(line.number and not line.is_added for line in simulated_block)
        if printed_block and simulated_block and has_rules and not cut_short:
            # However many rows are wrong together, that is one slip.
            yield _Replacement(tuple(printed_block), tuple(simulated_block))
            continue
        for line in printed_block:
            if cut_short:
                yield _Difference(ErratumKind.MISSING_RULE, _NOT_REACHED, line.citation)
            else:
                yield _Difference(ErratumKind.MISPLACED_ROW, _misplaced(rules, line), line.citation)
        for actual in simulated_block:
            yield _omission(rules, actual)


def _rules_meant(rules: RuleSet, printed: list[_Line], simulated: list[_Line]) -> list[str]:
    """Find the rule that each printed line stands for. One that is no rule goes by its number."""
    fired = {line.rule for line in simulated}
    fired_by_number = {line.number: line.rule for line in simulated}
    meant = []
    for line in printed:
        if line.rule in fired or rules.says(Rule.parse(line.rule, tiling=rules.tiling)):
            meant.append(line.rule)
        else:
            meant.append(fired_by_number.get(line.number, line.rule))
    return meant


def _misprint(line: _Line, actual: _Line) -> _Difference | None:
    """Say what is wrong with a printed line that stands in the right place, if anything."""
    if line.rule != actual.rule:
        finding = f"Rule {line.number} is {actual.rule}."
        return _Difference(ErratumKind.MISPRINTED_RULE, finding, line.citation)
    if line.number != actual.number:
        finding = f"{actual.rule} is rule {actual.number}, not {line.number}."
        return _Difference(ErratumKind.WRONG_NUMBER, finding, line.citation)
    if line.repeats != actual.repeats:
        finding = f"Rule {line.number} fires {counted(actual.repeats, 'time')} in a row."
        return _Difference(ErratumKind.WRONG_COUNT, finding, line.citation)
    return None


def _misplaced(rules: RuleSet, line: _Line) -> str:
    """Write the finding for a printed line that the run does not have at that point."""
    finding = f"{line.rule} does not fire at this point"
    rule = Rule.parse(line.rule, tiling=rules.tiling)
    in_table = rules.match(rule.neighbourhood)
    if in_table is None or not rules.says(rule):
        return f"{finding}, and is not in the rule table."
    if in_table.number != line.number:
        return f"{finding}, and is rule {in_table.number}, not {line.number}."
    return f"{finding}."


def _replaced(rules: RuleSet, in_runs: Sequence[_Replacement]) -> str:
    """Write the finding for printed rows in whose place other rules fire."""
    printed = [line for run in in_runs for line in run.printed]
    actual = [
        ", ".join(f"{line.rule} ({line.number})" for line in run.simulated) for run in in_runs
    ]
    instead = f"In the run, what fires here is {'; or '.join(dict.fromkeys(actual))}."
    if len(printed) == 1:
        return f"{_misplaced(rules, printed[0])} {instead}"
    return f"These rows do not fire at this point. {instead}"


def _omission(rules: RuleSet, actual: _Line) -> _Difference:
    """Make the difference for a simulated line that is not printed."""
    if not actual.number:
        neighbourhood, _ = actual.rule.split(":")
        return _Difference(ErratumKind.MISSING_RULE, f"No rule covers {neighbourhood}.")
    rule = rules[actual.number]
    if actual.is_added:
        return _Difference(ErratumKind.MISSING_RULE, f"{_addition(rule)}, and fires here.")
    finding = f"{actual.rule}, rule {actual.number}, fires here but is not printed."
    return _Difference(ErratumKind.OMITTED_ROW, finding)
