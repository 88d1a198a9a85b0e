"""Standard output that is full, or has a narrow encoding."""

import os
import subprocess

import pytest

from support import HEPTA, write


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
@pytest.mark.parametrize(
    "command", ["export text life", "rules show life 1", "rules show nowhere --json", "--version"]
)
def test_a_full_disk_is_a_message(command, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [HEPTA, *command.split()], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert result.returncode == 2
    assert result.stderr.endswith("error: the output cannot be written: No space left on device\n")


def test_a_closed_output_is_no_fault():
    command = ["sh", "-c", '"$0" export text life >&-', HEPTA]
    result = subprocess.run(command, capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")


def test_what_an_encoding_lacks_is_spelled_in_ascii():
    rule = '999 = { rule = "0-0000000:0", reason = "1 → 2, café, R₁ ≤ 漢" }'
    write("r.toml", f'[states]\n0 = "#ffffff"\n[rules]\n{rule}\n')
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = subprocess.check_output([HEPTA, "rules", "show", "r.toml"], env=environment)
    assert "1 -> 2, café, R1 <= \\u6f22" in shown.decode("cp1252")
