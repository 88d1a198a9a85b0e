"""The patterns that the Explore tab offers."""

import re

import pytest

import hepta_kit as hk
from hepta_kit.editor.storage.bundled import bundled_patterns


@pytest.mark.parametrize("bundled", bundled_patterns(), ids=lambda each: each.path.stem)
def test_a_bundled_pattern_does_what_it_says(bundled):
    rules = hk.load_rules(bundled.family)
    start = hk.load_pattern(bundled.path)
    steps = int(re.search(r"(\d+) steps", bundled.summary)[1])
    history = hk.run(start, rules, steps)
    if "dies" in bundled.summary:
        assert [len(frame) > 0 for frame in history] == [True] * steps + [False]
    else:
        assert [frame == start for frame in history][1:] == [False] * (steps - 1) + [True]
