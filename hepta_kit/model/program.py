"""Register programs: reading them, and a plain interpreter."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

import attrs

from hepta_kit.errors import InputError, Location, Problem, shorten, unknown
from hepta_kit.limits import MAX_INSTRUCTIONS

_REGISTER = r"(?P<register>[^\W\d]\w*)"
_LABEL = r"(?P<label>\w+)"
_LABEL_DEFINITION = re.compile(rf"\s*{_LABEL}\s*:")
_FORMS = {
    "inc": re.compile(rf"inc\s+{_REGISTER}", re.IGNORECASE),
    "dec": re.compile(rf"dec\s+{_REGISTER}[\s,]+else\s+{_LABEL}", re.IGNORECASE),
    "goto": re.compile(rf"goto\s+{_LABEL}", re.IGNORECASE),
    "halt": re.compile("halt", re.IGNORECASE),
}
_EXAMPLES = {"inc": "inc a", "dec": "dec a else done", "goto": "goto loop", "halt": "halt"}
# Editors do not start a line at a form feed and the like, though str.splitlines does.
_NEWLINE = re.compile(r"\r\n|\r|\n")

Target = int | Literal["halt", "spin"]
"""The index of an `inc` or a `dec`; or the end; or a loop of nothing but `goto`."""


class Instruction(NamedTuple):
    """One instruction. `jump` is the index that a `goto` goes to, or a `dec` that finds zero."""

    operation: str
    register: str
    jump: int
    line: int


@attrs.frozen
class Program:
    """A program for a register machine, made of `inc`, `dec`, `goto` and `halt`.

    Running off the end halts. Letter case does not matter.

    Attributes:
        instructions: The instructions in order, with their labels resolved to indices.

    Examples:
        >>> program = hk.Program.parse('''
        ...     loop: dec a else done
        ...           inc b
        ...           goto loop
        ...     done: halt
        ... ''')
        >>> program.interpret({"a": 2, "b": 1})
        {'a': 0, 'b': 3}
    """

    instructions: tuple[Instruction, ...]

    @classmethod
    def parse(cls, text: str, file: str = "program") -> "Program":
        """Read a program. `InputError` lists all that is wrong, by the lines of `file`."""
        parser = _Parser(file)
        for number, line in enumerate(_NEWLINE.split(text), start=1):
            parser.take(line, number)
        return cls(parser.finish())

    @property
    def registers(self) -> list[str]:
        """The registers that the program names, in the order in which it does."""
        names = (instruction.register for instruction in self.instructions)
        return list(dict.fromkeys(name for name in names if name))

    def starting_values(self, values: Mapping[str, int] | None) -> dict[str, int]:
        """A value for every register: the one in `values`, or else 0."""
        spelling = {register.casefold(): register for register in self.registers}
        result = dict.fromkeys(self.registers, 0)
        for name, value in (values or {}).items():
            if name.casefold() not in spelling:
                raise InputError(unknown("register", name, self.registers))
            result[spelling[name.casefold()]] = value
        return result

    def interpret(
        self, values: Mapping[str, int] | None = None, max_steps: int = 10**7
    ) -> dict[str, int] | None:
        """Run from `values`. Gives the registers at the halt, or None after `max_steps`."""
        registers = self.starting_values(values)
        index = 0
        for _ in range(max_steps):
            if index >= len(self.instructions):
                return registers
            operation, register, jump, _ = self.instructions[index]
            if operation == "halt":
                return registers
            if operation == "goto" or (operation == "dec" and registers[register] == 0):
                index = jump
            else:
                registers[register] += 1 if operation == "inc" else -1
                index += 1
        return None

    def target(self, index: int) -> Target:
        """Where control really goes from an index, through any number of `goto`."""
        # After more jumps than there are instructions, the jumps form a loop.
        for _ in range(len(self.instructions) + 1):
            if index >= len(self.instructions):
                return "halt"
            instruction = self.instructions[index]
            if instruction.operation == "halt":
                return "halt"
            if instruction.operation != "goto":
                return index
            index = instruction.jump
        return "spin"

    def outcomes(self, index: int) -> dict[str, Target]:
        """Where an `inc` or a `dec` goes on to, when it is `done` and when it finds `zero`."""
        instruction = self.instructions[index]
        outcomes = {"done": self.target(index + 1)}
        if instruction.operation == "dec":
            outcomes["zero"] = self.target(instruction.jump)
        return outcomes

    def callers(self) -> dict[str, dict[str, list[int]]]:
        """For each register, the indices of its `inc` and its `dec` that can be reached."""
        callers: dict[str, dict[str, list[int]]] = {
            register: {"inc": [], "dec": []} for register in self.registers
        }
        for index in sorted(self._reachable()):
            instruction = self.instructions[index]
            callers[instruction.register][instruction.operation].append(index)
        return callers

    def _reachable(self) -> set[int]:
        """The `inc` and `dec` instructions that a depth-first search from the start finds."""
        reached: set[int] = set()
        waiting = [self.target(0)]
        while waiting:
            target = waiting.pop()
            if isinstance(target, int) and target not in reached:
                reached.add(target)
                waiting += self.outcomes(target).values()
        return reached


class _Statement(NamedTuple):
    """An instruction whose label is still a name."""

    operation: str
    register: str
    label: str
    line: int


class _Parser:
    """Reads a program line by line. Labels are resolved at the end, as a jump may go forwards."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._statements: list[_Statement] = []
        self._index_of_label: dict[str, int] = {}
        self._first_spelling: dict[str, str] = {}
        self._complaints: list[tuple[int, str]] = []

    def take(self, line: str, number: int) -> None:
        code = line.partition("#")[0]
        while definition := _LABEL_DEFINITION.match(code):
            self._define(definition["label"], number)
            code = code[definition.end() :]
        if code.strip():
            self._take_statement(code.strip(), number)
        if len(self._statements) > MAX_INSTRUCTIONS:
            where = Location(self._file, number)
            raise InputError(f"the limit is {MAX_INSTRUCTIONS} instructions", where)

    def finish(self) -> tuple[Instruction, ...]:
        instructions = []
        for operation, register, label, line in self._statements:
            if label and label.casefold() not in self._index_of_label:
                self._complaints.append((line, unknown("label", label, self._index_of_label)))
            jump = self._index_of_label.get(label.casefold(), 0)
            instructions.append(Instruction(operation, register, jump, line))
        if self._complaints:
            by_line = sorted(self._complaints, key=lambda complaint: complaint[0])
            raise InputError(Problem(text, Location(self._file, line)) for line, text in by_line)
        if not instructions:
            raise InputError("has no instructions", Location(self._file))
        return tuple(instructions)

    def _define(self, label: str, line: int) -> None:
        if label.casefold() in self._index_of_label:
            self._complaints.append((line, f"the label {shorten(label)!r} is used twice"))
        self._index_of_label[label.casefold()] = len(self._statements)

    def _take_statement(self, code: str, line: int) -> None:
        operation = code.split()[0].lower()
        if operation not in _FORMS:
            self._complaints.append((line, unknown("instruction", operation, _FORMS)))
            return
        match = _FORMS[operation].fullmatch(code)
        if match is None:
            message = f"expected the form {_EXAMPLES[operation]!r}, got {shorten(code)!r}"
            self._complaints.append((line, message))
            return
        operands = match.groupdict()
        typed = operands.get("register", "")
        register = self._first_spelling.setdefault(typed.casefold(), typed)
        self._statements.append(_Statement(operation, register, operands.get("label", ""), line))
