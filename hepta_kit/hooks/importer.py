"""What an input format is."""

from collections.abc import Callable, Mapping

import attrs

from hepta_kit.errors import InputError
from hepta_kit.hooks.draft import Draft
from hepta_kit.parameters import Argument, Parameter, parameter_tuple
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling


def _include_nothing(name: str) -> "ImportJob":
    raise InputError(f"{name} cannot be included, as the text that names it is not in a folder")


@attrs.frozen
class ImportJob:
    """A file for an importer to read.

    Attributes:
        file: The file's name, for the locations of rows and problems.
        text: Its text, already decoded and with plain newlines.
        options: A value for each option that the importer declares.
        workbook: The bytes of an Excel workbook, which has no text. Otherwise it is empty.
        include: Reads another file, given its path from this one's folder. It raises
            `InputError` if that file is missing or lies outside the folder.
        tiling: The tiling that the rules are for. If the draft declares another, and the user has
            named none, the file is read again with that one.

    Examples:
        >>> job = hk.ImportJob("list.txt", "152 Y WWWBWWY B")
        >>> hk.default_plugins().importers["latex"].recognises(job)
        False
    """

    file: str
    text: str = attrs.field(repr=False)
    options: Mapping[str, Argument] = attrs.field(factory=dict)
    workbook: bytes = attrs.field(default=b"", repr=False)
    include: Callable[[str], "ImportJob"] = attrs.field(
        default=_include_nothing, repr=False, eq=False
    )
    tiling: Tiling = attrs.field(default=HEPTAGRID, kw_only=True)


@attrs.frozen
class Importer:
    """A named input format, which a plugin offers through the hook `hepta_importers`.

    Attributes:
        name: The name that `hepta import --format` takes.
        read: Finds the rows of a file.
        recognises: Says whether a file is in this format.
        summary: One line for `hepta plugins`.
        options: The importer's own options, which become flags of `hepta import`.
        fallback: Whether to try this importer only when no other recognises the file.

    Examples:
        >>> def read(job):
        ...     lines = enumerate(job.text.splitlines(), start=1)
        ...     return hk.Draft([hk.Row(text, hk.Location(job.file, n)) for n, text in lines])
        >>> importer = hk.Importer("lines", read, lambda job: job.file.endswith(".lines"))
        >>> importer.read(hk.ImportJob("a.lines", "Y-WWWBWWY:B")).rows[0].text
        'Y-WWWBWWY:B'
    """

    name: str
    read: Callable[[ImportJob], Draft] = attrs.field(repr=False)
    recognises: Callable[[ImportJob], bool] = attrs.field(repr=False)
    summary: str = ""
    options: tuple[Parameter, ...] = attrs.field(default=(), converter=parameter_tuple)
    fallback: bool = False
