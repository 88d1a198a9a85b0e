import os
import subprocess
import sys
from pathlib import Path

import pytest

import hepta_kit as hk
from hepta_kit.formats.text import write_atomically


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


def test_one_rule_out_of_a_scheme_is_saved_alone():
    empty = hk.RuleSet(hk.States.of("01"))
    births = empty.with_rules(["0-{1=3,0=4}:1"])
    hk.save_rules(empty.with_rules(births.rules[:1]), "one.toml")
    # Seven beads, three of them black, make 35 / 7 necklaces.
    assert (len(births), len(hk.load_rules("one.toml"))) == (5, 1)


def test_a_scheme_that_a_gadget_brings_is_saved_once():
    gadget = hk.Gadget("dot", lambda: hk.Structure(hk.Pattern({"0": "1"})))
    pack = hk.GadgetPack("", [gadget], rules=["0-{1=3,0=4}:1", "1-0000000:1"])
    hk.save_rules(hk.RuleSet(hk.States.of("01"), packs=(pack,)).using("dot"), "dot.toml")
    assert [rule.number for rule in hk.load_rules("dot.toml")] == [1, 1, 1, 1, 1, 2]


@pytest.mark.parametrize(("kept", "symmetry"), [(2, "rotation"), (5, "none"), (5, "rotation")])
def test_a_table_made_from_a_schemes_rules_gains_none_when_saved(kept, symmetry):
    births = hk.RuleSet(hk.States.of("01")).with_rules(["0-{1=3,0=4}:1"])
    hk.save_rules(hk.RuleSet(births.states, births.rules[:kept], symmetry), "some.toml")
    assert len(hk.load_rules("some.toml")) == kept


def test_the_next_write_clears_what_a_killed_one_left():
    code = "import os, hepta_kit as hk; os.fsync = os._exit; hk.write_atomically('a', 'lost')"
    subprocess.run([sys.executable, "-c", code], check=False)
    assert len(os.listdir()) == 1
    Path(".mine.tmp").touch()
    write_atomically("b", "new")
    assert sorted(os.listdir()) == [".mine.tmp", "b"]


def test_a_write_spares_another_that_is_under_way(monkeypatch):
    def write_meanwhile(_):
        monkeypatch.setattr(os, "fsync", lambda _: None)
        write_atomically("b", "second")

    monkeypatch.setattr(os, "fsync", write_meanwhile)
    write_atomically("a", "first")
    assert sorted(os.listdir()) == ["a", "b"]
