"""Declared settings: a gadget's parameters and a plugin's options."""

from collections.abc import Iterable, Mapping

import attrs

from hepta_kit.errors import InputError, quoted, unknown

Argument = int | str
"""The value of a setting. True and False count as whole numbers."""

_YES_OR_NO = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_LONGEST_NUMBER = 98


@attrs.frozen
class Parameter:
    """A setting that a gadget, an exporter, an importer or an engine declares.

    Attributes:
        name: What the user calls it.
        default: Its value when none is given. Every value must have the same type: text, a whole
            number, or true or false.
        choices: The allowed values. By default, any value of that type is allowed.
        summary: A few words on what it does.

    Examples:
        >>> length = hk.Parameter("length", 3, range(1, 10), "how many cells")
        >>> length.accept("7")
        7
        >>> length.accept(12)
        Traceback (most recent call last):
        hepta_kit.errors.InputError: length must be a whole number from 1 to 9, got 12
    """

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
        if isinstance(self.default, str):
            return "text"
        if isinstance(self.default, bool):
            return "true or false"
        return "a whole number"

    def accept(self, value: object) -> Argument:
        """Check a value, and convert it if it was typed as text.

        Raises:
            InputError: If the value is not allowed.
        """
        converted = self._converted(value)
        if isinstance(converted, Argument) and type(converted) is type(self.default):
            choice = self._choice(converted)
            if choice is not None:
                return choice
        raise InputError(f"{self.name} must be {self.expected}, got {quoted(value)}")

    def _converted(self, value: object) -> object:
        """Convert a value to the type of the default, or leave it if it cannot be read so."""
        if isinstance(self.default, str):
            return str(value) if type(value) is int else value
        if not isinstance(value, str):
            return value
        value = value.strip()
        if isinstance(self.default, bool):
            return _YES_OR_NO.get(value.lower(), value)
        is_number = value.removeprefix("-").isdecimal() and len(value) <= _LONGEST_NUMBER
        return int(value) if is_number else value

    def _choice(self, value: Argument) -> Argument | None:
        """Find the allowed value that is meant, in whatever letter case it was typed."""
        if self.choices is None or value in self.choices:
            return value
        if isinstance(value, str):
            for choice in self.choices:
                if str(choice).lower() == value.strip().lower():
                    return choice
        return None


def parameter_tuple(parameters: Iterable[Parameter]) -> tuple[Parameter, ...]:
    """`tuple`, with the types that mypy needs of an attrs converter."""
    return tuple(parameters)


def settle(
    parameters: Iterable[Parameter], given: Mapping[str, object], owner: str
) -> dict[str, Argument]:
    """Check the given arguments, and fill in the default of every other parameter.

    `owner` names the gadget or plugin, and starts any message.
    """
    known = {parameter.name: parameter for parameter in parameters}
    for name in given:
        if name not in known:
            raise InputError(f"{owner}: {unknown('setting', name, known)}")
    values = {}
    for name, parameter in known.items():
        try:
            values[name] = parameter.accept(given.get(name, parameter.default))
        except InputError as error:
            raise InputError(f"{owner}: {error}") from None
    return values
