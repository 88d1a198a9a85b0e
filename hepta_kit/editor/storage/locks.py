"""A lock file that the system lets go of when its process ends, even by a crash."""

import os
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform == "win32":
    import msvcrt

    _OPEN_FLAGS = os.O_RDWR | os.O_CREAT

    def _try_to_lock(descriptor: int) -> bool:
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True

else:
    import fcntl

    _OPEN_FLAGS = os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW

    def _try_to_lock(descriptor: int) -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True


class FileLock:
    """A lock that is held. Get one from `acquire`."""

    def __init__(self, path: Path, descriptor: int) -> None:
        self._path = path
        self._descriptor = descriptor

    @classmethod
    def acquire(cls, path: Path) -> "FileLock | None":
        """Take the lock, or return None if another has it. This may raise `OSError`."""
        descriptor = os.open(path, _OPEN_FLAGS, 0o666)
        if _try_to_lock(descriptor):
            # The last holder may have removed the file just after we opened it.
            is_still_there = os.fstat(descriptor).st_nlink > 0
            if is_still_there:
                return cls(path, descriptor)
        os.close(descriptor)
        return None

    def release(self) -> None:
        """Let go. The file is removed where the system allows that; if it stays, it is harmless."""
        with suppress(OSError):
            self._path.unlink()
        os.close(self._descriptor)
