import pickle

import pytest

import hepta_kit as hk
from hepta_kit.model.rules.notation import Notation
from support import hepta, write

# With six states each covers 6 ** 7 neighbourhoods, which is within the limit; all 24 are not.
SCHEMES = [f"{state}-*******:{state}" for state in "ABCDEF"] * 4
HEADER = 'symmetry = "none"\n[states]\n' + "".join(f'{state} = "#000000"\n' for state in "ABCDEF")


def from_toml():
    lines = [f'{number} = "{text}"\n' for number, text in enumerate(SCHEMES, 1)]
    hk.load_rules(write("r.toml", HEADER + "[rules]\n" + "".join(lines)))


def from_a_list():
    hk.import_rules(write("r.txt", "\n".join(SCHEMES)), states="ABCDEF", symmetry="none")


def in_python():
    hk.load_rules(write("r.toml", HEADER)).with_rules(SCHEMES)


def by_editing():
    hk.RuleSetFile.open(write("r.toml", HEADER)).add(SCHEMES)


@pytest.mark.parametrize("read", [from_toml, from_a_list, in_python, by_editing])
def test_schemes_past_a_limit_together_are_refused_before_any_is_expanded(read, monkeypatch):
    monkeypatch.setattr(Notation, "expand", lambda *_, **__: pytest.fail("it was expanded"))
    with pytest.raises(hk.InputError, match="limit"):
        read()


def test_a_new_rule_set_refuses_long_names_for_states():
    result = hepta("rules", "new", "r.toml", "--states", "W0,Bl")
    assert (result.status, "one character" in result.err) == (2, True)


def test_a_missing_rule_can_be_sent_back_from_another_process(published):
    with pytest.raises(hk.MissingRuleError) as caught:
        hk.run(hk.Pattern({"0": "M", "1(1)": "B"}), published, steps=1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
