"""Adding, replacing, renaming and removing the scenarios of a rule set file."""

from hepta_kit.authoring.editing.open_file import OpenFile, values_of
from hepta_kit.authoring.editing.references import scenario_references
from hepta_kit.checking.bench import set_up
from hepta_kit.errors import InputError
from hepta_kit.formats.scenario_file import scenario_lines
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario


def set_scenario(file: OpenFile, scenario: Scenario) -> None:
    """Add a scenario, or put it in the place of the one that has its name."""
    rules = file.rules
    if any(other.name == scenario.name for other in rules.scenarios):
        _refuse_range(file, scenario.name)
    # A circuit can take minutes to lay out, and an unknown gadget may be added next.
    if scenario.gadget in rules.gadgets and not rules.is_about_circuit(scenario):
        set_up(rules, scenario)
    lines = scenario_lines(scenario)
    with file.splicing() as splicer:
        if own := splicer.entry("scenario", scenario.name):
            [old] = values_of(scenario_lines(rules.scenario(scenario.name)))["scenario"]
            [new] = values_of(lines)["scenario"]
            splicer.update(own, old, new)
        else:
            splicer.add_table("scenario", lines)
    file.own_entry("scenario", scenario.name)


def rename_scenario(file: OpenFile, old: str, new: str) -> None:
    """Rename one of the file's own scenarios, in the plans for its report too."""
    before = file.rules
    require_free_name(before, new)
    _require_own_scenario(file, old)
    with file.splicing() as splicer:
        splicer.rename("scenario", old, new, scenario_references)
    refuse_lost_scenarios(file, before)


def remove_scenario(file: OpenFile, name: str) -> None:
    """Remove one of the file's own scenarios, unless its report shows it."""
    before = file.rules
    _require_own_scenario(file, name)
    with file.splicing() as splicer:
        splicer.remove_entries("scenario", lambda node: node["name"].value == name)
    refuse_lost_scenarios(file, before)


def require_free_name(rules: RuleSet, name: str) -> None:
    """Refuse a name that a scenario has."""
    if any(scenario.name == name for scenario in rules.scenarios):
        raise InputError(f"there is a scenario called {name!r} already")


def refuse_lost_scenarios(file: OpenFile, before: RuleSet) -> None:
    """Raise if a report still shows a scenario that an edit has taken away."""
    kept = {scenario.name for scenario in file.rules.scenarios}
    lost = {scenario.name for scenario in before.scenarios} - kept
    file.refuse_references(lost, scenario_references)


def _require_own_scenario(file: OpenFile, name: str) -> None:
    _refuse_range(file, name)
    file.own_entry("scenario", name)


def _refuse_range(file: OpenFile, name: str) -> None:
    """Refuse a scenario that has no table to itself, as it comes from one with `for`."""
    where = file.rules.scenario(name).location
    for node in file.sources.listed("scenario"):
        if node["for"].present and node.location == where:
            node.fail(f"{name!r} is one of a range of scenarios; change that in the file")
