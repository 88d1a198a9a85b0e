"""A register program as a netlist with one locomotive.

An instruction *calls* its register, by the port `inc` or `dec`, and the locomotive that comes out
must *return* to the right caller. Where callers go on to different places, each but the first
sets a flag on its way in. On the way back the locomotive asks the flags in turn. The one that is
set clears itself and turns the locomotive off to its own caller's next instruction.

The style needs three gadgets from the rule set:

- the register, entered by `inc` or `dec`, and left by `inc-done`, `dec-done` or `zero`;
- `fixed-switch`, which joins `left` and `right` into `out`;
- `flag`, which is set between `set` and `set-out`, and is asked by `a` or `b`. It answers by
  `a-yes` or `a-no`, and by `b-yes` or `b-no`.

A register may lack the port `zero`, and send a locomotive that finds it empty out by `inc-done`.
All its callers, of either operation, must then be told apart by flags.

A flag that has been set is always asked before the next instruction, so none is set twice.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from typing import Literal, TypeVar

from hepta_kit import InputError, MachineJob, Netlist, Part, Wire

T = TypeVar("T")

Target = int | Literal["halt", "spin"]

# Callers that go on to the same places, and so need not be told apart.
Group = list[int]
# Puts rival groups in order: the one with no flag, and then as the flags are asked.
Order = Callable[[list[Group]], list[Group]]
# Gives the ports by which the next flag is asked, one for each of `_OUTCOMES`.
Asking = Callable[[], list[str]]

START = "start"

# Some operations that share ways out of a register, each with its way out for each outcome.
Rivals = Mapping[str, Mapping[str, str]]

_WITH_ZERO_PORT: list[Rivals] = [
    {"inc": {"done": "inc-done"}},
    {"dec": {"done": "dec-done", "zero": "zero"}},
]
# A `dec` comes first, and so goes without a flag. Its flag would be asked twice, an `inc`'s once.
_WITHOUT_ZERO_PORT: list[Rivals] = [
    {"dec": {"done": "dec-done", "zero": "inc-done"}, "inc": {"done": "inc-done"}},
]
# Each outcome asks the flags by a port of its own, so that it is not forgotten on the way.
_OUTCOMES = ("done", "zero")
_ASKING_PORTS = ["a", "b"]


def build(job: MachineJob) -> Netlist:
    """Build the netlist of a program."""
    return _build(job, list)


def rewire(job: MachineJob) -> Iterator[Netlist]:
    """Yield netlists with the flags in other orders, and asked by other ports.

    Those choices can change a machine's size tenfold.
    """
    # Flags that follow the program's order, one way or the other, tend to need few long wires.
    yield _build(job, lambda groups: [groups[-1], *groups[:-1]])
    yield _build(job, lambda groups: groups[::-1])
    for seed in count():
        chance = random.Random(seed)
        order = partial(_shuffled, chance=chance)
        yield _build(job, order, partial(_shuffled, _ASKING_PORTS, chance))


def _shuffled(items: list[T], chance: random.Random) -> list[T]:
    # Only random() is promised to give the same numbers in every version of Python.
    return sorted(items, key=lambda _: chance.random())


def _build(job: MachineJob, order: Order, asking: Asking = _ASKING_PORTS.copy) -> Netlist:
    if job.rules.track is None:
        raise InputError(f"a machine needs a [track], and {job.rules.name} has none")
    builder = _Builder(job, order, asking)
    for register, callers in job.program.callers().items():
        builder.add_register(register, callers)
    return builder.finish(job.rules.track.colours[0])


class _Builder:
    """A machine's netlist in the making."""

    def __init__(self, job: MachineJob, order: Order, asking: Asking) -> None:
        self._job = job
        self._order = order
        self._asking = asking
        self._parts: dict[str, Part] = {}
        self._wires: list[Wire] = []
        self._open: list[str] = []
        self._arriving: dict[Target, list[str]] = {}
        """For each target, the ports that lead to it."""
        self._entries: list[tuple[Sequence[int], str]] = []
        """Instructions that do the same thing, and the port by which they are started."""
        self._never_taken: list[str] = []
        ports = {port.name for port in job.rules.gadget_for("register")().ports}
        self._rivals = _WITH_ZERO_PORT if "zero" in ports else _WITHOUT_ZERO_PORT

    def add_register(self, register: str, callers: Mapping[str, Sequence[int]]) -> None:
        """Add a register, and connect the instructions that call it, given by operation."""
        self._parts[register] = self._job.register(register)
        unused_ways_out: list[str] = []
        for rivals in self._rivals:
            groups = [group for operation in rivals for group in self._groups(callers[operation])]
            self._open += [f"{register}.{each}" for each in rivals if not callers[each]]
            ways_out = [port for by_outcome in rivals.values() for port in by_outcome.values()]
            returns = {port: f"{register}.{port}" for port in ways_out}
            if groups:
                self._add_callers(register, rivals, self._order(groups), returns)
            unused_ways_out += returns.values()
        if not any(callers.values()):
            # A circuit must be in one piece, so even an unused register is joined to the rest.
            self._never_taken.append(unused_ways_out.pop())
        self._open += unused_ways_out

    def _groups(self, callers: Sequence[int]) -> list[Group]:
        """Gather the callers of one operation by the places that they go on to."""
        alike: dict[tuple[Target, ...], Group] = {}
        for caller in callers:
            alike.setdefault(tuple(self._job.program.outcomes(caller).values()), []).append(caller)
        return list(alike.values())

    def _add_callers(
        self, register: str, rivals: Rivals, groups: list[Group], returns: dict[str, str]
    ) -> None:
        """Connect groups of callers that share ways out. All but the first get a flag.

        For each way out of the register, `returns` has the port to which it leads so far. It is
        left with those that no caller returns by.
        """
        program = self._job.program
        operations = [program.instructions[group[0]].operation for group in groups]
        entries = {operation: f"{register}.{operation}" for operation in rivals}
        waiting = Counter(operations)
        for group, operation in zip(groups[1:], operations[1:], strict=True):
            flag = self._add("flag")
            self._entries.append((group, f"{flag}.set"))
            waiting[operation] -= 1
            if waiting[operation]:
                switch = self._add("fixed-switch")
                self._connect(f"{flag}.set-out", f"{switch}.left")
                self._connect(f"{switch}.out", entries[operation])
                entries[operation] = f"{switch}.right"
            else:
                self._connect(f"{flag}.set-out", entries[operation])
            self._ask(flag, program.outcomes(group[0]), rivals[operation], returns)
        self._entries.append((groups[0], entries[operations[0]]))
        for outcome, target in program.outcomes(groups[0][0]).items():
            self._jump(returns.pop(rivals[operations[0]][outcome]), target)

    def _ask(
        self,
        flag: str,
        targets: Mapping[str, Target],
        ways_out: Mapping[str, str],
        returns: dict[str, str],
    ) -> None:
        """Make a returning locomotive ask a flag, whose caller has a target for each outcome."""
        for outcome, port in zip(_OUTCOMES, self._asking(), strict=True):
            asking = f"{flag}.{port}"
            if outcome in targets:
                self._connect(returns[ways_out[outcome]], asking)
                self._jump(f"{asking}-yes", targets[outcome])
                returns[ways_out[outcome]] = f"{asking}-no"
            else:
                self._open += [asking, f"{asking}-yes", f"{asking}-no"]

    def finish(self, colour: str) -> Netlist:
        """Join every jump to its target. A locomotive halts by running into a dead end."""
        first = self._job.program.target(0)
        start = self._merge([START, *self._never_taken])
        if start == START and first == "halt":
            # The way in must lead to some gadget.
            switch = self._add("fixed-switch")
            self._connect(START, f"{switch}.left")
            self._open.append(f"{switch}.right")
            start = f"{switch}.out"
        self._jump(start, first)
        self._open += self._arriving.get("halt", [])
        if "spin" in self._arriving:
            loop = self._add("fixed-switch")
            self._connect(self._merge(self._arriving["spin"]), f"{loop}.left")
            self._connect(f"{loop}.out", f"{loop}.right")
        for instructions, entry in self._entries:
            sources = [port for index in instructions for port in self._arriving[index]]
            self._connect(self._merge(sources), entry)
        inputs = {START: colour}
        return Netlist(self._parts, self._wires, inputs, open=self._open, once=True, name="machine")

    def _add(self, gadget: str) -> str:
        # A register's name has no hyphen, so these cannot clash with one.
        count = sum(part.gadget == gadget for part in self._parts.values())
        name = f"{gadget}-{count + 1}"
        self._parts[name] = Part(gadget)
        return name

    def _connect(self, source: str, target: str) -> None:
        self._wires.append(Wire(source, target))

    def _jump(self, source: str, target: Target) -> None:
        self._arriving.setdefault(target, []).append(source)

    def _merge(self, sources: Sequence[str]) -> str:
        """Join some ports by fixed switches, and return the one port that they all lead to."""
        merged = sources[0]
        for source in sources[1:]:
            switch = self._add("fixed-switch")
            self._connect(merged, f"{switch}.left")
            self._connect(source, f"{switch}.right")
            merged = f"{switch}.out"
        return merged
