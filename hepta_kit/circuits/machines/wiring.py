"""Building a netlist out of the railway gadgets, and a program's flow of control with it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.model.program import Target
from hepta_kit.model.structure import TrackStyle
from hepta_kit.parameters import Argument

START = "start"


class Outlet(NamedTuple):
    """A port that a locomotive of a known colour leaves by."""

    port: str
    colour: str


class Wiring:
    """A netlist in the making. `main` is the colour that increments, and `other` decrements."""

    def __init__(self, style: TrackStyle) -> None:
        self.style = style
        self.main, self.other = style.colours[0], style.colours[-1]
        self.parts: dict[str, Part] = {}
        self.wires: list[Wire] = []
        self.open: list[str] = []
        self._counts: Counter[str] = Counter()
        self._jumps: dict[Target, list[Outlet]] = defaultdict(list)
        self._entries: dict[Target, Outlet] = {}

    def add(self, gadget: str | Netlist, name: str = "", /, **arguments: Argument) -> str:
        if not name:
            kind = gadget if isinstance(gadget, str) else gadget.name
            self._counts[kind] += 1
            # A register's name has no hyphen, so these cannot clash with one.
            name = f"{kind}-{self._counts[kind]}"
        self.parts[name] = Part(gadget, arguments)
        return name

    def connect(self, source: str, target: str, delay: int = 0) -> None:
        self.wires.append(Wire(source, target, delay))

    def merge(self, sources: Sequence[str]) -> str:
        if len(sources) == 1:
            return sources[0]
        switch, half = self.add("fixed-switch"), len(sources) // 2
        self.connect(self.merge(sources[:half]), f"{switch}.left")
        self.connect(self.merge(sources[half:]), f"{switch}.right")
        return f"{switch}.out"

    def fan_out(self, source: str, targets: Sequence[str]) -> None:
        if len(targets) == 1:
            self.connect(source, targets[0])
            return
        fork, half = self.add("fork"), len(targets) // 2
        self.connect(source, f"{fork}.in")
        self.fan_out(f"{fork}.left", targets[:half])
        self.fan_out(f"{fork}.right", targets[half:])

    def gather(self, outlets: Sequence[Outlet], colour: str) -> str:
        """One port that all these lead to, in one colour, with at most one changer."""
        ports = [outlet.port for outlet in outlets if outlet.colour == colour]
        if others := [outlet.port for outlet in outlets if outlet.colour != colour]:
            changer = self.add("changer", colour=colour)
            self.connect(self.merge(others), f"{changer}.in")
            ports.append(f"{changer}.out")
        return self.merge(ports)

    def share_entry(self, instructions: Sequence[int], port: str, colour: str) -> None:
        """Say by which port, and in which colour, some instructions are started."""
        self._entries |= dict.fromkeys(instructions, Outlet(port, colour))

    def jump(self, outlet: Outlet, target: Target) -> None:
        self._jumps[target].append(outlet)

    def finish(self, first: Target, unused: Sequence[str]) -> Netlist:
        """Join every jump to its instruction. `unused` lists ways out that nothing ever takes.

        They join the starting track, only because a circuit must be in one piece.
        """
        self.jump(Outlet(self.merge([START, *unused]), self.main), first)
        for number, outlet in enumerate(self._jumps.pop("halt", ()), 1):
            stop = self.add(
                "filter",
                f"halt-{number}",
                colour=self.other if outlet.colour == self.main else self.main,
            )
            self.connect(outlet.port, f"{stop}.in")
            self.open += [f"{stop}.out", f"{stop}.control"]
        if spinning := self._jumps.pop("spin", None):
            loop = self.add("fixed-switch")
            self.connect(self.gather(spinning, self.main), f"{loop}.left")
            self.connect(f"{loop}.out", f"{loop}.right")
        arriving: dict[Outlet, list[Outlet]] = defaultdict(list)
        for target, outlets in self._jumps.items():
            arriving[self._entries[target]] += outlets
        for (port, colour), outlets in arriving.items():
            self.connect(self.gather(outlets, colour), port)
        return Netlist(
            self.parts, self.wires, {START: self.main}, open=self.open, once=True, name="machine"
        )
