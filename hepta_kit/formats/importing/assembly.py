"""Checking, numbering and merging the rows of a draft."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location, Problem, counted
from hepta_kit.formats.importing.inference import doubts_about_states, infer_states
from hepta_kit.hooks.draft import Draft, Row
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.notation import Notation
from hepta_kit.model.rules.rule import Rule
from hepta_kit.model.rules.spelling import example_neighbours
from hepta_kit.model.rules.symmetry import Symmetry
from hepta_kit.model.rules.table import OnMissing, RuleTable
from hepta_kit.tiling.interface import Tiling


@attrs.frozen
class Imported:
    """An imported rule set, with an account of how the file was read.

    Attributes:
        rules: The rule set.
        importer: The name of the importer that read the file.
        merged: How many rules were dropped because earlier ones already cover them.
        notes: What was guessed, merged or skipped, in words.
        skipped_lines: Each line that was left out, with the reason.

    Examples:
        >>> with open("list.txt", "w") as file:
        ...     print("My rules", "Y WWWBWWY B", sep="\\n", file=file)
        >>> hk.import_rules("list.txt").summary
        'read 1 rule, merged 0, skipped 1 line'
    """

    rules: RuleSet
    importer: str
    merged: int
    notes: tuple[str, ...]
    skipped_lines: tuple[Problem, ...] = ()

    @property
    def read(self) -> int:
        """How many rules the file holds, repeats included and schemes expanded."""
        return len(self.rules) + self.merged

    @property
    def skipped(self) -> int:
        """How many lines were left out."""
        return len(self.skipped_lines)

    @property
    def summary(self) -> str:
        """The three counts, in words."""
        return (
            f"read {counted(self.read, 'rule')}, merged {self.merged:,}, "
            f"skipped {counted(self.skipped, 'line')}"
        )


def assemble(
    draft: Draft, file: str, importer: str, tiling: Tiling, files_read: Sequence[str]
) -> Imported:
    """Return the rule set of a draft whose rows are all rules.

    Raises with every problem at once.
    """
    skipped = _once_per_line(draft.skipped)
    if not draft.rows and (draft.problems or skipped or not draft.states):
        raise InputError(draft.problems or _why_no_rules(file, skipped, tiling))
    notes = [*draft.notes, *_describe_skipped(skipped, file)]
    problems = list(draft.problems)
    states = draft.states
    if states is None:
        states = infer_states(draft.rows, tiling)
        problems += doubts_about_states(draft.rows, tiling.neighbour_count)
        notes.append(
            f"the states are not declared; guessed {' '.join(states.letters)}, "
            f"with {states.quiescent} quiescent"
        )
    symmetry = draft.symmetry or Symmetry.ROTATION
    numbers = _numbers(draft.rows, notes)
    rules = _expand(draft.rows, numbers, Notation(states, symmetry, tiling=tiling), problems)
    if problems:
        raise InputError(sorted(dict.fromkeys(problems), key=_in_file_order))

    table = RuleTable(states, symmetry=symmetry, tiling=tiling)
    kept = _merge(rules, table, draft.first_match_wins, notes)
    merged = len(rules) - len(kept)
    if merged:
        notes.append(f"merged {counted(merged, 'rule')} that earlier ones already cover")
    name = draft.name or Path(file).stem
    on_missing = draft.on_missing or OnMissing.ERROR
    rule_set = RuleSet(
        states,
        kept,
        symmetry,
        on_missing,
        name=name,
        family=name,
        tiling=tiling,
        files=tuple(dict.fromkeys(files_read)),
    )
    return Imported(rule_set, importer, merged, tuple(notes), skipped)


def _in_file_order(problem: Problem) -> tuple[str, int, int]:
    where = problem.location or Location("")
    return where.file, where.line or 0, where.column or 0


def _once_per_line(skipped: Iterable[Problem]) -> tuple[Problem, ...]:
    by_line: dict[tuple[str, int], Problem] = {}
    for problem in sorted(skipped, key=_in_file_order):
        file, line, _ = _in_file_order(problem)
        by_line.setdefault((file, line), Problem(problem.message, Location(file, line)))
    return tuple(by_line.values())


def _why_no_rules(file: str, skipped: Sequence[Problem], tiling: Tiling) -> list[Problem]:
    example = example_neighbours(tiling.neighbour_count)
    message = f"holds no rules: no line is a rule such as Y-{example}:B or 152 Y {example} B"
    reasons = [Problem(f"skipped: {line.message}", line.location) for line in skipped]
    return [Problem(message, Location(file)), *reasons]


def _describe_skipped(skipped: Sequence[Problem], main_file: str) -> list[str]:
    """Return one note for each reason, with all of its lines."""
    lines_by_reason: dict[tuple[str, str], list[int]] = defaultdict(list)
    for problem in skipped:
        file, line, _ = _in_file_order(problem)
        lines_by_reason[file, problem.message].append(line)
    notes = []
    for (file, reason), lines in lines_by_reason.items():
        noun = "line" if len(lines) == 1 else "lines"
        place = "" if file == main_file else f" of {file}"
        notes.append(f"skipped {noun} {_as_ranges(lines)}{place}: {reason}")
    return notes


def _as_ranges(numbers: list[int]) -> str:
    """Rising numbers in short: `1, 4-7`."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _numbers(rows: Sequence[Row], notes: list[str]) -> list[int]:
    """Return the rows' own numbers.

    A row with none, or with one that is taken, gets the next free.
    """
    free_numbers = count(max((row.number for row in rows), default=0) + 1)
    taken: set[int] = set()
    numbers = []
    repeats = 0
    for row in rows:
        if row.number in taken:
            repeats += 1
        if row.number and row.number not in taken:
            taken.add(row.number)
            numbers.append(row.number)
        else:
            numbers.append(next(free_numbers))
    if repeats:
        notes.append(f"gave new numbers to {counted(repeats, 'row')} whose number was taken")
    return numbers


