"""Elaborate a netlist: look up its gadgets, check its names and wires, and make a circuit."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import Circuit, Delay, End, Leaf, Link
from hepta_kit.errors import InputError, Location, Problem, shorten, unknown
from hepta_kit.limits import MAX_PARTS
from hepta_kit.model.netlist import Netlist, Part, Wire
from hepta_kit.parameters import settle

MAX_NESTING = 100
"""How many circuits may lie one inside the next, the outermost included."""

_NAME = re.compile(r"[\w-]+")


def elaborate(netlist: Netlist, catalogue: Catalogue) -> Circuit:
    """Look up a netlist's gadgets, expand those that are netlists too, and check the wiring."""
    return _Elaborator(catalogue).circuit(netlist, depth=1)


class _Expansion(NamedTuple):
    circuit: Circuit
    leaf_count: int


class _Elaborator:
    """One depth-first walk over a netlist and those inside it."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._leaf_count = 0
        # The gadgets being expanded, each inside the one before. To meet one again is a cycle.
        self._enclosing: list[Leaf] = []
        self._expansions: dict[tuple[Leaf, int], _Expansion] = {}

    def circuit(self, netlist: Netlist, depth: int) -> Circuit:
        if depth > MAX_NESTING:
            raise InputError(
                f"circuits are nested more than {MAX_NESTING} deep, the limit, at {netlist.name!r}",
                netlist.location,
            )
        parts = {}
        for name, part in netlist.parts.items():
            parts[name] = self._part(part, depth)
        self._check(netlist, parts)
        return Circuit(
            parts=tuple(parts.items()),
            links=tuple(map(_link, netlist.wires)),
            inputs=tuple(netlist.inputs.items()),
            outputs=netlist.outputs,
            sequential=netlist.sequential,
            ordered=netlist.ordered,
            once=netlist.once,
            name=netlist.name,
        )

    def _part(self, part: Part, depth: int) -> Leaf | Circuit:
        if isinstance(part.gadget, Netlist):
            return self.circuit(part.gadget, depth + 1)
        try:
            gadget = self._catalogue.rules.gadget(part.gadget)
            arguments = settle(gadget.parameters, part.arguments, f"gadget {gadget.name!r}")
        except InputError as error:
            raise error.at(part.location) from None
        use = Leaf(gadget.name).changed(arguments)
        if gadget.netlist and not gadget.rigid:
            return self._expand(use, depth + 1)
        self._count_leaves(1)
        return use

    def _expand(self, use: Leaf, depth: int) -> Circuit:
        """Make the circuit of a gadget with a netlist. Equal uses at one depth share the work."""
        known = self._expansions.get((use, depth))
        if known is not None:
            self._count_leaves(known.leaf_count)
            return known.circuit
        netlist = self._catalogue.gadget(use).circuit(**dict(use.arguments))
        if use in self._enclosing:
            cycle = [*self._enclosing[self._enclosing.index(use) :], use]
            names = shorten(" -> ".join(member.gadget for member in cycle), 200)
            raise InputError(f"circuit {use.gadget!r} contains itself: {names}", netlist.location)
        count_before = self._leaf_count
        self._enclosing.append(use)
        circuit = self.circuit(netlist, depth)
        self._enclosing.pop()
        self._expansions[use, depth] = _Expansion(circuit, self._leaf_count - count_before)
        return circuit

    def _count_leaves(self, count: int) -> None:
        self._leaf_count += count
        if self._leaf_count > MAX_PARTS:
            raise InputError(f"the circuit has over {MAX_PARTS:,} elementary gadgets, the limit")

    def _check(self, netlist: Netlist, parts: Mapping[str, Leaf | Circuit]) -> None:
        is_source = self._directions(netlist, parts)
        messages = _naming_problems(netlist, self._catalogue.style.colours)
        problems = [Problem(message) for message in messages]
        if not problems:
            problems = _wiring_problems(netlist, is_source)
        if problems:
            prefix = f"circuit {netlist.name!r}: "
            error = InputError(Problem(prefix + each.message, each.location) for each in problems)
            raise error.at(netlist.location)

    def _directions(self, netlist: Netlist, parts: Mapping[str, Leaf | Circuit]) -> dict[End, bool]:
        """Say of each port that a wire may name whether a wire starts there."""
        is_source = {}
        for port in (*netlist.inputs, *netlist.outputs):
            is_source[End("", port)] = port in netlist.inputs
        for name, part in parts.items():
            if isinstance(part, Circuit):
                for port in part.ports:
                    is_source[End(name, port)] = port in part.outputs
            else:
                for port, declared in self._catalogue.ports(part).items():
                    is_source[End(name, port)] = declared.direction == "out"
        return is_source


def _end(text: str) -> End:
    part, _, port = text.rpartition(".")
    return End(part, port)


def _link(wire: Wire) -> Link:
    delays = (Delay("", wire.delay),) if wire.delay else ()
    return Link(_end(wire.source), _end(wire.target), delays)


def _naming_problems(netlist: Netlist, colours: str) -> Iterator[str]:
    ports = [*netlist.inputs, *netlist.outputs]
    for name in (*netlist.parts, *ports):
        if not _NAME.fullmatch(name):
            yield f"the name {name!r} has more than letters, digits, - and _"
    for name in netlist.outputs:
        if ports.count(name) > 1:
            yield f"two ports are called {name!r}"
    for name, taken in netlist.inputs.items():
        if not taken or not set(taken) <= set(colours):
            yield f"input {name!r} must take {' or '.join(colours)}"
    if not netlist.inputs or not netlist.parts:
        yield "it needs at least one input and one part"


def _wiring_problems(netlist: Netlist, is_source: Mapping[End, bool]) -> list[Problem]:
    """List what keeps each port from being used exactly once, and in its own direction."""
    problems = []
    used: set[End] = set()

    def use(text: str, as_source: bool, location: Location | None) -> None:
        end = _end(text)
        if end not in is_source:
            message = unknown("port", text, map(str, is_source))
        elif is_source[end] != as_source:
            message = f"a wire cannot {'start' if as_source else 'end'} at {text}"
        elif end in used:
            message = f"{text} is used twice; a port takes one wire, and only a gadget joins tracks"
        else:
            used.add(end)
            return
        problems.append(Problem(message, location))

    for wire in netlist.wires:
        use(wire.source, True, wire.location)
        use(wire.target, False, wire.location)
    for text in netlist.open:
        use(text, is_source.get(_end(text), False), None)
        if "." not in text:
            problems.append(Problem(f"its own port {text} cannot be open"))
    for wire in netlist.wires:
        if "." not in wire.source and "." not in wire.target:
            message = f"{wire.source} -> {wire.target} passes through no part"
            problems.append(Problem(message, wire.location))
    if problems:
        # A misspelt port leaves the right one unused, which is not worth a message of its own.
        return problems
    unused = [end for end in is_source if end not in used]
    return [Problem(f"{end} has no wire; connect it, or list it in open") for end in unused]
