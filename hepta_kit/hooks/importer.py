"""What an input format is."""

from collections.abc import Callable, Mapping

import attrs

from hepta_kit.hooks.draft import Draft
from hepta_kit.parameters import Argument, Parameter, parameter_tuple


@attrs.frozen
class ImportJob:
    """A file to read, already decoded and with plain newlines."""

    file: str
    text: str = attrs.field(repr=False)
    options: Mapping[str, Argument] = attrs.field(factory=dict)


@attrs.frozen
class Importer:
    """A named input format. A `fallback` is tried only when no other recognises the file."""

    name: str
    read: Callable[[ImportJob], Draft] = attrs.field(repr=False)
    recognises: Callable[[ImportJob], bool] = attrs.field(repr=False)
    summary: str = ""
    options: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    fallback: bool = False
