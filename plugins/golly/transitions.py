"""The variables and transitions of a @TABLE, turned into rules and schemes."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import prod

import attrs

from hepta_kit import InputError, Problem, Row

from .sections import SourceLine

_MOST_BINDINGS = 100_000
_MOST_STATES_WITHOUT_COMMAS = 10
_ADDED = "marked as an addition in the imported table"

_VARIABLE = re.compile(r"\s*var\s+([^\s=]+)\s*=(.*)", re.IGNORECASE)
_ENTRY = re.compile(r"\{[^{}]*\}|[^\s,;{}]+")
_LABEL = re.compile(r"\s*rule (?P<number>[0-9]{1,9})\b(?P<added> \(added\))?")


@attrs.define
class Transitions:
    """Reads the lines of a table in order, as a variable must be defined before it is used.

    Attributes:
        letters: The states, in the order of Golly's numbers.
        neighbour_count: How many neighbours a cell has.
        is_moore: Whether each row has an eighth neighbour, which must not matter.
        rows: The rules and schemes read so far.
    """

    letters: str
    neighbour_count: int
    is_moore: bool
    rows: list[Row] = attrs.field(factory=list)
    _variables: dict[str, str] = attrs.field(factory=dict)
    _previous_number: int = 0

    def take(self, line: SourceLine) -> None:
        """Read a variable or a transition."""
        variable = _VARIABLE.fullmatch(line.text)
        if variable:
            members = variable[2].strip().strip("{}")
            self._variables[variable[1]] = self._states_of(f"{{{members}}}")
            return
        number, reason = self._read_label(line.comment)
        for scheme in self._schemes(self._entries(line)):
            self.rows.append(Row(scheme, line.location, number, reason=reason))
            number = 0

    def _read_label(self, comment: str) -> tuple[int, str]:
        """Read the number and the reason in a comment of our export, such as `rule 511 (added)`."""
        label = _LABEL.match(comment)
        number = int(label["number"]) if label else 0
        # The rotations that golly-moore writes out all carry one number.
        is_rotation = self.is_moore and number == self._previous_number
        self._previous_number = number
        reason = _ADDED if label and label["added"] else ""
        return (0 if is_rotation else number), reason

    def _states_of(self, entry: str) -> str:
        """Return the letters that a number, a variable or a set such as `{1,a}` stands for."""
        if entry in self._variables:
            return self._variables[entry]
        if re.fullmatch("[0-9]{1,3}", entry) and int(entry) < len(self.letters):
            return self.letters[int(entry)]
        members = re.findall(r"[^\s,;{}]+", entry) if entry.startswith("{") else []
        if members:
            letters = "".join(map(self._states_of, members))
            return "".join(dict.fromkeys(letters))
        raise InputError(
            f"{entry[:40]!r} is neither a variable nor a state from 0 to {len(self.letters) - 1}"
        )

    def _entries(self, line: SourceLine) -> list[str]:
        """Return the entries of a transition, checked, and without the eighth neighbour."""
        found = list(_ENTRY.finditer(line.text))
        has_no_commas = len(found) == 1 or ("," not in line.text and len(found) == 3)
        if has_no_commas:
            if len(self.letters) > _MOST_STATES_WITHOUT_COMMAS:
                raise InputError(f"with over {_MOST_STATES_WITHOUT_COMMAS} states, use commas")
            found = list(re.finditer(r"\S", line.text))
        self._check(found, line)
        entries = [match[0] for match in found]
        if self.is_moore:
            eighth = entries.pop(-2)
            if eighth in entries or set(self._states_of(eighth)) != set(self.letters):
                message = "this row depends on the eighth neighbour, which the heptagrid lacks"
                raise InputError(message)
        return entries

    def _check(self, found: list[re.Match[str]], line: SourceLine) -> None:
        # The cell, its neighbours, and its next state.
        wanted = self.neighbour_count + 2
        if self.is_moore:
            wanted += 1
        problems = []
        if len(found) != wanted:
            message = (
                f"a row needs {wanted} entries, from the cell to its next state, not {len(found)}"
            )
            problems.append(Problem(message, attrs.evolve(line.location, column=1)))
        # A line of prose would otherwise give a problem for each of its letters.
        for match in found[: wanted + 2]:
            try:
                self._states_of(match[0])
            except InputError as error:
                where = attrs.evolve(line.location, column=match.start() + 1)
                problems.append(Problem(str(error), where))
        if problems:
            raise InputError(problems)

    def _schemes(self, entries: list[str]) -> Iterator[str]:
        """Yield a row's schemes: one for each choice of states for the variables it repeats."""
        uses = Counter(entry for entry in entries if entry in self._variables)
        # Under a symmetry two bindings can overlap, and the first wins, so the order is Golly's:
        # the variable whose name comes first changes fastest.
        bound = sorted((name for name in uses if uses[name] > 1), reverse=True)
        output = entries[-1]
        if output not in bound and len(self._states_of(output)) > 1:
            raise InputError(
                f"the next state {output[:40]!r} is a variable that the inputs do not bind"
            )
        choices = [self._variables[name] for name in bound]
        if prod(map(len, choices)) > _MOST_BINDINGS:
            raise InputError(
                f"its bound variables have over {_MOST_BINDINGS:,} combinations, the limit"
            )
        for values in product(*choices):
            binding = dict(zip(bound, values, strict=True))
            sets = [binding.get(entry) or self._states_of(entry) for entry in entries]
            cell, *neighbours, next_state = (f"[{s}]" if len(s) > 1 else s for s in sets)
            yield f"{cell}-{''.join(neighbours)}:{next_state}"
