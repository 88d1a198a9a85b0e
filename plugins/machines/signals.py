"""Leading locomotives back to their callers by filters that the program flips as it goes.

`flips` says where. At each such place a fork sends a copy of the locomotive to the filters, and
the locomotive waits until they have been flipped.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial

from .flips import CALL, Flag, Leg, best_flag, leading_to
from .flow import Flow
from .wiring import ProgramWiring, Station, Target, Terminal


def wire_with_signals(wiring: ProgramWiring, flow: Flow, stations: Sequence[Station]) -> None:
    """Connect every instruction to its register."""
    _Signalling(wiring, flow, stations).wire()


class _Signalling:
    def __init__(self, wiring: ProgramWiring, flow: Flow, stations: Sequence[Station]) -> None:
        self._wiring = wiring
        self._flow = flow
        self._stations = stations
        self._best_flag = cache(partial(best_flag, flow))
        rivals = [caller for each in stations if len(each.callers) > 1 for caller in each.callers]
        self._before_rivals = leading_to(flow, rivals)
        # Filters that are flipped on the same legs share their wires, so both of these go by legs.
        self._controls: dict[frozenset[Leg], list[str]] = defaultdict(list)
        self._copies: dict[frozenset[Leg], list[Terminal]] = defaultdict(list)

    def wire(self) -> None:
        wiring = self._wiring
        returns: dict[Leg, Terminal] = {}
        for station in self._stations:
            for outcome, source in station.returns.items():
                returns |= self._part_returns(source, tuple(station.callers), outcome)
        for leg, source in returns.items():
            wiring.jump(self._flip_on(leg, source), self._flow.onward[leg.instruction][leg.name])
        for station in self._stations:
            self._wire_calls(station)
        for flips, controls in self._controls.items():
            wiring.fan_out(wiring.merge_in_colour(self._copies[flips], wiring.main), controls)

    def _part_returns(
        self, source: Terminal, callers: tuple[int, ...], outcome: str
    ) -> dict[Leg, Terminal]:
        """Say where the locomotive comes out for each caller, after one outcome."""
        targets = self._targets(callers, outcome)
        # One track serves callers that go on alike, unless a flag may yet depend on who called.
        go_on_alike = len(targets) == 1 and targets.isdisjoint(self._before_rivals)
        if len(callers) == 1 or go_on_alike:
            return {Leg(callers[0], outcome): source}
        flag = self._best_flag(callers)
        # A return that leads to a halt just ends on a filter.
        sides = [side for side in (flag.up, flag.down) if self._targets(side, outcome) != {"halt"}]
        if len(sides) == 1:
            exits = [self._gate(source, flag, opens_when_up=sides[0] == flag.up)]
        else:
            exits = self._switch(source, flag)
        returns: dict[Leg, Terminal] = {}
        for side, way_out in zip(sides, exits, strict=True):
            returns |= self._part_returns(way_out, side, outcome)
        return returns

    def _targets(self, callers: Sequence[int], outcome: str) -> set[Target]:
        return {self._flow.onward[caller][outcome] for caller in callers}

    def _gate(self, source: Terminal, flag: Flag, opens_when_up: bool) -> Terminal:
        """Add a filter that follows a flag, and give its way out."""
        wiring = self._wiring
        is_open = flag.starts_up == opens_when_up
        colour = source.colour if is_open else wiring.opposite(source.colour)
        gate = wiring.add("filter", colour=colour)
        wiring.connect(source.port, f"{gate}.in")
        self._controls[flag.flips].append(f"{gate}.control")
        return Terminal(f"{gate}.out", source.colour)

    def _switch(self, source: Terminal, flag: Flag) -> list[Terminal]:
        """Add a switch that follows a flag, and give its ways out for up and for down.

        The locomotive is offered to one filter in each colour, and the copy that passes is sent on
        by its colour. Two filters would do too, but a wire to their controls would cross a track.
        """
        wiring = self._wiring
        opposite = wiring.opposite(source.colour)
        changer = wiring.add("changer", colour=opposite)
        fork = wiring.add("fork")
        wiring.connect(source.port, f"{fork}.in")
        wiring.connect(f"{fork}.right", f"{changer}.in")
        wiring.hold(f"{changer}.out")
        both = wiring.merge([f"{fork}.left", f"{changer}.out"])
        passed = self._gate(Terminal(both, source.colour), flag, opens_when_up=True)
        split = wiring.add("colour-split")
        wiring.connect(passed.port, f"{split}.in", delay=2)
        return [Terminal(f"{split}.{colour}", colour) for colour in (source.colour, opposite)]

    def _wire_calls(self, station: Station) -> None:
        """Lead the callers to their register. Those that flip nothing on the way share a track."""
        wiring = self._wiring
        for caller in station.callers:
            leg = Leg(caller, CALL)
            if not self._flipped_on(leg):
                wiring.starts_at(caller, station.entry)
                continue
            fork = wiring.add("fork")
            wiring.starts_at(caller, Terminal(f"{fork}.in", wiring.main))
            wiring.lead(self._flip_by(fork, leg, wiring.main), station.entry)

    def _flipped_on(self, leg: Leg) -> list[frozenset[Leg]]:
        return [flips for flips in self._controls if leg in flips]

    def _flip_on(self, leg: Leg, source: Terminal) -> Terminal:
        """Make a leg's flips, if it has any, and give the port by which it goes on."""
        if not self._flipped_on(leg):
            return source
        fork = self._wiring.add("fork")
        self._wiring.connect(source.port, f"{fork}.in")
        return self._flip_by(fork, leg, source.colour)

    def _flip_by(self, fork: str, leg: Leg, colour: str) -> Terminal:
        """Let a fork's copy make a leg's flips, and give the port by which the leg goes on."""
        wiring = self._wiring
        copy = f"{fork}.right"
        *others, last = self._flipped_on(leg)
        for flips in others:
            branch = wiring.add("fork")
            wiring.connect(copy, f"{branch}.in")
            self._copies[flips].append(Terminal(f"{branch}.left", colour))
            copy = f"{branch}.right"
        self._copies[last].append(Terminal(copy, colour))
        wiring.hold(f"{fork}.left")
        return Terminal(f"{fork}.left", colour)
