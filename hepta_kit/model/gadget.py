"""A gadget: a named way to build a structure from parameters."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import attrs

from hepta_kit.displayable import Displayable
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.model.netlist import Netlist
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.structure import Port, Structure
from hepta_kit.parameters import Argument, Parameter, parameter_tuple, settle
from hepta_kit.tiling.cell import Cell

Behaviour = Callable[
    [Mapping[str, Argument], str, str], tuple[Mapping[str, str], Mapping[str, Argument]] | None
]
T = TypeVar("T")


@attrs.frozen
class Tape:
    """The mark of a gadget that grows without bound, as a register does.

    Layout keeps a cone free for it to grow into.

    Attributes:
        parameter: The name of the parameter that the gadget grows with.
        read: Finds that parameter's value from the cells. It is given a function from a cell to
            its state, which is None for a quiescent cell.

    Examples:
        >>> register = hk.load_rules("margenstern6-complete").gadget("register")
        >>> register.tape.read(register(value=3).pattern.cells.get)
        3
    """

    parameter: str
    read: Callable[[Callable[[Cell], str | None]], int]


@attrs.frozen
class Gadget(Displayable):
    """A part of a railway, such as a fork or a register. Call it to get its `Structure`.

    An elementary gadget is made of cells, and has `build`. A circuit is made of other gadgets,
    and has `netlist`. In a circuit, an elementary gadget does what its scenarios say.

    Attributes:
        name: What scenarios and netlists call it.
        build: Makes the structure. It gets every parameter by keyword.
        parameters: The settings that choose among its states and shapes.
        summary: What it does, in a sentence.
        netlist: Makes the netlist of a circuit. It gets every parameter by keyword.
        rigid: Whether a circuit is laid out once, and then used like an elementary gadget.
        behaviour: Stands in for scenarios where there are too many cases to list.
            `behaviour(arguments, port, colour)` returns a scenario's `leave` and `after`, or None
            if no such locomotive may enter.
        interchangeable: Ports that layout may swap with one another.
        tape: Says how the gadget grows, if it does.

    Examples:
        >>> changer = hk.load_rules("margenstern6-complete").gadget("changer")
        >>> [port.name for port in changer.ports]
        ['in', 'out']
        >>> changer(colour="G").pattern.get("1(1)")
        'G'
    """

    name: str
    build: Callable[..., Structure] | None = attrs.field(default=None, repr=False)
    parameters: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    summary: str = ""
    netlist: Callable[..., Netlist] | None = attrs.field(default=None, repr=False, kw_only=True)
    rigid: bool = attrs.field(default=False, kw_only=True)
    behaviour: Behaviour | None = attrs.field(default=None, repr=False, kw_only=True)
    interchangeable: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    tape: Tape | None = attrs.field(default=None, repr=False, kw_only=True)

    def __call__(self, /, **arguments: Argument) -> Structure:
        """Build the idle structure, with these parameters set and the others at their defaults."""
        if self.build is None:
            raise InputError(f"gadget {self.name!r} can be built only through a loaded rule set")
        return self._make(self.build, arguments)

    def circuit(self, /, **arguments: Argument) -> Netlist:
        """Make the netlist of a circuit."""
        if self.netlist is None:
            raise InputError(f"gadget {self.name!r} is not a circuit")
        return self._make(self.netlist, arguments)

    def _make(self, maker: Callable[..., T], arguments: Mapping[str, Argument]) -> T:
        try:
            return maker(**settle(self.parameters, arguments, f"gadget {self.name!r}"))
        except HeptaError:
            raise
        except Exception as error:
            # The maker may be a plugin's, and a crash there should name the gadget.
            raise InputError(f"gadget {self.name!r} failed to build: {error!r}") from error

    @property
    def ports(self) -> tuple[Port, ...]:
        """The ports, with the parameters at their defaults."""
        return self().ports

    def with_locomotive(self, port: str, colour: str) -> Pattern:
        """Return the pattern for the default parameters, with a locomotive about to enter."""
        return self().with_locomotive(port, colour)


def tape_parameter(gadget: Gadget) -> Parameter:
    """Return the parameter that a gadget with a tape grows with."""
    assert gadget.tape is not None
    [parameter] = [each for each in gadget.parameters if each.name == gadget.tape.parameter]
    return parameter
