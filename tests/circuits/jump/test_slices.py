"""A tape is cut into slices only if one slice more stands for each value more."""

import pytest

import hepta_kit as hk
from hepta_kit.circuits.jump.slices import Slices, slice_register

LINE = [hk.CENTER, hk.cell("1(1)"), *hk.walk("0", "1(1)", [3] * 90)]


def sliced(tape_at):
    """Slice a register whose tape is some word of states along a straight line."""

    def body_at(value):
        return frozenset(zip(LINE, tape_at(value), strict=False))

    return slice_register(body_at, lambda body: (), first_ring=4, slice_count=8, blank="W")


@pytest.mark.parametrize("piece", ["Y", "YM", "YYM"])
def test_a_slice_more_is_the_next_value(piece):
    slices, word = sliced(lambda value: "HH" + piece * value + "C")
    value = (len(slices.body(word)) - 3) // len(piece)
    longer = slices.body((*word[:2], word[1], *word[2:]))
    assert longer == frozenset(zip(LINE, "HH" + piece * (value + 1) + "C", strict=False))


@pytest.mark.parametrize(
    "tape_at", [lambda value: "Y" * value + "AB"[value % 2], lambda value: "HY" + "YM"[value > 0]]
)
def test_a_tape_that_does_not_repeat_or_does_not_grow_is_not_sliced(tape_at):
    assert sliced(tape_at) is None


def test_slices_that_see_past_their_neighbours_are_not_local():
    shift = hk.Motion.taking(LINE[4], 0, LINE[5], 0)
    assert Slices(LINE[:4], [LINE[4]], shift, "W").is_local()
    assert not Slices(LINE[:4], [LINE[4], LINE[7].neighbour(4)], shift, "W").is_local()
    assert not Slices(LINE[:4], LINE[4:6], shift, "W").is_local()
