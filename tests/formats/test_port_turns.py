"""A port that is given by its start and its turns."""

import pytest

import hepta_kit as hk
from support import write

GADGET = """extends = "four-states"
[[gadget]]
name = "mine"
ports.p = {{ direction = "{direction}", {track} }}
"""


def port_with(track, direction="out"):
    text = GADGET.format(direction=direction, track=track)
    return hk.load_rules(write("mine.toml", text)).gadget("mine")().port("p")


def test_the_turns_lead_outwards_whichever_way_the_traffic_runs():
    # A turn of 4 leads from a white cell to its last son, and 3 to its middle one.
    outwards = ["0", "1(1)", "4(1)", "11(1)"]
    track = 'start = ["0", "1(1)"], turns = [4, 3]'
    assert list(map(str, port_with(track, "out").track)) == outwards
    assert list(map(str, port_with(track, "in").track)) == outwards[::-1]


@pytest.mark.parametrize(
    ("track", "complaint"),
    [
        ('start = ["0"], turns = [3]', "two cells nearest the gadget"),
        ('start = ["0", "3(1)"], turns = [3]', "are not neighbours"),
        ('start = ["0", "1(1)"], turns = [3, 7]', "each entry of turns must be from 1 to 6"),
        ('track = ["0", "1(1)"], turns = [3]', "turns needs start"),
        ('track = ["0", "1(1)"], start = ["0", "1(1)"]', "not both"),
    ],
)
def test_a_mistake_is_named_with_its_line(track, complaint):
    with pytest.raises(hk.InputError, match=rf"mine.toml:4: .*{complaint}"):
        port_with(track)
