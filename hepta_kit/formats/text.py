"""Text in, however it was saved; files out, atomically."""

import codecs
import logging
import os
import re
import secrets
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location
from hepta_kit.limits import MAX_FILE_BYTES

logger = logging.getLogger(__name__)

PathLike = str | os.PathLike[str]

# UTF-32's marks come first, as one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


@attrs.frozen
class TextFile:
    """A file's text, with plain newlines, and how it was saved."""

    name: str
    text: str = attrs.field(repr=False)
    encoding: str = "utf-8"
    mark: bytes = b""
    newline: str = "\n"

    def encode(self, text: str) -> bytes:
        """New text for this file, saved the way that the old was if it can be."""
        text = text.replace("\n", self.newline)
        try:
            return self.mark + text.encode(self.encoding)
        except UnicodeEncodeError:
            return text.encode(errors="replace")


def read_text(path: PathLike) -> TextFile:
    """Read a user's file, whatever its byte-order mark, encoding and line endings."""
    location = Location(os.fspath(path))
    try:
        if os.stat(path).st_size <= MAX_FILE_BYTES:
            with open(path, "rb") as file:
                # A pipe or a device reports no size.
                data = file.read(MAX_FILE_BYTES + 1)
            if len(data) <= MAX_FILE_BYTES:
                return decode(data, location.file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", location) from None
    raise InputError(f"is past the limit of {MAX_FILE_BYTES // 2**20} MiB", location)


def decode(data: bytes, name: str) -> TextFile:
    mark, encoding = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", "utf-8"))
    body = data[len(mark) :]
    if not mark and (start := body[:200]).count(0) > len(start) // 4:
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as error:
        where = Location(name, body[: error.start].decode(encoding).count("\n") + 1)
        if mark or encoding != "utf-8" or re.search(rb"[\0\x81\x8d\x8f\x90\x9d]", body):
            raise InputError(f"is not {encoding.upper()} text; save it as UTF-8", where) from None
        encoding, text = "cp1252", body.decode("cp1252")
        logger.warning("%s: is not UTF-8, so it was read as Windows-1252", where)
    if "\0" in text:
        raise InputError("is not a text file; save it as plain text or CSV", Location(name))
    newline = "\r\n" if "\r\n" in text else "\n"
    # Ctrl-Z ends files from some DOS programs.
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return TextFile(name, text, encoding, mark, newline)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace a file in one move, so that a crash leaves the old one or the new one."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device, such as /dev/stdout, must be written to, not replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(
            f"cannot be written: {error.strerror}", Location(os.fspath(path))
        ) from None


def require_writable(path: Path) -> None:
    """Refuse now a file that could not be written at the end of a long job."""
    folder = next(parent for parent in path.absolute().parents or [path] if os.path.exists(parent))
    is_device = os.path.exists(path) and not os.path.isfile(path)
    if os.path.isdir(path) or not (is_device or (folder.is_dir() and os.access(folder, os.W_OK))):
        raise InputError(
            "cannot be written: it is a folder, or not in a writable one", Location(str(path))
        )


def _replace(target: Path, data: bytes) -> None:
    if not target.parent.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()