def _expand(
    rows: Sequence[Row], numbers: list[int], notation: Notation, problems: list[Problem]
) -> list[Rule]:
    notation.require_within_limits((row.text, row.location) for row in rows)
    rules = []
    for row, number in zip(rows, numbers, strict=True):
        try:
            rules += notation.expand(row.text, number, row.group, row.reason, row.location)
        except InputError as error:
            problems += error.at(row.location).problems
    return rules


def _merge(
    rules: list[Rule], table: RuleTable, first_match_wins: bool, notes: list[str]
) -> list[Rule]:
    """Put the rules in minimal form and drop repeats, unless that would lose what was meant."""
    symmetry = table.symmetry
    minimal = [table.minimal_rule(rule) for rule in rules]
    if not first_match_wins and _breaks_symmetry(rules, minimal):
        notes.append(
            f"some rules differ though their neighbourhoods are the same under {symmetry}, so "
            "all are kept as they were written; if the table does not have that symmetry, "
            "import it with --symmetry none"
        )
        minimal = rules
    distinct: dict[str, Rule] = {}
    for rule in minimal:
        distinct.setdefault(rule.neighbourhood if first_match_wins else str(rule), rule)
    return _dissolve_broken_schemes(rules, list(distinct.values()))


def _breaks_symmetry(as_written: list[Rule], minimal: list[Rule]) -> bool:
    """Say whether two spellings of one neighbourhood have different next states."""
    first_seen: dict[str, Rule] = {}
    for rule, minimal_rule in zip(as_written, minimal, strict=True):
        first = first_seen.setdefault(minimal_rule.neighbourhood, rule)
        if first.next_state != rule.next_state and first.neighbours != rule.neighbours:
            return True
    return False


def _dissolve_broken_schemes(before: list[Rule], after: list[Rule]) -> list[Rule]:
    """Turn each scheme that lost rules in the merge into separate rules, with new numbers."""
    size_before = Counter(rule.number for rule in before)
    size_after = Counter(rule.number for rule in after)
    free_numbers = count(max(size_before, default=0) + 1)
    rules = []
    for rule in after:
        if size_after[rule.number] == size_before[rule.number]:
            rules.append(rule)
        else:
            rules.append(attrs.evolve(rule, scheme="", number=next(free_numbers)))
    return rules
