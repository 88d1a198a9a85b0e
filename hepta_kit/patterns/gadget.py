"""A gadget: a named way to build a structure from parameters."""

from collections.abc import Callable

import attrs

from hepta_kit.errors import HeptaError, InputError
from hepta_kit.parameters import Argument, Parameter, parameter_tuple, settle
from hepta_kit.patterns.pattern import Pattern
from hepta_kit.patterns.structure import Port, Structure


@attrs.frozen
class Gadget:
    """Call a gadget with its parameters to get a `Structure`: `register(value=3)`.

    `build` gets every parameter by keyword.
    """

    name: str
    build: Callable[..., Structure] = attrs.field(repr=False)
    parameters: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    summary: str = ""

    def __call__(self, /, **arguments: Argument) -> Structure:
        values = settle(self.parameters, arguments, f"gadget {self.name!r}")
        try:
            return self.build(**values)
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
