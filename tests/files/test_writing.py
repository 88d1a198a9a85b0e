import os
from pathlib import Path

import pytest

import hepta_kit as hk
from hepta_kit.files.text import write_atomically


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    Path("a").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(hk.InputError, match="a: cannot be written: No space"):
        write_atomically("a", "new")
    assert (os.listdir(), Path("a").read_text()) == (["a"], "old")


def test_links_and_permissions_survive():
    Path("a").write_text("old")
    Path("a").chmod(0o640)
    Path("link").symlink_to("a")
    write_atomically("link", "new")
    assert (Path("a").read_text(), Path("a").stat().st_mode & 0o777) == ("new", 0o640)
