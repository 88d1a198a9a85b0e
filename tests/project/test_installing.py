"""The product as a stranger gets it: from a clone, a wheel or a git URL, in new environments."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path
from urllib.request import Request, urlopen

import pytest

from manual import run_examples
from support import HEPTA, ROOT, need, write

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("installing")]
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


@contextmanager
def editor_of(hepta, rules):
    """Start an editor, and give its origin and its token."""
    command = [hepta, "edit", rules, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as editor:
        try:
            origin, _, token = editor.stdout.readline().strip().partition("/?")
            yield origin, token
        finally:
            editor.kill()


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


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    """The folder of conda-forge's newest Python, and of its uv."""
    folder = tmp_path_factory.mktemp("newest") / "environment"
    run(need("micromamba"), "create", "-qy", "-p", folder, "-c", "conda-forge", "python", "uv")
    return folder / "bin"


def test_the_readme_holds_on_the_newest_python_which_writes_the_same_bytes(repository, newest):
    run("git", "clone", "-q", repository, "clone")
    shutil.rmtree("clone/exports")
    run(need("make"), f"PYTHON={newest}/python", cwd="clone")
    # The bytes of the article depend on the version of TeX, if there is one.
    run("git", "checkout", "exports/article.pdf", "exports/.article-sources", cwd="clone")
    assert run("git", "status", "--porcelain", cwd="clone").stdout == ""
    tools = Path("clone/.venv/bin").absolute()
    run_examples(ROOT / "README.md", tools)

    for folder, hepta in (("here", HEPTA), ("there", tools / "hepta")):
        run(hepta, "prove", "four-states", "--program", "multiply", "-o", folder)
    assert Path("here/certificate.json").read_bytes() == Path("there/certificate.json").read_bytes()
    run(newest / "python", "-I", "-S", "there/check.py", "there/certificate.json")


def test_the_readme_holds_in_a_symlinked_install_which_is_never_written_to(wheel, newest):
    uv = newest / "uv", "--quiet", "--cache-dir", "cache", "--system-certs"
    run(*uv, "venv", "--python", sys.executable, "linked")
    run(*uv, "pip", "install", "--python", "linked", "--link-mode", "symlink", wheel)
    tools = Path("linked/bin").absolute()
    [bundled] = Path("linked").glob("lib/*/site-packages/hepta_kit_rulesets/pulse.toml")
    assert bundled.is_symlink()

    run_examples(ROOT / "README.md", tools)
    refusal = run(tools / "hepta", "rules", "add", "pulse", "S-SSSSSSS:A", status=2)
    assert "bundled" in refusal.stderr
    assert bundled.read_bytes() == (ROOT / "rulesets/pulse.toml").read_bytes()
    with editor_of(tools / "hepta", "pulse") as (origin, _):
        assert b"import" in urlopen(f"{origin}/static/main.js").read()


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
        # The committed page also has links to the other reports.
        page = (ROOT / "exports/index.html").read_text("utf-8")
        unlinked = re.sub('<nav aria-label="Other pages">.*\n', "", page)
        assert Path(f"{index}/index.html").read_text("utf-8") == unlinked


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
    with editor_of(hepta, "r.toml") as (origin, token):
        assert b"my-bend" in urlopen(Request(f"{origin}/api/gadgets?{token}", b"{}")).read()
        assert b"import" in urlopen(f"{origin}/static/main.js").read()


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
