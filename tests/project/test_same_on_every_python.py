"""Figures and layouts do not depend on the version of Python."""

import builtins

import pytest

import hepta_kit as hk


@pytest.mark.slow
def test_no_figure_or_layout_adds_floats_with_the_built_in_sum(monkeypatch, whole):
    built_in_sum = sum

    def sum_of_integers(numbers, start=0):
        total = built_in_sum(numbers, start)
        assert not isinstance(total, float | complex), "use add_up, since sum changed in 3.12"
        return total

    machine = hk.Machine(hk.load_program("double"), whole, style="paper")
    hk.write_report(hk.load_rules("pulse"), "first")  # Libraries may add floats as they load.
    monkeypatch.setattr(builtins, "sum", sum_of_integers)
    for figure in (hk.draw(machine.layout, whole), hk.draw_scheme(machine.netlist, whole)):
        assert "tikzpicture" in hk.export("tikz", whole, figure)
    hk.write_report(hk.load_rules("pulse"), "second")
