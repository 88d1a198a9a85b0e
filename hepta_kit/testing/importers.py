"""The contract of `hepta_importers`."""

from collections.abc import Callable

from hepta_kit.errors import InputError
from hepta_kit.formats.importing.reading import import_text
from hepta_kit.formats.text import decode
from hepta_kit.hooks.importer import ImportJob
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rules.rule import Rule

_FILE = "sample"
_MOST_CUTS = 300

_Read = Callable[[bytes], tuple[Rule, ...]]


def check_importer(
    name: str, good: str, bad: str, bad_line: int, *, plugins: Plugins | None = None
) -> None:
    """Check that an importer keeps its contract.

    It must recognise and read a good file however that is saved, never crash on a file that is
    cut short, and refuse a bad file by naming the bad line.

    Args:
        name: The importer's name.
        good: The text of a file with at least one rule.
        bad: The text of a file with a mistake.
        bad_line: The line of that mistake, counted from 1.
        plugins: Where to find the importer. By default, among the installed plugins.

    Raises:
        AssertionError: If the importer breaks the contract.

    Examples:
        >>> from hepta_kit.testing import check_importer
        >>> check_importer("text", "Y-WWWBWWY:B", bad="Y-WWWBWWY:B\\nY-WWW:B", bad_line=2)
    """
    loaded = plugins or default_plugins()

    def read(data: bytes) -> tuple[Rule, ...]:
        imported = import_text(decode(data, _FILE), name, plugins=loaded)
        return imported.rules.rules

    rules = read(good.encode())
    if not rules or not loaded.importers[name].recognises(ImportJob(_FILE, good)):
        raise AssertionError(
            f"importer {name!r} does not recognise its sample, or finds no rule in it"
        )
    from_windows = (good + "\n\n").replace("\n", "\r\n").encode("utf-16")
    if read(from_windows) != rules:
        raise AssertionError(f"importer {name!r} reads a file from Windows differently")
    _check_cut_short(name, read, good)
    _check_refusal(name, read, bad, bad_line)


def _check_cut_short(name: str, read: _Read, good: str) -> None:
    step = 1 + len(good) // _MOST_CUTS
    for length in range(0, len(good), step):
        beginning = good[:length]
        try:
            read(beginning.encode())
        except InputError as error:
            # A crash in a plugin reaches us as an InputError that has the crash as its cause.
            if error.__cause__:
                raise AssertionError(f"importer {name!r} crashes on {beginning!r}") from error


def _check_refusal(name: str, read: _Read, bad: str, bad_line: int) -> None:
    try:
        read(bad.encode())
    except InputError as error:
        locations = [problem.location for problem in error.problems if problem.location]
        if not any(where.file == _FILE and where.line == bad_line for where in locations):
            message = f"importer {name!r} does not name line {bad_line}: {error}"
            raise AssertionError(message) from None
    else:
        raise AssertionError(f"importer {name!r} accepts the bad sample")
