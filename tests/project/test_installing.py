"""The product as a stranger gets it: from a clone, a wheel or a git URL, in new environments."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import Request, urlopen

import pytest

from support import ROOT, need, write

pytestmark = pytest.mark.xdist_group("installing")
CLEAN = {
    name: value for name, value in os.environ.items() if not name.startswith(("PYTEST", "MAKE"))
}


def run(*command, status=0, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=CLEAN, **options
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result


def environment(folder, *requirements):
    run(sys.executable, "-m", "venv", folder)
    run(Path(folder, "bin/pip"), "install", "--quiet", *requirements)
    return Path(folder, "bin").absolute()


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed afresh, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    listed = run(
        need("git"), "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT
    )
    for name in (name for name in listed.stdout.split("\0") if (ROOT / name).is_file()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    author = "-c", "user.name=test", "-c", "user.email=test@example.org"
    for command in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "test"]):
        run("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run("git", "clone", "-q", repository, folder / "source")
    run(sys.executable, "-m", "build", "--outdir", folder, folder / "source")
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    return environment(tmp_path_factory.mktemp("environment"), wheel, "pytest")


def test_make_in_a_fresh_clone_writes_the_same_report(repository):
    run("git", "clone", "-q", repository, "clone")
    shutil.rmtree("clone/exports")
    run(need("make"), f"PYTHON={sys.executable}", cwd="clone")
    assert run("git", "status", "--porcelain", cwd="clone").stdout == ""


def test_the_wheel_has_every_file_and_no_stray_package(repository, wheel):
    renamed = {
        "hepta_kit": "hepta_kit",
        "plugins": "hepta_kit_plugins",
        "rulesets": "hepta_kit_rulesets",
    }
    sources = run(
        "git", "ls-files", *renamed, ":!plugins/example-counter", cwd=repository
    ).stdout.split()
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {renamed[top] + "/" + rest for top, rest in (s.split("/", 1) for s in sources)}


def test_the_report_from_a_wheel_and_from_a_git_url(repository, installed):
    for index, tools in enumerate((installed, environment("from-git", f"git+file://{repository}"))):
        run(tools / "hepta", "report", "margenstern6-complete", "-o", index)
        assert (
            Path(f"{index}/index.html").read_bytes() == (ROOT / "exports/index.html").read_bytes()
        )


def test_a_missing_extra_is_named(installed):
    soup = "run", "--soup", 1, "--radius", 7, "--rules", "life", "--steps", 1, "-o", "end.toml"
    assert (
        "hepta-kit[raster]"
        in run(installed / "hepta", "export", "png", "life", "-o", "a.png", status=2).stderr
    )
    assert (
        "hepta-kit[dense]" in run(installed / "hepta", *soup, "--engine", "dense", status=2).stderr
    )
    assert "engine: sparse" in run(installed / "hepta", *soup, "--verbose").stderr


def test_a_new_plugin_is_found_everywhere(installed):
    hepta = installed / "hepta"
    run(hepta, "plugins", "new", "my-bend", "-o", "plugin")
    run(installed / "pip", "install", "--quiet", "./plugin")
    assert "1 passed" in run(installed / "pytest", "plugin").stdout
    assert {"name": "my-bend", "plugin": "my-bend"}.items() <= json.loads(
        run(hepta, "plugins", "--json").stdout
    )["gadgets"][-1].items()
    write(
        "r.toml",
        """extends = "margenstern6-complete"
        [[gadget]]
        name = "two-bends"
        inputs = { in = "G" }
        outputs = ["out"]
        parts = { a = "my-bend", b = "my-bend" }
        wires = ["in -> a.in", "a.out -> b.in", "b.out -> out"]
        [[scenario]]
        name = "two bends"
        gadget = "two-bends"
        enter = { in = "G" }
        leave = { out = "G" }
        """,
    )
    assert "39 of 39" in run(hepta, "check", "r.toml", "--engine", "sparse").stdout
    assert (
        run(hepta, "export", "svg", "r.toml", "--gadget", "my-bend").stdout.count("#f7d84a")
        == 7 + 1
    )
    with subprocess.Popen(
        [hepta, "edit", "r.toml", "--no-browser"], stdout=subprocess.PIPE, text=True
    ) as editor:
        try:
            origin, _, token = editor.stdout.readline().strip().partition("/?")
            assert b"my-bend" in urlopen(Request(f"{origin}/api/gadgets?{token}", b"{}")).read()
            assert b"setUpGadgets" in urlopen(f"{origin}/static/gadgets/gadgets.js").read()
        finally:
            editor.kill()


def test_the_example_plugin_installs_and_passes(repository, installed):
    shutil.copytree(repository / "plugins/example-counter", "example")
    run(installed / "pip", "install", "--quiet", "./example")
    assert "2 passed" in run(installed / "pytest", "example").stdout
    run(
        installed / "hepta",
        "check",
        "margenstern6-complete",
        "--with",
        "counter",
        "--engine",
        "sparse",
    )
