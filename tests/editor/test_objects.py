"""Identifying what is on the plane, and placing the objects of a census."""

import pytest
from service_support import Editor

import hepta_kit as hk


def test_the_selection_is_identified_as_if_it_were_alone():
    editor = Editor(source="B2/S34")
    editor.refuses("identify_cells", "nothing to identify")
    editor.dab("1", "1(1)", "1(3)", "20(5)")
    assert editor.identify_cells()["summary"].endswith("period 2 with 2 cells, after 1 step.")
    editor.select(cells=[editor.tile("20(5)")])
    assert editor.identify_cells() == {"summary": "The selection: dies at step 1.", "objects": []}


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["B2/S34", "B3/S23@5,4v"])
def test_an_object_of_a_census_is_placed_on_the_plane(rules):
    editor = Editor(source=rules)
    found = editor.take_census(soups="200", radius="2", percent="30")["objects"][0]
    editor.copy_object(code=found["code"])
    editor.paste(at=editor.tile("1(2)"), turn=1)
    assert hk.identify(editor.work.run.pattern(), hk.load_rules(rules)).code == found["code"]
    assert found["cells"].count("1") == len(editor.drawn())


@pytest.mark.parametrize(
    ("field", "value"), [("soups", "0"), ("soups", "many"), ("radius", "9"), ("percent", "101")]
)
def test_a_bad_setting_is_blamed_on_its_field(field, value):
    editor = Editor(source="life")
    settings = {"soups": "1", "radius": "1", "percent": "50", field: value}
    assert editor.refuses("take_census", ".", **settings) == field
    editor.refuses("copy_object", "not the code", code="life")


def test_a_missing_rule_is_told_in_one_line():
    editor = Editor(source="new.toml")
    editor.start_wire()
    editor.dab("T", "0")
    editor.refuses("identify_cells", r"\A.* one sees T-WWWWWWW, which has no rule\Z")
