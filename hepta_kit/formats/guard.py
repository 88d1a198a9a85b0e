"""The guard on every write: a job's inputs and the installed package are never replaced.

A *job* is the body of `with guarding():`. Each command is one, and so is each function that
writes something made from files. `read_text` notes every file that a job reads, and
`write_atomically` refuses to replace any of them. So a writer takes part by using those two, and
needs no list of its inputs. One whose stated job is to change a file does that `with in_place():`.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from hepta_kit.errors import InputError, Location

PathLike = str | os.PathLike[str]

_PACKAGES = ("hepta_kit", "hepta_kit_plugins", "hepta_kit_rulesets")

# The real paths that the present job has read. Outside a job it is None.
_inputs: ContextVar[set[str] | None] = ContextVar("inputs", default=None)


@contextmanager
def guarding(files: Iterable[PathLike] = ()) -> Iterator[None]:
    """Protect `files` and whatever is read in the block. A job within a job is part of it."""
    outer = _inputs.get()
    with _noting_in(set() if outer is None else outer):
        for file in files:
            note_input(file)
        yield


@contextmanager
def in_place() -> Iterator[None]:
    """Let the block read files and replace them, since the user has asked for just that."""
    with _noting_in(None):
        yield


@contextmanager
def _noting_in(inputs: set[str] | None) -> Iterator[None]:
    token = _inputs.set(inputs)
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: PathLike) -> None:
    """Protect a file for the rest of the present job, if there is one."""
    inputs = _inputs.get()
    if inputs is not None:
        inputs.add(os.path.realpath(path))


def require_replaceable(path: PathLike) -> None:
    """Refuse a path that leads to one of the job's inputs, or into the installed package."""
    where = Location(os.fspath(path))
    if is_installed(path):
        raise InputError("is inside the installed hepta-kit, which stays as it is", where)
    for file in sorted(_inputs.get() or ()):
        if is_same_file(path, file):
            alias = "" if file == os.path.abspath(path) else f" ({file})"
            raise InputError(f"is an input{alias}, so it is not replaced; name another file", where)


def is_same_file(first: PathLike, second: PathLike) -> bool:
    """Return whether two paths lead to one ordinary file, which need not exist yet."""
    try:
        # A terminal may well be both the input and the output.
        return os.path.samefile(first, second) and os.path.isfile(first)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def is_installed(path: PathLike, packages: Iterable[str] = _PACKAGES) -> bool:
    """Return whether a path lies in one of our packages, or leads there through links."""
    folder, name = os.path.split(path)
    places = [Path(os.path.realpath(folder), name), Path(os.path.realpath(path))]
    homes = [home for package in packages for home in _folders_of(package)]
    return any(place.is_relative_to(home) for place in places for home in homes)


@cache
def _folders_of(package: str) -> list[Path]:
    """Return a package's folder, and the one that holds its files if they are links.

    Some installers link each file to a cache that other environments share.
    """
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        return []
    first_file = Path(spec.origin)
    return [first_file.parent.resolve(), first_file.resolve().parent]
