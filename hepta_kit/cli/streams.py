"""Making the standard streams safe: for a narrow encoding, and for a full disk."""

import codecs
import io
import os
import sys
import unicodedata
from contextlib import suppress

_HANDLER = "hepta-plain"
_PLAIN = {
    "→": "->",
    "←": "<-",
    "↔": "<->",
    "⇒": "=>",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "−": "-",
    "–": "-",
    "—": "--",
    "×": "x",
    "†": "+",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
}


def prepare_streams() -> None:
    """Let a stream whose encoding lacks a character spell it in ASCII, as `->` for an arrow."""
    if sys.stdout is None:  # The shell has closed it.
        sys.stdout = io.TextIOWrapper(io.BytesIO())
    codecs.register_error(_HANDLER, _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    # Unicode itself knows the plain forms of subscripts, the ellipsis and the like.
    plain = _PLAIN.get(character) or unicodedata.normalize("NFKC", character)
    if not plain.isascii():
        plain = character.encode("ascii", "backslashreplace").decode()
    return plain, error.start + 1


def discard_unwritable_output() -> None:
    """Drop what a stream cannot take. Python would otherwise fail on it once more as it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
