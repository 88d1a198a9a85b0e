"""From a netlist as written to a checked level: names, connections and colours."""

import re
from collections import defaultdict

import attrs

from hepta_kit.circuits.catalogue import Catalogue, Visit
from hepta_kit.circuits.circuit import Circuit, Delay, End, Flat, Leaf, Link
from hepta_kit.errors import InputError, Problem, unknown
from hepta_kit.limits import MAX_PARTS
from hepta_kit.model.netlist import Netlist, Part
from hepta_kit.parameters import settle

_NAME = re.compile(r"[\w-]+")
_DEEPEST = 30


def elaborate(netlist: Netlist, catalogue: Catalogue) -> Circuit:
    return _Resolver(catalogue).level(netlist, 0)


@attrs.define
class _Resolver:
    catalogue: Catalogue
    count: int = 0

    def level(self, netlist: Netlist, depth: int) -> Circuit:
        if depth > _DEEPEST:
            raise InputError(f"circuit {netlist.name!r} contains itself", netlist.location)
        parts = {name: self.part(part, depth) for name, part in netlist.parts.items()}
        # For each port, whether a wire starts there.
        is_source = {
            End("", name): name in netlist.inputs for name in (*netlist.inputs, *netlist.outputs)
        }
        for name, part in parts.items():
            is_source |= {End(name, port): is_out for port, is_out in self.ways_out(part).items()}
        links = [
            Link(_end(w.source), _end(w.target), (Delay("", w.delay),) * bool(w.delay))
            for w in netlist.wires
        ]
        if problems := _naming_problems(netlist, self.catalogue) or _wiring_problems(
            netlist, is_source
        ):
            raise InputError(
                Problem(f"circuit {netlist.name!r}: {p.message}", p.location or netlist.location)
                for p in problems
            )
        return Circuit(
            tuple(parts.items()),
            tuple(links),
            tuple(netlist.inputs.items()),
            netlist.outputs,
            netlist.sequential,
            netlist.ordered,
            netlist.once,
            netlist.name,
        )

    def part(self, part: Part, depth: int) -> Leaf | Circuit:
        if isinstance(part.gadget, Netlist):
            return self.level(part.gadget, depth + 1)
        try:
            gadget = self.catalogue.rules.gadget(part.gadget)
            arguments = settle(gadget.parameters, part.arguments, f"gadget {gadget.name!r}")
        except InputError as error:
            raise error.at(part.location) from None
        if gadget.netlist and not gadget.rigid:
            return self.level(gadget.circuit(**arguments), depth + 1)
        self.count += 1
        if self.count > MAX_PARTS:
            raise InputError(f"the circuit has over {MAX_PARTS:,} elementary gadgets, the limit")
        return Leaf(gadget.name).changed(arguments)

    def ways_out(self, part: Leaf | Circuit) -> dict[str, bool]:
        if isinstance(part, Circuit):
            return {port: port in part.outputs for port in part.ports}
        return {name: port.direction == "out" for name, port in self.catalogue.ports(part).items()}


def _end(text: str) -> End:
    part, _, port = text.rpartition(".")
    return End(part, port)


def _naming_problems(netlist: Netlist, catalogue: Catalogue) -> list[Problem]:
    ports, colours = [*netlist.inputs, *netlist.outputs], catalogue.style.colours
    messages = [
        f"the name {name!r} has more than letters, digits, - and _"
        for name in (*netlist.parts, *ports)
        if not _NAME.fullmatch(name)
    ]
    messages += [
        f"two ports are called {name!r}" for name in netlist.outputs if ports.count(name) > 1
    ]
    messages += [
        f"input {name!r} must take {' or '.join(colours)}"
        for name, taken in netlist.inputs.items()
        if not taken or taken.strip(colours)
    ]
    if not netlist.inputs or not netlist.parts:
        messages.append("it needs at least one input and one part")
    return list(map(Problem, messages))


def _wiring_problems(netlist: Netlist, is_source: dict[End, bool]) -> list[Problem]:
    problems, free = [], dict(is_source)
    uses = [
        (text, starts, w.location)
        for w in netlist.wires
        for text, starts in ((w.source, True), (w.target, False))
    ]
    uses += [(text, is_source.get(_end(text), False), None) for text in netlist.open]
    for text, starts, location in uses:
        if (end := _end(text)) not in is_source:
            problems.append(Problem(unknown("port", text, map(str, is_source)), location))
        elif is_source[end] != starts:
            problems.append(
                Problem(f"a wire cannot {'start' if starts else 'end'} at {text}", location)
            )
        elif free.pop(end, None) is None:
            problems.append(
                Problem(f"{text} is used twice; a fork or a fixed switch joins tracks", location)
            )
    problems += [
        Problem(f"its own port {text} cannot be open") for text in netlist.open if "." not in text
    ]
    problems += [
        Problem(f"{wire.source} -> {wire.target} passes through no part", wire.location)
        for wire in netlist.wires
        if "." not in wire.source + wire.target
    ]
    return problems or [
        Problem(f"{end} has no wire; connect it, or list it in open") for end in free
    ]


def colours_on_links(flat: Flat, catalogue: Catalogue) -> dict[End, str]:
    """The colours that can reach each link, by source. Raises if a port cannot take one."""
    states = {name: dict.fromkeys(catalogue.samples(leaf)) for name, leaf in flat.leaves.items()}
    arriving: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    reached: dict[End, str] = dict.fromkeys(flat.links, "")
    waiting = [(End("", name), colour) for name, colours in flat.top.inputs for colour in colours]
    while waiting:
        source, colour = waiting.pop()
        if source not in reached or colour in reached[source]:
            continue
        reached[source] += colour
        part, port = flat.links[source].target
        if not part:
            continue
        arriving[part][port, colour] = None
        known = list(states[part])
        for state in known:
            for entry in arriving[part]:
                reaction = catalogue.require(part, Visit(state, *entry))
                waiting += [(End(part, out), x) for out, x in reaction.exits]
                if reaction.after not in states[part] and not catalogue.gadget(state).tape:
                    states[part][reaction.after] = None
                    known.append(reaction.after)
    return {source: "".join(sorted(colours)) for source, colours in reached.items()}
