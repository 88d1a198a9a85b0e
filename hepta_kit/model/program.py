"""Register programs, their flow of control, and a plain interpreter."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Literal

import attrs

from hepta_kit.errors import InputError, unknown
from hepta_kit.model.program_syntax import Instruction as Instruction
from hepta_kit.model.program_syntax import folded, parse_instructions, require_few_enough

Target = int | Literal["halt", "spin"]
"""The index of an `inc` or a `dec`; or the end; or a loop of nothing but `goto`."""


@attrs.frozen
class Program:
    """A program for a register machine, made of `inc`, `dec`, `goto` and `halt`.

    Running off the end halts. Letter case does not matter. `parse` also reads the arrows of
    textbooks, such as `R1- -> L1, L2`. A program with too many instructions raises `InputError`.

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

    def __attrs_post_init__(self) -> None:
        # An arrow is one instruction as it is written, though it may need a `goto` after it.
        arrows = sum(
            first.register != "" and second.operation == "goto" and first.line == second.line
            for first, second in pairwise(self.instructions)
        )
        require_few_enough(len(self.instructions) - arrows)

    @classmethod
    def parse(cls, text: str, file: str = "program") -> "Program":
        """Read a program. `InputError` lists all that is wrong, by the lines of `file`."""
        return cls(parse_instructions(text, file))

    @property
    def registers(self) -> list[str]:
        """The registers, in the order in which the program first names them."""
        names = (instruction.register for instruction in self.instructions)
        return list(dict.fromkeys(name for name in names if name))

    def starting_values(self, values: Mapping[str, int] | None) -> dict[str, int]:
        """Return a value for every register: the one in `values`, or else 0."""
        spelling = {folded(register): register for register in self.registers}
        result = dict.fromkeys(self.registers, 0)
        for name, value in (values or {}).items():
            if folded(name) not in spelling:
                raise InputError(unknown("register", name, self.registers))
            result[spelling[folded(name)]] = value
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
        """Follow any `goto` at an index, and return where control arrives."""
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
        """Return where an `inc` or a `dec` goes when it is `done`, and when it finds `zero`."""
        instruction = self.instructions[index]
        outcomes = {"done": self.target(index + 1)}
        if instruction.operation == "dec":
            outcomes["zero"] = self.target(instruction.jump)
        return outcomes

    def callers(self) -> dict[str, dict[str, list[int]]]:
        """List, for each register, the indices of its reachable `inc` and `dec` instructions."""
        callers: dict[str, dict[str, list[int]]] = {
            register: {"inc": [], "dec": []} for register in self.registers
        }
        for index in sorted(self._reachable()):
            instruction = self.instructions[index]
            callers[instruction.register][instruction.operation].append(index)
        return callers

    def _reachable(self) -> set[int]:
        """Find the `inc` and `dec` instructions that can be reached from the start."""
        reached: set[int] = set()
        waiting = [self.target(0)]
        while waiting:
            target = waiting.pop()
            if isinstance(target, int) and target not in reached:
                reached.add(target)
                waiting += self.outcomes(target).values()
        return reached
