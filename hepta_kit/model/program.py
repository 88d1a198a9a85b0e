"""Register programs: reading them, and a plain interpreter."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten, unknown
from hepta_kit.limits import MAX_INSTRUCTIONS

_NAME = r"([^\W\d]\w*)"
_LABEL = re.compile(r"\s*(\w+)\s*:")
_FORMS = {
    "inc": re.compile(rf"inc\s+{_NAME}()", re.IGNORECASE),
    "dec": re.compile(rf"dec\s+{_NAME}[\s,]+else\s+(\w+)", re.IGNORECASE),
    "goto": re.compile(r"goto\s+()(\w+)", re.IGNORECASE),
    "halt": re.compile(r"halt()()", re.IGNORECASE),
}
_EXAMPLES = {"inc": "inc a", "dec": "dec a else done", "goto": "goto loop", "halt": "halt"}

Target = int | Literal["halt", "spin"]
"""The index of an `inc` or a `dec`; or the end; or a loop of nothing but `goto`."""


class Instruction(NamedTuple):
    operation: str
    register: str
    jump: int
    line: int


@attrs.frozen
class Program:
    """Instructions on registers. Running off the end halts. Letter case does not matter."""

    instructions: tuple[Instruction, ...]

    @classmethod
    def parse(cls, text: str, file: str = "program") -> "Program":
        """Read a program. All that is wrong with it is reported at once, by line."""
        labels: dict[str, int] = {}
        registers: dict[str, str] = {}
        rows: list[tuple[str, str, str, Location]] = []
        problems = []
        for number, line in enumerate(text.splitlines(), 1):
            where, rest = Location(file, number), line.partition("#")[0]
            while label := _LABEL.match(rest):
                if label[1].casefold() in labels:
                    problems.append(
                        Problem(f"the label {shorten(label[1])!r} is used twice", where)
                    )
                labels[label[1].casefold()], rest = len(rows), rest[label.end() :]
            if rest.strip():
                operation = rest.split()[0].lower()
                if operation not in _FORMS:
                    problems.append(Problem(unknown("instruction", operation, _FORMS), where))
                elif match := _FORMS[operation].fullmatch(rest.strip()):
                    rows.append(
                        (
                            operation,
                            registers.setdefault(match[1].casefold(), match[1]),
                            match[2],
                            where,
                        )
                    )
                else:
                    problems.append(
                        Problem(
                            f"expected the form {_EXAMPLES[operation]!r}, "
                            f"got {shorten(rest.strip())!r}",
                            where,
                        )
                    )
            if len(rows) > MAX_INSTRUCTIONS:
                raise InputError(f"the limit is {MAX_INSTRUCTIONS} instructions", where)
        problems += [
            Problem(unknown("label", to, labels), where)
            for *_, to, where in rows
            if to and to.casefold() not in labels
        ]
        if problems or not rows:
            problems.sort(key=lambda problem: (problem.location and problem.location.line) or 0)
            raise InputError(problems or [Problem("has no instructions", Location(file))])
        return cls(
            tuple(
                Instruction(op, r, labels.get(to.casefold(), 0), where.line or 0)
                for op, r, to, where in rows
            )
        )

    @property
    def registers(self) -> list[str]:
        """The registers that the program names, in the order in which it does."""
        return list(dict.fromkeys(x.register for x in self.instructions if x.register))

    def starting_values(self, values: Mapping[str, int] | None) -> dict[str, int]:
        """A value for every register: the given one, or 0."""
        result, spelled = (
            dict.fromkeys(self.registers, 0),
            {r.casefold(): r for r in self.registers},
        )
        for name, value in (values or {}).items():
            if name.casefold() not in spelled:
                raise InputError(unknown("register", name, self.registers))
            result[spelled[name.casefold()]] = value
        return result

    def interpret(
        self, values: Mapping[str, int] | None = None, max_steps: int = 10**7
    ) -> dict[str, int] | None:
        """The registers when the program halts, or None if it has not within `max_steps`."""
        registers, at = self.starting_values(values), 0
        for _ in range(max_steps):
            if at >= len(self.instructions) or self.instructions[at].operation == "halt":
                return registers
            operation, register, jump, _ = self.instructions[at]
            if operation == "goto" or (operation == "dec" and not registers[register]):
                at = jump
            else:
                registers[register] += 1 if operation == "inc" else -1
                at += 1
        return None

    def target(self, index: int) -> Target:
        """Where control really goes from an index, through any number of `goto`."""
        for _ in range(len(self.instructions) + 1):
            if index >= len(self.instructions) or self.instructions[index].operation == "halt":
                return "halt"
            if self.instructions[index].operation != "goto":
                return index
            index = self.instructions[index].jump
        return "spin"

    def outcomes(self, index: int) -> dict[str, Target]:
        """Where an `inc` or a `dec` goes on to, when it is `done` and when it finds `zero`."""
        operation, _, jump, _ = self.instructions[index]
        return {"done": self.target(index + 1)} | (
            {"zero": self.target(jump)} if operation == "dec" else {}
        )

    def callers(self) -> dict[str, dict[str, list[int]]]:
        """For each register, its `inc` and its `dec` instructions that can be reached."""
        reached = [self.target(0)]
        for index in (target for target in reached if isinstance(target, int)):
            reached += [x for x in dict.fromkeys(self.outcomes(index).values()) if x not in reached]
        callers: dict[str, dict[str, list[int]]] = {
            r: {"inc": [], "dec": []} for r in self.registers
        }
        for index in sorted(target for target in reached if isinstance(target, int)):
            callers[self.instructions[index].register][self.instructions[index].operation].append(
                index
            )
        return callers
