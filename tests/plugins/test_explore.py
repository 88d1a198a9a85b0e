"""The commands `identify`, `census` and `search`."""

from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

import hepta_kit as hk
from exploring_support import GLIDER
from hepta_kit.testing import check_command
from support import AWKWARD, hepta, write

CENSUS = ["census", "--rules", "B2/S34", "--json", "--soups"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["identify", "census", "search"])
def test_it_keeps_the_contract(name):
    check_command(name)


def test_the_help_lists_them_unless_the_plugin_is_off(monkeypatch):
    assert {"identify", "census", "search"} <= set(hepta("--help").out.split())
    monkeypatch.setenv("HEPTA_DISABLE_PLUGINS", "")
    result = hepta("--disable-plugin", "explore", "identify", GLIDER, "--rules", "B2/S34")
    assert (result.status, "'explore' is switched off" in result.err) == (2, True)
    assert "census" not in hepta("--help").out


def test_identify_gives_kind_period_and_code():
    def identified(cells, rules="B2/S34"):
        result = hepta("identify", write("p.toml", f"[cells]\n{cells}"), "--rules", rules, "--json")
        return result.status, *map(result.json.get, ["kind", "period", "code"])

    assert identified('1 = ["7(3)", "8(3)"]') == (0, "oscillator", 2, "o2_1_g54")
    assert identified('1 = ["0"]') == (0, "dies", None, None)
    assert identified('M = ["0"]', "margenstern6") == (1, None, None, None)


def test_search_gives_cells_that_can_be_run():
    result = hepta("search", "--rules", "life", "--kind", "still", "--radius", 1, "--json")
    [found] = result.json["objects"]
    assert (result.json["status"], found["kind"], found["period"]) == ("found", "still", 1)
    assert hk.identify(hk.Pattern(found["cells"]), hk.load_rules("life")).code == found["code"]
    result = hepta("search", "--rules", "B3/S", "--kind", "still", "--radius", 1, "--json")
    assert (result.status, result.json) == (0, {"status": "impossible", "objects": []})


@pytest.mark.slow
def test_a_census_is_resumed_and_merged():
    hepta(*CENSUS, 30, "--density", 0.3, "--seed", 4, "-o", "a.toml")
    resumed = hepta(*CENSUS, 60, "--resume", "a.toml").json
    assert resumed == hepta(*CENSUS, 60, "--density", 0.3, "--seed", 4).json
    hepta(*CENSUS, 40, "--density", 0.3, "-o", "b.toml")
    merged = hepta(*CENSUS, 0, "--merge", "a.toml", "--merge", "b.toml", "-o", "a.toml").json
    assert merged["soups"] == 100
    again = hepta(*CENSUS, 0, "--merge", "a.toml", "--merge", "b.toml")
    assert (again.status, "b.toml: the soups of seed 0" in again.err) == (2, True)


def saved_census(path, soups_by_seed):
    """Write a census in which every soup died, without running any."""
    hk.save_census(hk.census(hk.load_rules("B2/S34"), 0), path)
    seeds = "".join(f"{seed} = {count}\n" for seed, count in soups_by_seed.items())
    text = Path(path).read_text("utf-8").replace("[soups]\n", f"[soups]\n{seeds}")
    return write(path, text.replace("died = 0", f"died = {sum(soups_by_seed.values())}"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "total"),
    [(["--resume"], 10), (["--seed", 7, "--resume"], 10), (["--merge"], 18)],
)
def test_soups_counts_all_of_a_resumed_census_and_none_of_a_merged_one(flags, total):
    assert hepta(*CENSUS, 10, *flags, saved_census("a.toml", {1: 5, 2: 3})).json["soups"] == total


def test_only_a_new_census_needs_a_number_of_soups():
    command = ["census", "--rules", "B2/S34", "--json"]
    assert hepta(*command, "--merge", saved_census("a.toml", {1: 5})).json["soups"] == 5
    result = hepta(*command)
    assert (result.status, "--soups" in result.err) == (2, True)


def test_a_saved_census_is_replaced_only_by_force():
    path = saved_census("a.toml", {0: 5})
    result = hepta(*CENSUS, 0, "-o", path)
    assert (result.status, "--resume" in result.err) == (2, True)
    assert hk.load_census(path, hk.load_rules("B2/S34")).soups == 5
    hepta(*CENSUS, 0, "-o", path, "--force")
    assert hk.load_census(path, hk.load_rules("B2/S34")).soups == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--radius", 30], "limit"),
        (["--radius", 9], "the limit for both"),
        (["--density", "nan"], "from 0 to 1"),
        (["--max-steps", 10**9], "from 1 to 100,000;"),
        (["--seed", 10**30], "a seed is from 0"),
        (["-o", "rules.toml"], "is an input"),
        (["--page", "."], "cannot be written"),
    ],
)
def test_a_census_is_refused_before_it_starts(flags, cause):
    rules = write("rules.toml", 'extends = "life"')
    result = hepta("census", "--rules", rules, "--soups", 10**9, *flags)
    assert (result.status, cause in result.err) == (2, True), result.err


@pytest.mark.slow
def test_the_page_has_a_picture_of_each_object_and_keeps_text_as_text():
    rules = write("r.toml", f"extends = 'life'\ntitle = '{AWKWARD}'")
    result = hepta("census", "--rules", rules, "--soups", 20, "--page", "p.html", "--json")
    page = Path("p.html").read_text("utf-8")
    pictures = [part.partition('"')[0] for part in page.split("svg+xml,")[1:]]
    assert len(pictures) == len(result.json["objects"]) > 0
    assert ElementTree.fromstring(unquote(pictures[0])).tag.endswith("svg")
    assert ("<b>" in page, "&lt;b&gt;" in page) == (False, True)
