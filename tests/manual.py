"""Running the examples on a page of the manual.

`console` blocks are run, and each line shown after a command must be in its output; `[exit N]`
gives its status. `pycon` blocks are doctests. A `toml` or `text` block marked `file=NAME` or
`append=NAME` is written first. `sh` blocks install things, take minutes or never return; the tests
of installing, of proofs and of the editor cover those.
"""

import doctest
import os
import re
import subprocess
from pathlib import Path

from support import HEPTA

BLOCK = re.compile(r"^```(\w+)(?: (file|append)=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
OWN_TOOLS = Path(HEPTA).parent


def shell(command, tools=OWN_TOOLS):
    """Run a command line with a folder of programs first on the path."""
    environment = os.environ | {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        command,
        shell=True,
        env=environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )


def run_console(text, tools):
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        status = int(shown.pop()[6]) if shown and shown[-1].startswith("[exit ") else 0
        result = shell(command, tools)
        assert result.returncode == status, f"{command}\n{result.stdout}"
        for line in (line for line in shown if line != "..."):
            assert line in result.stdout, f"{command}\n{result.stdout}"


def run_examples(page, tools=OWN_TOOLS):
    """Run a page's examples in order, in the current folder."""
    names = {}
    for kind, mode, file, body in BLOCK.findall(page.read_text("utf-8")):
        assert kind in ("console", "pycon", "sh", "text", "bibtex") or file, "an example is not run"
        if file:
            with open(file, "w" if mode == "file" else "a", encoding="utf-8") as output:
                output.write(body)
        elif kind == "console":
            run_console(body, tools)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
