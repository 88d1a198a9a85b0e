"""Declared settings: a gadget's parameters and a plugin's options."""

from collections.abc import Iterable, Mapping

import attrs

from hepta_kit.errors import InputError, shorten, unknown

Argument = int | str

_YES_OR_NO = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@attrs.frozen
class Parameter:
    """A setting. Its values have the type of `default`, and lie in `choices` if that is given."""

    name: str
    default: Argument
    choices: range | tuple[Argument, ...] | None = None
    summary: str = ""

    @property
    def expected(self) -> str:
        """The allowed values, in words."""
        if isinstance(self.choices, range):
            return f"a whole number from {self.choices[0]} to {self.choices[-1]:,}"
        if self.choices:
            return " or ".join(map(repr, self.choices))
        return {str: "text", bool: "true or false"}.get(type(self.default), "a whole number")

    def accept(self, value: object) -> Argument:
        """The value checked, and converted if it was typed as text."""
        typed = value
        if isinstance(value, str) and isinstance(self.default, bool):
            value = _YES_OR_NO.get(value.lower())
        elif isinstance(value, str) and isinstance(self.default, int):
            value = int(value) if value.removeprefix("-").isdecimal() and len(value) < 99 else None
        elif type(value) is int and isinstance(self.default, str):
            value = str(value)
        if isinstance(value, Argument) and type(value) is type(self.default):
            if self.choices is None or value in self.choices:
                return value
            for choice in self.choices if isinstance(value, str) else ():
                if str(choice).lower() == str(value).lower():
                    return choice
        raise InputError(f"{self.name} must be {self.expected}, got {shorten(repr(typed))}")


def parameter_tuple(parameters: Iterable[Parameter]) -> tuple[Parameter, ...]:
    return tuple(parameters)


def settle(
    parameters: Iterable[Parameter], given: Mapping[str, object], owner: str
) -> dict[str, Argument]:
    """A value for every parameter: the given one, checked, or else the default."""
    known = {parameter.name: parameter for parameter in parameters}
    try:
        for name in (name for name in given if name not in known):
            raise InputError(unknown("setting", name, known))
        return {name: p.accept(given.get(name, p.default)) for name, p in known.items()}
    except InputError as error:
        raise InputError(f"{owner}: {error}") from None
