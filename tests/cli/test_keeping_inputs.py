"""No command replaces a file that it reads, unless that is its stated job.

The commands are found in the command tree, and what they write is found by running the examples
in their help. So a new command is covered as soon as it has an example, a plugin's too.
"""

import inspect
import os
import shlex
import shutil
import subprocess
import sys
import typing
from pathlib import Path

import pytest
import typer

import hepta_kit as hk
from hepta_kit.cli.app import app
from hepta_kit.formats.sources import bundled_names
from support import HEPTA, hepta, write

# These change a file that they read, and say so. So does any command that is given `--write`.
EDITING_COMMANDS = {"rules add", "rules remove", "rules set", "rules fmt", "rules prune"}
LINKS = {"symbolic": os.symlink, "hard": os.link}
PATTERN = '[cells]\n1 = ["0", "1(1)", "1(2)"]\n'
# A quick stand-in for each bundled file whose example would take long.
QUICKER = {"report": {"margenstern6-complete": "life"}}


def commands(command, words=()):
    if words and command.epilog and not getattr(command, "commands", None):
        yield " ".join(words), command
    context = typer.Context(command)
    for name in command.list_commands(context) if hasattr(command, "commands") else ():
        yield from commands(command.get_command(context, name), (*words, name))


COMMANDS = dict(commands(typer.main.get_command(app)))


def files_here():
    return {path: path.read_bytes() for path in sorted(Path().rglob("*")) if path.is_file()}


def with_own_files(words, name):
    """The words of a command, with files in place of bundled names, so that it has inputs."""
    programs = {path.stem: path for path in hk.bundled_path("programs").glob("*.txt")}
    for word in words:
        word = QUICKER.get(name, {}).get(word, word)
        if word in bundled_names():
            write(f"parent-{word}.toml", f'extends = "{word}"\n')
            yield write(f"child-{word}.toml", f'extends = "parent-{word}.toml"\n')
        elif word in programs and f" {word} " not in f" {name} ":
            yield write("program.txt", "inc a\ninc b\ninc a\n")
        else:
            yield word


def example_of(name):
    """Run the lines of an example that lead up to the command, and return the command's words."""
    for line in COMMANDS[name].epilog.partition("Example:\n")[2].splitlines():
        if line.strip().startswith(f"hepta {name}"):
            return list(with_own_files(shlex.split(line)[1:], name))
        subprocess.run(line.replace("hepta", HEPTA, 1), shell=True, check=True, capture_output=True)
    raise AssertionError(f"the example of {name} does not run it")


def unused_path_options(name, words):
    types = typing.get_type_hints(inspect.unwrap(COMMANDS[name].callback))
    for option in COMMANDS[name].params:
        is_path = types.get(option.name) in (Path, Path | None)
        if is_path and option.opts[0].startswith("-") and not set(option.opts) & set(words):
            yield option.opts[0]


def outputs_of(words):
    """Run a command, and return the files that it made. They are removed again."""
    before = files_here()
    hepta(*words)
    after = files_here()
    assert {path: after.get(path) for path in before} == before
    for path in after.keys() - before.keys():
        path.unlink()
    return sorted(after.keys() - before.keys())


def assert_inputs_survive(name, words):
    """Whatever the command would write is made a link to one of its inputs, in turn."""
    inputs = [path for path in files_here() if str(path) in words or "parent" in path.name]
    forcing = ["--force"] if any("--force" in each.opts for each in COMMANDS[name].params) else []
    variants = [[], *([flag, "extra.svg"] for flag in unused_path_options(name, words))]
    tried = 0
    for variant in variants:
        # Of a folder with many files, the first and the last will do.
        outputs = outputs_of(words + variant)
        for output in {*outputs[:1], *outputs[-1:], *(set(outputs) & {Path("extra.svg")})}:
            for victim in inputs:
                before = files_here()
                output.symlink_to(victim.absolute())
                result = hepta(*words, *variant, *forcing)
                output.unlink()
                assert (result.status, files_here()) == (2, before), (variant, output, victim)
                tried += 1
    return tried


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - EDITING_COMMANDS - {"edit"}))
def test_a_command_keeps_its_inputs(name):
    words = [word for word in example_of(name) if word != "--write"]
    tried = assert_inputs_survive(name, words)
    # A new plugin is made from nothing. Any other example with an output must have shown it.
    assert tried or "-o" not in words or name == "plugins new"


