"""What is yet to be wired on the board, and what is wrong with the rest."""

import re
from itertools import islice, product
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Catalogue
from hepta_kit.circuits.circuit import flatten
from hepta_kit.circuits.colours import colours_on_links
from hepta_kit.circuits.elaboration import elaborate
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.model.netlist import Part
from hepta_kit.model.rule_set import RuleSet

_PART_IN_MESSAGE = re.compile(r"(?:can reach|race at) ([\w-]+)")
# The check runs after each edit of the board, and the settings multiply with the parameters.
_MOST_SETTINGS_CHECKED = 16


class Pins(NamedTuple):
    """The names of the ports at which wires can end, and at which they can start."""

    inputs: list[str]
    outputs: list[str]


class Fault(NamedTuple):
    """What is wrong with a wiring, and the box to blame if that is known."""

    message: str
    box: str = ""


def pins_of(wiring: Wiring, rules: RuleSet) -> dict[str, Pins]:
    """List the ports of each box. A part that cannot be built has none."""
    netlist = wiring.at({})
    pins = {f".{port}": Pins([], [port]) for port in netlist.inputs}
    pins |= {f".{port}": Pins([port], []) for port in netlist.outputs}
    for name, part in netlist.parts.items():
        try:
            pins[name] = _pins_of_part(part, rules)
        except InputError:
            pins[name] = Pins([], [])
    return pins


def loose_ends(wiring: Wiring, rules: RuleSet) -> list[str]:
    """List the ports that have no wire."""
    wired = {end for wire in wiring.netlist.wires for end in (wire.source, wire.target)}
    ends = [
        port if box.startswith(".") else f"{box}.{port}"
        for box, pins in pins_of(wiring, rules).items()
        for port in (*pins.inputs, *pins.outputs)
    ]
    return [end for end in ends if end not in wired]


def closed(wiring: Wiring, rules: RuleSet) -> Wiring:
    """Put a dead end at each of the parts' ports that has no wire."""
    return wiring.changed(open=[end for end in loose_ends(wiring, rules) if "." in end])


def faults_of(wiring: Wiring, rules: RuleSet) -> list[Fault]:
    """Find the colour errors, races and other faults of what has been wired so far."""
    loose = loose_ends(wiring, rules)
    netlist = wiring.netlist
    inputs = {port: colours for port, colours in netlist.inputs.items() if port not in loose}
    if not inputs:
        return []
    outputs = [port for port in netlist.outputs if port not in loose]
    so_far = closed(wiring, rules).changed(inputs=inputs, outputs=outputs)
    catalogue = Catalogue(rules)
    for values in islice(product(*wiring.parameters.values()), _MOST_SETTINGS_CHECKED):
        try:
            circuit = elaborate(
                so_far.at(dict(zip(wiring.parameters, values, strict=True))), catalogue
            )
            colours_on_links(flatten(circuit), catalogue)
            RaceFinder(catalogue).deadlines(circuit)
        except HeptaError as error:
            return [_fault(line, netlist.name) for line in str(error).splitlines()]
    return []


def _pins_of_part(part: Part, rules: RuleSet) -> Pins:
    gadget = rules.gadget(str(part.gadget))
    if gadget.netlist:
        netlist = gadget.circuit(**part.arguments)
        return Pins(list(netlist.inputs), list(netlist.outputs))
    # A tape's length makes no difference to the ports, and a long one is slow to build.
    short = {gadget.tape.parameter: 0} if gadget.tape else {}
    ports = gadget(**{**part.arguments, **short}).ports
    return Pins(
        [port.name for port in ports if port.direction == "in"],
        [port.name for port in ports if port.direction == "out"],
    )


def _fault(message: str, circuit: str) -> Fault:
    blamed = _PART_IN_MESSAGE.search(message)
    return Fault(message.removeprefix(f"circuit {circuit!r}: "), blamed[1] if blamed else "")
