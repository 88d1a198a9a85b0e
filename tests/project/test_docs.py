"""The examples in the docs and in --help are run.

A picture that a page's commands write to `pictures/` must be the one in `docs/pictures/`. To renew
it, run that command in `docs/`.
"""

import re
from importlib.metadata import version
from pathlib import Path

import pytest
import typer.main

import hepta_kit as hk
from hepta_kit.cli.app import app
from manual import run_examples, shell
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_work(page):
    text = page.read_text("utf-8")
    Path("pictures").mkdir()
    run_examples(page)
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


@pytest.mark.slow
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
