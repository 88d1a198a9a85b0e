"""Edits of a rule set file's scenarios."""

from hepta_kit.authoring.editing.open_file import OpenFile, values_of
from hepta_kit.authoring.editing.references import scenario_references
from hepta_kit.checking.bench import set_up
from hepta_kit.errors import InputError
from hepta_kit.formats.scenario_file import scenario_lines
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.scenario import Scenario


class ScenarioEdits(OpenFile):
    """The part of `RuleSetFile` that adds, replaces, renames and removes scenarios."""

    def add_scenario(self, scenario: Scenario) -> None:
        """Add a scenario under a new name. One that does not fit its gadget is refused."""
        if any(other.name == scenario.name for other in self.rules.scenarios):
            raise InputError(f"there is a scenario called {scenario.name!r} already")
        self.set_scenario(scenario)

    def set_scenario(self, scenario: Scenario) -> None:
        """Add a scenario, or put it in the place of the one that has its name."""
        # A circuit can take minutes to lay out, and an unknown gadget may be added next.
        if scenario.gadget in self.rules.gadgets and not self.rules.is_about_circuit(scenario):
            set_up(self.rules, scenario)
        lines = scenario_lines(scenario)
        with self._on_trial() as trial:
            with trial._editing() as document:
                if own := document.entry("scenario", scenario.name):
                    document.rewrite(own, values_of(lines)["scenario"][0])
                else:
                    document.add_table("scenario", lines)
            trial._require_in_force("scenario", scenario.name)

    def rename_scenario(self, old: str, new: str) -> None:
        """Rename one of the file's own scenarios, in the plans for its report too."""
        if any(other.name == new for other in self.rules.scenarios):
            raise InputError(f"there is a scenario called {new!r} already")
        self._require_single_scenario(old)
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.rename("scenario", old, new, scenario_references)
            trial._refuse_lost_scenarios(self.rules)

    def remove_scenario(self, name: str) -> None:
        """Remove one of the file's own scenarios. One that its report shows is refused."""
        self._require_single_scenario(name)
        with self._on_trial() as trial:
            with trial._editing() as document:
                document.remove_entries("scenario", lambda node: node["name"].value == name)
            trial._refuse_lost_scenarios(self.rules)

    def _refuse_lost_scenarios(self, before: RuleSet) -> None:
        lost = {each.name for each in before.scenarios} - {
            each.name for each in self.rules.scenarios
        }
        self._refuse_references(lost, scenario_references)

    def _require_single_scenario(self, name: str) -> None:
        where = self.rules.scenario(name).location
        for node in self._sources.listed("scenario"):
            if node["for"].present and node.location == where:
                node.fail(f"{name!r} is one of a range of scenarios; change that in the file")
        self._require_in_force("scenario", name)
