from hypothesis import given
from hypothesis import strategies as st

import hepta_kit as hk
from hepta_kit.simulation.timeline import Timeline
from support import patterns, rule_sets


@given(st.data(), rule_sets(), st.lists(st.integers(0, 3), max_size=5))
def test_winding_back_and_forth_agrees_with_the_reference_stepper(data, rules, stops):
    pattern = data.draw(patterns(rules.states))
    timeline = Timeline(pattern, rules, 10**6)
    for stop in stops:
        move = timeline.forward if stop > timeline.step else timeline.back
        for _ in range(abs(stop - timeline.step)):
            move()
        reference = hk.simulate(pattern, rules, engine="reference")
        try:
            reference.advance(stop)
        except hk.MissingRuleError as error:
            assert set(timeline.missing) == {missing.cell for missing in error.missing}
        assert timeline.cells == reference.pattern().cells
