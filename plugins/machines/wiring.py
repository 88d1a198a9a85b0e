"""Building a netlist out of the railway gadgets, and a program's flow of control with it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from hepta_kit import InputError, Netlist, Part, RuleSet, Wire

START = "start"

Target = int | Literal["halt", "spin"]
"""Where control goes next, as `Program.target` gives it."""


class Terminal(NamedTuple):
    """A port, and the colour of the locomotives that use it."""

    port: str
    colour: str


class Station(NamedTuple):
    """Where a register is called for one operation, by whom, and its way out for each outcome."""

    callers: Sequence[int]
    entry: Terminal
    returns: Mapping[str, Terminal]


class Wiring:
    """A netlist in the making.

    Attributes:
        main: The colour of the starting locomotive. It is the one that increments a register.
        other: The colour that decrements a register.
        open: The ports that get no wire.
    """

    def __init__(self, rules: RuleSet) -> None:
        if rules.track is None:
            raise InputError(f"circuits need a [track], and {rules.name} has none")
        self.main = rules.track.colours[0]
        self.other = rules.track.colours[-1]
        self.parts: dict[str, Part] = {}
        self.wires: list[Wire] = []
        self.open: list[str] = []
        self._held: set[str] = set()
        self._counts: Counter[str] = Counter()

    def opposite(self, colour: str) -> str:
        """Return the other one of the two colours."""
        return self.other if colour == self.main else self.main

    def add(self, gadget: str | Netlist, /, **arguments: int | str) -> str:
        """Add a part, and return the name that is made up for it."""
        kind = gadget if isinstance(gadget, str) else gadget.name
        self._counts[kind] += 1
        # A register's name has no hyphen, so this cannot clash with one.
        name = f"{kind}-{self._counts[kind]}"
        self.parts[name] = Part(gadget, arguments)
        return name

    def connect(self, source: str, target: str, delay: int = 0) -> None:
        """Add a wire."""
        self.wires.append(Wire(source, target, 1 if source in self._held else delay))

    def hold(self, source: str) -> None:
        """Give a delay to the wire that will leave a port, wherever that wire leads."""
        self._held.add(source)

    def merge(self, sources: Sequence[str]) -> str:
        """Join tracks by a balanced tree of fixed switches, and return its way out."""
        if len(sources) == 1:
            return sources[0]
        switch = self.add("fixed-switch")
        half = len(sources) // 2
        self.connect(self.merge(sources[:half]), f"{switch}.left")
        self.connect(self.merge(sources[half:]), f"{switch}.right")
        return f"{switch}.out"

    def fan_out(self, source: str, targets: Sequence[str]) -> None:
        """Copy a locomotive to every target, by a balanced tree of forks."""
        if len(targets) == 1:
            self.connect(source, targets[0])
            return
        fork = self.add("fork")
        half = len(targets) // 2
        self.connect(source, f"{fork}.in")
        self.fan_out(f"{fork}.left", targets[:half])
        self.fan_out(f"{fork}.right", targets[half:])

    def merge_in_colour(self, sources: Sequence[Terminal], colour: str) -> str:
        """Join tracks so that every locomotive leaves in `colour`, with one changer at most."""
        right = [source.port for source in sources if source.colour == colour]
        wrong = [source.port for source in sources if source.colour != colour]
        if wrong:
            changer = self.add("changer", colour=colour)
            self.connect(self.merge(wrong), f"{changer}.in")
            right.append(f"{changer}.out")
        return self.merge(right)


class ProgramWiring(Wiring):
    """The netlist of a whole machine.

    A style says where each instruction starts, and where each way out jumps to. `finish` then
    lays the wires between them.
    """

    def __init__(self, rules: RuleSet) -> None:
        super().__init__(rules)
        self._entries: dict[Target, Terminal] = {}
        self._jumps: dict[Target, list[Terminal]] = defaultdict(list)
        self._arriving: dict[Terminal, list[Terminal]] = defaultdict(list)
        self._never_taken: list[str] = []

    def starts_at(self, instruction: int, entry: Terminal) -> None:
        """Say by which port, and in which colour, an instruction is started."""
        self._entries[instruction] = entry

    def jump(self, source: Terminal, target: Target) -> None:
        """Say where control goes when a locomotive leaves by `source`."""
        self._jumps[target].append(source)

    def lead(self, source: Terminal, entry: Terminal) -> None:
        """Lead a track to a port, together with any jumps to the instructions that start there."""
        self._arriving[entry].append(source)

    def never_taken(self, port: str) -> None:
        """Name a way out of a register that no instruction reaches.

        It will join the starting track, only because a circuit must be in one piece.
        """
        self._never_taken.append(port)

    def finish(self, first: Target) -> Netlist:
        """Wire every jump to its instruction, and the machine's input to the `first`."""
        start = self.merge([START, *self._never_taken])
        self.jump(Terminal(start, self.main), first)
        self._halt(self._jumps.pop("halt", []))
        self._spin(self._jumps.pop("spin", []))
        # Several instructions may share an entry.
        for target, sources in self._jumps.items():
            self._arriving[self._entries[target]] += sources
        for entry, sources in self._arriving.items():
            self.connect(self.merge_in_colour(sources, entry.colour), entry.port)
        return Netlist(
            self.parts, self.wires, {START: self.main}, open=self.open, once=True, name="machine"
        )

    def _halt(self, sources: Sequence[Terminal]) -> None:
        """End each track on a filter of the opposite colour, which stops the locomotive."""
        for number, source in enumerate(sources, 1):
            stop = f"halt-{number}"
            self.parts[stop] = Part("filter", {"colour": self.opposite(source.colour)})
            self.connect(source.port, f"{stop}.in")
            self.open += [f"{stop}.out", f"{stop}.control"]

    def _spin(self, sources: Sequence[Terminal]) -> None:
        """Lead the tracks into a closed loop, for a program that runs `goto` for ever."""
        if not sources:
            return
        loop = self.add("fixed-switch")
        self.connect(self.merge_in_colour(sources, self.main), f"{loop}.left")
        self.connect(f"{loop}.out", f"{loop}.right")
