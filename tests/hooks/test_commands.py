"""A plugin's commands, and their contract."""

import pytest
import typer

import hepta_kit as hk
from hepta_kit.cli.app import app
from hepta_kit.hooks.command import BUILT_IN_COMMANDS
from hepta_kit.testing import check_command
from support import hepta


def offering(name, run, example="hepta mine life"):
    class Plugin:
        @hk.hookimpl
        def hepta_commands(self):
            return hk.Command(name, run, example)

    plugins = hk.Plugins()
    plugins.register(Plugin, "stranger")
    return plugins


def count(rules: str, progress):
    """Count the rules."""
    progress("rules", 0, 0)
    size = len(hk.load_rules(rules))
    return hk.Reply({"rules": size}, f"{size} rules", ["counted"], status=int(size < 16))


def crashing(rules: str):
    """Look the rules up."""
    return hk.Reply({"rules": {"life": 16}[rules]})


def printing(rules: str):
    """Print the rules."""
    print(rules)
    return hk.Reply({})


def answering_with_a_set(rules: str):
    """Give the rules."""
    return hk.Reply({"rules": {rules}})


def answering_nothing(rules: str):
    """Do nothing."""


def test_a_reply_is_printed_as_text_or_as_json(monkeypatch):
    monkeypatch.setattr(hk, "default_plugins", lambda: offering("mine", count))
    assert hepta("mine", "life") == (0, "16 rules\n", "counted\n")
    assert hepta("mine", "life", "--json") == (0, '{"rules": 16}\n', "counted\n")
    assert hepta("mine", "B/S@5,4").status == 1
    assert hepta("mine", "nothing").status == 2


def test_a_crash_names_the_plugin(monkeypatch):
    monkeypatch.setattr(hk, "default_plugins", lambda: offering("mine", crashing))
    result = hepta("mine", "pulse")
    assert (result.status, "plugin 'stranger' failed" in result.err) == (2, True)


def test_a_built_in_command_is_not_replaced():
    assert set(BUILT_IN_COMMANDS) == set(typer.main.get_command(app).commands)
    plugins = offering("run", count)
    assert (list(plugins.commands), "built in" in plugins.infos[0].problems[0]) == ([], True)


@pytest.mark.parametrize(
    ("run", "example", "cause"),
    [
        (lambda rules: hk.Reply({}), "hepta mine life", "no docstring"),
        (count, "", "no example"),
        (count, "hepta mine life --fast", "does not accept"),
        (crashing, "hepta mine life", "crashes on no-such-thing"),
        (printing, "hepta mine life", "prints"),
        (answering_with_a_set, "hepta mine life", "not JSON"),
        (answering_nothing, "hepta mine life", "must return a Reply"),
    ],
)
def test_the_contract_finds_each_fault(run, example, cause):
    check_command("mine", plugins=offering("mine", count))
    with pytest.raises(AssertionError, match=cause):
        check_command("mine", plugins=offering("mine", run, example))