@pytest.mark.parametrize("link", [None, *LINKS])
@pytest.mark.parametrize(
    "command",
    [
        "export svg m.toml -o m.toml",
        "export text m.toml -o parent.toml",
        "export svg life --pattern p.toml -o p.toml",
        "run p.toml --steps 1 --rules m.toml -o m.toml",
        "run p.toml --steps 1 --rules life --population p.toml",
        "machine build program.txt -o program.txt",
        "import list.txt --force -o list.txt",
        "rules new --from m.toml --force parent.toml",
    ],
)
def test_an_input_is_refused_as_output_by_any_link(command, link):
    write("parent.toml", 'extends = "life"\n')
    write("m.toml", 'extends = "parent.toml"\n')
    write("p.toml", PATTERN)
    write("program.txt", "inc a\n")
    write("list.txt", "W-WWWWWWW:W\n")
    *words, output = command.split()
    if link:
        LINKS[link](output, "alias.toml")
    before = files_here()
    result = hepta(*words, "alias.toml" if link else f"../{Path.cwd().name}/{output}")
    assert (result.status, "is an input" in result.err) == (2, True)
    assert files_here() == before


def test_a_run_is_resumed_in_its_own_file():
    write("p.toml", PATTERN)
    for _ in range(2):
        assert hepta("run", "p.toml", "--rules", "life", "--steps", 1, "-o", "p.toml").status == 0
    assert "step = 2" in Path("p.toml").read_text()


def test_two_outputs_cannot_share_a_file():
    flags = ["--steps", 1, "-o", "out", "--population", "./out"]
    result = hepta("run", write("p.toml", PATTERN), "--rules", "life", *flags)
    assert (result.status, "two outputs" in result.err, os.listdir()) == (2, True, ["p.toml"])


def test_python_callers_keep_their_inputs_too():
    Path("report").mkdir()
    write("report/check.txt", 'extends = "life"\n')
    rules = hk.load_rules(write("m.toml", 'extends = "report/check.txt"\n')).without_rules([1])
    pattern = hk.load_pattern(write("p.toml", PATTERN), rules.states)
    before = files_here()
    for attempt in (
        lambda: hk.export("svg", rules, path="m.toml"),
        lambda: hk.export("svg", rules, pattern, "p.toml"),
        lambda: hk.export("svg", rules, hk.run(pattern, rules, 0), "p.toml"),
        lambda: hk.save_rules(rules, "report/check.txt"),
        lambda: hk.write_report(rules, "report"),
    ):
        with pytest.raises(hk.InputError, match="is an input"):
            attempt()
        assert files_here() == before
    hk.save_rules(rules, "m.toml")
    hk.save_pattern(pattern, "p.toml")


@pytest.mark.slow
def test_nothing_is_written_inside_a_package_of_links():
    cache = shutil.copytree(hk.bundled_path(), Path("cache/hepta_kit_rulesets").absolute())
    shutil.copytree(cache, "site/hepta_kit_rulesets", copy_function=os.symlink)
    code = """if True:
        import sys
        from importlib.machinery import PathFinder
        sys.meta_path.insert(0, PathFinder)
        sys.path.insert(0, "site")
        from hepta_kit.cli.app import main
        main()
    """
    before = files_here()
    for command in (
        "rules add pulse S-SSSSSSS:A",
        "export text life -o site/hepta_kit_rulesets/pulse.toml",
        "export text life -o site/hepta_kit_rulesets/new.txt",
        "export text life -o cache/hepta_kit_rulesets/pulse.toml",
    ):
        result = subprocess.run(
            [sys.executable, "-B", "-c", code, *command.split()], capture_output=True, text=True
        )
        assert (result.returncode, "stays as it is" in result.stderr) == (2, True), result.stderr
    assert files_here() == before
