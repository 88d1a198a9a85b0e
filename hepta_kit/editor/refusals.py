"""The refusals that tell the page more than a message, so that it can offer a way on."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from hepta_kit.errors import HeptaError, InputError
from hepta_kit.parameters import Argument, Parameter, settle


class WouldOverwriteError(InputError):
    """The request would replace or remove something. It is carried out with `overwrite` set."""


class OutOfDateError(InputError):
    """A page asked for an edit without having seen what another page did."""


@contextmanager
def about(field: str) -> Iterator[None]:
    """Blame a refusal inside this block on an argument of the request, unless it blames one."""
    try:
        yield
    except HeptaError as error:
        vars(error).setdefault("field", field)
        raise


def refusal(field: str, message: str) -> InputError:
    """Make a refusal that blames an argument of the request."""
    error = InputError(message)
    vars(error)["field"] = field
    return error


def field_of(error: HeptaError) -> str | None:
    """Return the argument that a refusal blames. The page shows the message beside its field."""
    return vars(error).get("field")


def settled(
    parameters: Sequence[Parameter], given: Mapping[str, object], owner: str, field: str
) -> dict[str, Argument]:
    """Do what `settle` does, but blame a bad value on its own field, such as `arguments.side`."""
    for parameter in parameters:
        if parameter.name in given:
            with about(f"{field}.{parameter.name}"):
                settle([parameter], {parameter.name: given[parameter.name]}, owner)
    return settle(parameters, given, owner)
