"""Counting the locomotives that leave a gadget.

Each track that leaves a gadget has a *gate*, between its port's end and the first cell of its lead.
A locomotive has left when its front crosses the gate outwards:

    ... port ... end | lead[0] lead[1] ...

A locomotive may be any word of states, so a state of its rear may look like a front. The second B
of B W B W is no new locomotive, and the lead shows that: the rest of the word is on it.
"""

from collections.abc import Callable, Iterator, Sequence

import attrs

from hepta_kit.model.structure import Port, Structure
from hepta_kit.tiling.cell import Cell

Exit = tuple[str, str]
"""A port, and the colour of a locomotive that left by it."""

StateAt = Callable[[Cell], str | None]
"""Gives a cell's state. It may give None for a quiescent cell."""


@attrs.frozen
class Gate:
    """The place at which locomotives are counted as they leave by one track.

    Attributes:
        track: The cells of the longest port on the track, from its end inwards.
        lead: The cells outside the gate, outwards.
        ports: The names of the ports that share the track, each with the states that `track` must
            show when its locomotive leaves. If all locomotives have one rear, that is nothing.
        colours: The states that a front may have.
        partly_out: What the lead shows when the state at the port's end belongs to a rear.
        quiescent: The quiescent state.
    """

    track: tuple[Cell, ...]
    lead: tuple[Cell, ...]
    ports: tuple[tuple[str, str], ...]
    colours: str
    partly_out: tuple[str, ...]
    quiescent: str

    def is_approached(self, state_at: StateAt) -> bool:
        """Tell whether a locomotive's front is at the port's end. Ask this before a step."""
        if not self._is_front(state_at(self.track[0])) or self._is_front(state_at(self.lead[0])):
            return False
        return not self._read(self.lead, state_at).startswith(self.partly_out)

    def passed_by(self, state_at: StateAt) -> Exit | None:
        """Return the locomotive that a step has taken through an approached gate, if any."""
        front = state_at(self.lead[0])
        if front is None or front not in self.colours:
            return None
        behind = self._read(self.track, state_at)
        for port, expected in self.ports:
            if behind.startswith(expected):
                return port, front
        # The whole locomotive is reported, so that it matches nothing that is expected.
        port, expected = self.ports[0]
        return port, front + behind[: len(expected)]

    def _is_front(self, state: str | None) -> bool:
        return state is not None and state in self.colours

    def _read(self, cells: Sequence[Cell], state_at: StateAt) -> str:
        return "".join(state_at(cell) or self.quiescent for cell in cells)


def gates_of(structure: Structure, quiescent: str) -> list[Gate]:
    """Return a gate for each track of a structure."""
    sharing: dict[Cell, list[Port]] = {}
    for port in structure.ports:
        sharing.setdefault(port.lead(1, structure.style)[0], []).append(port)
    return [_gate(structure, ports, quiescent) for ports in sharing.values()]


def _gate(structure: Structure, ports: list[Port], quiescent: str) -> Gate:
    style = structure.style
    assert style is not None
    # What leaves by a track that has no way out is blamed on its way in.
    counting = [port for port in ports if port.direction == "out"] or ports[:1]
    has_several_rears = any(port.rear is not None for port in structure.ports)
    shown = {}
    for port in counting:
        must_show = has_several_rears and port.direction == "out"
        behind = structure.rear_at(port) + style.state if must_show else ""
        shown[port.name] = behind[: len(port.track)]
    longest = max(counting, key=lambda port: len(port.track))
    partly_out = [
        word
        for port in ports
        for word in _partly_out(structure.rear_at(port), style.colours, port.direction)
    ]
    return Gate(
        track=longest.track[::-1] if longest.direction == "out" else longest.track,
        lead=tuple(structure.leads()[longest.name]),
        # One locomotive may be the start of another, so the longest is tried first.
        ports=tuple(sorted(shown.items(), key=lambda entry: -len(entry[1]))),
        colours=style.colours,
        partly_out=tuple(partly_out),
        quiescent=quiescent,
    )


def _partly_out(rear: str, colours: str, direction: str) -> Iterator[str]:
    """Yield what a lead shows at each step at which a front's state in the rear could mislead."""
    for index, state in enumerate(rear):
        if state in colours and direction == "out":
            yield from ((colour + rear[:index])[::-1] for colour in colours)
        elif state in colours and index > 0:
            # It is about to move inwards to the lead's first cell, two behind the port's end.
            yield rear[index - 1 :]
