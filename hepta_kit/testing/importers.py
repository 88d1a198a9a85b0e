"""The contract of `hepta_importers`."""

from hepta_kit.errors import InputError
from hepta_kit.formats.importing.reading import import_text
from hepta_kit.formats.text import decode
from hepta_kit.hooks.importer import ImportJob
from hepta_kit.hooks.registry import Plugins, default_plugins
from hepta_kit.model.rules.rule import Rule

_FILE = "sample"
_MOST_CUTS = 300


def check_importer(
    name: str, good: str, bad: str, bad_line: int, *, plugins: Plugins | None = None
) -> None:
    """The importer reads the text `good` however it is saved, and refuses `bad` by naming its line.

    It must not crash on any beginning of `good`.
    """
    loaded = plugins or default_plugins()

    def read(data: bytes) -> tuple[Rule, ...]:
        return import_text(decode(data, _FILE), name, plugins=loaded).rules.rules

    rules = read(good.encode())
    if not rules or not loaded.importers[name].recognises(ImportJob(_FILE, good)):
        raise AssertionError(
            f"importer {name!r} does not recognise its sample, or finds no rule in it"
        )
    if read((good + "\n\n").replace("\n", "\r\n").encode("utf-16")) != rules:
        raise AssertionError(f"importer {name!r} reads a file from Windows differently")
    for cut in range(0, len(good), 1 + len(good) // _MOST_CUTS):
        try:
            read(good[:cut].encode())
        except InputError as error:
            if error.__cause__:
                raise AssertionError(f"importer {name!r} crashes on {good[:cut]!r}") from error
    try:
        read(bad.encode())
    except InputError as error:
        if any(
            p.location and (p.location.file, p.location.line) == (_FILE, bad_line)
            for p in error.problems
        ):
            return
        raise AssertionError(f"importer {name!r} does not name line {bad_line}: {error}") from None
    raise AssertionError(f"importer {name!r} accepts the bad sample")
