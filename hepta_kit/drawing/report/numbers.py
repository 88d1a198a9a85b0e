"""The numbers that an article may quote: counts, steps, marked cells and the sizes of machines."""

import logging
from collections import Counter
from collections.abc import Mapping

import attrs

from hepta_kit.checking.findings import Findings
from hepta_kit.circuits.machines.running import run_machine
from hepta_kit.drawing.report.inputs import ReportInputs
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.model.report_plan import MachinePlan

logger = logging.getLogger(__name__)


@attrs.frozen
class Numbers:
    """The values that a text about a rule set may quote. `numbers.tex` has a macro for each name.

    Attributes:
        single: Values by name, such as `RuleCount`.
        keyed: Values by name and key, such as `Steps` and a scenario's name.

    Examples:
        >>> hk.write_report(hk.load_rules("life"), "report").numbers.single["StateCount"]
        2
    """

    single: Mapping[str, int | str] = attrs.field(factory=dict)
    keyed: Mapping[str, Mapping[str, int | str]] = attrs.field(factory=dict)


def count(findings: Findings, inputs: ReportInputs) -> Numbers:
    """Count a checked rule set's rules, and build and run the machines of its plan."""
    rules = findings.rules
    origins = Counter(map(inputs.credit.origin, rules))
    single: dict[str, int | str] = {
        "Title": rules.title or rules.name,
        "StateCount": len(rules.states.letters),
        "RuleCount": len(rules),
        "ChangingRuleCount": sum(rule.changes_state for rule in rules),
        "OriginalRuleCount": origins["original"],
        "AddedRuleCount": origins["added"],
        "ContradictingRuleCount": origins["changed"],
        "GadgetCount": len(rules.own_gadgets),
        "ScenarioCount": len(findings.outcomes),
        "PassedScenarioCount": sum(outcome.passed for outcome in findings.outcomes),
    }
    single |= {f"{name.title()}Digest": digest for name, digest in inputs.digests.items()}

    keyed: dict[str, dict[str, int | str]] = {
        "Steps": {outcome.scenario.name: outcome.steps for outcome in findings.outcomes}
    }
    for table in rules.report.tables:
        for listed in table.listings:
            marks = rules.gadget(listed.gadget)().pattern.marks
            for name, place in marks.items():
                keyed.setdefault("Mark", {})[f"{listed.gadget}.{name}"] = str(place)
    for plan in rules.report.machines:
        try:
            for name, key, value in _measure(plan, inputs):
                keyed.setdefault(name, {})[key] = value
        except InputError as error:
            raise error.at(plan.location) from None
        except AutomatonError as error:
            # Rules that fail their check still get a report, which shows where they fail.
            logger.warning("the machine %s has no numbers: %s", plan.name, error)
    return Numbers(single, keyed)


def _measure(plan: MachinePlan, inputs: ReportInputs) -> list[tuple[str, str, int]]:
    """Return the name, the key and the value of each number of a machine."""
    machine = inputs.machines[plan.name]
    numbers = [
        ("MachineCells", plan.name, machine.layout.cell_count),
        ("MachineGadgets", plan.name, len(machine.layout.parts)),
    ]
    if not plan.runs:
        return numbers
    run = run_machine(machine)
    if run.error:
        raise run.error
    if run.interrupted:
        raise KeyboardInterrupt
    numbers.append(("MachineSteps", plan.name, run.steps))
    for register, value in (run.registers or {}).items():
        numbers.append(("MachineResult", f"{plan.name}.{register}", value))
    return numbers
