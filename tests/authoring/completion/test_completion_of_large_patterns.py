import hepta_kit as hk


def test_a_pattern_too_large_to_remember_is_completed_too():
    # Cells twelve apart along a ring are far enough apart to share no neighbour.
    dots = hk.Pattern(dict.fromkeys(list(hk.ring(7))[::12], "B"))
    assert len(dots) > 200
    fading = hk.Scenario("fades", cells=dots, expect=hk.Pattern(), steps=1)
    completion = hk.complete(hk.RuleSet(hk.States.of("WB"), scenarios=[fading]))
    assert sorted(map(str, completion.added)) == ["B-WWWWWWW:W", "W-WWWWWWB:W"]
