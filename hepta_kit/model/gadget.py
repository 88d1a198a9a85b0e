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
    """Says that a gadget grows without bound as one `parameter` does, so it needs a free cone.

    `read` finds that parameter's value, given a way to ask for a cell's state (None if quiescent).
    """

    parameter: str
    read: Callable[[Callable[[Cell], str | None]], int]


@attrs.frozen
class Gadget(Displayable):
    """Call a gadget with its parameters to get a `Structure`: `register(value=3)`.

    It has either `build`, or for a circuit `netlist`; both get every parameter by keyword. A
    `rigid` circuit is laid out once and then used like an elementary gadget.

    In a circuit, an elementary gadget does what its scenarios say. If there are too many cases to
    list, `behaviour(arguments, port, colour)` returns a scenario's `leave` and `after`, or None.
    Layout may swap the `interchangeable` ports.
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
        return self._make(self.build, arguments, "can be built only through a loaded rule set")

    def circuit(self, /, **arguments: Argument) -> Netlist:
        """The netlist of a circuit."""
        return self._make(self.netlist, arguments, "is not a circuit")

    def _make(
        self, maker: Callable[..., T] | None, arguments: Mapping[str, Argument], lack: str
    ) -> T:
        if maker is None:
            raise InputError(f"gadget {self.name!r} {lack}")
        try:
            return maker(**settle(self.parameters, arguments, f"gadget {self.name!r}"))
        except HeptaError:
            raise
        except Exception as error:
            raise InputError(f"gadget {self.name!r} failed to build: {error!r}") from error

    @property
    def ports(self) -> tuple[Port, ...]:
        """The ports, with the parameters at their defaults."""
        return self().ports

    def with_locomotive(self, port: str, colour: str) -> Pattern:
        """`Structure.with_locomotive`, with the parameters at their defaults."""
        return self().with_locomotive(port, colour)
