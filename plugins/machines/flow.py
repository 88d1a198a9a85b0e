"""A program's flow of control, with the instructions that cannot be told apart made into one."""

from collections.abc import Mapping
from typing import NamedTuple

from hepta_kit import Program

from .wiring import Target


class Flow(NamedTuple):
    """The `inc` and `dec` instructions that a machine needs, each known by its index.

    Attributes:
        first: Where control starts.
        onward: For each instruction, where control goes after each of its outcomes.
        callers: For each register, its `inc` and its `dec` instructions.
    """

    first: Target
    onward: Mapping[int, Mapping[str, Target]]
    callers: Mapping[str, Mapping[str, list[int]]]


def simplified_flow(program: Program) -> Flow:
    """Find the smallest flow that makes the program's operations on the registers, in its order."""
    stand_in = _stand_ins(program)
    kept = [index for index in stand_in if isinstance(index, int) and stand_in[index] == index]
    onward = {
        index: {outcome: stand_in[target] for outcome, target in program.outcomes(index).items()}
        for index in kept
    }
    callers = {
        register: {
            operation: [index for index in indices if index in onward]
            for operation, indices in by_operation.items()
        }
        for register, by_operation in program.callers().items()
    }
    return Flow(stand_in[program.target(0)], onward, callers)


def _stand_ins(program: Program) -> dict[Target, Target]:
    """Map each target to the first that behaves as it does, by Moore's partition refinement."""
    groups = [
        indices for by_operation in program.callers().values() for indices in by_operation.values()
    ]
    stand_in: dict[Target, Target] = {"halt": "halt", "spin": "spin"}
    stand_in.update((index, indices[0]) for indices in groups for index in indices)
    while True:
        first_with: dict[tuple[Target, ...], int] = {}
        refined = dict(stand_in)
        for indices in groups:
            for index in indices:
                targets = [index, *program.outcomes(index).values()]
                behaviour = tuple(stand_in[target] for target in targets)
                refined[index] = first_with.setdefault(behaviour, index)
        if refined == stand_in:
            return stand_in
        stand_in = refined
