"""Showing that a register program will never halt, where that is easy.

Halting cannot be decided in general, so many programs that run for ever go unnoticed.
"""

from collections.abc import Mapping

from hepta_kit.model.program import Program

# The interpreter takes under a second over this many, and the cells would take far longer.
_MOST_INSTRUCTIONS_TRIED = 2**21


def endless_loop(program: Program, values: Mapping[str, int]) -> int | None:
    """Return a line in a loop that a program never leaves, or None if no such loop is found.

    Suppose that control comes back to an instruction, that no register has shrunk since, and that
    none of those that have grown was found at zero on the way. Then every test will go as it did,
    and the same way round is taken again and again. As in Brent's search for a cycle, each state
    is compared with one earlier state, which is renewed at each power of two.
    """
    instructions = program.instructions
    registers = program.starting_values(values)
    index = earlier_index = 0
    earlier = dict(registers)
    found_empty: set[str] = set()
    for count in range(1, _MOST_INSTRUCTIONS_TRIED):
        if index >= len(instructions) or instructions[index].operation == "halt":
            return None
        operation, name, jump, _ = instructions[index]
        if operation == "goto":
            index = jump
        elif operation == "dec" and not registers[name]:
            found_empty.add(name)
            index = jump
        else:
            registers[name] += 1 if operation == "inc" else -1
            index += 1
        if index == earlier_index and _will_repeat(earlier, registers, found_empty):
            return instructions[index].line
        if count.bit_count() == 1:
            earlier_index = index
            earlier = dict(registers)
            found_empty.clear()
    return None


def _will_repeat(before: dict[str, int], after: dict[str, int], found_empty: set[str]) -> bool:
    return all(
        after[name] == value if name in found_empty else after[name] >= value
        for name, value in before.items()
    )
