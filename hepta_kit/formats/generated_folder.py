"""Keeping a folder of generated files current, without touching any other file in it.

The folder holds a *manifest*, which gives the digest of each file that was written there.
"""

import hashlib
import json
import logging
import re
from collections.abc import Mapping
from pathlib import Path

from hepta_kit.errors import InputError, Location
from hepta_kit.formats.text import PathLike, require_writable, write_atomically

logger = logging.getLogger(__name__)

MANIFEST = ".hepta-report"

# A report that was written with no manifest names its files in the links of its web page.
_OLD_PAGE_MARK = b'<h2 id="check">Check</h2>'
_OLD_LINK = re.compile(rb'href="((?:figures|tables|players|animations|rules)/[\w.-]+)"')
_OLD_FIXED_NAMES = ("index.html", "report.tex", "errata.txt", "check.txt")


class GeneratedFolder:
    """A folder, and the files that it is to hold."""

    def __init__(self, folder: PathLike, contents: Mapping[str, str | bytes]) -> None:
        self._folder = Path(folder)
        self._wanted = {
            name: content.encode(errors="replace") if isinstance(content, str) else content
            for name, content in contents.items()
        }
        self._written = self._read_manifest()

    def out_of_date(self) -> list[str]:
        """List the files that are missing or different, and those that are left over."""
        return sorted([*self._differing(), *self._left_over()])

    def update(self) -> None:
        """Write the files, and remove those left over. If any file is refused, nothing changes."""
        for name in (*self._wanted, MANIFEST):
            require_writable(self._folder / name)
        differing = self._differing()
        for name in differing:
            if name not in self._written and self._bytes_of(name) is not None:
                message = "was not written by the report; move it, or choose another folder or name"
                raise InputError(message, Location(str(self._folder / name)))

        for name in self._left_over():
            self._remove(name)
        # The manifest goes first, so that an interrupted run can be repeated.
        digests = {name: _digest(content) for name, content in self._wanted.items()}
        manifest = json.dumps(digests, indent=0, sort_keys=True)
        write_atomically(self._folder / MANIFEST, manifest + "\n")
        for name in differing:
            write_atomically(self._folder / name, self._wanted[name])

    def _differing(self) -> list[str]:
        return [name for name, content in self._wanted.items() if self._bytes_of(name) != content]

    def _left_over(self) -> list[str]:
        unwanted = [name for name in self._written if name not in self._wanted]
        return [name for name in unwanted if self._bytes_of(name) is not None]

    def _remove(self, name: str) -> None:
        path = self._folder / name
        if _digest(self._bytes_of(name) or b"") != self._written[name]:
            logger.warning("%s is no longer in the report; it was edited, so it is kept", path)
            return
        require_writable(path)
        path.unlink()

    def _bytes_of(self, name: str) -> bytes | None:
        path = self._folder / name
        try:
            return path.read_bytes() if path.is_file() else None
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", Location(str(path))) from None

    def _read_manifest(self) -> dict[str, str]:
        text = self._bytes_of(MANIFEST)
        if text is None:
            return self._manifest_from_links()
        try:
            digests = dict(json.loads(text).items())
        except (ValueError, AttributeError, RecursionError):
            where = Location(str(self._folder / MANIFEST))
            raise InputError("is not the list of a report's files; delete it", where) from None
        # Whatever the manifest says, nothing outside the folder is the report's.
        return {
            name: digest
            for name, digest in digests.items()
            if not Path(name).is_absolute() and ".." not in Path(name).parts
        }

    def _manifest_from_links(self) -> dict[str, str]:
        page = self._bytes_of("index.html") or b""
        if _OLD_PAGE_MARK not in page:
            return {}
        names = [*_OLD_FIXED_NAMES, *(link.decode() for link in _OLD_LINK.findall(page))]
        return {name: _digest(self._bytes_of(name) or b"") for name in names}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
