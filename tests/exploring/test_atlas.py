"""What the atlas says of each glider is true at both ends of its range."""

import re

import pytest

import hepta_kit as hk
from exploring_support import assert_is_as_described
from support import ROOT

ROWS = [
    (re.search(r"`(g\d+_\w+)`", line)[1], *ends.groups())
    for line in (ROOT / "docs/atlas.md").read_text("utf-8").splitlines()
    if line.startswith("|") and (ends := re.search(r"`(B\S+)` to `(B\S+)`", line))
]


@pytest.mark.slow
def test_each_glider_glides_in_the_least_and_the_greatest_rule_of_its_range():
    assert ROWS
    for code, *names in ROWS:
        for name in names:
            rules = hk.load_rules(name)
            identity = hk.identify(hk.load_pattern(code), rules)
            assert (identity.kind, identity.code) == ("glider", code), name
        assert_is_as_described(identity, rules)
