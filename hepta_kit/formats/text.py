"""Reading text files however they were saved, and writing files atomically."""

import codecs
import logging
import os
import re
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import combinations
from pathlib import Path

import attrs

from hepta_kit.errors import InputError, Location
from hepta_kit.formats.guard import PathLike as PathLike
from hepta_kit.formats.guard import is_same_file, note_input, require_replaceable
from hepta_kit.limits import MAX_FILE_BYTES

logger = logging.getLogger(__name__)

# UTF-32's marks come first, as one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_BYTES_TO_SAMPLE = 200
_NOT_IN_WINDOWS_1252 = re.compile(rb"[\0\x81\x8d\x8f\x90\x9d]")
_DOS_END_OF_FILE = "\x1a"

_ZIP_SIGNATURE = b"PK\x03\x04"
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
# Not empty, or a reader that expects text would take a workbook for an empty file.
_WORKBOOK_TEXT = "<an Excel workbook>"

_TEMPORARY_NAME = re.compile(r"\.[0-9a-f]{12}\.tmp")


@attrs.frozen
class TextFile:
    """A file's text, with plain newlines, and how it was saved.

    An Excel workbook has no text. Its bytes are kept in `workbook`, for the importers.
    """

    name: str
    text: str = attrs.field(repr=False)
    encoding: str = "utf-8"
    mark: bytes = b""
    newline: str = "\n"
    workbook: bytes = attrs.field(default=b"", repr=False)

    def encode(self, text: str) -> bytes:
        """Encode new text as this file was saved, or as UTF-8 if that cannot hold it."""
        text = text.replace("\n", self.newline)
        try:
            return self.mark + text.encode(self.encoding)
        except UnicodeEncodeError:
            return text.encode(errors="replace")


def read_text(path: PathLike) -> TextFile:
    """Read a user's file, whatever its byte-order mark, encoding and line endings."""
    name = os.fspath(path)
    note_input(path)
    too_large = InputError(f"is past the limit of {MAX_FILE_BYTES // 2**20} MiB", Location(name))
    try:
        if os.stat(path).st_size > MAX_FILE_BYTES:
            raise too_large
        with open(path, "rb") as file:
            # A pipe or a device reports no size.
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Location(name)) from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return decode(data, name)


def decode(data: bytes, name: str) -> TextFile:
    """Decode the bytes of the file called `name`."""
    if data.startswith(_ZIP_SIGNATURE):
        if name.lower().endswith(_WORKBOOK_SUFFIXES):
            return TextFile(name, _WORKBOOK_TEXT, workbook=data)
        raise InputError("is not a text file; save it as plain text, CSV or .xlsx", Location(name))
    mark, encoding = _detect_encoding(data)
    body = data.removeprefix(mark)
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as error:
        lines_before = body[: error.start].decode(encoding).count("\n")
        where = Location(name, lines_before + 1)
        if mark or encoding != "utf-8" or _NOT_IN_WINDOWS_1252.search(body):
            raise InputError(f"is not {encoding.upper()} text; save it as UTF-8", where) from None
        logger.warning("%s: is not UTF-8, so it was read as Windows-1252", where)
        encoding = "cp1252"
        text = body.decode(encoding)
    if "\0" in text:
        raise InputError("is not a text file; save it as plain text or CSV", Location(name))
    newline = "\r\n" if "\r\n" in text else "\n"
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix(_DOS_END_OF_FILE)
    return TextFile(name, text, encoding, mark, newline)


def _detect_encoding(data: bytes) -> tuple[bytes, str]:
    """Return the byte-order mark, if there is one, and the encoding."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, encoding
    # In UTF-16, every other byte of Latin text is zero.
    sample = data[:_BYTES_TO_SAMPLE]
    if sample.count(0) <= len(sample) // 4:
        return b"", "utf-8"
    zeros_come_first = sample[::2].count(0) > sample[1::2].count(0)
    return b"", "utf-16-be" if zeros_come_first else "utf-16-le"


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write a file in one move, so that a crash leaves the old one or the new one.

    A plugin's command should write through this, since it never replaces a file that the command
    has read, or one inside the installed hepta-kit.

    Args:
        path: The file. Missing folders are made, and a link is followed.
        content: Bytes, or text to be saved as UTF-8.

    Raises:
        InputError: If the file may not or cannot be written. It is then as it was.

    Examples:
        >>> hk.write_atomically("notes/today.txt", "No glider yet.")
    """
    require_replaceable(path)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if _exists_but_is_no_file(path):
            # A pipe or a device, such as /dev/stdout, must be written to, not replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        where = Location(os.fspath(path))
        raise InputError(f"cannot be written: {error.strerror}", where) from None


def write_folder(folder: PathLike, contents: Mapping[str, str | bytes]) -> None:
    """Write several files into a folder. If one of them is refused, none is written."""
    for name in contents:
        require_writable(Path(folder, name))
    for name, content in contents.items():
        write_atomically(Path(folder, name), content)


def require_writable(*paths: PathLike | None) -> None:
    """Refuse now the outputs that could not be written at the end of a long job.

    Call it once the job's inputs have been read. An output that is None is passed over.

    Examples:
        >>> hk.require_writable("result.toml", None)
    """
    outputs = [Path(path) for path in paths if path is not None]
    for path in outputs:
        require_replaceable(path)
        if not _is_writable(path):
            message = "cannot be written: it is a folder, or not in a writable one"
            raise InputError(message, Location(str(path)))
    for first, second in combinations(outputs, 2):
        if is_same_file(first, second):
            raise InputError("is named for two outputs; give each its own", Location(str(second)))


def _is_writable(path: Path) -> bool:
    if _exists_but_is_no_file(path):
        return not os.path.isdir(path)
    nearest = next(parent for parent in path.absolute().parents if os.path.exists(parent))
    return nearest.is_dir() and os.access(nearest, os.W_OK)


def _exists_but_is_no_file(path: PathLike) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _replace(target: Path, data: bytes) -> None:
    folder = target.parent
    if not folder.exists():
        folder.mkdir(parents=True, exist_ok=True)
    _clear_strays(folder)
    temporary = folder / f".{secrets.token_hex(6)}.tmp"
    with _locking(folder, alone=False):
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(target.stat().st_mode)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def _clear_strays(folder: Path) -> None:
    """Remove the temporary files of writers that were killed.

    Every writer shares a lock on its folder, which ends with its process. So whoever gets that lock
    alone knows that no temporary file there is in use.
    """
    with suppress(OSError):
        strays = list(filter(_TEMPORARY_NAME.fullmatch, os.listdir(folder)))
        if not strays:
            return
        with _locking(folder, alone=True) as is_locked:
            for name in strays if is_locked else ():
                (folder / name).unlink()


@contextmanager
def _locking(folder: Path, *, alone: bool) -> Iterator[bool]:
    """Try to lock a folder, without waiting, and say whether that worked."""
    if sys.platform == "win32":
        # Windows needs no lock, as it refuses to remove a file that is open.
        yield True
        return
    import fcntl

    with ExitStack() as stack:
        is_locked = False
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
            is_locked = True
        yield is_locked
