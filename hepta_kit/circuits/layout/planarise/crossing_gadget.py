"""Find out how to use the gadget that a rule set names as its crossing.

Nothing is assumed about the names of its ports or parameters. Its scenarios, or its `behaviour`,
say which way in leads to which way out, and its measured shape gives the order of its ports.
"""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from hepta_kit.circuits.catalogue import Reaction, Visit
from hepta_kit.circuits.circuit import Leaf
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.planarise.embedding import ARMS
from hepta_kit.errors import InputError
from hepta_kit.model.gadget import Gadget
from hepta_kit.parameters import settle

CROSSING_ROLE = "crossing"

# This is enough for two parameters that each choose among eight colours.
_MOST_SETTINGS_TRIED = 64


class Crossing(NamedTuple):
    """A gadget that serves as a crossing.

    `ports` goes counter-clockwise: the first track's way in, the second's, and then the first
    track's way out and the second's.
    """

    leaf: Leaf
    ports: tuple[str, ...]


class NoCrossingError(InputError):
    """The rule set has no gadget that lets two tracks of some colours cross."""


class CrossingFinder:
    """Finds the setting of the crossing gadget for each pair of colours, and remembers it."""

    def __init__(self, measurements: Measurements) -> None:
        self._measurements = measurements
        self._catalogue = measurements.catalogue
        self._found: dict[tuple[str, str], Crossing] = {}
        self._is_searching = False

    def find(self, first: str, second: str) -> Crossing:
        """Find the crossing for two colours. The second enters next, counter-clockwise."""
        if (first, second) not in self._found:
            gadget = self._gadget()
            if self._is_searching:
                raise NoCrossingError(f"the crossing {gadget.name!r} needs a crossing itself")
            self._is_searching = True
            try:
                self._found[first, second] = self._search(gadget, first, second)
            finally:
                self._is_searching = False
        return self._found[first, second]

    def _gadget(self) -> Gadget:
        rules = self._catalogue.rules
        try:
            return rules.gadget_for(CROSSING_ROLE)
        except InputError as error:
            raise NoCrossingError(
                f"two wires must cross, and {rules.name} has no gadget for that; name one with "
                f'{CROSSING_ROLE} = "NAME" under [roles] ({error})'
            ) from None

    def _search(self, gadget: Gadget, first: str, second: str) -> Crossing:
        complaints = []
        for leaf in self._settings(gadget, first, second):
            try:
                return Crossing(leaf, self._ports(leaf, first, second))
            except _UnsuitableError as complaint:
                complaints.append(str(complaint))
        raise NoCrossingError(
            f"gadget {gadget.name!r} cannot be the crossing of a {first} track "
            f"and a {second} track: {complaints[0]}"
        )

    def _settings(self, gadget: Gadget, first: str, second: str) -> list[Leaf]:
        """List the settings of the gadget's parameters to try, the likeliest first.

        The order matters only to speed: a crossing that is a circuit takes time to build.
        """
        colours_sent: dict[Leaf, list[str]] = {}
        for scenario in self._catalogue.scenarios(gadget):
            arguments = settle(gadget.parameters, scenario.arguments, f"gadget {gadget.name!r}")
            leaf = Leaf(gadget.name).changed(arguments)
            colours_sent.setdefault(leaf, []).extend(scenario.enter.values())
        tested = sorted(colours_sent, key=lambda leaf: colours_sent[leaf] != [first, second])
        if tested and not gadget.behaviour:
            return tested
        return list(dict.fromkeys([*tested, *_listed_settings(gadget)]))

    def _ports(self, leaf: Leaf, first: str, second: str) -> tuple[str, ...]:
        """List the ports in the order that `Crossing` gives them."""
        directions = sorted(port.direction for port in self._catalogue.ports(leaf).values())
        if directions != ["in", "in", "out", "out"] or self._catalogue.gadget(leaf).tape:
            raise _UnsuitableError("it must have two ways in, two ways out and no tape")
        first_tracks = self._tracks_through(leaf, first)
        second_tracks = self._tracks_through(leaf, second)
        order = tuple(port for port, _ in self._measurements.shape(leaf).perimeter)
        for start in range(ARMS):
            ports = order[start:] + order[:start]
            first_in, second_in, first_out, second_out = ports
            if (first_in, first_out) in first_tracks and (second_in, second_out) in second_tracks:
                return ports
        raise _UnsuitableError(
            f"it must take a {first} locomotive from one port to the opposite one, and a {second} "
            f"locomotive from the next port counter-clockwise; its ports go {', '.join(order)}"
        )

    def _tracks_through(self, leaf: Leaf, colour: str) -> set[tuple[str, str]]:
        """Find the ways in and out between which a locomotive passes and changes nothing."""
        ports = self._catalogue.ports(leaf)
        reactions = self._catalogue.visits(leaf)
        tracks = {
            (way_in, way_out)
            for way_in, way_out in product(ports, repeat=2)
            if reactions.get(Visit(leaf, way_in, colour)) == Reaction(((way_out, colour),), leaf)
        }
        if not tracks:
            raise _UnsuitableError(
                f"no scenario or `behaviour` says that a {colour} locomotive passes through it "
                "and leaves it as it was"
            )
        return tracks


class _UnsuitableError(Exception):
    """Why one setting of the gadget does not serve."""


def _listed_settings(gadget: Gadget) -> Iterator[Leaf]:
    """Yield the first combinations of the choices that a gadget's parameters list."""
    names = [parameter.name for parameter in gadget.parameters]
    choices = [
        islice(parameter.choices or [parameter.default], _MOST_SETTINGS_TRIED)
        for parameter in gadget.parameters
    ]
    for values in islice(product(*choices), _MOST_SETTINGS_TRIED):
        yield Leaf(gadget.name).changed(dict(zip(names, values, strict=True)))
