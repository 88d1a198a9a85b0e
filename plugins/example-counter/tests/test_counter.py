import hepta_kit
from hepta_kit.testing import check_gadget


def test_it_keeps_the_contract():
    check_gadget("counter", "margenstern6-complete")


def test_every_third_locomotive_passes():
    rules = hepta_kit.load_rules("margenstern6-complete")
    railway = hepta_kit.Railway(rules.gadgets["counter"].circuit(), rules)
    assert [bool(railway.send("in")) for _ in range(9)] == [False, False, True] * 3
