"""The examples in the docs and in --help are run.

In a page, `console` blocks are run, and each line shown after a command must be in its output;
`[exit N]` gives its status. `pycon` blocks are doctests. A `toml` or `text` block marked
`file=NAME` or `append=NAME` is written first. `sh` blocks install things or never return; the
tests of installing and of the editor cover those. A picture that a page's commands write to
`pictures/` must be the one in `docs/pictures/`; to renew it, run that command in `docs/`.
"""

import doctest
import os
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

import pytest
import typer.main

import hepta_kit as hk
from hepta_kit.cli.app import app
from support import HEPTA, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: (file|append)=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def shell(command):
    environment = os.environ | {"PATH": f"{Path(HEPTA).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        command,
        shell=True,
        env=environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )


def run_console(text):
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        status = int(shown.pop()[6]) if shown and shown[-1].startswith("[exit ") else 0
        result = shell(command)
        assert result.returncode == status, f"{command}\n{result.stdout}"
        for line in (line for line in shown if line != "..."):
            assert line in result.stdout, f"{command}\n{result.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_work_and_its_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    names = {}
    Path("pictures").mkdir()
    for kind, mode, file, body in BLOCK.findall(text):
        assert kind in ("console", "pycon", "sh", "text", "bibtex") or file, "an example is not run"
        if file:
            with open(file, "w" if mode == "file" else "a", encoding="utf-8") as output:
                output.write(body)
        elif kind == "console":
            run_console(body)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / target).exists(), target
    for picture in Path("pictures").iterdir():
        assert picture.read_bytes() == (page.parent / picture).read_bytes(), f"renew {picture}"
    if page.name == "locomotive.md":
        shown = re.findall(r"\]\((pictures/.+)\)", text)
        assert set(map(Path, shown)) == set(Path("pictures").iterdir())
    if page.name == "tutorial.md":
        assert hk.compare_rules(hk.load_rules("pulse.toml"), hk.load_rules("pulse")).same


def test_the_picture_of_the_heptagrid_is_the_reports():
    shown = ROOT / "docs/pictures/heptagrid.svg"
    assert shown.read_bytes() == (ROOT / "exports/figures/01-heptagrid.svg").read_bytes()


def commands(command=None, path="hepta"):
    command = command or typer.main.get_command(app)
    yield pytest.param(command.epilog, id=path)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


@pytest.mark.parametrize("epilog", list(commands()))
def test_every_command_has_an_example_that_works(epilog):
    examples = epilog.partition("Example:\n")[2].splitlines()
    assert examples
    for example in (example for example in examples if "hepta edit" not in example):
        result = shell(example)
        assert result.returncode == 0, result.stdout


def test_every_public_name_is_documented():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in hk.__all__ if not re.search(rf"`{name}\b", page)] == []
    assert [name for name in hk.__all__ if not getattr(hk, name).__doc__] == []


def test_the_version_and_shell_completion():
    assert shell("hepta --version").stdout == f"hepta-kit {version('hepta-kit')}\n"
    assert (
        "check"
        in shell("_HEPTA_COMPLETE=complete_bash COMP_WORDS='hepta ch' COMP_CWORD=1 hepta").stdout
    )
